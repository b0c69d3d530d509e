//! A [`Body`] as text, for tracing a wrong answer to its stage.
//!
//! A local variable carries its number, as in `x%0`, and a library name its module. `?x` is a name
//! that is not resolved, and `(unknown x y)` a value that may use `x` and `y`.

use std::fmt::{Display, Formatter, Result};

use super::KNOWN;
use super::code::{Body, Clause, Expr, ExprId, Group, Guard, LocalId, Pat, PatId};
use crate::syntax::surface::Literal;
use crate::vocabulary::{Module, Symbol};

impl Display for Body {
    fn fmt(&self, out: &mut Formatter<'_>) -> Result {
        out.write_str(&self.expr_text(self.root))
    }
}

impl Body {
    pub fn expr_text(&self, expr: ExprId) -> String {
        let each =
            |exprs: &[ExprId]| exprs.iter().map(|it| self.expr_text(*it)).collect::<Vec<_>>();
        match &self[expr] {
            Expr::Local(local) => self.local_text(*local),
            Expr::Global(symbol) => symbol_text(*symbol),
            Expr::Matcher(symbol) => format!("match:{}", symbol_text(*symbol)),
            Expr::Unresolved(path) => format!("?{}", path.name),
            Expr::Literal(literal) => literal_text(*literal),
            Expr::App(head, args) => applied(self.expr_text(*head), &each(args)),
            Expr::TypeArgument(ty) => format!("@{}", ty.as_argument()),
            Expr::Lambda(clauses) => match &clauses[..] {
                [only] if only.patterns.is_empty() => {
                    let text = self.clause_text(only);
                    match text.strip_prefix("-> ") {
                        Some(value) => value.to_owned(),
                        None => format!("(if {text})"),
                    }
                }
                [only] => format!("(\\{})", self.clause_text(only)),
                _ => format!("(\\cases{})", self.clauses_text(clauses)),
            },
            Expr::Case(scrutinee, clauses) => {
                format!("(case {} of{})", self.expr_text(*scrutinee), self.clauses_text(clauses))
            }
            Expr::Let(groups, body) => {
                format!("(let{}\nin {})", self.groups_text(groups), self.expr_text(*body))
            }
            Expr::List(items) => format!("[{}]", each(items).join(", ")),
            Expr::Project(record, field) => format!("{}.{field}", self.expr_text(*record)),
            Expr::Typed(inner, ty) => format!("({} :: {ty})", self.expr_text(*inner)),
            Expr::Opaque(parts) => applied("unknown".to_owned(), &each(parts)),
            Expr::ToList => "toList".to_owned(),
            Expr::Missing => "missing".to_owned(),
        }
    }

    pub fn local_text(&self, local: LocalId) -> String {
        format!("{}%{}", self[local].name, local.0)
    }

    fn pat_text(&self, pat: PatId) -> String {
        match &self[pat] {
            Pat::Wildcard => "_".to_owned(),
            Pat::Bind(local, None) => self.local_text(*local),
            Pat::Bind(local, Some(inner)) => {
                format!("{}@{}", self.local_text(*local), self.pat_text(*inner))
            }
            Pat::Literal(literal) => literal_text(*literal),
            Pat::Con(symbol, fields) => {
                let fields: Vec<_> = fields.iter().map(|field| self.pat_text(*field)).collect();
                applied(symbol_text(*symbol), &fields)
            }
            Pat::Bang(inner) => format!("!{}", self.pat_text(*inner)),
            Pat::Lazy(inner) => format!("~{}", self.pat_text(*inner)),
            Pat::View(view, inner) => {
                format!("({} -> {})", self.expr_text(*view), self.pat_text(*inner))
            }
            Pat::Typed(inner, _, ty) => format!("({} :: {ty})", self.pat_text(*inner)),
        }
    }

    fn clauses_text(&self, clauses: &[Clause]) -> String {
        clauses.iter().map(|clause| on_own_line(&self.clause_text(clause))).collect()
    }

    fn clause_text(&self, clause: &Clause) -> String {
        let mut words: Vec<_> = clause.patterns.iter().map(|pat| self.pat_text(*pat)).collect();
        for arm in &clause.arms {
            if !arm.guards.is_empty() || clause.arms.len() > 1 {
                let guards: Vec<_> = arm.guards.iter().map(|it| self.guard_text(it)).collect();
                words.push(if guards.is_empty() {
                    "| _".to_owned()
                } else {
                    format!("| {}", guards.join(", "))
                });
            }
            words.push(format!("-> {}", self.expr_text(arm.body)));
        }
        if !clause.wheres.is_empty() {
            words.push(format!("where{}", self.groups_text(&clause.wheres)));
        }
        words.join(" ")
    }

    fn guard_text(&self, guard: &Guard) -> String {
        match guard {
            Guard::Match(pat, subject) => {
                format!("{} <- {}", self.pat_text(*pat), self.expr_text(*subject))
            }
            Guard::Let(groups) => format!("let{}", self.groups_text(groups)),
        }
    }

    fn groups_text(&self, groups: &[Group]) -> String {
        let mut text = String::new();
        for group in groups {
            let mark = if group.recursive { "rec " } else { "" };
            for binding in &group.bindings {
                let pattern = self.pat_text(binding.pattern);
                let value = self.expr_text(binding.value);
                text += &on_own_line(&format!("{mark}{pattern} = {value}"));
            }
        }
        text
    }
}

fn symbol_text(symbol: Symbol) -> String {
    match symbol.module {
        Module::Library(module) if symbol.module != KNOWN.unit.module => {
            format!("{module}.{}", symbol.name)
        }
        _ => symbol.name.to_string(),
    }
}

fn literal_text(literal: Literal) -> String {
    match literal {
        Literal::Integer(value) => value.to_string(),
        Literal::Char(char) => format!("{char:?}"),
        Literal::String { is_empty: true } => "\"\"".to_owned(),
        Literal::String { is_empty: false } => "\"...\"".to_owned(),
        Literal::Fractional => "fraction".to_owned(),
        Literal::Unboxed => "unboxed".to_owned(),
    }
}

fn applied(head: String, args: &[String]) -> String {
    if args.is_empty() { head } else { format!("({head} {})", args.join(" ")) }
}

/// `text` on a new line, with all of its lines indented.
fn on_own_line(text: &str) -> String {
    format!("\n{text}").replace('\n', "\n  ")
}
