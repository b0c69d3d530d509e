//! What the code in and around a loop refers to. It is worked out once for all loops of a core.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::values::Spot;
use crate::ir::{Core, Term, TermId, Var};

type Memo<Key, Value> = RefCell<FxHashMap<Key, Value>>;

/// Keyed by the address of a core.
#[derive(Default)]
pub struct Scopes {
    functions: Memo<usize, FxHashMap<Var, TermId>>,
    free: Memo<(usize, TermId), Rc<[Var]>>,
}

impl Scopes {
    /// The lambda that `var` is bound to, if it is a local function.
    pub fn function(&self, core: &Core, var: Var) -> Option<TermId> {
        let mut functions = self.functions.borrow_mut();
        functions.entry(address(core)).or_insert_with(|| local_functions(core)).get(&var).copied()
    }

    /// Each lambda is walked once, however deep it is nested.
    pub fn free_variables(&self, Spot { core, term }: Spot<'_>) -> Rc<[Var]> {
        if let Some(known) = self.free.borrow().get(&(address(core), term)) {
            return known.clone();
        }
        let (mut free, mut bound, mut pending) = (Vec::new(), FxHashSet::default(), vec![term]);
        while let Some(inner) = pending.pop() {
            match core[inner] {
                Term::Lambda(..) if inner != term => {
                    free.extend(self.free_variables(Spot { core, term: inner }).iter());
                    continue;
                }
                Term::Var(var) | Term::Jump(var, _) => free.push(var),
                _ => bound.extend(core.binds(inner)),
            }
            pending.extend(core.children(inner));
        }
        free.retain(|var| !bound.contains(var));
        free.sort_unstable();
        free.dedup();
        self.free.borrow_mut().entry((address(core), term)).or_insert(free.into()).clone()
    }
}

pub fn address(core: &Core) -> usize {
    std::ptr::from_ref(core).addr()
}

fn local_functions(core: &Core) -> FxHashMap<Var, TermId> {
    let bindings = core.terms().flat_map(|(_, term)| match term {
        Term::Let(var, value, _) => vec![(*var, *value)],
        Term::LetRec(bindings, _) => bindings.clone(),
        _ => Vec::new(),
    });
    bindings.filter(|(_, value)| matches!(core[*value], Term::Lambda(..))).collect()
}
