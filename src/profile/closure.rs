//! What the info-table map says of a closure: its kind, its type, and where it is allocated.

use std::path::PathBuf;

use super::eventlog::INFO_TABLE_STRINGS;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Closure {
    pub kind: ClosureKind,
    /// As GHC prints it. It may be empty, or a type variable.
    pub ty: String,
    /// The name of the binding that it is in, such as `main.step`. It may be empty.
    pub label: String,
    pub source: Source,
    /// Code that GHC made, or unfolded from a library, often has none.
    pub span: Option<Span>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ClosureKind {
    Constructor,
    Function,
    Thunk,
    Other,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Source {
    /// The module whose compiled code allocates the closure.
    pub module: String,
    /// The file of its span, as GHC was given it, or empty. After inlining, that may be another
    /// module's.
    pub path: PathBuf,
}

/// Both ends are included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Span {
    pub start: LineColumn,
    pub end: LineColumn,
}

/// Counted from 1, in characters. A tab moves to the next multiple of eight.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LineColumn {
    pub line: u32,
    pub column: u32,
}

impl Closure {
    /// Reads the strings of an info table's event.
    pub(super) fn read(strings: &[u8]) -> Option<Closure> {
        let strings: Vec<_> = strings
            .split(|&byte| byte == 0)
            .take(INFO_TABLE_STRINGS)
            .map(String::from_utf8_lossy)
            .collect();
        let [_table, kind, ty, label, module, place] = &strings[..] else { return None };
        let (path, span) = match read_place(place) {
            Some((path, span)) => (path.replace('\\', "/").into(), Some(span)),
            None => (PathBuf::new(), None),
        };
        Some(Closure {
            kind: ClosureKind::from_code(kind),
            ty: ty.to_string(),
            label: label.to_string(),
            source: Source { module: module.to_string(), path },
            span,
        })
    }
}

impl ClosureKind {
    /// The codes are the runtime's closure types.
    fn from_code(code: &str) -> ClosureKind {
        match code.parse::<u8>() {
            Ok(1..=7) => ClosureKind::Constructor,
            Ok(8..=14) => ClosureKind::Function,
            Ok(15..=22) => ClosureKind::Thunk,
            _ => ClosureKind::Other,
        }
    }
}

/// Reads `A.hs:14:31`, `A.hs:14:31-42` or `A.hs:(7,1)-(10,72)`. The path may have colons too.
fn read_place(place: &str) -> Option<(&str, Span)> {
    let at = |line: &str, column: &str| {
        Some(LineColumn { line: line.parse().ok()?, column: column.parse().ok()? })
    };
    let (before, last) = place.rsplit_once(':')?;
    if let Some(pairs) = last.strip_prefix('(') {
        let (start, end) = pairs.strip_suffix(')')?.split_once(")-(")?;
        let (start_line, start_column) = start.split_once(',')?;
        let (end_line, end_column) = end.split_once(',')?;
        let span = Span { start: at(start_line, start_column)?, end: at(end_line, end_column)? };
        return Some((before, span));
    }
    let (path, line) = before.rsplit_once(':')?;
    let (first, last) = last.split_once('-').unwrap_or((last, last));
    Some((path, Span { start: at(line, first)?, end: at(line, last)? }))
}
