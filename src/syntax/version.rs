//! Versions of packages and compilers, and Cabal's ranges of them.

use std::fmt;

/// Ordered as Cabal orders them, so that `1.2` comes before `1.2.0`.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Version(Vec<u32>);

/// A set of versions. The default has them all.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct VersionRange {
    /// In rising order, the versions at which the range starts, stops, starts again and so on.
    /// A start is in the range, and a stop is not.
    edges: Vec<Version>,
}

/// How deep the brackets of a range may nest.
const MAX_DEPTH: usize = 100;

impl Version {
    pub fn new(parts: &[u32]) -> Self {
        Self(parts.to_vec())
    }

    pub fn parse(text: &str) -> Option<Self> {
        text.split('.').map(|part| part.parse().ok()).collect::<Option<_>>().map(Self)
    }

    pub fn parts(&self) -> &[u32] {
        &self.0
    }

    /// `1.2` for `1.2.0.0`.
    pub fn without_final_zeros(mut self) -> Self {
        while self.0.last() == Some(&0) {
            self.0.pop();
        }
        self
    }

    /// The least version above this one.
    fn successor(&self) -> Self {
        Self([self.parts(), &[0]].concat())
    }

    /// The least version above all that share this one's first `length` parts.
    fn after_series(&self, length: usize) -> Self {
        let mut parts = self.0.clone();
        parts.resize(length, 0);
        if let Some(last) = parts.last_mut() {
            *last = last.saturating_add(1);
        }
        Self(parts)
    }
}

impl fmt::Display for Version {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let parts: Vec<String> = self.0.iter().map(u32::to_string).collect();
        formatter.write_str(&parts.join("."))
    }
}

impl Default for VersionRange {
    fn default() -> Self {
        Self::any()
    }
}

impl VersionRange {
    pub fn any() -> Self {
        Self::at_least(Version::default())
    }

    pub fn none() -> Self {
        Self { edges: Vec::new() }
    }

    pub fn at_least(version: Version) -> Self {
        Self { edges: vec![version] }
    }

    pub fn below(version: Version) -> Self {
        Self::at_least(version).complement()
    }

    pub fn exactly(version: Version) -> Self {
        let next = version.successor();
        Self::between(version, next)
    }

    /// From `start` up to `stop`, which is left out.
    pub fn between(start: Version, stop: Version) -> Self {
        Self::at_least(start).intersect(&Self::below(stop))
    }

    /// Reads Cabal's syntax, such as `>=1 && <2 || ^>=3.1`. A blank text allows any version.
    pub fn parse(text: &str) -> Option<Self> {
        if text.trim().is_empty() {
            return Some(Self::any());
        }
        let mut reader = Reader { rest: text, depth: 0 };
        let range = reader.union()?;
        if reader.rest.trim().is_empty() { Some(range) } else { None }
    }

    pub fn contains(&self, version: &Version) -> bool {
        self.edges.partition_point(|edge| edge <= version) % 2 == 1
    }

    pub fn is_empty(&self) -> bool {
        self.edges.is_empty()
    }

    /// The least version in the range.
    pub fn start(&self) -> Option<&Version> {
        self.edges.first()
    }

    /// The least version above the whole range, unless the range is empty or endless.
    pub fn stop(&self) -> Option<&Version> {
        if self.edges.len().is_multiple_of(2) { self.edges.last() } else { None }
    }

    /// Whether these versions are in `test`. `None` if some are and some are not.
    pub fn satisfies(&self, test: &Self) -> Option<bool> {
        let some_pass = !self.intersect(test).is_empty();
        let some_fail = !self.intersect(&test.complement()).is_empty();
        if some_pass == some_fail { None } else { Some(some_pass) }
    }

    pub fn intersect(&self, other: &Self) -> Self {
        self.combine(other, |here, there| here && there)
    }

    pub fn union(&self, other: &Self) -> Self {
        self.combine(other, |here, there| here || there)
    }

    pub fn complement(&self) -> Self {
        Self::any().combine(self, |_, there| !there)
    }

