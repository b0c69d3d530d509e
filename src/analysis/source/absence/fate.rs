//! Where each mention of an absent parameter ends up.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::proof::is_absent;
use super::witness::{is_witness, takes_anything};
use crate::analysis::source::{Function, Parameter};
use crate::names::code::{Body, Expr, ExprId, LocalId};
use crate::names::{Def, outline};
use crate::project::Db;
use crate::syntax::surface::{Item, Unread};
use crate::vocabulary::{Module, Symbol};

/// Why a mention of a variable is no use of it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fate {
    /// It is inside the argument for this parameter, which is absent.
    Ignored(Parameter),
    /// It is inside the binding of this variable, which is never needed.
    Unneeded(LocalId),
}

/// What becomes of one parameter within its own definition.
pub(super) struct Trace {
    pub mentions: Vec<(ExprId, Fate)>,
    /// The absent parameters that it is passed to, directly or through local bindings.
    pub receivers: Vec<Parameter>,
}

/// Each mention of a parameter, with its fate. `None` if one has no fate that the source shows.
pub fn mentions(db: &Db, parameter: Parameter) -> Option<Vec<(ExprId, Fate)>> {
    Some(trace(db, parameter)?.mentions)
}

/// `None` if some mention of `parameter` has no fate that the source shows.
pub(super) fn trace(db: &Db, parameter: Parameter) -> Option<Trace> {
    let mut fates = Fates::new(db, parameter.function);
    let mut mentions = Vec::new();
    for mention in fates.mentions_of(&parameter.variables(db)) {
        mentions.push((mention, fates.fate_of(mention)?));
    }
    Some(Trace { mentions, receivers: fates.receivers })
}

/// `parameter`, its `direct` receivers, and all those that they pass it on to in turn. `None` if one
/// of them has a mention with no fate.
pub(super) fn all_receivers(
    db: &Db,
    parameter: Parameter,
    direct: Vec<Parameter>,
) -> Option<Vec<Parameter>> {
    let mut reached = vec![parameter];
    let mut pending = VecDeque::from(direct);
    while let Some(receiver) = pending.pop_front() {
        if !reached.contains(&receiver) {
            reached.push(receiver);
            pending.extend(trace(db, receiver)?.receivers);
        }
    }
    Some(reached)
}

/// Whether a `RULES` pragma in `caller`, or in the function's own module, names `function`. The
/// right side of a rule may use an argument that the definition ignores.
pub(super) fn is_in_rewrite_rule(db: &Db, caller: Module, function: Function) -> bool {
    let names_it = |item: &Item| match item {
        Item::Unread { kind: Unread::Rules, mentions } => mentions.contains(&function.def.name),
        _ => false,
    };
    let has_rule = |module: Module| outline(db, module.key(db)).surface.items.iter().any(names_it);
    function.local.is_none() && (has_rule(caller) || has_rule(function.def.module))
}

/// Finds fates within one definition.
struct Fates<'db> {
    db: &'db Db,
    def: Def,
    body: &'db Body,
    parents: FxHashMap<ExprId, ExprId>,
    mentions: FxHashMap<LocalId, Vec<ExprId>>,
    /// The variables that each non-recursive binding defines, by its right side.
    binds: FxHashMap<ExprId, &'db [LocalId]>,
    /// The answers of [`Self::is_unneeded`] so far, by right side.
    unneeded: FxHashMap<ExprId, bool>,
    /// The absent parameters that the fates so far rest on.
    receivers: Vec<Parameter>,
}

impl<'db> Fates<'db> {
    fn new(db: &'db Db, function: Function) -> Fates<'db> {
        let body = function.body(db);
        let mut mentions = FxHashMap::<_, Vec<_>>::default();
        for (id, expr, _) in body.exprs() {
            if let Expr::Local(local) = expr {
                mentions.entry(*local).or_default().push(id);
            }
        }
        let bindings = body.all_groups().filter(|it| !it.recursive).flat_map(|it| &it.bindings);
        Fates {
            db,
            def: function.def,
            body,
            parents: body.parents(),
            mentions,
            binds: bindings.map(|it| (it.value, &it.binds[..])).collect(),
            unneeded: FxHashMap::default(),
            receivers: Vec::new(),
        }
    }

    fn mentions_of(&self, variables: &[LocalId]) -> Vec<ExprId> {
        variables.iter().filter_map(|it| self.mentions.get(it)).flatten().copied().collect()
    }

    /// Climbs from `mention` to the first argument or binding around it that is thrown away.
    fn fate_of(&mut self, mention: ExprId) -> Option<Fate> {
        let mut child = mention;
        loop {
            let parent = *self.parents.get(&child)?;
            if let Some(&variables @ &[first, ..]) = self.binds.get(&child) {
                if self.is_unneeded(variables, child) {
                    return Some(Fate::Unneeded(first));
                }
            } else if let Some(receiver) = self.absent_receiver(parent, child, mention) {
                self.receivers.push(receiver);
                return Some(Fate::Ignored(receiver));
            }
            child = parent;
        }
    }

    /// The parameter that `call` passes `argument` to, if that is absent. `mention` is in `argument`.
    fn absent_receiver(
        &self,
        call: ExprId,
        argument: ExprId,
        mention: ExprId,
    ) -> Option<Parameter> {
        let db = self.db;
        let (head, args) = self.body.call(call);
        let position = args.iter().position(|arg| *arg == argument)?;
        let function = match self.body[head] {
            Expr::Local(local) => Function::local(db, self.def, local)?,
            Expr::Global(symbol @ Symbol { module: Module::Source(_), .. }) => {
                Function::top(db, Def::top(symbol))?
            }
            // An argument that is more than the variable may be there to make two types equal.
            Expr::Global(symbol) if argument == mention && takes_anything(db, symbol, position) => {
                Function::top(db, Def::top(symbol))?
            }
            _ => return None,
        };
        let receiver = Parameter { function, position };
        if is_absent(db, receiver) { Some(receiver) } else { None }
    }

    /// Whether a binding is only passed on to be ignored, if at all, as `next` is in `go next`.
    fn is_unneeded(&mut self, variables: &[LocalId], value: ExprId) -> bool {
        if let Some(known) = self.unneeded.get(&value) {
            return *known;
        }
        let mentions = self.mentions_of(variables);
        let is_unneeded = mentions.into_iter().all(|it| self.is_passed_in_vain(it));
        self.unneeded.insert(value, is_unneeded);
        is_unneeded
    }

    /// Whether `mention` is a whole argument of a named function, and nothing comes to need it there.
    fn is_passed_in_vain(&mut self, mention: ExprId) -> bool {
        let Some(&parent) = self.parents.get(&mention) else { return false };
        let (head, args) = self.body.call(parent);
        let calls_a_name = matches!(self.body[head], Expr::Local(_) | Expr::Global(_));
        if !calls_a_name || !args.contains(&mention) {
            return false;
        }
        match self.fate_of(mention) {
            Some(Fate::Ignored(receiver)) => {
                !is_witness(self.db, receiver)
                    && !is_in_rewrite_rule(self.db, self.def.module, receiver.function)
            }
            Some(Fate::Unneeded(_)) => true,
            None => false,
        }
    }
}
