//! Compiling clauses, guards and patterns to `case`.
//!
//! Note [Match order]
//! Clauses are tried from top to bottom and patterns from left to right, and that order decides
//! what is forced: `f _ True = 1; f True _ = 2` may never look at its first argument. So only
//! adjacent clauses share a test, and a failure jumps to what is left, which is never copied.

use rustc_hash::FxHashMap;
use smallvec::smallvec;

use super::Lowering;
use crate::ir::{
    Alternative, Constructor, Pattern, Term, TermId, Terms, Var, Vars, is_primitive_number,
};
use crate::names::code::{Arm, Clause, ExprId, Guard, LocalId, Pat, PatId};
use crate::names::{KNOWN, constructor};
use crate::syntax::NodeId;
use crate::syntax::surface::Literal;
use crate::vocabulary::Type;

/// Where to go when a match fails: to a label, or with none, to an error.
type Failure = Option<Var>;

/// A clause, part of which may have been matched already.
struct Row {
    /// The next pattern is last, as is the variable that it is matched against.
    patterns: Vec<PatId>,
    /// What the patterns matched so far bind.
    bindings: Vec<Bound>,
    body: TermId,
    /// The label that `body` jumps to when its guards fail.
    fallthrough: Option<Var>,
}

enum Bound {
    /// A variable of the source that names a subject.
    Alias(LocalId, Var),
    /// A lazy pattern, to be matched against a subject when one of its variables is needed.
    Lazy(PatId, Var),
}

/// What a pattern does first.
enum Test<'db> {
    Nothing,
    /// Evaluates the value, then matches this.
    Force(PatId),
    Con(Constructor, &'db [PatId]),
    Literal(Literal),
    /// A number at a type with its own idea of equality.
    Equals(Literal, Type),
    View(ExprId, PatId),
}

/// A row, with the test of its next pattern taken out of it.
struct Tested<'db> {
    test: Test<'db>,
    node: Option<NodeId>,
    row: Row,
}

impl<'db> Lowering<'db> {
    /// Matches `subjects` against each clause in turn.
    pub(super) fn clauses(&mut self, subjects: &[Var], clauses: &[Clause]) -> TermId {
        if let ([subject], []) = (subjects, clauses) {
            let scrutinee = self.code.mention(*subject);
            return self.code.add(Term::Case(scrutinee, Vec::new()));
        }
        let row = |clause: &Clause| {
            self.at(clause.node, |this| {
                let can_fail = clause.arms.last().is_none_or(|arm| !arm.guards.is_empty());
                let fallthrough = if can_fail { Some(this.code.fresh()) } else { None };
                let body = this.first_of(clause.arms.iter().collect(), fallthrough, Self::arm);
                let body = this.groups(&clause.wheres, body);
                let patterns = clause.patterns.iter().rev().copied().collect();
                Row { patterns, bindings: Vec::new(), body, fallthrough }
            })
        };
        let rows = clauses.iter().map(row).collect();
        self.rows(&subjects.iter().rev().copied().collect::<Vec<_>>(), rows, None)
    }

    /// `case subject of pattern -> body`
    pub(super) fn matching(
        &mut self,
        subject: Var,
        pattern: PatId,
        body: TermId,
        failure: Failure,
    ) -> TermId {
        let row = Row { patterns: vec![pattern], bindings: Vec::new(), body, fallthrough: None };
        self.rows(&[subject], vec![row], failure)
    }

    fn arm(&mut self, arm: &Arm, failure: Failure) -> TermId {
        let body = self.expr(arm.body);
        arm.guards.iter().rev().fold(body, |body, guard| match guard {
            Guard::Let(groups) => self.groups(groups, body),
            Guard::Match(pattern, scrutinee) => self.at(self.body.expr_node(*scrutinee), |this| {
                let subject = this.code.fresh();
                let body = this.matching(subject, *pattern, body, failure);
                this.scrutinise(*scrutinee, subject, body)
            }),
        })
    }

    /// Tries each choice, and goes on to the next when it fails.
    fn first_of<T>(
        &mut self,
        mut choices: Vec<T>,
        failure: Failure,
        mut attempt: impl FnMut(&mut Self, T, Failure) -> TermId,
    ) -> TermId {
        let Some(last) = choices.pop() else { return self.fail(failure) };
        let last = attempt(self, last, failure);
        choices.into_iter().rev().fold(last, |value, choice| {
            let label = self.code.fresh();
            let body = attempt(self, choice, Some(label));
            self.code.add(Term::Join { label, params: Vars::new(), value, body })
        })
    }

