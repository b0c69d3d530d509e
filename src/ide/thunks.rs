//! The thunk view: the expressions that are left unevaluated, each with its reason.

use std::cmp::Reverse;

use rowan::{TextRange, TextSize};

use super::wording::{self, code, listed, phrase};
use super::{Block, Line, Page, places};
use crate::analysis::thunks::{self as analysis, Reason};
use crate::names::{Def, defs_at};
use crate::project::{Db, File};
use crate::syntax::Name;

/// An expression that is expected to be a thunk under `-O`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Thunk {
    pub range: TextRange,
    pub(super) reason: Reason,
    /// The variables that it holds until it is forced, in alphabetical order.
    pub keeps_alive: Vec<Name>,
}

/// The thunks that meet `range`, in the order of the source. One comes before those inside it.
pub fn thunks(db: &Db, file: File, range: TextRange) -> Vec<Thunk> {
    let mut thunks: Vec<_> = defs_at(db, file, range)
        .flat_map(|def| thunks_in_definition(db, def))
        .filter(|thunk| thunk.range.intersect(range).is_some())
        .collect();
    put_in_order(&mut thunks);
    thunks
}

/// The innermost thunk around `offset`.
pub(super) fn thunk_at(db: &Db, file: File, offset: TextSize) -> Option<Thunk> {
    let around = thunks(db, file, TextRange::empty(offset));
    around.into_iter().rfind(|thunk| thunk.range.contains(offset))
}

pub(super) fn thunks_in_definition(db: &Db, def: Def) -> Vec<Thunk> {
    let mut thunks = Vec::new();
    for thunk in analysis::thunks(db, def.key(db)) {
        if let Some((_, range)) = places::locate(db, thunk.site) {
            let mut keeps_alive = thunk.keeps_alive.clone();
            keeps_alive.sort();
            thunks.push(Thunk { range, reason: thunk.reason, keeps_alive });
        }
    }
    put_in_order(&mut thunks);
    thunks
}

fn put_in_order(thunks: &mut Vec<Thunk>) {
    thunks.sort_by_key(|thunk| (thunk.range.start(), Reverse(thunk.range.end())));
    thunks.dedup_by_key(|thunk| thunk.range);
}

impl Thunk {
    /// The reason in one word, for programs.
    pub fn kind(&self) -> &'static str {
        match self.reason {
            Reason::Argument { .. } => "argument",
            Reason::Field { .. } => "field",
            Reason::Binding(_) => "binding",
            Reason::Returned => "returned",
            Reason::Stored => "stored",
        }
    }

    /// What the hover says of a thunk of `file`.
    pub fn page(&self, db: &Db, file: File) -> Page {
        let quoted = vec![code(places::quote(db, file, self.range))];
        Page { blocks: vec![Block::Paragraph(self.describe(db, quoted))] }
    }

    /// Says why `subject` is a thunk, and what it holds.
    pub(super) fn describe(&self, db: &Db, subject: Line) -> Line {
        let template = match self.reason {
            Reason::Argument { is_known: false, .. } => "{} may be left as a thunk: {}.",
            _ => "{} is left as a thunk: {}.",
        };
        let mut line = phrase(template, [subject, wording::thunk_reason(db, &self.reason)]);
        if !self.keeps_alive.is_empty() {
            let names = listed(self.keeps_alive.iter().map(|name| vec![code(name)]), "and");
            line.extend(phrase(" Until it is forced, it keeps {} alive.", [names]));
        }
        line
    }
}
