//! The local variables and type variables in scope at a point of a definition.

use rustc_hash::FxHashMap;

use crate::names::code::LocalId;
use crate::syntax::Name;
use crate::syntax::surface::Fixity;
use crate::vocabulary::Type;

#[derive(Default)]
pub(super) struct Scopes {
    stack: Vec<Variable>,
    /// The position in the stack of the innermost variable with each name.
    innermost: FxHashMap<Name, usize>,
    /// The height of the stack where unknown names were last bound.
    /// See Note [What is not understood].
    veil: Option<usize>,
    /// The values that the unknown names in scope are parts of.
    pub veiled_values: Vec<LocalId>,
    type_variables: Vec<TypeVariable>,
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

struct TypeVariable {
    name: Name,
    /// False for one that `@a` binds, whose meaning whnf does not work out.
    is_known: bool,
}

/// A point to come back to when a scope ends.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    height: usize,
    veil: Option<usize>,
    veiled_values: usize,
    type_variables: usize,
}

impl Scopes {
    pub fn mark(&self) -> Mark {
        Mark {
            height: self.stack.len(),
            veil: self.veil,
            veiled_values: self.veiled_values.len(),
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
        self.veiled_values.truncate(mark.veiled_values);
        self.type_variables.truncate(mark.type_variables);
    }

    pub fn bind(&mut self, name: Name, local: LocalId) {
        let shadows = self.innermost.insert(name, self.stack.len());
        self.stack.push(Variable { name, local, fixity: None, shadows });
    }

    pub fn bind_types(&mut self, names: &[Name]) {
        self.type_variables.extend(names.iter().map(|&name| TypeVariable { name, is_known: true }));
    }

    pub fn bind_unknown_types(&mut self, names: &[Name]) {
        self.type_variables
            .extend(names.iter().map(|&name| TypeVariable { name, is_known: false }));
    }

    pub fn type_names(&self) -> Vec<Name> {
        self.type_variables.iter().map(|variable| variable.name).collect()
    }

    /// `ty`, with the variables that `@a` binds made unknown.
    pub fn without_unknown_types(&self, ty: Type) -> Type {
        if self.type_variables.iter().all(|variable| variable.is_known) {
            return ty;
        }
        let meaning = |variable: &TypeVariable| {
            (
                variable.name,
                if variable.is_known { Type::Var(variable.name) } else { Type::Unknown },
            )
        };
        ty.substitute(&self.type_variables.iter().map(meaning).collect::<Vec<_>>())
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
