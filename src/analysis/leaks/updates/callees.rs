//! What a top-level name means to the search for lazy updates.

use std::sync::LazyLock;

use crate::names::code::Expr;
use crate::names::{Def, DefKey, KNOWN, derived_optic, is_defined, value};
use crate::project::Db;
use crate::syntax::Name;
use crate::vocabulary::{Module, Symbol, Value};

/// The model that says what the usual names for monads, state and lenses do.
const CONVENTIONS: &str = "Whnf.State";

/// Names that libraries also use for serialising and for arrays.
const COMMON_WORDS: [&str; 5] = ["get", "put", "modify", "modify'", "state"];
/// The operator that assigns through a lens, and that also makes the members of JSON objects.
const ASSIGN: &str = ".=";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Callee {
    Constructor(Symbol),
    /// A record's field, used as a function.
    Selector(Symbol),
    /// A function that has code, or may have a model.
    Function(Def),
    Primitive(Primitive),
    /// A name that is not in scope, or a pattern synonym.
    Unknown(Name),
}

/// The operations that the models are written in, which the run carries out itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Primitive {
    /// Reads a reference.
    Load,
    /// Writes to a reference.
    Store,
    Seq,
    Bottom,
    /// The reference that stands for the state of the current monad.
    TheState,
    NewReference,
    /// Runs an action with a state of its own, as `runState` does.
    WithNewState,
    /// Runs an action any number of times.
    ManyTimes,
}

impl Callee {
    /// `None` if `expr` is not a top-level name.
    pub fn of(db: &Db, expr: &Expr) -> Option<Callee> {
        match *expr {
            Expr::Global(symbol) => Some(callee_named(db, Def::top(symbol).key(db))),
            Expr::Matcher(symbol) => Some(Callee::Unknown(symbol.name)),
            Expr::Unresolved(path) => {
                Some(without_code(db, path.name).unwrap_or(Callee::Unknown(path.name)))
            }
            _ => None,
        }
    }

    fn of_symbol(db: &Db, symbol: Symbol) -> Callee {
        if let Some(primitive) = Primitive::named(symbol) {
            return Callee::Primitive(primitive);
        }
        let own = Callee::Function(Def::top(symbol));
        let conventional = match (value(db, symbol), symbol.module) {
            (Some(Value::Constructor { .. }), _) => return Callee::Constructor(symbol),
            (Some(Value::Method { .. }), Module::Source(_)) => without_code(db, symbol.name),
            (Some(Value::Field { .. }), Module::Source(_)) => return Callee::Selector(symbol),
            (Some(Value::Field { .. }), _) => {
                return by_convention(db, symbol.name).unwrap_or(Callee::Selector(symbol));
            }
            // The project's own functions do what their code says, which may be derived.
            (_, Module::Source(_)) => derived_optic(db, Def::top(symbol)).map(Callee::Function),
            (_, Module::Library(module)) if has_other_meaning(symbol.name, module) => None,
            (_, Module::Library(_)) => by_convention(db, symbol.name),
        };
        conventional.unwrap_or(own)
    }

    pub fn name(self) -> Option<Name> {
        match self {
            Callee::Constructor(symbol) | Callee::Selector(symbol) => Some(symbol.name),
            Callee::Function(def) => Some(def.name),
            Callee::Unknown(name) => Some(name),
            Callee::Primitive(_) => None,
        }
    }

    pub fn is_from_library(self) -> bool {
        matches!(self, Callee::Function(Def { module: Module::Library(_), .. }))
    }
}

#[salsa::tracked(returns(copy))]
fn callee_named<'db>(db: &'db dyn salsa::Database, key: DefKey<'db>) -> Callee {
    Callee::of_symbol(db, key.def(db).symbol())
}

impl Primitive {
    fn named(symbol: Symbol) -> Option<Primitive> {
        if symbol == KNOWN.seq {
            return Some(Primitive::Seq);
        }
        if symbol.module != KNOWN.unknown.module && !is_convention(symbol.module) {
            return None;
        }
        match symbol.name.as_str() {
            "load" => Some(Primitive::Load),
            "store" => Some(Primitive::Store),
            "bottom" => Some(Primitive::Bottom),
            "theState" => Some(Primitive::TheState),
            "newReference" => Some(Primitive::NewReference),
            "withNewState" => Some(Primitive::WithNewState),
            "manyTimes" => Some(Primitive::ManyTimes),
            _ => None,
        }
    }

    pub fn arity(self) -> usize {
        match self {
            Primitive::Bottom | Primitive::TheState => 0,
            Primitive::Load
            | Primitive::NewReference
            | Primitive::WithNewState
            | Primitive::ManyTimes => 1,
            Primitive::Store | Primitive::Seq => 2,
        }
    }
}

/// Whether `module` is the model of the [`CONVENTIONS`].
pub fn is_convention(module: Module) -> bool {
    matches!(module, Module::Library(name) if name == CONVENTIONS)
}

/// The constructor around the result of an action that has run.
pub fn done() -> Symbol {
    static DONE: LazyLock<Symbol> = LazyLock::new(|| Symbol::library(CONVENTIONS, "Done"));
    *DONE
}

/// Whether a conventional name means something else in this module of a library.
fn has_other_meaning(name: Name, module: Name) -> bool {
    if COMMON_WORDS.contains(&name.as_str()) {
        !module.contains("State") && !module.contains("RWS")
    } else {
        name == ASSIGN && !module.contains("Lens")
    }
}

/// The function of this name in the model of the [`CONVENTIONS`], if it has one.
fn by_convention(db: &Db, name: Name) -> Option<Callee> {
    let def = Def::top(Symbol { name, ..done() });
    if is_defined(db, def.key(db)) { Some(Callee::Function(def)) } else { None }
}

/// The convention for a class method or an unresolved name, of which there is no code. A name such
/// as `modifyParserState` is taken as the project's own accessor for its state. It is not known
/// whether that forces the state, so it maps to the strict variant, which gives fewer findings.
fn without_code(db: &Db, name: Name) -> Option<Callee> {
    if name == ASSIGN {
        return None;
    }
    let is_for_state = |verb: &str| name.starts_with(verb) && name.ends_with("State");
    let usual = match by_convention(db, name) {
        Some(callee) => return Some(callee),
        None if name.starts_with("modify") || is_for_state("update") => "modify'",
        None if is_for_state("gets") => "gets",
        None if is_for_state("get") => "get",
        None if is_for_state("put") || is_for_state("set") => "putStrictly",
        None => return None,
    };
    by_convention(db, usual.into())
}
