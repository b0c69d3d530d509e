//! Shows that a call can return without forcing a parameter.
//!
//! Note [Lazy or unknown]
//! That a parameter is not proved strict does not make it lazy: with `total` unknown,
//! `norm v = sqrt (total v)` may well force `v`. Lazy needs a path that returns, and on which
//! nothing is evaluated that may hold the parameter. So a value that was built from it counts as
//! the parameter itself: `case wrap x of Just y -> y` is not lazy in `x`, though `wrap` is.
//! A path is any choice of branches. Nothing checks that their conditions can hold together.

use std::cmp::Ordering;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::demand::signature;
use crate::analysis::groups::group;
use crate::analysis::scopes::DefinitionKind;
use crate::analysis::survey::Survey;
use crate::ir::{Alternative, Callee, Core, Term, TermId, Unit, UnitKey, Var, core};
use crate::vocabulary::Demand;

/// For each parameter of a unit, whether a call can return without forcing it.
#[salsa::tracked(returns(deref))]
pub fn shown_lazy<'db>(db: &'db dyn salsa::Database, key: UnitKey<'db>) -> Vec<bool> {
    let core = core(db, key);
    let (params, body) = core.function(core.root);
    let demands = &signature(db, key).args;
    if demands.iter().all(Demand::is_strict) {
        return vec![false; params.len()];
    }
    let survey = Survey::new(db, core);
    let is_lazy = |(param, demand): (&Var, &Demand)| {
        !demand.is_strict() && Proof::new(&survey, *param).can_avoid(body)
    };
    params.iter().zip(demands).map(is_lazy).collect()
}

/// Decides which terms can be evaluated without forcing one variable. See Note [Lazy or unknown].
pub(super) struct Proof<'a> {
    survey: &'a Survey<'a>,
    /// The variable, and every other whose value or code may hold it.
    holders: FxHashSet<Var>,
    /// The terms that mention one of `holders`.
    reaching: FxHashSet<TermId>,
    /// The answers for the bodies of local definitions. One that is under way counts as `false`.
    entered: FxHashMap<(TermId, Consumer), bool>,
}

/// What is done with the value of a term.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Consumer {
    /// It is only evaluated, so it may go on holding the variable.
    Head,
    /// It is passed to code that may force any part of it.
    Unknown,
}

