//! Constructed results: whether a function builds its result itself on every path that returns.
//!
//! A worker can then return the fields, and leave the constructor to a wrapper, where it often
//! meets a match and vanishes. This is GHC's CPR analysis, put as a search: from the body, follow
//! every tail call and every returned variable to the places that make the value. A loop adds no
//! new places, so no fixpoint is needed.

use rustc_hash::{FxHashMap, FxHashSet};

use super::boxing::{
    BoxDemand, MAX_FIELDS, box_demands, compiled_type, is_existential, is_unpacked,
    only_constructor, type_of,
};
use super::budget::Budget;
use super::demand::signature;
use super::groups::group;
use super::scopes::DefinitionKind;
use super::survey::Survey;
use crate::ir::{Callee, Constructor, Core, Pattern, Term, TermId, UnitKey, Var, core, shape};
use crate::names::{ConstructorRef, constructor};
use crate::project::Db;
use crate::types::{Shape, expand};
use crate::vocabulary::{Demand, Symbol, Type};

/// How many terms may be visited for one function, in it and in its recursive group.
const BUDGET: usize = 50_000;
/// Through how many other types a constructor is searched for its own.
const RECURSION_DEPTH: usize = 3;

/// The constructor that a worker could leave out of the result, or of an action's result.
#[salsa::tracked(returns(copy))]
pub fn constructed_result<'db>(db: &'db dyn salsa::Database, key: UnitKey<'db>) -> Option<Symbol> {
    let unit = key.unit(db);
    let shape = shape(db, unit.def);
    if shape.arity() == 0 {
        return None;
    }
    let ty = type_of(db, unit);
    let (part, result) = match Shape::split(&ty) {
        (_, action) if shape.is_action => (Part::ActionResult, action.arguments().last()?),
        (_, result) => (Part::Whole, result),
    };
    if result.is_unlifted() {
        return None;
    }

    let con = match built(db, key, part)? {
        Built::Nothing => return None,
        Built::OnlyConstructor => only_constructor(db, result)?,
        Built::Constructor(con) => constructor(db, con.symbol)?,
    };
    let can_be_unboxed = con.decl().fields.len() <= MAX_FIELDS
        && !is_existential(con)
        && !leads_to(db, con, con.data_symbol, RECURSION_DEPTH);
    if can_be_unboxed { Some(con.symbol()) } else { None }
}

/// Whether the fields of `con` can hold a value of the type `data`. If that is the constructor's own
/// type, its results are stored more often than matched, so unboxing them gains nothing.
fn leads_to(db: &Db, con: ConstructorRef<'_>, data: Symbol, depth: usize) -> bool {
    con.decl().fields.iter().any(|field| holds(db, &expand(db, &field.ty), data, depth))
}

fn holds(db: &Db, ty: &Type, data: Symbol, depth: usize) -> bool {
    let Some(head) = ty.head() else { return false };
    if ty.as_function().is_some() {
        return false;
    }
    head == data
        || ty.arguments().iter().any(|argument| holds(db, argument, data, depth))
        || depth > 1 && ConstructorRef::all(db, head).any(|con| leads_to(db, con, data, depth - 1))
}

/// What all the paths that return have in common.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Built {
    /// No path returns.
    Nothing,
    /// They build the value by means that name no constructor, such as a literal or arithmetic. That
    /// is of use if its type has only one.
    OnlyConstructor,
    Constructor(Constructor),
}

/// `None` if some path returns a value that is not built on the spot, or if paths differ.
#[salsa::tracked(returns(copy))]
fn built<'db>(db: &'db dyn salsa::Database, key: UnitKey<'db>, part: Part) -> Option<Built> {
    let mut search = Search {
        db,
        group: group(db, key),
        units: FxHashMap::default(),
        pending: Vec::new(),
        seen: FxHashSet::default(),
        budget: Budget::new(BUDGET),
        built: Built::Nothing,
    };
    search.follow_body(key, part);
    while let Some(place) = search.pending.pop() {
        search.visit(place)?;
    }
    Some(search.built)
}

/// Which part of a term's value is the result in question.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Part {
    Whole,
    /// The second field of the `(# token, result #)` that an action returns.
    ActionResult,
}

/// A term whose value may become the result.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Place<'db> {
    unit: UnitKey<'db>,
    term: TermId,
    part: Part,
}

