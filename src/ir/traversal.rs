//! Walking over the terms of a [`Core`] without regard to what they mean.

use smallvec::{SmallVec, smallvec};

use super::{Callee, Core, Term, TermId, Terms, Token, Var, Vars};

impl Core {
    pub fn children(&self, term: TermId) -> Terms {
        match &self[term] {
            Term::Con(_, parts) | Term::Opaque(parts) | Term::Jump(_, parts) => parts[..].into(),
            Term::App(head, args) => [*head].into_iter().chain(args.iter().copied()).collect(),
            Term::Let(_, value, body) | Term::Join { value, body, .. } => smallvec![*value, *body],
            Term::LetRec(bindings, body) => bindings.iter().map(|it| it.1).chain([*body]).collect(),
            Term::Case(scrutinee, alternatives) => {
                [*scrutinee].into_iter().chain(alternatives.iter().map(|it| it.body)).collect()
            }
            Term::Lambda(_, body)
            | Term::Effect(body)
            | Term::Watch(_, body)
            | Term::Touch(_, body) => smallvec![*body],
            Term::Var(_)
            | Term::Literal(_)
            | Term::Token(_)
            | Term::Global(_)
            | Term::Bottom
            | Term::Reference(_) => SmallVec::new(),
        }
    }

    /// `term` and all that is inside it, outermost and leftmost first.
    pub fn descendants(&self, term: TermId) -> impl Iterator<Item = TermId> {
        let mut stack: SmallVec<[TermId; 16]> = smallvec![term];
        std::iter::from_fn(move || {
            let next = stack.pop()?;
            stack.extend(self.children(next).into_iter().rev());
            Some(next)
        })
    }

    /// Each mention of a variable in `term`, whether it is bound inside or outside.
    pub fn mentions(&self, term: TermId) -> impl Iterator<Item = Var> {
        self.descendants(term).filter_map(|term| match self[term] {
            Term::Var(var) | Term::Jump(var, _) => Some(var),
            _ => None,
        })
    }

    /// The variables and labels that `term` itself binds.
    pub fn binds(&self, term: TermId) -> Vars {
        match &self[term] {
            Term::Lambda(params, _) => params[..].into(),
            Term::Let(var, ..) => smallvec![*var],
            Term::LetRec(bindings, _) => bindings.iter().map(|(var, _)| *var).collect(),
            Term::Join { label, params, .. } => params.iter().chain([label]).copied().collect(),
            Term::Case(_, alternatives) => {
                alternatives.iter().flat_map(|it| it.pattern.vars()).copied().collect()
            }
            _ => SmallVec::new(),
        }
    }

    /// The head and the arguments of a term, which need not be a call.
    pub fn call(&self, term: TermId) -> (TermId, &[TermId]) {
        match &self[term] {
            Term::App(head, args) => (*head, args),
            _ => (term, &[]),
        }
    }

    /// The top-level function that `term` names or calls.
    pub fn callee(&self, term: TermId) -> Option<&Callee> {
        match &self[self.call(term).0] {
            Term::Global(callee) => Some(callee),
            _ => None,
        }
    }

    /// Whether a call with these arguments runs an `IO` action. See Note [Effects].
    pub fn runs_action(&self, args: &[TermId]) -> bool {
        args.iter().any(|arg| self[*arg] == Term::Token(Token::World))
    }
}
