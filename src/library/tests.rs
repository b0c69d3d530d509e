//! Checks of the embedded archive, and of how an index is read.

use std::fs;
use std::path::Path;
use std::sync::Arc;

use super::archive::{Archive, Draft, Sections};
use super::cache::Cache;
use super::manifest::Unit;
use super::notation::{Printer, write_signature};
use super::*;
use crate::project::{BuildPlan, Dependencies, Dependency};
use crate::syntax::{Name, Version, VersionRange};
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
    for module in built_in::shelf().modules() {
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
fn every_export_of_the_everyday_modules_is_declared() {
    // These have types that are wired into the compiler.
    let corners = ["GHC.Types", "GHC.Prim", "GHC.Tuple.Prim"];
    let corners: Vec<Module> = corners.map(|it| Module::Library(it.into())).to_vec();
    let everyday = "Data.List Data.Map Data.Text Data.ByteString Control.Monad.State Data.Vector \
        Data.HashMap.Strict Control.Lens Data.Aeson Data.Conduit UnliftIO";
    let exports = everyday.split(' ').flat_map(|module| interface(module).exports());
    let missing = exports.filter(|it| !is_declared(it) && !corners.contains(&it.symbol.module));
    assert_eq!(missing.map(|export| export.symbol).collect::<Vec<_>>(), []);
    assert!(interface("Prelude").exports().iter().all(is_declared));
}

#[test]
fn signatures_are_those_of_the_source() {
    for (module, name, expected) in [
        ("Data.Map.Internal", "insert", "<S,U><L,U><S,1*U>"),
        ("GHC.Err", "error", "<S,U>b"),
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

    let num = Symbol::library("GHC.Num", "Num");
    let int = Symbol::library("GHC.Types", "Int");
    let (name, plus) = &library().instances(num, int).next().unwrap().methods[0];
    assert_eq!(format!("{name} {}", write_signature(plus)), "+ <S,1*U><S,1*U>");
}

#[test]
fn a_function_is_strict_only_if_it_is_in_every_version() {
    // Of the versions that are known, some force these first arguments and some do not.
    assert!(signature(library(), "Data.Text", "inits").unwrap().starts_with("<L,"));
    assert!(signature(library(), "Data.ByteString.Lazy", "repeat").unwrap().starts_with("<L,"));
}

#[test]
fn names_that_later_versions_dropped_are_still_known() {
    let exports =
        |module, name| interface(module).exports().iter().any(|it| it.symbol.name == name);
    assert!(exports("Control.Monad.State", "when"));
    assert!(exports("Control.Monad.Trans.Error", "ErrorT"));
}

/// See Note [Functions behind a newtype].
#[test]
fn the_mconcat_of_a_builder_has_no_signature() {
    let monoid = Symbol::library("GHC.Base", "Monoid");
    for module in ["Data.ByteString.Builder.Internal", "Data.Text.Internal.Builder"] {
        let instance = library().instances(monoid, Symbol::library(module, "Builder")).next();
        let methods: Vec<&str> = instance.unwrap().methods.iter().map(|it| it.0.as_str()).collect();
        assert!(methods.contains(&"mappend") && !methods.contains(&"mconcat"), "{methods:?}");
    }
}

#[test]
fn a_changed_byte_never_changes_a_section() {
    let draft = Draft::from([("A".into(), "<L,U>\n".into()), ("B".into(), "<S,U>\n".into())]);
    let whole = Archive::write(&draft);
    assert_eq!(Archive::open(whole.clone()).unwrap().read("B").unwrap(), draft["B"]);
    for position in 0..whole.len() {
        assert!(Archive::open(whole[..position].to_vec()).is_err());
        let mut changed = whole.clone();
        changed[position] ^= 1;
        if let Ok(archive) = Archive::open(changed) {
            assert!(archive.read("A").is_none_or(|text| text == draft["A"]));
        }
    }
}

/// A component of the project at `folder`, from a list such as `base, vector <0.13`.
fn component(folder: &str, build_depends: &str) -> Dependencies {
    let dependency = |text: &str| {
        let (package, range) = text.split_once(' ').unwrap_or((text, ">=0"));
        Dependency { package: package.into(), range: VersionRange::parse(range).unwrap() }
    };
    let packages = Some(build_depends.split(", ").map(dependency).collect());
    Dependencies { packages, plan: None, project: Some(folder.into()) }
}

/// A component whose plan has this version of vector, from a source of this type.
fn planned_vector(version: &str, source: &str) -> Dependencies {
    let plan = format!(
        r#"{{"compiler-id": "ghc-9.6.6", "install-plan": [
          {{"id": "app", "pkg-name": "app", "pkg-version": "1", "style": "local", "depends": ["v"]}},
          {{"id": "v", "pkg-name": "vector", "pkg-version": "{version}", "pkg-src": {{"type": "{source}"}}}}]}}"#
    );
    let plan = Some(Arc::new(BuildPlan::parse(&plan).unwrap()));
    Dependencies { plan, ..component("/app", "vector") }
}

fn finds(library: &Library, dependencies: &Dependencies, module: &str) -> bool {
    library.find(dependencies, None, module.into()).is_some()
}

