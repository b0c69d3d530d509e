//! One compiled module: the section of an archive that describes it, and how that is written.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::lazy_line::{KeyedLine, LazyLine, fields, keyed_lines};
use super::notation::{
    Home, Printer, Scope, read_declaration, read_signature, read_type, write_signature,
};
use crate::syntax::Name;
use crate::syntax::surface::{Associativity, Fixity};
use crate::vocabulary::{Export, Module, Namespace, Symbol, TypeDecl, Value};

/// What a compiled module exports and defines. Each fact is decoded when it is first asked for.
pub struct Interface {
    key: Name,
    package: Name,
    is_exposed: bool,
    text: String,
    home: Home,
    export_lines: Vec<Range<usize>>,
    exports: OnceLock<Vec<Export>>,
    values: FxHashMap<Name, LazyLine<Value>>,
    types: FxHashMap<Name, LazyLine<TypeDecl>>,
    fixities: FxHashMap<Name, Fixity>,
}

impl Interface {
    pub fn read(key: Name, text: String, home: Home) -> Interface {
        let mut interface = Interface {
            key,
            package: Name::default(),
            is_exposed: false,
            text: String::new(),
            home,
            export_lines: Vec::new(),
            exports: OnceLock::new(),
            values: FxHashMap::default(),
            types: FxHashMap::default(),
            fixities: FxHashMap::default(),
        };
        for line in keyed_lines(&text) {
            interface.note_line(line);
        }
        Interface { text, ..interface }
    }

    fn note_line(&mut self, KeyedLine { kind, key, range }: KeyedLine) {
        match kind {
            "exposed" | "hidden" => {
                self.package = key.into();
                self.is_exposed = kind == "exposed";
            }
            "export" => self.export_lines.push(range),
            "fixity" => {
                if let Some((name, fixity)) = read_fixity(key) {
                    self.fixities.insert(name, fixity);
                }
            }
            "type" => {
                self.types.insert(key.into(), LazyLine::new(range));
            }
            _ => {
                self.values.insert(key.into(), LazyLine::new(range));
            }
        }
    }

    pub fn exports(&self) -> &[Export] {
        self.exports.get_or_init(|| {
            let lines = self.export_lines.iter().map(|line| fields(&self.text, line));
            lines.flat_map(|fields| read_exports(&fields, self.scope())).collect()
        })
    }

    /// A value that this module itself defines.
    pub fn value(&self, name: Name) -> Option<&Value> {
        self.values.get(&name)?.get(&self.text, |fields| read_value(fields, self.scope()))
    }

    /// A type or class that this module itself defines.
    pub fn type_decl(&self, name: Name) -> Option<&TypeDecl> {
        self.types.get(&name)?.get(&self.text, |fields| {
            let [_, _, header, items @ ..] = fields else { return None };
            let (_, declaration) = read_declaration(header, items, self.scope())?;
            Some(declaration)
        })
    }

    /// Whether this module itself defines a value or a type called `name`.
    pub fn defines(&self, name: Name) -> bool {
        self.values.contains_key(&name) || self.types.contains_key(&name)
    }

    /// The declared fixity of a value or type that this module defines.
    pub fn fixity(&self, name: Name) -> Option<Fixity> {
        self.fixities.get(&name).copied()
    }

    /// Every type and constructor that the module defines, and the functions that it exports.
    pub fn defined(&self) -> impl Iterator<Item = Export> {
        let symbol = |name: &str| Symbol { module: Module::Library(self.key), name: name.into() };
        keyed_lines(&self.text).filter_map(move |line| {
            let (namespace, parent) = match line.kind {
                "type" => (Namespace::Type, None),
                "function" | "pattern" => (Namespace::Value, None),
                "constructor" | "field" | "method" => {
                    (Namespace::Value, self.text[line.range].rsplit('\t').next().map(symbol))
                }
                _ => return None,
            };
            Some(Export { symbol: symbol(line.key), namespace, parent })
        })
    }

    /// Whether other packages can import it.
    pub fn is_exposed(&self) -> bool {
        self.is_exposed
    }

    /// The package's name, without a version.
    pub fn package(&self) -> Name {
        self.package
    }

    /// Everything in it, decoded.
    pub fn facts(&self) -> Facts {
        let types = self.types.keys().filter_map(|it| Some((*it, self.type_decl(*it)?.clone())));
        let values = self.values.keys().filter_map(|it| Some((*it, self.value(*it)?.clone())));
        Facts {
            package: self.package,
            is_exposed: self.is_exposed,
            exports: self.exports().to_vec(),
            fixities: self.fixities.clone().into_iter().collect(),
            types: types.collect(),
            values: values.collect(),
        }
    }

    fn scope(&self) -> Scope<'_> {
        Scope { module: self.key, home: &self.home }
    }
}

