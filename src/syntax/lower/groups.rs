//! Gathers the clauses of each function, with a hole wherever one may be missing.
//!
//! A function that lacks a clause looks stricter than it is. Without the first clause of
//!
//! ```haskell
//! f 0 (_ = 0
//! f n x = n + x
//! ```
//!
//! `f` would be strict in `x`. So code that does not parse joins any neighbour it may belong to.

use rowan::TextRange;
use rustc_hash::FxHashMap;

use super::Element;
use crate::syntax::{Name, SyntaxKind as Kind};

pub enum Group<'a> {
    Function(Function<'a>),
    /// Any other declaration.
    Single(Element<'a>),
}

pub struct Function<'a> {
    pub name: Name,
    pub members: Vec<Member<'a>>,
}

/// A clause of a function, or a hole where one may be.
pub struct Member<'a> {
    pub range: TextRange,
    pub name_range: TextRange,
    /// `None` for a hole.
    pub clause: Option<ParsedClause<'a>>,
}

pub struct ParsedClause<'a> {
    pub binding: Element<'a>,
    pub parameters: Vec<Parameter<'a>>,
}

/// The pattern of one parameter. It is one element, except in an infix clause: in `x:xs +++ ys`,
/// the first parameter is the three elements to the left of `+++`.
pub type Parameter<'a> = smallvec::SmallVec<[Element<'a>; 1]>;

pub fn group<'a>(declarations: impl Iterator<Item = Element<'a>>) -> Vec<Group<'a>> {
    let mut grouper = Grouper::default();
    for declaration in declarations {
        grouper.add(declaration);
    }
    mark_interrupted(&mut grouper.groups);
    grouper.groups
}

/// The name that a left side defines, and its parameters. `is_name` tells the name from a pattern.
pub fn left_side<'a>(
    side: Element<'a>,
    is_name: fn(Element<'a>) -> bool,
) -> Option<(Element<'a>, Vec<Parameter<'a>>)> {
    match side.kind {
        Kind::Application => {
            let mut parts = side.parts();
            let head = parts.next()?;
            let (name, mut parameters) = match head.kind {
                Kind::Paren => left_side(head.first()?, is_name)?,
                _ => left_side(head, is_name)?,
            };
            parameters.extend(parts.map(|part| Parameter::from_buf([part])));
            Some((name, parameters))
        }
        Kind::Chain => {
            let links: Vec<_> = side.parts().collect();
            let at = links.iter().position(|&link| is_operator(link) && is_name(link))?;
            Some((links[at], vec![links[..at].into(), links[at + 1..].into()]))
        }
        _ if is_name(side) => Some((side, Vec::new())),
        _ => None,
    }
}

pub fn is_operator(link: Element<'_>) -> bool {
    matches!(link.kind, Kind::VarSym | Kind::ConSym | Kind::BacktickOperator)
}

/// Whether the declaration, or the right side of the binding, does not parse.
pub fn is_broken(declaration: Element<'_>) -> bool {
    match declaration.kind {
        Kind::Binding => declaration.has(Kind::Error),
        kind => kind == Kind::Error,
    }
}

impl Function<'_> {
    pub fn range(&self) -> TextRange {
        self.members.iter().map(|member| member.range).reduce(TextRange::cover).unwrap_or_default()
    }
}

impl Member<'_> {
    fn hole(range: TextRange, name_range: TextRange) -> Self {
        Self { range, name_range, clause: None }
    }

    fn empty_hole(at: rowan::TextSize) -> Self {
        Self::hole(TextRange::empty(at), TextRange::empty(at))
    }
}

/// Groups declarations in one pass. *Unread* code is a splice, or code that does not parse.
#[derive(Default)]
struct Grouper<'a> {
    groups: Vec<Group<'a>>,
    /// The position in `groups` of the function that the next clause may continue: the last one,
    /// if only unread code has followed it.
    open: Option<usize>,
    /// The unread code since the last declaration that was read.
    unread: Vec<Element<'a>>,
}

impl<'a> Grouper<'a> {
    fn add(&mut self, declaration: Element<'a>) {
        let side = if declaration.kind == Kind::Binding { declaration.first() } else { None };
        if matches!(declaration.kind, Kind::Error | Kind::SpliceDecl)
            || side.is_some_and(lacks_parentheses)
        {
            return self.add_unread(declaration);
        }
        if let Some((name, parameters)) = side.and_then(|it| left_side(it, Element::is_binder)) {
            let range = declaration.range();
            let name_range = name.bare().range();
            let clause = Some(ParsedClause { binding: declaration, parameters });
            self.add_clause(name.name(), Member { range, name_range, clause });
        } else {
            self.open = None;
            self.groups.push(Group::Single(declaration));
        }
        self.unread.clear();
        if is_broken(declaration)
            && let Some(error) = declaration.find(Kind::Error)
        {
            self.unread.push(error);
        }
    }

