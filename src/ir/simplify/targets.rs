//! What an overloaded name stands for at some types.
//!
//! Monadic code uses the same few operations at the same types over and over, and each unfolds into
//! the operations of the layer below. So a pass looks each name up once for each list of types, and
//! within unfolded code it does not even work the types out again.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Simplifier;
use super::env::{Closure, TypeBindings, bind_types};
use crate::ir::call_depth::follow_call;
use crate::ir::callable::{Callable, Unfold, callable, trusted, worth_specialising};
use crate::ir::template::{Template, template};
use crate::ir::{Callee, TermId, Unit, is_primitive_number};
use crate::names::{Def, KNOWN};
use crate::project::Db;
use crate::types::{self, dispatch};
use crate::vocabulary::{Module, Symbol, Type};

/// A top-level name that takes types.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Overloaded {
    Function(Def),
    /// With the module whose orphan instances count.
    Method(Symbol, Module),
}

pub(super) struct Target<'db> {
    pub kind: TargetKind<'db>,
    /// Whether this is `fromInteger` or `fromRational` at a type whose literals are plain values.
    pub converts_literal: bool,
}

pub(super) enum TargetKind<'db> {
    Code(Instance<'db>),
    /// There is no code to unfold.
    Opaque(Arc<Callee>),
}

/// A definition with code, at some types.
pub(super) struct Instance<'db> {
    pub id: InstanceId,
    pub def: Def,
    pub policy: Unfold,
    pub types: Vec<Type>,
    template: OnceCell<Option<(&'db Template, TypeBindings)>>,
    /// The results of [`Self::residual_callee`] so far, by the number of arguments.
    callees: RefCell<Vec<(usize, Arc<Callee>)>>,
}

/// Tells the instances of one pass apart.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct InstanceId(usize);

/// The targets that one pass has found.
#[derive(Default)]
pub(super) struct Targets<'db> {
    by_types: FxHashMap<(Overloaded, Vec<Type>), Rc<Target<'db>>>,
    /// By the instance whose code has the name, and the term there.
    by_place: FxHashMap<(InstanceId, TermId), Rc<Target<'db>>>,
}

impl<'db> Instance<'db> {
    /// Its code, and what the type parameters of that stand for. Asking makes the unit that is being
    /// simplified depend on the body.
    pub fn template(&self, db: &'db Db) -> Option<&(&'db Template, TypeBindings)> {
        let fetch = || {
            let template = template(db, self.def.key(db))?;
            Some((template, bind_types(template, &self.types)))
        };
        self.template.get_or_init(fetch).as_ref()
    }

    /// What a call of this from `caller`, with `supplied` arguments, becomes if it is not unfolded.
    pub fn residual_callee(&self, db: &Db, caller: &Unit, supplied: usize) -> Arc<Callee> {
        let mut callees = self.callees.borrow_mut();
        if let Some((_, known)) = callees.iter().find(|(count, _)| *count == supplied) {
            return known.clone();
        }
        let types = worth_specialising(db, caller, self.def, &self.types);
        let callee = Arc::new(follow_call(db, caller, Unit::new(db, self.def, &types, supplied)));
        callees.push((supplied, callee.clone()));
        callee
    }
}

impl<'db> Simplifier<'db> {
    /// The target of `name`, which stands at `place` with the type arguments `types`.
    pub(super) fn target(
        &mut self,
        name: Overloaded,
        types: &[Type],
        place: Closure,
    ) -> Rc<Target<'db>> {
        let place_key = self.scopes.instance(place.env).map(|instance| (instance, place.term));
        if let Some(known) = place_key.and_then(|key| self.targets.by_place.get(&key)) {
            return known.clone();
        }
        let key = (name, self.scopes.close_types(place.env, types));
        let target = match self.targets.by_types.get(&key) {
            Some(known) => known.clone(),
            None => {
                let found = Rc::new(self.look_up(name, &key.1));
                self.targets.by_types.insert(key, found.clone());
                found
            }
        };
        if let Some(key) = place_key {
            self.targets.by_place.insert(key, target.clone());
        }
        target
    }

    fn look_up(&self, name: Overloaded, types: &[Type]) -> Target<'db> {
        let (method, viewer) = match name {
            Overloaded::Function(def) => {
                return Target { kind: self.look_up_function(def, types), converts_literal: false };
            }
            Overloaded::Method(method, viewer) => (method, viewer),
        };
        let kind = match dispatch(self.db, viewer, method, types) {
            Some(types::Target::Code(def, types)) => self.look_up_function(*def, types),
            Some(types::Target::Compiled(signature)) => {
                TargetKind::Opaque(Callee::Compiled(method, signature.clone()).into())
            }
            None => TargetKind::Opaque(Callee::Method(method).into()),
        };
        let converts_literal = (method == KNOWN.from_integer || method == KNOWN.from_rational)
            && types.first().is_some_and(is_primitive_number);
        Target { kind, converts_literal }
    }

    fn look_up_function(&self, def: Def, types: &[Type]) -> TargetKind<'db> {
        match callable(self.db, def.key(self.db)) {
            Callable::Code(policy) => TargetKind::Code(Instance {
                id: InstanceId(self.targets.by_types.len()),
                def,
                policy: *policy,
                types: trusted(self.db, self.unit.def.module, def, types).to_vec(),
                template: OnceCell::new(),
                callees: RefCell::default(),
            }),
            Callable::Compiled(signature) => {
                TargetKind::Opaque(Callee::Compiled(def.symbol(), signature.clone()).into())
            }
            Callable::Unknown => TargetKind::Opaque(Callee::Unknown(def.symbol()).into()),
        }
    }
}