    /// The versions that `keep` accepts, given whether each of the two ranges has them.
    fn combine(&self, other: &Self, keep: fn(bool, bool) -> bool) -> Self {
        // Membership can change only at an edge of either range, so only those are tested.
        let mut candidates: Vec<&Version> = self.edges.iter().chain(&other.edges).collect();
        candidates.sort();
        let mut edges = Vec::new();
        for edge in candidates {
            let is_inside = edges.len() % 2 == 1;
            if keep(self.contains(edge), other.contains(edge)) != is_inside {
                edges.push(edge.clone());
            }
        }
        Self { edges }
    }
}

/// Parses a range by recursive descent. Its methods give `None` at a syntax error.
struct Reader<'a> {
    rest: &'a str,
    depth: usize,
}

impl<'a> Reader<'a> {
    fn union(&mut self) -> Option<VersionRange> {
        let mut range = self.intersection()?;
        while self.eat("||") {
            range = range.union(&self.intersection()?);
        }
        Some(range)
    }

    fn intersection(&mut self) -> Option<VersionRange> {
        let mut range = self.atom()?;
        while self.eat("&&") {
            range = range.intersect(&self.atom()?);
        }
        Some(range)
    }

    fn atom(&mut self) -> Option<VersionRange> {
        if self.eat("-any") {
            return Some(VersionRange::any());
        }
        if self.eat("-none") {
            return Some(VersionRange::none());
        }
        if self.depth < MAX_DEPTH && self.eat("(") {
            self.depth += 1;
            let range = self.union()?;
            self.depth -= 1;
            return if self.eat(")") { Some(range) } else { None };
        }
        let operator = ["^>=", ">=", "<=", "==", ">", "<"].into_iter().find(|it| self.eat(it))?;
        if !self.eat("{") {
            return comparison(operator, self.word());
        }
        // A set such as `== {1.2, 2.0}` is the union of a comparison with each version.
        let mut range = comparison(operator, self.word())?;
        while self.eat(",") {
            range = range.union(&comparison(operator, self.word())?);
        }
        if self.eat("}") { Some(range) } else { None }
    }

    fn word(&mut self) -> &'a str {
        let text = self.rest.trim_start();
        self.rest = text.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.' || c == '*');
        &text[..text.len() - self.rest.len()]
    }

    fn eat(&mut self, mark: &str) -> bool {
        let Some(rest) = self.rest.trim_start().strip_prefix(mark) else { return false };
        self.rest = rest;
        true
    }
}

fn comparison(operator: &str, written: &str) -> Option<VersionRange> {
    let version = Version::parse(written.trim_end_matches(".*"))?;
    let series = |length| VersionRange::between(version.clone(), version.after_series(length));
    Some(match operator {
        "^>=" => series(2),
        "==" if written.ends_with('*') => series(version.parts().len()),
        "==" => VersionRange::exactly(version),
        ">=" => VersionRange::at_least(version),
        ">" => VersionRange::at_least(version.successor()),
        "<=" => VersionRange::below(version.successor()),
        _ => VersionRange::below(version),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_range_has_the_versions_that_cabal_gives_it() {
        let versions = ["1", "1.2", "1.2.0", "1.2.9", "1.3", "2", "2.1"];
        for (range, expected) in [
            ("", "1 1.2 1.2.0 1.2.9 1.3 2 2.1"),
            ("-none", ""),
            ("== 1.2", "1.2"),
            ("==1.2.*", "1.2 1.2.0 1.2.9"),
            ("^>= 1.2.1", "1.2.9"),
            ("^>= {1, 2.1}", "1 2.1"),
            ("> 1.2 && <= 2", "1.2.0 1.2.9 1.3 2"),
            ("<1.2 || (>=2 && -any) && <2.1", "1 2"),
        ] {
            let parsed = VersionRange::parse(range).unwrap();
            let inside = versions.iter().filter(|it| parsed.contains(&Version::parse(it).unwrap()));
            assert_eq!(inside.copied().collect::<Vec<_>>().join(" "), expected, "{range}");
        }
        for broken in ["1.2", ">=", ">= 1 &&", "(>1", "== {1,}", &"(".repeat(10_000)] {
            assert_eq!(VersionRange::parse(broken), None, "{broken}");
        }
    }

    #[test]
    fn bounds_settle_a_test_only_if_every_version_agrees() {
        let range = |text| VersionRange::parse(text).unwrap();
        let verdicts = [">=1", ">=1.5", ">=2"].map(|it| range(">=1 && <2").satisfies(&range(it)));
        assert_eq!(verdicts, [Some(true), None, Some(false)]);
    }
}
