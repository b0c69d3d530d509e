//! Patterns, out of the expression nodes that they were parsed as.

use rowan::TextRange;

use super::{Element, Lowerer, groups::is_operator, literals::literal, types};
use crate::syntax::{
    SyntaxKind as Kind,
    surface::{Link, Literal, Pat, PatKind},
};

impl Lowerer {
    pub(super) fn pat(&mut self, element: Element<'_>) -> Pat {
        match element.kind {
            Kind::Paren if let Some(inner) = element.first() => self.pat(inner),
            Kind::Chain => self.pat_chain(&element.parts().collect::<Vec<_>>()),
            _ => {
                let id = self.id(element.bare().range());
                Pat { id, kind: self.pat_kind(element).unwrap_or(PatKind::Hole) }
            }
        }
    }

    /// One pattern, a negative number, or patterns with constructor operators between them.
    pub(super) fn pat_chain(&mut self, links: &[Element<'_>]) -> Pat {
        if let [only] = links {
            return self.pat(*only);
        }
        let range = links.iter().map(|link| link.range()).reduce(TextRange::cover);
        let kind = match links {
            [sign, number] if sign.kind == Kind::Negate => negative(*number),
            _ => self.pat_links(links).map(PatKind::Chain),
        };
        Pat { id: self.id(range.unwrap_or_default()), kind: kind.unwrap_or(PatKind::Hole) }
    }

    /// `None` if an operator is no constructor.
    fn pat_links(&mut self, links: &[Element<'_>]) -> Option<Vec<Link<Pat>>> {
        let mut lowered = Vec::new();
        // A minus sign and the number after it are one operand.
        for run in links.chunk_by(|before, _| before.kind == Kind::Negate) {
            lowered.push(match *run {
                [operator] if is_operator(operator) => {
                    if !operator.is_constructor() {
                        return None;
                    }
                    Link::Operator(self.reference(operator))
                }
                _ => Link::Operand(self.pat_chain(run)),
            });
        }
        Some(lowered)
    }

    fn boxed_pat(&mut self, element: Element<'_>) -> Box<Pat> {
        Box::new(self.pat(element))
    }

    fn pats<'a>(&mut self, elements: impl Iterator<Item = Element<'a>>) -> Vec<Pat> {
        elements.map(|element| self.pat(element)).collect()
    }

    fn pat_kind(&mut self, element: Element<'_>) -> Option<PatKind> {
        let mut parts = element.parts();
        Some(match element.kind {
            _ if element.is_binder() => PatKind::Var(element.name()),
            _ if element.is_constructor() => PatKind::Con(self.reference(element), Vec::new()),
            Kind::Underscore => PatKind::Wildcard,
            Kind::Application => {
                let constructor = parts.next().filter(|head| head.is_constructor())?;
                PatKind::Con(self.reference(constructor), self.pats(parts))
            }
            Kind::Negation => negative(parts.next()?)?,
            Kind::Record => PatKind::Record {
                constructor: self.reference(parts.next().filter(|head| head.is_constructor())?),
                fields: self.field_bindings(element, Self::pat)?,
                wildcard: element.has(Kind::DotDot),
            },
            Kind::Tuple if parts.clone().count() > element.all(Kind::Comma).count() => {
                PatKind::Tuple { boxed: element.has(Kind::OpenParen), items: self.pats(parts) }
            }
            Kind::List => PatKind::List(self.pats(parts)),
            Kind::AsPattern => {
                PatKind::As(self.binder(parts.next()?), self.boxed_pat(parts.next()?))
            }
            Kind::BangPattern => PatKind::Bang(self.boxed_pat(parts.next()?)),
            Kind::LazyPattern => PatKind::Lazy(self.boxed_pat(parts.next()?)),
            Kind::ViewPattern => {
                PatKind::View(Box::new(self.expr(parts.next()?)), self.boxed_pat(parts.next()?))
            }
            Kind::Typed => PatKind::Typed(self.boxed_pat(parts.next()?), types::ty(parts.next()?)),
            Kind::OrPattern => PatKind::Or(self.pats(parts)),
            Kind::TypeArgument if element.has(Kind::PrefixAt) => {
                PatKind::Type(types::ty(parts.next()?))
            }
            _ => PatKind::Literal(literal(element)?),
        })
    }
}

fn negative(number: Element<'_>) -> Option<PatKind> {
    match literal(number)? {
        Literal::Integer(value) => Some(PatKind::Literal(Literal::Integer(value.saturating_neg()))),
        literal @ (Literal::Fractional | Literal::Unboxed) => Some(PatKind::Literal(literal)),
        Literal::Char(_) | Literal::String { .. } => None,
    }
}
