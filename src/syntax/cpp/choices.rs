//! Which way to go at each CPP condition that cannot be decided.
//!
//! A file with such conditions is read several times, until each of them has gone both ways. The
//! first reading follows the likeliest way throughout. Each later one goes the other way wherever
//! that leads to a branch that no reading has taken, so a few readings cover many conditions.

use rustc_hash::{FxHashMap, FxHashSet};

/// Identifies a condition across readings: the number of its directive in its file, after the
/// numbers of the `#include` directives that lead to that file.
pub type Site = Vec<u32>;

/// One outcome of an undecided condition.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Choice {
    /// The position of the condition in [`Choices::leading_choices`].
    condition: usize,
    pub holds: bool,
}

/// What the readings of one file have covered so far.
#[derive(Default)]
pub struct Choices {
    /// The position of each condition in `leading_choices`.
    numbers: FxHashMap<Site, usize>,
    /// For each condition, the choices that were in force when it was first met.
    leading_choices: Vec<Vec<Choice>>,
    /// The choices that some reading has made.
    taken: FxHashSet<Choice>,
    /// The choices that were not taken before this reading, and those that lead to them.
    wanted: FxHashSet<Choice>,
}

impl Choices {
    /// Picks a way for the condition at `site`, which the choices `in_force` have led to.
    pub fn choose(&mut self, site: Site, in_force: &[Choice], likeliest: bool) -> Choice {
        let next_number = self.leading_choices.len();
        let condition = *self.numbers.entry(site).or_insert(next_number);
        if condition == next_number {
            self.leading_choices.push(in_force.to_vec());
        }
        let likely = Choice { condition, holds: likeliest };
        let unlikely = Choice { condition, holds: !likeliest };
        let only_unlikely_is_wanted =
            self.wanted.contains(&unlikely) && !self.wanted.contains(&likely);
        let choice = if only_unlikely_is_wanted { unlikely } else { likely };
        self.taken.insert(choice);
        choice
    }

    /// Prepares for another reading, and says whether one is needed.
    pub fn start_over(&mut self) -> bool {
        self.wanted.clear();
        for (condition, leading) in self.leading_choices.iter().enumerate() {
            for holds in [true, false] {
                let choice = Choice { condition, holds };
                if !self.taken.contains(&choice) {
                    self.wanted.insert(choice);
                    self.wanted.extend(leading);
                }
            }
        }
        !self.wanted.is_empty()
    }
}
