//! The names that each style of splice declares.

use super::{Declaration, Focus, OpticClass};
use crate::names::items::{Declared, Outline};
use crate::names::{Def, Owner};
use crate::syntax::Name;
use crate::syntax::surface::{Data, OpticStyle, Path};
use crate::vocabulary::Namespace;

impl Outline {
    /// Declares what the splices about `data` would.
    pub(in crate::names) fn add_optics(&mut self, data: &Data) {
        for splice in &data.optics {
            let mut splicer = Splicer { outline: self, generator: splice.generator, data };
            match &splice.style {
                OpticStyle::Lenses => splicer.lenses(&underscored_fields(data)),
                OpticStyle::LensesFor(names) => splicer.lenses(names),
                OpticStyle::Classy => splicer.classy(),
                OpticStyle::Fields => splicer.field_classes(&prefixed_fields(data)),
                OpticStyle::FieldsNoPrefix => splicer.field_classes(&underscored_fields(data)),
                OpticStyle::Prisms => splicer.prisms(),
            }
        }
    }
}

/// Adds the declarations of one splice to an outline.
struct Splicer<'a> {
    outline: &'a mut Outline,
    generator: Path,
    data: &'a Data,
}

impl Splicer<'_> {
    /// `names` pairs each field with its lens. A name that several fields share is a traversal of
    /// them all, whose code is left unknown.
    fn lenses(&mut self, names: &[(Name, Name)]) {
        let fields = fields(self.data);
        let names: Vec<_> = names.iter().filter(|(field, _)| fields.contains(field)).collect();
        for &&(field, lens) in &names {
            if self.outline.values.get(&lens) != Some(&Declared::Optic) {
                self.outline.add_value(lens, Declared::Optic, None);
            }
            if names.iter().filter(|(_, other)| *other == lens).count() == 1 {
                self.declare(Owner::Top, lens, Focus::Field(field));
            }
        }
    }

    fn prisms(&mut self) {
        for constructor in &self.data.constructors {
            let prefix = if constructor.name.starts_with(':') { '.' } else { '_' };
            let prism = format!("{prefix}{}", constructor.name).into();
            self.outline.add_value(prism, Declared::Optic, None);
            self.declare(Owner::Top, prism, Focus::Constructor(constructor.name));
        }
    }

    fn classy(&mut self) {
        let class = format!("Has{}", self.data.name).into();
        let outer = uncapitalised(&self.data.name);
        let mut methods = vec![outer];
        for (field, lens) in underscored_fields(self.data) {
            methods.push(lens);
            self.declare(Owner::Default, lens, Focus::FieldThrough { outer, field });
        }
        self.add_class(class, OpticClass::Classy(methods));
        self.add_instance(class, outer, Focus::Whole);
    }

    fn field_classes(&mut self, names: &[(Name, Name)]) {
        for &(field, lens) in names {
            let class = format!("Has{}", capitalised(&lens)).into();
            self.add_class(class, OpticClass::Field(lens));
            self.add_instance(class, lens, Focus::Field(field));
        }
    }

    /// Does nothing if the module has the class already.
    fn add_class(&mut self, name: Name, class: OpticClass) {
        if self.outline.types.contains_key(&name) || self.outline.optics.classes.contains_key(&name)
        {
            return;
        }
        self.outline.define(name, Namespace::Type, None);
        let methods = match &class {
            OpticClass::Classy(methods) => &methods[..],
            OpticClass::Field(method) => std::slice::from_ref(method),
        };
        for method in methods {
            self.outline.add_value(*method, Declared::Method { class: name }, Some(name));
        }
        self.outline.optics.classes.insert(name, class);
    }

    fn add_instance(&mut self, class: Name, method: Name, focus: Focus) {
        let label = format!("{class} {}", self.data.name).into();
        let def = self.declare(Owner::Instance(label), method, focus);
        self.outline.optics.instances.push((class, def));
    }

    fn declare(&mut self, owner: Owner, name: Name, focus: Focus) -> Def {
        let def = Def { module: self.outline.module, owner, name }.derived();
        let declaration = Declaration { generator: self.generator, data: self.data.name, focus };
        self.outline.optics.declared.insert(def, declaration);
        def
    }
}

/// Each once, though several constructors may have it.
fn fields(data: &Data) -> Vec<Name> {
    let mut found = Vec::new();
    for name in data.constructors.iter().flat_map(|con| &con.fields).filter_map(|field| field.name)
    {
        if !found.contains(&name) {
            found.push(name);
        }
    }
    found
}

/// Pairs `_size` with `size`.
fn underscored_fields(data: &Data) -> Vec<(Name, Name)> {
    let pair = |field: Name| Some((field, uncapitalised(field.strip_prefix('_')?)));
    fields(data).into_iter().filter_map(pair).collect()
}

/// In the type `Box`, pairs `_boxSize` with `size`, or `boxSize` if no field has an underscore.
fn prefixed_fields(data: &Data) -> Vec<(Name, Name)> {
    let fields = fields(data);
    let underscore = if fields.iter().any(|field| field.starts_with('_')) { "_" } else { "" };
    let prefix = format!("{underscore}{}", uncapitalised(&data.name));
    let pair = |field: Name| {
        let rest =
            field.strip_prefix(&prefix).filter(|rest| rest.starts_with(char::is_uppercase))?;
        Some((field, uncapitalised(rest)))
    };
    fields.into_iter().filter_map(pair).collect()
}

fn uncapitalised(name: &str) -> Name {
    let mut chars = name.chars();
    let first = chars.next().into_iter().flat_map(char::to_lowercase);
    first.chain(chars).collect::<String>().into()
}

fn capitalised(name: &str) -> String {
    let mut chars = name.chars();
    let first = chars.next().into_iter().flat_map(char::to_uppercase);
    first.chain(chars).collect()
}
