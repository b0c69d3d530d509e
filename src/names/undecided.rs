//! What the readings of a file disagree about. See Note [Undecided conditions].
//!
//! The likeliest reading is the one that is analysed. Each other reading takes away from it:
//!
//! - a definition whose code differs keeps its name and type, and its code becomes a hole;
//! - a name whose type, fixity or declaration differs no longer resolves;
//! - an instance that differs keeps no methods, and a derived one goes;
//! - an import or an export that one reading lacks is marked, and the scope allows for its absence.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::items::{Declared, Outline};
use super::source::source;
use super::{Def, ModuleKey, Owner};
use crate::syntax::surface::{
    self, Arm, Binding, Builder, Class, Clause, Data, Definition, Expr, ExprKind, Fixity, Import,
    Item, Pat, PatKind, Rhs,
};
use crate::syntax::{self, Code, Name, Parse};
use crate::vocabulary::{Export, Module, Namespace};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Undecided {
    /// The definitions whose code is not known.
    pub code: FxHashSet<Def>,
    /// For those that another reading has too, the fewest parameters that any gives them.
    pub arities: FxHashMap<Def, usize>,
    /// The module's own names that resolve to nothing.
    pub names: FxHashSet<(Namespace, Name)>,
    /// The imports that some reading has and another lacks.
    pub imports: Vec<Import>,
    /// The same for the items of the export list.
    pub exports: Vec<surface::Export>,
    pub may_hide_macros: bool,
}

#[salsa::tracked(returns(deref))]
pub(super) fn undecided<'db>(db: &'db dyn salsa::Database, key: ModuleKey<'db>) -> Arc<Undecided> {
    source(db, key).undecided.clone()
}

/// `definition` with all its code as one hole. It keeps `arity` parameters, and forces none.
pub(super) fn as_hole(definition: &Definition, arity: usize) -> Definition {
    let hole = |id| {
        let body = Expr { id, kind: ExprKind::Hole };
        Rhs { arms: vec![Arm { guards: Vec::new(), body }], wheres: Vec::new() }
    };
    let unforced = |pattern: &Pat| {
        let kind = match pattern.kind {
            PatKind::Var(name) => PatKind::Var(name),
            _ => PatKind::Hole,
        };
        Pat { id: pattern.id, kind: PatKind::Lazy(Box::new(Pat { id: pattern.id, kind })) }
    };
    match definition {
        Definition::Binding(Binding::Function { names, clauses }) => {
            let id = clauses[0].id;
            let patterns = parameters(&clauses[0]).take(arity).map(unforced).collect();
            let clauses = vec![Clause { id, patterns, rhs: hole(id) }];
            Definition::Binding(Binding::Function { names: names[..1].to_vec(), clauses })
        }
        Definition::Binding(Binding::Pattern(pattern, _)) => {
            Definition::Binding(Binding::Pattern(pattern.clone(), hole(pattern.id)))
        }
        Definition::PatternSynonym { name, params, pattern, .. } => Definition::PatternSynonym {
            name: *name,
            params: params.clone(),
            pattern: Pat { id: pattern.id, kind: PatKind::Hole },
            builder: Builder::Explicit(vec![Clause {
                id: pattern.id,
                patterns: Vec::new(),
                rhs: hole(pattern.id),
            }]),
        },
    }
}

fn parameters(clause: &Clause) -> impl Iterator<Item = &Pat> {
    clause.patterns.iter().filter(|pattern| !matches!(pattern.kind, PatKind::Type(_)))
}

/// One reading of a module.
pub(super) struct Reading {
    pub outline: Outline,
    pub code: Vec<Code>,
}

impl Reading {
    /// The likeliest reading, without what the others contradict.
    pub fn agreed(module: Module, parse: &Parse) -> (Self, Undecided) {
        let first = Self::new(module, parse);
        let mut undecided =
            Undecided { may_hide_macros: parse.may_hide_macros(), ..Undecided::default() };
        if parse.other_readings().is_empty() && !parse.is_meaning_unknown() {
            return (first, undecided);
        }
        let mut others = Vec::new();
        let mut is_all_unknown = parse.is_meaning_unknown();
        for other_parse in parse.other_readings() {
            let other = Self::new(module, other_parse);
            undecided.compare_names(&first, &other, other_parse);
            is_all_unknown |= !first.default_declarations().eq(other.default_declarations());
            others.push(other);
        }
        let mut surface = first.outline.surface.clone();
        for other in &others {
            undecided.compare_code(&first, other);
            undecided.compare_headers(&first.outline, &other.outline);
        }
        if is_all_unknown {
            undecided.code.extend(&first.outline.defs);
            undecided.names.extend(first.outline.defined.iter().map(key));
            others.push(Self::empty(module));
        }
        for other in &others {
            undecided.reconcile_items(&mut surface.items, &first, other);
        }
        surface.items.retain(|item| {
            !matches!(item, Item::Deriving { .. })
                || others.iter().all(|it| it.items().contains(item))
        });
        let outline = Outline::new(module, surface, &first.code, parse.extensions().clone());
        (Self { outline, code: first.code }, undecided)
    }

