//! What a value is built from: the thunks under its constructors, and the variables that they hold.

use super::code::{Call, Code};
use crate::names::ConstructorRef;
use crate::names::code::{Expr, ExprId, LocalId};
use crate::vocabulary::{Module, Symbol};

/// How many local definitions are followed in a row.
const MAX_DEPTH: usize = 4;

/// How much of a value is evaluated before it is handed over.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Forced {
    Nothing,
    Head,
}

#[derive(Default)]
pub struct Parts {
    /// The computations that are left unevaluated.
    pub thunks: Vec<ExprId>,
    /// Everything else that the value holds.
    pub values: Vec<ExprId>,
}

impl Parts {
    /// The parts of `value`, or of its results if it is a function whose head is forced.
    pub fn of(code: &Code<'_>, value: ExprId, forced: Forced) -> Parts {
        let mut parts = Parts::default();
        parts.add(code, value, forced, MAX_DEPTH);
        parts
    }

    fn add(&mut self, code: &Code<'_>, expr: ExprId, forced: Forced, depth: usize) {
        let call = code.call(expr);
        if let Some(con) = code.constructor(&call) {
            self.add_construction(code, expr, con, forced, depth);
            return;
        }
        match &code.body[call.head] {
            Expr::Literal(_) => {}
            Expr::Local(local) if call.args.is_empty() => match unshared_thunk(code, *local) {
                Some(value) if depth > 0 => match code.results(value)[..] {
                    [only] => self.add(code, only, forced, depth - 1),
                    _ => self.add(code, value, forced, depth - 1),
                },
                _ => self.values.push(expr),
            },
            Expr::List(items) => {
                for item in items {
                    self.add(code, *item, Forced::Nothing, depth);
                }
            }
            _ if is_lazy_insert(code, &call) => {
                self.values.push(call.args[0]);
                self.add(code, call.args[1], Forced::Nothing, depth);
            }
            Expr::Let(_, inner) if forced == Forced::Head => self.add(code, *inner, forced, depth),
            Expr::Lambda(_) | Expr::Case(..) if forced == Forced::Head => {
                for branch in code.branches(call.head) {
                    self.add(code, branch, forced, depth);
                }
            }
            _ if forced == Forced::Head || code.is_function(call.expr) => self.values.push(expr),
            _ => self.thunks.push(expr),
        }
    }

    fn add_construction(
        &mut self,
        code: &Code<'_>,
        expr: ExprId,
        con: ConstructorRef<'_>,
        forced: Forced,
        depth: usize,
    ) {
        let args = code.call(expr).args;
        let is_strict = |position: usize| con.data.is_newtype || con.decl().fields[position].strict;
        let given = args.len().min(con.decl().fields.len());
        // A constructor that has fields to evaluate is a thunk itself.
        let is_computed = |position: usize| !code.call(args[position]).args.is_empty();
        if forced == Forced::Nothing && (0..given).any(|it| is_strict(it) && is_computed(it)) {
            self.thunks.push(expr);
            return;
        }
        for (position, arg) in args[..given].iter().enumerate() {
            let forced = if is_strict(position) { Forced::Head } else { Forced::Nothing };
            self.add(code, *arg, forced, depth);
        }
    }
}

/// The named variables from outside `expr` that it needs, with those that their own thunks need.
pub fn held_variables(code: &Code<'_>, expr: ExprId) -> Vec<LocalId> {
    let mut held = Vec::new();
    add_held(code, expr, MAX_DEPTH, &mut held);
    held
}

fn add_held(code: &Code<'_>, expr: ExprId, depth: usize, held: &mut Vec<LocalId>) {
    for inner in code.body.descendants(expr) {
        let Expr::Local(local) = code.body[inner] else { continue };
        let is_free = code.binder(local).is_some_and(|it| !code.is_within(it.scope, expr));
        if !is_free || held.contains(&local) {
            continue;
        }
        let is_function = code.value_of(local).is_some_and(|value| code.is_function(value));
        if !is_function && !code.body[local].name.is_empty() {
            held.push(local);
        }
        if let Some(value) = unshared_thunk(code, local)
            && depth > 0
        {
            add_held(code, value, depth - 1, held);
        }
    }
}

/// The value of a lazy `let` with one use, which therefore nothing else can have forced.
fn unshared_thunk(code: &Code<'_>, local: LocalId) -> Option<ExprId> {
    let value = code.value_of(local)?;
    let is_lazy = !code.binder(local)?.has_bang && !code.is_function(value);
    if is_lazy && code.uses(local).len() == 1 { Some(value) } else { None }
}

/// Whether `call` puts a value into a map that does not evaluate its values.
pub fn is_lazy_insert(code: &Code<'_>, call: &Call) -> bool {
    let Expr::Global(Symbol { module: Module::Library(module), .. }) = code.body[call.head] else {
        return false;
    };
    call.name == "insert"
        && call.args.len() > 1
        && module.contains("Map")
        && !module.contains("Strict")
}