/// See Note [Packages and versions].
#[test]
fn a_component_sees_its_own_dependencies_at_their_versions() {
    for (build_depends, module, is_found) in [
        ("base, containers", "Data.Graph", true),
        ("base, graphs", "Data.Graph", false),
        ("containers >=99", "Data.Map", true),
        ("vector >=0.12 && <0.14", "Data.Vector", true),
        ("vector <0.13", "Data.Vector", false),
        ("base", "Data.OldList", false),
        ("base-noprelude", "Data.List", true),
        ("base-noprelude", "Prelude", false),
        ("base-compat", "Prelude.Compat", true),
        ("base-compat, base-compat-batteries", "Prelude.Compat", false),
    ] {
        let found = finds(library(), &component("/app", build_depends), module);
        assert_eq!(found, is_found, "{module} with {build_depends}");
    }
    assert!(finds(library(), &Dependencies::default(), "Data.Vector"));
    let from = |package: &str| {
        library().find(&Dependencies::default(), Some(package.into()), "Data.Vector".into())
    };
    assert!(from("vector").is_some() && from("base").is_none());
}

#[test]
fn a_plan_must_have_a_release_with_the_built_in_major_version() {
    assert!(finds(library(), &planned_vector("0.13.2.0", "repo-tar"), "Data.Vector"));
    assert!(!finds(library(), &planned_vector("0.12.3.1", "repo-tar"), "Data.Vector"));
    assert!(!finds(library(), &planned_vector("0.13.1.0", "source-repo"), "Data.Vector"));
}

/// Indexes for the project at `folder` a version of vector whose `length` has this signature.
fn index_vector(cache: &Cache, folder: &str, version: &str, signature: &str) {
    let section = format!("exposed\tvector\nfunction\tlength\ta -> a\t{signature}\n");
    cache.add_archive(version, &Draft::from([("Data.Vector".into(), section)])).unwrap();
    let module = Name::from("Data.Vector");
    let unit = Unit {
        package: "vector".into(),
        version: Version::parse(version).unwrap(),
        id: format!("vector-{version}"),
        replaces_built_in: true,
        archives: cache.archives(version),
        modules: [(module, module)].into_iter().collect(),
    };
    cache.save_manifest(Some(Path::new(folder)), &[unit]).unwrap();
}

/// See Note [Other versions of built-in packages].
#[test]
fn another_version_of_a_built_in_package_serves_only_those_who_have_it() {
    let folder = tempfile::tempdir().unwrap();
    let cache = Cache::new(folder.path().to_owned());
    index_vector(&cache, "/a", "0.11", "<L,U>");
    index_vector(&cache, "/b", "0.12", "<L,A>");
    let [a, b, c] = ["/a", "/b", "/c"].map(|folder| component(folder, "vector"));
    let newer = component("/d", "vector >=0.13");

    let only_b = library().refreshed(&cache, &[&b]);
    assert!(finds(&only_b, &b, "Data.Vector"));
    assert_eq!(signature(&only_b, "Data.Vector", "length").unwrap(), "<L,A>");
    assert_eq!(only_b.refreshed(&cache, &[&b]), only_b);

    let all = library().refreshed(&cache, &[&a, &b, &c, &newer]);
    assert_eq!(signature(&all, "Data.Vector", "length").unwrap(), "<L,U>");
    let found = [&a, &b, &c, &newer].map(|it| finds(&all, it, "Data.Vector"));
    assert_eq!(found, [true, false, true, false]);
}

/// Written by the first release, for a package `sample` with the module `Sample`.
const PLAIN_INDEX: &str = include_str!("../../tests/data/index-1.txt");

fn with_plain_index(text: &str) -> Library {
    let folder = tempfile::tempdir().unwrap();
    let cache = Cache::new(folder.path().to_owned());
    fs::write(cache.plain_index(), text).unwrap();
    library().refreshed(&cache, &[])
}

#[test]
fn the_first_releases_index_is_read() {
    let library = with_plain_index(PLAIN_INDEX);
    assert_eq!(signature(&library, "Sample", "pick").as_deref(), Some("<S,1*U><L,A>"));
    assert!(finds(&library, &Dependencies::default(), "Sample"));
    assert!(finds(&library, &component("/app", "base, sample"), "Sample"));
    assert!(!finds(&library, &component("/app", "base"), "Sample"));
    // `Bits` was defined in `Data.Bits` then.
    let exports = library.interface("Sample".into()).unwrap().exports();
    assert!(exports.iter().any(|it| it.symbol == Symbol::library("GHC.Bits", "xor")));
}

#[test]
fn a_damaged_index_of_the_first_release_is_ignored() {
    let truncated = (0..PLAIN_INDEX.len()).map(|length| PLAIN_INDEX[..length].to_owned());
    let changed =
        [PLAIN_INDEX.replace("<L,", "<S,"), PLAIN_INDEX.replacen("library ", "library 9", 1)];
    for text in truncated.chain(changed) {
        let library = with_plain_index(&text);
        assert!(library.interface("Sample".into()).is_none(), "{text}");
        assert!(library.interface("Prelude".into()).is_some());
    }
}

#[test]
fn the_binary_has_each_section_of_the_built_in_archive() {
    let archive = Archive::open(include_bytes!("data/built_in.bin").to_vec()).unwrap();
    assert_eq!(built_in::Unpacked.titles(), archive.titles());
    for title in archive.titles() {
        assert!(built_in::Unpacked.read(title) == archive.read(title), "{title}");
    }
    assert_eq!(built_in::Unpacked.read("No.Such.Module"), None);
}
