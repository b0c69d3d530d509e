//! Expressions and patterns, which share one grammar. Operator chains stay flat.

use super::{Parsed, Parser, layout::Block, statements, types};
use crate::syntax::Extension;
use crate::syntax::SyntaxKind::{self, *};

pub fn expression(p: &mut Parser<'_>) -> Parsed {
    let mark = p.mark();
    chain(p)?;
    if p.at(DoubleColon) { p.complete(mark, Typed, types::annotation) } else { Ok(()) }
}

/// An expression between brackets or commas, where a view pattern may stand.
pub fn element(p: &mut Parser<'_>) -> Parsed {
    let mark = p.mark();
    expression(p)?;
    // A required type argument may be written with no `type` before it.
    if p.eat(FatArrow) {
        return p.complete(mark, TypeArgument, types::ty);
    }
    if p.eat(Arrow) { p.complete(mark, ViewPattern, |p| p.nested(element)) } else { Ok(()) }
}

/// Operands with operators between them. It stops before an operator that `)` follows: that belongs
/// to a left section, and ends any layout blocks that are open inside the parentheses.
pub fn chain(p: &mut Parser<'_>) -> Parsed {
    let mark = p.mark();
    let mut is_chain = false;
    loop {
        is_chain |= p.eat_word("-", Negate);
        p.nested(application)?;
        match p.operator_length() {
            Some(length) if p.token(length).kind != CloseParen => p.operator()?,
            _ => break,
        }
        is_chain = true;
    }
    if is_chain {
        p.wrap(mark, Chain);
    }
    Ok(())
}

pub fn at_atom(p: &Parser<'_>) -> bool {
    match p.current {
        VarId | ConId | Underscore | ImplicitParam | Label | QuasiQuote => true,
        Integer | Fractional | Char | String | UnboxedLiteral => true,
        OpenParen | OpenUnboxed | OpenBracket | OpenQuote => true,
        Bang | Tilde | Dollar | Tick | PrefixAt | PrefixMinus => true,
        kind => starts_block(kind),
    }
}

/// An argument, with the record braces and field selections that bind to it.
pub fn atom(p: &mut Parser<'_>) -> Parsed {
    let mark = p.mark();
    match p.current {
        VarId if p.peek(1) == At => {
            p.bump_many(2);
            return p.complete(mark, AsPattern, inner_atom);
        }
        Bang => return p.prefixed(BangPattern, inner_atom),
        Tilde => return p.prefixed(LazyPattern, inner_atom),
        PrefixMinus => return p.prefixed(Negation, inner_atom),
        PrefixAt => return p.prefixed(TypeArgument, types::atom),
        Dollar => return p.prefixed(Splice, inner_atom),
        StaticKw => return p.prefixed(Static, inner_atom),
        Tick => return p.prefixed(Quote, quoted_name),
        kind if starts_block(kind) => return statements::keyword_expression(p),
        OpenQuote => quotation(p)?,
        OpenParen | OpenUnboxed | OpenBracket => bracketed(p)?,
        _ if at_atom(p) => p.bump(),
        _ => return p.expected("an expression"),
    }
    loop {
        if p.at(OpenBrace) {
            p.complete(mark, Record, |p| p.braces(Block::Other, |p| p.commas(field_binding)))?;
        } else if p.at(Dot) {
            p.complete(mark, Projection, selections)?;
        } else {
            return Ok(());
        }
        // Each further suffix makes the tree one level higher without any recursion here.
        if matches!(p.current, OpenBrace | Dot) {
            p.deepen()?;
        }
    }
}

fn inner_atom(p: &mut Parser<'_>) -> Parsed {
    p.nested(atom)
}

/// Whether `kind` starts an expression that reaches as far to the right as it can.
fn starts_block(kind: SyntaxKind) -> bool {
    matches!(kind, Backslash | LetKw | IfKw | CaseKw | DoKw | MdoKw | ProcKw | StaticKw)
}

fn application(p: &mut Parser<'_>) -> Parsed {
    if p.at(TypeKw) {
        return p.prefixed(TypeArgument, types::kinded);
    }
    if types::at_forall(p) && p.has(Extension::RequiredTypeArguments) {
        return p.node(TypeArgument, types::ty);
    }
    let mark = p.mark();
    let mut count = 0;
    loop {
        let is_multi_way_if = p.at(IfKw) && p.peek(1) == Bar;
        let is_block = starts_block(p.current) && !is_multi_way_if;
        atom(p)?;
        count += 1;
        // Without `BlockArguments`, a block takes no arguments unless it ends in a brace. If it
        // did, a statement that is indented too little would be read as one.
        let is_open = is_block && p.tokens[p.position - 1].kind != CloseBrace;
        if !at_atom(p) || is_open && !p.has(Extension::BlockArguments) {
            break;
        }
    }
    if count > 1 {
        p.wrap(mark, Application);
    }
    Ok(())
}

