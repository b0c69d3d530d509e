//! The salsa database.

use salsa::{Durability, Setter};

use crate::library::{Knowledge, Library};
use crate::project::Mode;

/// The stack of every thread that runs queries. They nest as deep as calls do in the source.
pub const STACK_SIZE: usize = 256 << 20;

/// A clone is a snapshot for another thread. A write cancels its queries, and waits for its drop.
#[salsa::db]
#[derive(Clone)]
pub struct Database {
    storage: salsa::Storage<Self>,
}

#[salsa::db]
impl salsa::Database for Database {}

impl Default for Database {
    fn default() -> Self {
        Self::with_storage(salsa::Storage::default())
    }
}

impl Database {
    pub(super) fn with_storage(storage: salsa::Storage<Self>) -> Self {
        let db = Self { storage };
        let _ = Knowledge::builder(Library::embedded()).durability(Durability::HIGH).new(&db);
        let _ = Mode::builder(false).durability(Durability::HIGH).new(&db);
        db
    }

    pub(super) fn library(&self) -> &Library {
        Knowledge::get(self).library(self)
    }

    pub(super) fn set_library(&mut self, library: Library, durability: Durability) {
        Knowledge::get(self).set_library(self).with_durability(durability).to(library);
    }
}
