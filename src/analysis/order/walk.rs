//! The effect of each term. Every method gives `None` once the budget is spent.

use rustc_hash::FxHashMap;

use super::effect::{Effect, MAX_VARIABLES, Variables, contains, members};
use super::{MAX_ROUNDS, behaviour};
use crate::analysis::budget::Budget;
use crate::analysis::demand::callee_signature;
use crate::ir::{Alternative, Callee, Core, Pattern, Term, TermId, UnitKey, Var};
use crate::project::Db;
use crate::vocabulary::Signature;

/// What a term does to the numbered variables. The default is a term that never returns.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Behaviour {
    /// What evaluating the term forces.
    pub now: Effect,
    /// What its value may still hold, and so force when it is taken apart or called.
    /// See Note [Paths are an upper bound].
    later: Variables,
}

impl Behaviour {
    pub fn or(self, other: Behaviour) -> Option<Behaviour> {
        Some(Behaviour { now: self.now.or(other.now)?, later: self.later | other.later })
    }

    /// A value, which forces nothing but holds `later`.
    fn value(later: Variables) -> Behaviour {
        Behaviour { now: Effect::one(), later }
    }

    /// Unknown code, which may force any of `reach` in any order, and hold them all.
    fn unknown(reach: Variables) -> Option<Behaviour> {
        Some(Behaviour { now: Effect::one().then_any(reach)?, later: reach })
    }
}

/// What a variable or a label stands for. A thunk is a function with no parameters.
#[derive(Clone, Default)]
struct Local {
    body: Behaviour,
    /// The number of its first parameter. Variables with lower numbers are free in it.
    first_param: usize,
    arity: usize,
    /// The numbered variables that it mentions, directly or not, on any path.
    reach: Variables,
}

impl Local {
    /// Which of its parameters has the number `var`, unless that is a free variable.
    fn position_of(&self, var: u8) -> Option<usize> {
        let position = usize::from(var).checked_sub(self.first_param)?;
        if position < self.arity { Some(position) } else { None }
    }
}

/// A walk over one unit. The parameters of the functions around a term are numbered from the
/// outside in, and effects speak of those numbers.
pub struct Walk<'db, 'a> {
    db: &'db Db,
    core: &'a Core,
    /// What is known so far of the recursive group that is being solved.
    assumed: &'a [(UnitKey<'db>, Behaviour)],
    budget: &'a mut Budget,
    locals: FxHashMap<Var, Local>,
    /// How many parameters are in scope.
    numbered: usize,
}

