//! Clauses, guards, patterns and local bindings.

use super::Run;
use crate::analysis::leaks::updates::heap::{Code, Env, Options, Source, Value, ValueId, Work};
use crate::analysis::leaks::updates::relevance::is_lazy_record;
use crate::names::KNOWN;
use crate::names::code::{Arm, Binding, Body, Clause, Expr, Group, Guard, LocalId, Pat, PatId};
use crate::syntax::Name;
use crate::vocabulary::Symbol;

/// Whether a pattern or a guard succeeds. Several together fit as well as the worst of them.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    No,
    Maybe,
    Yes,
}

impl Run<'_> {
    /// Runs each arm that may be taken in a branch of its own, and joins them.
    pub(super) fn run_clauses(
        &mut self,
        env: Env,
        clauses: &[Clause],
        args: &[ValueId],
    ) -> ValueId {
        // With one clause and no guards there is no choice, so no branch is needed.
        if let [clause] = clauses
            && let [Arm { guards, body }] = &clause.arms[..]
            && guards.is_empty()
        {
            let mut env = env;
            if self.match_all(&mut env, &clause.patterns, args) == Fit::No {
                return self.bottom();
            }
            let env = self.define(env, &clause.wheres);
            return self.eval(Code { expr: *body, env });
        }

        let outer = self.branches.current;
        let mut ends = Vec::new();
        let mut results = Vec::new();
        'clauses: for clause in clauses {
            self.branches.current = outer;
            let mut env = env;
            let fit = self.match_all(&mut env, &clause.patterns, args);
            if fit == Fit::No {
                continue;
            }
            let env = self.define(env, &clause.wheres);
            // The guards of a first clause that is sure to match run on every path.
            let is_reached = fit == Fit::Yes && ends.is_empty();
            let guarding = if is_reached { outer } else { self.branches.enter(outer) };
            for arm in &clause.arms {
                self.branches.current = guarding;
                let mut env = env;
                let guards = self.pass_guards(&mut env, &arm.guards);
                if guards == Fit::No {
                    continue;
                }
                let branch = self.branches.enter(guarding);
                let result = self.eval(Code { expr: arm.body, env });
                // Leave out a path that throws, so that what all others force counts as certain.
                if !self.heap.alternatives(result).is_empty() {
                    ends.push(branch);
                    results.push(result);
                }
                // Nothing below an arm that is sure to be taken can run.
                match (fit, guards) {
                    (Fit::Yes, Fit::Yes) => break 'clauses,
                    (_, Fit::Yes) => break,
                    _ => {}
                }
            }
        }
        self.join(outer, &ends, &results)
    }

    fn pass_guards(&mut self, env: &mut Env, guards: &[Guard]) -> Fit {
        let mut fit = Fit::Yes;
        for guard in guards {
            match guard {
                Guard::Let(groups) => *env = self.define(*env, groups),
                Guard::Match(_, subject)
                    if self.body(*env)[*subject] == Expr::Global(KNOWN.otherwise) => {}
                Guard::Match(pattern, subject) => {
                    let subject = self.delay(Code { expr: *subject, env: *env });
                    fit = fit.min(self.match_one(env, *pattern, subject));
                }
            }
            if fit == Fit::No {
                break;
            }
        }
        fit
    }

    fn match_all(&mut self, env: &mut Env, patterns: &[PatId], values: &[ValueId]) -> Fit {
        let mut fit = Fit::Yes;
        for (pattern, value) in patterns.iter().zip(values) {
            fit = fit.min(self.match_one(env, *pattern, *value));
            if fit == Fit::No {
                break;
            }
        }
        fit
    }

    /// Adds the variables of `pattern` to `env`.
    fn match_one(&mut self, env: &mut Env, pattern: PatId, value: ValueId) -> Fit {
        let body = self.body(*env);
        match &body[pattern] {
            Pat::Wildcard => Fit::Yes,
            Pat::Bind(variable, inner) => {
                if !self.heap.frame(env.frame).def.is_model() {
                    self.heap.set_name_if_unset(value, body[*variable].name);
                }
                *env = self.heap.bind(*env, *variable, value);
                inner.map_or(Fit::Yes, |inner| self.match_one(env, inner, value))
            }
            Pat::Literal(_) => {
                self.force(value);
                Fit::Maybe
            }
            Pat::Bang(inner) => {
                self.force(value);
                self.match_one(env, *inner, value)
            }
            Pat::Typed(inner, ..) => self.match_one(env, *inner, value),
            Pat::Lazy(inner) => {
                *env = self.bind_lazily(*env, *inner, value);
                Fit::Yes
            }
            Pat::View(view, inner) => {
                let view = self.delay(Code { expr: *view, env: *env });
                let seen = self.apply(view, &[value]);
                self.match_one(env, *inner, seen)
            }
            Pat::Con(con, inner) if self.names.is_newtype(*con) => {
                self.match_all(env, inner, &[value])
            }
            Pat::Con(con, inner) => match self.take_apart(value, *con) {
                (Fit::No, _) => Fit::No,
                (fit, fields) => fit.min(self.match_all(env, inner, &fields)),
            },
        }
    }

    /// Forces `value`, and gives the fields that it has if it is built with `con`.
    fn take_apart(&mut self, value: ValueId, con: Symbol) -> (Fit, Vec<ValueId>) {
        let Some(declared) = self.names.constructor(con) else { return (Fit::No, Vec::new()) };
        let fields = &declared.decl().fields;
        let value = self.force(value);
        let mut fit = Fit::Yes;
        let mut candidates: Vec<Vec<ValueId>> = Vec::new();
        for option in self.heap.alternatives(value) {
            match &self.heap[option] {
                Value::Built(built, found) if *built == con => candidates.push(found.to_vec()),
                Value::Built(built, _) if self.are_siblings(*built, con) => fit = Fit::Maybe,
                // The value is unknown. So is one with a constructor of another type, which is how
                // the run represents any monad, even where the code matches on `Just`.
                _ => {
                    if declared.data.constructors.len() > 1 {
                        fit = Fit::Maybe;
                    }
                    if is_lazy_record(declared) && !self.matched.contains(&(con, option)) {
                        self.matched.push((con, option));
                    }
                    let mut parts = Vec::new();
                    for (index, field) in fields.iter().enumerate() {
                        let part = self.heap.part(Source::Field(option, con, index));
                        self.heap.set_name_if_unset(part, field.name.unwrap_or_default());
                        parts.push(part);
                    }
                    candidates.push(parts);
                }
            }
        }
        if candidates.is_empty() {
            return (Fit::No, Vec::new());
        }
        // Each field is a choice among that field of all the candidates.
        let mut joined = Vec::new();
        for index in 0..fields.len() {
            let options: Options = candidates.iter().map(|fields| fields[index]).collect();
            joined.push(self.heap.choice(&options));
        }
        (fit, joined)
    }

    fn are_siblings(&self, one: Symbol, other: Symbol) -> bool {
        let data = |con| self.names.constructor(con).map(|it| it.data_symbol);
        data(one) == data(other)
    }

    /// The evaluated field at `index` of `record`, if that is built with `con`.
    pub(super) fn field(&mut self, record: ValueId, con: Symbol, index: usize) -> ValueId {
        if self.names.is_newtype(con) {
            return self.force(record);
        }
        match self.take_apart(record, con) {
            (Fit::No, _) => self.anything(),
            (_, fields) => self.force(fields[index]),
        }
    }

    /// `record.name`. Without types, the constructor is known only if the record has been matched.
    pub(super) fn project(&mut self, record: ValueId, name: Name) -> ValueId {
        let record = self.force(record);
        let con = match self.heap[record] {
            Value::Built(con, _) => Some(con),
            _ => self.matched.iter().find(|(_, value)| *value == record).map(|(con, _)| *con),
        };
        if let Some(con) = con
            && let Some(index) = self.names.constructor(con).and_then(|it| it.position_of(name))
        {
            return self.field(record, con, index);
        }
        // Make up a constructor for this field name, so that each projection gives the same value.
        let part = self.heap.part(Source::Field(record, Symbol { name, ..KNOWN.unknown }, 0));
        self.heap.set_name_if_unset(part, name);
        self.force(part)
    }

    /// `env` with the bindings of a `let` or a `where`. Those with a bang are evaluated.
    pub(super) fn define(&mut self, mut env: Env, groups: &[Group]) -> Env {
        for group in groups {
            if group.recursive {
                env = self.define_recursive(env, &group.bindings);
                continue;
            }
            for binding in &group.bindings {
                let value = self.delay(Code { expr: binding.value, env });
                match self.body(env)[binding.pattern] {
                    Pat::Bind(_, None) | Pat::Bang(_) => {
                        self.match_one(&mut env, binding.pattern, value);
                    }
                    _ => env = self.bind_lazily(env, binding.pattern, value),
                }
            }
        }
        env
    }

    /// `env` with a recursive group. Each variable gets a placeholder first, so that the thunks can
    /// refer to each other, and the placeholders are then overwritten with the thunks.
    fn define_recursive(&mut self, mut env: Env, bindings: &[Binding]) -> Env {
        let body = self.body(env);
        // A variable that a pattern binds keeps its placeholder, and so stays unknown.
        for variable in bindings.iter().flat_map(|binding| &binding.binds) {
            let placeholder = self.anything();
            env = self.heap.bind(env, *variable, placeholder);
        }
        for binding in bindings {
            let slot = body.variable(binding).and_then(|variable| self.heap.lookup(env, variable));
            if let Some(slot) = slot {
                let code = Code { expr: binding.value, env };
                let thunk = self.heap.suspend(Work::Evaluate(code));
                self.heap[slot] = self.heap[thunk].clone();
                self.recursive.entry(without_types(body, code).expr).or_insert(false);
            }
        }
        env
    }

    /// `outer` with each variable of `pattern` bound to a thunk that selects it from `subject`.
    fn bind_lazily(&mut self, outer: Env, pattern: PatId, subject: ValueId) -> Env {
        let mut env = outer;
        for variable in self.body(outer).pattern_variables(pattern) {
            let thunk = self.heap.suspend(Work::Select { env: outer, pattern, subject, variable });
            env = self.heap.bind(env, variable, thunk);
        }
        env
    }

    /// Evaluates one variable of a lazy pattern, which is when the match takes place.
    pub(super) fn select(
        &mut self,
        mut env: Env,
        pattern: PatId,
        subject: ValueId,
        variable: LocalId,
    ) -> ValueId {
        self.match_one(&mut env, pattern, subject);
        match self.heap.lookup(env, variable) {
            Some(value) => self.force(value),
            None => self.anything(),
        }
    }
}

fn without_types(body: &Body, code: Code) -> Code {
    match body[code.expr] {
        Expr::Typed(inner, _) => without_types(body, code.at(inner)),
        _ => code,
    }
}
