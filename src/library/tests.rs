//! Checks of the embedded archive, and of how an index is read.

use std::collections::BTreeMap;
use std::fs;

use super::archive::Archive;
use super::notation::{Printer, write_signature};
use super::*;
use crate::vocabulary::*;

fn library() -> &'static Library {
    static EMBEDDED: std::sync::LazyLock<Library> = std::sync::LazyLock::new(Library::embedded);
    &EMBEDDED
}

fn interface(module: &str) -> &'static Interface {
    library().interface(module.into()).unwrap_or_else(|| panic!("{module} is missing"))
}

fn signature(library: &Library, module: &str, name: &str) -> Option<String> {
    match library.interface(module.into())?.value(name.into())? {
        Value::Function { signature, .. } => signature.as_ref().map(write_signature),
        _ => None,
    }
}

fn is_declared(export: &Export) -> bool {
    let Module::Library(module) = export.symbol.module else { return false };
    let name = export.symbol.name;
    module == BUILT_IN
        || library().interface(module).is_some_and(|home| match export.namespace {
            Namespace::Value => home.value(name).is_some(),
            Namespace::Type => home.type_decl(name).is_some(),
        })
}

#[test]
fn every_entry_decodes() {
    for module in library().modules() {
        let interface = interface(&module);
        for export in interface.defined() {
            assert!(is_declared(&export), "{export:?}");
            let value = interface.value(export.symbol.name);
            assert!(
                !matches!(value, Some(Value::Function { ty: Type::Unknown, .. })),
                "{export:?}"
            );
        }
    }
}

#[test]
fn every_export_is_declared_outside_the_compilers_own_corners() {
    // Promoted kinds, SIMD types, the constructors of data instances, and wired-in errors.
    let corners =
        "GHC.Types GHC.Prim GHC.Generics GHC.Prim.Exception GHC.Prim.Panic Control.Exception.Base";
    let corners: Vec<Module> = corners.split(' ').map(|it| Module::Library(it.into())).collect();
    let exports = library().modules().flat_map(|module| interface(&module).exports());
    let missing = exports.filter(|it| !is_declared(it) && !corners.contains(&it.symbol.module));
    assert_eq!(missing.map(|export| export.symbol).collect::<Vec<_>>(), []);
    assert!(interface("Prelude").exports().iter().all(is_declared));
}

#[test]
fn signatures_are_those_of_the_source() {
    for (module, name, expected) in [
        ("Data.Map.Internal", "insert", "<S,U><L,U><S,1*U>"),
        ("GHC.Err", "error", "<B,U>b"),
        ("GHC.Err", "undefined", "b"),
        ("GHC.IO", "throwIO", "<L,U><L,U>x"),
        ("GHC.IO", "catch", "<L,1*U><L,1*C1(U)><L,U>e"),
        ("Data.Tuple", "fst", "<S(SL),1*U(1*U,A)>"),
        ("GHC.Base", "ord", "<S,1*U>"),
        ("GHC.Base", "shiftL#", "<L,U><L,U>"),
    ] {
        assert_eq!(signature(library(), module, name).as_deref(), Some(expected), "{name}");
    }
}

#[test]
fn types_have_no_kinds_or_call_stacks() {
    let printer = Printer { module: "GHC.Types".into(), rename: &|symbol| symbol };
    let Some(Value::Function { ty, .. }) = interface("GHC.Err").value("error".into()) else {
        panic!()
    };
    assert_eq!(printer.ty(ty), "forall r a. [Char] -> a");
    let Some(TypeDecl::Data(constant)) = interface("Data.Functor.Const").type_decl("Const".into())
    else {
        panic!()
    };
    assert_eq!(constant.params, ["a", "b"]);
}

#[test]
fn exports_name_the_defining_module_and_the_parent() {
    let prelude = interface("Prelude").exports();
    let export = |name: &str| prelude.iter().find(|export| export.symbol.name == name).unwrap();
    assert_eq!(export("Just").parent, Some(Symbol::library("GHC.Maybe", "Maybe")));
    assert_eq!(export("seq").symbol, Symbol::library("GHC.Prim", "seq"));
    assert_eq!(export("String").namespace, Namespace::Type);
    assert_eq!(export("foldl'").symbol, Symbol::library("Data.Foldable", "foldl'"));
    assert_eq!(interface("GHC.Prim").fixity("seq".into()).map(|it| it.precedence), Some(0));
    assert!(!interface("Data.OldList").is_exposed());
}

#[test]
fn instances_are_found_by_any_argument() {
    let class = Symbol::library("Control.Monad.State.Class", "MonadState");
    let state = Symbol::library("Control.Monad.Trans.State.Strict", "StateT");
    assert_eq!(library().instances(class, state).count(), 1);
    assert_eq!(library().general_instances(class).count(), 0);

    let (num, int) = (Symbol::library("GHC.Num", "Num"), Symbol::library("GHC.Types", "Int"));
    let (name, plus) = &library().instances(num, int).next().unwrap().methods[0];
    assert_eq!(format!("{name} {}", write_signature(plus)), "+ <S,1*U><S,1*U>");
}

fn with_index_of(text: &str) -> Library {
    let dir = tempfile::tempdir().unwrap();
    fs::write(index_file(dir.path()), text).unwrap();
    Library::with_index(dir.path())
}

fn sample_index() -> String {
    let section = "exposed\tsample\tM\nfunction\tid\ta -> a\t<L,U>\n";
    Archive::write(&BTreeMap::from(["M", "GHC.Base"].map(|it| (it.to_owned(), section.to_owned()))))
}

#[test]
fn an_index_adds_modules_and_replaces_none() {
    let library = with_index_of(&sample_index());
    assert_eq!(signature(&library, "M", "id").as_deref(), Some("<L,U>"));
    assert_eq!(signature(&library, "GHC.Base", "id").as_deref(), Some("<S,1*U>"));
}

#[test]
fn a_damaged_index_is_ignored() {
    let whole = sample_index();
    let truncated = (0..whole.len()).map(|length| whole[..length].to_owned());
    let changed = [whole.replace("<L,", "<S,"), whole.replacen("library ", "library 9", 1)];
    for text in truncated.chain(changed) {
        let library = with_index_of(&text);
        assert!(library.interface("M".into()).is_none(), "{text}");
        assert!(library.interface("Prelude".into()).is_some());
    }
}
