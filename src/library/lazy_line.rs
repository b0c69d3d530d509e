//! A line of an archive's section that is decoded when it is first asked for.

use std::ops::Range;
use std::sync::OnceLock;

pub struct LazyLine<T> {
    range: Range<usize>,
    decoded: OnceLock<Option<Box<T>>>,
}

impl<T> LazyLine<T> {
    pub fn new(range: Range<usize>) -> LazyLine<T> {
        LazyLine { range, decoded: OnceLock::new() }
    }

    /// `decode` is given the tab-separated fields of this line of `section`.
    pub fn get(&self, section: &str, decode: impl FnOnce(&[&str]) -> Option<T>) -> Option<&T> {
        let decode = || decode(&fields(section, &self.range)).map(Box::new);
        self.decoded.get_or_init(decode).as_deref()
    }
}

/// The first two fields of a line, which say what it is about, and its place in the section.
pub struct KeyedLine<'a> {
    pub kind: &'a str,
    pub key: &'a str,
    pub range: Range<usize>,
}

pub fn fields<'a>(section: &'a str, line: &Range<usize>) -> Vec<&'a str> {
    section[line.clone()].split('\t').collect()
}

pub fn keyed_lines(section: &str) -> impl Iterator<Item = KeyedLine<'_>> {
    let mut start = 0;
    section.split('\n').filter_map(move |line| {
        let range = start..start + line.len();
        start = range.end + 1;
        let mut fields = line.split('\t');
        Some(KeyedLine { kind: fields.next()?, key: fields.next()?, range })
    })
}
