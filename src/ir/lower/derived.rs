//! Templates for the methods that GHC derives.
//!
//! Comparisons of a product are spelled out, since demands reach its fields. For the rest it is
//! enough to say which arguments are matched on.

use rustc_hash::FxHashMap;

use super::Builder;
use crate::ir::template::Template;
use crate::ir::{Alternative, Constructor, Pattern, Term, TermId, Var};
use crate::names::{ConstructorRef, Def, KNOWN, Methods, Owner, constructor, instance};
use crate::project::Db;
use crate::types::{expand, scheme, type_parameters};
use crate::vocabulary::{Data, Symbol, Type};

pub(super) fn method(db: &Db, def: Def) -> Option<Template> {
    let Owner::Instance(label) = def.owner else { return None };
    let instance = instance(db, def.module, label)?;
    let Methods::Derived(data) = instance.methods else { return None };
    let first = ConstructorRef::all(db, data).next().filter(|con| !con.data.is_newtype)?;
    let mut code = Builder::new(def);
    let is_comparison = matches!(instance.class.name.as_str(), "Eq" | "Ord");
    let root = if is_comparison
        && first.data.constructors.len() == 1
        && first.decl().result.is_none()
    {
        let args = instance.head.last()?.arguments().iter().cloned();
        let bindings: Vec<_> = first.data.params.iter().copied().zip(args).collect();
        let types =
            first.decl().fields.iter().map(|field| expand(db, &field.ty.substitute(&bindings)));
        let method = Symbol { name: def.name, ..instance.class };
        Comparison { db, code: &mut code, con: Constructor::new(first), types: types.collect() }
            .method(method)?
    } else {
        let (arity, forced) = matched_arguments(&def.name, first.data)?;
        let params = code.fresh_vars(arity);
        let unknown = code.opaque(&params);
        let body =
            forced.iter().rev().fold(unknown, |body, position| code.force(params[*position], body));
        code.lambda(params, body)
    };
    let parameters = type_parameters(scheme(db, def.key(db))).collect();
    Some(Template::new(code.core.finish(root), parameters, FxHashMap::default()))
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
        "==" | "compare" | "<" | "<=" | ">" | ">=" | "enumFromTo" if is_choice => (2, &[0, 1]),
        "fromEnum" | "toEnum" | "succ" | "pred" | "enumFrom" if is_choice => (1, &[0]),
        "showsPrec" | "fmap" | "<$" => (2, &[1]),
        "foldMap" | "traverse" if holds_elements => (2, &[1]),
        "foldr" if holds_elements => (3, &[2]),
        "null" if holds_elements => (1, &[0]),
        _ => return None,
    })
}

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
        let (left, right) = (params[0], params[1]);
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
            let test = self.code.method(
                if position + 1 == self.types.len() { last } else { step },
                ty,
                args,
            );
            let mut alternatives =
                vec![Alternative { pattern: Pattern::Any(None), body: self.code.opaque(&[]) }];
            if position + 1 < self.types.len() {
                alternatives
                    .insert(0, Alternative { pattern: Pattern::Con(proceed, Vec::new()), body });
            }
            body = self.code.add(Term::Case(test, alternatives));
        }
        Some(sides.into_iter().zip(fields).rev().fold(body, |body, (side, fields)| {
            let scrutinee = self.code.mention(side);
            self.code.select(scrutinee, Pattern::Con(self.con, fields), body)
        }))
    }
}
