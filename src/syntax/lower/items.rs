//! The declarations of a module, and those in its classes and instances.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    Code, Element, Expansions, Lowerer, data,
    groups::{self, Group},
    header, optics, types,
};
use crate::syntax::{
    Name, SyntaxKind as Kind, scan,
    surface::{
        Associativity, Class, Definition, DefinitionId, Fixity, Instance, Item, Module, Type,
        Unread,
    },
};

/// The precedence of a fixity declaration that gives none.
const DEFAULT_PRECEDENCE: u8 = 9;

pub fn module(root: Element<'_>, expansions: &Arc<Expansions>) -> (Module, Vec<Code>) {
    let mut collector = Collector {
        module: Module::default(),
        code: Vec::new(),
        expansions,
        data_positions: FxHashMap::default(),
    };
    for group in groups::group(root.parts()) {
        if let Some(definition) = collector.binding(&group) {
            collector.module.items.push(Item::Value(definition));
        } else if let Group::Single(declaration) = group {
            collector.declaration(declaration);
        }
    }
    add_kind_signatures(root, &mut collector.module.items);
    (collector.module, collector.code)
}

/// Gives each data type and class what a standalone `type T :: kind` says of it.
fn add_kind_signatures(root: Element<'_>, items: &mut [Item]) {
    let mut kinds = FxHashMap::default();
    for declaration in root.all(Kind::TypeLevelDecl) {
        if let Some(signature) = declaration.find(Kind::KindedType)
            && let Some([name, kind]) = signature.split()
        {
            kinds.insert(name.name(), kind);
        }
    }
    for item in items {
        match item {
            Item::Data(data) if let Some(&kind) = kinds.get(&data.name) => {
                data.kind = Some(types::ty(kind));
                data.has_kind_variables |= types::has_variable(kind);
            }
            Item::Class(class) if let Some(&kind) = kinds.get(&class.name) => {
                class.has_kind_variables |= types::has_variable(kind);
            }
            _ => {}
        }
    }
}

/// The operators and their fixity. `None` for `infixl 5 type +`, which does not apply to values.
pub fn fixity(declaration: Element<'_>) -> Option<(Vec<Name>, Fixity)> {
    if declaration.has(Kind::TypeKw) {
        return None;
    }
    let associativity = match declaration.find(Kind::InfixKw)?.text() {
        "infixl" => Associativity::Left,
        "infixr" => Associativity::Right,
        _ => Associativity::None,
    };
    let precedence = match declaration.find(Kind::Integer) {
        Some(digit) => digit.text().parse().ok()?,
        None => DEFAULT_PRECEDENCE,
    };
    let operators = declaration.parts().filter(|part| part.kind != Kind::Integer);
    Some((operators.map(Element::name).collect(), Fixity { associativity, precedence }))
}

struct Collector<'a> {
    module: Module,
    code: Vec<Code>,
    expansions: &'a Arc<Expansions>,
    /// Where each data type so far stands among the module's items.
    data_positions: FxHashMap<Name, usize>,
}

