//! Interned names, which are copied, compared and hashed without reading their text.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{BuildHasher, Hash, Hasher};
use std::ops::Deref;
use std::sync::{Mutex, PoisonError};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

/// How many tables the names are spread over, so that threads seldom wait for each other.
const TABLE_COUNT: usize = 32;

/// Every name so far. The tables start empty and grow: a large one that is reserved up front, as
/// some interners have, costs a page fault for nearly every name while the server starts.
static TABLES: [Mutex<HashTable<Name>>; TABLE_COUNT] =
    [const { Mutex::new(HashTable::new()) }; TABLE_COUNT];

static EMPTY: Spelling = Spelling { text: "", hash: 0 };

/// An interned spelling, which is never freed. Operators come without parentheses or backticks.
///
/// Built-in syntax is spelled `[]`, `:`, `()`, `(,)`, `(,,)`, `(##)`, `(#_#)`, `(#,#)` and `->`.
#[derive(Clone, Copy)]
pub struct Name(&'static Spelling);

/// There is one of these for each text, so names are equal if they point to the same one.
struct Spelling {
    text: &'static str,
    /// Of the text and not of the address, so that maps have the same order in every run.
    hash: u64,
}

impl Name {
    pub fn as_str(&self) -> &'static str {
        self.0.text
    }

    /// A number that is the same for equal names, and quicker to sort by than their text.
    pub fn precomputed_hash(self) -> u64 {
        self.0.hash
    }

    /// What [`Self::precomputed_hash`] would be for the name with this text.
    pub fn hash_of(text: &str) -> u64 {
        if text.is_empty() { EMPTY.hash } else { FxBuildHasher.hash_one(text) }
    }
}

impl From<&str> for Name {
    fn from(text: &str) -> Name {
        if text.is_empty() {
            return Name::default();
        }
        let hash = Name::hash_of(text);
        // A table uses the lowest and the highest bits, so the middle ones choose the table.
        let table = &TABLES[(hash >> 32) as usize % TABLE_COUNT];
        let mut table = table.lock().unwrap_or_else(PoisonError::into_inner);
        let entry = table.entry(hash, |known| known.0.text == text, |known| known.0.hash);
        let intern = || Name(Box::leak(Box::new(Spelling { text: Box::leak(text.into()), hash })));
        *entry.or_insert_with(intern).get()
    }
}

impl From<&String> for Name {
    fn from(text: &String) -> Name {
        Name::from(text.as_str())
    }
}

impl From<String> for Name {
    fn from(text: String) -> Name {
        Name::from(text.as_str())
    }
}

/// The empty name.
impl Default for Name {
    fn default() -> Name {
        Name(&EMPTY)
    }
}

impl Deref for Name {
    type Target = str;

    fn deref(&self) -> &str {
        self.0.text
    }
}

impl AsRef<str> for Name {
    fn as_ref(&self) -> &str {
        self.0.text
    }
}

impl PartialEq for Name {
    fn eq(&self, other: &Name) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for Name {}

impl PartialEq<&str> for Name {
    fn eq(&self, other: &&str) -> bool {
        self.0.text == *other
    }
}

impl PartialEq<str> for Name {
    fn eq(&self, other: &str) -> bool {
        self.0.text == other
    }
}

impl PartialEq<String> for Name {
    fn eq(&self, other: &String) -> bool {
        self.0.text == other
    }
}

impl Hash for Name {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

/// In the order of their text.
impl Ord for Name {
    fn cmp(&self, other: &Name) -> Ordering {
        self.0.text.cmp(other.0.text)
    }
}

impl PartialOrd for Name {
    fn partial_cmp(&self, other: &Name) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Name {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.text.fmt(out)
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.text.fmt(out)
    }
}

#[cfg(test)]
mod tests {
    use std::thread;

    use super::Name;

    #[test]
    fn threads_agree_on_names_while_the_tables_grow() {
        let intern_all = || (0..5_000).map(|number| Name::from(format!("name{number}"))).collect();
        let [ours, theirs]: [Vec<Name>; 2] =
            [thread::spawn(intern_all), thread::spawn(intern_all)].map(|it| it.join().unwrap());
        assert_eq!(ours, theirs);
        assert_eq!(ours[17].as_str(), "name17");
        assert_ne!(ours[17], ours[18]);
    }

    #[test]
    fn the_empty_name_is_the_default_and_sorts_first() {
        assert_eq!(Name::from(""), Name::default());
        assert!(Name::default() < Name::from("a") && Name::from("a") < Name::from("b"));
    }
}
