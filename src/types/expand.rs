//! Expanding type synonyms, and bringing quantifiers to the front.

use std::sync::Arc;

use crate::names::type_decl;
use crate::project::Db;
use crate::vocabulary::{Scheme, Type, TypeDecl};

/// The most type constructors that one expansion visits. Past it, the rest is unknown.
const MAX_STEPS: usize = 5_000;

/// `ty` without synonyms. Families and unsaturated synonyms become unknown.
pub fn expand(db: &Db, ty: &Type) -> Type {
    Expander { db, steps: 0 }.expand(ty)
}

struct Expander<'db> {
    db: &'db Db,
    steps: usize,
}

impl Expander<'_> {
    fn expand(&mut self, ty: &Type) -> Type {
        self.steps += 1;
        if self.steps > MAX_STEPS {
            return Type::Unknown;
        }
        if let Some((from, to)) = ty.as_function() {
            return Type::function(self.expand(from), self.expand(to));
        }
        match ty {
            Type::Var(_) | Type::Unknown => ty.clone(),
            Type::App(head, args) => {
                Type::App(*head, args.iter().map(|arg| self.expand(arg)).collect())
            }
            Type::Forall(scheme) => Type::Forall(Arc::new(Scheme {
                vars: scheme.vars.clone(),
                specified: scheme.specified,
                context: scheme.context.iter().map(|constraint| self.expand(constraint)).collect(),
                body: self.expand(&scheme.body),
            })),
            Type::Con(symbol, args) => match type_decl(self.db, *symbol) {
                Some(TypeDecl::Data(_) | TypeDecl::Class(_)) => {
                    Type::con(*symbol, args.iter().map(|arg| self.expand(arg)))
                }
                Some(TypeDecl::Synonym { params, body }) if params.len() <= args.len() => {
                    let bindings: Vec<_> =
                        params.iter().copied().zip(args.iter().cloned()).collect();
                    self.steps += size(ty, MAX_STEPS);
                    self.expand(&body.substitute(&bindings).applied(&args[params.len()..]))
                }
                _ => Type::Unknown,
            },
        }
    }
}

/// Counts no further than `limit`, since a type may share its parts and be exponentially large.
fn size(ty: &Type, limit: usize) -> usize {
    let parts = match ty {
        Type::Forall(scheme) => std::slice::from_ref(&scheme.body),
        _ => ty.arguments(),
    };
    let mut total = 1;
    for part in parts {
        if total > limit {
            break;
        }
        total += size(part, limit - total);
    }
    total
}

/// `scheme`, expanded, with the quantifiers inside it and right of its arrows moved out.
pub(super) fn prenex(db: &Db, mut scheme: Scheme) -> Scheme {
    for constraint in &mut scheme.context {
        *constraint = expand(db, constraint);
    }
    let body = expand(db, &scheme.body);
    scheme.body = hoist(&mut scheme, &body);
    scheme
}

/// `ty` without the quantifiers right of its arrows, which are added to `outer`, renamed apart.
fn hoist(outer: &mut Scheme, ty: &Type) -> Type {
    if let Some((from, to)) = ty.as_function() {
        return Type::function(from.clone(), hoist(outer, to));
    }
    let Type::Forall(inner) = ty else { return ty.clone() };
    let mut renaming = Vec::new();
    let mut vars = Vec::with_capacity(inner.vars.len());
    for &var in &inner.vars {
        let mut fresh = var;
        while outer.vars.contains(&fresh)
            || vars.contains(&fresh)
            || fresh != var && inner.vars.contains(&fresh)
        {
            fresh = format!("{fresh}'").into();
        }
        if fresh != var {
            renaming.push((var, Type::Var(fresh)));
        }
        vars.push(fresh);
    }
    outer.add_variables(&vars, inner.specified);
    outer.context.extend(inner.context.iter().map(|constraint| constraint.substitute(&renaming)));
    hoist(outer, &inner.body.substitute(&renaming))
}
