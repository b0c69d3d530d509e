//! Exports and imports.

use super::Element;
use crate::syntax::{
    Name, SyntaxKind as Kind,
    surface::{Export, Import, ListItem},
};

/// `None` if there is no export list or it does not parse. Everything then counts as exported.
pub fn exports(header: Element<'_>) -> Option<Vec<Export>> {
    let export = |element: Element<'_>| match element.kind {
        Kind::ModuleEntry => module_name(element).map(Export::Module),
        _ => entry(element).map(Export::Item),
    };
    let items = header.find(Kind::EntryList)?.parts();
    items.filter(|item| item.kind != Kind::DefaultEntry).map(export).collect()
}

pub fn module_name(parent: Element<'_>) -> Option<Name> {
    parent.find(Kind::ConId).map(|name| name.text().into())
}

pub fn import(import: Element<'_>) -> Option<Import> {
    Some(Import {
        module: module_name(import)?,
        package: import.find(Kind::String).map(|name| name.text().trim_matches('"').into()),
        qualified: import.has(Kind::QualifiedKw),
        alias: import.after(Kind::AsKw).next().map(|name| name.text().into()),
        hiding: import.has(Kind::HidingKw),
        entries: import
            .find(Kind::EntryList)
            .map(|list| list.all(Kind::Entry).filter_map(entry).collect()),
    })
}

/// One name of an import or export list. A value and a type can be spelled alike.
fn entry(entry: Element<'_>) -> Option<ListItem> {
    let mut names = entry.parts();
    let name = names.next()?;
    let is_value = match entry.children().next()?.kind {
        Kind::PatternKw => true,
        Kind::TypeKw => false,
        _ => name.is_variable() && !entry.has(Kind::OpenParen),
    };
    let path = name.path();
    if is_value {
        return Some(ListItem::Value(path));
    }
    Some(ListItem::Type {
        path,
        all: entry.has(Kind::DotDot),
        children: names.map(Element::name).collect(),
    })
}
