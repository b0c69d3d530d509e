//! Finding one's way in the resolved code of a definition: variables, calls and pipelines.

use std::cell::OnceCell;

use rustc_hash::FxHashMap;

use super::binders::{Binder, Origin, binders};
use super::roles::{Role, role};
use crate::ir::Site;
use crate::names::code::{Body, Expr, ExprId, Exprs, LocalId};
use crate::names::{ConstructorRef, Def, KNOWN, body, constructor};
use crate::project::Db;
use crate::syntax::Name;
use crate::vocabulary::Module;

/// A definition, with indexes that are built when they are first needed.
pub struct Code<'db> {
    pub db: &'db Db,
    pub def: Def,
    pub body: &'db Body,
    parents: OnceCell<FxHashMap<ExprId, ExprId>>,
    binders: OnceCell<FxHashMap<LocalId, Binder>>,
    uses: OnceCell<FxHashMap<LocalId, Vec<ExprId>>>,
}

/// Any expression, seen as a function with no or more arguments.
pub struct Call {
    pub expr: ExprId,
    pub head: ExprId,
    /// See [`library_name`].
    pub name: &'static str,
    pub args: Exprs,
}

/// One function that a value goes through.
#[derive(Clone, Copy)]
pub struct Stage {
    /// The function, with any arguments that are written after it.
    pub function: ExprId,
    /// The expression that applies it, which in a composition applies other stages too.
    pub applied_in: ExprId,
}

/// The name in `expr`, if that is a library's or is unresolved. Empty for any other expression,
/// including the project's own names, so that it can be matched against string literals.
pub fn library_name(expr: &Expr) -> &'static str {
    match expr {
        Expr::Global(symbol) if matches!(symbol.module, Module::Library(_)) => symbol.name.as_str(),
        Expr::Unresolved(path) => path.name.as_str(),
        _ => "",
    }
}

impl Call {
    pub fn role(&self) -> Option<Role> {
        role(self.name)
    }

    /// The function and the action of `f <$> m`, however it is spelled.
    pub fn as_fmap(&self) -> Option<(ExprId, ExprId)> {
        match (self.name, &self.args[..]) {
            ("<$>" | "fmap" | "liftM", [function, action]) | ("<&>", [action, function]) => {
                Some((*function, *action))
            }
            _ => None,
        }
    }

    /// The action and the continuation of `m >>= k`, or the two actions of `m >> n`.
    pub fn as_sequence(&self) -> Option<(ExprId, ExprId)> {
        match (self.name, &self.args[..]) {
            (">>=" | ">>" | "*>", [first, rest]) | ("=<<", [rest, first]) => Some((*first, *rest)),
            _ => None,
        }
    }
}

impl<'db> Code<'db> {
    pub fn of(db: &'db Db, def: Def) -> Option<Code<'db>> {
        Some(Code {
            db,
            def,
            body: body(db, def.key(db))?,
            parents: OnceCell::new(),
            binders: OnceCell::new(),
            uses: OnceCell::new(),
        })
    }

    pub fn parent(&self, expr: ExprId) -> Option<ExprId> {
        self.parents.get_or_init(|| self.body.parents()).get(&expr).copied()
    }

    /// `expr`, then all that is around it, from the inside out.
    pub fn ancestors(&self, expr: ExprId) -> impl Iterator<Item = ExprId> {
        std::iter::successors(Some(expr), |inner| self.parent(*inner))
    }

    pub fn is_within(&self, expr: ExprId, outer: ExprId) -> bool {
        self.ancestors(expr).any(|ancestor| ancestor == outer)
    }

    pub fn binder(&self, local: LocalId) -> Option<Binder> {
        self.binders.get_or_init(|| binders(self.body)).get(&local).copied()
    }

    /// The mentions of `local`, in the order of the source.
    pub fn uses(&self, local: LocalId) -> &[ExprId] {
        let uses = self.uses.get_or_init(|| {
            let mut uses = FxHashMap::<_, Vec<_>>::default();
            for (id, expr, _) in self.body.exprs() {
                if let Expr::Local(local) = expr {
                    uses.entry(*local).or_default().push(id);
                }
            }
            for mentions in uses.values_mut() {
                mentions.sort_by_key(|it| self.body.expr_node(*it).map(|node| node.index()));
            }
            uses
        });
        uses.get(&local).map_or(&[], Vec::as_slice)
    }

    /// The variable that a `let` or a `where` defines as `value`.
    pub fn variable_for(&self, value: ExprId) -> Option<LocalId> {
        let parent = self.parent(value)?;
        let mut bindings = self.body.groups(parent).flat_map(|group| &group.bindings);
        match bindings.find(|binding| binding.value == value) {
            Some(binding) => self.body.variable(binding),
            None if self.is_value_of_parent(value) => self.variable_for(parent),
            None => None,
        }
    }

    /// The variables that are bound to `value`, or to parts of it or of its result.
    pub fn variables_bound_to(&self, value: ExprId) -> Vec<LocalId> {
        let is_bound = |local: &LocalId| {
            let origin = self.binder(*local).and_then(|binder| binder.origin.value());
            origin.is_some_and(|it| it == value || self.results(it) == [value])
        };
        self.body.locals().map(|(local, _)| local).filter(is_bound).collect()
    }

    /// What a `let` or a `where` defines `local` as.
    pub fn value_of(&self, local: LocalId) -> Option<ExprId> {
        match self.binder(local)? {
            Binder { origin: Origin::Let(value), is_whole: true, .. } => Some(value),
            _ => None,
        }
    }

    /// Where `expr` is written. Sugar has no node, and gets that of the nearest expression around it.
    pub fn site(&self, expr: ExprId) -> Site {
        Site { def: self.def, node: self.ancestors(expr).find_map(|it| self.body.expr_node(it)) }
    }

    /// The name that a call is written with, whoever defines it.
    pub fn written_name(&self, call: &Call) -> Option<Name> {
        match self.body[call.head] {
            Expr::Global(symbol) => Some(symbol.name),
            Expr::Unresolved(path) => Some(path.name),
            Expr::Local(local) => Some(self.body[local].name),
            _ => None,
        }
    }

    /// `expr` as a function and its arguments, without any type annotations around it.
    pub fn call(&self, expr: ExprId) -> Call {
        if let Expr::Typed(inner, _) = self.body[expr] {
            return self.call(inner);
        }
        let (head, args) = self.body.call(expr);
        Call { expr, head, name: self.name(head), args }
    }

    /// Whether `expr` is a library function with this role, with or without arguments.
    pub fn has_role(&self, expr: ExprId, role: Role) -> bool {
        self.call(expr).role() == Some(role)
    }

    /// The constructor that `call` applies, if it is one.
    pub fn constructor(&self, call: &Call) -> Option<ConstructorRef<'db>> {
        let Expr::Global(symbol) = self.body[call.head] else { return None };
        if symbol.name.starts_with(char::is_lowercase) {
            return None;
        }
        constructor(self.db, symbol)
    }

