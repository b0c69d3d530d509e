//! The instances that a module writes or derives.

use rustc_hash::FxHashMap;

use super::declarations::resolver;
use super::items::data_name;
use super::type_names::{TypeResolver, instance_label};
use super::{ModuleKey, optics, outline, type_decl};
use crate::project::Db;
use crate::syntax::surface::{self, Item, Path, Strategy};
use crate::syntax::{Extension, Extensions, Name};
use crate::vocabulary::{Class, Module, Symbol, Type, TypeDecl};

/// Its variables are free in `context` and `head`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Instance {
    pub module: Module,
    /// Identifies it within its module.
    pub label: Name,
    pub class: Symbol,
    pub context: Vec<Type>,
    pub head: Vec<Type>,
    pub overlaps: bool,
    pub methods: Methods,
}

/// Where an instance's methods come from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Methods {
    /// From its body, and otherwise from the class's defaults.
    Written,
    /// From its body, part of which did not parse.
    Partial,
    /// From GHC's stock deriving for this data type.
    Derived(Symbol),
    /// From the same class's instance with this type in the last place.
    Via(Type),
}

/// By the name of their class.
#[salsa::tracked]
pub fn instances<'db>(
    db: &'db dyn salsa::Database,
    key: ModuleKey<'db>,
) -> FxHashMap<Symbol, Vec<Instance>> {
    let module = key.module(db);
    let outline = outline(db, key);
    let mut by_class = FxHashMap::<_, Vec<_>>::default();
    if outline.surface.items.is_empty() {
        return by_class;
    }
    let reader =
        Reader { db, module, types: resolver(db, module), extensions: &outline.extensions };
    for item in &outline.surface.items {
        let found = match item {
            Item::Instance(written) => Vec::from_iter(reader.written(written)),
            Item::Deriving { strategy, head, overlaps } => {
                let found = reader.standalone(strategy, head);
                Vec::from_iter(
                    found.map(|it| Instance { overlaps: it.overlaps || *overlaps, ..it }),
                )
            }
            Item::Data(data) if data.instance_head.is_none() => data
                .deriving
                .iter()
                .filter_map(|(how, class)| reader.clause(data, how, class))
                .collect(),
            _ => continue,
        };
        for instance in found {
            by_class.entry(instance.class).or_default().push(instance);
        }
    }
    for instance in optics::instances(db, module) {
        by_class.entry(instance.class).or_default().push(instance);
    }
    by_class
}

#[salsa::tracked(returns(as_ref))]
pub fn instance(db: &dyn salsa::Database, module: Module, label: Name) -> Option<Instance> {
    by_label(db, module.key(db)).get(&label).cloned().flatten()
}

/// Two instances share a label when their heads differ only in what whnf does not read.
#[salsa::tracked]
fn by_label<'db>(
    db: &'db dyn salsa::Database,
    key: ModuleKey<'db>,
) -> FxHashMap<Name, Option<Instance>> {
    let mut found = FxHashMap::default();
    for instance in instances(db, key).values().flatten() {
        found.entry(instance.label).and_modify(|it| *it = None).or_insert(Some(instance.clone()));
    }
    found
}

struct Reader<'db> {
    db: &'db Db,
    module: Module,
    types: TypeResolver<'db>,
    extensions: &'db Extensions,
}

