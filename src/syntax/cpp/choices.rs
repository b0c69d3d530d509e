//! Which way to go at each CPP condition that cannot be decided.
//!
//! A file with such conditions is read several times, until each of them has gone both ways. The
//! first reading follows the likeliest way throughout. Each later one turns wherever that leads to
//! a branch that no reading has taken, so a few readings cover any number of conditions.

use rustc_hash::{FxHashMap, FxHashSet};

/// Identifies a condition across readings: the number of its directive in its file, after the
/// numbers of the `#include` directives that lead to that file.
pub type Site = Vec<u32>;

/// A condition, by its position in [`Choices::ways_to`], and the way it went.
pub type Choice = (usize, bool);

#[derive(Default)]
pub struct Choices {
    numbers: FxHashMap<Site, usize>,
    /// For each condition, the choices that were in force when it was first met.
    ways_to: Vec<Vec<Choice>>,
    taken: FxHashSet<Choice>,
    /// The choices that were not taken before this reading, and those that lead to them.
    wanted: FxHashSet<Choice>,
}

impl Choices {
    /// Picks a way for the condition at `site`, which the choices `in_force` have led to.
    pub fn choose(&mut self, site: Site, in_force: &[Choice], likeliest: bool) -> Choice {
        let number = *self.numbers.entry(site).or_insert(self.ways_to.len());
        if number == self.ways_to.len() {
            self.ways_to.push(in_force.to_vec());
        }
        let turns = self.wanted.contains(&(number, !likeliest))
            && !self.wanted.contains(&(number, likeliest));
        let choice = (number, if turns { !likeliest } else { likeliest });
        self.taken.insert(choice);
        choice
    }

    /// Prepares for another reading, and says whether one is needed.
    pub fn start_over(&mut self) -> bool {
        self.wanted.clear();
        for (number, way) in self.ways_to.iter().enumerate() {
            for choice in [(number, true), (number, false)] {
                if !self.taken.contains(&choice) {
                    self.wanted.insert(choice);
                    self.wanted.extend(way);
                }
            }
        }
        !self.wanted.is_empty()
    }
}
