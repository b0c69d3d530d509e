//! Finding the instance of a class at some types.
//!
//! Note [Overlap]
//! Which of two overlapping instances a call uses depends on where its constraint was solved, not
//! on its type alone. So when a second instance may apply, there is no answer.

use super::expand;
use super::schemes::class;

use crate::names::{self, Instance, import_cycle, imported_files, instances, library};
use crate::project::{Db, File};
use crate::syntax::Name;
use crate::vocabulary::{self, Module, Symbol, Type};

/// The one instance that applies. A library instance may have a model as well.
pub(super) struct Found<'db> {
    pub written: Option<&'db Instance>,
    pub compiled: Option<&'db vocabulary::Instance>,
    /// For the variables of `written`, or else of `compiled`.
    pub bindings: Vec<(Name, Type)>,
}

/// `types` have no variables: what is not known of them is [`Type::Unknown`]. `viewer` is the file
/// whose orphan instances count.
pub(super) fn find<'db>(
    db: &'db Db,
    viewer: Option<File>,
    symbol: Symbol,
    types: &[Type],
) -> Option<Found<'db>> {
    let decl = class(db, symbol)?;
    let is_determined = |position| {
        let fixes = |(from, to): &(Vec<usize>, Vec<usize>)| {
            to.contains(&position)
                && from.iter().all(|it| types.get(*it).is_some_and(|ty| *ty != Type::Unknown))
        };
        decl.dependencies.iter().any(fixes)
            && !decl.dependencies.iter().any(|(from, _)| from.contains(&position))
    };
    let attempt = |head: &[Type], overlaps: bool| {
        let mut matching = Matching { bindings: Vec::new(), verdict: Verdict::Matches };
        let mut order: Vec<_> = (0..head.len().min(types.len())).collect();
        order.sort_by_key(|position| is_determined(*position));
        for position in order {
            let before = matching.verdict;
            matching.compare(&expand(db, &head[position]), &types[position]);
            if is_determined(position) {
                matching.verdict = before;
            }
        }
        let overlaps = overlaps || head.iter().all(|ty| ty.head().is_none());
        (matching.verdict != Verdict::Apart).then_some((matching, overlaps))
    };
    let written: Vec<_> = written_candidates(db, viewer, symbol, types)
        .filter_map(|it| Some((it, attempt(&it.head, it.overlaps)?)))
        .collect();
    let compiled: Vec<_> = compiled_candidates(db, symbol, types)
        .into_iter()
        .filter_map(|it| Some((it, attempt(&it.head, it.overlaps)?)))
        .collect();
    let is_modelled = written.iter().any(|(it, _)| matches!(it.module, Module::Library(_)));
    let rivals = written.iter().map(|(_, it)| it).chain(compiled.iter().map(|(_, it)| it));
    let count = rivals.clone().count() - usize::from(is_modelled && !compiled.is_empty());
    if rivals.clone().any(|(_, overlaps)| *overlaps)
        && (count > 1 || !types.iter().all(is_fully_known))
    {
        return None;
    }
    let (written, compiled) = (only_match(written), only_match(compiled));
    let bindings = written.as_ref().map(|it| &it.1).or(compiled.as_ref().map(|it| &it.1))?.clone();
    Some(Found { written: written.map(|it| it.0), compiled: compiled.map(|it| it.0), bindings })
}

/// `module`, if orphan instances of `class` are visible in it.
pub(super) fn viewer(db: &Db, module: Module, class: Symbol) -> Option<File> {
    let Module::Source(file) = module else { return None };
    visible_orphans(db, file).iter().any(|orphan| orphan.class == class).then_some(file)
}

/// Whether `module` sees an orphan instance that concerns one of `types`. Code from other modules
/// must not be analysed at such types, since it would not find the instance.
pub fn is_near_orphan(db: &Db, module: Module, types: &[Type]) -> bool {
    let Module::Source(file) = module else { return false };
    let orphans = visible_orphans(db, file).iter().filter(|orphan| orphan.overlaps);
    let heads: Vec<_> =
        orphans.flat_map(|it| &it.head).filter_map(|ty| expand(db, ty).head()).collect();
    let mut is_near = false;
    types.iter().for_each(|ty| ty.each_symbol(&mut |symbol| is_near |= heads.contains(&symbol)));
    is_near
}

fn only_match<T>(candidates: Vec<(T, (Matching, bool))>) -> Option<(T, Vec<(Name, Type)>)> {
    let mut matches = candidates.into_iter().filter(|(_, (it, _))| it.verdict == Verdict::Matches);
    let (instance, (matching, _)) = matches.next()?;
    matches.next().is_none().then_some((instance, matching.bindings))
}

fn is_fully_known(ty: &Type) -> bool {
    ty.head().is_some() && ty.arguments().iter().all(is_fully_known)
}

