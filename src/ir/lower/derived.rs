//! Templates for the methods that GHC derives.
//!
//! Comparisons of a product are spelled out, since demands reach its fields. Those of a sum are
//! known by a signature, as a library's are. For the rest it is enough to say which arguments are
//! matched on.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Builder;
use crate::ir::template::Template;
use crate::ir::{Alternative, Callee, Constructor, Pattern, Term, TermId, Var, Vars};
use crate::names::{ConstructorRef, Def, KNOWN, Methods, Owner, constructor, instance};
use crate::project::Db;
use crate::types::{expand, scheme, type_parameters};
use crate::vocabulary::{Data, Demand, Outcome, Signature, Strictness, Symbol, Type, Usage};

pub(super) fn method(db: &Db, def: Def) -> Option<Template> {
    let Owner::Instance(label) = def.owner else { return None };
    let instance = instance(db, def.module, label)?;
    let Methods::Derived(data) = instance.methods else { return None };
    let first = ConstructorRef::all(db, data).next()?;
    if first.data.is_newtype {
        return None;
    }
    let method = Symbol { name: def.name, ..instance.class };
    let mut code = Builder::new(def);
    let root = if !matches!(instance.class.name.as_str(), "Eq" | "Ord") {
        matching_only(&mut code, &def.name, first.data)?
    } else if first.data.constructors.len() > 1 {
        comparison_of_sum(&mut code, method)
    } else if first.decl().result.is_none() {
        let args = instance.head.last()?.arguments().iter().cloned();
        let bindings: Vec<_> = first.data.params.iter().copied().zip(args).collect();
        let types =
            first.decl().fields.iter().map(|field| expand(db, &field.ty.substitute(&bindings)));
        Comparison { db, code: &mut code, con: Constructor::new(first), types: types.collect() }
            .method(method)?
    } else {
        return None;
    };
    let parameters = type_parameters(scheme(db, def.key(db))).collect();
    Some(Template::new(code.core.finish(root), parameters, FxHashMap::default()))
}

/// A call that evaluates both operands and only reads them, which is more than an unknown value says.
fn comparison_of_sum(code: &mut Builder, method: Symbol) -> TermId {
    let strict = Demand { strictness: Strictness::Head, usage: Usage::ANY };
    let signature = Signature { args: vec![strict; 2], outcome: Outcome::RETURNS };
    let params = code.fresh_vars(2);
    let head = code.add(Term::Global(Arc::new(Callee::Compiled(method, signature))));
    let args = code.mention_all(&params);
    let call = code.apply(head, args);
    code.lambda(params, call)
}

/// A function that evaluates some of its arguments, and gives an unknown value.
fn matching_only(code: &mut Builder, method: &str, data: &Data) -> Option<TermId> {
    let (arity, forced) = matched_arguments(method, data)?;
    let params = code.fresh_vars(arity);
    let mut body = code.opaque(&params);
    for position in forced.iter().rev() {
        body = code.force(params[*position], body);
    }
    Some(code.lambda(params, body))
}

/// How many parameters a derived method has, and those that it always evaluates.
fn matched_arguments(method: &str, data: &Data) -> Option<(usize, &'static [usize])> {
    let is_choice = data.constructors.len() > 1;
    // Folds over a phantom parameter never look at the structure.
    let is_element = |ty: &Type| data.params.last().is_some_and(|param| *ty == Type::Var(*param));
    let mut types = data.constructors.iter().flat_map(|con| &con.fields).map(|field| &field.ty);
    let holds_elements = types.any(|ty| {
        is_element(ty) || ty.head() == Some(KNOWN.list) && ty.arguments().iter().any(is_element)
    });
    Some(match method {
        "enumFromTo" if is_choice => (2, &[0, 1]),
        "fromEnum" | "toEnum" | "succ" | "pred" | "enumFrom" if is_choice => (1, &[0]),
        "showsPrec" | "fmap" | "<$" => (2, &[1]),
        "foldMap" | "traverse" if holds_elements => (2, &[1]),
        "foldr" if holds_elements => (3, &[2]),
        "null" if holds_elements => (1, &[0]),
        _ => return None,
    })
}

/// Builds a method of `Eq` or `Ord` for a type whose one constructor has fields of these `types`.
struct Comparison<'a> {
    db: &'a Db,
    code: &'a mut Builder,
    con: Constructor,
    types: Vec<Type>,
}

impl Comparison<'_> {
    /// GHC writes `<` out, and the other operators in terms of it.
    fn method(mut self, method: Symbol) -> Option<TermId> {
        let params = self.code.fresh_vars(2);
        let named = |name: &str| Symbol { name: name.into(), ..method };
        let left = params[0];
        let right = params[1];
        let body = match method.name.as_str() {
            "==" => self.fields([left, right], method, KNOWN.yes, method)?,
            "compare" => self.fields([left, right], method, KNOWN.equal, method)?,
            "<" | ">=" => self.fields([left, right], named("compare"), KNOWN.equal, named("<"))?,
            _ => self.fields([right, left], named("compare"), KNOWN.equal, named("<"))?,
        };
        Some(self.code.lambda(params, body))
    }

    /// Applies `step` to each pair of fields while it gives `proceed`, and `last` to the last pair.
    /// Which answer comes out is left unknown.
    fn fields(
        &mut self,
        sides: [Var; 2],
        step: Symbol,
        proceed: Symbol,
        last: Symbol,
    ) -> Option<TermId> {
        let proceed = Constructor::new(constructor(self.db, proceed)?);
        let fields = [(); 2].map(|()| self.code.fresh_vars(self.types.len()));
        let mut body = self.code.opaque(&[]);
        for (position, ty) in self.types.iter().enumerate().rev() {
            let args = self.code.mention_all(&[fields[0][position], fields[1][position]]);
            let is_last = position + 1 == self.types.len();
            let test = self.code.method(if is_last { last } else { step }, ty, args);
            let mut alternatives = Vec::new();
            if !is_last {
                alternatives
                    .push(Alternative { pattern: Pattern::Con(proceed, Vars::new()), body });
            }
            alternatives
                .push(Alternative { pattern: Pattern::Any(None), body: self.code.opaque(&[]) });
            body = self.code.add(Term::Case(test, alternatives));
        }
        for (side, fields) in sides.into_iter().zip(fields).rev() {
            let scrutinee = self.code.mention(side);
            body = self.code.select(scrutinee, Pattern::Con(self.con, fields), body);
        }
        Some(body)
    }
}
