//! The module as a whole: its header, exports and imports.

use super::{Parsed, Parser, declarations, layout::Block};
use crate::syntax::SyntaxKind::*;

pub fn module(p: &mut Parser<'_>) {
    if p.at(ModuleKw) {
        header(p);
    }
    body(p);
    // A line that is indented less than the first declaration ends the body, as does a closing
    // brace. Report it, and read the rest as another body.
    while !p.at(EndOfFile) {
        // This only records the error: there is no enclosing production to fail.
        let _: Parsed = p.expected("a declaration in line with those before it");
        if p.at(CloseBrace) {
            p.leaf(Error, 1);
        }
        body(p);
    }
}

/// `import safe qualified "base" M qualified as N hiding (x)`
pub fn import(p: &mut Parser<'_>) -> Parsed {
    p.prefixed(Import, |p| {
        p.eat_word("safe", ModifierKw);
        level(p);
        p.eat_word("qualified", QualifiedKw);
        p.eat(String);
        module_name(p)?;
        level(p);
        p.eat_word("qualified", QualifiedKw);
        if p.eat_word("as", AsKw) {
            module_name(p)?;
        }
        if p.eat_word("hiding", HidingKw) || p.at(OpenParen) { entry_list(p) } else { Ok(()) }
    })
}

/// The `splice` or `quote` of an import under `ExplicitLevelImports`.
fn level(p: &mut Parser<'_>) {
    if p.at_word("splice") || p.at_word("quote") {
        p.bump_as(ModifierKw);
    }
}

fn body(p: &mut Parser<'_>) {
    // Each declaration recovers from its own errors.
    let _: Parsed = p.block(Block::Members, |p| {
        declarations::top_level(p);
        Ok(())
    });
}

/// A broken header ends at its `where`, or at a line that looks like the start of the body.
fn header(p: &mut Parser<'_>) {
    let start = p.mark();
    p.bump();
    let is_named = module_name(p).is_ok();
    let rest = p.mark();
    let exports = if is_named && p.at(OpenParen) { entry_list(p) } else { Ok(()) };
    if exports.and_then(|()| p.expect(WhereKw, "`where`")).is_err() {
        while !matches!(p.current, WhereKw | ImportKw | EndOfFile)
            && (p.token(0).column > 1 || matches!(p.current, Comma | CloseParen))
        {
            p.bump();
        }
        p.eat(WhereKw);
        p.wrap(rest, Error);
    }
    p.wrap(start, Header);
}

fn module_name(p: &mut Parser<'_>) -> Parsed {
    p.expect(ConId, "the name of a module")
}

fn entry_list(p: &mut Parser<'_>) -> Parsed {
    p.node(EntryList, |p| parenthesized(p, entry))
}

/// A list in which commas may be doubled, lead or trail.
fn parenthesized(p: &mut Parser<'_>, item: fn(&mut Parser<'_>) -> Parsed) -> Parsed {
    p.expect(OpenParen, "`(`")?;
    p.commas(|p| if matches!(p.current, Comma | CloseParen) { Ok(()) } else { item(p) })?;
    p.expect(CloseParen, "`,` or `)`")
}

fn entry(p: &mut Parser<'_>) -> Parsed {
    if p.at(ModuleKw) {
        return p.prefixed(ModuleEntry, module_name);
    }
    if p.at(DefaultKw) {
        return p.prefixed(DefaultEntry, Parser::constructor);
    }
    p.node(Entry, |p| {
        entry_name(p)?;
        if !p.at(OpenParen) {
            return Ok(());
        }
        parenthesized(p, |p| if p.eat(DotDot) { Ok(()) } else { entry_name(p) })
    })
}

fn entry_name(p: &mut Parser<'_>) -> Parsed {
    if p.at(DataKw) || p.at_word("pattern") && p.name_length(1, ConId, ConSym).is_some() {
        p.bump_as(PatternKw);
    }
    p.eat(TypeKw);
    if p.eat_any_name() { Ok(()) } else { p.expected("a name") }
}
