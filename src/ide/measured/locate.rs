//! From a span in GHC's info-table map to a range in one of the workspace's files.

use std::path::{Component, PathBuf};

use rowan::{TextRange, TextSize};

use crate::ide::{line_index, places};
use crate::names::code::Expr;
use crate::names::{Def, body, defs_at};
use crate::profile::{Band, Closure, ClosureKind, LineColumn, Profile};
use crate::project::{Db, File};
use crate::syntax::TAB_WIDTH;

pub struct PlacedBand<'a> {
    /// Its position among the profile's bands.
    pub index: usize,
    pub band: &'a Band,
    /// Where its closures are allocated, if that is in the workspace.
    pub place: Option<Place>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Place {
    pub file: File,
    pub range: TextRange,
    /// The top-level definition around the range.
    pub def: Option<Def>,
}

impl<'a> PlacedBand<'a> {
    pub fn new(db: &Db, files: &[File], profile: &'a Profile, index: usize) -> Self {
        let band = &profile.bands[index];
        let place = band.closure.as_ref().and_then(|closure| locate(db, files, closure));
        PlacedBand { index, band, place }
    }

    pub fn is_thunk(&self) -> bool {
        self.band.closure.as_ref().is_some_and(|closure| closure.kind == ClosureKind::Thunk)
    }
}

impl Place {
    pub fn new(db: &Db, file: File, range: TextRange) -> Place {
        Place { file, range, def: defs_at(db, file, range).next() }
    }

    pub fn overlaps(self, file: File, range: TextRange) -> bool {
        self.file == file && places::overlap(self.range, range)
    }

    pub fn is_in_same_definition(self, other: Place) -> bool {
        self.def.is_some() && self.def == other.def
    }

    /// Whether the definition around one of the two places mentions that around the other.
    pub fn is_one_call_from(self, db: &Db, other: Place) -> bool {
        let (Some(ours), Some(theirs)) = (self.def, other.def) else { return false };
        mentions(db, ours, theirs) || mentions(db, theirs, ours)
    }

    /// GHC gives some closures the span of a whole definition, which is too much to underline.
    pub fn to_underline(self, db: &Db) -> TextRange {
        let name = self.def.and_then(|def| places::name_ranges(db, def).first().copied());
        if let Some(name) = name
            && self.range.contains_range(name)
        {
            return name;
        }
        let first_line = self.file.text(db)[self.range].lines().next().unwrap_or_default();
        TextRange::at(self.range.start(), TextSize::of(first_line))
    }
}

fn mentions(db: &Db, caller: Def, callee: Def) -> bool {
    let Some(body) = body(db, caller.key(db)) else { return false };
    body.exprs().any(|(_, expr, _)| matches!(expr, Expr::Global(it) if Def::top(*it) == callee))
}

/// GHC writes a path as it was given it, which under cabal and stack is relative to the package.
/// Several packages may have an `app/Main.hs`, so the closure's label decides between those.
fn locate(db: &Db, files: &[File], closure: &Closure) -> Option<Place> {
    let span = closure.span?;
    let binding = closure.label.split('.').next().unwrap_or_default();
    let mut candidates = Vec::new();
    for &file in files.iter().filter(|file| is_source_of(db, **file, closure)) {
        // GHC's span includes its last column.
        let past_end = LineColumn { column: span.end.column.saturating_add(1), ..span.end };
        if let Some(start) = offset(db, file, span.start)
            && let Some(end) = offset(db, file, past_end)
            && start < end
        {
            candidates.push(Place::new(db, file, TextRange::new(start, end)));
        }
    }
    if candidates.len() > 1 {
        candidates.retain(|place| place.def.is_some_and(|def| def.name == binding));
    }
    match candidates[..] {
        [only] => Some(only),
        _ => None,
    }
}

fn is_source_of(db: &Db, file: File, closure: &Closure) -> bool {
    let written = &closure.source.path;
    let path = file.path(db);
    if path.file_name() != written.file_name() {
        return false;
    }
    let without_dots: PathBuf =
        written.components().filter(|part| matches!(part, Component::Normal(_))).collect();
    // The module's name serves where the program was built in another folder.
    path.ends_with(without_dots) || places::module_name(db, file).as_str() == closure.source.module
}

/// A column past the end of its line stands for that end.
fn offset(db: &Db, file: File, LineColumn { line, column }: LineColumn) -> Option<TextSize> {
    let line = line_index(db, file).line(line.checked_sub(1)?)?;
    let mut offset = line.start();
    let mut reached = 1;
    for character in file.text(db)[line].chars() {
        if reached >= column || character == '\n' {
            break;
        }
        reached += if character == '\t' { TAB_WIDTH - (reached - 1) % TAB_WIDTH } else { 1 };
        offset += TextSize::of(character);
    }
    Some(offset)
}
