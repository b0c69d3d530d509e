//! The effect of each term. Every method gives `None` once the budget is spent.

use rustc_hash::FxHashMap;

use super::effect::{Effect, MAX_VARIABLES, Variables, members};
use super::{MAX_ROUNDS, behaviour};
use crate::analysis::demand::callee_signature;
use crate::ir::{Callee, Core, Pattern, Term, TermId, UnitKey, Var};
use crate::project::Db;
use crate::vocabulary::Signature;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Behaviour {
    /// What evaluating the term forces.
    pub now: Effect,
    /// What its value may still hold. See Note [Paths are an upper bound].
    later: Variables,
}

impl Behaviour {
    pub fn or(self, other: Behaviour) -> Option<Behaviour> {
        Some(Behaviour { now: self.now.or(other.now)?, later: self.later | other.later })
    }

    fn value(later: Variables) -> Behaviour {
        Behaviour { now: Effect::one(), later }
    }

    fn unknown(reach: Variables) -> Option<Behaviour> {
        Some(Behaviour { now: Effect::one().then_any(reach)?, later: reach })
    }
}

/// What a variable or a label stands for. A thunk is a function with no parameters.
#[derive(Clone, Default)]
struct Local {
    body: Behaviour,
    /// The numbers of its parameters. Those below are free in it.
    first: usize,
    arity: usize,
    /// All that it mentions, on any path.
    reach: Variables,
}

pub struct Walk<'db, 'a> {
    db: &'db Db,
    core: &'a Core,
    /// The recursive group that is being solved.
    assumed: &'a [(UnitKey<'db>, Behaviour)],
    budget: &'a mut usize,
    locals: FxHashMap<Var, Local>,
    /// How many variables are numbered here.
    numbered: usize,
}

