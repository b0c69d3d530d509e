//! From a resolved body to a template.

mod bindings;
mod derived;
mod expressions;
mod globals;
mod matches;

use rustc_hash::FxHashMap;

use super::template::{Definition, Template};
use super::term::{Reference, VarInfo};
use super::{Alternative, Core, Origin, Pattern, Term, TermId, Terms, Var, Vars};
use crate::names::code::{Body, Local, LocalId};
use crate::names::{Def, body};
use crate::project::Db;
use crate::syntax::NodeId;
use crate::types::{Inference, inference};
use crate::vocabulary::{Symbol, Type};

pub(super) fn lower(db: &Db, def: Def) -> Option<Template> {
    let Some(body) = body(db, def.key(db)) else { return derived::method(db, def) };
    let types = inference(db, def.key(db))?;
    let mut code = Builder::new(def);
    let declare = |(local, info): (LocalId, &Local)| {
        let origin = Origin { node: info.node, unfolding: 0 };
        code.core.add_var(VarInfo { name: info.name, origin, local: info.node.map(|_| local) })
    };
    let vars = body.locals().map(declare).collect();
    let definitions = FxHashMap::default();
    let mut lowering =
        Lowering { db, body, types, code, vars, definitions, is_model: def.is_model() };
    let root = lowering.expr(body.root);
    Some(Template::new(
        lowering.code.core.finish(root),
        types.parameters.clone(),
        lowering.definitions,
    ))
}

struct Lowering<'db> {
    db: &'db Db,
    body: &'db Body,
    types: &'db Inference,
    code: Builder,
    /// By [`LocalId`].
    vars: Vec<Var>,
    definitions: FxHashMap<Var, Definition>,
    is_model: bool,
}

impl Lowering<'_> {
    fn var(&self, local: LocalId) -> Var {
        self.vars[local.0 as usize]
    }

    /// Runs `inside` with `node`, if there is one, as the origin of the terms that it makes.
    fn at<T>(&mut self, node: Option<NodeId>, inside: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.code.node;
        self.code.node = node.or(outer);
        let result = inside(self);
        self.code.node = outer;
        result
    }
}

/// Adds terms to a template.
struct Builder {
    core: Core,
    /// The origin of the terms that are added now.
    node: Option<NodeId>,
}

impl Builder {
    fn new(def: Def) -> Builder {
        Builder { core: Core::new(def), node: None }
    }

    fn origin(&self) -> Origin {
        Origin { node: self.node, unfolding: 0 }
    }

    fn add(&mut self, term: Term) -> TermId {
        self.core.add(term, self.origin())
    }

    fn fresh(&mut self) -> Var {
        self.core.add_var(VarInfo { origin: self.origin(), ..VarInfo::default() })
    }

    fn fresh_vars(&mut self, count: usize) -> Vars {
        (0..count).map(|_| self.fresh()).collect()
    }

    fn mention(&mut self, var: Var) -> TermId {
        self.add(Term::Var(var))
    }

    fn mention_all(&mut self, vars: &[Var]) -> Terms {
        vars.iter().map(|var| self.mention(*var)).collect()
    }

    fn apply(&mut self, head: TermId, args: Terms) -> TermId {
        if args.is_empty() { head } else { self.add(Term::App(head, args)) }
    }

    fn lambda(&mut self, params: Vars, body: TermId) -> TermId {
        if params.is_empty() { body } else { self.add(Term::Lambda(params, body)) }
    }

    fn method(&mut self, method: Symbol, ty: &Type, args: Terms) -> TermId {
        let head = self.add(Term::Reference(Box::new(Reference::Method(method, vec![ty.clone()]))));
        self.apply(head, args)
    }

    /// A `case` with one alternative.
    fn select(&mut self, scrutinee: TermId, pattern: Pattern, body: TermId) -> TermId {
        self.add(Term::Case(scrutinee, vec![Alternative { pattern, body }]))
    }

    fn force(&mut self, var: Var, body: TermId) -> TermId {
        let scrutinee = self.mention(var);
        self.select(scrutinee, Pattern::Any(None), body)
    }

    /// `body`, after `var` is perhaps evaluated.
    fn perhaps_force(&mut self, var: Var, body: TermId) -> TermId {
        let scrutinee = self.opaque(&[var]);
        self.select(scrutinee, Pattern::Any(None), body)
    }

    fn opaque(&mut self, vars: &[Var]) -> TermId {
        let parts = self.mention_all(vars);
        self.add(Term::Opaque(parts))
    }
}
