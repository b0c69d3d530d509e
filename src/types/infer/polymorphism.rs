//! Going into and out of `forall`.

use rustc_hash::FxHashMap;

use super::Checker;
use crate::names::KNOWN;
use crate::names::code::ExprId;
use crate::syntax::Name;
use crate::types::table::{Node, Ty};
use crate::types::{expand, type_parameters};
use crate::vocabulary::{Scheme, Type};

/// The variables that a group of bindings was generalised over.
pub(super) struct Generalised {
    pub variables: Vec<Ty>,
    pub constraints: Vec<Ty>,
    /// The variables that the constraints mention.
    pub parameters: Vec<Ty>,
}

/// A polymorphic type at one of its uses.
pub(super) struct Instantiated {
    pub ty: Ty,
    /// What its specified variables became. See Note [Type applications].
    pub variables: Vec<Ty>,
    /// What its type parameters became. See Note [Types instead of dictionaries].
    pub type_arguments: Vec<Ty>,
}

impl Instantiated {
    pub fn plain(ty: Ty) -> Instantiated {
        Instantiated { ty, variables: Vec::new(), type_arguments: Vec::new() }
    }
}

impl Checker<'_> {
    /// A type that the program wrote, with the type variables now in scope.
    pub(super) fn annotation(&mut self, ty: &Type) -> Ty {
        self.table.import(&expand(self.db, ty), &self.scoped)
    }

    /// Gives `scheme` fresh variables, and wants its context. `outer` explains its free variables.
    pub(super) fn instantiate_scheme(
        &mut self,
        scheme: &Scheme,
        outer: &[(Name, Ty)],
    ) -> Instantiated {
        let mut variables: Vec<_> = scheme.vars.iter().map(|_| self.table.fresh()).collect();
        let mut env = outer.to_vec();
        env.extend(scheme.vars.iter().copied().zip(variables.iter().copied()));
        for constraint in &scheme.context {
            let constraint = self.table.import(constraint, &env);
            self.want(constraint);
        }
        variables.truncate(scheme.specified);
        let type_arguments = parameters_in(scheme, &env);
        Instantiated { ty: self.table.import(&scheme.body, &env), variables, type_arguments }
    }

    pub(super) fn instantiate(&mut self, ty: Ty) -> Instantiated {
        match self.table.node(ty).clone() {
            Node::Forall(scheme, outer) => self.instantiate_scheme(&scheme, &outer),
            _ => Instantiated::plain(ty),
        }
    }

    pub(super) fn instantiate_generalised(
        &mut self,
        ty: Ty,
        generalised: &Generalised,
    ) -> Instantiated {
        let fresh = |variable: &Ty| (*variable, self.table.fresh());
        let mut copies: FxHashMap<_, _> = generalised.variables.iter().map(fresh).collect();
        for constraint in &generalised.constraints {
            let constraint = self.table.copy(*constraint, &mut copies);
            self.want(constraint);
        }
        let type_arguments =
            generalised.parameters.iter().map(|parameter| copies[parameter]).collect();
        Instantiated { ty: self.table.copy(ty, &mut copies), variables: Vec::new(), type_arguments }
    }

    /// Makes the variables of `ty` rigid. Gives its body, and those variables by name.
    pub(super) fn skolemise(&mut self, ty: Ty) -> (Ty, Vec<(Name, Ty)>) {
        let Node::Forall(scheme, outer) = self.table.node(ty).clone() else {
            return (ty, Vec::new());
        };
        let own: Vec<_> = scheme.vars.iter().map(|var| (*var, self.table.fresh_rigid())).collect();
        (self.assume(&scheme, [&outer[..], &own].concat()), own)
    }

    /// Takes the context of `scheme` as given, and gives its body.
    pub(super) fn assume(&mut self, scheme: &Scheme, env: Vec<(Name, Ty)>) -> Ty {
        for constraint in &scheme.context {
            let constraint = self.table.import(constraint, &env);
            self.give(constraint, self.table.next());
        }
        self.table.import(&scheme.body, &env)
    }

    /// Checks `expr` against a signature whose variables are in scope in it, and gives the
    /// signature's type parameters.
    pub(super) fn check_signature(&mut self, expr: ExprId, signature: Ty) -> Vec<Ty> {
        self.scoped(|this| {
            let (ty, own) = this.skolemise(signature);
            this.scoped.extend(&own);
            this.check(expr, ty);
            match this.table.node(signature) {
                Node::Forall(scheme, _) => parameters_in(scheme, &own),
                _ => Vec::new(),
            }
        })
    }

    /// Records that `constraint` must hold.
    fn want(&mut self, constraint: Ty) {
        match self.conjuncts(constraint) {
            Conjuncts::Equality(a, b) => self.table.unify(a, b),
            Conjuncts::Several(parts) => {
                for part in parts {
                    self.want(part);
                }
            }
            Conjuncts::Class => self.wanted.push(constraint),
        }
    }

    /// Takes `constraint` as holding. Rigid variables from `own` on are bound by the same pattern.
    pub(super) fn give(&mut self, constraint: Ty, own: Ty) {
        match self.conjuncts(constraint) {
            Conjuncts::Equality(a, b) => self.table.assume(a, b, own),
            Conjuncts::Several(parts) => {
                for part in parts {
                    self.give(part, own);
                }
            }
            Conjuncts::Class => self.given.push(constraint),
        }
    }

    fn conjuncts(&self, constraint: Ty) -> Conjuncts {
        let Some(symbol) =
            self.table.head(constraint).filter(|it| it.module == KNOWN.equality.module)
        else {
            return Conjuncts::Class;
        };
        match self.table.spine(constraint).1 {
            sides if symbol == KNOWN.equality && sides.len() == 2 => {
                Conjuncts::Equality(sides[0], sides[1])
            }
            parts => Conjuncts::Several(parts),
        }
    }

    /// Quantifies over what `types` alone leave open. The constraints wanted from `first_wanted` on
    /// arose inside them.
    pub(super) fn generalise(&mut self, types: &[Ty], first_wanted: usize) -> Generalised {
        let outer = self.table.level;
        let inner = outer + 1;
        let mut variables = Vec::new();
        for ty in types {
            self.table.open_variables(*ty, inner, &mut variables);
        }

        // A constraint on these variables joins the context. Any other is left to the enclosing code.
        let mut constraints = Vec::new();
        let mut parameters = Vec::new();
        for constraint in self.wanted.split_off(first_wanted) {
            let mut mentioned = Vec::new();
            if !variables.is_empty() {
                self.table.open_variables(constraint, inner, &mut mentioned);
            }
            if !mentioned.iter().any(|variable| variables.contains(variable)) {
                self.table.lower_levels(constraint, outer);
                self.wanted.push(constraint);
            } else if !constraints.iter().any(|other| self.table.is_same(*other, constraint)) {
                constraints.push(constraint);
                parameters.extend(mentioned);
            }
        }

        variables.extend(&parameters);
        for list in [&mut variables, &mut parameters] {
            list.sort_unstable();
            list.dedup();
        }
        for variable in &variables {
            self.table.make_rigid(*variable);
        }
        Generalised { variables, constraints, parameters }
    }
}

/// What a constraint is made of.
enum Conjuncts {
    Equality(Ty, Ty),
    Several(Vec<Ty>),
    Class,
}

/// What `env` says of each type parameter of `scheme`.
fn parameters_in(scheme: &Scheme, env: &[(Name, Ty)]) -> Vec<Ty> {
    let bound = |var| env.iter().rev().find(|(name, _)| *name == var).map(|(_, ty)| *ty);
    type_parameters(scheme).filter_map(bound).collect()
}
