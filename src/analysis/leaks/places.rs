//! Names for the values that exist when a round begins, and for their parts.

use rustc_hash::FxHashMap;

use crate::ir::{Constructor, Var};
use crate::names::Def;
use crate::syntax::Name;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PlaceId(u32);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Place {
    Parameter(usize),
    /// A variable that is bound outside the loop, with the address of its core.
    Outer(usize, Var),
    Constant(Def),
    Field(PlaceId, Constructor, usize),
    /// What a reference holds.
    Contents(PlaceId),
}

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

    pub fn name(&self, id: PlaceId) -> Option<Name> {
        self.all[id.0 as usize].1
    }

    /// The first name stays.
    pub fn call(&mut self, id: PlaceId, name: Option<Name>) {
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
