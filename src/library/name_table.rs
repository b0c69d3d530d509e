//! A table that is searched by name, and whose own names are not interned.
//!
//! The built-in library lists thousands of modules, of which a file needs a few. Interning them all
//! would be a large part of the time to the first answer.

use std::ops::Range;

use hashbrown::HashTable;

use crate::syntax::Name;

/// Room for the names is reserved at this many bytes each, so that they are seldom copied.
const USUAL_NAME_LENGTH: usize = 40;

/// A name may have any number of values.
pub struct NameTable<V> {
    /// All the names, one after the other.
    text: String,
    /// Each value, with the place of its name in `text`.
    entries: HashTable<(Range<u32>, V)>,
}

impl<V> NameTable<V> {
    pub fn with_capacity(count: usize) -> NameTable<V> {
        let text = String::with_capacity(count * USUAL_NAME_LENGTH);
        NameTable { text, entries: HashTable::with_capacity(count) }
    }

    pub fn add(&mut self, name: &str, value: V) {
        let start = self.text.len() as u32;
        self.text.push_str(name);
        let entry = (start..self.text.len() as u32, value);
        let rehash = |(place, _): &(Range<u32>, V)| Name::hash_of(slice(&self.text, place));
        self.entries.insert_unique(Name::hash_of(name), entry, rehash);
    }

    /// The values of `name`, in no particular order.
    pub fn get(&self, name: Name) -> impl Iterator<Item = &V> {
        let candidates = self.entries.iter_hash(name.precomputed_hash());
        candidates.filter(move |(place, _)| name == slice(&self.text, place)).map(|(_, it)| it)
    }

    /// Each value with its name, in no particular order.
    pub fn iter(&self) -> impl Iterator<Item = (Name, &V)> {
        self.entries.iter().map(|(place, value)| (slice(&self.text, place).into(), value))
    }
}

impl<V> Default for NameTable<V> {
    fn default() -> NameTable<V> {
        NameTable::with_capacity(0)
    }
}

fn slice<'a>(text: &'a str, place: &Range<u32>) -> &'a str {
    &text[place.start as usize..place.end as usize]
}

#[cfg(test)]
mod tests {
    use super::NameTable;

    #[test]
    fn every_value_of_a_name_is_found_after_the_table_has_grown() {
        let mut table = NameTable::default();
        for number in 0..1_000 {
            table.add(&format!("M{}", number % 500), number);
        }
        let mut found: Vec<_> = table.get("M7".into()).copied().collect();
        found.sort_unstable();
        assert_eq!(found, [7, 507]);
        assert_eq!(table.get("M".into()).count(), 0);
    }
}
