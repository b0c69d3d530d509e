//! Evaluates the body of one call over abstract values. `None` means that the budget is spent.

use std::rc::Rc;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::domain::{Closure, Flaw, Value, Values};
use super::layout::{self, Part};
use super::solver::Solver;
use crate::analysis::demand::callee_signature;
use crate::ir::{
    Alternative, Callee, Constructor, Core, Pattern, Term, TermId, Token, UnitKey, Var, core,
};
use crate::names::ConstructorRef;
use crate::vocabulary::{Demand, Outcome, Symbol};

/// How many variables a call has room to bind before its table grows.
const USUAL_LOCALS: usize = 12;

/// One call that is being evaluated, with the values of its variables.
pub struct Activation<'db, 'a> {
    solver: &'a mut Solver<'db>,
    unit: UnitKey<'db>,
    core: &'db Core,
    values: FxHashMap<Var, Value<'db>>,
    /// The arguments of all jumps so far to each label that is in scope.
    jumps: FxHashMap<Var, Vec<Value<'db>>>,
}

impl<'db, 'a> Activation<'db, 'a> {
    /// The result of a closure that has all its arguments.
    pub fn run(solver: &'a mut Solver<'db>, call: &Closure<'db>) -> Option<Value<'db>> {
        let free = solver.free_variables(call.unit, call.group.unwrap_or(call.lambda))?;
        let mut values =
            FxHashMap::with_capacity_and_hasher(free.len() + USUAL_LOCALS, FxBuildHasher);
        values.extend(free.iter().copied().zip(call.captured.iter().cloned()));
        let core = core(solver.db, call.unit);
        let mut activation =
            Activation { solver, unit: call.unit, core, values, jumps: FxHashMap::default() };
        if let Some(group) = call.group {
            activation.bind_group(group, call.captured.clone());
        }
        let (params, body) = core.function(call.lambda);
        activation.bind_all(params, call.args.iter().cloned());
        activation.eval(body)
    }

    fn bind_all(&mut self, vars: &[Var], values: impl IntoIterator<Item = Value<'db>>) {
        self.values.extend(vars.iter().copied().zip(values.into_iter().map(Value::stored)));
    }

    /// Binds the functions of a `LetRec`. Nothing is known of a recursive thunk.
    fn bind_group(&mut self, group: TermId, captured: Values<'db>) {
        let Term::LetRec(bindings, _) = &self.core[group] else {
            unreachable!("a group is a `LetRec`")
        };
        for &(var, lambda) in bindings {
            let value = match self.core[lambda] {
                Term::Lambda(..) => self.closure(lambda, Some(group), captured.clone()),
                _ => Value::Any,
            };
            self.values.insert(var, value);
        }
    }

    fn closure(&self, lambda: TermId, group: Option<TermId>, captured: Values<'db>) -> Value<'db> {
        Value::Closure(Rc::new(Closure {
            unit: self.unit,
            lambda,
            group,
            captured,
            args: Vec::new(),
        }))
    }

    /// The values of the free variables of a lambda or a `LetRec`.
    fn capture(&mut self, term: TermId) -> Option<Values<'db>> {
        let free = self.solver.free_variables(self.unit, term)?;
        Some(free.iter().map(|var| self.variable(*var)).collect())
    }

    fn variable(&self, var: Var) -> Value<'db> {
        self.values.get(&var).cloned().unwrap_or(Value::Any)
    }

