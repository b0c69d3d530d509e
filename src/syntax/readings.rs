//! Reads a file once for each way that its undecided CPP conditions can go.
//!
//! Note [Undecided conditions]
//! With no build plan, whnf may not know which branch is compiled:
//!
//! ```haskell
//! #if MIN_VERSION_text(2,0,0)
//! pick a _ = a
//! #else
//! pick _ b = b
//! #endif
//! ```
//!
//! Either reading alone gives `pick` a strict argument that may be absent. So every branch is read,
//! and only what all readings agree on is believed. Here, an expression that differs becomes a hole
//! in all of them, which keeps the rest of its function. `names` compares the declarations.

use std::collections::BTreeSet;

use rowan::{GreenNode, GreenNodeData, NodeOrToken};
use rustc_hash::FxHashMap;

use super::cpp::Choices;
use super::source::Source;
use super::{Dialect, Name, Parse, SyntaxKind, limits, parser};

/// Gives the likeliest reading, with the others in its [`Parse::other_readings`].
pub fn parse(text: &str, dialect: &Dialect) -> Parse {
    let mut choices = Choices::default();
    let mut readings = vec![parser::parse(Source::new(text, dialect, &mut choices))];
    while choices.start_over() {
        if readings.len() == limits::READINGS {
            readings.truncate(1);
            readings[0].is_meaning_unknown = true;
            break;
        }
        readings.push(parser::parse(Source::new(text, dialect, &mut choices)));
    }
    if readings.len() > 1 {
        hide_differing_expressions(&mut readings);
    }
    let mut first = readings.remove(0);
    for other in &readings {
        first.may_hide_macros |= other.may_hide_macros;
        first.is_meaning_unknown |=
            other.is_meaning_unknown || !other.extensions.means_same_as(&first.extensions);
    }
    first.other_readings = readings;
    first
}

/// Identifies a top-level declaration across readings, in which it may come from different
/// branches.
#[derive(PartialEq, Eq, Hash)]
struct Label {
    /// The left side of a binding, or the head of a class or instance, without white space.
    head: String,
    /// How many declarations up to this one have the same head.
    occurrence: usize,
}

/// The way from a declaration down to an expression: its position among the [`significant`]
/// children of each node.
type Slot = Vec<usize>;

/// Turns each expression that differs between readings into a hole in all of them.
fn hide_differing_expressions(readings: &mut [Parse]) {
    let slots = differing_expressions(readings);
    if !slots.is_empty() {
        for reading in readings {
            reading.green = with_holes(&reading.green, &slots);
        }
    }
}

/// Compares each reading with the first. A declaration that differs in more than expressions is
/// left out, for `names` to deal with.
fn differing_expressions(readings: &[Parse]) -> FxHashMap<Label, BTreeSet<Slot>> {
    let mut slots: FxHashMap<Label, BTreeSet<Slot>> = FxHashMap::default();
    let (first, others) = readings.split_first().expect("there is a reading");
    let declarations: FxHashMap<Label, (usize, &GreenNodeData)> = labelled(&first.green).collect();
    for other in others {
        let spellings = first.expansions.iter().chain(&other.expansions);
        let mut comparison = Comparison {
            spellings: spellings.map(|it| (address(&it.token), it.spelling)).collect(),
            path: Vec::new(),
            found: Vec::new(),
        };
        for (label, (_, declaration)) in labelled(&other.green) {
            let Some((_, counterpart)) = declarations.get(&label) else { continue };
            let are_alike = comparison.have_alike_children(counterpart, declaration);
            let found = std::mem::take(&mut comparison.found);
            if are_alike && !found.is_empty() {
                slots.entry(label).or_default().extend(found);
            }
        }
    }
    slots
}

type Child<'a> = NodeOrToken<&'a GreenNodeData, &'a rowan::GreenTokenData>;

fn kind(child: Child<'_>) -> SyntaxKind {
    child.kind().into()
}

/// Tokens from macros have no text, and are told apart by their addresses.
fn address(token: &rowan::GreenTokenData) -> usize {
    (&raw const *token).addr()
}

