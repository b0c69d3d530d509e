//! The control flow of resolved code: branches and tail positions.

use super::code::Code;
use crate::names::code::{Expr, ExprId};

/// How many local definitions are followed to where they are used.
const MAX_DEPTH: usize = 3;

impl Code<'_> {
    /// The expressions that `expr` may turn out to be, past annotations, bindings and branches.
    pub fn results(&self, expr: ExprId) -> Vec<ExprId> {
        match &self.body[expr] {
            Expr::Typed(inner, _) | Expr::Let(_, inner) => self.results(*inner),
            Expr::Lambda(_) if self.is_function(expr) => vec![expr],
            Expr::Lambda(_) | Expr::Case(..) => self.branch_results(expr),
            _ => vec![expr],
        }
    }

    /// The [`Self::results`] of every branch of a `case` or a function.
    pub fn branch_results(&self, expr: ExprId) -> Vec<ExprId> {
        self.branches(expr).flat_map(|branch| self.results(branch)).collect()
    }

    /// The right-hand sides of a `case`, a function or a guarded expression.
    pub fn branches(&self, expr: ExprId) -> impl Iterator<Item = ExprId> {
        self.body.clauses(expr).iter().flat_map(|clause| &clause.arms).map(|arm| arm.body)
    }

    /// Whether `expr` is a lambda with parameters, as opposed to a guarded expression.
    pub fn is_function(&self, expr: ExprId) -> bool {
        self.body.parameter_count(expr) > 0
    }

    /// Whether the expression around `expr` only annotates it, binds names for it or chooses it.
    pub fn is_value_of_parent(&self, expr: ExprId) -> bool {
        let Some(parent) = self.parent(expr) else { return false };
        match self.body[parent] {
            Expr::Typed(inner, _) | Expr::Let(_, inner) => inner == expr,
            _ => !self.is_function(parent) && self.branches(parent).any(|it| it == expr),
        }
    }

    /// The largest expression that ends by evaluating or running `expr`.
    pub fn tail_of(&self, mut expr: ExprId) -> ExprId {
        while let Some(outer) = self.tail_step(expr) {
            expr = outer;
        }
        expr
    }

    /// The next larger expression that ends with `expr`, if there is one.
    fn tail_step(&self, expr: ExprId) -> Option<ExprId> {
        let parent = self.parent(expr)?;
        if self.is_value_of_parent(expr) {
            return Some(parent);
        }
        // The body of a continuation stands for the continuation.
        let is_function_body = self.branches(parent).any(|branch| branch == expr);
        let operand = if is_function_body { parent } else { expr };
        let (call, position) = self.receiver(operand)?;
        let is_last = call.as_sequence().is_some_and(|(_, rest)| rest == operand)
            || matches!((call.name, position), ("when" | "unless", 1) | ("liftIO" | "lift", 0));
        if is_last { Some(call.expr) } else { None }
    }

    /// The function that ends with `expr`.
    pub fn function_ending_in(&self, expr: ExprId) -> Option<ExprId> {
        let body = self.tail_of(expr);
        let function = self.parent(body)?;
        if self.branches(function).any(|branch| branch == body) { Some(function) } else { None }
    }

    /// Whether `expr` is all that the definition is.
    pub fn is_root(&self, expr: ExprId) -> bool {
        self.tail_of(expr) == self.body.root
    }

    /// Whether one run can evaluate both `a` and `b`. It cannot if they are in different branches.
    pub fn may_both_run(&self, a: ExprId, b: ExprId) -> bool {
        self.may_both_run_within(a, b, MAX_DEPTH)
    }

    fn may_both_run_within(&self, a: ExprId, b: ExprId, depth: usize) -> bool {
        // Find where their paths from the root part, and the child that each goes on to.
        let fork = self.ancestors(a).find(|outer| self.is_within(b, *outer));
        let side = |expr| self.ancestors(expr).find(|it| self.parent(*it) == fork);
        let (Some(fork), Some(side_a), Some(side_b)) = (fork, side(a), side(b)) else {
            return true;
        };
        let is_branch = |side| self.branches(fork).any(|branch| branch == side);
        if is_branch(side_a) && is_branch(side_b) {
            return false;
        }
        // A local definition runs where it is used.
        for (side, other) in [(side_a, b), (side_b, a)] {
            if depth > 0
                && !is_branch(side)
                && let Some(local) = self.variable_for(side)
            {
                let mut uses = self.uses(local).iter().filter(|it| !self.is_within(**it, side));
                return uses.any(|used| self.may_both_run_within(*used, other, depth - 1));
            }
        }
        true
    }
}
