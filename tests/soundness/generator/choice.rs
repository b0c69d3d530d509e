//! Random choices of types, within what the instances allow.

use super::Generator;
use super::grammar::{GRAMMAR, Instance, Signature};
use super::types::{Substitution, Type};

impl Generator {
    pub(super) fn pick<'a, T>(&mut self, choices: &'a [T]) -> Option<&'a T> {
        if choices.is_empty() { None } else { Some(&choices[self.rng.usize(..choices.len())]) }
    }

    pub(super) fn chance(&mut self, percent: u8) -> bool {
        self.rng.u8(..100) < percent
    }

    /// A type from one of the tables. What it contains is small.
    pub(super) fn type_from(&mut self, table: &str) -> Type {
        let shape = self.pick(&GRAMMAR.types[table]).expect("a table of types");
        self.completed(shape)
    }

    /// Replaces each variable by a small type.
    pub(super) fn completed(&mut self, shape: &Type) -> Type {
        let choices = shape.variables().map(|variable| (variable, self.small_type()));
        shape.substitute(&choices.collect())
    }

    fn small_type(&mut self) -> Type {
        loop {
            let shape = self.pick(&GRAMMAR.types["type"]).expect("a table of types");
            if shape.variables().next().is_none() {
                return shape.clone();
            }
        }
    }

    /// Mostly the type of a variable in scope or of its contents, so that variables get used.
    fn type_near(&mut self, scope: &[Signature]) -> Type {
        match self.pick(scope) {
            Some(variable) if self.chance(80) => match variable.ty.spine().1.last() {
                Some(&contents) if self.chance(40) => contents.clone(),
                _ => variable.ty.clone(),
            },
            _ if self.chance(50) => self.small_type(),
            _ => self.type_from("type"),
        }
    }

    pub(super) fn instances_of(&self, class: &Type) -> impl Iterator<Item = &Instance> {
        GRAMMAR.instances.iter().chain(&self.givens).filter(move |it| it.class == *class)
    }

    fn holds(&self, constraint: &Type) -> bool {
        let Type::Applied(class, ty) = constraint else { return false };
        self.instances_of(class).any(|instance| {
            instance.ty.matching(ty).is_some_and(|found| {
                instance.context.iter().all(|it| self.holds(&it.substitute(&found)))
            })
        })
    }

    /// A type that probably has an instance of the class, and if possible one that is in scope.
    fn type_in_class(&mut self, class: &Type, scope: &[Signature]) -> Type {
        let near = self.pick(scope).into_iter().flat_map(|variable| match &variable.ty {
            Type::Applied(container, _) => vec![&variable.ty, container],
            ty => vec![ty],
        });
        if let Some(ty) = near.into_iter().find(|&ty| self.holds(&class.clone().apply(ty.clone())))
        {
            return ty.clone();
        }
        // The commonest instances come first in the table.
        let shapes: Vec<Type> = self.instances_of(class).map(|it| it.ty.clone()).collect();
        let reach = self.rng.usize(1..=shapes.len());
        let shape = &shapes[self.rng.usize(..reach)];
        self.completed(shape)
    }

    /// Chooses the variables of `types` that `chosen` leaves open. `None` if the context fails.
    pub(super) fn instantiate<'a>(
        &mut self,
        context: &[Type],
        types: impl IntoIterator<Item = &'a Type>,
        mut chosen: Substitution,
        scope: &[Signature],
    ) -> Option<Substitution> {
        for constraint in context {
            if let Type::Applied(class, subject) = constraint
                && let Type::Variable(variable) = **subject
            {
                chosen.entry(variable).or_insert_with(|| self.type_in_class(class, scope));
            }
            if !self.holds(&constraint.substitute(&chosen)) {
                return None;
            }
        }
        for variable in types.into_iter().flat_map(Type::variables) {
            chosen.entry(variable).or_insert_with(|| self.type_near(scope));
        }
        Some(chosen)
    }
}
