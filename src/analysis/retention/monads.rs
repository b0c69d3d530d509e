//! The layers of a monad, and declarations that put the lazy `WriterT` among them.

use super::code::Code;
use super::sizes::is_container;
use crate::names::code::ExprId;
use crate::names::{KNOWN, ModuleKey, outline, type_decl};
use crate::project::Db;
use crate::syntax::Name;
use crate::syntax::surface::Item;
use crate::types::expand;
use crate::vocabulary::{Module, Symbol, Type, TypeDecl};

/// How many transformers and newtypes are unwrapped, since a newtype may be recursive.
const MAX_LAYERS: usize = 12;

/// A transformer whose bind has work left when its continuation returns.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Transformer {
    pub name: Name,
    pub effect: Effect,
    /// Whether it is from a `.Lazy` module, whose bind matches its pairs lazily.
    pub is_lazy: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Effect {
    /// `WriterT` or `RWST`, with the type of the log.
    Log(Type),
    State,
}

/// A monad, taken apart.
pub struct Stack {
    /// From the outside in.
    pub transformers: Vec<Transformer>,
    /// Whether a layer that can fail, such as `ExceptT`, makes each bind wait for the one before.
    has_strict_layer: bool,
    /// The innermost monad.
    base: Type,
}

impl Stack {
    /// `monad` may be applied to a result type or not.
    pub fn of(db: &Db, monad: &Type) -> Stack {
        let mut stack =
            Stack { transformers: Vec::new(), has_strict_layer: false, base: monad.clone() };
        for _ in 0..MAX_LAYERS {
            let Some(inner) = stack.unwrap(db) else { break };
            stack.base = inner;
        }
        stack
    }

    pub fn is_over_io(&self) -> bool {
        self.base.head() == Some(KNOWN.io)
    }

    /// Whether no layer runs its steps in order, so that results can be consumed as they come.
    pub fn is_lazy_throughout(&self) -> bool {
        self.base.head().is_some_and(|base| base.name == "Identity")
            && !self.has_strict_layer
            && self.transformers.iter().all(|transformer| transformer.is_lazy)
    }

    /// Notes the outermost layer of `base`, and gives the monad under it.
    fn unwrap(&mut self, db: &Db) -> Option<Type> {
        let head = self.base.head()?;
        let args = self.base.arguments();
        let Module::Library(module) = head.module else { return newtype_contents(db, &self.base) };
        let (effect, inner) = match head.name.as_str() {
            "WriterT" => (Some(Effect::Log(args.first()?.clone())), 1),
            "RWST" => (Some(Effect::Log(args.get(1)?.clone())), 3),
            "StateT" => (Some(Effect::State), 1),
            "ReaderT" => (None, 1),
            "ExceptT" | "ErrorT" | "MaybeT" => {
                self.has_strict_layer = true;
                (None, usize::from(head.name != "MaybeT"))
            }
            _ => return None,
        };
        match effect {
            // These pass the log along as a strict state.
            Some(_) if module.ends_with(".CPS") => self.has_strict_layer = true,
            Some(effect) => {
                let is_lazy = module.ends_with(".Lazy");
                self.transformers.push(Transformer { name: head.name, effect, is_lazy });
            }
            None => {}
        }
        Some(args.get(inner).cloned().unwrap_or(Type::Unknown))
    }
}

fn newtype_contents(db: &Db, ty: &Type) -> Option<Type> {
    let TypeDecl::Data(data) = type_decl(db, ty.head()?)? else { return None };
    if !data.is_newtype {
        return None;
    }
    let field = data.constructors.first()?.fields.first()?;
    let bindings: Vec<_> =
        data.params.iter().copied().zip(ty.arguments().iter().cloned()).collect();
    Some(expand(db, &field.ty.substitute(&bindings)))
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

/// Those that a module declares, and whose transformer it names itself.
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
    let lazy = stack.transformers.iter().find(|it| it.is_lazy && named.contains(&it.name))?;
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
