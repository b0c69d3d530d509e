//! A lazy evaluator that takes every branch, and stops where the next round would begin.
//!
//! Each evaluation gives a list of results, one for each path, with the [`State`] of that path.

mod calls;
mod unknown;

use std::rc::Rc;

use smallvec::{SmallVec, smallvec};

use super::places::{Place, Places};
use super::values::{Branch, Built, Certainty, Code, Function, Spot, State, Value};
use crate::analysis::budget::Budget;
use crate::analysis::scopes::Scopes;
use crate::ir::{Alternative, Core, Pattern, Term, TermId, Var};
use crate::project::Db;
use crate::syntax::surface::Literal;
use crate::vocabulary::Strictness;

/// How many terms may be evaluated for one loop.
const MAX_STEPS: usize = 2_000;
/// The largest function that is run, in terms.
pub const MAX_SIZE: usize = 400;
/// How many paths may be followed at once.
const MAX_PATHS: usize = 16;

pub struct Machine<'a, 'db> {
    db: &'db Db,
    scopes: &'a Scopes<'db>,
    budget: Budget,
    /// The lambda of the loop.
    head: Spot<'db>,
    /// The lambdas that are being run.
    entered: Vec<Spot<'db>>,
    pub places: Places,
    pub rounds: Vec<Round<'db>>,
    pub exits: Vec<Exit<'db>>,
    /// How often the loop has called itself other than in tail position.
    pub recursions: usize,
    /// Whether some path has divided or shifted a number.
    pub has_divided: bool,
    /// Whether large functions are looked into. That is costly, so it is turned on only for
    /// evaluating the values that a round passes on.
    pub enters_large_functions: bool,
}

/// A tail call of the loop.
pub struct Round<'db> {
    pub at: Spot<'db>,
    pub args: Vec<Value<'db>>,
    pub state: State<'db>,
}

/// A place where the loop returns or throws.
pub struct Exit<'db> {
    pub at: Spot<'db>,
    pub result: Value<'db>,
    pub state: State<'db>,
}

/// Where a term stands in the body of the loop.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Position {
    /// Its value is the loop's result. So a return is an [`Exit`], and a call of the loop a [`Round`].
    Tail,
    /// Something waits for its value.
    Operand,
}

/// One way for an evaluation to end.
struct Ending<'db> {
    flow: Flow<'db>,
    state: State<'db>,
}

#[derive(PartialEq)]
enum Flow<'db> {
    Return(Value<'db>),
    /// To the label of an enclosing [`Term::Join`].
    Jump(Var, Vec<Value<'db>>),
}

/// A value and the state after it, for each path that returns.
type Results<'db> = SmallVec<[(Value<'db>, State<'db>); 1]>;

/// Most evaluations end in one way.
type Endings<'db> = SmallVec<[Ending<'db>; 1]>;

impl<'a, 'db> Machine<'a, 'db> {
    pub fn new(db: &'db Db, head: Spot<'db>, scopes: &'a Scopes<'db>) -> Self {
        Machine {
            db,
            scopes,
            budget: Budget::new(MAX_STEPS),
            head,
            entered: Vec::new(),
            places: Places::default(),
            rounds: Vec::new(),
            exits: Vec::new(),
            recursions: 0,
            has_divided: false,
            enters_large_functions: false,
        }
    }

    /// Whether some paths were not followed, so that nothing can be concluded.
    pub fn is_exhausted(&self) -> bool {
        self.budget.is_exhausted()
    }

    /// Runs the body of the loop, which fills [`Self::rounds`] and [`Self::exits`].
    pub fn run_round(&mut self, args: Vec<Value<'db>>) {
        let (params, body) = self.head.core.function(self.head.term);
        let code = Code::closed(self.head.core, body).with(params.iter().copied().zip(args));
        self.eval(&code, State::default(), Position::Tail);
    }

    /// Runs the rest of a list that the loop has yielded, as its consumer will. That fills
    /// [`Self::rounds`] and [`Self::exits`] further.
    pub fn resume(&mut self, rest: &Code<'db>, state: State<'db>) {
        self.eval(rest, state, Position::Tail);
    }

