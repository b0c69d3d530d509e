//! What inference found, as text, for tracing a wrong answer to its stage.

use super::{Inference, Lifting};
use crate::names::code::Body;

impl Inference {
    /// A line for each variable of `body` with what is kept of its type, then one for each use of
    /// an overloaded name with its type arguments.
    pub fn text(&self, body: &Body) -> String {
        let mut lines = Vec::new();
        for (local, _) in body.locals().filter(|(_, info)| !info.name.is_empty()) {
            let typing = self.local(local);
            let mut line = format!("{} :: ", body.local_text(local));
            if !typing.parameters.is_empty() {
                line += "overloaded ";
            }
            match (typing.shape.parameters, typing.head) {
                (0, Some(head)) => line += &head.name,
                (0, None) => line += "_",
                (count, _) => line += &format!("function of {count}"),
            }
            if typing.lifting != Lifting::Lifted {
                line += &format!(" ({:?})", typing.lifting);
            }
            lines.push(line);
        }
        for (expr, ..) in body.exprs() {
            let Some(types) = self.type_arguments.get(&expr).filter(|it| !it.is_empty()) else {
                continue;
            };
            let types: Vec<_> = types.iter().map(|ty| format!("@{}", ty.as_argument())).collect();
            lines.push(format!("{} {}", body.expr_text(expr), types.join(" ")));
        }
        lines.iter().map(|line| format!("  {line}\n")).collect()
    }
}
