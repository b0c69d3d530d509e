//! Splits the output of `ghc --show-iface` into the parts that matter, without linking them.

use rustc_hash::FxHashMap;

use super::session::LAST_FIELD;
use super::unfolding;
use crate::library::interface::read_fixity;
use crate::library::notation::{Scope, read_declaration, without_parentheses};
use crate::syntax::Name;
use crate::syntax::surface::Fixity;
use crate::vocabulary::TypeDecl;

/// The bindings behind `Typeable`, which are many and which nothing leads to.
const TYPE_REPRESENTATIONS: [&str; 3] = ["$tc", "$tr", "$krep"];

#[derive(Default)]
pub struct Dump {
    /// As GHC prints them: `f`, `M.T{M.A b}`, or `T|{A}` where `T` is not exported.
    pub exports: Vec<String>,
    pub fixities: Vec<(Name, Fixity)>,
    pub types: FxHashMap<Name, TypeDecl>,
    /// Internal bindings too, since instance methods and aliases lead to them.
    pub bindings: FxHashMap<Name, Binding>,
    pub patterns: Vec<Name>,
    pub instances: Vec<InstanceLine>,
}

pub struct Binding {
    pub ty: String,
    pub strictness: Option<String>,
    /// Kept only for a dictionary, or where there is no `strictness`.
    pub unfolding: Option<String>,
    /// The type of the first parameter in the unfolding, dictionaries included.
    pub first_parameter: Option<String>,
    /// Whether it is the function of a record's field.
    pub is_selector: bool,
}

pub struct InstanceLine {
    /// The binding that builds its dictionary.
    pub dictionary: Name,
    pub overlaps: bool,
}

impl Dump {
    /// `None` if the text is not an interface, or stops short.
    pub fn read(text: &str, scope: Scope) -> Option<Dump> {
        let (body, _) = text.split_once(LAST_FIELD)?;
        let (_, body) = body.split_once("\nexports:")?;
        let mut dump = Dump::default();
        dump.extend(&format!("exports:{body}"), scope);
        Some(dump)
    }

    /// Adds what `text` declares. What is already declared stays.
    pub fn extend(&mut self, text: &str, scope: Scope) {
        let lines: Vec<&str> = text.lines().collect();
        for block in lines.chunk_by(|_, next| next.starts_with(' ')) {
            let title = block[0];
            let indented = &block[1..];
            if title == "exports:" {
                self.exports.extend(indented.iter().map(|line| line.trim().to_owned()));
            } else if let Some(list) = title.strip_prefix("fixities ") {
                self.fixities.extend(list.split(", ").filter_map(read_fixity));
            } else if let Some(instance) = title.strip_prefix("instance ") {
                self.instances.extend(read_instance(instance));
            } else if title.bytes().all(|byte| byte.is_ascii_hexdigit()) {
                // GHC prints each declaration under its fingerprint.
                self.add_declaration(indented, scope);
            }
        }
    }

    /// Whether the module defines a type, a constructor or a function called `name`.
    pub fn declares(&self, name: Name) -> bool {
        let has_member = |declaration: &TypeDecl| match declaration {
            TypeDecl::Data(data) => data.constructors.iter().any(|it| it.name == name),
            TypeDecl::Class(class) => class.methods.iter().any(|it| it.name == name),
            _ => false,
        };
        self.types.contains_key(&name)
            || self.bindings.contains_key(&name)
            || self.patterns.contains(&name)
            || self.types.values().any(has_member)
    }

    fn add_declaration(&mut self, lines: &[&str], scope: Scope) {
        let lines: Vec<&str> = lines.iter().map(|line| line.trim_start()).collect();
        let Some((first, rest)) = lines.first().and_then(|line| line.split_once(' ')) else {
            return;
        };
        if let Some(ty) = rest.strip_prefix(":: ") {
            self.add_binding(without_parentheses(first), ty, &lines[1..]);
        } else if matches!(first, "type" | "data" | "newtype" | "class") {
            self.add_type(&lines, scope);
        } else if first == "pattern" {
            let name = rest.split(' ').next().unwrap_or(rest);
            self.patterns.push(without_parentheses(name).into());
        }
    }

    fn add_type(&mut self, lines: &[&str], scope: Scope) {
        // The declaration proper comes after its roles and its kind.
        let is_preamble = |line: &&str| {
            let is_kind = line.starts_with("type ") && line.split(' ').nth(2) == Some("::");
            !line.contains(" family ") && (line.starts_with("type role ") || is_kind)
        };
        let mut lines = lines.iter().copied().skip_while(is_preamble);
        let Some(header) = lines.next() else { return };
        let items: Vec<&str> = lines.filter(|line| !line.starts_with("C type:")).collect();
        // A long coercion in an unpacked field spreads the constructors over several lines.
        if items.first().is_some_and(|line| line.starts_with("= ")) {
            return self.add_type(&[&format!("{header} {}", items.join(" "))], scope);
        }
        let families = items.iter().filter(|item| item.split(' ').nth(1) == Some("family"));
        let families = families.filter_map(|family| read_declaration(family, &[], scope));
        for (name, declaration) in families.chain(read_declaration(header, &items, scope)) {
            self.types.entry(name).or_insert(declaration);
        }
    }

    /// `details` are the lines after the type, such as `[Arity: 1, Strictness: <1L>, Unfolding:
    /// ..]`.
    fn add_binding(&mut self, name: &str, ty: &str, details: &[&str]) {
        if TYPE_REPRESENTATIONS.iter().any(|prefix| name.starts_with(prefix)) {
            return;
        }
        let info = details.iter().find_map(|line| line.strip_prefix('[')).unwrap_or_default();
        let info = info.strip_suffix(']').unwrap_or(info);
        // Local bindings in the unfolding have signatures of their own.
        let (info, unfolding) = info.split_once("Unfolding").unwrap_or((info, ""));
        let strictness =
            info.split_once("Strictness: ").and_then(|(_, rest)| rest.split(", ").next());
        let unfolding = unfolding.strip_prefix(": ");
        let is_dictionary = unfolding.is_some_and(|text| text.starts_with("DFun:"));
        let kept_unfolding = if strictness.is_none() || is_dictionary { unfolding } else { None };
        self.bindings.entry(name.into()).or_insert_with(|| Binding {
            ty: ty.to_owned(),
            strictness: strictness.map(str::to_owned),
            unfolding: kept_unfolding.map(str::to_owned),
            first_parameter: unfolding.and_then(unfolding::first_parameter).map(str::to_owned),
            is_selector: details.iter().any(|line| line.starts_with("RecSel")),
        });
    }
}

/// `[overlap ok] Class [T] = $fClassT`
fn read_instance(line: &str) -> Option<InstanceLine> {
    let (head, dictionary) = line.rsplit_once(" = ")?;
    let overlaps = head.starts_with("[overlap") || head.starts_with("[incoherent");
    Some(InstanceLine { dictionary: dictionary.into(), overlaps })
}
