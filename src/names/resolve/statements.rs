//! `do` blocks and list comprehensions.

use super::bindings::{Pending, Value};
use super::build::clause;
use super::{MAX_CHAIN, Resolver};
use crate::names::KNOWN;
use crate::names::code::{Expr, ExprId, Group, LocalId, PatId};
use crate::syntax::surface::{self, Decl, Literal, Path, Stmt};
use crate::syntax::{Extension, Name, NodeId};
use crate::vocabulary::Symbol;

/// A statement whose names are resolved, waiting for what follows it.
enum Step {
    Bind(PatId, ExprId),
    Then(ExprId),
    Let(Vec<Group>),
    /// A `rec` block: its bindings, and the variables that hold its actions.
    Recursive(Vec<Group>, Vec<ExprId>),
}

impl Resolver<'_> {
    pub(super) fn do_block(
        &mut self,
        qualifier: Option<Name>,
        recursive: bool,
        stmts: &[Stmt],
        node: NodeId,
    ) -> ExprId {
        let Some((Stmt::Expr(last), earlier)) = stmts.split_last() else {
            return self.hole(Some(node));
        };
        if stmts.len() > MAX_CHAIN {
            return self.hole(Some(node));
        }
        let steps = if recursive { vec![self.recursive(earlier)] } else { self.steps(earlier) };
        // `ApplicativeDo` rearranges the statements, and may run later ones first.
        let is_rearranged = self.types.scope.extensions.has(Extension::ApplicativeDo);
        let mut rest = self.expr(last);
        for step in steps.into_iter().rev() {
            let (operator, action, next) = match step {
                Step::Bind(pattern, action) => {
                    (KNOWN.bind, action, self.continuation(qualifier, pattern, rest))
                }
                Step::Then(action) => (KNOWN.then, action, rest),
                step => {
                    rest = self.unknown_step(step, rest);
                    continue;
                }
            };
            rest = if is_rearranged {
                self.add_unknown_sugar(vec![action, next], Some(node))
            } else {
                self.monadic(qualifier, operator, vec![action, next], self.body.expr_node(action))
            };
        }
        rest
    }

    /// `\pattern -> rest`, which calls `fail` if the pattern does not match.
    fn continuation(&mut self, qualifier: Option<Name>, pattern: PatId, rest: ExprId) -> ExprId {
        if !self.body.can_fail(self.db, pattern) {
            return self.lambda(vec![pattern], rest);
        }
        let text = Literal::String { is_empty: false };
        let message = if self.rebindable {
            self.literal(text, None)
        } else {
            self.add(Expr::Literal(text), None)
        };
        let failure =
            self.monadic(qualifier, KNOWN.fail, vec![message], self.body.pat_node(pattern));
        let clauses = self.partial(pattern, rest, failure);
        self.add(Expr::Lambda(clauses), None)
    }

    /// A call of `>>=`, `>>` or `fail`, which `M.do` takes from the module `M`.
    fn monadic(
        &mut self,
        qualifier: Option<Name>,
        standard: Symbol,
        args: Vec<ExprId>,
        node: Option<NodeId>,
    ) -> ExprId {
        if qualifier.is_none() {
            return self.sugar(standard, args, node);
        }
        let head = self.name(Path { qualifier, name: standard.name }, None);
        self.apply(head, args, node)
    }

    pub(super) fn comprehension(
        &mut self,
        result: &surface::Expr,
        branches: &[Vec<Stmt>],
        node: NodeId,
    ) -> ExprId {
        let stmts = match branches {
            [stmts] if stmts.len() <= MAX_CHAIN => stmts,
            _ => return self.hole(Some(node)),
        };
        let steps = self.steps(stmts);
        let result = self.expr(result);
        if self.types.scope.extensions.has(Extension::MonadComprehensions) {
            let inner =
                steps.into_iter().rev().fold(result, |rest, step| self.unknown_step(step, rest));
            return self.add_unknown_sugar(vec![inner], Some(node));
        }
        self.generate(&mut steps.into_iter(), result, None, Some(node))
    }

    /// The results of `steps`, followed by the list in the variable `tail`. A generator is a fold:
    /// `foldr (\item rest -> case item of p -> ...; _ -> rest) tail source`.
    fn generate(
        &mut self,
        steps: &mut std::vec::IntoIter<Step>,
        result: ExprId,
        tail: Option<LocalId>,
        node: Option<NodeId>,
    ) -> ExprId {
        let end = match tail {
            Some(local) => self.use_local(local, None),
            None => self.call(KNOWN.nil, Vec::new(), None),
        };
        match steps.next() {
            None => self.call(KNOWN.cons, vec![result, end], node),
            Some(Step::Then(test)) => {
                let kept = self.generate(steps, result, tail, node);
                self.conditional(test, kept, end, None)
            }
            Some(Step::Bind(pattern, source)) => {
                let (rest, rest_pat) = self.temporary();
                let (skipped, skipped_pat) = self.temporary();
                let matched = self.generate(steps, result, Some(rest), node);
                let unmatched =
                    clause(vec![self.wildcard(), skipped_pat], self.use_local(skipped, None));
                let step = Expr::Lambda(vec![clause(vec![pattern, rest_pat], matched), unmatched]);
                let step = self.add(step, None);
                self.call(KNOWN.foldr, vec![step, end, source], self.body.expr_node(source))
            }
            Some(step) => {
                let rest = self.generate(steps, result, tail, node);
                self.unknown_step(step, rest)
            }
        }
    }

    fn steps(&mut self, stmts: &[Stmt]) -> Vec<Step> {
        let step = |stmt: &Stmt| match stmt {
            Stmt::Bind(pattern, action) => {
                let action = self.expr(action);
                Step::Bind(self.outer_pattern(pattern), action)
            }
            Stmt::Expr(action) => Step::Then(self.expr(action)),
            Stmt::Let(decls) => Step::Let(self.block(decls)),
            Stmt::Rec(inner) => self.recursive(inner),
        };
        stmts.iter().map(step).collect()
    }

    /// `step` followed by `rest`, in a monad of which nothing is known.
    fn unknown_step(&mut self, step: Step, rest: ExprId) -> ExprId {
        let parts = match step {
            Step::Let(groups) => return self.add(Expr::Let(groups, rest), None),
            Step::Then(action) => vec![action, rest],
            Step::Bind(pattern, action) => {
                let failure = self.add(Expr::Opaque(Vec::new()), None);
                let clauses = self.partial(pattern, rest, failure);
                vec![action, self.add(Expr::Lambda(clauses), None)]
            }
            Step::Recursive(groups, mut actions) => {
                actions.push(rest);
                let all = self.add(Expr::Opaque(actions), None);
                vec![self.add(Expr::Let(groups, all), None)]
            }
        };
        self.add_unknown_sugar(parts, None)
    }

    /// All the variables of `rec p <- a` are in scope in all of it, so it is read as the block
    /// `action = a; p = unknown action`.
    fn recursive(&mut self, stmts: &[Stmt]) -> Step {
        let mut decls = Vec::new();
        let mut actions = Vec::new();
        flatten(stmts, &mut decls, &mut actions);
        let mut holders = Vec::new();
        let groups = self.block_with(&decls, |this| {
            let mut pending = Vec::new();
            for (pattern, action) in actions {
                let (holder, pat) = this.temporary();
                holders.push(holder);
                pending.push(Pending {
                    pattern: pat,
                    binds: vec![holder],
                    pattern_uses: 0..0,
                    value: Value::Expr(action),
                });
                let Some(pattern) = pattern else { continue };
                pending.push(this.pending(Value::From(holder), |this| this.pattern(pattern)));
            }
            pending
        });
        Step::Recursive(
            groups,
            holders.into_iter().map(|local| self.use_local(local, None)).collect(),
        )
    }
}

/// Gathers the declarations and the actions of `stmts`, and of the `rec` blocks among them.
fn flatten<'a>(
    stmts: &'a [Stmt],
    decls: &mut Vec<&'a Decl>,
    actions: &mut Vec<(Option<&'a surface::Pat>, &'a surface::Expr)>,
) {
    for stmt in stmts {
        match stmt {
            Stmt::Bind(pattern, action) => actions.push((Some(pattern), action)),
            Stmt::Expr(action) => actions.push((None, action)),
            Stmt::Let(block) => decls.extend(block),
            Stmt::Rec(inner) => flatten(inner, decls, actions),
        }
    }
}
