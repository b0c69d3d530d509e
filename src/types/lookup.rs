//! Finding the instance of a class at some types.

use super::overlap::visible;
use super::schemes::class;
use super::{expand, instance_index};
use crate::names::{Instance, library};
use crate::project::{Db, File};
use crate::syntax::Name;
use crate::vocabulary::{self, Class, Module, Symbol, Type};

/// The one instance that applies. A library instance may have a model as well.
pub(super) struct Found<'db> {
    pub written: Option<&'db Instance>,
    pub compiled: Option<&'db vocabulary::Instance>,
    /// For the variables of `written`, or else of `compiled`.
    pub bindings: Vec<(Name, Type)>,
}

/// An instance that is not apart from the types that are sought.
struct Candidate<T> {
    instance: T,
    matching: Matching,
    /// Whether it has a pragma, or a head that matches everything.
    overlaps: bool,
}

/// `types` have no variables: what is not known of them is [`Type::Unknown`]. `viewers` are the
/// files whose orphan instances count.
pub(super) fn find<'db>(
    db: &'db Db,
    viewers: &[File],
    symbol: Symbol,
    types: &[Type],
) -> Option<Found<'db>> {
    let decl = class(db, symbol)?;
    let mut written = Vec::new();
    for home in homes(db, viewers, symbol, types) {
        for (instance, head) in instance_index::candidates(db, home, symbol, types) {
            if let Some(matching) = Matching::of_head(decl, head, types) {
                written.push(Candidate {
                    instance,
                    matching,
                    overlaps: instance.overlaps || is_general(head),
                });
            }
        }
    }
    let mut compiled = Vec::new();
    for instance in compiled_candidates(db, symbol, types) {
        let head: Vec<_> = instance.head.iter().map(|ty| expand(db, ty)).collect();
        if let Some(matching) = Matching::of_head(decl, &head, types) {
            compiled.push(Candidate {
                instance,
                matching,
                overlaps: instance.overlaps || is_general(&head),
            });
        }
    }

    // See Note [Overlap]. A model and its compiled instance count as one.
    let overlaps = written.iter().any(|it| it.overlaps) || compiled.iter().any(|it| it.overlaps);
    let is_modelled = !compiled.is_empty()
        && written.iter().any(|it| matches!(it.instance.module, Module::Library(_)));
    if overlaps && written.len() + compiled.len() - usize::from(is_modelled) > 1 {
        return None;
    }
    let written = only_match(written);
    // A library may have an orphan with the same head, which this program then does not import.
    let is_in_source =
        written.as_ref().is_some_and(|it| matches!(it.instance.module, Module::Source(_)));
    let compiled = if is_in_source { None } else { only_match(compiled) };
    let bindings = match (&written, &compiled) {
        (Some(Candidate { matching, .. }), _) | (None, Some(Candidate { matching, .. })) => {
            matching.bindings.clone()
        }
        (None, None) => return None,
    };
    let is_quoted = || viewers.iter().any(|file| visible(db, *file).quoted.includes(symbol));
    if !bindings.is_empty() && (overlaps || is_quoted()) {
        return None;
    }
    Some(Found {
        written: written.map(|it| it.instance),
        compiled: compiled.map(|it| it.instance),
        bindings,
    })
}

/// Whether the expanded instance argument `pattern` may match `target`, for all that is known of it.
pub(super) fn may_match(pattern: &Type, target: &Type) -> bool {
    let mut matching = Matching::new();
    matching.compare(pattern, target);
    matching.verdict != Verdict::Apart
}

fn is_general(head: &[Type]) -> bool {
    head.iter().all(|ty| matches!(ty, Type::Var(_) | Type::App(..)))
}

fn only_match<T>(candidates: Vec<Candidate<T>>) -> Option<Candidate<T>> {
    let mut matches = candidates.into_iter().filter(|it| it.matching.verdict == Verdict::Matches);
    let first = matches.next()?;
    if matches.next().is_none() { Some(first) } else { None }
}

fn is_fully_known(ty: &Type) -> bool {
    ty.head().is_some() && ty.arguments().iter().all(is_fully_known)
}

/// The modules that may hold the instance. One that is no orphan stands with its class or with one of its types.
fn homes(db: &Db, viewers: &[File], class: Symbol, types: &[Type]) -> Vec<Module> {
    let mut homes = vec![class.module];
    let mut add = |module| {
        if !homes.contains(&module) {
            homes.push(module);
        }
    };
    for ty in types {
        ty.each_symbol(&mut |symbol| {
            // A model stands with the outermost constructor.
            if matches!(symbol.module, Module::Source(_)) || Some(symbol) == ty.head() {
                add(symbol.module);
            }
        });
    }
    for viewer in viewers {
        for file in visible(db, *viewer).files.get(&class).into_iter().flatten() {
            add(Module::Source(*file));
        }
    }
    homes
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
        if found.iter().all(|it| it.head != instance.head) {
            found.push(instance);
        }
    }
    found
}

/// The comparison of an instance's head with the types that are sought.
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
    fn new() -> Matching {
        Matching { bindings: Vec::new(), verdict: Verdict::Matches }
    }

    /// `None` if `head` is apart from `types`.
    fn of_head(class: &Class, head: &[Type], types: &[Type]) -> Option<Matching> {
        let is_known =
            |position: &usize| types.get(*position).is_some_and(|ty| *ty != Type::Unknown);
        let is_determined = |position: usize| {
            class
                .dependencies
                .iter()
                .any(|(from, to)| to.contains(&position) && from.iter().all(is_known))
                && !class.dependencies.iter().any(|(from, _)| from.contains(&position))
        };
        let pairs = || head.iter().zip(types).enumerate();
        let mut matching = Matching::new();
        for (_, (pattern, target)) in pairs().filter(|(at, _)| !is_determined(*at)) {
            matching.compare(pattern, target);
        }
        let verdict = matching.verdict;
        if verdict == Verdict::Apart {
            return None;
        }
        // An argument that a functional dependency determines binds variables, and decides nothing.
        for (_, (pattern, target)) in pairs().filter(|(at, _)| is_determined(*at)) {
            matching.compare(pattern, target);
        }
        Some(Matching { verdict, ..matching })
    }

    fn compare(&mut self, pattern: &Type, target: &Type) {
        let verdict = match (pattern, target) {
            (Type::Var(name), _) => self.bind(*name, target),
            (Type::Con(one, ours), Type::Con(other, theirs))
                if one == other && ours.len() == theirs.len() =>
            {
                self.compare_all(ours, theirs);
                Verdict::Matches
            }
            (Type::App(name, ours), Type::Con(symbol, theirs)) if ours.len() <= theirs.len() => {
                let (head, rest) = theirs.split_at(theirs.len() - ours.len());
                self.compare_all(ours, rest);
                self.bind(*name, &Type::con(*symbol, head.iter().cloned()))
            }
            (Type::App(..) | Type::Con(..), Type::Con(..)) => Verdict::Apart,
            _ => Verdict::Perhaps,
        };
        self.verdict = self.verdict.max(verdict);
    }

    fn compare_all(&mut self, patterns: &[Type], targets: &[Type]) {
        for (pattern, target) in patterns.iter().zip(targets) {
            self.compare(pattern, target);
        }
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