    fn fail(&mut self, failure: Failure) -> TermId {
        self.code.add(failure.map_or(Term::Bottom, |label| Term::Jump(label, Terms::new())))
    }

    /// Matches the last of `subjects` first, in blocks of rows that share a test. See Note [Match order].
    fn rows(&mut self, subjects: &[Var], rows: Vec<Row>, failure: Failure) -> TermId {
        let Some((&subject, rest)) = subjects.split_last() else {
            return self.first_of(rows, failure, Self::success);
        };
        let mut blocks: Vec<Vec<Tested<'db>>> = Vec::new();
        for row in rows {
            let tested = self.next_test(subject, row);
            match blocks.last_mut() {
                Some(block) if block[0].test.is_shared_with(&tested.test) => block.push(tested),
                _ => blocks.push(vec![tested]),
            }
        }
        self.first_of(blocks, failure, |this, block, failure| {
            this.at(block[0].node, |this| this.block(subject, rest, block, failure))
        })
    }

    /// The body of a row whose patterns have all matched.
    fn success(&mut self, row: Row, failure: Failure) -> TermId {
        let body = self.with_bindings(row.bindings, row.body);
        let Some(label) = row.fallthrough else { return body };
        let value = self.fail(failure);
        self.code.add(Term::Join { label, params: Vars::new(), value, body })
    }

    fn with_bindings(&mut self, bindings: Vec<Bound>, body: TermId) -> TermId {
        bindings.into_iter().rev().fold(body, |body, bound| {
            let (Bound::Alias(_, subject) | Bound::Lazy(_, subject)) = bound;
            let value = self.code.mention(subject);
            let bindings = match bound {
                Bound::Alias(local, _) => vec![(self.var(local), value)],
                Bound::Lazy(pattern, _) => self.lazy_match(pattern, value),
            };
            self.lets(bindings, body)
        })
    }

