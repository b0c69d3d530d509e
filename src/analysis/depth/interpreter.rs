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

pub struct Activation<'db, 'a> {
    solver: &'a mut Solver<'db>,
    unit: UnitKey<'db>,
    core: &'db Core,
    values: FxHashMap<Var, Value<'db>>,
    /// The arguments of all jumps so far to each label that is in scope.
    jumps: FxHashMap<Var, Vec<Value<'db>>>,
}

impl<'db, 'a> Activation<'db, 'a> {
    pub fn run(solver: &'a mut Solver<'db>, call: &Closure<'db>) -> Option<Value<'db>> {
        let free = solver.free_variables(call.unit, call.group.unwrap_or(call.lambda))?;
        let mut values =
            FxHashMap::with_capacity_and_hasher(free.len() + USUAL_LOCALS, FxBuildHasher);
        values.extend(free.iter().copied().zip(call.captured.iter().cloned()));
        let core = core(solver.db, call.unit);
        let mut this =
            Activation { solver, unit: call.unit, core, values, jumps: FxHashMap::default() };
        if let Some(group) = call.group {
            this.bind_group(group, call.captured.clone());
        }
        let (params, body) = core.function(call.lambda);
        this.bind_all(params, call.args.iter().cloned());
        this.eval(body)
    }

    fn bind_all(&mut self, vars: &[Var], values: impl IntoIterator<Item = Value<'db>>) {
        self.values.extend(vars.iter().copied().zip(values.into_iter().map(Value::stored)));
    }

    /// Nothing is known of a recursive thunk.
    fn bind_group(&mut self, group: TermId, captured: Values<'db>) {
        let Term::LetRec(bindings, _) = &self.core[group] else { return };
        for &(var, lambda) in bindings {
            let is_function = matches!(self.core[lambda], Term::Lambda(..));
            let value = is_function.then(|| self.closure(lambda, Some(group), captured.clone()));
            self.values.insert(var, value.unwrap_or(Value::Any));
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

    fn capture(&mut self, term: TermId) -> Option<Values<'db>> {
        let free = self.solver.free_variables(self.unit, term)?;
        Some(free.iter().map(|var| self.variable(*var)).collect())
    }

    fn variable(&self, var: Var) -> Value<'db> {
        self.values.get(&var).cloned().unwrap_or(Value::Any)
    }

    /// Among arguments, [`Value::Acts`] is the world.
    fn operands(&mut self, terms: &[TermId]) -> Option<Vec<Value<'db>>> {
        let operand = |term: &TermId| match self.core[*term] {
            Term::Token(Token::World) => Some(Value::Acts),
            _ => self.eval(*term).map(Value::stored),
        };
        terms.iter().map(operand).collect()
    }