/// What an [`Interface`] is written from.
#[derive(Default)]
pub struct Facts {
    pub package: Name,
    pub is_exposed: bool,
    pub exports: Vec<Export>,
    pub fixities: BTreeMap<Name, Fixity>,
    pub types: BTreeMap<Name, TypeDecl>,
    pub values: BTreeMap<Name, Value>,
}

impl Facts {
    pub fn write(&self, printer: &Printer) -> String {
        let visibility = if self.is_exposed { "exposed" } else { "hidden" };
        let mut lines = vec![format!("{visibility}\t{}", self.package)];
        let share_a_line =
            |a: &Export, b: &Export| a.symbol.module == b.symbol.module && a.parent == b.parent;
        let runs = self.exports.chunk_by(share_a_line);
        lines.extend(runs.filter_map(|run| write_exports(run, printer)));
        lines.extend(self.fixities.iter().map(|(name, fixity)| write_fixity(*name, *fixity)));
        lines.extend(self.types.iter().map(|(name, declaration)| {
            format!("type\t{name}\t{}", printer.declaration(*name, declaration).join("\t"))
        }));
        lines.extend(self.values.iter().map(|(name, value)| write_value(*name, value, printer)));
        lines.join("\n") + "\n"
    }
}

const ASSOCIATIVITIES: [(&str, Associativity); 3] = [
    ("infixl", Associativity::Left),
    ("infixr", Associativity::Right),
    ("infix", Associativity::None),
];

/// Marks an exported name as that of a type.
const TYPE_MARK: &str = "'";

/// `infixl 6 +`
pub fn read_fixity(text: &str) -> Option<(Name, Fixity)> {
    let mut words = text.split_whitespace();
    let keyword = words.next()?;
    let (_, associativity) = ASSOCIATIVITIES.into_iter().find(|(known, _)| *known == keyword)?;
    let precedence = words.next()?.parse().ok()?;
    Some((words.next_back()?.into(), Fixity { associativity, precedence }))
}

fn write_fixity(name: Name, fixity: Fixity) -> String {
    let known = ASSOCIATIVITIES.iter().find(|(_, known)| *known == fixity.associativity);
    let keyword = known.map_or("infix", |(keyword, _)| keyword);
    format!("fixity\t{keyword} {} {name}", fixity.precedence)
}

fn read_exports(fields: &[&str], scope: Scope) -> Vec<Export> {
    let [_, origin, parent, names] = *fields else { return Vec::new() };
    let parent = if parent.is_empty() { None } else { Some(scope.symbol(parent)) };
    let export = |word: &str| {
        let (namespace, name) = match word.strip_prefix(TYPE_MARK) {
            Some(name) => (Namespace::Type, name),
            None => (Namespace::Value, word),
        };
        let module = Module::Library((scope.home)(origin, name));
        Export { symbol: Symbol { module, name: name.into() }, namespace, parent }
    };
    names.split(' ').map(export).collect()
}

/// Exports that come from one module and have one parent.
fn write_exports(run: &[Export], printer: &Printer) -> Option<String> {
    let first = run.first()?;
    let Module::Library(origin) = first.symbol.module else { return None };
    let word = |export: &Export| match export.namespace {
        Namespace::Type => format!("{TYPE_MARK}{}", export.symbol.name),
        Namespace::Value => export.symbol.name.to_string(),
    };
    let words: Vec<String> = run.iter().map(word).collect();
    let parent = first.parent.map(|parent| printer.symbol(parent)).unwrap_or_default();
    Some(format!("export\t{origin}\t{parent}\t{}", words.join(" ")))
}

fn read_value(fields: &[&str], scope: Scope) -> Option<Value> {
    Some(match *fields {
        ["function", _, ty, ref signature @ ..] => Value::Function {
            ty: read_type(ty, scope),
            signature: signature.first().and_then(|text| read_signature(text)),
        },
        ["constructor", _, data] => Value::Constructor { data: data.into() },
        ["field", _, data] => Value::Field { data: data.into() },
        ["method", _, class] => Value::Method { class: class.into() },
        ["pattern", _] => Value::PatternSynonym,
        _ => return None,
    })
}

fn write_value(name: Name, value: &Value, printer: &Printer) -> String {
    match value {
        Value::Function { ty, signature: None } => format!("function\t{name}\t{}", printer.ty(ty)),
        Value::Function { ty, signature: Some(signature) } => {
            format!("function\t{name}\t{}\t{}", printer.ty(ty), write_signature(signature))
        }
        Value::Constructor { data } => format!("constructor\t{name}\t{data}"),
        Value::Field { data } => format!("field\t{name}\t{data}"),
        Value::Method { class } => format!("method\t{name}\t{class}"),
        Value::PatternSynonym => format!("pattern\t{name}"),
    }
}