impl Collector<'_> {
    /// Records the code of a function or a pattern binding. `None` for any other declaration.
    fn binding(&mut self, group: &Group<'_>) -> Option<DefinitionId> {
        let code = match *group {
            Group::Function(ref function) => Code::of_function(function, self.expansions),
            Group::Single(binding) if binding.kind == Kind::Binding => {
                let mut lowerer = Lowerer::default();
                let definition = Definition::Binding(lowerer.pattern_binding(binding)?);
                Code::new(definition, binding.range(), lowerer)
            }
            Group::Single(_) => return None,
        };
        Some(self.define(code))
    }

    fn define(&mut self, code: Code) -> DefinitionId {
        self.code.push(code);
        DefinitionId(self.code.len() as u32 - 1)
    }

    fn declaration(&mut self, declaration: Element<'_>) {
        match declaration.kind {
            Kind::Header => {
                self.module.name = header::module_name(declaration);
                self.module.exports = header::exports(declaration);
            }
            Kind::Import => self.module.imports.extend(header::import(declaration)),
            Kind::FixityDecl => {
                if let Some((names, fixity)) = fixity(declaration) {
                    self.module.items.push(Item::Fixity(names, fixity));
                }
            }
            Kind::TypeLevelDecl => {}
            Kind::SpliceDecl => self.splice(declaration),
            _ => {
                let item =
                    self.item(declaration).unwrap_or_else(|| unread(Unread::Broken, declaration));
                if let Item::Data(data) = &item
                    && data.instance_head.is_none()
                {
                    self.data_positions.insert(data.name, self.module.items.len());
                }
                self.module.items.push(item);
            }
        }
    }

    /// A splice is not read, unless all it does is to declare optics for this module's types.
    fn splice(&mut self, splice: Element<'_>) {
        let position_of = |name| self.data_positions.get(name).copied();
        if let Some((optics, types)) = optics::optic_splice(splice)
            && let Some(positions) = types.iter().map(position_of).collect::<Option<Vec<_>>>()
        {
            for position in positions {
                if let Item::Data(data) = &mut self.module.items[position] {
                    data.optics.push(optics.clone());
                }
            }
        } else {
            self.module.items.push(unread(Unread::Splice, splice));
        }
    }

    fn item(&mut self, declaration: Element<'_>) -> Option<Item> {
        let names = || declaration.before(Kind::DoubleColon).map(Element::name).collect();
        let last_type = || declaration.parts().last().map(types::ty);
        Some(match declaration.kind {
            Kind::Signature => Item::Signature(names(), types::annotation(declaration)),
            Kind::PatternSignature => {
                Item::PatternSignature(names(), types::annotation(declaration))
            }
            Kind::DataDecl | Kind::DataInstance => Item::Data(data::data(declaration)?),
            Kind::SynonymDecl => {
                let head = types::head(declaration)?;
                Item::Synonym { name: head.name, params: head.params, body: last_type()? }
            }
            Kind::FamilyDecl => {
                let name = types::head(declaration)?.name;
                Item::Family { name, is_data: declaration.has(Kind::DataKw) }
            }
            Kind::ClassDecl => Item::Class(self.class(declaration)?),
            Kind::InstanceDecl => Item::Instance(self.instance(declaration)?),
            Kind::DerivingDecl => Item::Deriving {
                strategy: data::strategy(declaration),
                head: last_type()?,
                overlaps: has_overlap_pragma(declaration),
            },
            Kind::ForeignDecl if declaration.has(Kind::ImportKw) => {
                let name = declaration.before(Kind::DoubleColon).last()?.name();
                Item::Foreign { name, ty: last_type()?, calls_c: calls_c(declaration) }
            }
            Kind::PatternSynonym => self.pattern_synonym(declaration)?,
            Kind::DefaultDecl => Item::Default(types::constraints(declaration.first()?)),
            // Like a rule, a foreign export binds nothing and uses what it names.
            Kind::RulesPragma | Kind::ForeignDecl => unread(Unread::Rules, declaration),
            _ => return None,
        })
    }

    fn pattern_synonym(&mut self, declaration: Element<'_>) -> Option<Item> {
        let mut lowerer = Lowerer::default();
        let synonym = lowerer.pattern_synonym(declaration)?;
        let side = declaration.first()?;
        let Definition::PatternSynonym { name, .. } = synonym else { return None };
        let fields = side.all(Kind::FieldBinding).filter_map(Element::first).map(Element::name);
        let definition = self.define(Code::new(synonym, declaration.range(), lowerer));
        Some(Item::PatternSynonym { name: name.name, fields: fields.collect(), definition })
    }

    fn class(&mut self, class: Element<'_>) -> Option<Class> {
        let head = types::head(class)?;
        let dependency = |it: Element<'_>| {
            let determining = it.before(Kind::Arrow).map(Element::name).collect();
            (determining, it.after(Kind::Arrow).map(Element::name).collect())
        };
        let families = class.all(Kind::FamilyDecl).filter_map(types::head);
        Some(Class {
            name: head.name,
            params: head.params,
            context: head.context,
            dependencies: class.all(Kind::Dependency).map(dependency).collect(),
            methods: signatures(class, Kind::Signature),
            default_signatures: signatures(class, Kind::DefaultSignature),
            defaults: self.members(class),
            families: families.map(|family| family.name).collect(),
            has_kind_variables: head.has_kind_variables,
        })
    }

    fn instance(&mut self, instance: Element<'_>) -> Option<Instance> {
        Some(Instance {
            head: types::ty(instance.first()?),
            overlaps: has_overlap_pragma(instance),
            signatures: signatures(instance, Kind::Signature),
            methods: self.members(instance),
            complete: !instance.parts().any(groups::is_broken),
        })
    }

    /// The methods of a class or instance. Its other members become items of the module.
    fn members(&mut self, parent: Element<'_>) -> Vec<DefinitionId> {
        let mut methods = Vec::new();
        for group in groups::group(parent.after(Kind::WhereKw)) {
            match group {
                Group::Single(member) if member.kind != Kind::Binding => {
                    if !matches!(member.kind, Kind::Signature | Kind::DefaultSignature) {
                        self.declaration(member);
                    }
                }
                _ => {
                    if let Some(method) = self.binding(&group) {
                        methods.push(method);
                    }
                }
            }
        }
        methods
    }
}

fn has_overlap_pragma(instance: Element<'_>) -> bool {
    instance.all(Kind::Pragma).any(|pragma| {
        ["OVERLAP", "INCOHERENT"].iter().any(|name| scan::is_pragma(pragma.text(), name))
    })
}

/// Whether a foreign import calls C. A `"wrapper"` only makes a pointer to a Haskell function.
fn calls_c(import: Element<'_>) -> bool {
    let words = || import.children().map(Element::text);
    words().any(|word| matches!(word, "ccall" | "capi" | "stdcall"))
        && !words().any(|word| word.starts_with('"') && word.contains("wrapper"))
}

/// The type that the signatures of this `kind` give to each name.
fn signatures(parent: Element<'_>, kind: Kind) -> Vec<(Name, Type)> {
    let mut found = Vec::new();
    for signature in parent.all(kind) {
        let ty = types::annotation(signature);
        for name in signature.before(Kind::DoubleColon) {
            found.push((name.name(), ty.clone()));
        }
    }
    found
}

/// An item for code that is not analysed, with the names that it mentions. A `RULES` pragma or a
/// quasi-quote is a single token, so its text is split into words and operators.
fn unread(kind: Unread, code: Element<'_>) -> Item {
    let mut mentions = Vec::new();
    for token in code.tokens() {
        if token.kind.is_name() {
            mentions.push(token.name());
        } else if matches!(token.kind, Kind::RulesPragma | Kind::QuasiQuote) {
            let words = token.text().split(|c| !scan::is_identifier_part(c));
            let operators = token.text().split(|c| !scan::is_symbol(c));
            mentions.extend(words.chain(operators).filter(|it| !it.is_empty()).map(Name::from));
        }
    }
    let mut seen = FxHashSet::default();
    mentions.retain(|name| seen.insert(*name));
    Item::Unread { kind, mentions }
}
