//! From a definition as written to its [`Body`].
//!
//! Note [What is not understood]
//! A form that whnf cannot read must not make a variable look unused or forced. In
//! `f x = $(splice)` the splice may mention `x`, so it becomes an [`Expr::Opaque`] of every local
//! in scope. In `f x C{..} = x` with `C` unresolved, `x` may be a field, so from there on every
//! name is *veiled*: it stands for an unknown value that may use what the name meant before, or
//! what the pattern matched.

mod bindings;
mod build;
mod expressions;
mod operators;
mod optics;
mod patterns;
mod records;
mod scopes;
mod statements;
mod synonyms;

use std::sync::Arc;

pub use self::bindings::dependency_order;
use self::scopes::Scopes;
use super::code::{Body, Expr, ExprId, fit};
use super::declarations::resolver;
use super::optics::{Optic, optic};
use super::type_names::{TypeResolver, explicit_variables, free_variables};
use super::{Def, DefKey, Owner, declared_type, definition, outline};
use crate::project::Db;
use crate::syntax::surface::{self, Binding, Decl, Definition, Item, Path};
use crate::syntax::{Extension, Name};

/// The longest operator chain, `do` block or list pattern that is looked into. Each becomes as
/// deep as it is long, and later passes recurse.
const MAX_CHAIN: usize = 20_000;

#[salsa::tracked(returns(as_ref))]
pub fn body<'db>(db: &'db dyn salsa::Database, key: DefKey<'db>) -> Option<Body> {
    let def = key.def(db);
    let source = match def.owner {
        Owner::Derived(_) => Source::Derived(optic(db, key)?),
        _ => Source::Written(definition(db, key)?),
    };
    let types = resolver(db, def.module);
    let has = |extension| types.scope.extensions.has(extension);
    let mut resolver = Resolver {
        db,
        types,
        strict: has(Extension::Strict),
        rebindable: has(Extension::RebindableSyntax),
        overloaded_strings: has(Extension::OverloadedStrings),
        overloaded_lists: has(Extension::OverloadedLists),
        scoped_types: has(Extension::ScopedTypeVariables),
        body: Body::default(),
        scopes: Scopes::default(),
    };
    resolver.body.root = match source {
        Source::Written(code) => resolver.written(def, &code, surroundings(db, key)),
        Source::Derived(optic) => resolver.optic(optic)?,
    };
    let mut body = resolver.body;
    fit(&mut body.exprs);
    fit(&mut body.pats);
    fit(&mut body.locals);
    log::trace!("{} = {body}", def.name);
    Some(body)
}

enum Source {
    Written(Arc<Definition>),
    Derived(Optic),
}

/// Builds one [`Body`]. The flags are the extensions that change what syntax means.
struct Resolver<'db> {
    db: &'db Db,
    types: TypeResolver<'db>,
    strict: bool,
    rebindable: bool,
    overloaded_strings: bool,
    overloaded_lists: bool,
    scoped_types: bool,
    body: Body,
    scopes: Scopes,
}

impl Resolver<'_> {
    fn written(&mut self, def: Def, code: &Definition, surroundings: &Surroundings) -> ExprId {
        if surroundings.is_split {
            return self.hole(None);
        }
        self.scope_types(&surroundings.type_variables);
        if let Some(signature) = &surroundings.signature {
            let ty = self.signature(signature);
            self.scope_types(explicit_variables(signature));
            let inner = self.definition(def, code);
            return self.add(Expr::Typed(inner, Box::new(ty)), None);
        }
        let function = self.definition(def, code);
        if surroundings.takes_type { self.taking_type(function) } else { function }
    }

    fn definition(&mut self, def: Def, code: &Definition) -> ExprId {
        match code {
            Definition::Binding(Binding::Function { clauses, .. }) => self.function(clauses, None),
            // Each variable of a pattern binding is `let pattern = value in variable`.
            Definition::Binding(binding) => {
                let groups = self.block(&[Decl::Binding(binding.clone())]);
                let wanted = self.name(Path { qualifier: None, name: def.name }, None);
                self.add(Expr::Let(groups, wanted), None)
            }
            Definition::PatternSynonym { params, pattern, .. } if def.owner == Owner::Matcher => {
                self.matcher(params, pattern)
            }
            Definition::PatternSynonym { params, pattern, builder, .. } => {
                self.builder(params, pattern, builder)
            }
        }
    }
}

/// What the declarations around a definition say about it.
#[derive(Debug, Default, PartialEq, Eq)]
struct Surroundings {
    type_variables: Vec<Name>,
    /// An instance signature that binds type variables.
    signature: Option<surface::Type>,
    /// Whether other clauses of the same name stand elsewhere in the file.
    is_split: bool,
    /// Whether its signature has a `forall a ->`.
    takes_type: bool,
}

#[salsa::tracked]
fn surroundings<'db>(db: &'db dyn salsa::Database, key: DefKey<'db>) -> Surroundings {
    let def = key.def(db);
    let outline = outline(db, def.module.key(db));
    let mut surroundings = Surroundings::default();
    match outline.enclosing(def) {
        Some(Item::Instance(instance)) => {
            surroundings.type_variables = free_variables(&instance.head);
            surroundings.type_variables.extend(explicit_variables(&instance.head));
            let mut own = instance.signatures.iter().filter(|(name, _)| *name == def.name);
            let binding = own.find(|(_, ty)| !explicit_variables(ty).is_empty());
            surroundings.signature = binding.map(|(_, ty)| ty.clone());
        }
        Some(Item::Class(class)) => surroundings.type_variables = class.params.clone(),
        _ => {
            let declared = declared_type(db, Def::top(def.symbol()).key(db));
            surroundings.type_variables = declared.map(|it| it.scoped.clone()).unwrap_or_default();
            surroundings.takes_type = declared.is_some_and(|it| it.takes_type);
        }
    }
    surroundings.is_split = outline.is_split(def);
    surroundings
}
