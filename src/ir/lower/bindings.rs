//! Lowering `let` and `where`.
//!
//! Note [Pattern bindings]
//! `(a, b) = e` matches only when `a` or `b` is needed, and then matches all of the pattern. So it
//! is `t = case e of (a, b) -> (a, b)` with a selector for each variable. A bang forces `t`.

use super::Lowering;
use crate::ir::template::Definition;
use crate::ir::term::VarInfo;
use crate::ir::{Constructor, Pattern, Term, TermId, Var, Vars};
use crate::names::code::{Binding, Group, LocalId, Pat, PatId};
use crate::names::tuple;
use crate::types::Lifting;

impl Lowering<'_> {
    /// `body`, inside the bindings of `groups`.
    pub(super) fn groups(&mut self, groups: &[Group], body: TermId) -> TermId {
        groups.iter().rev().fold(body, |body, group| match &group.bindings[..] {
            [only] if !group.recursive => {
                self.at(self.body.pat_node(only.pattern), |this| this.single(only, body))
            }
            bindings => self.recursive(bindings, body),
        })
    }

    /// `body`, inside a binding that is not recursive.
    fn single(&mut self, binding: &Binding, body: TermId) -> TermId {
        let value = self.expr(binding.value);
        let liftings = || binding.binds.iter().map(|local| self.types.local(*local).lifting);
        let is_unlifted = liftings().any(|it| matches!(it, Lifting::Unlifted | Lifting::Token));
        let has_effect = liftings().any(|it| it == Lifting::Token);
        // GHC versions differ on whether a binding of an unlifted value is strict without such a variable.
        let is_unsure = liftings().any(|it| it == Lifting::Unsure)
            || self.types.operand(binding.value) != Lifting::Lifted
            || self.is_unboxed_tuple(binding.pattern)
            || matches!(self.body[binding.pattern], Pat::Bang(_));
        if let Some(local) = self.body.variable(binding) {
            let var = self.define(local);
            return self.bind(var, value, self.types.local(local).lifting, body);
        }
        let forced = self.forced(binding);
        if forced.is_some() || is_unlifted {
            let pattern = forced.unwrap_or(binding.pattern);
            let subject = self.code.fresh();
            let body =
                if has_effect && !self.is_model { self.code.add(Term::Effect(body)) } else { body };
            let mut body = self.matching(subject, pattern, body, None);
            if pattern != binding.pattern {
                body = self.code.perhaps_force(subject, body);
            }
            return self.code.add(Term::Let(subject, value, body));
        }
        if !is_unsure {
            let bindings = self.lazy_match(binding.pattern, value);
            return self.lets(bindings, body);
        }
        // The value is perhaps evaluated, and the pattern perhaps matched.
        let subject = self.code.fresh();
        let mention = self.code.mention(subject);
        let bindings = self.lazy_match(binding.pattern, mention);
        let body = self.code.perhaps_force(bindings[0].0, body);
        let body = self.lets(bindings, body);
        self.bind(subject, value, Lifting::Unsure, body)
    }

    /// `body`, inside a recursive group. Its banged bindings are forced once all are in scope.
    fn recursive(&mut self, bindings: &[Binding], mut body: TermId) -> TermId {
        let mut lowered = Vec::new();
        for binding in bindings {
            let mut value = self.expr(binding.value);
            let forced = self.forced(binding);
            let is_banged = matches!(self.body[binding.pattern], Pat::Bang(_));
            if is_banged && forced != Some(binding.pattern) {
                let subject = self.code.fresh();
                lowered.push((subject, value));
                value = self.code.mention(subject);
                body = self.code.perhaps_force(subject, body);
            }
            let first = lowered.len();
            match self.body.variable(binding) {
                Some(local) => lowered.push((self.define(local), value)),
                None => lowered.extend(self.lazy_match(forced.unwrap_or(binding.pattern), value)),
            }
            if forced.is_some() {
                body = self.code.force(lowered[first].0, body);
            }
        }
        self.code.add(Term::LetRec(lowered, body))
    }

    /// The variable of a `let` or `where` binding, recorded as one of the template's definitions.
    fn define(&mut self, local: LocalId) -> Var {
        let var = self.var(local);
        let typing = self.types.local(local);
        let definition =
            Definition { type_parameters: typing.parameters.clone(), arity: typing.shape.arity() };
        self.definitions.insert(var, definition);
        var
    }

    /// The pattern that a banged binding matches at once. It lacks the bang where it is in doubt
    /// whether that forces: by the users guide `!(~p) = e` leaves `e` alone, yet GHC 9.0 forces it.
    /// A constrained binding matches nothing until it has its dictionaries.
    fn forced(&self, binding: &Binding) -> Option<PatId> {
        let Pat::Bang(inner) = self.body[binding.pattern] else { return None };
        if self.types.constrained.contains_key(&binding.value) {
            return None;
        }
        Some(if self.defers(inner) { inner } else { binding.pattern })
    }

    /// Whether a match against `pattern` may leave some part of it unevaluated.
    fn defers(&self, pattern: PatId) -> bool {
        match &self.body[pattern] {
            Pat::View(..) | Pat::Lazy(_) | Pat::Literal(_) => true,
            Pat::Bind(_, Some(inner)) | Pat::Typed(inner, ..) => self.defers(*inner),
            Pat::Con(_, fields) => fields.iter().any(|field| self.defers(*field)),
            Pat::Wildcard | Pat::Bind(_, None) | Pat::Bang(_) => false,
        }
    }

    /// GHC versions differ on whether such a binding is strict.
    fn is_unboxed_tuple(&self, pattern: PatId) -> bool {
        matches!(&self.body[pattern], Pat::Con(symbol, _) if symbol.name.starts_with("(#"))
    }

    pub(super) fn lets(&mut self, bindings: Vec<(Var, TermId)>, body: TermId) -> TermId {
        bindings
            .into_iter()
            .rev()
            .fold(body, |body, (var, value)| self.code.add(Term::Let(var, value, body)))
    }

    /// The binding of the whole match, then one for each variable. See Note [Pattern bindings].
    pub(super) fn lazy_match(&mut self, pattern: PatId, value: TermId) -> Vec<(Var, TermId)> {
        let locals = self.body.pattern_variables(pattern);
        let con = Constructor::tuple(tuple(locals.len()));
        let subject = self.code.fresh();
        let whole = self.code.fresh();

        // No variable may be bound twice, so the match binds copies, and gives them as a tuple.
        let copies = self.code.fresh_vars(locals.len());
        let originals = self.rename(&locals, &copies);
        let results = Term::Con(con, self.code.mention_all(&copies));
        let results = self.code.add(results);
        let matched = self.matching(subject, pattern, results, None);
        self.rename(&locals, &originals);
        let mut bindings = vec![(whole, self.code.add(Term::Let(subject, value, matched)))];

        // Each variable selects its component.
        for (position, var) in originals.into_iter().enumerate() {
            self.code.core.vars[copies[position].0 as usize] =
                VarInfo { local: None, ..self.code.core[var] };
            let fields = self.code.fresh_vars(locals.len());
            let scrutinee = self.code.mention(whole);
            let field = self.code.mention(fields[position]);
            bindings.push((var, self.code.select(scrutinee, Pattern::Con(con, fields), field)));
        }
        bindings
    }

    /// Lowers `locals` to `vars` from now on, and gives what they were lowered to before.
    fn rename(&mut self, locals: &[LocalId], vars: &[Var]) -> Vars {
        let pairs = locals.iter().zip(vars);
        pairs
            .map(|(local, var)| std::mem::replace(&mut self.vars[local.0 as usize], *var))
            .collect()
    }
}
