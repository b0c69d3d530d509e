//! A lazy evaluator that takes every branch, and stops where the next round would begin.

mod calls;

use std::rc::Rc;

use super::places::{Place, Places};
use super::scopes::{Scopes, address};
use super::values::{Built, Certainty, Code, Function, Spot, State, Value};
use crate::ir::{Alternative, Pattern, Term, TermId, Var};
use crate::project::Db;

/// How many terms may be evaluated for one loop, and how many paths may be followed at once.
const BUDGET: usize = 2_000;
const MAX_PATHS: usize = 16;

/// One way for an evaluation to end.
pub struct Ending<'db> {
    pub flow: Flow<'db>,
    pub state: State<'db>,
}

#[derive(PartialEq)]
pub enum Flow<'db> {
    Return(Value<'db>),
    Jump(Var, Vec<Value<'db>>),
}

/// A tail call of the loop.
pub struct Round<'db> {
    pub args: Vec<Value<'db>>,
    pub state: State<'db>,
    pub at: Spot<'db>,
}

pub struct Machine<'db> {
    db: &'db Db,
    /// The lambda of the loop.
    head: Spot<'db>,
    pub places: Places,
    pub rounds: Vec<Round<'db>>,
    /// Where the loop returns or throws, with what it returns.
    pub exits: Vec<(Spot<'db>, Value<'db>, State<'db>)>,
    /// How often the loop has called itself other than in tail position.
    pub recursions: usize,
    /// The functions that are being run.
    entered: Vec<Spot<'db>>,
    scopes: &'db Scopes,
    steps: usize,
}