/// Where a variable that has no definition gets its value.
#[derive(Clone)]
enum Source {
    /// The parameter of the unit at this position.
    Parameter(usize),
    /// It names the value of this scrutinee.
    Scrutinee(TermId),
    Field {
        scrutinee: TermId,
        con: Constructor,
        position: usize,
    },
    /// A parameter of a label, with what each jump passes for it.
    Jumps(Vec<TermId>),
}

struct UnitFacts<'db> {
    survey: Survey<'db>,
    sources: FxHashMap<Var, Source>,
}

/// Its methods give `None` on finding a path that returns a value which is not built on the spot.
struct Search<'db> {
    db: &'db Db,
    /// The units whose bodies are searched. Any other callee has an answer of its own.
    group: &'db [UnitKey<'db>],
    units: FxHashMap<UnitKey<'db>, UnitFacts<'db>>,
    pending: Vec<Place<'db>>,
    seen: FxHashSet<Place<'db>>,
    budget: Budget,
    /// What the paths so far have in common.
    built: Built,
}

impl<'db> Search<'db> {
    fn follow(&mut self, place: Place<'db>) {
        if self.seen.insert(place) {
            self.pending.push(place);
        }
    }

    fn follow_body(&mut self, unit: UnitKey<'db>, part: Part) {
        let core = core(self.db, unit);
        self.follow(Place { unit, term: core.function(core.root).1, part });
    }

    fn builds(&mut self, found: Built) -> Option<()> {
        self.built = match (self.built, found) {
            (ours, theirs) if ours == theirs => ours,
            (Built::Nothing, other) | (other, Built::Nothing) => other,
            (Built::OnlyConstructor, Built::Constructor(con))
            | (Built::Constructor(con), Built::OnlyConstructor)
                if con.siblings == 1 =>
            {
                Built::Constructor(con)
            }
            _ => return None,
        };
        Some(())
    }

    /// Nothing is known of the result of an action that is not in sight.
    fn builds_only_constructor(&mut self, part: Part) -> Option<()> {
        if part == Part::Whole { self.builds(Built::OnlyConstructor) } else { None }
    }

    fn visit(&mut self, place: Place<'db>) -> Option<()> {
        self.budget.spend(1)?;
        let core = core(self.db, place.unit);
        let at = |term| Place { term, ..place };
        match &core[place.term] {
            Term::Bottom => {}
            Term::Literal(_) => self.builds_only_constructor(place.part)?,
            Term::Con(con, _) if place.part == Part::Whole => {
                self.builds(Built::Constructor(*con))?
            }
            // An action's result may be a thunk, which a worker must not evaluate.
            Term::Con(_, fields) => {
                let [_, result] = fields[..] else { return None };
                if !matches!(core[result], Term::Con(..) | Term::Literal(_) | Term::Var(_)) {
                    return None;
                }
                self.follow(Place { part: Part::Whole, ..at(result) });
            }
            Term::Var(var) => self.visit_variable(place, *var)?,
            Term::Global(_) | Term::App(..) => self.visit_call(place, core)?,
            Term::Case(_, alternatives) => {
                for alternative in alternatives {
                    self.follow(at(alternative.body));
                }
            }
            // A join point is written out only if something jumps to it.
            Term::Join { value, body, .. } => {
                self.follow(at(*value));
                self.follow(at(*body));
            }
            Term::Jump(..) => {}
            Term::Let(_, _, body) | Term::LetRec(_, body) | Term::Effect(body) => {
                self.follow(at(*body))
            }
            _ => return None,
        }
        Some(())
    }

    fn visit_call(&mut self, place: Place<'db>, core: &'db Core) -> Option<()> {
        let (head, args) = core.call(place.term);
        if let Term::Var(function) = core[head] {
            let definition = self.facts(place.unit)?.survey.definitions.get(function)?;
            if definition.params.len() != args.len() {
                return None;
            }
            self.follow(Place { term: definition.body, ..place });
            return Some(());
        }
        match core.callee(place.term)? {
            Callee::Unit(unit) if unit.arity == args.len() => {
                self.visit_unit(unit.clone().key(self.db), place.part)
            }
            Callee::Compiled(_, signature) if !signature.outcome.may_return => Some(()),
            // Compiled code is taken to build its result, unless that may have any type.
            Callee::Compiled(symbol, signature) if signature.args.len() == args.len() => {
                match compiled_type(self.db, *symbol) {
                    Some((_, result)) if result.head().is_none() => None,
                    _ => self.builds_only_constructor(place.part),
                }
            }
            _ => None,
        }
    }