impl<'a> Proof<'a> {
    pub fn new(survey: &'a Survey<'a>, var: Var) -> Proof<'a> {
        let mut proof = Proof {
            survey,
            holders: FxHashSet::from_iter([var]),
            reaching: FxHashSet::default(),
            entered: FxHashMap::default(),
        };
        // A new holder may be mentioned in code that was passed already, so repeat until none is new.
        loop {
            let known = proof.holders.len();
            proof.find_holders(survey.core.root);
            if proof.holders.len() == known {
                return proof;
            }
        }
    }

    /// Adds the variables in `term` that are bound to something which holds the variable, and says
    /// whether `term` itself may hold it.
    fn find_holders(&mut self, term: TermId) -> bool {
        let core = self.survey.core;
        let mut reaches = match core[term] {
            Term::Var(var) | Term::Jump(var, _) | Term::Touch(var, _) => {
                self.holders.contains(&var)
            }
            _ => false,
        };
        // The first children are the values or the scrutinee, which the rest may refer to.
        for (position, child) in core.children(term).into_iter().enumerate() {
            if self.find_holders(child) {
                reaches = true;
                self.bind_holders(term, position);
            }
        }
        if reaches {
            self.reaching.insert(term);
        }
        reaches
    }

    /// Adds the variables that `term` binds to its child at `position`, or to parts of that.
    fn bind_holders(&mut self, term: TermId, position: usize) {
        let core = self.survey.core;
        match &core[term] {
            Term::Let(var, ..) | Term::Join { label: var, .. } if position == 0 => {
                self.holders.insert(*var);
            }
            Term::LetRec(bindings, _) if position < bindings.len() => {
                self.holders.insert(bindings[position].0);
            }
            Term::Case(..) if position == 0 => self.holders.extend(core.binds(term)),
            Term::App(..) | Term::Jump(..) => {
                // The first child of a call is its function, while a jump has only arguments.
                let first_argument = if matches!(core[term], Term::App(..)) { 1 } else { 0 };
                if let Some((params, _)) = self.survey.target(term)
                    && let Some(argument) = position.checked_sub(first_argument)
                    && let Some(param) = params.get(argument)
                {
                    self.holders.insert(*param);
                }
            }
            _ => {}
        }
    }

    /// Whether evaluating `term` can return without forcing the variable.
    pub fn can_avoid(&mut self, term: TermId) -> bool {
        self.can_avoid_for(term, Consumer::Head)
    }

    fn can_avoid_for(&mut self, term: TermId, consumer: Consumer) -> bool {
        let Survey { core, demands, definitions, .. } = self.survey;
        if !demands.outcome(term).may_return {
            return false;
        }
        if !self.reaching.contains(&term) {
            return true;
        }
        match &core[term] {
            Term::Con(..) | Term::Lambda(..) => consumer == Consumer::Head,
            Term::Touch(stand_in, _) if self.holders.contains(stand_in) => false,
            Term::Var(var) => match definitions.get(*var) {
                Some(it) if it.kind == DefinitionKind::Function => consumer == Consumer::Head,
                Some(it) => self.can_avoid_in_definition(it.body, consumer),
                None => false,
            },
            Term::Case(scrutinee, alternatives) => {
                self.can_reach_alternatives(*scrutinee, alternatives)
                    && alternatives.iter().any(|it| self.can_avoid_for(it.body, consumer))
            }
            Term::Let(_, _, body)
            | Term::LetRec(_, body)
            | Term::Join { body, .. }
            | Term::Effect(body)
            | Term::Watch(_, body)
            | Term::Touch(_, body) => self.can_avoid_for(*body, consumer),
            Term::Jump(..) => self
                .survey
                .target(term)
                .is_some_and(|(_, body)| self.can_avoid_in_definition(body, consumer)),
            Term::App(head, args) => {
                self.call_can_avoid(term, args, consumer) || self.operand_can_avoid(*head, args)
            }
            _ => false,
        }
    }

    /// Whether evaluating `scrutinee` can lead to any of `alternatives` without forcing the variable.
    pub fn can_reach_alternatives(
        &mut self,
        scrutinee: TermId,
        alternatives: &[Alternative],
    ) -> bool {
        let Survey { core, demands, .. } = self.survey;
        let is_choice = alternatives.len() > 1;
        if !self.reaching.contains(&scrutinee) {
            // A model branches on an unknown value where versions of the library differ.
            let depends_on_version = matches!(core[scrutinee], Term::Opaque(_))
                && core.model_around(scrutinee).is_some();
            return !(is_choice && depends_on_version);
        }
        // Which alternative is taken may depend on whether the variable was forced.
        if is_choice || !self.can_avoid(scrutinee) {
            return false;
        }
        // Once it is in a reference, any later action may find it there.
        let may_store =
            demands.outcome(scrutinee).may_act || core.callee(scrutinee) == Some(&Callee::Store);
        !may_store || !alternatives.iter().any(|alternative| may_load(core, alternative.body))
    }

    /// As [`Self::can_avoid_for`], but memoised, so that a recursive definition is entered once.
    fn can_avoid_in_definition(&mut self, body: TermId, consumer: Consumer) -> bool {
        if let Some(known) = self.entered.get(&(body, consumer)) {
            return *known;
        }
        self.entered.insert((body, consumer), false);
        let can_avoid = self.can_avoid_for(body, consumer);
        self.entered.insert((body, consumer), can_avoid);
        can_avoid
    }

    /// Whether the function that `call` calls has a path that does not force the variable.
    fn call_can_avoid(&mut self, call: TermId, args: &[TermId], consumer: Consumer) -> bool {
        if let Some((params, body)) = self.survey.target(call) {
            return match args.len().cmp(&params.len()) {
                Ordering::Less => consumer == Consumer::Head,
                Ordering::Equal => {
                    !self.has_inspected_constant(args)
                        && self.can_avoid_in_definition(body, consumer)
                }
                Ordering::Greater => false,
            };
        }
        match self.survey.core.callee(call) {
            _ if consumer == Consumer::Unknown => false,
            Some(Callee::Unit(unit)) if args.len() < unit.arity => true,
            Some(Callee::Unit(unit)) if args.len() == unit.arity => {
                !self.has_inspected_constant(args) && self.unit_can_avoid(call, unit, args)
            }
            Some(Callee::Store) => args.first().is_some_and(|it| !self.reaching.contains(it)),
            _ => false,
        }
    }

    /// Whether one operand alone holds the variable, and can give a value that does not, as in
    /// `1 + (if c then x else 0)`. It then does not matter what the callee does.
    fn operand_can_avoid(&mut self, head: TermId, args: &[TermId]) -> bool {
        !self.reaching.contains(&head)
            && self
                .only_holder(args)
                .is_some_and(|it| self.can_avoid_for(args[it], Consumer::Unknown))
    }

    /// The position of the argument that holds the variable, if no other does.
    fn only_holder(&self, args: &[TermId]) -> Option<usize> {
        let mut holders =
            (0..args.len()).filter(|position| self.reaching.contains(&args[*position]));
        let first = holders.next()?;
        if holders.next().is_none() { Some(first) } else { None }
    }

    /// Whether some argument is a constant that the callee evaluates. The callee may branch on it,
    /// and so never take its path that avoids the variable.
    fn has_inspected_constant(&self, args: &[TermId]) -> bool {
        let Survey { core, demands, .. } = self.survey;
        args.iter().any(|arg| {
            matches!(core[*arg], Term::Literal(_) | Term::Con(..))
                && demands.passed(*arg).is_some_and(Demand::is_strict)
        })
    }

    /// Whether one argument alone holds the variable, and `unit` is shown lazy in it.
    fn unit_can_avoid(&self, call: TermId, unit: &Unit, args: &[TermId]) -> bool {
        let db = self.survey.db;
        let Some(position) = self.only_holder(args) else { return false };
        let callee = unit.clone().key(db);
        let caller = self.survey.core.own_site(call).def;
        let is_recursive = group(db, callee).iter().any(|member| member.unit(db).def == caller);
        !is_recursive && shown_lazy(db, callee).get(position) == Some(&true)
    }
}

/// Whether `term` may read a reference, itself or in an action that it runs.
fn may_load(core: &Core, term: TermId) -> bool {
    core.descendants(term).any(|inner| {
        core.callee(inner) == Some(&Callee::Load) || core.runs_action(core.call(inner).1)
    })
}
