//! Path effects: the orders in which a computation that returns may force some variables.
//!
//! A variable is evaluated once, so a path lists it where it is first forced: `x·y·x = x·y`.
//! With that, choice and sequence make an idempotent semiring, and a set of paths is its normal form.

use std::collections::BTreeSet;

use smallvec::SmallVec;

/// The most paths in one effect. Six variables in any order have as many.
const MAX_PATHS: usize = 720;

/// The variables that one run forces, in order. They are numbered from 0, below [`MAX_VARIABLES`].
pub type Path = SmallVec<[u8; 16]>;

/// How many variables fit in a set of [`Variables`].
pub const MAX_VARIABLES: usize = Variables::BITS as usize;

/// A set of variables, with a bit for each.
pub type Variables = u64;

/// The paths that a computation may take. An operation gives `None` when there would be too many.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Effect {
    paths: BTreeSet<Path>,
}

pub fn contains(variables: Variables, var: u8) -> bool {
    variables & (1 << var) != 0
}

pub fn members(variables: Variables) -> impl Iterator<Item = u8> + Clone {
    (0..MAX_VARIABLES as u8).filter(move |var| contains(variables, *var))
}

fn set_of(path: &Path) -> Variables {
    path.iter().fold(0, |set, var| set | 1 << var)
}

impl Effect {
    /// `0`: no run returns.
    pub fn zero() -> Effect {
        Effect::default()
    }

    /// `1`: nothing is forced.
    pub fn one() -> Effect {
        Effect { paths: [Path::new()].into() }
    }

    /// `x`: one variable is forced.
    pub fn force(var: u8) -> Effect {
        Effect { paths: [Path::from_slice(&[var])].into() }
    }

    pub fn paths(&self) -> impl ExactSizeIterator<Item = &Path> + Clone {
        self.paths.iter()
    }

    /// `a + b`: one or the other happens.
    pub fn or(mut self, other: Effect) -> Option<Effect> {
        self.paths.extend(other.paths);
        self.within_limit()
    }

    /// `a·b`: one happens, and then the other.
    pub fn then(&self, next: &Effect) -> Option<Effect> {
        let mut effect = Effect::zero();
        for first in &self.paths {
            for second in &next.paths {
                let newly_forced = second.iter().filter(|var| !first.contains(var));
                effect.paths.insert(first.iter().chain(newly_forced).copied().collect());
            }
            effect = effect.within_limit()?;
        }
        Some(effect)
    }

    /// This, and then any of `variables` in any order.
    pub fn then_any(mut self, variables: Variables) -> Option<Effect> {
        // Extend each path by each variable that it lacks, and then each new path in the same way.
        let mut pending: Vec<Path> =
            self.paths.iter().filter(|path| variables & !set_of(path) != 0).cloned().collect();
        while let Some(path) = pending.pop() {
            for var in members(variables & !set_of(&path)) {
                let longer: Path = path.iter().copied().chain([var]).collect();
                if self.paths.insert(longer.clone()) {
                    pending.push(longer);
                }
            }
            self = self.within_limit()?;
        }
        Some(self)
    }

    /// Without the variables from `count` on.
    pub fn restricted(&self, count: usize) -> Effect {
        let kept =
            |path: &Path| path.iter().copied().filter(|var| usize::from(*var) < count).collect();
        Effect { paths: self.paths.iter().map(kept).collect() }
    }

    /// Forced on some path.
    pub fn possible(&self) -> Variables {
        self.paths.iter().fold(0, |set, path| set | set_of(path))
    }

    /// Forced on every path: the strictness that the effect abstracts to.
    pub fn certain(&self) -> Variables {
        self.paths.iter().fold(!0, |set, path| set & set_of(path))
    }

    /// The pairs `[a, b]` where `b` is forced on some path, and only ever after `a`.
    pub fn precedences(&self) -> Vec<[u8; 2]> {
        let mut pairs = Vec::new();
        let possible = self.possible();
        for a in members(possible) {
            for b in members(possible) {
                let reaches_b_first =
                    |path: &Path| path.iter().find(|var| [a, b].contains(var)) == Some(&b);
                if a != b && !self.paths.iter().any(reaches_b_first) {
                    pairs.push([a, b]);
                }
            }
        }
        pairs
    }

    /// The minimal sets of variables of which every path forces at least one, such as `{t, e}` for
    /// `if c then t else e`. Certain variables are left out. Empty if there are too many sets.
    pub fn alternatives(&self) -> Vec<Variables> {
        let certain = self.certain();
        let paths: BTreeSet<_> = self.paths.iter().map(|path| set_of(path) & !certain).collect();
        if paths.is_empty() {
            return Vec::new();
        }
        // A cover is a set that shares a variable with every path so far. For each path, extend the
        // covers that miss it by each of its variables, and then keep only the minimal ones.
        let mut covers: Vec<Variables> = vec![0];
        for path in paths {
            let mut extended = BTreeSet::new();
            for cover in covers {
                if cover & path != 0 {
                    extended.insert(cover);
                } else {
                    extended.extend(members(path).map(|var| cover | 1 << var));
                }
            }
            let has_smaller = |cover: Variables| {
                extended.iter().any(|other| *other != cover && other & !cover == 0)
            };
            covers = extended.iter().copied().filter(|cover| !has_smaller(*cover)).collect();
            if covers.len() > MAX_PATHS {
                return Vec::new();
            }
        }
        covers
    }

    fn within_limit(self) -> Option<Effect> {
        if self.paths.len() <= MAX_PATHS { Some(self) } else { None }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn or(a: &Effect, b: &Effect) -> Effect {
        a.clone().or(b.clone()).unwrap()
    }

    fn then(a: &Effect, b: &Effect) -> Effect {
        a.then(b).unwrap()
    }

    /// All that `0`, `1`, `x` and `y` generate.
    fn effects_over_two_variables() -> BTreeSet<Effect> {
        let mut all =
            BTreeSet::from([Effect::zero(), Effect::one(), Effect::force(0), Effect::force(1)]);
        loop {
            let known = all.clone();
            for a in &known {
                all.extend(known.iter().flat_map(|b| [or(a, b), then(a, b)]));
            }
            if all == known {
                return all;
            }
        }
    }

    #[test]
    fn two_variables_have_32_effects_that_obey_the_laws() {
        let all = effects_over_two_variables();
        let zero = Effect::zero();
        let one = Effect::one();
        assert_eq!(all.len(), 32);
        for a in &all {
            assert_eq!([or(a, a), or(a, &zero), then(a, &one), then(&one, a)].each_ref(), [a; 4]);
            assert_eq!([then(a, &zero), then(&zero, a)].each_ref(), [&zero; 2]);
            for b in &all {
                assert_eq!(or(a, b), or(b, a));
                for c in &all {
                    assert_eq!(or(&or(a, b), c), or(a, &or(b, c)));
                    assert_eq!(then(&then(a, b), c), then(a, &then(b, c)));
                    assert_eq!(then(a, &or(b, c)), or(&then(a, b), &then(a, c)));
                    assert_eq!(then(&or(a, b), c), or(&then(a, c), &then(b, c)));
                }
                let x = Effect::force(0);
                assert_eq!(then(&then(&x, b), &x), then(&x, b));
            }
        }
    }

    #[test]
    fn unknown_code_may_force_in_any_order_up_to_the_budget() {
        assert_eq!(Effect::one().then_any(0b11).unwrap().paths().len(), 5);
        assert_eq!(Effect::one().then_any(0xff), None);
    }
}