/// `.a.b`
fn selections(p: &mut Parser<'_>) -> Parsed {
    while p.eat(Dot) {
        p.expect(VarId, "a field")?;
    }
    Ok(())
}

fn field_binding(p: &mut Parser<'_>) -> Parsed {
    if p.at(CloseBrace) || p.eat(DotDot) {
        return Ok(());
    }
    p.node(FieldBinding, |p| {
        p.variable()?;
        selections(p)?;
        if p.eat(Equals) { element(p) } else { Ok(()) }
    })
}

/// What follows the tick of `'f` or `''T`.
fn quoted_name(p: &mut Parser<'_>) -> Parsed {
    p.eat(Tick);
    if p.eat_any_name() { Ok(()) } else { types::atom(p) }
}

/// The inside of a quotation is not analysed, so it is not parsed either.
fn quotation(p: &mut Parser<'_>) -> Parsed {
    match p.token(0).closer() {
        Some(closer) => p.leaf(Quote, closer + 1 - p.position),
        None => return p.fail("this quotation is not closed".to_owned()),
    }
    Ok(())
}

fn bracketed(p: &mut Parser<'_>) -> Parsed {
    if p.eat_builtin_name() || p.eat_any_name() {
        Ok(())
    } else if p.at(OpenParen) && p.peek(1) == Arrow && p.peek(2) == CloseParen {
        p.leaf(TypeArgument, 3);
        Ok(())
    } else if p.at(OpenBracket) {
        list(p)
    } else {
        parenthesized(p)
    }
}

fn parenthesized(p: &mut Parser<'_>) -> Parsed {
    let mark = p.mark();
    let opener = p.current;
    p.bump();
    let is_negation = p.at_word("-") && !p.has(Extension::LexicalNegation);
    let kind = if opener == OpenUnboxed {
        unboxed(p)?
    } else if p.at(Dot) {
        selections(p)?;
        Selector
    } else if p.operator_length().is_some() && !is_negation {
        p.operator()?;
        chain(p)?;
        RightSection
    } else {
        boxed(p)?
    };
    p.complete(mark, kind, |p| p.close_paren(opener))
}

/// Parses what stands between ordinary parentheses, and says what kind of node that makes.
fn boxed(p: &mut Parser<'_>) -> Parsed<SyntaxKind> {
    tuple_item(p)?;
    match p.current {
        Comma => {
            p.commas(tuple_item)?;
            Ok(Tuple)
        }
        Semicolon => {
            while p.eat(Semicolon) {
                element(p)?;
            }
            Ok(OrPattern)
        }
        VarSym | ConSym | Backtick => {
            p.operator()?;
            Ok(LeftSection)
        }
        _ => Ok(Paren),
    }
}

/// The same between `(#` and `#)`.
fn unboxed(p: &mut Parser<'_>) -> Parsed<SyntaxKind> {
    let has_bars_before = p.eat_bars();
    p.commas(tuple_item)?;
    Ok(if p.eat_bars() || has_bars_before { UnboxedSum } else { Tuple })
}

/// An item is missing in a tuple section.
fn tuple_item(p: &mut Parser<'_>) -> Parsed {
    if matches!(p.current, Comma | CloseParen | CloseUnboxed) { Ok(()) } else { element(p) }
}

/// A list, a range or a comprehension.
fn list(p: &mut Parser<'_>) -> Parsed {
    let mark = p.mark();
    p.bump();
    element(p)?;
    let mut kind = List;
    while p.at(Bar) {
        p.prefixed(Branch, |p| p.commas(statements::qualifier))?;
        kind = Comprehension;
    }
    if p.eat(Comma) {
        element(p)?;
    }
    if kind == List && p.eat(DotDot) {
        kind = Range;
        if !p.at(CloseBracket) {
            expression(p)?;
        }
    } else if p.eat(Comma) {
        p.commas(element)?;
    }
    p.complete(mark, kind, |p| p.expect(CloseBracket, "`]`"))
}
