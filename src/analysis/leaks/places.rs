//! Names for the values that exist when a round begins, and for their parts.

use rustc_hash::FxHashMap;

use crate::ir::{Constructor, CoreId, Var};
use crate::names::Def;
use crate::syntax::Name;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PlaceId(u32);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Place {
    /// The loop's parameter at this position.
    Parameter(usize),
    /// A variable that is bound outside the loop.
    Outer(CoreId, Var),
    /// A top-level value, such as a global `IORef`.
    Constant(Def),
    /// The field at this position, when the whole has this constructor.
    Field(PlaceId, Constructor, usize),
    /// What a reference holds.
    Contents(PlaceId),
}

/// Gives each place an id, so that a place inside another can refer to it.
#[derive(Default)]
pub struct Places {
    all: Vec<(Place, Option<Name>)>,
    ids: FxHashMap<Place, PlaceId>,
}

impl Places {
    pub fn id(&mut self, place: Place) -> PlaceId {
        *self.ids.entry(place).or_insert_with(|| {
            self.all.push((place, None));
            PlaceId(self.all.len() as u32 - 1)
        })
    }

    pub fn get(&self, id: PlaceId) -> Place {
        self.all[id.0 as usize].0
    }

    /// What the source calls the value at this place.
    pub fn name(&self, id: PlaceId) -> Option<Name> {
        self.all[id.0 as usize].1
    }

    pub fn set_name_if_unset(&mut self, id: PlaceId, name: Option<Name>) {
        let known = &mut self.all[id.0 as usize].1;
        *known = known.or(name);
    }

    /// `id`, then the place that it is part of, and so on.
    pub fn lineage(&self, id: PlaceId) -> impl Iterator<Item = PlaceId> {
        std::iter::successors(Some(id), |id| match self.get(*id) {
            Place::Field(whole, ..) | Place::Contents(whole) => Some(whole),
            _ => None,
        })
    }
}