    /// Takes the next pattern off `row`, and peels away what tests nothing: variables, lazy patterns,
    /// annotations and newtypes.
    fn next_test(&mut self, subject: Var, mut row: Row) -> Tested<'db> {
        let mut next = row.patterns.pop();
        let mut node = None;
        while let Some(pat) = next.take() {
            node = self.body.pat_node(pat).or(node);
            let test = match &self.body[pat] {
                Pat::Wildcard => continue,
                Pat::Bind(local, inner) => {
                    row.bindings.push(Bound::Alias(*local, subject));
                    next = *inner;
                    continue;
                }
                Pat::Lazy(inner) => {
                    row.bindings.push(Bound::Lazy(*inner, subject));
                    continue;
                }
                Pat::Typed(inner, ..) => {
                    next = Some(*inner);
                    continue;
                }
                Pat::Con(symbol, fields) => match constructor(self.db, *symbol) {
                    Some(con) if con.data.is_newtype => {
                        next = fields.first().copied();
                        continue;
                    }
                    Some(con) => Test::Con(Constructor::new(con), fields),
                    None => Test::Con(Constructor::tuple(*symbol), fields),
                },
                Pat::Bang(inner) => Test::Force(*inner),
                Pat::View(view, inner) => Test::View(*view, *inner),
                Pat::Literal(literal) => self.literal_test(pat, *literal),
            };
            return Tested { test, node, row };
        }
        Tested { test: Test::Nothing, node, row }
    }

    fn literal_test(&self, pat: PatId, literal: Literal) -> Test<'db> {
        let ty = self.types.literals.get(&pat).unwrap_or(&Type::Unknown);
        match (literal, constructor(self.db, KNOWN.nil)) {
            (Literal::Integer(_) | Literal::Fractional, _) if !is_primitive_number(ty) => {
                Test::Equals(literal, ty.clone())
            }
            (Literal::String { is_empty: true }, Some(nil)) => {
                Test::Con(Constructor::new(nil), &[])
            }
            _ => Test::Literal(literal),
        }
    }

    /// Rows whose first tests can be made at once.
    fn block(
        &mut self,
        subject: Var,
        rest: &[Var],
        mut block: Vec<Tested<'db>>,
        failure: Failure,
    ) -> TermId {
        match &block[0].test {
            Test::Nothing => self.rows(rest, block.into_iter().map(|it| it.row).collect(), failure),
            Test::Con(..) | Test::Literal(_) => self.switch(subject, rest, block, failure),
            Test::Force(_) => {
                let mut rows = Vec::with_capacity(block.len());
                for Tested { test, mut row, .. } in block {
                    if let Test::Force(inner) = test {
                        row.patterns.push(inner);
                    }
                    rows.push(row);
                }
                let body = self.rows(&[rest, &[subject]].concat(), rows, failure);
                self.code.force(subject, body)
            }
            Test::Equals(literal, ty) => {
                let args = smallvec![self.code.mention(subject), self.literal(*literal, ty)];
                let scrutinee = self.code.method(KNOWN.equals, ty, args);
                let yes = constructor(self.db, KNOWN.yes).map(Constructor::new);
                let pattern = yes.map_or(Pattern::Literal(Literal::Unboxed), |yes| {
                    Pattern::Con(yes, Vars::new())
                });
                let matched = Alternative {
                    pattern,
                    body: self.rows(rest, vec![block.remove(0).row], failure),
                };
                let unmatched =
                    Alternative { pattern: Pattern::Any(None), body: self.fail(failure) };
                self.code.add(Term::Case(scrutinee, vec![matched, unmatched]))
            }
            &Test::View(view, inner) => {
                let mut row = block.remove(0).row;
                // The view may use the variables to its left, so they are bound around it.
                let earlier = std::mem::take(&mut row.bindings);
                row.patterns.push(inner);
                let result = self.code.fresh();
                let body = self.rows(&[rest, &[result]].concat(), vec![row], failure);
                let call = Term::App(self.expr(view), smallvec![self.code.mention(subject)]);
                let call = self.code.add(call);
                let body = self.bind(result, call, self.types.operand(view), body);
                self.with_bindings(earlier, body)
            }
        }
    }

    /// One `case` for a block of constructors or literals, with the rows that agree under one alternative.
    fn switch(
        &mut self,
        subject: Var,
        rest: &[Var],
        block: Vec<Tested<'db>>,
        failure: Failure,
    ) -> TermId {
        let mut branches: Vec<(Pattern, Vec<Row>)> = Vec::new();
        let mut positions = FxHashMap::default();
        for Tested { test, mut row, .. } in block {
            let position = match test.key() {
                Some(key) => *positions.entry(key).or_insert(branches.len()),
                None => branches.len(),
            };
            if position == branches.len() {
                let pattern = match test {
                    Test::Con(con, fields) => Pattern::Con(con, self.code.fresh_vars(fields.len())),
                    Test::Literal(literal) => Pattern::Literal(literal),
                    _ => Pattern::Any(None),
                };
                branches.push((pattern, Vec::new()));
            }
            if let Test::Con(_, fields) = test {
                row.patterns.extend(fields.iter().rev());
            }
            branches[position].1.push(row);
        }
        let is_complete = match branches[0].0 {
            Pattern::Con(con, _) => con.siblings as usize == branches.len(),
            _ => false,
        };
        let alternative = |(pattern, rows): (Pattern, _)| {
            let subjects: Vec<_> =
                rest.iter().chain(pattern.vars().iter().rev()).copied().collect();
            Alternative { body: self.rows(&subjects, rows, failure), pattern }
        };
        let mut alternatives: Vec<_> = branches.into_iter().map(alternative).collect();
        if !is_complete {
            alternatives
                .push(Alternative { pattern: Pattern::Any(None), body: self.fail(failure) });
        }
        let scrutinee = self.code.mention(subject);
        self.code.add(Term::Case(scrutinee, alternatives))
    }
}

impl Test<'_> {
    fn is_shared_with(&self, next: &Test<'_>) -> bool {
        match (self, next) {
            (Test::Con(one, ours), Test::Con(other, theirs)) => {
                // Code that is being written may mix the constructors of two types.
                let is_same_type =
                    one.siblings == other.siblings && one.symbol.module == other.symbol.module;
                is_same_type && (one.tag != other.tag || ours.len() == theirs.len())
            }
            (Test::Nothing, Test::Nothing)
            | (Test::Force(_), Test::Force(_))
            | (Test::Literal(_), Test::Literal(_)) => true,
            _ => false,
        }
    }

    /// Equal for tests that certainly accept the same values. Strings and fractions have none.
    fn key(&self) -> Option<(i64, usize)> {
        match *self {
            Test::Con(con, fields) => Some((con.tag.into(), fields.len())),
            Test::Literal(Literal::Char(char)) => Some((u32::from(char).into(), 0)),
            Test::Literal(Literal::Integer(value)) if value != i64::MIN && value != i64::MAX => {
                Some((value, 0))
            }
            _ => None,
        }
    }
}
