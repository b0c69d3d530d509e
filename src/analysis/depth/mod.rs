//! How deeply a function evaluates its arguments, by abstract interpretation.
//!
//! Each question is a call with one flawed argument and the others unknown. If the result is
//! bottom, the function reaches the flaw. Values carry their own shape, so a polymorphic function
//! is analysed in whichever domain it is used at.

mod domain;
mod interpreter;
mod layout;
mod solver;

use self::domain::Value;
use self::solver::Solver;
use super::demand::visible_signature;
use crate::ir::{UnitKey, shape};
use crate::names::type_decl;
use crate::project::Db;
use crate::types::{Shape, expand, representation, scheme};
use crate::vocabulary::{Demand, Signature, Strictness, Symbol, Type, TypeDecl};

/// How many terms may be evaluated for each argument.
const BUDGET: usize = 6_000;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Depth {
    pub forces: Forces,
    /// The function arguments, counted from 0, whose being strict makes a lazy argument strict.
    pub strict_if: Vec<usize>,
}

/// How much of a value is certainly evaluated.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Forces {
    #[default]
    Nothing,
    Head,
    /// Some recursive fields are followed to their end, each given by constructor and position.
    Along(Vec<(Symbol, usize)>),
    /// With how much of each element is.
    Spine(Box<Forces>),
}

/// The signature that the user sees, with each argument strict that either analysis proves so.
#[salsa::tracked]
pub fn sharpest_signature<'db>(db: &'db dyn salsa::Database, key: UnitKey<'db>) -> Signature {
    let unit = key.unit(db);
    let mut signature = visible_signature(db, unit);
    let types = Shape::split(&scheme(db, unit.def.key(db)).body).0;
    for (position, demand) in signature.args.iter_mut().enumerate() {
        let is_open = !demand.is_strict()
            && !demand.is_absent()
            && !types.get(position).is_some_and(|ty| ty.is_unlifted());
        if is_open && Probe::new(db, key, position).fails_on(Value::Bottom) {
            demand.strictness = Strictness::Head;
        }
    }
    signature
}

/// For each argument that the type shows.
#[salsa::tracked(returns(deref))]
pub fn depths<'db>(db: &'db dyn salsa::Database, key: UnitKey<'db>) -> Vec<Depth> {
    let unit = key.unit(db);
    let signature = sharpest_signature(db, key);
    let types = Shape::split(&scheme(db, unit.def.key(db)).body).0;
    let depth = |(position, demand): (usize, &Demand)| {
        let ty = types.get(position).copied().unwrap_or(&Type::Unknown);
        let mut probe = Probe::new(db, key, position);
        let (forces, strict_if) = match demand.is_strict() {
            true if !signature.outcome.may_return => (Forces::Head, Vec::new()),
            false if demand.is_absent() || ty.is_unlifted() => return Depth::default(),
            false => (Forces::Nothing, probe.strict_if(&types)),
            true => (probe.beyond_head(ty, &|flawed| flawed), Vec::new()),
        };
        Depth { forces, strict_if }
    };
    signature.args.iter().enumerate().map(depth).collect()
}

struct Probe<'db> {
    solver: Solver<'db>,
    key: UnitKey<'db>,
    args: Vec<Value<'db>>,
    position: usize,
}

impl<'db> Probe<'db> {
    fn new(db: &'db Db, key: UnitKey<'db>, position: usize) -> Probe<'db> {
        let unit = key.unit(db);
        let runs = shape(db, unit.def).parameters < unit.arity;
        let mut args = vec![Value::Any; unit.arity];
        args.last_mut().into_iter().filter(|_| runs).for_each(|world| *world = Value::Acts);
        Probe { solver: Solver::new(db, BUDGET), key, args, position }
    }

    fn fails_on(&mut self, value: Value<'db>) -> bool {
        self.args[self.position] = value;
        self.solver.is_bottom(self.key, &self.args)
    }

    /// For a part of the argument whose head is forced. `place` puts a value in that part.
    fn beyond_head(&mut self, ty: &Type, place: &dyn Fn(Value<'db>) -> Value<'db>) -> Forces {
        let db = self.solver.db;
        let ty = representation(db, ty);
        let Some(layout) = ty.head().and_then(|data| layout::of_type(db, data)) else {
            return Forces::Head;
        };
        let flawed = |fields, element| place(Value::flawed(layout.data, fields, element));
        if !self.fails_on(flawed(layout.all_links(), None)) {
            let links = layout.links.iter().zip(0..).filter(|_| layout.links.len() > 1);
            let followed: Vec<_> = links
                .filter(|(_, bit)| self.fails_on(flawed(1 << bit, None)))
                .map(|(link, _)| *link)
                .collect();
            return if followed.is_empty() { Forces::Head } else { Forces::Along(followed) };
        }
        let in_element = |element| flawed(layout.all_links(), Some(element));
        let element =
            element_type(db, &ty, layout).filter(|_| self.fails_on(in_element(Value::Bottom)));
        Forces::Spine(Box::new(
            element.map_or(Forces::Nothing, |ty| self.beyond_head(&ty, &in_element)),
        ))
    }

    /// Supposes that all function arguments are strict, then does without each in turn.
    fn strict_if(&mut self, types: &[&Type]) -> Vec<usize> {
        let position = self.position;
        let mut supposed = Vec::new();
        for (index, ty) in
            types.iter().enumerate().take(self.args.len()).filter(|(index, _)| *index != position)
        {
            let arity = Shape::of(ty).parameters;
            if arity > 0 {
                self.args[index] = Value::strict_function(arity);
                supposed.push(index);
            }
        }
        if supposed.is_empty() || !self.fails_on(Value::Bottom) {
            return Vec::new();
        }
        supposed.retain(|&index| {
            let strict = std::mem::replace(&mut self.args[index], Value::Any);
            let is_needed = !self.fails_on(Value::Bottom);
            if is_needed {
                self.args[index] = strict;
            }
            is_needed
        });
        supposed
    }
}

fn element_type(db: &Db, ty: &Type, layout: &layout::Layout) -> Option<Type> {
    let TypeDecl::Data(data) = type_decl(db, layout.data)? else { return None };
    let bindings: Vec<_> =
        data.params.iter().copied().zip(ty.arguments().iter().cloned()).collect();
    Some(expand(db, &layout.element.as_ref()?.substitute(&bindings)))
}
