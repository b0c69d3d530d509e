//! The instances of one class: the section of an archive that lists them, and how that is written.

use std::borrow::Cow;

use ustr::UstrMap;

use super::entry::{Entry, keyed_lines};
use super::notation::{Printer, Scope, read_signature, read_type, write_signature};
use crate::syntax::Name;
use crate::vocabulary::{Instance, Scheme, Symbol, Type};

pub struct Instances {
    text: Cow<'static, str>,
    entries: Vec<Entry<Instance>>,
    /// Positions in `entries`, by the unqualified name of a head. The empty name stands for none.
    by_head: UstrMap<Vec<usize>>,
}

impl Instances {
    pub fn read(text: Cow<'static, str>) -> Instances {
        let mut entries = Vec::new();
        let mut by_head = UstrMap::<Vec<usize>>::default();
        for (_, heads, line) in keyed_lines(&text) {
            for head in heads.split(' ') {
                by_head.entry(head.into()).or_default().push(entries.len());
            }
            entries.push(Entry::new(line));
        }
        Instances { text, entries, by_head }
    }

    /// Those with `head` outermost in an argument, or for `None`, with no constructor there.
    pub fn with_head(&self, head: Option<Symbol>) -> impl Iterator<Item = &Instance> {
        let positions = self.by_head.get(&head.map(|head| head.name).unwrap_or_default());
        let entries = positions.into_iter().flatten().map(|position| &self.entries[*position]);
        entries
            .filter_map(|entry| entry.get(&self.text, read_instance))
            .filter(move |instance| head.is_none_or(|head| heads(instance).any(|it| it == head)))
    }
}

/// The instance whose dictionary has this type, with no signatures yet.
pub fn instance_of_type(ty: &Type, overlaps: bool) -> Option<Instance> {
    match ty {
        Type::Con(class, head) => {
            let (context, methods) = (Vec::new(), Vec::new());
            Some(Instance { class: *class, context, head: head.to_vec(), overlaps, methods })
        }
        Type::Forall(scheme) => {
            let mut instance = instance_of_type(&scheme.body, overlaps)?;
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

fn read_instance(fields: &[&str]) -> Option<Instance> {
    let [kind, _, ty, methods @ ..] = fields else { return None };
    let ty = read_type(ty, Scope::of(Name::default()));
    let methods = methods.iter().filter_map(|method| {
        let (name, signature) = method.split_once(' ')?;
        Some((name.into(), read_signature(signature)?))
    });
    Some(Instance { methods: methods.collect(), ..instance_of_type(&ty, *kind == "overlapping")? })
}

fn heads(instance: &Instance) -> impl Iterator<Item = Symbol> {
    instance.head.iter().filter_map(|arg| match arg {
        Type::Con(symbol, _) => Some(*symbol),
        _ => None,
    })
}
