//! Resolving chains of operators in expressions.
//!
//! Note [Unknown fixities]
//! With `<?>` unresolved, `a * b <?> c` may be `(a * b) <?> c`, which need not force `a`. Such a
//! chain is opaque. The exception is a leading `infixr 0` operator: in `f $ b <?> c`, every reading
//! that compiles has `$` outermost.

use super::{MAX_CHAIN, Resolver};
use crate::names::KNOWN;
use crate::names::code::{Expr, ExprId};
use crate::names::declarations::fixity;
use crate::names::fixity::{DEFAULT, Token, associate};
use crate::syntax::NodeId;
use crate::syntax::surface::{self, Associativity, Fixity, Link, Reference};

const LOOSEST: Fixity = Fixity { associativity: Associativity::Right, precedence: 0 };

#[derive(Clone, Copy)]
enum Piece {
    Operand(ExprId),
    /// With its fixity, if that is known.
    Operator(ExprId, Option<Fixity>),
    Negate(NodeId),
}

impl Resolver<'_> {
    pub(super) fn chain(&mut self, links: &[Link<surface::Expr>], node: NodeId) -> ExprId {
        let mut pieces: Vec<_> = links.iter().map(|link| self.piece(link)).collect();
        if let Some(unknown) = pieces.iter().position(|it| matches!(it, Piece::Operator(_, None))) {
            // All that follows the last `infixr 0` before it is one operand.
            let is_loosest = |piece: &Piece| matches!(piece, Piece::Operator(_, Some(LOOSEST)));
            let start = pieces[..unknown].iter().rposition(is_loosest).map_or(0, |index| index + 1);
            let rest = match pieces.split_off(start)[..] {
                [Piece::Operand(left), Piece::Operator(operator, _), Piece::Operand(right)] => {
                    self.binary(left, operator, right)
                }
                ref rest => self.opaque_chain(rest),
            };
            pieces.push(Piece::Operand(rest));
        }
        let result = self.group(&pieces).unwrap_or_else(|| self.opaque_chain(&pieces));
        if matches!(self.body[result], Expr::App(..) | Expr::Opaque(_)) {
            self.body.exprs[result.0 as usize].1 = Some(node);
        }
        result
    }

    fn piece(&mut self, link: &Link<surface::Expr>) -> Piece {
        match link {
            Link::Operand(operand) => Piece::Operand(self.expr(operand)),
            Link::Negate(node) => Piece::Negate(*node),
            Link::Operator(reference) => {
                let operator = self.reference(*reference);
                Piece::Operator(operator, self.fixity_of(operator, *reference))
            }
        }
    }

    fn fixity_of(&self, operator: ExprId, reference: Reference) -> Option<Fixity> {
        match self.body[operator] {
            Expr::Global(symbol) => Some(fixity(self.db, symbol)),
            Expr::Local(_) => Some(self.scopes.get(reference.path.name)?.fixity.unwrap_or(DEFAULT)),
            _ => None,
        }
    }

    /// Applies the operators by their fixities. `None` if these conflict or the chain is too long.
    fn group(&mut self, pieces: &[Piece]) -> Option<ExprId> {
        if pieces.len() > 2 * MAX_CHAIN {
            return None;
        }
        let token = |piece: &Piece| match *piece {
            Piece::Operand(operand) => Token::Operand(operand),
            Piece::Operator(_, fixity) => Token::Infix(*piece, fixity.unwrap_or(DEFAULT)),
            Piece::Negate(_) => Token::Prefix(*piece),
        };
        associate(pieces.iter().map(token), |left, piece, right| match (left, piece) {
            (Some(left), Piece::Operator(operator, _)) => self.binary(left, operator, right),
            (_, Piece::Negate(node)) => self.sugar(KNOWN.negate, vec![right], Some(node)),
            _ => right,
        })
    }

    fn binary(&mut self, left: ExprId, operator: ExprId, right: ExprId) -> ExprId {
        let node = self.body.expr_node(operator);
        // As in GHC, `f $ x` is typed as `f x`, so that `runST $ do ...` works.
        if self.body[operator] == Expr::Global(KNOWN.apply) {
            return self.apply(left, vec![right], node);
        }
        self.apply(operator, vec![left, right], node)
    }

    /// See Note [Unknown fixities].
    fn opaque_chain(&mut self, pieces: &[Piece]) -> ExprId {
        let part = |piece: &Piece| match *piece {
            Piece::Operand(expr) | Piece::Operator(expr, _) => Some(expr),
            Piece::Negate(_) => None,
        };
        self.add_unknown_sugar(pieces.iter().filter_map(part).collect(), None)
    }
}