/// An instance that is no orphan stands with its class or with one of its types.
fn written_candidates<'db>(
    db: &'db Db,
    viewer: Option<File>,
    class: Symbol,
    types: &[Type],
) -> impl Iterator<Item = &'db Instance> + use<'db> {
    let mut homes = vec![class.module];
    for ty in types {
        ty.each_symbol(&mut |symbol| {
            let may_hold = matches!(symbol.module, Module::Source(_)) || Some(symbol) == ty.head();
            homes.extend((may_hold && !homes.contains(&symbol.module)).then_some(symbol.module));
        });
    }
    let orphans = viewer.map_or(&[][..], |file| visible_orphans(db, file));
    let mut found: Vec<_> =
        orphans.iter().filter(|it| it.class == class && !homes.contains(&it.module)).collect();
    found.extend(
        homes.into_iter().filter_map(|home| instances(db, home.key(db)).get(&class)).flatten(),
    );
    found.into_iter()
}

fn compiled_candidates<'db>(
    db: &'db Db,
    class: Symbol,
    types: &[Type],
) -> Vec<&'db vocabulary::Instance> {
    if matches!(class.module, Module::Source(_)) {
        return Vec::new();
    }
    let heads = types.iter().filter_map(Type::head);
    let specific = heads.flat_map(|head| library(db).instances(class, head));
    let mut found: Vec<&vocabulary::Instance> = Vec::new();
    for instance in specific.chain(library(db).general_instances(class)) {
        found.extend(found.iter().all(|it| it.head != instance.head).then_some(instance));
    }
    found
}

/// The orphan instances of `file` and of all that it imports, directly or not.
#[salsa::tracked(returns(deref))]
fn visible_orphans(db: &dyn salsa::Database, file: File) -> Vec<Instance> {
    let own = |file: &File| orphans(db, *file).iter().cloned();
    files_with_orphans(db, file).iter().flat_map(own).collect()
}

#[salsa::tracked(returns(deref))]
fn files_with_orphans(db: &dyn salsa::Database, file: File) -> Vec<File> {
    let members = match import_cycle(db, file) {
        [] => &[file][..],
        cycle => cycle,
    };
    let mut found: Vec<_> =
        members.iter().copied().filter(|it| !orphans(db, *it).is_empty()).collect();
    let outside =
        members.iter().flat_map(|it| imported_files(db, *it)).filter(|it| !members.contains(it));
    found.extend(outside.flat_map(|imported| files_with_orphans(db, *imported)));
    found.sort_by_key(|file| file.path(db));
    found.dedup();
    found
}

#[salsa::tracked(returns(deref))]
fn orphans(db: &dyn salsa::Database, file: File) -> Vec<Instance> {
    let module = Module::Source(file);
    let is_orphan = |instance: &&Instance| {
        let mut is_at_home = instance.class.module == module;
        for ty in &instance.head {
            expand(db, ty).each_symbol(&mut |symbol| is_at_home |= symbol.module == module);
        }
        !is_at_home
    };
    let mut found: Vec<_> = names::instances(db, module.key(db))
        .values()
        .flatten()
        .filter(is_orphan)
        .cloned()
        .collect();
    found.sort_by_key(|instance| instance.label);
    found
}

struct Matching {
    bindings: Vec<(Name, Type)>,
    verdict: Verdict,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Verdict {
    Matches,
    /// It depends on a part that is not known.
    Perhaps,
    Apart,
}

impl Matching {
    fn compare(&mut self, pattern: &Type, target: &Type) {
        let verdict = match (pattern, target) {
            (Type::Var(name), _) => self.bind(*name, target),
            (Type::Con(one, ours), Type::Con(other, theirs)) => {
                let is_same = one == other && ours.len() == theirs.len();
                ours.iter()
                    .zip(theirs.iter())
                    .filter(|_| is_same)
                    .for_each(|(a, b)| self.compare(a, b));
                if is_same { Verdict::Matches } else { Verdict::Apart }
            }
            (Type::App(name, ours), Type::Con(symbol, theirs)) if ours.len() <= theirs.len() => {
                let (head, rest) = theirs.split_at(theirs.len() - ours.len());
                ours.iter().zip(rest).for_each(|(a, b)| self.compare(a, b));
                self.bind(*name, &Type::con(*symbol, head.iter().cloned()))
            }
            (Type::App(..), Type::Con(..)) => Verdict::Apart,
            _ => Verdict::Perhaps,
        };
        self.verdict = self.verdict.max(verdict);
    }

    fn bind(&mut self, name: Name, target: &Type) -> Verdict {
        match self.bindings.iter_mut().find(|(bound, _)| *bound == name) {
            None => self.bindings.push((name, target.clone())),
            Some((_, earlier)) if earlier == target && is_fully_known(target) => {}
            Some(_) => return Verdict::Perhaps,
        }
        Verdict::Matches
    }
}
