//! Box demand: whether a function is better off with an argument's fields than with the argument.
//!
//! Note [Reboxing]
//! A worker that takes the fields of `p` must build `p` again wherever it needs `p` whole, and so
//! allocates where the caller had a box already. As in GHC, one such use on any path keeps the box:
//! `push p@(_, n) rest = if n > 0 then p : rest else []`. Two uses do not count. One is on a path
//! that fails anyway. The other returns a small value, which the worker can return unboxed too.

use rustc_hash::{FxHashMap, FxHashSet};

use super::budget::Budget;
use super::demand::signature;
use super::groups::group;
use super::scopes::DefinitionKind;
use super::survey::Survey;
use crate::ir::{
    Callee, Constructor, Pattern, Site, Term, TermId, Unit, UnitKey, Var, core, is_primitive_number,
};
use crate::names::{ConstructorRef, Def, constructor, value};
use crate::project::Db;
use crate::types::{Shape, expand, is_unlifted, representation, scheme, type_parameters};
use crate::vocabulary::{Demand, Module, Outcome, Symbol, Type, Value};

/// GHC gives a worker no more arguments or results than this for the fields of one value.
pub(super) const MAX_FIELDS: usize = 10;
/// The most fields of a value that is expected to be taken apart by the caller it is returned to.
const SMALL_RESULT: usize = 3;
/// How many terms and uses may be visited for one unit. Past that, its parameters stay boxed.
const BUDGET: usize = 200_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BoxDemand {
    /// The value is lazy, or has several constructors, or is needed whole.
    Boxed,
    Unboxed {
        /// The only constructor of its type.
        con: Symbol,
        /// A place that returns it, where it is built again unless the result is unboxed too.
        returned: Option<Site>,
    },
}

/// For each parameter of a unit.
#[salsa::tracked(returns(deref))]
pub fn box_demands<'db>(db: &'db dyn salsa::Database, key: UnitKey<'db>) -> Vec<BoxDemand> {
    let ty = type_of(db, key.unit(db));
    let (types, _) = Shape::split(&ty);
    let demands = &signature(db, key).args;
    let candidates: Vec<_> = demands
        .iter()
        .enumerate()
        .map(|(position, demand)| unboxable(db, types.get(position)?, demand))
        .collect();
    if candidates.iter().all(Option::is_none) {
        return vec![BoxDemand::Boxed; demands.len()];
    }

    let core = core(db, key);
    let mut flows = Flows {
        key,
        survey: Survey::new(db, core),
        sinks: FxHashMap::default(),
        budget: Budget::new(BUDGET),
    };
    let (params, body) = core.function(core.root);
    let is_recursive = !group(db, key).is_empty();
    flows.term(body, if is_recursive { Sink::LOOP_RESULT } else { Sink::RESULT });
    let demand = |(param, candidate): (&Var, Option<ConstructorRef<'_>>)| {
        flows.box_demand(*param, candidate?)
    };
    params.iter().zip(candidates).map(demand).map(|it| it.unwrap_or(BoxDemand::Boxed)).collect()
}

/// The type of a unit's definition, at the unit's types.
pub(super) fn type_of(db: &Db, unit: &Unit) -> Type {
    let declared = scheme(db, unit.def.key(db));
    let bindings: Vec<_> = type_parameters(declared).zip(unit.types.iter().cloned()).collect();
    declared.body.substitute(&bindings)
}

/// The constructor of a parameter that could be taken apart ahead of a call.
fn unboxable<'db>(db: &'db Db, ty: &Type, demand: &Demand) -> Option<ConstructorRef<'db>> {
    if !demand.is_strict() || is_unlifted(db, ty) {
        return None;
    }
    let con = only_constructor(db, ty)?;
    let decl = con.decl();
    let is_plain = decl.result.is_none() && decl.context.is_empty() && !is_existential(con);
    let is_recursive = decl.fields.iter().any(|field| field.ty.head() == Some(con.data_symbol));
    let used = (0..decl.fields.len()).filter(|position| !demand.ignores_field(*position)).count();
    if is_plain && !is_recursive && used <= MAX_FIELDS { Some(con) } else { None }
}

/// The constructor of a type that has only one, behind any newtypes.
pub(super) fn only_constructor<'db>(db: &'db Db, ty: &Type) -> Option<ConstructorRef<'db>> {
    let first = ConstructorRef::all(db, representation(db, ty).head()?).next()?;
    if first.data.constructors.len() == 1 && !first.data.is_newtype { Some(first) } else { None }
}