    fn new(module: Module, parse: &Parse) -> Self {
        let (surface, code) = syntax::lower(parse);
        Self { outline: Outline::new(module, surface, &code, parse.extensions().clone()), code }
    }

    fn empty(module: Module) -> Self {
        Self::new(module, &syntax::parse("", &syntax::Dialect::default()))
    }

    fn items(&self) -> &[Item] {
        &self.outline.surface.items
    }

    fn definition(&self, def: Def) -> Option<Arc<Definition>> {
        Some(self.code[self.outline.definition(def)?.0 as usize].definition())
    }

    /// The definitions in `item`, which is one of this reading's.
    fn defs_in(&self, item: &Item) -> impl Iterator<Item = Def> {
        let defs = self.outline.defs.iter().copied();
        defs.filter(move |def| {
            self.outline.enclosing(*def).is_some_and(|it| std::ptr::eq(it, item))
        })
    }

    fn default_declarations(&self) -> impl Iterator<Item = &Item> {
        self.items().iter().filter(|item| matches!(item, Item::Default(_)))
    }

    /// All that the module says about one of its names, apart from code.
    fn meaning(&self, (namespace, name): Key) -> Meaning<'_> {
        let outline = &self.outline;
        let declaration = |name| outline.types.get(&name).map(|&position| &self.items()[position]);
        let mut meaning =
            Meaning { fixity: outline.fixities.get(&name).copied(), ..Meaning::default() };
        if namespace == Namespace::Type {
            meaning.declaration = declaration(name).map(without_members);
            return meaning;
        }
        meaning.declared = outline.values.get(&name).copied();
        meaning.signature = match outline.signatures.get(&name).map(|&at| &self.items()[at]) {
            Some(
                Item::Signature(_, ty) | Item::PatternSignature(_, ty) | Item::Foreign { ty, .. },
            ) => Some(ty),
            _ => None,
        };
        match meaning.declared {
            Some(Declared::Constructor { data } | Declared::Field { data }) => {
                meaning.declaration = declaration(data).map(without_members);
            }
            Some(Declared::Method { class }) => {
                meaning.declaration = declaration(class).map(without_members);
                if let Some(Item::Class(class)) = declaration(class) {
                    meaning.signature =
                        class.methods.iter().find(|it| it.0 == name).map(|it| &it.1);
                }
            }
            _ => {}
        }
        meaning
    }
}

type Key = (Namespace, Name);

fn key(export: &Export) -> Key {
    (export.namespace, export.symbol.name)
}

#[derive(Default, PartialEq)]
struct Meaning<'a> {
    declared: Option<Declared>,
    signature: Option<&'a surface::Type>,
    fixity: Option<Fixity>,
    /// That of the type itself, or of the type or class that the value belongs to.
    declaration: Option<Item>,
}

/// A declaration without the parts that are compared one by one.
fn without_members(item: &Item) -> Item {
    match item {
        Item::Data(data) => Item::Data(Data { deriving: Vec::new(), ..data.clone() }),
        Item::Class(class) => {
            Item::Class(Class { methods: Vec::new(), defaults: Vec::new(), ..class.clone() })
        }
        _ => item.clone(),
    }
}

impl Undecided {
    fn compare_names(&mut self, first: &Reading, other: &Reading, other_parse: &Parse) {
        let ours: FxHashSet<Key> = first.outline.defined.iter().map(key).collect();
        let theirs: FxHashSet<Key> = other.outline.defined.iter().map(key).collect();
        self.names.extend(theirs.difference(&ours));
        for &name in ours.intersection(&theirs) {
            if first.meaning(name) != other.meaning(name) {
                self.names.insert(name);
            }
        }
        // A name that the other reading uses or may export, and does not define, comes from an import
        // there. One that it does not use at all is safe.
        if !ours.is_subset(&theirs) {
            let exports_all =
                first.outline.surface.exports.is_none() && first.outline.name() != "Main";
            let mentioned = other_parse.names();
            let missing = ours.difference(&theirs);
            self.names.extend(missing.filter(|(_, name)| exports_all || mentioned.contains(name)));
        }
    }

