//! The invariants of simplified code, which the analyses rely on. Debug builds check every core.

use super::{Core, Pattern, Term, TermId, Var};

/// An invariant that a core breaks.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Violation {
    /// The root is not a lambda of as many parameters as the unit has.
    WrongArity,
    /// Terms form a tree, so that a fact about a term is about one place in the code.
    SharedTerm(TermId),
    BoundTwice(Var),
    OutOfScope(Var),
    LabelAsValue(Var),
    /// The jump is not in tail position within its `Join`, or is to something that is no label.
    MisplacedJump(Var),
    WrongJumpArguments(Var),
    /// An alternative follows one that matches anything.
    DeadAlternative(TermId),
    /// A call without arguments or a lambda without parameters.
    EmptyForm(TermId),
    /// An overloaded name was left waiting for its types.
    Reference(TermId),
}

type Validity = Result<(), Violation>;

pub(super) fn validate(core: &Core, arity: usize) -> Validity {
    if core.function(core.root).0.len() != arity {
        return Err(Violation::WrongArity);
    }
    let mut validator = Validator {
        core,
        is_visited: vec![false; core.terms().len()],
        states: vec![State::Unbound; core.vars().len()],
    };
    validator.non_tail(core.root)
}

struct Validator<'a> {
    core: &'a Core,
    /// By [`TermId`].
    is_visited: Vec<bool>,
    /// By [`Var`].
    states: Vec<State>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Unbound,
    Value,
    Label {
        arity: usize,
        /// The term whose tail positions may jump to it.
        region: TermId,
    },
    /// Its scope has ended.
    Closed,
}

impl Validator<'_> {
    /// A term that cannot jump to any label outside it.
    fn non_tail(&mut self, term: TermId) -> Validity {
        self.term(term, term)
    }

    fn operands(&mut self, terms: &[TermId]) -> Validity {
        terms.iter().try_for_each(|term| self.non_tail(*term))
    }

    /// `region` is the outermost term of which `id` is in tail position.
    fn term(&mut self, id: TermId, region: TermId) -> Validity {
        if std::mem::replace(&mut self.is_visited[id.0 as usize], true) {
            return Err(Violation::SharedTerm(id));
        }
        match &self.core[id] {
            Term::Literal(_) | Term::Token(_) | Term::Global(_) | Term::Bottom => Ok(()),
            Term::Reference(_) => Err(Violation::Reference(id)),
            Term::Var(var) => self.mention(*var),
            Term::Con(_, parts) | Term::Opaque(parts) => self.operands(parts),
            Term::App(_, args) if args.is_empty() => Err(Violation::EmptyForm(id)),
            Term::App(head, args) => {
                self.non_tail(*head)?;
                self.operands(args)
            }
            Term::Lambda(params, _) if params.is_empty() => Err(Violation::EmptyForm(id)),
            Term::Lambda(params, body) => self.under(params, State::Value, *body, *body),
            Term::Let(var, value, body) => {
                self.non_tail(*value)?;
                self.under(&[*var], State::Value, *body, region)
            }
            Term::LetRec(bindings, body) => {
                let (vars, values): (Vec<Var>, Vec<TermId>) = bindings.iter().copied().unzip();
                self.open(&vars, State::Value)?;
                self.operands(&values)?;
                self.term(*body, region)?;
                self.close(&vars);
                Ok(())
            }
            Term::Case(scrutinee, alternatives) => {
                self.non_tail(*scrutinee)?;
                for (position, alternative) in alternatives.iter().enumerate() {
                    let is_last = position + 1 == alternatives.len();
                    if matches!(alternative.pattern, Pattern::Any(_)) && !is_last {
                        return Err(Violation::DeadAlternative(id));
                    }
                    self.under(alternative.pattern.vars(), State::Value, alternative.body, region)?;
                }
                Ok(())
            }
            Term::Join { label, params, value, body } => {
                self.under(params, State::Value, *value, region)?;
                self.under(&[*label], State::Label { arity: params.len(), region }, *body, region)
            }
            Term::Jump(label, args) => match self.states[label.0 as usize] {
                State::Label { arity, .. } if arity != args.len() => {
                    Err(Violation::WrongJumpArguments(*label))
                }
                State::Label { region: home, .. } if home == region => self.operands(args),
                _ => Err(Violation::MisplacedJump(*label)),
            },
            Term::Effect(body) => self.term(*body, region),
            Term::Watch(stand_in, body) => self.under(&[*stand_in], State::Value, *body, region),
            Term::Touch(stand_in, body) => {
                self.mention(*stand_in)?;
                self.term(*body, region)
            }
        }
    }

    fn mention(&self, var: Var) -> Validity {
        match self.states[var.0 as usize] {
            State::Value => Ok(()),
            State::Unbound if var == Var::UNBOUND => Ok(()),
            State::Label { .. } => Err(Violation::LabelAsValue(var)),
            State::Unbound | State::Closed => Err(Violation::OutOfScope(var)),
        }
    }

    /// `body`, in the scope of `vars`.
    fn under(&mut self, vars: &[Var], state: State, body: TermId, region: TermId) -> Validity {
        self.open(vars, state)?;
        self.term(body, region)?;
        self.close(vars);
        Ok(())
    }

    fn open(&mut self, vars: &[Var], state: State) -> Validity {
        for var in vars {
            if self.states[var.0 as usize] != State::Unbound {
                return Err(Violation::BoundTwice(*var));
            }
            self.states[var.0 as usize] = state;
        }
        Ok(())
    }

    fn close(&mut self, vars: &[Var]) {
        for var in vars {
            self.states[var.0 as usize] = State::Closed;
        }
    }
}

