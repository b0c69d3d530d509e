//! Haskell that stands for the library functions whose signatures say too little.
//!
//! A model is named after the module that defines its names. `docs/library.md` says how to write one.

use include_dir::{Dir, include_dir};

use crate::syntax::Name;

/// Cargo notices a change to a model, but not a new one: touch this file after adding one.
static MODELS: Dir<'static> = include_dir!("$CARGO_MANIFEST_DIR/src/library/models");

/// The source of the model of a compiled module.
pub fn model(module: Name) -> Option<&'static str> {
    MODELS.get_file(format!("{module}.hs"))?.contents_utf8()
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;
    use crate::library::{Interface, Library};
    use crate::syntax::surface::{self, Binding, Definition, DefinitionId, Item};
    use crate::syntax::{Code, Dialect, lower, parse};
    use crate::vocabulary::Value;

    type Model = (surface::Module, Vec<Code>);

    fn models() -> impl Iterator<Item = (&'static str, &'static str)> {
        let all = MODELS.files().map(|file| {
            (file.path().file_stem().unwrap().to_str().unwrap(), file.contents_utf8().unwrap())
        });
        // These are whnf's own, and stand for no real module.
        all.filter(|(module, _)| !module.starts_with("Whnf."))
    }

    fn read(module: &str, source: &str) -> Model {
        let extensions = ["GHC2021", "MagicHash", "UnboxedTuples", "LambdaCase"];
        let dialect =
            Dialect { extensions: extensions.map(Name::from).to_vec(), ..Dialect::default() };
        let parse = parse(source, &dialect);
        assert_eq!(parse.errors(), [], "{module}");
        lower(&parse)
    }

    fn name_of(model: &Model, id: DefinitionId) -> Name {
        match &*model.1[id.0 as usize].definition() {
            Definition::Binding(Binding::Function { names, .. }) => names[0].name,
            other => {
                panic!("{:?} defines something other than a function: {other:?}", model.0.name)
            }
        }
    }

    /// The names in `item` that are neither the real module's nor helpers with a signature.
    fn strays(model: &Model, item: &Item, real: &Interface) -> Vec<Name> {
        let is_signed = |name: &Name| {
            model
                .0
                .items
                .iter()
                .any(|it| matches!(it, Item::Signature(names, _) if names.contains(name)))
        };
        match item {
            Item::Value(id) => Some(name_of(model, *id))
                .filter(|name| !matches!(real.value(*name), Some(Value::Function { .. })))
                .filter(|name| !is_signed(name))
                .into_iter()
                .collect(),
            Item::Class(class) => (class.defaults.iter().map(|id| name_of(model, *id)))
                .filter(|name| real.value(*name) != Some(&Value::Method { class: class.name }))
                .collect(),
            Item::PatternSynonym { name, .. } => match real.value(*name) {
                Some(Value::PatternSynonym) => Vec::new(),
                _ => vec![*name],
            },
            Item::Instance(_) | Item::Deriving { .. } | Item::Signature(..) => Vec::new(),
            other => {
                panic!("{:?} has a declaration that no model may have: {other:?}", model.0.name)
            }
        }
    }

    #[test]
    fn every_file_is_embedded() {
        let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/src/library/models");
        for entry in fs::read_dir(folder).unwrap() {
            let file = entry.unwrap().path();
            let module = file.file_stem().unwrap().to_str().unwrap();
            assert!(model(module.into()).is_some(), "{module} is not embedded: touch models.rs");
        }
    }

    #[test]
    fn a_model_defines_the_real_modules_names_and_signed_helpers() {
        let library = Library::embedded();
        for (module, source) in models() {
            let model = read(module, source);
            assert_eq!(model.0.name, Some(module.into()));
            let real = library.interface(module.into()).unwrap();
            let strays: Vec<_> =
                model.0.items.iter().flat_map(|it| strays(&model, it, real)).collect();
            assert!(strays.is_empty(), "{module} does not define {strays:?}");
        }
    }

    #[test]
    fn a_model_imports_known_modules() {
        let library = Library::embedded();
        for (module, source) in models() {
            for import in read(module, source).0.imports {
                let is_known = library.interface(import.module).is_some();
                assert!(is_known || import.module == "Whnf.Primitives", "{module}: {import:?}");
            }
        }
    }
}
