//! What inference hands to the later layers.

use rustc_hash::FxHashMap;

use super::polymorphism::Generalised;
use super::{Checker, MaybeUnlifted, Member};
use crate::names::code::{ExprId, LocalId, PatId};
use crate::names::{Def, KNOWN};
use crate::syntax::Name;
use crate::types::lifting::declared_lifting;
use crate::types::schemes::unknown;
use crate::types::table::{EXPORT_DEPTH, Node, Ty};
use crate::types::{Lifting, Shape};
use crate::vocabulary::{Scheme, Symbol, Type};

/// How deep the inferred type of a top-level definition is kept.
const SCHEME_DEPTH: usize = 12;

/// The types inside one definition, as far as lowering needs them.
#[derive(Debug, PartialEq, Eq)]
pub struct Inference {
    pub def: Def,
    /// See Note [Types instead of dictionaries].
    pub parameters: Vec<Name>,
    /// For each use of an overloaded name. A number has its own type.
    pub type_arguments: FxHashMap<ExprId, Vec<Type>>,
    /// The type of each number in a pattern.
    pub literals: FxHashMap<PatId, Type>,
    /// The data type that each `e.field` selects from, and that each `toList` takes.
    pub records: FxHashMap<ExprId, Symbol>,
    pub constrained: FxHashMap<ExprId, Constrained>,
    /// The type of a definition that has no signature.
    pub(in crate::types) inferred: Option<Scheme>,
    locals: Vec<LocalTyping>,
    /// Only those that are not simply lifted.
    operands: FxHashMap<ExprId, Lifting>,
}

#[derive(Debug, PartialEq, Eq)]
pub struct LocalTyping {
    /// Its outermost type constructor.
    pub head: Option<Symbol>,
    pub shape: Shape,
    pub lifting: Lifting,
    /// The type parameters of an overloaded binding.
    pub parameters: Vec<Name>,
}

/// An expression that is the body of a function of dictionaries. See Note [Constrained values].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Constrained {
    /// The right side of a local binding.
    Binding,
    /// An argument or a field that is a function once it has its dictionaries.
    Function,
    /// Any other argument or field.
    Value,
}

impl Inference {
    pub fn local(&self, local: LocalId) -> &LocalTyping {
        &self.locals[local.0 as usize]
    }

    pub fn operand(&self, expr: ExprId) -> Lifting {
        self.operands.get(&expr).copied().unwrap_or(Lifting::Lifted)
    }
}

