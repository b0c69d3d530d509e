//! The instances of one class in one module, indexed by their heads.
//!
//! The index is a discrimination tree: a trie over the constructors of a head, read from left to
//! right, with a separate edge for anything else. A lookup thus passes over the instances that
//! differ from its types early on.

use rustc_hash::FxHashMap;

use super::expand;
use super::schemes::class;
use crate::names::{Instance, instances};
use crate::project::Db;
use crate::vocabulary::{Module, Symbol, Type};

/// How many parts of a head tell instances apart.
const MAX_KEY_LENGTH: usize = 12;

/// The instances of `class` in `module` that may match `types`, each with its head expanded.
pub(super) fn candidates<'db>(
    db: &'db Db,
    module: Module,
    class: Symbol,
    types: &[Type],
) -> Vec<(&'db Instance, &'db [Type])> {
    let Some(all) = instances(db, module.key(db)).get(&class) else { return Vec::new() };
    let index = index(db, module, class);
    let mut positions = Vec::new();
    index.root.find(&index.unread(types), &mut positions);
    positions.sort_unstable();
    positions.into_iter().map(|at| (&all[at], &index.heads[at][..])).collect()
}

#[derive(Debug, Default, PartialEq, Eq)]
struct Index {
    /// The parameters that are keys. One that a functional dependency determines is often unknown.
    parameters: Vec<usize>,
    heads: Vec<Vec<Type>>,
    root: Node,
}

#[derive(Debug, Default, PartialEq, Eq)]
struct Node {
    /// The instances whose keys end here.
    positions: Vec<usize>,
    /// By a constructor and the number of its arguments.
    by_constructor: FxHashMap<(Symbol, usize), Node>,
    /// For a variable or an unknown type.
    any: Option<Box<Node>>,
}

#[salsa::tracked]
fn index(db: &dyn salsa::Database, module: Module, symbol: Symbol) -> Index {
    let mut index = Index::default();
    if let Some(decl) = class(db, symbol) {
        let is_determined = |position: &usize| {
            decl.dependencies.iter().any(|(_, to)| to.contains(position))
                && !decl.dependencies.iter().any(|(from, _)| from.contains(position))
        };
        index.parameters = (0..decl.params.len()).filter(|it| !is_determined(it)).collect();
    }
    for (position, instance) in
        instances(db, module.key(db)).get(&symbol).into_iter().flatten().enumerate()
    {
        let head: Vec<_> = instance.head.iter().map(|ty| expand(db, ty)).collect();
        let unread = index.unread(&head);
        index.root.insert(unread, position);
        index.heads.push(head);
    }
    index
}

impl Index {
    /// The keys among `types`, as a stack with the first on top.
    fn unread<'a>(&self, types: &'a [Type]) -> Vec<&'a Type> {
        self.parameters.iter().rev().map(|at| types.get(*at).unwrap_or(&Type::Unknown)).collect()
    }
}

impl Node {
    fn insert(&mut self, mut unread: Vec<&Type>, position: usize) {
        let mut node = self;
        for _ in 0..MAX_KEY_LENGTH {
            node = match unread.pop() {
                None => break,
                Some(Type::Con(symbol, args)) => {
                    unread.extend(args.iter().rev());
                    node.by_constructor.entry((*symbol, args.len())).or_default()
                }
                Some(_) => node.any.get_or_insert_default(),
            };
        }
        node.positions.push(position);
    }

    fn find(&self, unread: &[&Type], found: &mut Vec<usize>) {
        found.extend(&self.positions);
        let Some((next, rest)) = unread.split_last() else { return };
        if let Some(any) = &self.any {
            any.find(rest, found);
        }
        let Type::Con(symbol, args) = next else {
            for child in self.by_constructor.values() {
                child.find_all(found);
            }
            return;
        };
        if let Some(child) = self.by_constructor.get(&(*symbol, args.len())) {
            let unread: Vec<_> = rest.iter().copied().chain(args.iter().rev()).collect();
            child.find(&unread, found);
        }
    }

    fn find_all(&self, found: &mut Vec<usize>) {
        found.extend(&self.positions);
        for child in self.by_constructor.values().chain(self.any.as_deref()) {
            child.find_all(found);
        }
    }
}
