//! The instances that a lookup cannot find from its class and types alone: orphans, overlapping
//! instances, and those that Template Haskell makes.
//!
//! Note [Overlap]
//! Which of two overlapping instances a call uses depends on where its constraint was solved, and
//! not on its type alone. So there is no answer in any of these cases:
//!
//! - A second instance in sight may apply, and one of the two has a pragma.
//! - The instance has a pragma and a variable, as `{-# OVERLAPPABLE #-} Weight a` has. Any module
//!   or splice may override it, with no pragma of its own.
//! - The instance has a variable, and a quotation in sight overlaps something of its class.
//! - The constraint is given, as in `f :: Price [a] => ..`, so that each caller picks the instance.
//!
//! And a function of another module is not told a type at which its caller sees more overlap.

use rustc_hash::{FxHashMap, FxHashSet};

use super::expand;
use super::lookup::may_match;
use crate::names::{
    Instance, QuotedOverlaps, import_cycle, imported_files, instances, quoted_overlaps,
};
use crate::project::{Db, File};
use crate::vocabulary::{Module, Symbol, Type};

/// What a file and all that it imports, directly or not, add to instance lookup.
#[derive(Debug, Default, PartialEq, Eq)]
pub(super) struct Visible {
    /// The files with an orphan or an overlapping instance of each class.
    pub files: FxHashMap<Symbol, Vec<File>>,
    pub quoted: QuotedOverlaps,
    /// The files with overlapping instances or quotations.
    overlapping: Vec<File>,
}

/// What one file adds.
#[derive(Debug, Default, PartialEq, Eq)]
struct Contribution {
    classes: Vec<Symbol>,
    /// The class and each expanded argument of its instances with a pragma.
    overlapping: Vec<(Symbol, Type)>,
    quoted: QuotedOverlaps,
}

/// `module`, if it matters to a lookup of `class` where that is made.
pub(super) fn viewer(db: &Db, module: Module, class: Symbol) -> Option<File> {
    let Module::Source(file) = module else { return None };
    let visible = visible(db, file);
    if visible.files.contains_key(&class) || visible.quoted.includes(class) {
        Some(file)
    } else {
        None
    }
}

/// Whether code in `callee` may, at `types`, miss an overlapping instance that `caller` sees.
pub fn may_miss_instance(db: &Db, caller: Module, callee: Module, types: &[Type]) -> bool {
    let Module::Source(caller) = caller else { return false };
    let is_seen = |file: &File| match callee {
        Module::Source(callee) => visible(db, callee).overlapping.contains(file),
        Module::Library(_) => false,
    };
    let unseen = visible(db, caller).overlapping.iter().filter(|file| !is_seen(file));
    unseen.map(|file| contribution(db, *file)).any(|unseen| {
        let is_in_source = matches!(callee, Module::Source(_));
        let concerns = |(class, head): &(Symbol, Type)| {
            let may_use_class = is_in_source || matches!(class.module, Module::Library(_));
            may_use_class && types.iter().any(|ty| has_part_like(ty, head))
        };
        !unseen.quoted.is_empty() || unseen.overlapping.iter().any(concerns)
    })
}

/// Whether some part of `ty` has the constructor of the instance head `head`, and may match it.
fn has_part_like(ty: &Type, head: &Type) -> bool {
    ty.head().is_some() && ty.head() == head.head() && may_match(head, ty)
        || ty.arguments().iter().any(|arg| has_part_like(arg, head))
}

#[salsa::tracked]
pub(super) fn visible(db: &dyn salsa::Database, file: File) -> Visible {
    let mut visible = Visible::default();
    for &contributor in contributors(db, file) {
        let contribution = contribution(db, contributor);
        for class in &contribution.classes {
            visible.files.entry(*class).or_default().push(contributor);
        }
        visible.quoted.add(&contribution.quoted);
        if !contribution.overlapping.is_empty() || !contribution.quoted.is_empty() {
            visible.overlapping.push(contributor);
        }
    }
    visible
}

/// The files that contribute anything, among `file` and all that it imports.
#[salsa::tracked(returns(deref))]
fn contributors(db: &dyn salsa::Database, file: File) -> Vec<File> {
    let members = match import_cycle(db, file) {
        [] => &[file][..],
        [first, ..] if *first != file => return contributors(db, *first).to_vec(),
        cycle => cycle,
    };
    let mut found = Vec::new();
    for &member in members {
        if *contribution(db, member) != Contribution::default() {
            found.push(member);
        }
        for imported in imported_files(db, member).iter().filter(|it| !members.contains(it)) {
            found.extend(contributors(db, *imported));
        }
    }
    let mut seen = FxHashSet::default();
    found.retain(|file| seen.insert(*file));
    found
}

#[salsa::tracked]
fn contribution(db: &dyn salsa::Database, file: File) -> Contribution {
    let mut contribution =
        Contribution { quoted: quoted_overlaps(db, file).clone(), ..Contribution::default() };
    for (&class, of_class) in instances(db, Module::Source(file).key(db)) {
        if of_class.iter().any(|instance| instance.overlaps || is_orphan(db, instance)) {
            contribution.classes.push(class);
        }
        for instance in of_class.iter().filter(|instance| instance.overlaps) {
            contribution.overlapping.extend(instance.head.iter().map(|ty| (class, expand(db, ty))));
        }
    }
    contribution
}

/// Whether an instance stands neither with its class nor with one of its types.
fn is_orphan(db: &Db, instance: &Instance) -> bool {
    if instance.class.module == instance.module {
        return false;
    }
    let mut is_at_home = false;
    for ty in &instance.head {
        expand(db, ty).each_symbol(&mut |symbol| is_at_home |= symbol.module == instance.module);
    }
    !is_at_home
}
