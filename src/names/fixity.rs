//! Turning a flat chain of operators into a tree.

use crate::syntax::surface::{Associativity, Fixity};

pub(super) const DEFAULT: Fixity = Fixity { associativity: Associativity::Left, precedence: 9 };
pub(super) const NEGATION: Fixity = Fixity { associativity: Associativity::Left, precedence: 6 };

pub(super) enum Token<Operand, Operator> {
    Operand(Operand),
    Infix(Operator, Fixity),
    Prefix(Operator),
}

/// An operator whose right operand is not yet complete.
struct Waiting<Operand, Operator> {
    left: Option<Operand>,
    operator: Operator,
    fixity: Fixity,
}

/// Groups `tokens`, calling `apply` with an operator's left operand, if it has one, and its right.
/// Gives nothing when the fixities conflict.
pub(super) fn associate<T, Op>(
    tokens: impl IntoIterator<Item = Token<T, Op>>,
    mut apply: impl FnMut(Option<T>, Op, T) -> T,
) -> Option<T> {
    let mut waiting: Vec<Waiting<T, Op>> = Vec::new();
    let mut current = None;
    for token in tokens {
        match token {
            Token::Operand(operand) => current = Some(operand),
            Token::Prefix(operator) => {
                waiting.push(Waiting { left: None, operator, fixity: NEGATION })
            }
            Token::Infix(operator, fixity) => {
                // The operand goes to each earlier operator that binds tighter than this one.
                let mut operand = current.take()?;
                while let Some(last) = waiting.last()
                    && binds_first(last.fixity, fixity)?
                {
                    let earlier = waiting.pop()?;
                    operand = apply(earlier.left, earlier.operator, operand);
                }
                waiting.push(Waiting { left: Some(operand), operator, fixity });
            }
        }
    }
    let mut result = current?;
    while let Some(last) = waiting.pop() {
        result = apply(last.left, last.operator, result);
    }
    Some(result)
}

/// Whether the `left` operator takes the operand between the two. `None` if they conflict.
fn binds_first(left: Fixity, right: Fixity) -> Option<bool> {
    if left.precedence != right.precedence {
        return Some(left.precedence > right.precedence);
    }
    match (left.associativity, right.associativity) {
        (Associativity::Left, Associativity::Left) => Some(true),
        (Associativity::Right, Associativity::Right) => Some(false),
        _ => None,
    }
}
