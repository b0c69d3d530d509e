//! The instances of one class: the section of an archive that lists them, and how that is written.

use rustc_hash::FxHashMap;

use super::lazy_line::{LazyLine, keyed_lines};
use super::notation::{Home, Printer, Scope, read_signature, read_type, write_signature};
use crate::syntax::Name;
use crate::vocabulary::{Instance, Scheme, Symbol, Type};

pub struct Instances {
    text: String,
    home: Home,
    lines: Vec<LazyLine<Instance>>,
    /// Positions in `lines`, by the unqualified name of a head. The empty name stands for none.
    by_head: FxHashMap<Name, Vec<usize>>,
}

impl Instances {
    pub fn read(text: String, home: Home) -> Instances {
        let mut lines = Vec::new();
        let mut by_head = FxHashMap::<Name, Vec<usize>>::default();
        for line in keyed_lines(&text) {
            for head in line.key.split(' ') {
                by_head.entry(head.into()).or_default().push(lines.len());
            }
            lines.push(LazyLine::new(line.range));
        }
        Instances { text, home, lines, by_head }
    }

    pub fn all(&self) -> impl Iterator<Item = &Instance> {
        (0..self.lines.len()).filter_map(|position| self.at(position))
    }

    /// Those in which `head` is the outermost constructor of some argument.
    pub fn with_head(&self, head: Symbol) -> impl Iterator<Item = &Instance> {
        self.listed_under(head.name).filter(move |instance| heads(instance).any(|it| it == head))
    }

    /// Those in which no argument has an outermost constructor.
    pub fn general(&self) -> impl Iterator<Item = &Instance> {
        self.listed_under(Name::default())
    }

    fn listed_under(&self, name: Name) -> impl Iterator<Item = &Instance> {
        self.by_head.get(&name).into_iter().flatten().filter_map(|position| self.at(*position))
    }

    fn at(&self, position: usize) -> Option<&Instance> {
        let scope = Scope { module: Name::default(), home: &self.home };
        self.lines[position].get(&self.text, |fields| read_instance(fields, scope))
    }
}

/// The instance whose dictionary has this type, with no signatures and no overlap pragma.
pub fn instance_of_type(ty: &Type) -> Option<Instance> {
    match ty {
        Type::Con(class, head) => Some(Instance {
            class: *class,
            context: Vec::new(),
            head: head.to_vec(),
            overlaps: false,
            methods: Vec::new(),
        }),
        Type::Forall(scheme) => {
            let mut instance = instance_of_type(&scheme.body)?;
            instance.context.splice(..0, scheme.context.iter().cloned());
            Some(instance)
        }
        _ => None,
    }
}

/// One line of the section of the instance's class. Every name in it is qualified.
pub fn write_instance(instance: &Instance, rename: &dyn Fn(Symbol) -> Symbol) -> String {
    let mut names: Vec<&str> = heads(instance).map(|head| rename(head).name.as_str()).collect();
    names.sort_unstable();
    names.dedup();
    let body = Type::Con(instance.class, instance.head.as_slice().into());
    let scheme = Scheme::new(Vec::new(), instance.context.clone(), body);
    let ty = Printer { module: Name::default(), rename }.ty(&Type::Forall(scheme.into()));
    let kind = if instance.overlaps { "overlapping" } else { "instance" };
    let mut line = format!("{kind}\t{}\t{ty}", names.join(" "));
    for (name, signature) in &instance.methods {
        line += &format!("\t{name} {}", write_signature(signature));
    }
    line + "\n"
}

fn read_instance(fields: &[&str], scope: Scope) -> Option<Instance> {
    let [kind, _, ty, methods @ ..] = fields else { return None };
    let mut instance = instance_of_type(&read_type(ty, scope))?;
    instance.overlaps = *kind == "overlapping";
    for method in methods {
        if let Some((name, text)) = method.split_once(' ')
            && let Some(signature) = read_signature(text)
        {
            instance.methods.push((name.into(), signature));
        }
    }
    Some(instance)
}

fn heads(instance: &Instance) -> impl Iterator<Item = Symbol> {
    instance.head.iter().filter_map(Type::head)
}
