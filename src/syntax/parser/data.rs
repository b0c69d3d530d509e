//! Declarations that start with `data`, `newtype`, `type` or `deriving`.

use super::{
    Parsed, Parser,
    declarations::{self, Place},
    layout::Block,
    types,
};
use crate::syntax::SyntaxKind::*;

/// A data type, synonym, family, family instance, kind signature or role annotation. They start
/// alike, so the kind of the node is settled last.
pub fn declaration(p: &mut Parser<'_>, place: Place) -> Parsed {
    let mark = p.mark();
    let is_type = p.eat(TypeKw);
    let is_data = p.eat(DataKw) || p.eat(NewtypeKw);
    let is_family = p.eat_word("family", FamilyKw);
    let is_instance = p.eat(InstanceKw) || place == Place::Instance;
    let is_role = !is_data && p.eat_word("role", ModifierKw);
    types::kinded(p)?;
    let kind = if is_data && !is_family && place != Place::Class {
        constructors(p)?;
        if is_instance { DataInstance } else { DataDecl }
    } else {
        let right_side = right_side(p)?;
        // In a class, a family may be declared without the word `family`.
        let is_associated_family = place == Place::Class && right_side != RightSide::Type;
        if is_instance || is_role {
            TypeLevelDecl
        } else if is_family || is_associated_family {
            FamilyDecl
        } else if is_type && place == Place::TopLevel && right_side != RightSide::Missing {
            SynonymDecl
        } else {
            TypeLevelDecl
        }
    };
    if is_family && p.eat(WhereKw) && !p.eat(DotDot) {
        p.block(Block::Other, |p| p.node(TypeLevelDecl, equation))?;
    }
    p.wrap(mark, kind);
    Ok(())
}

/// What follows the keyword in `deriving via T instance C a`.
pub fn standalone_deriving(p: &mut Parser<'_>) -> Parsed {
    strategy(p);
    via(p)?;
    p.expect(InstanceKw, "`instance`")?;
    types::ty(p)
}

/// `{ a, b :: !Int, c :: Bool }`
pub fn record_fields(p: &mut Parser<'_>) -> Parsed {
    let field = |p: &mut Parser<'_>| {
        if p.at(CloseBrace) { Ok(()) } else { p.node(RecordField, declarations::signature) }
    };
    p.node(RecordFields, |p| p.braces(Block::Other, |p| p.commas(field)))
}

fn equation(p: &mut Parser<'_>) -> Parsed {
    types::ty(p)?;
    p.expect(Equals, "`=`")?;
    types::kinded(p)
}

/// What follows the head of a declaration that starts with `type`.
#[derive(PartialEq, Eq)]
enum RightSide {
    Missing,
    /// `= T`
    Type,
    /// `= r | r -> a`
    Injectivity,
}

fn right_side(p: &mut Parser<'_>) -> Parsed<RightSide> {
    let has_type = p.eat(Equals);
    if has_type {
        types::kinded(p)?;
    }
    if p.eat(Bar) {
        p.node(Dependency, declarations::dependency)?;
        return Ok(RightSide::Injectivity);
    }
    Ok(if has_type { RightSide::Type } else { RightSide::Missing })
}

/// The constructors of a data type in either syntax, and its `deriving` clauses.
fn constructors(p: &mut Parser<'_>) -> Parsed {
    if p.eat(Equals) {
        p.node(Constructor, constructor)?;
        while p.eat(Bar) {
            p.node(Constructor, constructor)?;
        }
    } else if p.eat(WhereKw) {
        p.block(Block::Other, |p| {
            p.node(GadtConstructor, |p| {
                p.commas(Parser::constructor)?;
                types::annotation(p)
            })
        })?;
    }
    while p.at(DerivingKw) {
        p.prefixed(Deriving, |p| {
            strategy(p);
            types::atom(p)?;
            via(p)
        })?;
    }
    Ok(())
}

fn constructor(p: &mut Parser<'_>) -> Parsed {
    if types::at_forall(p) {
        types::binders(p)?;
    }
    if p.lies_ahead(&[FatArrow], &[DerivingKw]) {
        p.node(Context, types::chain)?;
        p.expect(FatArrow, "`=>`")?;
    }
    if p.lies_ahead(&[ConSym, Backtick], &[DerivingKw]) {
        p.node(Field, types::application)?;
        p.operator()?;
        return p.node(Field, types::application);
    }
    if !p.eat_builtin_name() {
        p.constructor()?;
    }
    if p.at(OpenBrace) {
        return record_fields(p);
    }
    while types::at_atom(p) {
        p.node(Field, types::atom)?;
    }
    Ok(())
}

fn strategy(p: &mut Parser<'_>) {
    if p.at(NewtypeKw) {
        p.bump();
    } else if p.at_word("stock") {
        p.bump_as(StockKw);
    } else if p.at_word("anyclass") {
        p.bump_as(AnyclassKw);
    }
}

fn via(p: &mut Parser<'_>) -> Parsed {
    let mark = p.mark();
    if p.eat_word("via", ViaKw) { p.complete(mark, Via, types::kinded) } else { Ok(()) }
}
