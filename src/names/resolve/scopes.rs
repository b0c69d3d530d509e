//! The local variables and type variables in scope at a point of a definition.

use rustc_hash::FxHashMap;

use crate::names::code::LocalId;
use crate::syntax::Name;
use crate::syntax::surface::Fixity;

#[derive(Default)]
pub(super) struct Scopes {
    stack: Vec<Variable>,
    /// The position in the stack of the innermost variable with each name.
    innermost: FxHashMap<Name, usize>,
    /// The height of the stack where unknown names were last bound.
    /// See Note [What is not understood].
    veil: Option<usize>,
    pub type_variables: Vec<Name>,
    /// Every use of a local so far, in order.
    pub uses: Vec<LocalId>,
}

pub(super) struct Variable {
    name: Name,
    pub local: LocalId,
    pub fixity: Option<Fixity>,
    /// The position in the stack of the outer variable with the same name.
    shadows: Option<usize>,
}

/// A point to come back to when a scope ends.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    height: usize,
    veil: Option<usize>,
    type_variables: usize,
}

impl Scopes {
    pub fn mark(&self) -> Mark {
        Mark {
            height: self.stack.len(),
            veil: self.veil,
            type_variables: self.type_variables.len(),
        }
    }

    pub fn leave(&mut self, mark: Mark) {
        for variable in self.stack.drain(mark.height..).rev() {
            match variable.shadows {
                Some(outer) => self.innermost.insert(variable.name, outer),
                None => self.innermost.remove(&variable.name),
            };
        }
        self.veil = mark.veil;
        self.type_variables.truncate(mark.type_variables);
    }

    pub fn bind(&mut self, name: Name, local: LocalId) {
        let shadows = self.innermost.insert(name, self.stack.len());
        self.stack.push(Variable { name, local, fixity: None, shadows });
    }

    /// Records that any name may be bound here.
    pub fn veil(&mut self) {
        self.veil = Some(self.stack.len());
    }

    /// Whether `name` may have been bound, unseen, since its last visible binding.
    pub fn is_veiled(&self, name: Name) -> bool {
        self.veil.is_some_and(|veil| self.innermost.get(&name).is_none_or(|index| *index < veil))
    }

    pub fn get(&self, name: Name) -> Option<&Variable> {
        self.innermost.get(&name).map(|index| &self.stack[*index])
    }

    /// The variable for `name`, if it was bound after `mark`.
    pub fn bound_since(&mut self, mark: Mark, name: Name) -> Option<&mut Variable> {
        let index = *self.innermost.get(&name).filter(|index| **index >= mark.height)?;
        Some(&mut self.stack[index])
    }

    /// The locals bound after `mark`.
    pub fn since(&self, mark: Mark) -> Vec<LocalId> {
        self.stack[mark.height..].iter().map(|variable| variable.local).collect()
    }

    pub fn all(&self) -> Vec<LocalId> {
        self.stack.iter().map(|variable| variable.local).collect()
    }
}
