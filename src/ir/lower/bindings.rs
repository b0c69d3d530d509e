//! Lowering `let` and `where`.
//!
//! Note [Pattern bindings]
//! `(a, b) = e` matches only when `a` or `b` is needed, and then matches all of the pattern. So it
//! is `t = case e of (a, b) -> (a, b)` with a selector for each variable. A bang forces `t`.

use super::Lowering;
use crate::ir::template::Definition;
use crate::ir::{Constructor, Pattern, Term, TermId, Var};
use crate::names::code::{Binding, Group, LocalId, Pat, PatId};
use crate::names::tuple;
use crate::types::Lifting;

impl Lowering<'_> {
    pub(super) fn groups(&mut self, groups: &[Group], body: TermId) -> TermId {
        groups.iter().rev().fold(body, |body, group| match &group.bindings[..] {
            [only] if !group.recursive => {
                self.at(self.body.pat_node(only.pattern), |this| this.single(only, body))
            }
            bindings => self.recursive(bindings, body),
        })
    }

    fn single(&mut self, binding: &Binding, body: TermId) -> TermId {
        let value = self.expr(binding.value);
        let liftings = || binding.binds.iter().map(|local| self.types.local(*local).lifting);
        let is_unlifted = liftings().any(|it| matches!(it, Lifting::Unlifted | Lifting::Token));
        let has_effect = liftings().any(|it| it == Lifting::Token);
        let is_unsure =
            liftings().any(|it| it == Lifting::Unsure) || self.is_unboxed_tuple(binding.pattern);
        if let Some(local) = self.body.variable(binding) {
            let var = self.define(local);
            return self.bind(var, value, self.types.local(local).lifting, body);
        }
        if let Some(pattern) =
            self.forced(binding.pattern).or(is_unlifted.then_some(binding.pattern))
        {
            let subject = self.code.fresh();
            let body =
                if has_effect && !self.is_model { self.code.add(Term::Effect(body)) } else { body };
            let mut body = self.matching(subject, pattern, body, None);
            if pattern != binding.pattern {
                body = self.code.perhaps_force(subject, body);
            }
            return self.code.add(Term::Let(subject, value, body));
        }
        let bindings = self.lazy_match(binding.pattern, value);
        let body = if is_unsure { self.code.perhaps_force(bindings[0].0, body) } else { body };
        self.lets(bindings, body)
    }

    fn recursive(&mut self, bindings: &[Binding], mut body: TermId) -> TermId {
        let mut lowered = Vec::new();
        for binding in bindings {
            let mut value = self.expr(binding.value);
            let forced = self.forced(binding.pattern);
            if forced.is_some_and(|it| it != binding.pattern) {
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

    fn define(&mut self, local: LocalId) -> Var {
        let (var, typing) = (self.var(local), self.types.local(local));
        let definition =
            Definition { type_parameters: typing.parameters.clone(), arity: typing.shape.arity() };
        self.definitions.insert(var, definition);
        var
    }

    /// The pattern that a banged binding matches at once. It lacks the bang where it is in doubt
    /// whether that forces: by the users guide `!(~p) = e` leaves `e` alone, yet GHC 9.0 forces it.
    fn forced(&self, pattern: PatId) -> Option<PatId> {
        let Pat::Bang(inner) = self.body[pattern] else { return None };
        Some(if self.defers(inner) { inner } else { pattern })
    }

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
        let mut locals = Vec::new();
        self.variables(pattern, &mut locals);
        let con = Constructor::tuple(tuple(locals.len(), true));
        let (subject, whole, inner) =
            (self.code.fresh(), self.code.fresh(), self.code.several(locals.len()));
        let swap = |this: &mut Self, vars: &[Var]| -> Vec<Var> {
            locals
                .iter()
                .zip(vars)
                .map(|(local, var)| std::mem::replace(&mut this.vars[local.0 as usize], *var))
                .collect()
        };
        let outer = swap(self, &inner);
        let results = Term::Con(con, self.code.mention_all(&inner));
        let results = self.code.add(results);
        let matched = self.matching(subject, pattern, results, None);
        swap(self, &outer);
        let mut bindings = vec![(whole, self.code.add(Term::Let(subject, value, matched)))];
        for (position, var) in outer.into_iter().enumerate() {
            self.code.core.vars[inner[position].0 as usize] =
                crate::ir::term::VarInfo { local: None, ..self.code.core[var] };
            let fields = self.code.several(locals.len());
            let (scrutinee, field) =
                (self.code.mention(whole), self.code.mention(fields[position]));
            bindings.push((var, self.code.select(scrutinee, Pattern::Con(con, fields), field)));
        }
        bindings
    }

    fn variables(&self, pattern: PatId, found: &mut Vec<LocalId>) {
        match &self.body[pattern] {
            Pat::Wildcard | Pat::Literal(_) => {}
            Pat::Bind(local, inner) => {
                found.push(*local);
                inner.iter().for_each(|inner| self.variables(*inner, found));
            }
            Pat::Con(_, fields) => fields.iter().for_each(|field| self.variables(*field, found)),
            Pat::Bang(inner) | Pat::Lazy(inner) | Pat::View(_, inner) | Pat::Typed(inner, ..) => {
                self.variables(*inner, found);
            }
        }
    }
}