    /// A full call of a unit.
    fn visit_unit(&mut self, key: UnitKey<'db>, part: Part) -> Option<()> {
        let db = self.db;
        if key.unit(db).arity == 0 {
            // A constant that takes work is shared, so no call builds it.
            let constant = core(db, key);
            if !matches!(constant[constant.root], Term::Con(..) | Term::Literal(_)) {
                return if signature(db, key).outcome.may_return { None } else { Some(()) };
            }
        }
        if !self.group.contains(&key) {
            return self.builds(built(db, key, part)?);
        }
        self.follow_body(key, part);
        Some(())
    }

    fn visit_variable(&mut self, place: Place<'db>, var: Var) -> Option<()> {
        let db = self.db;
        let UnitFacts { survey, sources } = self.facts(place.unit)?;
        let core = survey.core;
        let is_strict = survey.demands.on(var).is_some_and(Demand::is_strict);
        let at = |term| Place { term, ..place };
        if let Some(definition) = survey.definitions.get(var) {
            // A lazy thunk is kept in a box, whatever its code builds.
            let is_value = matches!(core[definition.value], Term::Con(..));
            if definition.kind != DefinitionKind::Thunk || !(is_strict || is_value) {
                return None;
            }
            self.follow(at(definition.value));
            return Some(());
        }
        // A value that arrives unboxed is built again to be returned.
        let is_unboxed_parameter = |var: Var| match sources.get(&var) {
            Some(Source::Parameter(position)) => {
                box_demands(db, place.unit)[*position] != BoxDemand::Boxed
            }
            _ => false,
        };
        let is_unboxed = match sources.get(&var).cloned() {
            Some(Source::Parameter(_)) => is_unboxed_parameter(var),
            Some(Source::Scrutinee(scrutinee)) => {
                self.follow(at(scrutinee));
                return Some(());
            }
            Some(Source::Jumps(args)) => {
                for arg in args {
                    self.follow(at(arg));
                }
                return Some(());
            }
            Some(Source::Field { scrutinee, con, .. }) if con.symbol.is_unlifted() => {
                if place.part != Part::Whole {
                    return None;
                }
                self.follow(Place { part: Part::ActionResult, ..at(scrutinee) });
                return Some(());
            }
            Some(Source::Field { scrutinee, con, position }) => {
                let is_in_unboxed_parameter =
                    matches!(core[scrutinee], Term::Var(whole) if is_unboxed_parameter(whole));
                is_unpacked(db, con, position) || is_strict && is_in_unboxed_parameter
            }
            // A parameter of a local function.
            None => is_strict,
        };
        if is_unboxed { self.builds_only_constructor(place.part) } else { None }
    }

    fn facts(&mut self, unit: UnitKey<'db>) -> Option<&UnitFacts<'db>> {
        let core = core(self.db, unit);
        if !self.units.contains_key(&unit) {
            self.budget.spend(core.terms().len())?;
            let survey = Survey::new(self.db, core);
            let sources = sources(&survey);
            self.units.insert(unit, UnitFacts { survey, sources });
        }
        self.units.get(&unit)
    }
}

fn sources(survey: &Survey<'_>) -> FxHashMap<Var, Source> {
    let core = survey.core;
    let mut sources = FxHashMap::default();
    for (position, param) in core.function(core.root).0.iter().enumerate() {
        sources.insert(*param, Source::Parameter(position));
    }
    for (id, term) in core.terms() {
        match *term {
            Term::Case(scrutinee, ref alternatives) => {
                for alternative in alternatives {
                    for (position, var) in alternative.pattern.vars().iter().enumerate() {
                        let source = match alternative.pattern {
                            Pattern::Con(con, _) => Source::Field { scrutinee, con, position },
                            _ => Source::Scrutinee(scrutinee),
                        };
                        sources.insert(*var, source);
                    }
                }
            }
            Term::Jump(_, ref args) => {
                let Some((params, _)) = survey.target(id) else { continue };
                for (param, arg) in params.iter().zip(args) {
                    let source = sources.entry(*param).or_insert(Source::Jumps(Vec::new()));
                    if let Source::Jumps(passed) = source {
                        passed.push(*arg);
                    }
                }
            }
            _ => {}
        }
    }
    sources
}
