//! What only the tokens of a file tell, since the surface syntax has neither kinds nor quotations.
//!
//! Each query searches the text first, which spares nearly every file the walk over its tree.

use super::outline;
use crate::project::{File, parse};
use crate::syntax::{Extension, Name, SyntaxKind, SyntaxNode, SyntaxToken, split_qualifier};
use crate::vocabulary::{Module, Symbol};

/// Whether a kind in `file` may be that of unlifted types.
#[salsa::tracked(returns(copy))]
pub fn names_unlifted_kind(db: &dyn salsa::Database, file: File) -> bool {
    const KINDS: [&str; 3] = ["TYPE", "UnliftedType", "ZeroBitType"];
    KINDS.iter().any(|kind| file.text(db).contains(kind))
        && capitalised_names(&parse(db, file).syntax()).any(|name| KINDS.contains(&name.as_str()))
}

/// The classes of which some Template Haskell may make overlapping instances.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct QuotedOverlaps {
    names: Vec<Name>,
    /// Whether the class may be computed, and so be any of the project's.
    is_open: bool,
}

impl QuotedOverlaps {
    pub fn is_empty(&self) -> bool {
        self.names.is_empty() && !self.is_open
    }

    pub fn includes(&self, class: Symbol) -> bool {
        self.names.contains(&class.name)
            || self.is_open && matches!(class.module, Module::Source(_))
    }

    pub fn add(&mut self, other: &QuotedOverlaps) {
        self.names.extend(&other.names);
        self.is_open |= other.is_open;
    }
}

#[salsa::tracked]
pub fn quoted_overlaps(db: &dyn salsa::Database, file: File) -> QuotedOverlaps {
    let extensions = &outline(db, Module::Source(file).key(db)).extensions;
    let all_overlap = extensions.has(Extension::OverlappingInstances)
        || extensions.has(Extension::IncoherentInstances);
    if !extensions.has(Extension::TemplateHaskellQuotes)
        || !(all_overlap || speaks_of_overlap(file.text(db)))
    {
        return QuotedOverlaps::default();
    }
    let root = parse(db, file).syntax();
    // These constructors stand for the pragmas, in an instance that is built by hand.
    let is_built = capitalised_names(&root)
        .any(|name| matches!(name.as_str(), "Overlapping" | "Overlaps" | "Incoherent"));
    let has_pragma = |quote: &SyntaxNode| {
        tokens(quote)
            .any(|token| token.kind() == SyntaxKind::Pragma && speaks_of_overlap(token.text()))
    };
    let mut found = QuotedOverlaps { names: Vec::new(), is_open: is_built };
    for quote in root.descendants().filter(|node| node.kind() == SyntaxKind::Quote) {
        let overlaps = all_overlap || has_pragma(&quote);
        if overlaps || is_built {
            found.names.extend(capitalised_names(&quote));
        }
        found.is_open |= overlaps && tokens(&quote).any(|token| token.kind() == SyntaxKind::Dollar);
    }
    found.names.sort_unstable();
    found.names.dedup();
    found
}

fn speaks_of_overlap(text: &str) -> bool {
    let text = text.to_ascii_lowercase();
    text.contains("overlap") || text.contains("incoherent")
}

fn tokens(node: &SyntaxNode) -> impl Iterator<Item = SyntaxToken> + use<> {
    node.descendants_with_tokens().filter_map(|element| element.into_token())
}

/// Without their qualifiers.
fn capitalised_names(node: &SyntaxNode) -> impl Iterator<Item = Name> + use<> {
    let names = tokens(node).filter(|token| token.kind() == SyntaxKind::ConId);
    names.map(|token| split_qualifier(token.text()).1.into())
}