impl<'db, 'a> Walk<'db, 'a> {
    pub fn new(
        db: &'db Db,
        core: &'a Core,
        assumed: &'a [(UnitKey<'db>, Behaviour)],
        budget: &'a mut Budget,
    ) -> Self {
        Walk { db, core, assumed, budget, locals: FxHashMap::default(), numbered: 0 }
    }

    /// What a full call of the unit does.
    pub fn root(mut self) -> Option<Behaviour> {
        let (params, body) = self.core.function(self.core.root);
        Some(self.function(params, body)?.body)
    }

    /// Numbers `params`, and finds what `body` does to them and to those further out.
    fn function(&mut self, params: &[Var], body: TermId) -> Option<Local> {
        let reach = self.reach(&[body])?;
        let first_param = self.numbered;
        self.numbered += params.len();
        if self.numbered >= MAX_VARIABLES {
            return None;
        }
        for (param, number) in params.iter().zip(first_param..) {
            let forces_itself = Behaviour { now: Effect::force(number as u8), later: 0 };
            self.bind(*param, forces_itself, 1 << number);
        }
        let body = self.eval(body)?;
        self.numbered = first_param;
        Some(Local { body, first_param, arity: params.len(), reach })
    }

    fn bind(&mut self, var: Var, body: Behaviour, reach: Variables) {
        self.locals.insert(var, Local { body, first_param: self.numbered, arity: 0, reach });
    }

    /// The parameters in scope that `terms` mention, directly or through local definitions.
    fn reach(&mut self, terms: &[TermId]) -> Option<Variables> {
        let mut reach = 0;
        for var in terms.iter().flat_map(|term| self.core.mentions(*term)) {
            self.budget.spend(1)?;
            reach |= self.locals.get(&var).map_or(0, |local| local.reach);
        }
        let in_scope = (1 << self.numbered) - 1;
        Some(reach & in_scope)
    }

    /// [`Effect::then`], at the cost of the paths that it builds.
    fn sequence(&mut self, first: &Effect, second: &Effect) -> Option<Effect> {
        self.budget.spend(first.paths().len() * second.paths().len())?;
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
            Term::Var(var) => self.call_local(*var, &[])?,
            Term::Jump(label, args) => self.call_local(*label, args)?,
            Term::Global(callee) => self.call_global(callee, &[])?,
            Term::App(head, args) => match &core[*head] {
                Term::Var(var) => self.call_local(*var, args)?,
                Term::Global(callee) => self.call_global(callee, args)?,
                _ => {
                    let function = self.eval(*head)?;
                    self.call_unknown(function, args)?
                }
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
                self.define_recursive(bindings)?;
                self.eval(*body)?
            }
            Term::Case(scrutinee, alternatives) => self.case(*scrutinee, alternatives)?,
            Term::Effect(body) | Term::Watch(_, body) | Term::Touch(_, body) => self.eval(*body)?,
        };
        self.budget.spend(1 + behaviour.now.paths().len())?;
        Some(behaviour)
    }

    fn case(&mut self, scrutinee: TermId, alternatives: &[Alternative]) -> Option<Behaviour> {
        let Behaviour { now, later } = self.eval(scrutinee)?;
        let mut branches = Behaviour::default();
        for Alternative { pattern, body } in alternatives {
            for var in pattern.vars() {
                let bound = match pattern {
                    Pattern::Any(_) => Behaviour::value(later),
                    // A field may be a thunk of whatever the scrutinee has not forced yet.
                    _ => Behaviour::unknown(later & !now.certain())?,
                };
                self.bind(*var, bound, later);
            }
            branches = branches.or(self.eval(*body)?)?;
        }
        Some(Behaviour { now: self.sequence(&now, &branches.now)?, later: branches.later })
    }

    fn define(&mut self, var: Var, params: &[Var], body: TermId) -> Option<()> {
        let local = self.function(params, body)?;
        self.locals.insert(var, local);
        Some(())
    }

    /// Starts each binding at "never returns", and iterates. See Note [Fixpoints].
    fn define_recursive(&mut self, bindings: &[(Var, TermId)]) -> Option<()> {
        let values: Vec<_> = bindings.iter().map(|(_, value)| *value).collect();
        let reach = self.reach(&values)?;
        for (var, value) in bindings {
            let arity = self.core.function(*value).0.len();
            let body = Behaviour::default();
            self.locals.insert(*var, Local { body, first_param: self.numbered, arity, reach });
        }
        for _ in 0..MAX_ROUNDS {
            let mut changed = false;
            for (var, value) in bindings {
                let (params, body) = self.core.function(*value);
                let found = self.function(params, body)?.body;
                let known = &mut self.locals.get_mut(var).expect("it was defined above").body;
                let next = found.or(known.clone())?;
                changed |= next != *known;
                *known = next;
            }
            if !changed {
                return Some(());
            }
        }
        None
    }

    fn call_local(&mut self, var: Var, args: &[TermId]) -> Option<Behaviour> {
        let unbound = || Local { body: Behaviour::value(0), ..Local::default() };
        let local = self.locals.get(&var).cloned().unwrap_or_else(unbound);
        self.call(&local, args)
    }

    /// Uses the paths of the callee where they are known, and else its signature.
    fn call_global(&mut self, callee: &Callee, args: &[TermId]) -> Option<Behaviour> {
        let reach = self.reach(args)?;
        let Some(signature) = callee_signature(self.db, callee) else {
            return Behaviour::unknown(reach);
        };
        if reach != 0
            && let Callee::Unit(unit) = callee
            && let Some(body) = self.unit_behaviour(unit.clone().key(self.db), signature)
        {
            return self.call(&Local { body, first_param: 0, arity: unit.arity, reach: 0 }, args);
        }
        if signature.args.len() <= args.len() {
            self.call_by_signature(signature, args)
        } else {
            Behaviour::unknown(reach)
        }
    }

    /// What a call of `unit` does, if its paths are known and can be trusted.
    fn unit_behaviour(&self, unit: UnitKey<'db>, signature: &Signature) -> Option<Behaviour> {
        if let Some((_, assumed)) = self.assumed.iter().find(|(member, _)| *member == unit) {
            return Some(assumed.clone());
        }
        // An action may catch a failure, and so return after a run that is among no paths.
        if signature.outcome.may_act {
            return None;
        }
        behaviour(self.db, unit).cloned()
    }

    /// Substitutes the arguments into the paths of `function`. See also Note [Eta expansion].
    fn call(&mut self, function: &Local, args: &[TermId]) -> Option<Behaviour> {
        let Some((given, extra)) = args.split_at_checked(function.arity) else {
            return Behaviour::unknown(function.reach | self.reach(args)?);
        };
        let (operands, later) = self.eval_arguments(function, given)?;
        let result = Behaviour { now: self.substitute(function, &operands)?, later };
        if extra.is_empty() { Some(result) } else { self.call_unknown(result, extra) }
    }

    /// What evaluating each of `args` does, if `function` may force it, and the variables that the
    /// result of the call may hold.
    fn eval_arguments(
        &mut self,
        function: &Local,
        args: &[TermId],
    ) -> Option<(Vec<Behaviour>, Variables)> {
        let forced = function.body.now.possible();
        let held = function.body.later;
        let mut operands = vec![Behaviour::default(); args.len()];
        let mut later = 0;
        for var in members(forced | held) {
            let Some(position) = function.position_of(var) else {
                // A free variable of the function has the same number in the caller.
                later |= held & (1 << var);
                continue;
            };
            if contains(forced, var) {
                operands[position] = self.eval(args[position])?;
            }
            if contains(held, var) {
                later |= self.reach(&[args[position]])?;
            } else {
                later |= operands[position].later;
            }
        }
        Some((operands, later))
    }

    /// The paths of `function`, with each parameter replaced by what evaluating its operand does.
    /// After that step, the function may force anything that the value of the operand holds.
    fn substitute(&mut self, function: &Local, operands: &[Behaviour]) -> Option<Effect> {
        let mut all_paths = Effect::zero();
        for path in function.body.now.paths() {
            let mut effect = Effect::one();
            let mut exposed = 0;
            for &var in path {
                let step = match function.position_of(var) {
                    Some(position) => &operands[position],
                    None => &Behaviour { now: Effect::force(var), later: 0 },
                };
                exposed |= step.later;
                effect = self.sequence(&effect, &step.now)?.then_any(exposed)?;
            }
            all_paths = all_paths.or(effect)?;
        }
        Some(all_paths)
    }

    /// Calls the value of a term, which may force what it holds and what it is given.
    fn call_unknown(&mut self, function: Behaviour, args: &[TermId]) -> Option<Behaviour> {
        let later = function.later | self.reach(args)?;
        Some(Behaviour { now: function.now.then_any(later)?, later })
    }

    /// Calls a function that is known only by its signature. Strict arguments are taken from left
    /// to right, and lazy ones at any time.
    fn call_by_signature(&mut self, signature: &Signature, args: &[TermId]) -> Option<Behaviour> {
        if !signature.outcome.may_return {
            return Some(Behaviour::default());
        }
        let mut strict = Vec::new();
        let mut later = 0;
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
            now = self.sequence(&now, &operand.now)?.then_any(later)?;
        }
        Some(Behaviour { now, later })
    }
}