/// Whether a field has a type variable that the constructor's result does not show.
pub(super) fn is_existential(con: ConstructorRef<'_>) -> bool {
    let mut variables = Vec::new();
    match &con.decl().result {
        Some(arguments) => {
            for argument in arguments {
                argument.collect_variables(&mut variables);
            }
        }
        None => variables.extend(&con.data.params),
    }
    let shown = variables.len();
    for field in &con.decl().fields {
        field.ty.collect_variables(&mut variables);
    }
    variables.len() > shown
}

/// Whether a field holds the contents of its value and no box. GHC sees to that for a strict field
/// whose contents fit in a word, such as an `!Int` or an `!(IORef a)`.
pub(super) fn is_unpacked(db: &Db, con: Constructor, position: usize) -> bool {
    if !con.is_strict_in(position) {
        return false;
    }
    let field = constructor(db, con.symbol).and_then(|con| con.decl().fields.get(position));
    let inner = field.and_then(|field| only_constructor(db, &expand(db, &field.ty)));
    inner.is_some_and(|inner| inner.decl().fields.len() == 1)
}

/// The parameter types and the result type of a compiled function. `None` for a method, whose
/// instance was compiled at types that its class does not show.
pub(super) fn compiled_type(db: &Db, symbol: Symbol) -> Option<(Vec<&Type>, &Type)> {
    match value(db, symbol) {
        Some(Value::Method { .. }) => None,
        _ => Some(Shape::split(&scheme(db, Def::top(symbol).key(db)).body)),
    }
}

/// Where the value of a term goes.
#[derive(Clone, Copy)]
enum Sink {
    /// It is taken apart, or only evaluated.
    Opened,
    /// It is stored, or given to code that wants it whole.
    Kept,
    /// It is returned, and so are the fields of a small product down to this depth.
    Returned { field_depth: usize },
    /// It is given to library code that a model leaves out.
    Library,
    /// It becomes this variable, and goes wherever that does.
    Variable(Var),
}

impl Sink {
    const RESULT: Sink = Sink::Returned { field_depth: 0 };
    /// GHC expects the callers of a loop to take its result apart one level further.
    const LOOP_RESULT: Sink = Sink::Returned { field_depth: 1 };
}

/// Where the variables of one unit go.
struct Flows<'db> {
    key: UnitKey<'db>,
    survey: Survey<'db>,
    /// For each variable, its mentions and their sinks.
    sinks: FxHashMap<Var, Vec<(TermId, Sink)>>,
    budget: Budget,
}