#[cfg(test)]
mod tests {
    use smallvec::smallvec;

    use super::*;
    use crate::ir::Origin;
    use crate::ir::term::VarInfo;

    const X: Var = Var(1);
    const LABEL: Var = Var(2);

    /// Validates the last of `terms`, which refer to each other by position, as a constant.
    fn check(terms: Vec<Term>) -> Validity {
        let mut core = Core::default();
        core.vars = vec![VarInfo::default(); 3];
        for term in terms {
            core.root = core.add(term, Origin::default());
        }
        validate(&core, 0)
    }

    fn join(value: u32, body: u32) -> Term {
        Term::Join { label: LABEL, params: smallvec![], value: TermId(value), body: TermId(body) }
    }

    #[test]
    fn a_variable_is_bound_once_and_used_in_its_scope() {
        let bind = |value, body| Term::Let(X, TermId(value), TermId(body));
        assert_eq!(check(vec![Term::Bottom, Term::Var(X), bind(0, 1)]), Ok(()));
        assert_eq!(
            check(vec![Term::Bottom, Term::Var(X), bind(1, 0)]),
            Err(Violation::OutOfScope(X))
        );
        assert_eq!(
            check(vec![Term::Bottom, Term::Bottom, Term::Var(X), bind(1, 2), bind(0, 3)]),
            Err(Violation::BoundTwice(X))
        );
        assert_eq!(check(vec![Term::Bottom, bind(0, 0)]), Err(Violation::SharedTerm(TermId(0))));
    }

    #[test]
    fn a_label_is_only_jumped_to_from_tail_position() {
        let jump = || Term::Jump(LABEL, smallvec![]);
        assert_eq!(check(vec![Term::Bottom, jump(), join(0, 1)]), Ok(()));
        assert_eq!(
            check(vec![Term::Bottom, jump(), Term::Opaque(smallvec![TermId(1)]), join(0, 2)]),
            Err(Violation::MisplacedJump(LABEL))
        );
        assert_eq!(
            check(vec![Term::Bottom, Term::Var(LABEL), join(0, 1)]),
            Err(Violation::LabelAsValue(LABEL))
        );
        assert_eq!(
            check(vec![
                Term::Bottom,
                Term::Bottom,
                Term::Jump(LABEL, smallvec![TermId(1)]),
                join(0, 2)
            ]),
            Err(Violation::WrongJumpArguments(LABEL))
        );
    }

    #[test]
    fn a_constant_has_no_parameters() {
        let identity = vec![Term::Var(X), Term::Lambda(smallvec![X], TermId(0))];
        assert_eq!(check(identity), Err(Violation::WrongArity));
    }
}
