//! Types, and how to build, inspect and substitute into them.

use std::sync::{Arc, LazyLock};

use super::{BUILT_IN, Symbol};
use crate::syntax::Name;

static ARROW: LazyLock<Symbol> = LazyLock::new(|| Symbol::library(BUILT_IN, "->"));

/// A type, with its synonyms not yet expanded and without kinds.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Var(Name),
    /// A type constructor, synonym, family or class, with its arguments. `a -> b` is `->` with two.
    Con(Symbol, Arc<[Type]>),
    /// A variable with arguments.
    App(Name, Arc<[Type]>),
    Forall(Arc<Scheme>),
    Unknown,
}

/// `forall vars. context => body`
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Scheme {
    pub vars: Vec<Name>,
    /// How many of `vars`, from the first on, type applications are known to fill in that order.
    pub specified: usize,
    pub context: Vec<Type>,
    pub body: Type,
}

impl Type {
    pub fn con(symbol: Symbol, args: impl IntoIterator<Item = Type>) -> Type {
        let mut args = args.into_iter().peekable();
        // Most constructors have no arguments, and the default `Arc` allocates nothing.
        let args = if args.peek().is_none() { Arc::default() } else { args.collect() };
        Type::Con(symbol, args)
    }

    pub fn function(from: Type, to: Type) -> Type {
        Type::Con(*ARROW, Arc::new([from, to]))
    }

    pub fn as_function(&self) -> Option<(&Type, &Type)> {
        match self {
            Type::Con(symbol, args) if *symbol == *ARROW && args.len() == 2 => {
                Some((&args[0], &args[1]))
            }
            _ => None,
        }
    }

    /// Its outermost type constructor.
    pub fn head(&self) -> Option<Symbol> {
        match self {
            Type::Con(symbol, _) => Some(*symbol),
            _ => None,
        }
    }

    pub fn arguments(&self) -> &[Type] {
        match self {
            Type::Con(_, args) | Type::App(_, args) => args,
            _ => &[],
        }
    }

    /// This type with `more` arguments.
    pub fn applied(&self, more: &[Type]) -> Type {
        if more.is_empty() {
            return self.clone();
        }
        let args = self.arguments().iter().chain(more).cloned();
        match self {
            Type::Con(symbol, _) => Type::Con(*symbol, args.collect()),
            Type::Var(name) | Type::App(name, _) => Type::App(*name, args.collect()),
            Type::Forall(_) | Type::Unknown => Type::Unknown,
        }
    }

    /// Whether values of this type are never thunks, as with `Int#`.
    pub fn is_unlifted(&self) -> bool {
        self.head().is_some_and(Symbol::is_unlifted)
    }

    /// Whether `var` is free in it.
    pub fn mentions(&self, var: Name) -> bool {
        match self {
            Type::Var(name) | Type::App(name, _) if *name == var => true,
            Type::Forall(scheme) => {
                !scheme.vars.contains(&var) && scheme.parts().any(|it| it.mentions(var))
            }
            _ => self.arguments().iter().any(|arg| arg.mentions(var)),
        }
    }

    /// Adds its free variables to `found`, in order of first appearance.
    pub fn collect_variables(&self, found: &mut Vec<Name>) {
        match self {
            Type::Var(name) | Type::App(name, _) if !found.contains(name) => found.push(*name),
            Type::Forall(scheme) => {
                let mut inner = Vec::new();
                for part in scheme.parts() {
                    part.collect_variables(&mut inner);
                }
                inner.retain(|name| !scheme.vars.contains(name) && !found.contains(name));
                found.extend(inner);
            }
            _ => {}
        }
        for arg in self.arguments() {
            arg.collect_variables(found);
        }
    }

    /// Replaces free variables. Those that `bindings` does not name stay as they are.
    pub fn substitute(&self, bindings: &[(Name, Type)]) -> Type {
        if bindings.is_empty() {
            return self.clone();
        }
        let lookup =
            |name: &Name| bindings.iter().rev().find(|(var, _)| var == name).map(|(_, ty)| ty);
        let each =
            |args: &[Type]| args.iter().map(|arg| arg.substitute(bindings)).collect::<Arc<[_]>>();
        match self {
            Type::Var(name) => lookup(name).unwrap_or(self).clone(),
            Type::Con(_, args) if args.is_empty() => self.clone(),
            Type::Con(symbol, args) => Type::Con(*symbol, each(args)),
            Type::App(name, args) => lookup(name).unwrap_or(&Type::Var(*name)).applied(&each(args)),
            Type::Forall(scheme) => Type::Forall(Arc::new(scheme.substitute(bindings))),
            Type::Unknown => Type::Unknown,
        }
    }

    /// Its outermost `depth` levels, with everything else, variables included, unknown.
    pub fn truncated(&self, depth: usize) -> Type {
        match self {
            Type::Con(_, args) if depth > 0 && args.is_empty() => self.clone(),
            Type::Con(symbol, args) if depth > 0 => {
                Type::Con(*symbol, args.iter().map(|arg| arg.truncated(depth - 1)).collect())
            }
            _ => Type::Unknown,
        }
    }

    /// Calls `visit` with each type constructor in it.
    pub fn each_symbol(&self, visit: &mut impl FnMut(Symbol)) {
        if let Some(symbol) = self.head() {
            visit(symbol);
        }
        for arg in self.arguments() {
            arg.each_symbol(visit);
        }
    }
}

impl Scheme {
    /// A scheme whose variables are all in the order that type applications fill them.
    pub fn new(vars: Vec<Name>, context: Vec<Type>, body: Type) -> Scheme {
        Scheme { specified: vars.len(), vars, context, body }
    }

    /// Appends the variables of a quantifier that stood inside this one.
    pub fn add_variables(&mut self, vars: &[Name], specified: usize) {
        if self.specified == self.vars.len() {
            self.specified += specified;
        }
        self.vars.extend(vars);
    }

    fn parts(&self) -> impl Iterator<Item = &Type> {
        self.context.iter().chain([&self.body])
    }

    /// Substitutes under the quantifier, renaming a variable of its own that would capture.
    fn substitute(&self, bindings: &[(Name, Type)]) -> Scheme {
        let mut inner: Vec<_> =
            bindings.iter().filter(|(name, _)| !self.vars.contains(name)).cloned().collect();
        let mut vars = Vec::with_capacity(self.vars.len());
        for &var in &self.vars {
            let would_capture = |name| inner.iter().any(|(_, ty)| ty.mentions(name));
            let is_in_use = |name| name != var && self.parts().any(|part| part.mentions(name));
            let mut fresh = var;
            while would_capture(fresh) || is_in_use(fresh) {
                fresh = format!("{fresh}'").into();
            }
            inner.push((var, Type::Var(fresh)));
            vars.push(fresh);
        }
        let context = self.context.iter().map(|ty| ty.substitute(&inner)).collect();
        Scheme { vars, specified: self.specified, context, body: self.body.substitute(&inner) }
    }
}
