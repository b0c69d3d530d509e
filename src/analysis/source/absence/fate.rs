//! Where each mention of an absent parameter ends up.

use rustc_hash::FxHashMap;

use super::witness::{is_witness, takes_anything};
use crate::analysis::source::Function;
use crate::names::Def;
use crate::names::code::{Body, Expr, ExprId, LocalId};
use crate::project::Db;
use crate::vocabulary::{Module, Symbol};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fate {
    /// In an argument that this function ignores.
    Ignored(Function, usize),
    /// In a binding that is never needed.
    Unneeded(LocalId),
}

/// Each mention of a parameter, with its fate. `None` if one has no fate that the source shows.
pub fn mentions(db: &Db, function: Function, position: usize) -> Option<Vec<(ExprId, Fate)>> {
    let variables = function.parameters(db).into_iter().nth(position)?;
    let mut fates = Fates::new(db, function);
    fates.uses(&variables).into_iter().map(|it| Some((it, fates.of(it)?))).collect()
}

struct Fates<'db> {
    db: &'db Db,
    def: Def,
    body: &'db Body,
    parents: FxHashMap<ExprId, ExprId>,
    mentions: FxHashMap<LocalId, Vec<ExprId>>,
    /// What each binding outside a recursive group binds, by its value.
    binds: FxHashMap<ExprId, &'db [LocalId]>,
    /// The bindings that have been judged.
    unneeded: FxHashMap<ExprId, bool>,
}

impl<'db> Fates<'db> {
    fn new(db: &'db Db, function: Function) -> Fates<'db> {
        let (def, body) = (function.def, function.body(db));
        let mut mentions = FxHashMap::<_, Vec<_>>::default();
        for (id, expr, _) in body.exprs() {
            if let Expr::Local(local) = expr {
                mentions.entry(*local).or_default().push(id);
            }
        }
        let bindings = body.all_groups().filter(|it| !it.recursive).flat_map(|it| &it.bindings);
        let binds = bindings.map(|it| (it.value, &it.binds[..])).collect();
        let (parents, unneeded) = (body.parents(), FxHashMap::default());
        Fates { db, def, body, parents, mentions, binds, unneeded }
    }

    fn uses(&self, variables: &[LocalId]) -> Vec<ExprId> {
        variables.iter().filter_map(|it| self.mentions.get(it)).flatten().copied().collect()
    }

    fn of(&mut self, mention: ExprId) -> Option<Fate> {
        let mut child = mention;
        loop {
            let parent = *self.parents.get(&child)?;
            let fate = match self.binds.get(&child) {
                Some(&variables) if !variables.is_empty() => {
                    self.is_unneeded(variables, child).then_some(Fate::Unneeded(variables[0]))
                }
                _ => self.as_argument(parent, child, child == mention),
            };
            if fate.is_some() {
                return fate;
            }
            child = parent;
        }
    }

    fn as_argument(&self, call: ExprId, argument: ExprId, is_variable: bool) -> Option<Fate> {
        let (db, (head, args)) = (self.db, self.body.call(call));
        let position = args.iter().position(|arg| *arg == argument)?;
        let callee = match self.body[head] {
            Expr::Local(local) => Function::local(db, self.def, local)?,
            Expr::Global(symbol @ Symbol { module: Module::Source(_), .. }) => {
                Function::top(db, Def::top(symbol))?
            }
            // Anything larger may be there to make two types equal.
            Expr::Global(symbol) if is_variable && takes_anything(db, symbol, position) => {
                Function::top(db, Def::top(symbol))?
            }
            _ => return None,
        };
        let is_absent = callee.signature(db)?.args.get(position)?.is_absent();
        is_absent.then_some(Fate::Ignored(callee, position))
    }

    /// Whether a binding is only passed on to be ignored, if at all, as `next` is in `go next`.
    fn is_unneeded(&mut self, variables: &[LocalId], value: ExprId) -> bool {
        if let Some(known) = self.unneeded.get(&value) {
            return *known;
        }
        let is_unneeded = self.uses(variables).into_iter().all(|it| self.is_passed_in_vain(it));
        self.unneeded.insert(value, is_unneeded);
        is_unneeded
    }

    fn is_passed_in_vain(&mut self, mention: ExprId) -> bool {
        let is_argument = self.parents.get(&mention).is_some_and(|parent| {
            let (head, args) = self.body.call(*parent);
            matches!(self.body[head], Expr::Local(_) | Expr::Global(_)) && args.contains(&mention)
        });
        is_argument
            && self.of(mention).is_some_and(|fate| match fate {
                Fate::Ignored(callee, at) => !is_witness(self.db, callee, at),
                Fate::Unneeded(_) => true,
            })
    }
}