impl Flows<'_> {
    /// Follows a parameter to all its sinks. `None` if it has to stay boxed.
    fn box_demand(&mut self, param: Var, con: ConstructorRef<'_>) -> Option<BoxDemand> {
        // The library unboxes its own types, such as `MVar` and `Text`. But a number may just as
        // well be an element of a container, which stays boxed.
        let is_opened_by_library = matches!(con.data_symbol.module, Module::Library(_))
            && !con.data_symbol.name.starts_with('(')
            && !is_primitive_number(&Type::con(con.data_symbol, []));
        let is_small = con.decl().fields.len() <= SMALL_RESULT;
        let mut returned = None;
        let mut seen = FxHashSet::from_iter([param]);
        let mut pending = vec![param];
        self.budget.spend(1)?;
        while let Some(var) = pending.pop() {
            for &(mention, sink) in self.sinks.get(&var).into_iter().flatten() {
                self.budget.spend(1)?;
                match sink {
                    Sink::Opened => {}
                    Sink::Library if is_opened_by_library => {}
                    Sink::Returned { .. } if is_small => {
                        returned.get_or_insert(self.survey.core.own_site(mention));
                    }
                    Sink::Variable(next) => {
                        if seen.insert(next) {
                            pending.push(next);
                        }
                    }
                    Sink::Kept | Sink::Library | Sink::Returned { .. } => return None,
                }
            }
        }
        Some(BoxDemand::Unboxed { con: con.symbol(), returned })
    }

    /// Records the sinks of the variables in `term`, whose own value goes to `sink`.
    fn term(&mut self, term: TermId, sink: Sink) {
        let core = self.survey.core;
        let fails = self.survey.demands.outcome(term) == Outcome::DIVERGES;
        if self.budget.spend(1).is_none() || fails {
            return;
        }
        match &core[term] {
            Term::Var(var) => self.sinks.entry(*var).or_default().push((term, sink)),
            Term::Con(con, fields) => {
                for (position, field) in fields.iter().enumerate() {
                    self.operand(*field, self.field_sink(*con, position, fields.len(), sink));
                }
            }
            Term::App(head, args) => {
                self.term(*head, Sink::Opened);
                for (position, arg) in args.iter().enumerate() {
                    self.operand(*arg, self.argument_sink(*head, position));
                }
            }
            Term::Jump(label, args) => {
                for (position, arg) in args.iter().enumerate() {
                    self.operand(*arg, self.local_sink(*label, position));
                }
            }
            Term::Let(var, value, body) => {
                self.definition(*var, *value, Sink::RESULT);
                self.term(*body, sink);
            }
            Term::LetRec(bindings, body) => {
                for (var, value) in bindings {
                    self.definition(*var, *value, Sink::LOOP_RESULT);
                }
                self.term(*body, sink);
            }
            Term::Case(scrutinee, alternatives) => {
                let scrutinee_sink = match alternatives.last().map(|it| &it.pattern) {
                    Some(Pattern::Any(Some(binder))) => Sink::Variable(*binder),
                    _ => Sink::Opened,
                };
                self.term(*scrutinee, scrutinee_sink);
                for alternative in alternatives {
                    self.term(alternative.body, sink);
                }
            }
            Term::Lambda(_, body) => self.term(*body, Sink::Kept),
            Term::Opaque(parts) => {
                for part in parts {
                    self.operand(*part, Sink::Kept);
                }
            }
            _ => {
                for child in core.children(term) {
                    self.term(child, sink);
                }
            }
        }
    }

    /// An argument or a field, which is skipped if nothing uses it.
    fn operand(&mut self, term: TermId, sink: Sink) {
        if self.survey.demands.passed(term).is_some_and(|demand| !demand.is_absent()) {
            self.term(term, sink);
        }
    }

    /// `result` is the sink of the body, if the definition is a function.
    fn definition(&mut self, var: Var, value: TermId, result: Sink) {
        if self.survey.demands.on(var).is_none_or(Demand::is_absent) {
            return;
        }
        match self.survey.core[value] {
            Term::Lambda(_, body) => self.term(body, result),
            _ => self.term(value, self.variable_sink(var)),
        }
    }

    /// A lazy variable may be a thunk, which holds its value in a box.
    fn variable_sink(&self, var: Var) -> Sink {
        let is_strict = self.survey.demands.on(var).is_some_and(Demand::is_strict);
        if is_strict { Sink::Variable(var) } else { Sink::Kept }
    }

    /// For one of the `count` fields of a constructor whose value goes to `sink`.
    fn field_sink(&self, con: Constructor, position: usize, count: usize, sink: Sink) -> Sink {
        if is_unpacked(self.survey.db, con, position) {
            return Sink::Opened;
        }
        match sink {
            // This is how an action returns its result.
            Sink::Returned { .. } if con.symbol.is_unlifted() => sink,
            Sink::Returned { field_depth: depth @ 1.. }
                if con.is_product && count <= SMALL_RESULT =>
            {
                Sink::Returned { field_depth: depth - 1 }
            }
            _ => Sink::Kept,
        }
    }

    fn argument_sink(&self, head: TermId, position: usize) -> Sink {
        let core = self.survey.core;
        match &core[head] {
            Term::Var(function) => self.local_sink(*function, position),
            Term::Global(callee) => self.global_sink(callee, position),
            Term::Opaque(_) if core.def_of(core.origin(head)).is_model() => Sink::Library,
            _ => Sink::Kept,
        }
    }

    /// For an argument of a local function or of a label.
    fn local_sink(&self, function: Var, position: usize) -> Sink {
        let Some(definition) = self.survey.definitions.get(function) else { return Sink::Kept };
        match (definition.params.get(position), definition.kind) {
            (Some(param), DefinitionKind::Label) => Sink::Variable(*param),
            (Some(param), _) => self.variable_sink(*param),
            (None, _) => Sink::Kept,
        }
    }

    fn global_sink(&self, callee: &Callee, position: usize) -> Sink {
        let Survey { db, core, .. } = self.survey;
        let is_opened = match callee {
            Callee::Unit(unit) if unit == self.key.unit(db) => {
                let (params, _) = core.function(core.root);
                return params.get(position).map_or(Sink::Kept, |it| self.variable_sink(*it));
            }
            Callee::Unit(unit) => {
                let key = unit.clone().key(db);
                if group(db, self.key).contains(&key) {
                    // The others of a recursive group are taken to unbox what they can.
                    signature(db, key).args.get(position).is_some_and(Demand::is_strict)
                } else {
                    matches!(box_demands(db, key).get(position), Some(BoxDemand::Unboxed { .. }))
                }
            }
            // Compiled code opens a strict argument, unless it takes values of any type there.
            Callee::Compiled(symbol, signature) => {
                signature.args.get(position).is_some_and(Demand::is_strict)
                    && compiled_type(db, *symbol).is_none_or(|(parameters, _)| {
                        parameters.get(position).is_some_and(|ty| ty.head().is_some())
                    })
            }
            Callee::Load | Callee::Store => position == 0,
            _ => false,
        };
        if is_opened { Sink::Opened } else { Sink::Kept }
    }
}
