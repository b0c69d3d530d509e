//! One compiled module: the section of an archive that describes it, and how that is written.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::OnceLock;

use ustr::UstrMap;

use super::entry::{Entry, fields, keyed_lines};
use super::notation::{
    Printer, Scope, read_declaration, read_signature, read_type, write_signature,
};
use crate::syntax::Name;
use crate::syntax::surface::{Associativity, Fixity};
use crate::vocabulary::{Export, Module, Namespace, Symbol, TypeDecl, Value};

/// What a compiled module exports and defines. Each fact is decoded when it is first asked for.
pub struct Interface {
    module: Name,
    package: Name,
    is_exposed: bool,
    text: Cow<'static, str>,
    export_lines: Vec<Range<usize>>,
    exports: OnceLock<Vec<Export>>,
    values: UstrMap<Entry<Value>>,
    types: UstrMap<Entry<TypeDecl>>,
    fixities: UstrMap<Fixity>,
}

impl Interface {
    pub fn exports(&self) -> &[Export] {
        self.exports.get_or_init(|| {
            let lines = self.export_lines.iter().map(|line| fields(&self.text, line));
            lines.flat_map(|fields| read_exports(&fields, self.module)).collect()
        })
    }

    /// A value that this module itself defines.
    pub fn value(&self, name: Name) -> Option<&Value> {
        self.values.get(&name)?.get(&self.text, |fields| read_value(fields, self.module))
    }

    /// A type or class that this module itself defines.
    pub fn type_decl(&self, name: Name) -> Option<&TypeDecl> {
        self.types.get(&name)?.get(&self.text, |fields| {
            let [_, _, header, items @ ..] = fields else { return None };
            Some(read_declaration(header, items, Scope::of(self.module))?.1)
        })
    }

    /// The declared fixity of a value or type that this module defines.
    pub fn fixity(&self, name: Name) -> Option<Fixity> {
        self.fixities.get(&name).copied()
    }

    /// Every type and constructor that the module defines, and the functions that it exports.
    pub fn defined(&self) -> impl Iterator<Item = Export> {
        let symbol =
            |name: &str| Symbol { module: Module::Library(self.module), name: name.into() };
        keyed_lines(&self.text).filter_map(move |(kind, name, line)| {
            let (namespace, parent) = match kind {
                "type" => (Namespace::Type, None),
                "function" | "pattern" => (Namespace::Value, None),
                "constructor" | "field" | "method" => {
                    (Namespace::Value, self.text[line].rsplit('\t').next().map(symbol))
                }
                _ => return None,
            };
            Some(Export { symbol: symbol(name), namespace, parent })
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

    pub fn read(module: Name, text: Cow<'static, str>) -> Interface {
        let (mut package, mut is_exposed) = (Name::default(), false);
        let mut export_lines = Vec::new();
        let (mut values, mut types, mut fixities) =
            <(UstrMap<_>, UstrMap<_>, UstrMap<_>)>::default();
        for (kind, key, line) in keyed_lines(&text) {
            match kind {
                "exposed" | "hidden" => (package, is_exposed) = (key.into(), kind == "exposed"),
                "export" => export_lines.push(line),
                "fixity" => fixities.extend(text[line].rsplit('\t').next().and_then(read_fixity)),
                "type" => drop(types.insert(key.into(), Entry::new(line))),
                _ => drop(values.insert(key.into(), Entry::new(line))),
            }
        }
        let exports = OnceLock::new();
        Interface {
            module,
            package,
            is_exposed,
            text,
            export_lines,
            exports,
            values,
            types,
            fixities,
        }
    }
}

/// What an [`Interface`] is written from.
pub struct Facts {
    pub package: Name,
    pub is_exposed: bool,
    pub exports: Vec<Export>,
    pub fixities: Vec<(Name, Fixity)>,
    pub types: Vec<(Name, TypeDecl)>,
    pub values: Vec<(Name, Value)>,
}

impl Facts {
    pub fn write(&self, printer: &Printer) -> String {
        let visibility = if self.is_exposed { "exposed" } else { "hidden" };
        let mut lines = vec![format!("{visibility}\t{}\t{}", self.package, printer.module)];
        let together =
            |a: &Export, b: &Export| (a.symbol.module, a.parent) == (b.symbol.module, b.parent);
        lines.extend(self.exports.chunk_by(together).filter_map(|run| write_exports(run, printer)));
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

fn read_exports(fields: &[&str], module: Name) -> Vec<Export> {
    let [_, origin, parent, names] = *fields else { return Vec::new() };
    let origin = Module::Library(origin.into());
    let parent = (!parent.is_empty()).then(|| Scope::of(module).symbol(parent));
    let export = |word: &str| {
        let (namespace, name) = match word.strip_prefix(TYPE_MARK) {
            Some(name) => (Namespace::Type, name),
            None => (Namespace::Value, word),
        };
        Export { symbol: Symbol { module: origin, name: name.into() }, namespace, parent }
    };
    names.split(' ').map(export).collect()
}

/// Exports that come from one module and have one parent.
fn write_exports(run: &[Export], printer: &Printer) -> Option<String> {
    let Export { symbol: Symbol { module: Module::Library(origin), .. }, parent, .. } =
        *run.first()?
    else {
        return None;
    };
    let word = |export: &Export| match export.namespace {
        Namespace::Type => format!("{TYPE_MARK}{}", export.symbol.name),
        Namespace::Value => export.symbol.name.to_string(),
    };
    let parent = parent.map(|parent| printer.symbol(parent)).unwrap_or_default();
    Some(format!(
        "export\t{origin}\t{parent}\t{}",
        run.iter().map(word).collect::<Vec<_>>().join(" ")
    ))
}

fn read_value(fields: &[&str], module: Name) -> Option<Value> {
    Some(match *fields {
        ["function", _, ty, ref signature @ ..] => Value::Function {
            ty: read_type(ty, Scope::of(module)),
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
