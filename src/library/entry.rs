//! A line of an archive section that is decoded when it is first asked for.

use std::ops::Range;
use std::sync::OnceLock;

pub struct Entry<T> {
    line: Range<usize>,
    decoded: OnceLock<Option<Box<T>>>,
}

impl<T> Entry<T> {
    pub fn new(line: Range<usize>) -> Entry<T> {
        Entry { line, decoded: OnceLock::new() }
    }

    /// `decode` is given the tab-separated fields of this entry's line in `section`.
    pub fn get(&self, section: &str, decode: impl FnOnce(&[&str]) -> Option<T>) -> Option<&T> {
        let decode = || decode(&fields(section, &self.line)).map(Box::new);
        self.decoded.get_or_init(decode).as_deref()
    }
}

pub fn fields<'a>(section: &'a str, line: &Range<usize>) -> Vec<&'a str> {
    section[line.clone()].split('\t').collect()
}

/// Each line's first two fields, which say what it is about, and its place in the section.
pub fn keyed_lines(section: &str) -> impl Iterator<Item = (&str, &str, Range<usize>)> {
    let mut next = 0;
    section.split('\n').filter_map(move |line| {
        let range = next..next + line.len();
        next = range.end + 1;
        let mut fields = line.split('\t');
        Some((fields.next()?, fields.next()?, range))
    })
}
