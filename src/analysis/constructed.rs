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
use super::scopes::DefinitionKind;
use super::survey::Survey;
use crate::ir::{Callee, Constructor, Core, Pattern, Term, TermId, UnitKey, Var, core, shape};
use crate::names::{ConstructorRef, constructor};
use crate::project::Db;
use crate::types::{Shape, expand};
use crate::vocabulary::{Demand, Symbol, Type};

/// How many terms may be visited for one function, in it and in those that it calls.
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

    let mut search = Search {
        db,
        units: FxHashMap::default(),
        pending: Vec::new(),
        seen: FxHashSet::default(),
        budget: Budget::new(BUDGET),
        built: None,
        only: only_constructor(db, result).map(ConstructorRef::symbol),
    };
    search.follow_body(key, part);
    while let Some(place) = search.pending.pop() {
        search.visit(place)?;
    }

    let con = constructor(db, search.built?)?;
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
    units: FxHashMap<UnitKey<'db>, UnitFacts<'db>>,
    pending: Vec<Place<'db>>,
    seen: FxHashSet<Place<'db>>,
    budget: Budget,
    /// The constructor that all paths so far build.
    built: Option<Symbol>,
    /// The constructor of the result type, if it has only one.
    only: Option<Symbol>,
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

    fn builds(&mut self, con: Symbol) -> Option<()> {
        if *self.built.get_or_insert(con) == con { Some(()) } else { None }
    }

    /// A path builds a value of the result type by means that do not name its constructor.
    fn builds_only_constructor(&mut self, part: Part) -> Option<()> {
        if part == Part::Whole { self.builds(self.only?) } else { None }
    }

    fn visit(&mut self, place: Place<'db>) -> Option<()> {
        self.budget.spend(1)?;
        let core = core(self.db, place.unit);
        let at = |term| Place { term, ..place };
        match &core[place.term] {
            Term::Bottom => {}
            Term::Literal(_) => self.builds_only_constructor(place.part)?,
            Term::Con(con, _) if place.part == Part::Whole => self.builds(con.symbol)?,
            // A worker could return a thunk in that field only as it is.
            Term::Con(_, fields) => match fields[..] {
                [_, result] if self.is_evaluated(at(result)) => {
                    self.follow(Place { part: Part::Whole, ..at(result) })
                }
                _ => return None,
            },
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
                let key = unit.clone().key(self.db);
                let callee = crate::ir::core(self.db, key);
                // A constant that takes work is shared, so no call builds it.
                let is_value = matches!(callee[callee.root], Term::Con(..) | Term::Literal(_));
                if unit.arity > 0 || is_value {
                    self.follow_body(key, place.part);
                } else if signature(self.db, key).outcome.may_return {
                    return None;
                }
                Some(())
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
        // A parameter that arrives unboxed is built again to be returned.
        let is_unboxed = match sources.get(&var).cloned() {
            Some(Source::Parameter(position)) => {
                box_demands(db, place.unit)[position] != BoxDemand::Boxed
            }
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
                let is_in_unboxed_parameter = matches!(core[scrutinee], Term::Var(whole)
                    if matches!(sources.get(&whole), Some(Source::Parameter(position))
                        if box_demands(db, place.unit)[*position] != BoxDemand::Boxed));
                is_unpacked(db, con, position) || is_strict && is_in_unboxed_parameter
            }
            // A parameter of a local function.
            None => is_strict,
        };
        if is_unboxed { self.builds_only_constructor(place.part) } else { None }
    }

    /// Whether a field of an action's result holds no thunk, as far as its form shows. What makes
    /// a variable is looked at when that is followed.
    fn is_evaluated(&self, field: Place<'db>) -> bool {
        let core = core(self.db, field.unit);
        matches!(core[field.term], Term::Con(..) | Term::Literal(_) | Term::Var(_))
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