/// The declarations of `module` that have code, each with its position among all children.
fn labelled(module: &GreenNode) -> impl Iterator<Item = (Label, (usize, &GreenNodeData))> {
    let mut counts: FxHashMap<String, usize> = FxHashMap::default();
    module.children().enumerate().filter_map(move |(position, child)| {
        use SyntaxKind::{Binding, ClassDecl, InstanceDecl};
        if !matches!(kind(child), Binding | ClassDecl | InstanceDecl) {
            return None;
        }
        let declaration = child.into_node()?;
        let head = declaration.children().find(|part| kind(*part).is_part())?;
        let text: String = head.to_string().split_whitespace().collect();
        let count = counts.entry(text.clone()).or_default();
        *count += 1;
        Some((Label { head: text, occurrence: *count }, (position, declaration)))
    })
}

/// The children that are no trivia, each with its position among all children.
fn significant(node: &GreenNodeData) -> Vec<(usize, Child<'_>)> {
    node.children().enumerate().filter(|(_, child)| !kind(*child).is_trivia()).collect()
}

/// Whether the child at `position` among the significant `children` is always an expression, and
/// never a pattern, a binder or a keyword.
fn is_expression(parent: SyntaxKind, children: &[(usize, Child<'_>)], position: usize) -> bool {
    use SyntaxKind::*;
    let child = kind(children[position].1);
    child.is_part()
        && match parent {
            Arm | BindStmt | Lambda | Let => position == children.len() - 1,
            If => true,
            Do => !matches!(child, BindStmt | LetStmt | RecStmt),
            _ => false,
        }
}

struct Comparison {
    spellings: FxHashMap<usize, Name>,
    /// From the top-level declaration to the children that are being compared.
    path: Vec<usize>,
    /// The paths of the smallest expressions that differ.
    found: Vec<Slot>,
}

impl Comparison {
    /// Whether the two are equal but for expressions inside them, which are added to `found`.
    fn are_alike(&mut self, one: Child<'_>, other: Child<'_>) -> bool {
        if one.kind() != other.kind() {
            return false;
        }
        match (one, other) {
            (NodeOrToken::Node(one), NodeOrToken::Node(other)) => {
                self.have_alike_children(one, other)
            }
            (NodeOrToken::Token(one), NodeOrToken::Token(other)) => {
                self.spelling(one) == self.spelling(other)
            }
            _ => false,
        }
    }

    fn have_alike_children(&mut self, one: &GreenNodeData, other: &GreenNodeData) -> bool {
        let parent = one.kind().into();
        let ours = significant(one);
        let theirs = significant(other);
        if ours.len() != theirs.len() {
            return false;
        }
        for position in 0..ours.len() {
            let found_before = self.found.len();
            self.path.push(position);
            let mut is_alike = self.are_alike(ours[position].1, theirs[position].1);
            if !is_alike
                && is_expression(parent, &ours, position)
                && is_expression(parent, &theirs, position)
            {
                // This expression becomes the hole, in place of any that were found inside it.
                self.found.truncate(found_before);
                self.found.push(self.path.clone());
                is_alike = true;
            }
            self.path.pop();
            if !is_alike {
                return false;
            }
        }
        true
    }

    fn spelling<'a>(&self, token: &'a rowan::GreenTokenData) -> &'a str {
        self.spellings.get(&address(token)).map_or(token.text(), |spelling| spelling.as_str())
    }
}

/// The module, with the expression at each of `slots` wrapped in an `Undecided` node.
fn with_holes(module: &GreenNode, slots: &FxHashMap<Label, BTreeSet<Slot>>) -> GreenNode {
    let mut children: Vec<_> = module.children().map(|child| child.to_owned()).collect();
    for (label, (position, declaration)) in labelled(module) {
        let Some(slots) = slots.get(&label) else { continue };
        let mut declaration = declaration.to_owned();
        // Inner slots come first, while the way down to them is still there.
        for slot in slots.iter().rev() {
            if let Some(changed) = with_hole(&declaration, slot) {
                declaration = changed;
            }
        }
        children[position] = declaration.into();
    }
    GreenNode::new(module.kind(), children)
}

/// `None` if no expression is at the end of `path`.
fn with_hole(node: &GreenNodeData, path: &[usize]) -> Option<GreenNode> {
    let (&position, rest) = path.split_first()?;
    let children = significant(node);
    let &(index, child) = children.get(position)?;
    let replacement = if !rest.is_empty() {
        with_hole(child.into_node()?, rest)?
    } else if is_expression(node.kind().into(), &children, position) {
        GreenNode::new(SyntaxKind::Undecided.into(), [child.to_owned()])
    } else {
        return None;
    };
    Some(node.replace_child(index, replacement.into()))
}