    /// The values of some arguments. The token that runs an action is passed as [`Value::Acts`].
    fn operands(&mut self, terms: &[TermId]) -> Option<Vec<Value<'db>>> {
        let operand = |term: &TermId| match self.core[*term] {
            Term::Token(Token::World) => Some(Value::Acts),
            _ => self.eval(*term).map(Value::stored),
        };
        terms.iter().map(operand).collect()
    }

    fn eval(&mut self, term: TermId) -> Option<Value<'db>> {
        self.solver.budget.spend(1)?;
        let core = self.core;
        Some(match &core[term] {
            Term::Bottom => Value::Bottom,
            Term::Effect(_) => Value::Acts,
            Term::Literal(_) | Term::Token(_) | Term::Opaque(_) | Term::Reference(_) => Value::Any,
            Term::Var(var) => self.variable(*var),
            Term::Global(callee) => self.call_global(callee, &[])?,
            Term::Con(con, fields) => {
                let fields = self.operands(fields)?.into_iter().map(Value::stored).collect();
                self.construct(*con, fields)
            }
            Term::Lambda(..) => {
                let captured = self.capture(term)?;
                self.closure(term, None, captured)
            }
            Term::App(head, args) => {
                let args = self.operands(args)?;
                match &core[*head] {
                    Term::Global(callee) => self.call_global(callee, &args)?,
                    _ => {
                        let function = self.eval(*head)?;
                        self.solver.apply(function, &args)?
                    }
                }
            }
            Term::Let(var, value, body) => {
                let value = self.eval(*value)?;
                self.bind_all(&[*var], [value]);
                self.eval(*body)?
            }
            Term::LetRec(_, body) => {
                let captured = self.capture(term)?;
                self.bind_group(term, captured);
                self.eval(*body)?
            }
            Term::Case(scrutinee, alternatives) => {
                let value = self.eval(*scrutinee)?;
                self.case(value, alternatives)?
            }
            // A jump only records its arguments, and adds nothing to the result. The code of the
            // label is then evaluated once, on the least upper bound of the arguments of all jumps.
            Term::Join { label, params, value, body } => {
                let direct = self.eval(*body)?;
                let Some(args) = self.jumps.remove(label) else { return Some(direct) };
                self.bind_all(params, args);
                direct.lub(&self.eval(*value)?)
            }
            Term::Jump(label, args) => {
                let args = self.operands(args)?;
                let known = self.jumps.entry(*label).or_insert_with(|| args.clone());
                for (known, arg) in known.iter_mut().zip(&args) {
                    *known = known.lub(arg);
                }
                Value::Bottom
            }
            Term::Watch(_, body) | Term::Touch(_, body) => self.eval(*body)?,
        })
    }

    /// Answers from the callee's signature where that is enough, and else evaluates its body.
    fn call_global(&mut self, callee: &Callee, args: &[Value<'db>]) -> Option<Value<'db>> {
        let db = self.solver.db;
        let Some(signature) = callee_signature(db, callee) else {
            return self.solver.apply(Value::Any, args);
        };

        // The signature alone may show that the call is bottom.
        let is_full_call = signature.args.len() <= args.len();
        let forces_a_flaw = || {
            args.iter()
                .zip(&signature.args)
                .any(|(arg, demand)| arg.fails_under(&demand.strictness))
        };
        if is_full_call && (signature.outcome == Outcome::DIVERGES || forces_a_flaw()) {
            return Some(Value::Bottom);
        }

        // The body can tell more only if an argument is known, or if more arguments are to come.
        let knows_an_argument = args.iter().any(|arg| !matches!(arg, Value::Any | Value::Acts));
        if let Callee::Unit(unit) = callee
            && unit.arity > 0
            && (knows_an_argument || !is_full_call)
        {
            let function = self.solver.closure_of(unit.clone().key(db));
            return self.solver.apply(function, args);
        }

        if is_full_call && signature.outcome.may_act {
            return Some(Value::Acts);
        }
        // A compiled function that is passed on, as in `map negate`.
        if !is_full_call && !signature.outcome.may_act {
            let missing = &signature.args[args.len()..];
            if missing.iter().all(Demand::is_strict) {
                return Some(Value::strict_function(missing.len()));
            }
        }
        self.solver.apply(Value::Any, args)
    }

    /// The value that `con` makes of `fields`. One with several flaws is known by the flaw that
    /// is nearest to its spine. See Note [Flaws].
    fn construct(&mut self, con: Constructor, fields: Values<'db>) -> Value<'db> {
        let Some(layout) = self.solver.layout(con) else {
            return Value::Con(con, fields).bounded();
        };
        let parts = &layout.constructors[con.tag as usize];
        let flaws = parts.iter().zip(fields.iter());
        let nearest = flaws
            .filter_map(|(part, field)| flaw_through_field(layout.data, *part, field))
            .min_by_key(|flaw| flaw.element.as_ref().map(Value::depth));
        match nearest {
            Some(flaw) => Value::Flawed(Rc::new(flaw)).bounded(),
            None => Value::Any,
        }
    }

    /// Joins the results of all the alternatives that `value` may take.
    fn case(&mut self, value: Value<'db>, alternatives: &[Alternative]) -> Option<Value<'db>> {
        if matches!(value, Value::Bottom | Value::Acts) {
            return Some(value);
        }
        let mut result = Value::Bottom;
        let mut matched = Vec::new();
        for Alternative { pattern, body } in alternatives {
            let possibilities = match pattern {
                Pattern::Con(con, vars) => {
                    matched.push(con.symbol);
                    self.possible_fields(&value, *con, vars.len())
                }
                Pattern::Any(_) if self.is_covered(&value, &matched) => Vec::new(),
                _ => vec![vec![value.clone()]],
            };
            for fields in possibilities {
                self.bind_all(pattern.vars(), fields);
                result = result.lub(&self.eval(*body)?);
            }
        }
        Some(result)
    }

    /// What the `count` fields of `con` may be, if `value` is made with it. A flaw may lie in any
    /// of several fields, and each gives one possibility.
    fn possible_fields(
        &mut self,
        value: &Value<'db>,
        con: Constructor,
        count: usize,
    ) -> Vec<Vec<Value<'db>>> {
        let unknown = vec![Value::Any; count];
        match (value, self.solver.layout(con)) {
            (Value::Con(known, fields), _) if *known == con && fields.len() == count => {
                vec![fields.to_vec()]
            }
            // It is made with another constructor of the same type.
            (Value::Con(known, _), _) if known.tag != con.tag && known.siblings == con.siblings => {
                Vec::new()
            }
            (Value::Flawed(flaw), Some(layout)) if layout.data == flaw.data => {
                let parts = &layout.constructors[con.tag as usize];
                let mut possibilities = Vec::new();
                for (position, part) in parts.iter().enumerate().take(count) {
                    if let Some(field) = flawed_field(flaw, *part) {
                        let mut fields = unknown.clone();
                        fields[position] = field;
                        possibilities.push(fields);
                    }
                }
                possibilities
            }
            _ => vec![unknown],
        }
    }

    /// Whether `value` is certainly made with one of `constructors`, if it is not bottom.
    fn is_covered(&self, value: &Value<'db>, constructors: &[Symbol]) -> bool {
        let db = self.solver.db;
        match value {
            Value::Con(con, _) => constructors.contains(&con.symbol),
            Value::Flawed(flaw) => {
                let Some(layout) = layout::of_type(db, flaw.data) else { return false };
                let can_hold_flaw =
                    |parts: &[Part]| parts.iter().any(|part| flawed_field(flaw, *part).is_some());
                ConstructorRef::all(db, flaw.data).zip(&layout.constructors).all(|(con, parts)| {
                    constructors.contains(&con.symbol()) || !can_hold_flaw(parts)
                })
            }
            _ => false,
        }
    }
}

/// The flaw that a value of the type `data` has because of one of its fields.
fn flaw_through_field<'db>(data: Symbol, part: Part, field: &Value<'db>) -> Option<Flaw<'db>> {
    match (part, field) {
        (Part::Link(bit), Value::Bottom) => Some(Flaw { data, links: bit, element: None }),
        (Part::Link(bit), Value::Flawed(inner)) if inner.data == data => {
            Some(Flaw { data, links: bit | inner.links, element: inner.element.clone() })
        }
        (Part::Element, Value::Bottom | Value::Flawed(_)) => {
            Some(Flaw { data, links: 0, element: Some(field.clone()) })
        }
        _ => None,
    }
}

/// What a field is when the flaw lies in it.
fn flawed_field<'db>(flaw: &Rc<Flaw<'db>>, part: Part) -> Option<Value<'db>> {
    match part {
        Part::Link(bit) if flaw.links & bit != 0 => Some(Value::Flawed(flaw.clone())),
        Part::Element => flaw.element.clone(),
        _ => None,
    }
}