    /// The [`library_name`] of `expr`, where the fold of a list comprehension counts as `concatMap`.
    pub fn name(&self, expr: ExprId) -> &'static str {
        let is_comprehension =
            self.body[expr] == Expr::Global(KNOWN.foldr) && self.body.expr_node(expr).is_none();
        if is_comprehension { "concatMap" } else { library_name(&self.body[expr]) }
    }

    /// The calls of the library functions that `is_wanted` picks by name.
    pub fn calls_of(&self, is_wanted: impl Fn(&str) -> bool) -> Vec<Call> {
        let names = self.body.exprs().map(|(expr, ..)| expr);
        let heads = names.filter(|expr| {
            let name = self.name(*expr);
            !name.is_empty() && is_wanted(name)
        });
        heads.map(|head| self.call_of(head)).collect()
    }

    /// The whole call that starts with `function`.
    pub fn call_of(&self, function: ExprId) -> Call {
        match self.parent(function) {
            Some(call) if matches!(self.body[call], Expr::App(head, _) if head == function) => {
                self.call_of(call)
            }
            _ => self.call(function),
        }
    }

    /// The call that has `expr` as an argument, and the position of that.
    pub fn receiver(&self, expr: ExprId) -> Option<(Call, usize)> {
        let parent = self.parent(expr)?;
        match self.body[parent] {
            Expr::Typed(..) => self.receiver(parent),
            Expr::App(..) => {
                let call = self.call_of(parent);
                let position = call.args.iter().position(|arg| *arg == expr)?;
                Some((call, position))
            }
            _ => None,
        }
    }

    /// The functions that `function` is composed of, in the order in which they apply.
    pub fn composed(&self, function: ExprId) -> Vec<ExprId> {
        let call = self.call(function);
        match (call.name, &call.args[..]) {
            (".", [outer, inner]) => [self.composed(*inner), self.composed(*outer)].concat(),
            _ => vec![function],
        }
    }

    /// The functions that the result of `expr` goes through, in order, whether they are applied
    /// with brackets, `$`, `&` or a composition.
    pub fn pipeline(&self, mut expr: ExprId) -> Vec<Stage> {
        let mut stages = Vec::new();
        while let Some((call, position)) = self.receiver(expr) {
            let args = &call.args;
            let functions = match (call.name, position) {
                // In `expr . g`, nothing in the composition comes after `expr`.
                (".", 0) => Vec::new(),
                ("." | "$!", 1) => self.composed(args[0]),
                // `(f . g) expr`
                (".", 2) => [self.composed(args[1]), self.composed(args[0])].concat(),
                ("&", 0) if args.len() > 1 => self.composed(args[1]),
                _ => vec![call.expr],
            };
            expr = call.expr;
            stages
                .extend(functions.into_iter().map(|function| Stage { function, applied_in: expr }));
        }
        stages
    }
}
