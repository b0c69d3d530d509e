//! Core as text, for tracing a wrong answer to its stage.

use std::fmt::{Display, Formatter, Result};

use super::term::Reference;
use super::{Callee, Core, Pattern, Term, TermId, Var};

impl Display for Core {
    fn fmt(&self, out: &mut Formatter<'_>) -> Result {
        out.write_str(&self.text(self.root, 0))
    }
}

impl Core {
    /// A term whose further lines are indented by `depth` levels.
    fn text(&self, id: TermId, depth: usize) -> String {
        let line = format!("\n{}", "  ".repeat(depth));
        let here = |term| self.text(term, depth);
        let nested = |term| self.text(term, depth + 1);
        let call = |head: &str, args: &[TermId]| match args {
            [] => head.to_owned(),
            _ => format!(
                "({head}{})",
                args.iter().map(|arg| format!(" {}", nested(*arg))).collect::<String>()
            ),
        };
        let binding = |var: Var, value| format!("{} = {}", self.names(&[var]), nested(value));
        match &self[id] {
            Term::Var(var) => self.names(&[*var]),
            Term::Literal(literal) => format!("{literal:?}"),
            Term::Token(token) => format!("{token:?}"),
            Term::Global(callee) => callee.to_string(),
            Term::Reference(reference) => match **reference {
                Reference::Function(def, _) => def.name.to_string(),
                Reference::Method(symbol, _) => symbol.name.to_string(),
                Reference::Local(var, _) => self.names(&[var]),
            },
            Term::Con(con, fields) => call(&con.symbol.name, fields),
            Term::App(head, args) => call(&nested(*head), args),
            Term::Lambda(params, body) => {
                format!("(\\{} ->{line}  {})", self.names(params), nested(*body))
            }
            Term::Let(var, value, body) => {
                format!("let {}{line}{}", binding(*var, *value), here(*body))
            }
            Term::LetRec(bindings, body) => {
                let each = bindings
                    .iter()
                    .map(|(var, value)| format!("rec {}{line}", binding(*var, *value)));
                each.chain([here(*body)]).collect()
            }
            Term::Case(scrutinee, alternatives) => {
                let each = alternatives.iter().map(|it| {
                    format!("{line}  {} -> {}", self.pattern(&it.pattern), nested(it.body))
                });
                format!("case {} of{}", nested(*scrutinee), each.collect::<String>())
            }
            Term::Join { label, params, value, body } => {
                let head = self.names(&[&[*label], &params[..]].concat());
                format!("join {head} = {}{line}{}", nested(*value), here(*body))
            }
            Term::Jump(label, args) => format!("jump {}", call(&self.names(&[*label]), args)),
            Term::Opaque(parts) => call("unknown", parts),
            Term::Bottom => "bottom".to_owned(),
            Term::Effect(body) => format!("effect; {}", here(*body)),
            Term::Watch(var, body) => format!("watch {}; {}", self.names(&[*var]), here(*body)),
            Term::Touch(var, body) => format!("touch {}; {}", self.names(&[*var]), here(*body)),
        }
    }

    fn pattern(&self, pattern: &Pattern) -> String {
        match pattern {
            Pattern::Con(con, fields) if fields.is_empty() => con.symbol.name.to_string(),
            Pattern::Con(con, fields) => format!("{} {}", con.symbol.name, self.names(fields)),
            Pattern::Literal(literal) => format!("{literal:?}"),
            Pattern::Any(var) => format!("_{}", self.names(var.as_slice())),
        }
    }

    /// Each variable as `name%number`.
    fn names(&self, vars: &[Var]) -> String {
        vars.iter()
            .map(|var| format!("{}%{}", self[*var].name, var.0))
            .collect::<Vec<_>>()
            .join(" ")
    }
}

impl Display for Callee {
    fn fmt(&self, out: &mut Formatter<'_>) -> Result {
        match self {
            Callee::Unit(unit) => write!(out, "{}/{}", unit.def.name, unit.arity),
            Callee::Compiled(symbol, _) => write!(out, "{}", symbol.name),
            Callee::Unknown(symbol) | Callee::Method(symbol) => write!(out, "?{}", symbol.name),
            Callee::Unresolved(path) => write!(out, "?{}", path.name),
            Callee::Distant(name) => write!(out, "?{name}"),
            Callee::Load => out.write_str("load"),
            Callee::Store => out.write_str("store"),
        }
    }
}