impl Reader<'_> {
    fn written(&self, written: &surface::Instance) -> Option<Instance> {
        let mut instance = self.head(&written.head)?;
        instance.overlaps |= written.overlaps;
        instance.methods = if written.complete { Methods::Written } else { Methods::Partial };
        Some(instance)
    }

    /// An instance with this head, whose methods are yet to be found.
    fn head(&self, written: &surface::Type) -> Option<Instance> {
        let (context, head) = match self.types.resolve(written) {
            Type::Forall(scheme) => (scheme.context.clone(), scheme.body.clone()),
            head => (Vec::new(), head),
        };
        let Type::Con(class, head) = head else { return None };
        let overlaps = [Extension::OverlappingInstances, Extension::IncoherentInstances];
        Some(Instance {
            module: self.module,
            label: instance_label(written),
            class,
            context,
            head: head.to_vec(),
            overlaps: overlaps.iter().any(|extension| self.extensions.has(*extension)),
            methods: Methods::Partial,
        })
    }

    fn standalone(&self, strategy: &Strategy, head: &surface::Type) -> Option<Instance> {
        let mut instance = self.head(head)?;
        instance.methods = self.derived(strategy, &instance).unwrap_or(Methods::Partial);
        Some(instance)
    }

    /// `deriving C` on `data`, read as the standalone declaration that it stands for.
    fn clause(
        &self,
        data: &surface::Data,
        how: &Strategy,
        class: &surface::Type,
    ) -> Option<Instance> {
        let Type::Con(symbol, _) = self.types.resolve(class) else { return None };
        let TypeDecl::Class(decl) = type_decl(self.db, symbol)? else { return None };
        let kept = &data.params[..data.params.len().checked_sub(last_parameter_arity(decl))?];
        let name = surface::Type::Con(Path { qualifier: None, name: data_name(data) });
        let subject = surface::Type::App(
            Box::new(name),
            kept.iter().map(|it| surface::Type::Var(*it)).collect(),
        );
        let mut instance =
            self.standalone(how, &surface::Type::App(Box::new(class.clone()), vec![subject]))?;
        // GHC infers the context. All that matters here is that any parameter may be in it.
        instance.context =
            kept.iter().map(|param| Type::con(symbol, [Type::Var(*param)])).collect();
        Some(instance)
    }

    /// Where the methods of a derived instance come from. With no strategy, GHC's rules pick one.
    fn derived(&self, strategy: &Strategy, instance: &Instance) -> Option<Methods> {
        let Type::Con(symbol, args) = instance.head.last()? else { return None };
        let TypeDecl::Data(data) = type_decl(self.db, *symbol)? else { return None };
        let class = instance.class.name.as_str();
        let in_base = matches!(instance.class.module, Module::Library(_));
        let is_among = |names: &[&str]| in_base && names.contains(&class);
        let representation = || {
            let constructor = data.constructors.first().filter(|it| it.result.is_none())?;
            let dropped = data.params.get(args.len()..)?;
            let bindings: Vec<_> = data.params.iter().copied().zip(args.iter().cloned()).collect();
            let field = eta_reduce(&constructor.fields.first()?.ty, dropped)?;
            Some(Methods::Via(field.substitute(&bindings)))
        };
        match strategy {
            Strategy::Via(via) => Some(Methods::Via(self.types.resolve(via))),
            Strategy::AnyClass => Some(Methods::Written),
            Strategy::Newtype => representation(),
            _ if data.is_newtype && is_among(&["Eq", "Ord", "Ix", "Bounded"]) => representation(),
            Strategy::Unstated if data.is_newtype && !is_among(&NEVER_BY_NEWTYPE) => {
                if self.extensions.has(Extension::DeriveAnyClass) { None } else { representation() }
            }
            _ if is_among(&STOCK) => Some(Methods::Derived(*symbol)),
            Strategy::Unstated if !data.is_newtype && !is_among(&NEVER_BY_NEWTYPE) => {
                Some(Methods::Written)
            }
            Strategy::Unstated | Strategy::Stock => None,
        }
    }
}

/// The classes whose stock deriving whnf knows.
const STOCK: [&str; 10] =
    ["Eq", "Ord", "Show", "Read", "Enum", "Bounded", "Ix", "Functor", "Foldable", "Traversable"];
/// The classes that a newtype does not take from the type that it wraps, unless told to.
const NEVER_BY_NEWTYPE: [&str; 7] =
    ["Show", "Read", "Traversable", "Generic", "Generic1", "Data", "Lift"];

/// `T a b` without the last arguments `dropped`, if they are those variables and occur nowhere else.
fn eta_reduce(ty: &Type, dropped: &[Name]) -> Option<Type> {
    let kept = ty.arguments().len().checked_sub(dropped.len())?;
    let (kept, last) = ty.arguments().split_at(kept);
    let is_dropped = last.iter().zip(dropped).all(|(arg, name)| *arg == Type::Var(*name));
    let reduced = match ty {
        _ if dropped.is_empty() => ty.clone(),
        Type::Con(symbol, _) => Type::con(*symbol, kept.iter().cloned()),
        Type::App(head, _) => Type::Var(*head).applied(kept),
        _ => return None,
    };
    let is_still_mentioned = dropped.iter().any(|name| reduced.mentions(*name));
    if is_dropped && !is_still_mentioned { Some(reduced) } else { None }
}

/// Whether the last parameter of a class is a type constructor, as that of `Monad` is.
pub fn takes_constructor(db: &Db, class: Symbol) -> bool {
    matches!(type_decl(db, class), Some(TypeDecl::Class(decl)) if last_parameter_arity(decl) > 0)
}

/// How many arguments the last parameter of `class` takes: one for `Functor`, none for `Eq`.
fn last_parameter_arity(class: &Class) -> usize {
    fn applied(ty: &Type, param: Name) -> usize {
        let inner = match ty {
            Type::Forall(scheme) => applied(&scheme.body, param),
            _ => ty.arguments().iter().map(|arg| applied(arg, param)).max().unwrap_or(0),
        };
        match ty {
            Type::App(head, args) if *head == param => inner.max(args.len()),
            _ => inner,
        }
    }
    let Some(&param) = class.params.last() else { return 0 };
    class.methods.iter().map(|method| applied(&method.ty, param)).max().unwrap_or(0)
}