impl<'db, 'a> Walk<'db, 'a> {
    pub fn new(
        db: &'db Db,
        core: &'a Core,
        assumed: &'a [(UnitKey<'db>, Behaviour)],
        budget: &'a mut usize,
    ) -> Self {
        Walk { db, core, assumed, budget, locals: FxHashMap::default(), numbered: 0 }
    }

    pub fn root(mut self) -> Option<Behaviour> {
        let (params, body) = self.core.function(self.core.root);
        Some(self.function(params, body)?.body)
    }

    fn function(&mut self, params: &[Var], body: TermId) -> Option<Local> {
        let (first, reach) = (self.numbered, self.reach(&[body])?);
        self.numbered = Some(first + params.len()).filter(|it| *it < MAX_VARIABLES)?;
        for (param, number) in params.iter().zip(first..) {
            let body = Behaviour { now: Effect::force(number as u8), later: 0 };
            self.bind(*param, body, 1 << number);
        }
        let body = self.eval(body)?;
        self.numbered = first;
        Some(Local { body, first, arity: params.len(), reach })
    }

    fn bind(&mut self, var: Var, body: Behaviour, reach: Variables) {
        self.locals.insert(var, Local { body, first: self.numbered, arity: 0, reach });
    }

    fn reach(&mut self, terms: &[TermId]) -> Option<Variables> {
        let mut reach = 0;
        for var in terms.iter().flat_map(|term| self.core.mentions(*term)) {
            *self.budget = self.budget.checked_sub(1)?;
            reach |= self.locals.get(&var).map_or(0, |local| local.reach);
        }
        Some(reach & ((1 << self.numbered) - 1))
    }

    fn then(&mut self, first: &Effect, second: &Effect) -> Option<Effect> {
        *self.budget = self.budget.checked_sub(first.paths().len() * second.paths().len())?;
        first.then(second)
    }

    fn eval(&mut self, term: TermId) -> Option<Behaviour> {
        let core = self.core;
        let behaviour = match &core[term] {
            Term::Bottom => Behaviour::default(),
            Term::Literal(_)
            | Term::Token(_)
            | Term::Reference(_)
            | Term::Con(..)
            | Term::Lambda(..) => Behaviour::value(self.reach(&[term])?),
            Term::Opaque(parts) => Behaviour::unknown(self.reach(parts)?)?,
            Term::Var(var) => self.local(*var, &[])?,
            Term::Jump(label, args) => self.local(*label, args)?,
            Term::Global(callee) => self.global(callee, &[])?,
            Term::App(head, args) => match &core[*head] {
                Term::Var(var) => self.local(*var, args)?,
                Term::Global(callee) => self.global(callee, args)?,
                _ => self.eval(*head).and_then(|function| self.call_result(function, args))?,
            },
            Term::Let(var, value, body) => {
                let (params, value) = core.function(*value);
                self.define(*var, params, value)?;
                self.eval(*body)?
            }
            Term::Join { label, params, value, body } => {
                self.define(*label, params, *value)?;
                self.eval(*body)?
            }
            Term::LetRec(bindings, body) => {
                self.solve(bindings)?;
                self.eval(*body)?
            }
            Term::Case(scrutinee, alternatives) => {
                let Behaviour { now, later } = self.eval(*scrutinee)?;
                let mut rest = Behaviour::default();
                for alternative in alternatives {
                    for var in alternative.pattern.vars() {
                        let is_whole = matches!(alternative.pattern, Pattern::Any(_));
                        let part = if is_whole {
                            Behaviour::value(later)
                        } else {
                            Behaviour::unknown(later & !now.certain())?
                        };
                        self.bind(*var, part, later);
                    }
                    rest = rest.or(self.eval(alternative.body)?)?;
                }
                Behaviour { now: self.then(&now, &rest.now)?, later: rest.later }
            }
            Term::Effect(body) | Term::Watch(_, body) | Term::Touch(_, body) => self.eval(*body)?,
        };
        *self.budget = self.budget.checked_sub(1 + behaviour.now.paths().len())?;
        Some(behaviour)
    }

    fn define(&mut self, var: Var, params: &[Var], body: TermId) -> Option<()> {
        let local = self.function(params, body)?;
        self.locals.insert(var, local);
        Some(())
    }

    fn solve(&mut self, bindings: &[(Var, TermId)]) -> Option<()> {
        let reach = self.reach(&bindings.iter().map(|(_, value)| *value).collect::<Vec<_>>())?;
        for (var, value) in bindings {
            let arity = self.core.function(*value).0.len();
            self.locals
                .insert(*var, Local { first: self.numbered, arity, reach, ..Local::default() });
        }
        for _ in 0..MAX_ROUNDS {
            let mut changed = false;
            for (var, value) in bindings {
                let (params, body) = self.core.function(*value);
                let found = self.function(params, body)?.body;
                let known = &mut self.locals.get_mut(var)?.body;
                let next = found.or(known.clone())?;
                changed |= next != std::mem::replace(known, next.clone());
            }
            if !changed {
                return Some(());
            }
        }
        None
    }

    fn local(&mut self, var: Var, args: &[TermId]) -> Option<Behaviour> {
        let unbound = || Local { body: Behaviour::value(0), ..Local::default() };
        let local = self.locals.get(&var).cloned().unwrap_or_else(unbound);
        self.call(&local, args)
    }

    fn global(&mut self, callee: &Callee, args: &[TermId]) -> Option<Behaviour> {
        let (signature, reach) = (callee_signature(self.db, callee), self.reach(args)?);
        // An action may catch a failure, and so return after a run that is among no paths.
        if let (Callee::Unit(unit), Some(signature)) = (callee, signature)
            && reach != 0
        {
            let key = unit.clone().key(self.db);
            let body = match self.assumed.iter().find(|(member, _)| *member == key) {
                Some((_, assumed)) => Some(assumed),
                None => behaviour(self.db, key).filter(|_| !signature.outcome.may_act),
            };
            if let Some(body) = body {
                return self.call(
                    &Local { body: body.clone(), first: 0, arity: unit.arity, reach: 0 },
                    args,
                );
            }
        }
        match signature.filter(|it| it.args.len() <= args.len()) {
            Some(signature) => self.compiled(signature, args),
            None => Behaviour::unknown(reach),
        }
    }

    /// Substitutes the arguments into the paths of `function`. See also Note [Eta expansion].
    fn call(&mut self, function: &Local, args: &[TermId]) -> Option<Behaviour> {
        let Some((given, extra)) = args.split_at_checked(function.arity) else {
            return Behaviour::unknown(function.reach | self.reach(args)?);
        };
        let position =
            |var: u8| usize::from(var).checked_sub(function.first).filter(|it| *it < given.len());
        let possible = function.body.now.possible();
        let (mut operands, mut result) =
            (vec![Behaviour::default(); given.len()], Behaviour::default());
        for var in members(possible | function.body.later) {
            let is_held = function.body.later >> var & 1 == 1;
            let Some(at) = position(var) else {
                result.later |= Variables::from(is_held) << var;
                continue;
            };
            if possible >> var & 1 == 1 {
                operands[at] = self.eval(given[at])?;
            }
            result.later |= if is_held { self.reach(&given[at..=at])? } else { operands[at].later };
        }
        for path in function.body.now.paths() {
            let (mut effect, mut held) = (Effect::one(), 0);
            for &var in path {
                let own = Behaviour { now: Effect::force(var), later: 0 };
                let step = position(var).map_or(&own, |at| &operands[at]);
                held |= step.later;
                effect = self.then(&effect, &step.now)?.then_any(held)?;
            }
            result.now = result.now.or(effect)?;
        }
        if extra.is_empty() { Some(result) } else { self.call_result(result, extra) }
    }

    fn call_result(&mut self, function: Behaviour, args: &[TermId]) -> Option<Behaviour> {
        let later = function.later | self.reach(args)?;
        Some(Behaviour { now: function.now.then_any(later)?, later })
    }

    /// Strict arguments are taken from left to right, and lazy ones at any time.
    fn compiled(&mut self, signature: &Signature, args: &[TermId]) -> Option<Behaviour> {
        if !signature.outcome.may_return {
            return Some(Behaviour::default());
        }
        let (mut strict, mut later) = (Vec::new(), 0);
        for (position, &arg) in args.iter().enumerate() {
            match signature.args.get(position) {
                Some(demand) if demand.is_absent() => {}
                Some(demand) if demand.is_strict() => strict.push(arg),
                _ => later |= self.reach(&[arg])?,
            }
        }
        let mut now = Effect::one().then_any(later)?;
        for arg in strict {
            let operand = self.eval(arg)?;
            later |= operand.later;
            now = self.then(&now, &operand.now)?.then_any(later)?;
        }
        Some(Behaviour { now, later })
    }
}
