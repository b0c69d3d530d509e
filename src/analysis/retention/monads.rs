//! The layers of a monad, and declarations that put the lazy `WriterT` among them.

use super::code::Code;
use super::sizes::is_container;
use crate::names::code::ExprId;
use crate::names::{KNOWN, ModuleKey, outline, type_decl};
use crate::project::Db;
use crate::syntax::Name;
use crate::syntax::surface::Item;
use crate::types::{expand, unwrap_newtype};
use crate::vocabulary::{Module, Symbol, Type, TypeDecl};

/// How many transformers and newtypes are unwrapped, since a newtype may be recursive.
const MAX_LAYERS: usize = 12;

/// A `WriterT` or an `RWST`, whose bind has an append left to do when its continuation returns.
pub struct Writer {
    pub name: Name,
    pub log: Type,
    /// Whether it is from a `.Lazy` module, whose bind matches its pairs lazily.
    is_lazy: bool,
}

/// A monad, taken apart.
pub struct Stack {
    /// From the outside in.
    pub writers: Vec<Writer>,
    /// Whether some layer, such as `ExceptT`, makes each bind wait for the one before.
    has_strict_layer: bool,
    /// The innermost monad.
    base: Type,
}

impl Stack {
    /// Takes apart `monad`, which may be applied to a result type or not.
    pub fn of(db: &Db, monad: &Type) -> Stack {
        let mut stack = Stack { writers: Vec::new(), has_strict_layer: false, base: monad.clone() };
        for _ in 0..MAX_LAYERS {
            let Some(inner) = stack.peel_layer(db) else { break };
            stack.base = inner;
        }
        stack
    }

    pub fn is_over_io(&self) -> bool {
        self.base.head() == Some(KNOWN.io)
    }

    /// Whether the innermost monad is known to be pure. A type variable counts, since code that is
    /// written for any monad does no I/O itself.
    pub fn has_pure_base(&self) -> bool {
        match self.base.head() {
            Some(base) => ["Identity", "Maybe", "Either"].contains(&base.name.as_str()),
            None => self.base != Type::Unknown,
        }
    }

    /// Whether no layer runs its steps in order, so that results can be consumed as they come.
    pub fn is_lazy_throughout(&self) -> bool {
        self.base.head().is_some_and(|base| base.name == "Identity") && !self.has_strict_layer
    }

    /// Notes the outermost layer of `base`, and gives the monad under it.
    fn peel_layer(&mut self, db: &Db) -> Option<Type> {
        let head = self.base.head()?;
        let args = self.base.arguments();
        let Module::Library(module) = head.module else { return unwrap_newtype(db, &self.base) };
        // The positions of the log and of the inner monad among the arguments.
        let (log, inner) = match head.name.as_str() {
            "WriterT" => (Some(0), 1),
            "RWST" => (Some(1), 3),
            "StateT" | "ReaderT" | "ExceptT" | "ErrorT" => (None, 1),
            "MaybeT" => (None, 0),
            _ => return None,
        };
        let is_lazy = module.ends_with(".Lazy");
        self.has_strict_layer |= !is_lazy && head.name != "ReaderT";
        // The `.CPS` modules pass the log along as a strict state.
        if let Some(log) = log
            && !module.ends_with(".CPS")
        {
            self.writers.push(Writer { name: head.name, log: args.get(log)?.clone(), is_lazy });
        }
        Some(args.get(inner).cloned().unwrap_or(Type::Unknown))
    }
}

/// Whether `mapM` in `monad` can give its first result before it has run the last action.
pub fn gives_results_lazily(db: &Db, monad: &Type) -> bool {
    let is_generator = monad.head().is_some_and(|it| it == KNOWN.arrow || it.name == "Gen");
    is_generator || Stack::of(db, monad).is_lazy_throughout()
}

/// A declared monad with a lazy log over `IO`. The laziness gains nothing there, since `IO` runs
/// every step before it returns, and each bind leaves thunks until the log is read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LazyWriter {
    pub monad: Name,
    /// `WriterT` or `RWST`.
    pub transformer: Name,
    /// A newtype is mostly what a whole program runs in, and a synonym what a few functions do.
    pub is_newtype: bool,
}

/// The monads with a lazy log over `IO` that a module declares. One that only gets its transformer
/// through another declaration is left out, since that one is reported.
#[salsa::tracked(returns(deref))]
pub fn lazy_writers<'db>(db: &'db dyn salsa::Database, key: ModuleKey<'db>) -> Vec<LazyWriter> {
    let names = outline(db, key).surface.items.iter().filter_map(|item| match item {
        Item::Data(data) if data.is_newtype => Some(data.name),
        Item::Synonym { name, .. } => Some(*name),
        _ => None,
    });
    names.filter_map(|name| lazy_writer(db, Symbol { module: key.module(db), name })).collect()
}

fn lazy_writer(db: &Db, monad: Symbol) -> Option<LazyWriter> {
    let (written, is_newtype) = match type_decl(db, monad)? {
        TypeDecl::Data(data) => (&data.constructors.first()?.fields.first()?.ty, true),
        TypeDecl::Synonym { body, .. } => (body, false),
        _ => return None,
    };
    let mut named = Vec::new();
    written.each_symbol(&mut |symbol| named.push(symbol.name));
    named.retain(|name| *name == "WriterT" || *name == "RWST");
    if named.is_empty() {
        return None;
    }
    let stack = Stack::of(db, &expand(db, written));
    if !stack.is_over_io() {
        return None;
    }
    let lazy = stack.writers.iter().find(|it| it.is_lazy && named.contains(&it.name))?;
    Some(LazyWriter { monad: monad.name, transformer: lazy.name, is_newtype })
}

/// The monad that an overloaded name such as `return` is used at.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Monad {
    Io,
    /// `Maybe`, a list or the like, where a result is only an element.
    Data,
    Other,
}

impl Monad {
    pub fn at(code: &Code<'_>, overloaded: ExprId) -> Monad {
        let known = code.type_arguments(overloaded).iter().find(|ty| ty.head().is_some());
        let ty = known.unwrap_or_else(|| code.own_result_type());
        let is_data = ty.head().is_some_and(|it| it == KNOWN.maybe || it.name == "Either");
        if is_data || is_container(code.db, ty) {
            Monad::Data
        } else if Stack::of(code.db, ty).is_over_io() {
            Monad::Io
        } else {
            Monad::Other
        }
    }
}