impl<'db> Machine<'db> {
    pub fn new(db: &'db Db, head: Spot<'db>, scopes: &'db Scopes) -> Machine<'db> {
        let (places, rounds, exits, entered) = Default::default();
        Machine { db, head, places, rounds, exits, entered, scopes, recursions: 0, steps: 0 }
    }

    /// Whether some paths were not followed, so that nothing can be concluded.
    pub fn is_exhausted(&self) -> bool {
        self.steps > BUDGET
    }

    pub fn run_round(&mut self, args: Vec<Value<'db>>) {
        let (params, body) = self.head.core.function(self.head.term);
        let code = Code::closed(self.head.core, body).with(params.iter().copied().zip(args));
        self.eval(&code, State::default(), true);
    }

    pub fn force(
        &mut self,
        value: &Value<'db>,
        mut state: State<'db>,
    ) -> Vec<(Value<'db>, State<'db>)> {
        match value {
            Value::Old(place) => state.force(*place, Certainty::Certainly),
            Value::Thunk(thunk) => {
                if let Some(result) = state.result_of(thunk).cloned() {
                    return vec![(result, state)];
                }
                let mut results = self.results(thunk, state);
                // What only this use can see need not keep paths apart.
                for (result, state) in results.iter_mut().filter(|_| Rc::strong_count(thunk) > 1) {
                    state.evaluated.push((thunk.clone(), result.clone()));
                }
                return results;
            }
            _ => {}
        }
        vec![(value.clone(), state)]
    }

    pub fn delay(&mut self, code: Code<'db>) -> Value<'db> {
        match &code.at.core[code.at.term] {
            Term::Var(var) => self.variable(&code, *var),
            Term::Literal(_) | Term::Token(_) | Term::Bottom => Value::Other,
            Term::Con(con, fields) => {
                let fields = self.delay_all(&code, fields);
                Value::Built(Rc::new(Built { con: *con, fields, at: code.at }))
            }
            Term::Lambda(..) => function(code, None),
            _ => Value::Thunk(Rc::new(code)),
        }
    }

    fn delay_all(&mut self, code: &Code<'db>, terms: &[TermId]) -> Vec<Value<'db>> {
        terms.iter().map(|term| self.delay(code.at(*term))).collect()
    }

    fn variable(&mut self, code: &Code<'db>, var: Var) -> Value<'db> {
        if let Some(value) = code.lookup(var) {
            return value.clone();
        }
        let core = code.at.core;
        match self.scopes.function(core, var) {
            Some(lambda) => function(Code::closed(core, lambda), None),
            None => {
                let place = self.places.id(Place::Outer(address(core), var));
                self.places.call(place, core.written_name(var));
                Value::Old(place)
            }
        }
    }

    /// The distinct ways in which `code` returns, when it is not in tail position.
    fn results(&mut self, code: &Code<'db>, state: State<'db>) -> Vec<(Value<'db>, State<'db>)> {
        let returned = |Ending { flow, state }| match flow {
            Flow::Return(value) => Some((value, state)),
            Flow::Jump(..) => None,
        };
        let endings = self.eval(code, state, false);
        self.merged(endings).into_iter().filter_map(returned).collect()
    }

    /// Joins the paths that are alike. With too many left, the loop is given up.
    fn merged(&mut self, endings: Vec<Ending<'db>>) -> Vec<Ending<'db>> {
        let mut distinct: Vec<Ending<'db>> = Vec::new();
        for ending in endings {
            if distinct.len() > MAX_PATHS {
                self.steps += BUDGET;
                return Vec::new();
            } else if !distinct
                .iter()
                .any(|it| it.flow == ending.flow && it.state.is_like(&ending.state))
            {
                distinct.push(ending);
            }
        }
        distinct
    }

    /// In tail position, a return is an exit of the loop and is kept in [`Self::exits`].
    fn finish(
        &mut self,
        at: Spot<'db>,
        results: Vec<(Value<'db>, State<'db>)>,
        is_tail: bool,
    ) -> Vec<Ending<'db>> {
        if is_tail {
            self.exits.extend(results.into_iter().map(|(value, state)| (at, value, state)));
            return Vec::new();
        }
        results
            .into_iter()
            .map(|(value, state)| Ending { flow: Flow::Return(value), state })
            .collect()
    }

    fn eval(&mut self, code: &Code<'db>, state: State<'db>, is_tail: bool) -> Vec<Ending<'db>> {
        self.steps += 1;
        let at = code.at;
        match &at.core[at.term] {
            _ if self.is_exhausted() => Vec::new(),
            Term::Bottom | Term::Reference(_) => Vec::new(),
            Term::Var(_) | Term::Literal(_) | Term::Token(_) | Term::Con(..) | Term::Lambda(..) => {
                match self.delay(code.clone()) {
                    // A thunk in tail position may start the next round.
                    Value::Thunk(thunk) if is_tail && state.result_of(&thunk).is_none() => {
                        self.eval(&thunk, state, true)
                    }
                    value => {
                        let results = self.force(&value, state);
                        self.finish(at, results, is_tail)
                    }
                }
            }
            Term::Opaque(parts) => {
                let parts = self.delay_all(code, parts);
                self.unknown_call(at, &parts, state, is_tail)
            }
            Term::App(..) | Term::Global(_) => self.call(code, state, is_tail),
            Term::Let(var, value, body) => {
                let value = self.delay(code.at(*value));
                self.eval(&code.at(*body).with([(*var, value)]), state, is_tail)
            }
            Term::LetRec(_, body) => {
                self.eval(&with_group(code.at(*body), at.term), state, is_tail)
            }
            Term::Case(scrutinee, alternatives) => {
                let results = self.results(&code.at(*scrutinee), state).into_iter();
                results
                    .flat_map(|(value, state)| {
                        self.case(code, &value, alternatives, &state, is_tail)
                    })
                    .collect()
            }
            Term::Join { label, params, value, body } => {
                let resume = |ending: Ending<'db>, this: &mut Self| match ending.flow {
                    Flow::Jump(target, args) if target == *label => this.eval(
                        &code.at(*value).with(params.iter().copied().zip(args)),
                        ending.state,
                        is_tail,
                    ),
                    _ => vec![ending],
                };
                let endings = self.eval(&code.at(*body), state, is_tail);
                self.merged(endings).into_iter().flat_map(|it| resume(it, self)).collect()
            }
            Term::Jump(label, args) => {
                vec![Ending { flow: Flow::Jump(*label, self.delay_all(code, args)), state }]
            }
            // A precise exception leaves the loop. To GHC, other primitive effects are no barrier.
            Term::Effect(body) if at.core[*body] == Term::Bottom => {
                self.finish(at, vec![(Value::Other, state)], true)
            }
            Term::Effect(body) | Term::Watch(_, body) | Term::Touch(_, body) => {
                self.eval(&code.at(*body), state, is_tail)
            }
        }
    }

    fn case(
        &mut self,
        code: &Code<'db>,
        value: &Value<'db>,
        alternatives: &[Alternative],
        state: &State<'db>,
        is_tail: bool,
    ) -> Vec<Ending<'db>> {
        let mut endings = Vec::new();
        for (position, Alternative { pattern, body }) in alternatives.iter().enumerate() {
            let mut state = state.clone();
            let (values, is_certain) = match (pattern, value) {
                (Pattern::Con(con, _), Value::Built(built)) if *con != built.con => continue,
                (Pattern::Con(..), Value::Built(built)) => (built.fields.clone(), true),
                (Pattern::Con(con, vars), Value::Old(whole)) => {
                    let known =
                        state.matched.iter().find(|(place, _)| place == whole).map(|(_, con)| *con);
                    match known {
                        Some(known) if known != *con => continue,
                        Some(_) => {}
                        None => state.matched.push((*whole, *con)),
                    }
                    let field =
                        |index| Value::Old(self.places.id(Place::Field(*whole, *con, index)));
                    ((0..vars.len()).map(field).collect(), known.is_some())
                }
                (Pattern::Con(_, vars), _) => (vec![Value::Other; vars.len()], false),
                _ => (vec![value.clone()], false),
            };
            for (var, value) in pattern.vars().iter().zip(&values) {
                if let Value::Old(place) = value {
                    self.places.call(*place, code.at.core.written_name(*var));
                }
            }
            if alternatives.len() > 1 && !is_certain {
                state.branch = Some((code.at, position));
            }
            let inner = code.at(*body).with(pattern.vars().iter().copied().zip(values));
            endings.extend(self.eval(&inner, state, is_tail));
            if is_certain {
                break;
            }
        }
        endings
    }
}

fn function<'db>(code: Code<'db>, group: Option<TermId>) -> Value<'db> {
    Value::Function(Rc::new(Function { code, group, args: Vec::new() }))
}

/// `code`, in the scope of a recursive group. Nothing is known of a recursive thunk.
fn with_group(code: Code<'_>, group: TermId) -> Code<'_> {
    let Term::LetRec(bindings, _) = &code.at.core[group] else { return code };
    let member = |&(var, value): &(Var, TermId)| match code.at.core[value] {
        Term::Lambda(..) => (var, function(code.at(value), Some(group))),
        _ => (var, Value::Other),
    };
    code.clone().with(bindings.iter().map(member))
}