    fn compare_code(&mut self, first: &Reading, other: &Reading) {
        for &def in first.outline.defs.iter().chain(&other.outline.defs) {
            let name = (Namespace::Value, def.name);
            let differs = match (first.definition(def), other.definition(def)) {
                (Some(ours), Some(theirs)) => {
                    ours != theirs || first.outline.is_split(def) != other.outline.is_split(def)
                }
                // `compare_names` has dealt with a name that one reading lacks.
                _ => def.owner != Owner::Top || other.outline.values.contains_key(&def.name),
            };
            let is_own_name = !matches!(def.owner, Owner::Instance(_));
            if differs || is_own_name && self.names.contains(&name) {
                self.code.insert(def);
                if let Some(theirs) = other.definition(def) {
                    let arity = match &*theirs {
                        Definition::Binding(Binding::Function { clauses, .. }) => {
                            parameters(&clauses[0]).count()
                        }
                        _ => 0,
                    };
                    self.arities
                        .entry(def)
                        .and_modify(|least| *least = arity.min(*least))
                        .or_insert(arity);
                }
            }
            // A hole cannot stand for a pattern, nor for a default method that is not there.
            let needs_code = def.owner == Owner::Matcher
                || def.owner == Owner::Default && first.definition(def).is_none();
            if differs && needs_code {
                self.names.insert(name);
            }
        }
    }

    fn compare_headers(&mut self, first: &Outline, other: &Outline) {
        add_differences(&mut self.imports, &first.surface.imports, &other.surface.imports);
        let everything = [surface::Export::Module(first.name())];
        let [ours, theirs] =
            [first, other].map(|it| it.surface.exports.as_deref().unwrap_or(&everything));
        add_differences(&mut self.exports, ours, theirs);
    }

    /// Changes `items`, which start as those of `first`, to allow for the instances and the unread
    /// code of `other`.
    fn reconcile_items(&mut self, items: &mut Vec<Item>, first: &Reading, other: &Reading) {
        for (position, original) in first.items().iter().enumerate() {
            match &mut items[position] {
                Item::Instance(instance) => {
                    let names = |reading: &Reading, item| -> FxHashSet<Name> {
                        reading.defs_in(item).map(|def| def.name).collect()
                    };
                    match counterpart(original, other) {
                        Some(item @ Item::Instance(theirs)) => {
                            instance.complete &= theirs.complete
                                && names(other, item).is_subset(&names(first, original));
                        }
                        _ => {
                            instance.complete = false;
                            self.code.extend(first.defs_in(original));
                        }
                    }
                }
                Item::Data(data) => {
                    if self.names.contains(&(Namespace::Type, data.name)) {
                        data.optics.clear();
                    }
                    if let Some(Item::Data(theirs)) = counterpart(original, other) {
                        data.deriving.retain(|derived| theirs.deriving.contains(derived));
                    }
                }
                _ => {}
            }
        }
        for item in other.items() {
            let extra = match item {
                Item::Instance(instance) if counterpart(item, first).is_none() => {
                    let methods = Vec::new();
                    Item::Instance(surface::Instance {
                        methods,
                        complete: false,
                        ..instance.clone()
                    })
                }
                Item::Unread { .. } => item.clone(),
                _ => continue,
            };
            if !items.contains(&extra) {
                items.push(extra);
            }
        }
    }
}

/// The instance with the same head, or the data type with the same name, in another reading.
fn counterpart<'a>(item: &Item, reading: &'a Reading) -> Option<&'a Item> {
    reading.items().iter().find(|other| match (item, other) {
        (Item::Instance(one), Item::Instance(other)) => {
            one.head == other.head && one.overlaps == other.overlaps
        }
        (Item::Data(one), Item::Data(other)) => {
            one.name == other.name && one.instance_head == other.instance_head
        }
        _ => false,
    })
}

/// Adds to `found` what just one of the two lists has.
fn add_differences<T: Clone + PartialEq>(found: &mut Vec<T>, one: &[T], other: &[T]) {
    if one == other {
        return;
    }
    for item in one.iter().chain(other) {
        if one.contains(item) != other.contains(item) && !found.contains(item) {
            found.push(item.clone());
        }
    }
}
