//! Types, kinds and contexts, which share one grammar.

use super::{Parsed, Parser, data, expressions};
use crate::syntax::Extension;
use crate::syntax::SyntaxKind::*;

/// `:: T`
pub fn annotation(p: &mut Parser<'_>) -> Parsed {
    p.expect(DoubleColon, "`::`")?;
    ty(p)
}

/// A type with an optional kind.
pub fn kinded(p: &mut Parser<'_>) -> Parsed {
    let mark = p.mark();
    ty(p)?;
    if p.at(DoubleColon) { p.complete(mark, KindedType, annotation) } else { Ok(()) }
}

pub fn ty(p: &mut Parser<'_>) -> Parsed {
    p.nested(|p| {
        let mark = p.mark();
        if at_forall(p) {
            binders(p)?;
            return p.complete(mark, ForallType, ty);
        }
        chain(p)?;
        if at_multiplicity(p) {
            p.prefixed(Multiplicity, atom)?;
        }
        if p.eat(Arrow) {
            p.complete(mark, FunctionType, ty)
        } else if p.eat(FatArrow) {
            p.complete(mark, QualifiedType, ty)
        } else {
            Ok(())
        }
    })
}

pub fn at_forall(p: &Parser<'_>) -> bool {
    p.at(ForallKw) || p.at_word("forall")
}

/// `forall a (b :: k) {c}.`, or with `->` for the dot.
pub fn binders(p: &mut Parser<'_>) -> Parsed {
    p.node(Binders, |p| {
        p.bump_as(ForallKw);
        loop {
            if p.eat(OpenBrace) {
                kinded(p)?;
                p.expect(CloseBrace, "`}`")?;
            } else if matches!(p.current, VarId | Underscore | OpenParen) {
                atom(p)?;
            } else if p.eat_word(".", Dot) || p.eat(Arrow) {
                return Ok(());
            } else {
                return p.expect(Dot, "`.`");
            }
        }
    })
}

/// Applications with operators between them.
pub fn chain(p: &mut Parser<'_>) -> Parsed {
    let mark = p.mark();
    application(p)?;
    if !at_operator(p) {
        return Ok(());
    }
    while at_operator(p) {
        if p.at(Tick) {
            p.prefixed(PromotedType, Parser::operator)?;
        } else if p.at(Tilde) {
            p.bump_as(VarSym);
        } else {
            p.operator()?;
        }
        application(p)?;
    }
    p.wrap(mark, TypeChain);
    Ok(())
}

pub fn application(p: &mut Parser<'_>) -> Parsed {
    let mark = p.mark();
    atom(p)?;
    let head_end = p.position;
    loop {
        if p.at(PrefixAt) {
            p.prefixed(KindArgument, atom)?;
        } else if at_atom(p) && !matches!(p.current, OpenBrace | Bang | Tilde) {
            atom(p)?;
        } else {
            break;
        }
    }
    if p.position > head_end {
        p.wrap(mark, TypeApplication);
    }
    Ok(())
}

pub fn at_atom(p: &Parser<'_>) -> bool {
    match p.current {
        VarId | ConId | Underscore | Integer | Char | String | ImplicitParam | QuasiQuote => true,
        OpenParen | OpenUnboxed | OpenBracket | OpenBrace | Bang | Tilde | Dollar => true,
        Tick => !matches!(p.peek(1), VarSym | ConSym | Backtick),
        VarSym => (p.at_word("*") || p.at_word("★")) && p.has(Extension::StarIsType),
        _ => false,
    }
}

pub fn atom(p: &mut Parser<'_>) -> Parsed {
    if !at_atom(p) {
        return p.expected("a type");
    }
    match p.current {
        OpenParen | OpenUnboxed | OpenBracket => return bracketed(p),
        OpenBrace => return data::record_fields(p),
        Bang | Tilde => return p.nested(|p| p.prefixed(MarkedType, atom)),
        Tick => return p.nested(|p| p.prefixed(PromotedType, atom)),
        Dollar => return expressions::atom(p),
        VarSym => p.bump_as(Star),
        _ => p.bump(),
    }
    Ok(())
}

fn at_operator(p: &Parser<'_>) -> bool {
    matches!(p.current, Tick | Tilde) || p.operator_length().is_some() && !at_multiplicity(p)
}

/// The `%1` or `%m` of a linear arrow.
fn at_multiplicity(p: &Parser<'_>) -> bool {
    p.at(VarSym) && p.at_modifier() && (p.peek(2) == Arrow || p.has(Extension::LinearTypes))
}

/// A list, tuple or unboxed sum type, or a type or operator in parentheses.
fn bracketed(p: &mut Parser<'_>) -> Parsed {
    if p.eat_builtin_name() || p.eat_any_name() {
        return Ok(());
    }
    if p.at(OpenParen) && p.peek(1) == Arrow && p.peek(2) == CloseParen {
        p.leaf(BuiltinName, 3);
        return Ok(());
    }
    let mark = p.mark();
    let opener = p.current;
    p.bump();
    if opener == OpenBracket {
        p.commas(kinded)?;
        return p.complete(mark, ListType, |p| p.expect(CloseBracket, "`]`"));
    }
    let mut kind = if opener == OpenParen { ParenType } else { TupleType };
    loop {
        if opener == OpenUnboxed && p.eat_bars() {
            kind = UnboxedSum;
        }
        if !p.at(CloseUnboxed) {
            kinded(p)?;
        }
        if p.eat(Comma) {
            kind = TupleType;
        } else if opener != OpenUnboxed || !p.at(Bar) {
            return p.complete(mark, kind, |p| p.close_paren(opener));
        }
    }
}
