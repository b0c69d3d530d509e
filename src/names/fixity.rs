//! Turning a flat chain of operators into a tree.

use crate::syntax::surface::{Associativity, Fixity};

pub(super) const DEFAULT: Fixity = Fixity { associativity: Associativity::Left, precedence: 9 };
pub(super) const NEGATION: Fixity = Fixity { associativity: Associativity::Left, precedence: 6 };

pub(super) enum Token<Operand, Operator> {
    Operand(Operand),
    Infix(Operator, Fixity),
    Prefix(Operator),
}

/// Groups `tokens`, calling `apply` with an operator's left operand, if it has one, and its right.
/// Gives nothing when the fixities conflict.
pub(super) fn associate<T, Op>(
    tokens: impl IntoIterator<Item = Token<T, Op>>,
    mut apply: impl FnMut(Option<T>, Op, T) -> T,
) -> Option<T> {
    let mut waiting: Vec<(Option<T>, Op, Fixity)> = Vec::new();
    let mut current = None;
    for token in tokens {
        match token {
            Token::Operand(operand) => current = Some(operand),
            Token::Prefix(operator) => waiting.push((None, operator, NEGATION)),
            Token::Infix(operator, fixity) => {
                let mut operand = current.take()?;
                while waiting.last().map_or(Some(false), |last| binds_first(last.2, fixity))? {
                    let (left, earlier, _) = waiting.pop()?;
                    operand = apply(left, earlier, operand);
                }
                waiting.push((Some(operand), operator, fixity));
            }
        }
    }
    let finish = |right, (left, operator, _)| apply(left, operator, right);
    Some(waiting.into_iter().rev().fold(current?, finish))
}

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
