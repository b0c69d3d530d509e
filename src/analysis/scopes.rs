//! What the variables of a [`Core`] are defined as, and which of them a term takes from outside.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::ir::{Core, CoreId, Term, TermId, Var};

/// What a `Let`, a `LetRec` or a `Join` binds a variable to.
#[derive(Clone, Copy, Debug)]
pub struct Definition<'a> {
    pub kind: DefinitionKind,
    /// The right-hand side. For a function, that is its lambda.
    pub value: TermId,
    /// Empty for a thunk.
    pub params: &'a [Var],
    /// The right-hand side, inside its lambda if it has one.
    pub body: TermId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DefinitionKind {
    Function,
    /// Any other right-hand side of a `Let` or a `LetRec`, even one that is a value already.
    Thunk,
    Label,
}

/// The definitions in one core. Parameters and the variables of patterns have none.
pub struct Definitions<'a> {
    by_var: FxHashMap<Var, Definition<'a>>,
}

impl<'a> Definitions<'a> {
    pub fn of(core: &'a Core) -> Definitions<'a> {
        let bound_to = |value: TermId| {
            let (params, body) = core.function(value);
            let kind = match core[value] {
                Term::Lambda(..) => DefinitionKind::Function,
                _ => DefinitionKind::Thunk,
            };
            Definition { kind, value, params, body }
        };
        let mut by_var = FxHashMap::default();
        for (_, term) in core.terms() {
            match term {
                Term::Let(var, value, _) => {
                    by_var.insert(*var, bound_to(*value));
                }
                Term::LetRec(bindings, _) => {
                    by_var.extend(bindings.iter().map(|(var, value)| (*var, bound_to(*value))));
                }
                Term::Join { label, params, value, .. } => {
                    let kind = DefinitionKind::Label;
                    by_var.insert(*label, Definition { kind, value: *value, params, body: *value });
                }
                _ => {}
            }
        }
        Definitions { by_var }
    }

    pub fn get(&self, var: Var) -> Option<Definition<'a>> {
        self.by_var.get(&var).copied()
    }
}

/// The definitions and the free variables of any number of cores, each worked out when it is first
/// asked for. An analysis keeps one for as long as it runs.
#[derive(Default)]
pub struct Scopes<'a> {
    definitions: RefCell<FxHashMap<CoreId, Definitions<'a>>>,
    free: RefCell<FreeVariables>,
}

type FreeVariables = FxHashMap<(CoreId, TermId), Rc<[Var]>>;

impl<'a> Scopes<'a> {
    pub fn definition(&self, core: &'a Core, var: Var) -> Option<Definition<'a>> {
        let mut definitions = self.definitions.borrow_mut();
        definitions.entry(core.id()).or_insert_with(|| Definitions::of(core)).get(var)
    }

    /// The lambda that `var` is bound to, if it is a local function.
    pub fn function(&self, core: &'a Core, var: Var) -> Option<TermId> {
        let definition = self.definition(core, var)?;
        if definition.kind == DefinitionKind::Function { Some(definition.value) } else { None }
    }

    /// The variables and labels that `term` mentions and does not bind, in ascending order.
    pub fn free_variables(&self, core: &Core, term: TermId) -> Rc<[Var]> {
        if let Some(known) = self.free.borrow().get(&(core.id(), term)) {
            return known.clone();
        }
        let mut mentioned = Vec::new();
        let mut bound = FxHashSet::default();
        let mut pending = vec![term];
        while let Some(inner) = pending.pop() {
            match core[inner] {
                // Remembered on its own, so each lambda is walked once however deep it is nested.
                Term::Lambda(..) if inner != term => {
                    mentioned.extend(self.free_variables(core, inner).iter());
                    continue;
                }
                Term::Var(var) | Term::Jump(var, _) => mentioned.push(var),
                _ => bound.extend(core.binds(inner)),
            }
            pending.extend(core.children(inner));
        }
        mentioned.retain(|var| !bound.contains(var));
        let free = sorted_set(mentioned);
        self.free.borrow_mut().insert((core.id(), term), free.clone());
        free
    }

    /// What the right-hand sides of a `LetRec` take from outside it, in ascending order.
    pub fn free_in_group(&self, core: &Core, bindings: &[(Var, TermId)]) -> Rc<[Var]> {
        let members: FxHashSet<Var> = bindings.iter().map(|(var, _)| *var).collect();
        let mut mentioned = Vec::new();
        for (_, value) in bindings {
            mentioned.extend(self.free_variables(core, *value).iter());
        }
        mentioned.retain(|var| !members.contains(var));
        sorted_set(mentioned)
    }
}

fn sorted_set(mut vars: Vec<Var>) -> Rc<[Var]> {
    vars.sort_unstable();
    vars.dedup();
    vars.into()
}
