//! Bindings, signatures, classes, instances and the other declarations that are not of types.

use super::{Parsed, Parser, data, expressions, header, layout::Block, statements, types};
use crate::syntax::{Extension, SyntaxKind::*, tree::Mark};

/// Where a declaration stands, which decides what it may be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Place {
    TopLevel,
    Class,
    Instance,
    Local,
}

pub fn top_level(p: &mut Parser<'_>) {
    p.recovering(|p| match p.current {
        ImportKw => header::import(p),
        DataKw | NewtypeKw | TypeKw => data::declaration(p, Place::TopLevel),
        ClassKw => p.prefixed(ClassDecl, class),
        InstanceKw => p.prefixed(InstanceDecl, instance),
        DerivingKw => p.prefixed(DerivingDecl, data::standalone_deriving),
        DefaultKw => p.prefixed(DefaultDecl, types::ty),
        RulesPragma => p.expect(RulesPragma, "a pragma"),
        VarId if p.at_word("foreign") && (p.peek(1) == ImportKw || p.text(1) == "export") => {
            p.node(ForeignDecl, foreign)
        }
        VarId if at_pattern_synonym(p) => pattern_synonym(p),
        VarSym if p.at_word("$") && p.peek(1) == OpenParen => p.node(SpliceDecl, |p| {
            p.bump_as(Dollar);
            expressions::atom(p)
        }),
        _ => value(p, Place::TopLevel),
    });
}

/// The block after `let` or `where`.
pub fn locals(p: &mut Parser<'_>) -> Parsed {
    p.block(Block::Other, |p| {
        p.recovering(|p| value(p, Place::Local));
        Ok(())
    })
}

/// A signature, a fixity declaration, a binding, or at the top level a splice.
fn value(p: &mut Parser<'_>, place: Place) -> Parsed {
    if p.at(InfixKw) {
        return p.prefixed(FixityDecl, fixity);
    }
    let mark = p.mark();
    let start = p.position;
    p.modifier()?;
    // `f, g :: T` is a signature at once. `f :: T` is one unless `=` or a guard follows the type.
    let after_name = p.name_length(0, VarId, VarSym).map(|length| p.peek(length));
    if after_name == Some(Comma) {
        return p.node(Signature, signature);
    }
    expressions::chain(p)?;
    if p.eat(DoubleColon) {
        types::ty(p)?;
        if after_name == Some(DoubleColon) && !matches!(p.current, Equals | Bar) {
            p.wrap(mark, Signature);
            return Ok(());
        }
        p.wrap(mark, Typed);
    }
    if matches!(p.current, Equals | Bar) {
        binding(p, mark);
    } else if place == Place::TopLevel && p.at_item_end() && is_splice(p, start) {
        p.wrap(mark, SpliceDecl);
    } else {
        return p.expected("`=`");
    }
    Ok(())
}

/// Parses the right side of a binding. If that fails, only it becomes an `Error`, so that the name
/// and the parameters are still known.
fn binding(p: &mut Parser<'_>, left_side: Mark) {
    p.recovering(|p| statements::right_side(p, Equals));
    p.wrap(left_side, Binding);
}

/// Whether the top-level expression from the token `start` on is a splice. Without Template
/// Haskell it is one only if it has a quote or a `$` splice, and is otherwise a half-typed clause.
fn is_splice(p: &Parser<'_>, start: usize) -> bool {
    let mut tokens = p.tokens[start..p.position].iter();
    p.has(Extension::TemplateHaskell)
        || tokens.any(|token| matches!(token.kind, Tick | OpenQuote | QuasiQuote | Dollar))
}

/// `f, (+) :: T`
pub fn signature(p: &mut Parser<'_>) -> Parsed {
    p.commas(Parser::variable)?;
    p.modifier()?;
    types::annotation(p)
}

fn fixity(p: &mut Parser<'_>) -> Parsed {
    if p.at(Integer) && p.text(0).len() > 1 {
        return p.expected("a precedence from 0 to 9");
    }
    p.eat(Integer);
    if matches!(p.current, TypeKw | DataKw) {
        p.bump();
    }
    p.commas(|p| if p.eat(Arrow) { Ok(()) } else { p.operator() })
}

fn class(p: &mut Parser<'_>) -> Parsed {
    types::ty(p)?;
    if p.eat(Bar) {
        p.commas(|p| p.node(Dependency, dependency))?;
    }
    members(p, Place::Class)
}

/// `a b -> c`
pub fn dependency(p: &mut Parser<'_>) -> Parsed {
    while p.eat(VarId) {}
    p.expect(Arrow, "`->`")?;
    while p.eat(VarId) {}
    Ok(())
}

fn instance(p: &mut Parser<'_>) -> Parsed {
    types::ty(p)?;
    members(p, Place::Instance)
}

fn members(p: &mut Parser<'_>, place: Place) -> Parsed {
    if !p.eat(WhereKw) {
        return Ok(());
    }
    p.block(Block::Members, |p| {
        p.recovering(|p| match p.current {
            DataKw | NewtypeKw | TypeKw => data::declaration(p, place),
            DefaultKw => p.prefixed(DefaultSignature, signature),
            _ => value(p, place),
        });
        Ok(())
    })
}

/// `foreign import ccall unsafe "sin" sine :: Double -> Double`
fn foreign(p: &mut Parser<'_>) -> Parsed {
    p.bump_as(ForeignKw);
    if !p.eat(ImportKw) {
        p.eat_word("export", ExportKw);
    }
    while p.at(VarId) && p.peek(1) != DoubleColon {
        p.bump_as(ModifierKw);
    }
    p.eat(String);
    signature(p)
}

/// Without `PatternSynonyms`, `pattern P = x` defines a function called `pattern`. The forms with
/// `::` or `<-` can only be synonyms, so they are accepted with or without it.
fn at_pattern_synonym(p: &Parser<'_>) -> bool {
    p.at_word("pattern")
        && (p.has(Extension::PatternSynonyms)
            || p.peek(1) == ConId && p.lies_ahead(&[DoubleColon, LeftArrow], &[Equals]))
}

fn pattern_synonym(p: &mut Parser<'_>) -> Parsed {
    let mark = p.mark();
    p.bump_as(PatternKw);
    let after_name = p.name_length(0, ConId, ConSym).map(|length| p.peek(length));
    if matches!(after_name, Some(Comma | DoubleColon)) {
        p.commas(Parser::constructor)?;
        return p.complete(mark, PatternSignature, types::annotation);
    }
    expressions::chain(p)?;
    if !p.eat(Equals) {
        p.expect(LeftArrow, "`=` or `<-`")?;
    }
    expressions::element(p)?;
    if p.at(WhereKw) {
        p.prefixed(Where, locals)?;
    }
    p.wrap(mark, PatternSynonym);
    Ok(())
}
