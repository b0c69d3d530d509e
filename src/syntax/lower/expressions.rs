//! Expressions.

use rowan::TextRange;

use super::{Element, Lowerer, groups::is_operator, literals::literal, types};
use crate::syntax::{
    Name, SyntaxKind as Kind, scan,
    surface::{Arm, Clause, Expr, ExprKind, FieldBinding, Link, Rhs},
};

impl Lowerer {
    pub(super) fn expr(&mut self, element: Element<'_>) -> Expr {
        if element.kind == Kind::Paren
            && let Some(inner) = element.first()
        {
            return self.expr(inner);
        }
        let id = self.id(element.bare().range());
        Expr { id, kind: self.expr_kind(element).unwrap_or(ExprKind::Hole) }
    }

    pub(super) fn hole(&mut self, range: TextRange) -> Expr {
        Expr { id: self.id(range), kind: ExprKind::Hole }
    }

    /// The fields between the braces of a record expression or pattern.
    pub(super) fn field_bindings<T>(
        &mut self,
        record: Element<'_>,
        lower: fn(&mut Self, Element<'_>) -> T,
    ) -> Option<Vec<FieldBinding<T>>> {
        let mut bindings = Vec::new();
        for field in record.all(Kind::FieldBinding) {
            // A nested update, `r { a.b = e }`, has no form of its own.
            if field.has(Kind::Dot) {
                return None;
            }
            let name = field.first()?;
            let value = field.after(Kind::Equals).next().map(|value| lower(self, value));
            bindings.push(FieldBinding { field: self.reference(name), value });
        }
        Some(bindings)
    }

    fn boxed(&mut self, element: Element<'_>) -> Box<Expr> {
        Box::new(self.expr(element))
    }

    fn expr_kind(&mut self, element: Element<'_>) -> Option<ExprKind> {
        let mut parts = element.parts();
        Some(match element.kind {
            Kind::VarId | Kind::ConId | Kind::ParenOperator | Kind::BuiltinName => {
                ExprKind::Name(element.path())
            }
            Kind::ImplicitParam | Kind::Label => ExprKind::Ambient,
            Kind::Application => {
                ExprKind::App(self.boxed(parts.next()?), parts.map(|it| self.expr(it)).collect())
            }
            Kind::TypeArgument if element.has(Kind::PrefixAt) => {
                ExprKind::TypeArgument(types::ty(parts.next()?))
            }
            // A required type argument takes the place of a parameter, however that is written.
            Kind::TypeArgument => ExprKind::Ambient,
            Kind::Chain => ExprKind::Chain(parts.map(|it| self.link(it)).collect::<Option<_>>()?),
            Kind::Negation => {
                let sign = Link::Negate(self.id(element.find(Kind::PrefixMinus)?.range()));
                ExprKind::Chain(vec![sign, Link::Operand(self.expr(parts.next()?))])
            }
            Kind::LeftSection => ExprKind::LeftSection(
                self.boxed(parts.next()?),
                self.reference(named_operator(parts.next()?)?),
            ),
            Kind::RightSection => ExprKind::RightSection(
                self.reference(named_operator(parts.next()?)?),
                self.boxed(parts.next()?),
            ),
            Kind::Lambda => ExprKind::Lambda(vec![self.lambda(element)?]),
            Kind::LambdaCase => ExprKind::Lambda(self.alternatives(element)?),
            Kind::Let => {
                let declarations = self.locals(element.before(Kind::InKw));
                ExprKind::Let(declarations, self.boxed(parts.last()?))
            }
            Kind::If => {
                let [condition, yes, no] = element.split()?.map(|part| self.boxed(part));
                ExprKind::If(condition, yes, no)
            }
            Kind::MultiIf => ExprKind::MultiIf(self.arms(element)),
            Kind::Case => ExprKind::Case(self.boxed(parts.next()?), self.alternatives(element)?),
            Kind::Do => self.do_block(element)?,
            Kind::Tuple => self.tuple(element),
            Kind::List => ExprKind::List(parts.map(|item| self.expr(item)).collect()),
            Kind::Range => ExprKind::Range {
                from: self.boxed(parts.next()?),
                then: element.after(Kind::Comma).next().map(|then| self.boxed(then)),
                to: element.after(Kind::DotDot).next().map(|to| self.boxed(to)),
            },
            Kind::Comprehension if !parts.clone().any(|it| it.has(Kind::TransformStmt)) => {
                let item = self.boxed(parts.next()?);
                ExprKind::Comprehension(item, parts.map(|it| self.statements(it)).collect())
            }
            Kind::Record => self.record(element)?,
            Kind::Projection => {
                let record = self.boxed(parts.next()?);
                ExprKind::Projection(Some(record), parts.map(Element::name).collect())
            }
            Kind::Selector => ExprKind::Projection(None, parts.map(Element::name).collect()),
            Kind::Typed => {
                ExprKind::Typed(self.boxed(parts.next()?), types::signature(parts.next()?))
            }
            _ => ExprKind::Literal(literal(element)?),
        })
    }

    fn link(&mut self, link: Element<'_>) -> Option<Link<Expr>> {
        Some(match link.kind {
            Kind::Negate => Link::Negate(self.id(link.range())),
            _ if is_operator(link) => Link::Operator(self.reference(named_operator(link)?)),
            _ => Link::Operand(self.expr(link)),
        })
    }

    fn lambda(&mut self, lambda: Element<'_>) -> Option<Clause> {
        let patterns = lambda.before(Kind::Arrow).map(|pattern| self.pat(pattern)).collect();
        let arm = Arm { guards: Vec::new(), body: self.expr(lambda.after(Kind::Arrow).next()?) };
        let rhs = Rhs { arms: vec![arm], wheres: Vec::new() };
        Some(Clause { id: self.id(lambda.range()), patterns, rhs })
    }

    /// `None` if the alternatives differ in arity, or if there are none and no braces. Such a
    /// `case` is more likely still being typed than meant to be empty.
    fn alternatives(&mut self, parent: Element<'_>) -> Option<Vec<Clause>> {
        let clauses: Vec<_> =
            parent.all(Kind::Alternative).map(|it| self.alternative(it)).collect();
        let is_unfinished = clauses.is_empty() && !parent.has(Kind::OpenBrace);
        let arities_differ =
            clauses.windows(2).any(|pair| pair[0].patterns.len() != pair[1].patterns.len());
        if is_unfinished || arities_differ { None } else { Some(clauses) }
    }

    /// `None` if the block does not end in an expression, since it is then unfinished.
    fn do_block(&mut self, block: Element<'_>) -> Option<ExprKind> {
        if matches!(block.parts().last()?.kind, Kind::BindStmt | Kind::LetStmt | Kind::RecStmt) {
            return None;
        }
        let keyword = block.children().next()?;
        Some(ExprKind::Do {
            qualifier: scan::split_qualifier(keyword.text()).0.map(Name::from),
            recursive: keyword.kind == Kind::MdoKw,
            stmts: self.statements(block),
        })
    }

    fn tuple(&mut self, tuple: Element<'_>) -> ExprKind {
        let mut items = Vec::new();
        let mut item = None;
        for child in tuple.children() {
            match child.kind {
                Kind::Comma | Kind::CloseParen | Kind::CloseUnboxed => items.push(item.take()),
                kind if kind.is_part() => item = Some(self.expr(child)),
                _ => {}
            }
        }
        ExprKind::Tuple { boxed: tuple.has(Kind::OpenParen), items }
    }

    fn record(&mut self, record: Element<'_>) -> Option<ExprKind> {
        let head = record.first()?;
        let wildcard = record.has(Kind::DotDot);
        let fields = self.field_bindings(record, Self::expr)?;
        if head.is_constructor() {
            return Some(ExprKind::Record { constructor: self.reference(head), fields, wildcard });
        }
        if wildcard || fields.is_empty() {
            return None;
        }
        Some(ExprKind::Update(self.boxed(head), fields))
    }
}

/// The operator, unless it is the typed hole `` `_` ``.
fn named_operator(operator: Element<'_>) -> Option<Element<'_>> {
    if operator.bare().kind.is_name() { Some(operator) } else { None }
}
