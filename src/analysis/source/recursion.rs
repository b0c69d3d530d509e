//! A look at the source alone, which shows most bindings to have a way out of their recursion.
//!
//! It needs no types and no simplified code, so it spares the costly analyses nearly all their work.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::names::code::{Body, Clause, Expr, ExprId, Guard, LocalId};
use crate::names::{
    Def, KNOWN, ModuleKey, Owner, body, constructor, outline, strongly_connected, value,
};
use crate::project::Db;
use crate::syntax::Name;
use crate::vocabulary::{Symbol, Value};

/// The definitions of a module that may lead back to themselves on every path.
#[salsa::tracked]
pub(super) fn possibly_endless<'db>(
    db: &'db dyn salsa::Database,
    module: ModuleKey<'db>,
) -> FxHashSet<Def> {
    let defs = &outline(db, module).defs;
    let mut by_name = FxHashMap::<Name, Vec<Def>>::default();
    for def in defs {
        by_name.entry(def.name).or_default().push(*def);
    }
    let callees = |caller: &Def| {
        let mut callees = Vec::new();
        for (_, expr, _) in body(db, caller.key(db)).into_iter().flat_map(Body::exprs) {
            if let Expr::Global(symbol) = expr {
                callees.extend(meanings(db, &by_name, *caller, *symbol));
            }
        }
        callees
    };

    let mut endless = FxHashSet::default();
    for mut members in strongly_connected(defs.iter().copied(), callees) {
        if let [only] = members[..]
            && !callees(&only).contains(&only)
        {
            continue;
        }
        // A member with a way out is itself a way out for those that call it.
        loop {
            let suspects: FxHashSet<Def> = members.iter().copied().collect();
            members.retain(|member| {
                let is_suspect = |expr: &Expr| match expr {
                    Expr::Global(symbol) => meanings(db, &by_name, *member, *symbol)
                        .iter()
                        .any(|it| suspects.contains(it)),
                    _ => false,
                };
                body(db, member.key(db))
                    .is_some_and(|body| !has_way_out(db, body, body.root, is_suspect))
            });
            if members.len() == suspects.len() {
                break;
            }
        }
        endless.extend(members);
    }
    endless
}

/// The definitions of its own module that `caller` may reach by mentioning `symbol`. Without types, a
/// method may be that of any instance.
fn meanings(db: &Db, by_name: &FxHashMap<Name, Vec<Def>>, caller: Def, symbol: Symbol) -> Vec<Def> {
    let namesakes = by_name.get(&symbol.name).map_or(&[][..], Vec::as_slice);
    let mut found: Vec<Def> = namesakes
        .iter()
        .copied()
        .filter(
            |it| if it.owner == Owner::Top { it.symbol() == symbol } else { is_method(db, symbol) },
        )
        .collect();
    // A method that the instance leaves out has a default, which may call the others.
    if let Owner::Instance(label) = caller.owner
        && !found.iter().any(|it| it.owner == caller.owner)
        && let Some(Value::Method { class }) = value(db, symbol)
        && label.contains(class.as_str())
    {
        found.push(caller);
    }
    found
}

fn is_method(db: &Db, symbol: Symbol) -> bool {
    matches!(value(db, symbol), Some(Value::Method { .. }))
}

/// Whether some path through `expr` gives a result without needing anything that `is_recursive`.
pub(super) fn has_way_out(
    db: &Db,
    body: &Body,
    expr: ExprId,
    is_recursive: impl Fn(&Expr) -> bool,
) -> bool {
    let mut search = Search { db, body, is_recursive, tainted: FxHashSet::default() };
    search.has_way_out(expr)
}

struct Search<'a, F> {
    db: &'a Db,
    body: &'a Body,
    is_recursive: F,
    /// The local variables that are defined in terms of the recursion.
    tainted: FxHashSet<LocalId>,
}

impl<F: Fn(&Expr) -> bool> Search<'_, F> {
    fn has_way_out(&mut self, expr: ExprId) -> bool {
        let body = self.body;
        for group in body.groups(expr) {
            if group.bindings.iter().any(|it| self.recurs(it.value)) {
                self.tainted.extend(group.bindings.iter().flat_map(|it| &it.binds));
            }
        }
        match &body[expr] {
            Expr::Let(_, inner) | Expr::Typed(inner, _) => self.has_way_out(*inner),
            Expr::Lambda(clauses) => self.has_way_out_of_clauses(clauses),
            Expr::Case(subject, clauses) => {
                !self.recurs(*subject) && self.has_way_out_of_clauses(clauses)
            }
            Expr::List(_) => true,
            _ => {
                let (head, args) = body.call(expr);
                match (&body[head], &args[..]) {
                    (Expr::Global(symbol), &[action, rest])
                        if [KNOWN.bind, KNOWN.then].contains(symbol) =>
                    {
                        !self.recurs(action) && self.has_way_out(rest)
                    }
                    (Expr::Global(symbol), _) if self.is_lazy_constructor(*symbol) => true,
                    _ => !self.recurs(expr),
                }
            }
        }
    }

    fn has_way_out_of_clauses(&mut self, clauses: &[Clause]) -> bool {
        for arm in clauses.iter().flat_map(|clause| &clause.arms) {
            // The arms below are reached only after these guards.
            if arm.guards.iter().any(|it| matches!(it, Guard::Match(_, test) if self.recurs(*test)))
            {
                return false;
            }
            if self.has_way_out(arm.body) {
                return true;
            }
        }
        false
    }

    fn is_lazy_constructor(&self, symbol: Symbol) -> bool {
        constructor(self.db, symbol).is_some_and(|con| {
            !con.data.is_newtype && con.decl().fields.iter().all(|it| !it.strict)
        })
    }

    fn recurs(&self, expr: ExprId) -> bool {
        self.body.descendants(expr).any(|part| match &self.body[part] {
            Expr::Local(local) if self.tainted.contains(local) => true,
            other => (self.is_recursive)(other),
        })
    }
}
