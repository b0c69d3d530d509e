//! Recursive groups, of bindings, modules or anything else.

use std::hash::Hash;

use petgraph::algo::TarjanScc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

/// The strongly connected components of all that `roots` reach, each after those it refers to.
/// Members of a component are in the order in which they were found, roots first.
pub fn strongly_connected<T, I>(
    roots: impl IntoIterator<Item = T>,
    mut successors: impl FnMut(&T) -> I,
) -> Vec<Vec<T>>
where
    T: Clone + Eq + Hash,
    I: IntoIterator<Item = T>,
{
    let mut graph = DiGraph::<T, ()>::new();
    let mut indexes = FxHashMap::default();
    let mut index_of = |graph: &mut DiGraph<T, ()>, item: T| {
        *indexes.entry(item).or_insert_with_key(|item| graph.add_node(item.clone()))
    };
    for root in roots {
        index_of(&mut graph, root);
    }
    let mut visited = 0;
    while visited < graph.node_count() {
        let from = NodeIndex::new(visited);
        for successor in successors(&graph[from]) {
            let to = index_of(&mut graph, successor);
            graph.add_edge(from, to, ());
        }
        visited += 1;
    }
    let mut components = Vec::new();
    TarjanScc::new().run(&graph, |members| {
        let mut members = members.to_vec();
        members.sort_unstable();
        components.push(members.into_iter().map(|index| graph[index].clone()).collect());
    });
    components
}