impl Checker<'_> {
    /// `group` has the members' types and their quantifier, when those were inferred.
    pub(super) fn finish(
        mut self,
        parameters: Vec<Name>,
        group: Option<(&[Ty], &Generalised)>,
    ) -> Vec<Inference> {
        self.improve();
        self.apply_defaults();
        self.note_overridable_types();
        let mut results = Vec::with_capacity(self.members.len());
        for (index, member) in std::mem::take(&mut self.members).iter().enumerate() {
            let mut inference = self.export(member, parameters.clone());
            if !self.overridable.is_empty() {
                for ty in inference.type_arguments.values_mut().flatten() {
                    *ty = without(ty, &self.overridable);
                }
            }
            if let Some((types, generalised)) = group {
                inference.inferred = Some(self.scheme(types[index], generalised));
            }
            log::trace!("{}:\n{}", member.def.name, inference.text(member.body));
            results.push(inference);
        }
        if self.table.is_exhausted() {
            for inference in &mut results {
                inference.type_arguments.clear();
                inference.literals.clear();
                inference.records.clear();
                inference.inferred = group.map(|_| unknown());
            }
        }
        results
    }

    fn export(&mut self, member: &Member<'_>, parameters: Vec<Name>) -> Inference {
        let locals: Vec<_> =
            member.body.locals().map(|(local, _)| self.local_typing(member, local)).collect();
        let mut type_arguments = FxHashMap::default();
        for (expr, types) in &member.type_arguments {
            type_arguments.insert(
                *expr,
                types.iter().map(|ty| self.table.export(*ty, EXPORT_DEPTH)).collect(),
            );
        }
        for (expr, binder) in &member.recursive_uses {
            let own = binder.map_or(&parameters, |local| &locals[local.0 as usize].parameters);
            type_arguments.insert(*expr, own.iter().copied().map(Type::Var).collect());
        }
        let mut operands = FxHashMap::default();
        for &(expr, ty) in &member.operands {
            let lifting = self.lifting(ty);
            if lifting != Lifting::Lifted {
                operands.insert(expr, lifting);
            }
        }
        Inference {
            def: member.def,
            operands,
            constrained: member.constrained.clone(),
            literals: member
                .literals
                .iter()
                .map(|(pat, ty)| (*pat, self.table.export(*ty, EXPORT_DEPTH)))
                .collect(),
            records: member.records.iter().copied().collect(),
            inferred: None,
            parameters,
            type_arguments,
            locals,
        }
    }

    fn local_typing(&mut self, member: &Member<'_>, local: LocalId) -> LocalTyping {
        let ty = member.locals[local.0 as usize].ty();
        let parameters = member.parameters.get(&local).into_iter().flatten();
        // A parameter that a conflict made unknown keeps its place, under a name that nothing has.
        let parameters = parameters.map(|it| self.rigid_name(*it).unwrap_or_default()).collect();
        LocalTyping {
            head: self.table.head(ty),
            shape: self.shape(ty),
            lifting: self.lifting(ty),
            parameters,
        }
    }

    fn shape(&self, mut ty: Ty) -> Shape {
        let mut parameters = 0;
        while let Node::Function(_, result) = self.table.node(ty) {
            parameters += 1;
            ty = *result;
        }
        match self.table.node(ty) {
            Node::Forall(scheme, _) if parameters == 0 => Shape::of(&scheme.body),
            _ => Shape::new(parameters, self.table.head(ty)),
        }
    }

    fn lifting(&mut self, ty: Ty) -> Lifting {
        match self.table.head(ty) {
            Some(symbol) if symbol.is_unlifted() && self.may_hold_world(ty) => Lifting::Token,
            Some(symbol) if symbol.is_unlifted() => Lifting::Unlifted,
            Some(symbol) => {
                *self.liftings.entry(symbol).or_insert_with(|| declared_lifting(self.db, symbol))
            }
            None => match self.maybe_unlifted {
                MaybeUnlifted::All => Lifting::Unsure,
                MaybeUnlifted::Unknown if self.table.uncertain && !self.is_quantified(ty) => {
                    Lifting::Unsure
                }
                _ => Lifting::Lifted,
            },
        }
    }

    /// Whether `ty` may be `State# RealWorld`, or an unboxed tuple with one.
    fn may_hold_world(&self, ty: Ty) -> bool {
        let is_rigid = |ty: &Ty| matches!(self.table.node(*ty), Node::Rigid(_));
        let args = self.table.spine(ty).1;
        match self.table.head(ty) {
            Some(symbol) if symbol == KNOWN.state_token => !args.iter().all(is_rigid),
            Some(symbol) => {
                symbol.name.starts_with("(#") && args.iter().any(|arg| self.may_hold_world(*arg))
            }
            None => !is_rigid(&ty),
        }
    }

    fn is_quantified(&self, ty: Ty) -> bool {
        matches!(self.table.node(ty), Node::Forall(..) | Node::App(..))
    }

    /// With its variables named in order, so that equal types are equal values.
    fn scheme(&mut self, ty: Ty, generalised: &Generalised) -> Scheme {
        let old: Vec<_> =
            generalised.variables.iter().filter_map(|it| self.rigid_name(*it)).collect();
        let vars: Vec<Name> = (0..old.len()).map(|index| variable_name(index).into()).collect();
        let renaming: Vec<_> = old.into_iter().zip(vars.iter().copied().map(Type::Var)).collect();
        let mut export = |ty: Ty| self.table.export(ty, SCHEME_DEPTH).substitute(&renaming);
        let body = export(ty);
        let mut context: Vec<_> = generalised.constraints.iter().map(|it| export(*it)).collect();
        let parameters: Vec<_> = generalised.parameters.iter().map(|it| export(*it)).collect();
        // A constraint that was cut short must still make its variables parameters.
        for parameter in parameters {
            if let Type::Var(name) = parameter
                && !context.iter().any(|it| it.mentions(name))
            {
                context.push(parameter);
            }
        }
        // An unknown constraint keeps callers from defaulting. See Note [Defaulting].
        if self.table.uncertain && !vars.is_empty() {
            context.push(Type::Unknown);
        }
        Scheme { vars, specified: 0, context, body }
    }
}

/// `ty`, with each part whose outermost level is among `hidden` made unknown.
fn without(ty: &Type, hidden: &[Type]) -> Type {
    match ty {
        _ if hidden.contains(&ty.truncated(1)) => Type::Unknown,
        Type::Con(symbol, args) => Type::con(*symbol, args.iter().map(|arg| without(arg, hidden))),
        _ => ty.clone(),
    }
}

/// `a` to `z`, then `t26` and so on.
fn variable_name(index: usize) -> String {
    ('a'..='z').nth(index).map_or_else(|| format!("t{index}"), String::from)
}