    fn eval(&mut self, term: TermId) -> Option<Value<'db>> {
        self.solver.spend(1)?;
        let core = self.core;
        Some(match &core[term] {
            Term::Bottom => Value::Bottom,
            Term::Effect(_) => Value::Acts,
            Term::Literal(_) | Term::Token(_) | Term::Opaque(_) | Term::Reference(_) => Value::Any,
            Term::Var(var) => self.variable(*var),
            Term::Global(callee) => self.global(callee, &[])?,
            Term::Con(con, fields) => {
                let fields = self.operands(fields)?.into_iter().map(Value::stored).collect();
                self.construct(*con, fields)
            }
            Term::Lambda(..) => {
                self.capture(term).map(|captured| self.closure(term, None, captured))?
            }
            Term::App(head, args) => {
                let args = self.operands(args)?;
                match &core[*head] {
                    Term::Global(callee) => self.global(callee, &args)?,
                    _ => {
                        self.eval(*head).and_then(|function| self.solver.apply(function, &args))?
                    }
                }
            }
            Term::Let(var, value, body) => {
                let value = self.eval(*value)?;
                self.bind_all(&[*var], [value]);
                self.eval(*body)?
            }
            Term::LetRec(_, body) => {
                self.capture(term).map(|captured| self.bind_group(term, captured))?;
                self.eval(*body)?
            }
            Term::Case(scrutinee, alternatives) => {
                self.eval(*scrutinee).and_then(|value| self.case(value, alternatives))?
            }
            Term::Join { label, params, value, body } => {
                let direct = self.eval(*body)?;
                let Some(args) = self.jumps.remove(label) else { return Some(direct) };
                self.bind_all(params, args);
                direct.lub(&self.eval(*value)?)
            }
            Term::Jump(label, args) => {
                let args = self.operands(args)?;
                let known = self.jumps.entry(*label).or_insert_with(|| args.clone());
                known.iter_mut().zip(&args).for_each(|(known, arg)| *known = known.lub(arg));
                Value::Bottom
            }
            Term::Watch(_, body) | Term::Touch(_, body) => self.eval(*body)?,
        })
    }

    fn global(&mut self, callee: &Callee, args: &[Value<'db>]) -> Option<Value<'db>> {
        let db = self.solver.db;
        let Some(signature) = callee_signature(db, callee) else {
            return self.solver.apply(Value::Any, args);
        };
        let is_full = signature.args.len() <= args.len();
        let fails =
            || args.iter().zip(&signature.args).any(|(arg, it)| arg.fails_under(&it.strictness));
        let is_informed = args.iter().any(|arg| !matches!(arg, Value::Any | Value::Acts));
        match callee {
            _ if is_full && (signature.outcome == Outcome::DIVERGES || fails()) => {
                Some(Value::Bottom)
            }
            Callee::Unit(unit) if unit.arity > 0 && (is_informed || !is_full) => {
                self.solver.apply(self.solver.unit(unit.clone().key(db)), args)
            }
            _ if is_full && signature.outcome.may_act => Some(Value::Acts),
            // A compiled function that is passed on, as in `map negate`.
            _ if !is_full
                && !signature.outcome.may_act
                && signature.args[args.len()..].iter().all(Demand::is_strict) =>
            {
                Some(Value::strict_function(signature.args.len() - args.len()))
            }
            _ => self.solver.apply(Value::Any, args),
        }
    }

    /// A value with several flaws is known by its worst. See Note [Flaws].
    fn construct(&mut self, con: Constructor, fields: Values<'db>) -> Value<'db> {
        let Some(layout) = self.solver.layout(con) else {
            return Value::Con(con, fields).bounded();
        };
        let flaw = |(part, field): (&Part, &Value<'db>)| match (part, field) {
            (Part::Link(bit), Value::Bottom) => Some((*bit, None)),
            (Part::Link(bit), Value::Flawed(inner)) if inner.data == layout.data => {
                Some((bit | inner.fields, inner.element.clone()))
            }
            (Part::Element, Value::Bottom | Value::Flawed(_)) => Some((0, Some(field.clone()))),
            _ => None,
        };
        let flaws =
            layout.constructors[con.tag as usize].iter().zip(fields.iter()).filter_map(flaw);
        let worst = flaws.min_by_key(|(_, element)| element.as_ref().map(Value::depth));
        worst.map_or(Value::Any, |(fields, element)| Value::flawed(layout.data, fields, element))
    }

    fn case(&mut self, value: Value<'db>, alternatives: &[Alternative]) -> Option<Value<'db>> {
        if matches!(value, Value::Bottom | Value::Acts) {
            return Some(value);
        }
        let (mut result, mut matched) = (Value::Bottom, Vec::new());
        for Alternative { pattern, body } in alternatives {
            let ways = match pattern {
                Pattern::Con(con, vars) => {
                    matched.push(con.symbol);
                    self.ways(&value, *con, vars.len())
                }
                Pattern::Any(_) if self.is_covered(&value, &matched) => Vec::new(),
                _ => vec![vec![value.clone()]],
            };
            for fields in ways {
                self.bind_all(pattern.vars(), fields);
                result = result.lub(&self.eval(*body)?);
            }
        }
        Some(result)
    }

    /// What the fields of `con` may be, if `value` is made with it.
    fn ways(&mut self, value: &Value<'db>, con: Constructor, count: usize) -> Vec<Vec<Value<'db>>> {
        let unknown = vec![Value::Any; count];
        match (value, self.solver.layout(con)) {
            (Value::Con(known, fields), _) if *known == con && fields.len() == count => {
                vec![fields.to_vec()]
            }
            (Value::Con(known, _), _) if known.tag != con.tag && known.siblings == con.siblings => {
                Vec::new()
            }
            (Value::Flawed(flaw), Some(layout)) if layout.data == flaw.data => {
                let way = |(position, part): (usize, &Part)| {
                    let mut fields = unknown.clone();
                    *fields.get_mut(position)? = flawed_field(flaw, *part)?;
                    Some(fields)
                };
                layout.constructors[con.tag as usize].iter().enumerate().filter_map(way).collect()
            }
            _ => vec![unknown],
        }
    }

    /// Whether `value` is certainly made with one of `constructors`, if it is not bottom.
    fn is_covered(&self, value: &Value<'db>, constructors: &[Symbol]) -> bool {
        let db = self.solver.db;
        match value {
            Value::Con(con, _) => constructors.contains(&con.symbol),
            Value::Flawed(flaw) => layout::of_type(db, flaw.data).is_some_and(|layout| {
                let mut all = ConstructorRef::all(db, flaw.data).zip(&layout.constructors);
                all.all(|(con, parts)| {
                    constructors.contains(&con.symbol())
                        || parts.iter().all(|part| flawed_field(flaw, *part).is_none())
                })
            }),
            _ => false,
        }
    }
}

/// What a field is when the flaw lies in it.
fn flawed_field<'db>(flaw: &Rc<Flaw<'db>>, part: Part) -> Option<Value<'db>> {
    match part {
        Part::Link(bit) if flaw.fields & bit != 0 => Some(Value::Flawed(flaw.clone())),
        Part::Element => flaw.element.clone(),
        _ => None,
    }
}
