//! The two functions that a pattern synonym stands for: one that matches, and one that builds.

use super::Resolver;
use crate::names::code::{Arm, Expr, ExprId, LocalId, Pat, PatId};
use crate::names::{KNOWN, constructor, tuple};
use crate::syntax::surface::{self, Binder, Builder};

impl Resolver<'_> {
    pub(super) fn matcher(&mut self, params: &[Binder], pattern: &surface::Pat) -> ExprId {
        let pattern = self.pattern(pattern);
        let Some(locals) = self.parameter_locals(params) else {
            return self.add(Expr::Opaque(Vec::new()), None);
        };
        // `Strict` may take the `~` for a mere opt-out, and the pattern can then fail.
        if self.strict && matches!(self.body[pattern], Pat::Lazy(_)) {
            return self.add(Expr::Opaque(Vec::new()), None);
        }
        let matcher = self.matching_function(pattern, locals.into_iter());
        if !self.strict || self.always_forces(pattern) {
            return matcher;
        }
        // `Strict` puts a bang on the right side, though the users guide does not promise it.
        let (subject, subject_pat) = self.temporary();
        let guards = vec![self.perhaps_forced(subject)];
        let subject = self.use_local(subject, None);
        let body = self.apply(matcher, vec![subject], None);
        let forced = self.guarded(vec![Arm { guards, body }], None);
        self.lambda(vec![subject_pat], forced)
    }

    fn always_forces(&self, pattern: PatId) -> bool {
        match self.body[pattern] {
            Pat::Con(symbol, _) => {
                constructor(self.db, symbol).is_some_and(|con| !con.data.is_newtype)
            }
            Pat::Bang(_) => true,
            _ => false,
        }
    }

    /// `\case pattern -> Just (results); _ -> Nothing`
    pub(super) fn matching_function(
        &mut self,
        pattern: PatId,
        results: impl Iterator<Item = LocalId>,
    ) -> ExprId {
        let results: Vec<_> = results.map(|local| self.use_local(local, None)).collect();
        let results = self.call(tuple(results.len()), results, None);
        let success = self.call(KNOWN.just, vec![results], None);
        let failure = self.call(KNOWN.nothing, Vec::new(), None);
        let clauses = self.partial(pattern, success, failure);
        self.add(Expr::Lambda(clauses), None)
    }

    /// The function that the synonym is as an expression.
    pub(super) fn builder(
        &mut self,
        params: &[Binder],
        pattern: &surface::Pat,
        builder: &Builder,
    ) -> ExprId {
        if let Builder::Explicit(clauses) = builder {
            return self.function(clauses, None);
        }
        let pattern = self.pattern(pattern);
        let (Some(locals), Some(built)) = (self.parameter_locals(params), self.build(pattern))
        else {
            return self.add(Expr::Opaque(Vec::new()), None);
        };
        let parameter = |local| self.add_pat(Pat::Bind(local, None), None);
        let parameters = locals.into_iter().map(parameter).collect();
        if self.strict {
            // GHC versions differ on whether `Strict` bangs these parameters.
            let unknown = self.add(Expr::Opaque(vec![built]), None);
            return self.lambda(parameters, unknown);
        }
        self.lambda(parameters, built)
    }

    /// The variables that the right side binds for `params`. `None` if one is missing.
    fn parameter_locals(&self, params: &[Binder]) -> Option<Vec<LocalId>> {
        params.iter().map(|param| Some(self.scopes.get(param.name)?.local)).collect()
    }

    /// The expression that a pattern reads as.
    fn build(&mut self, pat: PatId) -> Option<ExprId> {
        Some(match &self.body[pat] {
            &Pat::Bind(local, None) => self.use_local(local, None),
            &Pat::Literal(literal) => self.literal(literal, None),
            &Pat::Bang(inner) => self.build(inner)?,
            Pat::Typed(inner, _, ty) => {
                let ty = ty.clone();
                let inner = self.build(*inner)?;
                self.add(Expr::Typed(inner, ty), None)
            }
            Pat::Con(symbol, fields) => {
                let symbol = *symbol;
                let fields = fields.clone();
                let args =
                    fields.into_iter().map(|field| self.build(field)).collect::<Option<_>>()?;
                self.call(symbol, args, None)
            }
            _ => return None,
        })
    }
}
