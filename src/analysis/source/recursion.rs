//! The recursive groups of a module, and a cheap test for whether a recursion has a base case.
//!
//! A *way out* is a path that gives a result without needing the recursion. The test reads only the
//! source, and finds one for most bindings, which spares them the demand analysis.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::demand::is_large;
use crate::names::code::{Body, Clause, Expr, ExprId, Guard, LocalId};
use crate::names::{
    Def, DefKey, KNOWN, ModuleKey, Owner, body, constructor, is_defined, outline,
    strongly_connected, value,
};
use crate::project::Db;
use crate::syntax::Name;
use crate::vocabulary::{Symbol, Value};

/// A node of a module's graph of mentions.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Node {
    Def(Def),
    /// Without types, a method may be that of any instance. One node for all keeps the graph linear.
    Method(Name),
}

/// Whether each of two definitions of one module may lead to a mention of the other, through any
/// number of calls and any instance of a method.
pub fn are_mutually_recursive(db: &Db, one: Def, other: Def) -> bool {
    one.module == other.module && recursive_group(db, one.key(db)).contains(&other)
}

/// The cycle that a definition is in, or nothing. This is a query of its own, so that its users
/// need not run again after an edit that changes only other cycles of the module.
#[salsa::tracked(returns(deref))]
fn recursive_group<'db>(db: &'db dyn salsa::Database, key: DefKey<'db>) -> Vec<Def> {
    let def = key.def(db);
    let mut groups = recursive_groups(db, def.module.key(db)).iter();
    groups.find(|group| group.contains(&def)).cloned().unwrap_or_default()
}

/// The definitions of a module that may lead back to themselves on every path.
#[salsa::tracked]
pub(super) fn possibly_endless<'db>(
    db: &'db dyn salsa::Database,
    module: ModuleKey<'db>,
) -> FxHashSet<Def> {
    recursive_groups(db, module).iter().flat_map(|it| without_way_out(db, it.clone())).collect()
}

/// The cycles in a module's graph of mentions.
#[salsa::tracked(returns(deref))]
fn recursive_groups<'db>(db: &'db dyn salsa::Database, module: ModuleKey<'db>) -> Vec<Vec<Def>> {
    let defs = &outline(db, module).defs;
    let mut methods = FxHashMap::<Name, Vec<Node>>::default();
    for def in defs.iter().filter(|def| def.owner != Owner::Top) {
        methods.entry(def.name).or_default().push(Node::Def(*def));
    }
    let successors = |node: &Node| match *node {
        Node::Method(name) => methods.get(&name).cloned().unwrap_or_default(),
        Node::Def(caller) => {
            let mut seen = FxHashSet::default();
            let mut found = Vec::new();
            for (_, expr, _) in body(db, caller.key(db)).into_iter().flat_map(Body::exprs) {
                if let Expr::Global(symbol) = expr
                    && seen.insert(symbol)
                {
                    found.extend(meanings(db, caller, expr));
                }
            }
            found
        }
    };
    let mut groups = Vec::new();
    for component in strongly_connected(defs.iter().copied().map(Node::Def), successors) {
        if let [only] = component[..]
            && !successors(&only).contains(&only)
        {
            continue;
        }
        let members = component.into_iter().filter_map(|node| match node {
            Node::Def(def) => Some(def),
            Node::Method(_) => None,
        });
        groups.push(members.collect());
    }
    groups
}

/// The `members` of a recursive group that have no way out. Once a member is found to have one,
/// calling it is a way out for the others, so this repeats until no more are removed.
///
/// A large function in a group of several is taken to have one. Such a group is the heart of a type
/// checker or the like: it is costly to analyse, and is seldom endless by mistake.
fn without_way_out(db: &Db, mut members: Vec<Def>) -> Vec<Def> {
    if members.len() > 1 {
        members.retain(|member| !is_large(db, *member));
    }
    loop {
        let count = members.len();
        let mut suspects: FxHashSet<Node> = members.iter().copied().map(Node::Def).collect();
        let methods = members.iter().filter(|def| def.owner != Owner::Top);
        suspects.extend(methods.map(|def| Node::Method(def.name)));
        members.retain(|member| {
            let is_suspect =
                |expr: &Expr| meanings(db, *member, expr).iter().any(|it| suspects.contains(it));
            body(db, member.key(db))
                .is_some_and(|body| !has_way_out(db, body, body.root, is_suspect))
        });
        if members.len() == count {
            return members;
        }
    }
}

/// What `caller` may reach in its own module by way of `expr`.
fn meanings(db: &Db, caller: Def, expr: &Expr) -> Vec<Node> {
    let Expr::Global(symbol) = *expr else { return Vec::new() };
    let Some(Value::Method { class }) = value(db, symbol) else {
        let is_own = symbol.module == caller.module;
        return if is_own { vec![Node::Def(Def::top(symbol))] } else { Vec::new() };
    };
    let mut found = vec![Node::Method(symbol.name)];
    // A method that the instance leaves out has a default, which may call the others.
    if let Owner::Instance(label) = caller.owner
        && label.contains(class.as_str())
        && !is_defined(db, Def { name: symbol.name, ..caller }.key(db))
    {
        found.push(Node::Def(caller));
    }
    found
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
        // Using a local binding that mentions the recursion counts as recurring.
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

    /// Whether `expr` mentions the recursion, or a variable that is defined in terms of it.
    fn recurs(&self, expr: ExprId) -> bool {
        self.body.descendants(expr).any(|part| match &self.body[part] {
            Expr::Local(local) if self.tainted.contains(local) => true,
            other => (self.is_recursive)(other),
        })
    }
}