    fn open_function(&mut self) -> Option<&mut Function<'a>> {
        match &mut self.groups[self.open?] {
            Group::Function(function) => Some(function),
            Group::Single(_) => None,
        }
    }

    fn add_clause(&mut self, name: Name, clause: Member<'a>) {
        let unread_end = self.unread.last().map(|code| code.range().end());
        if let Some(function) = self.open_function()
            && function.name == name
        {
            // Unread code between two clauses is taken for a third, whatever it looks like.
            if unread_end > function.members.last().map(|last| last.range.end()) {
                function.members.push(Member::empty_hole(clause.range.start()));
            }
            function.members.push(clause);
            return;
        }
        let holes = self.unread.iter().filter_map(|&code| possible_clause(code, name));
        let members = holes.chain([clause]).collect();
        self.open = Some(self.groups.len());
        self.groups.push(Group::Function(Function { name, members }));
    }

    fn add_unread(&mut self, code: Element<'a>) {
        if let Some(function) = self.open_function()
            && let Some(hole) = possible_clause(code, function.name)
        {
            function.members.push(hole);
        }
        self.unread.push(code);
        self.groups.push(Group::Single(code));
    }
}

/// Where another declaration stands between the clauses of a function, they form several groups.
/// Adds a hole to each of those, for the clauses that it lacks.
fn mark_interrupted(groups: &mut [Group<'_>]) {
    let mut last_parts: FxHashMap<Name, &mut Function<'_>> = FxHashMap::default();
    for group in groups {
        let Group::Function(function) = group else { continue };
        let start = function.range().start();
        if let Some(earlier) = last_parts.remove(&function.name) {
            earlier.members.push(Member::empty_hole(earlier.range().end()));
            function.members.insert(0, Member::empty_hole(start));
        }
        last_parts.insert(function.name, function);
    }
}

/// `f x:xs` parses, as `(f x) : xs`, but is meant for a clause of `f`.
fn lacks_parentheses(side: Element<'_>) -> bool {
    matches!(side.kind, Kind::Chain | Kind::Typed)
        && side.first().is_some_and(|operand| {
            operand.kind == Kind::Application && operand.first().is_some_and(Element::is_variable)
        })
}

/// A hole, if the unread `code` may be a clause of `name` or may have swallowed one.
fn possible_clause<'a>(code: Element<'a>, name: Name) -> Option<Member<'a>> {
    let tokens = code.tokens();
    let is_name = |token: &&Element<'_>| token.is_variable() && token.text() == name.as_str();
    let ends_left_side = |token: &Element<'_>| matches!(token.kind, Kind::Equals | Kind::Bar);
    let ends_line = |token: &Element<'_>| {
        token.kind == Kind::Semicolon || token.kind.is_trivia() && token.text().contains('\n')
    };

    // The name may be anywhere in the left side: it may be infix, or the argument of a macro.
    let is_quoting = |kind| matches!(kind, Kind::Tick | Kind::OpenQuote | Kind::Dollar);
    let mut side =
        tokens.iter().take_while(|token| !ends_left_side(token) && !is_quoting(token.kind));
    let in_first_line = if starts_like_clause(&tokens) { side.find(is_name) } else { None };
    // An unclosed bracket swallows the lines after it, each of which may be a clause.
    let swallowed = || {
        tokens.split(ends_line).skip(1).find_map(|line| {
            let side_end = line.iter().position(ends_left_side)?;
            line[..side_end].iter().find(is_name)
        })
    };
    let mention = in_first_line.or_else(swallowed)?;
    Some(Member::hole(TextRange::new(mention.range().start(), code.range().end()), mention.range()))
}

/// Whether `tokens` begin neither as a signature nor with a keyword.
fn starts_like_clause(tokens: &[Element<'_>]) -> bool {
    let mut kinds = tokens.iter().map(|token| token.kind).filter(|kind| !kind.is_trivia());
    let start: [Kind; 4] = std::array::from_fn(|_| kinds.next().unwrap_or(Kind::EndOfFile));
    match start {
        [Kind::VarId, Kind::DoubleColon | Kind::Comma, ..]
        | [Kind::OpenParen, Kind::VarSym, Kind::CloseParen, Kind::DoubleColon | Kind::Comma] => {
            false
        }
        [first, ..] => !first.is_keyword(),
    }
}