    /// Evaluates `value` to its outermost constructor.
    pub fn force(&mut self, value: &Value<'db>, mut state: State<'db>) -> Results<'db> {
        match value {
            Value::Thunk(thunk) => self.force_thunk(thunk, state),
            Value::Old(place) => {
                state.mark_forced(*place, Certainty::Certainly);
                smallvec![(value.clone(), state)]
            }
            _ => smallvec![(value.clone(), state)],
        }
    }

    fn force_thunk(&mut self, thunk: &Rc<Code<'db>>, state: State<'db>) -> Results<'db> {
        if let Some(result) = state.result_of(thunk) {
            return smallvec![(result.clone(), state)];
        }
        let mut results = self.results(thunk, state);
        // Only a shared thunk can be forced again. Recording the others too would make states
        // differ, and so keep paths from being merged.
        if Rc::strong_count(thunk) > 1 {
            for (result, state) in &mut results {
                state.evaluated.push((thunk.clone(), result.clone()));
            }
        }
        results
    }

    /// Evaluates `value` as deeply as `strictness` says, and gives the states after that.
    pub fn demand(
        &mut self,
        value: &Value<'db>,
        strictness: &Strictness,
        state: State<'db>,
    ) -> Vec<State<'db>> {
        if *strictness == Strictness::Lazy {
            return vec![state];
        }
        let mut all = Vec::new();
        for (value, mut state) in self.force(value, state) {
            match (strictness, &value) {
                (Strictness::Head, _) => all.push(state),
                (Strictness::Product(demands), Value::Built(built)) => {
                    let mut states = vec![state];
                    for (field, demand) in built.fields.iter().zip(demands.iter()) {
                        let before = states.into_iter();
                        states = before.flat_map(|it| self.demand(field, demand, it)).collect();
                    }
                    all.extend(states);
                }
                _ => {
                    self.mark_maybe_forced(&value, &mut state);
                    all.push(state);
                }
            }
        }
        all
    }

    /// The value of `code` as an argument: a thunk, unless it needs no evaluation.
    pub fn delay(&mut self, code: Code<'db>) -> Value<'db> {
        match &code.at.core[code.at.term] {
            Term::Var(var) => self.variable(&code, *var),
            Term::Literal(Literal::Integer(_) | Literal::Fractional) => Value::Number,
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

    /// A variable that the round does not bind is a local function or an old value.
    fn variable(&mut self, code: &Code<'db>, var: Var) -> Value<'db> {
        if let Some(value) = code.lookup(var) {
            return value.clone();
        }
        let core = code.at.core;
        if let Some(lambda) = self.scopes.function(core, var) {
            return function(Code::closed(core, lambda), None);
        }
        let place = self.places.id(Place::Outer(core.id(), var));
        self.places.set_name_if_unset(place, core.written_name(var));
        Value::Old(place)
    }

    /// The distinct ways in which `code` returns, as an operand.
    fn results(&mut self, code: &Code<'db>, state: State<'db>) -> Results<'db> {
        let endings = self.eval(code, state, Position::Operand);
        let mut results = Results::new();
        for Ending { flow, state } in self.merged(endings) {
            if let Flow::Return(value) = flow {
                results.push((value, state));
            }
        }
        results
    }

    /// Drops each path that is like an earlier one. If too many are left, it exhausts the budget.
    fn merged(&mut self, endings: Endings<'db>) -> Endings<'db> {
        let mut distinct = Endings::new();
        for ending in endings {
            if distinct.len() > MAX_PATHS {
                self.budget.exhaust();
                return Endings::new();
            }
            let is_alike =
                |it: &Ending<'db>| it.flow == ending.flow && it.state.is_like(&ending.state);
            if !distinct.iter().any(is_alike) {
                distinct.push(ending);
            }
        }
        distinct
    }

    /// Returns `results` from the term `at`: out of the loop, or to what waits for them.
    fn finish(&mut self, at: Spot<'db>, results: Results<'db>, position: Position) -> Endings<'db> {
        let mut endings = Endings::new();
        for (result, state) in results {
            match position {
                Position::Tail => self.exits.push(Exit { at, result, state }),
                Position::Operand => endings.push(Ending { flow: Flow::Return(result), state }),
            }
        }
        endings
    }

    /// Evaluates `code` along every path. In tail position the paths end up in [`Self::rounds`] and
    /// [`Self::exits`], and only jumps are returned.
    fn eval(&mut self, code: &Code<'db>, state: State<'db>, position: Position) -> Endings<'db> {
        if self.budget.spend(1).is_none() {
            return Endings::new();
        }
        let at = code.at;
        match &at.core[at.term] {
            Term::Bottom | Term::Reference(_) => Endings::new(),
            Term::Var(_) | Term::Literal(_) | Term::Token(_) | Term::Con(..) | Term::Lambda(..) => {
                let value = self.delay(code.clone());
                // A thunk in tail position may start the next round.
                if let Value::Thunk(thunk) = &value
                    && position == Position::Tail
                    && state.result_of(thunk).is_none()
                {
                    return self.eval(thunk, state, position);
                }
                let results = self.force(&value, state);
                self.finish(at, results, position)
            }
            Term::Opaque(parts) => {
                let parts = self.delay_all(code, parts);
                self.unknown_call(at, &parts, state, position)
            }
            Term::App(..) | Term::Global(_) => self.call(code, state, position),
            Term::Let(var, value, body) => {
                let value = self.delay(code.at(*value));
                self.eval(&code.at(*body).with([(*var, value)]), state, position)
            }
            Term::LetRec(_, body) => {
                self.eval(&with_group(code.at(*body), at.term), state, position)
            }
            Term::Case(scrutinee, alternatives) => {
                let mut endings = Endings::new();
                for (value, state) in self.results(&code.at(*scrutinee), state) {
                    endings.extend(self.case(code, &value, alternatives, state, position));
                }
                endings
            }
            Term::Join { label, params, value, body } => {
                // Merge the paths first, so that the shared code runs once for those that are alike.
                let arrivals = self.eval(&code.at(*body), state, position);
                let mut endings = Endings::new();
                for ending in self.merged(arrivals) {
                    match ending.flow {
                        Flow::Jump(target, args) if target == *label => {
                            let shared = code.at(*value).with(params.iter().copied().zip(args));
                            endings.extend(self.eval(&shared, ending.state, position));
                        }
                        _ => endings.push(ending),
                    }
                }
                endings
            }
            Term::Jump(label, args) => {
                smallvec![Ending { flow: Flow::Jump(*label, self.delay_all(code, args)), state }]
            }
            // A precise exception leaves the loop. To GHC, other primitive effects are no barrier.
            Term::Effect(body) if at.core[*body] == Term::Bottom => {
                self.finish(at, smallvec![(Value::Other, state)], Position::Tail)
            }
            Term::Effect(body) | Term::Watch(_, body) | Term::Touch(_, body) => {
                self.eval(&code.at(*body), state, position)
            }
        }
    }

    /// Runs each alternative that the evaluated `value` may match.
    fn case(
        &mut self,
        code: &Code<'db>,
        value: &Value<'db>,
        alternatives: &[Alternative],
        mut state: State<'db>,
        position: Position,
    ) -> Endings<'db> {
        let known = match value {
            Value::Built(built) => Some(built.con),
            Value::Old(place) => state.constructor_of(*place),
            _ => None,
        };
        let mut endings = Endings::new();
        for (index, Alternative { pattern, body }) in alternatives.iter().enumerate() {
            let is_certain = match (pattern, known) {
                (Pattern::Con(con, _), Some(known)) if *con != known => continue,
                (Pattern::Con(..), Some(_)) => true,
                _ => false,
            };
            let is_last = is_certain || index + 1 == alternatives.len();
            let mut state = if is_last { std::mem::take(&mut state) } else { state.clone() };
            if let (Pattern::Con(con, _), Value::Old(whole), None) = (pattern, value, known) {
                state.matched.push((*whole, *con));
            }
            let values = self.bound_values(code.at.core, pattern, value);
            if alternatives.len() > 1 && !is_certain {
                state.last_branch = Some(Branch { case: code.at, alternative: index });
            }
            let inner = code.at(*body).with(pattern.vars().iter().copied().zip(values));
            endings.extend(self.eval(&inner, state, position));
            if is_certain {
                break;
            }
        }
        endings
    }

    /// The values that `pattern` binds when it matches `value`. An old value that has no name yet
    /// takes that of its variable.
    fn bound_values(
        &mut self,
        core: &Core,
        pattern: &Pattern,
        value: &Value<'db>,
    ) -> Vec<Value<'db>> {
        let values = match (pattern, value) {
            (Pattern::Con(..), Value::Built(built)) => built.fields.clone(),
            (Pattern::Con(con, vars), Value::Old(whole)) => (0..vars.len())
                .map(|index| Value::Old(self.places.id(Place::Field(*whole, *con, index))))
                .collect(),
            (Pattern::Con(_, vars), _) => vec![Value::Other; vars.len()],
            _ => vec![value.clone()],
        };
        for (var, value) in pattern.vars().iter().zip(&values) {
            if let Value::Old(place) = value {
                self.places.set_name_if_unset(*place, core.written_name(*var));
            }
        }
        values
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
