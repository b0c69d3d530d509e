//! Expressions that start with a keyword, and the statements, guards and alternatives inside them.

use super::{
    Parsed, Parser, declarations,
    expressions::{self, expression},
    layout::Block,
};
use crate::syntax::Extension;
use crate::syntax::SyntaxKind::{self, *};

pub fn keyword_expression(p: &mut Parser<'_>) -> Parsed {
    match p.current {
        Backslash if p.peek(1) == CaseKw => p.prefixed(LambdaCase, |p| {
            p.bump();
            alternatives(p, alternative_pattern)
        }),
        Backslash if p.text(1) == "cases" && p.peek(2) != Arrow && p.has(Extension::LambdaCase) => {
            p.prefixed(LambdaCase, |p| {
                p.bump_as(CasesKw);
                alternatives(p, parameters)
            })
        }
        Backslash => p.prefixed(Lambda, lambda),
        ProcKw => p.prefixed(Proc, lambda),
        LetKw => p.prefixed(Let, |p| {
            declarations::locals(p)?;
            let_body(p)
        }),
        IfKw if matches!(p.peek(1), Bar | OpenBrace) => {
            p.prefixed(MultiIf, |p| p.aligned(|p| guarded_arms(p, Arrow)))
        }
        IfKw => p.prefixed(If, conditional),
        CaseKw => p.prefixed(Case, |p| {
            expression(p)?;
            p.expect(OfKw, "`of`")?;
            alternatives(p, alternative_pattern)
        }),
        _ => p.prefixed(Do, statements),
    }
}

/// Arms and their `where`. The `separator` is `=` in a binding and `->` in an alternative.
pub fn right_side(p: &mut Parser<'_>, separator: SyntaxKind) -> Parsed {
    if p.at(Bar) {
        guarded_arms(p, separator)?;
    } else {
        p.node(Arm, |p| body(p, separator))?;
    }
    if p.at(WhereKw) { p.prefixed(Where, declarations::locals) } else { Ok(()) }
}

/// A statement of a comprehension, which may also be `then f by e` or `then group using f`.
pub fn qualifier(p: &mut Parser<'_>) -> Parsed {
    if p.at(ThenKw) { p.prefixed(TransformStmt, expression) } else { statement(p) }
}

fn lambda(p: &mut Parser<'_>) -> Parsed {
    p.nested(expressions::atom)?;
    parameters(p)?;
    body(p, Arrow)
}

fn parameters(p: &mut Parser<'_>) -> Parsed {
    while expressions::at_atom(p) {
        p.nested(expressions::atom)?;
    }
    Ok(())
}

fn body(p: &mut Parser<'_>, separator: SyntaxKind) -> Parsed {
    p.expect(separator, if separator == Equals { "`=`" } else { "`->`" })?;
    expression(p)
}

fn let_body(p: &mut Parser<'_>) -> Parsed {
    p.expect(InKw, "`in`")?;
    expression(p)
}

fn conditional(p: &mut Parser<'_>) -> Parsed {
    expression(p)?;
    p.expect_branch(ThenKw, "`then`")?;
    expression(p)?;
    p.expect_branch(ElseKw, "`else`")?;
    expression(p)
}

fn guarded_arms(p: &mut Parser<'_>, separator: SyntaxKind) -> Parsed {
    loop {
        p.node(Arm, |p| {
            p.expect(Bar, "`|`")?;
            p.commas(statement)?;
            body(p, separator)
        })?;
        if !p.at(Bar) {
            return Ok(());
        }
    }
}

fn alternatives(p: &mut Parser<'_>, patterns: fn(&mut Parser<'_>) -> Parsed) -> Parsed {
    p.block(Block::Other, |p| {
        p.node(Alternative, |p| {
            patterns(p)?;
            right_side(p, Arrow)
        })
    })
}

/// An or-pattern needs no parentheses here, and its parts may each have a line.
fn alternative_pattern(p: &mut Parser<'_>) -> Parsed {
    let mark = p.mark();
    expression(p)?;
    if matches!(p.current, Semicolon | NextItem) && p.has(Extension::OrPatterns) {
        while p.eat_separator() {
            expression(p)?;
        }
        p.wrap(mark, OrPattern);
    }
    Ok(())
}

fn statements(p: &mut Parser<'_>) -> Parsed {
    let start = p.position;
    p.block(Block::Statements, statement)?;
    if p.position == start { p.expected("a statement") } else { Ok(()) }
}

fn statement(p: &mut Parser<'_>) -> Parsed {
    let mark = p.mark();
    if p.at(RecKw) {
        return p.prefixed(RecStmt, statements);
    }
    if p.eat(LetKw) {
        declarations::locals(p)?;
        if p.at(InKw) {
            return p.complete(mark, Let, let_body);
        }
        p.wrap(mark, LetStmt);
        return Ok(());
    }
    expression(p)?;
    if p.eat(LeftArrow) { p.complete(mark, BindStmt, expression) } else { Ok(()) }
}
