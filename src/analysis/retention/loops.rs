//! The calls that a function makes of itself, and what they say of its number of rounds.

use super::binders::Origin;
use super::code::{Call, Code};
use super::lengths::{Input, InputSize, Measure, input_of_parameter};
use crate::names::code::{Expr, ExprId, LocalId, Pat};
use crate::names::{Def, KNOWN};
use crate::syntax::Name;

/// A top-level or local function that calls itself.
pub struct Loop {
    pub name: Name,
    /// Its right-hand side, which is a lambda if it has parameters.
    pub function: ExprId,
    pub calls: Vec<Call>,
}

/// How a recursive call moves on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Progress {
    /// It passes every parameter on as it is, so only effects can end the loop.
    None,
    /// It passes the tail of the list at this position.
    List(usize),
    /// It passes a parameter plus or minus something.
    Counter,
    Other,
}

/// The definition and its local functions, as far as they mention themselves.
pub fn loops(code: &Code<'_>) -> Vec<Loop> {
    let mut found = Vec::new();
    let mut add = |name, value, mentions: Vec<ExprId>| {
        let function = match code.results(value)[..] {
            [only] if code.is_function(only) => only,
            _ => value,
        };
        let inside = mentions.into_iter().filter(|it| code.is_within(*it, value));
        let calls: Vec<_> = inside.map(|it| code.call_of(it)).collect();
        if !calls.is_empty() {
            found.push(Loop { name, function, calls });
        }
    };
    let is_itself = |expr: &Expr| matches!(expr, Expr::Global(it) if Def::top(*it) == code.def);
    let mentions = code.body.exprs().filter(|(_, expr, _)| is_itself(expr));
    add(code.def.name, code.body.root, mentions.map(|(id, ..)| id).collect());
    for binding in code.body.all_groups().filter(|it| it.recursive).flat_map(|it| &it.bindings) {
        if let Some(local) = code.body.variable(binding) {
            add(code.body[local].name, binding.value, code.uses(local).to_vec());
        }
    }
    found
}

impl Loop {
    /// Whether the function ends with `expr`.
    pub fn ends_in(&self, code: &Code<'_>, expr: ExprId) -> bool {
        if code.is_function(self.function) {
            code.function_ending_in(expr) == Some(self.function)
        } else {
            code.tail_of(expr) == code.tail_of(self.function)
        }
    }

    /// How the recursive `call` moves on. If its arguments differ in that, a list's tail decides,
    /// or else a counter.
    pub fn progress(&self, code: &Code<'_>, call: &Call) -> Progress {
        let mut progress = Progress::None;
        for (position, &arg) in call.args.iter().enumerate() {
            let is_parameter = |expr: &ExprId| match code.body[*expr] {
                Expr::Local(local) => self.position_of(code, local) == Some(position),
                _ => false,
            };
            let step = code.call(arg);
            if matches!(code.body[arg], Expr::Local(local) if is_tail(code, local)) {
                return Progress::List(position);
            } else if matches!(step.name, "+" | "-" | "succ" | "pred")
                && step.args.first().is_some_and(is_parameter)
            {
                progress = Progress::Counter;
            } else if !is_parameter(&arg) && progress == Progress::None {
                progress = Progress::Other;
            }
        }
        progress
    }

    /// What makes the rounds many, when they go through `call`.
    pub fn input(&self, code: &Code<'_>, call: &Call) -> Option<Input> {
        let given = |position, measure| input_of_parameter(code, self.function, position, measure);
        match self.progress(code, call) {
            Progress::None if self.prompts(code) => None,
            Progress::None => {
                Some(Input { site: code.site(call.expr), size: InputSize::Unbounded })
            }
            Progress::List(position) => given(position, Measure::Length),
            // A counter may start at its bound, or run up to another parameter.
            Progress::Counter => (0..call.args.len()).find_map(|it| given(it, Measure::Count)),
            Progress::Other => None,
        }
    }

    /// Whether the loop reads from a line editor, and so goes round only as fast as someone types.
    fn prompts(&self, code: &Code<'_>) -> bool {
        code.body.descendants(self.function).any(|expr| {
            let name = code.written_name(&code.call(expr));
            name.is_some_and(|name| name == "readline" || name == "getInputLine")
        })
    }

    /// The position of `local` among the loop's parameters, if it names a whole one.
    fn position_of(&self, code: &Code<'_>, local: LocalId) -> Option<usize> {
        let binder = code.binder(local)?;
        match binder.origin {
            Origin::Parameter(position) if binder.is_whole && binder.scope == self.function => {
                Some(position)
            }
            _ => None,
        }
    }
}

/// Whether `local` is the `rest` of a pattern `first : rest`.
fn is_tail(code: &Code<'_>, local: LocalId) -> bool {
    code.body.pats().any(|(_, pat, _)| match pat {
        Pat::Con(con, fields) if *con == KNOWN.cons => {
            matches!(fields[..], [_, rest] if code.body[rest] == Pat::Bind(local, None))
        }
        _ => false,
    })
}
