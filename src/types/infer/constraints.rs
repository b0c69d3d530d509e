//! What class constraints say about types: functional dependencies, record fields and defaults.
//!
//! Note [Defaulting]
//! `show (fromIntegral n + 1)` adds at `Integer`, since nothing else fixes the type. But in
//! `mystery (fromIntegral n + 1)` something does that whnf cannot see, and that type's `+` may be
//! lazy. So nothing is defaulted in a definition where anything was unknown.

use super::{Checker, Projection};
use crate::names::{ConstructorRef, KNOWN, declares_defaults};
use crate::syntax::Extension;
use crate::types::expand;
use crate::types::lookup::{find, viewer};
use crate::types::schemes::class;
use crate::types::table::{EXPORT_DEPTH, Node, Ty};
use crate::vocabulary::{Module, Symbol, Type};

/// Each round peels one layer off a stack of monad transformers.
const MAX_ROUNDS: usize = 12;
/// How many constraints, superclasses included, are consulted as given.
const MAX_GIVEN: usize = 200;

const WHOLE: [&str; 3] = ["Num", "Real", "Integral"];
const FRACTIONAL: [&str; 4] = ["Fractional", "Floating", "RealFrac", "RealFloat"];

impl Checker<'_> {
    /// Solves what the constraints determine.
    pub(super) fn improve(&mut self) {
        let wanted = self.wanted.clone().into_iter();
        let mut waiting: Vec<_> = wanted.filter(|it| self.dependent_class(*it).is_some()).collect();
        let mut known =
            if waiting.is_empty() { Vec::new() } else { self.given_with_superclasses() };
        for _ in 0..MAX_ROUNDS {
            let (constraints, projections) =
                (std::mem::take(&mut waiting), std::mem::take(&mut self.projections));
            let mut progressed = false;
            for constraint in constraints {
                match self.through_instance(constraint) {
                    Some(context) => {
                        waiting.extend(context);
                        progressed = true;
                    }
                    None if self.through_known(constraint, &known) => progressed = true,
                    None => {
                        known.extend((known.len() < MAX_GIVEN).then_some(constraint));
                        waiting.push(constraint);
                    }
                }
            }
            let before = projections.len();
            projections.into_iter().for_each(|projection| self.project(projection));
            if !progressed && self.projections.len() == before {
                break;
            }
        }
        self.table.uncertain |= !waiting.is_empty() || !self.projections.is_empty();
    }

    fn dependent_class(&self, constraint: Ty) -> Option<Symbol> {
        let Node::App(partial, _) = *self.table.node(constraint) else { return None };
        let symbol = self
            .table
            .head(partial)
            .filter(|_| matches!(self.table.node(partial), Node::App(..)))?;
        (!class(self.db, symbol)?.dependencies.is_empty()).then_some(symbol)
    }

    /// Unifies `constraint` with the head of its instance, and gives what that instance needs.
    fn through_instance(&mut self, constraint: Ty) -> Option<Vec<Ty>> {
        let symbol = self.dependent_class(constraint)?;
        let args = self.table.spine(constraint).1;
        let types: Vec<_> = args
            .iter()
            .map(|it| self.table.export(*it, EXPORT_DEPTH).truncated(EXPORT_DEPTH))
            .collect();
        let found = find(self.db, viewer(self.db, self.module, symbol), symbol, &types)?;
        let (head, context) = match (found.compiled, found.written) {
            (Some(instance), _) => (&instance.head, &instance.context),
            (None, instance) => (&instance?.head, &instance?.context),
        };
        let mut vars = Vec::new();
        head.iter().chain(context).for_each(|ty| ty.collect_variables(&mut vars));
        let env: Vec<_> = vars.into_iter().map(|var| (var, self.table.fresh())).collect();
        for (stated, actual) in head.iter().zip(args) {
            let stated = self.table.import(&expand(self.db, stated), &env);
            self.table.unify(stated, actual);
        }
        let context: Vec<_> =
            context.iter().map(|it| self.table.import(&expand(self.db, it), &env)).collect();
        self.table.uncertain |= context.iter().any(|it| self.dependent_class(*it).is_none());
        Some(context.into_iter().filter(|it| self.dependent_class(*it).is_some()).collect())
    }

    /// Two constraints that agree on the left of a dependency agree on its right.
    fn through_known(&mut self, constraint: Ty, known: &[Ty]) -> bool {
        let Some(symbol) = self.dependent_class(constraint) else { return true };
        let ours = self.table.spine(constraint).1;
        for &other in known.iter().filter(|other| **other != constraint) {
            let theirs = self.table.spine(other).1;
            let decl = class(self.db, symbol)
                .filter(|it| it.params.len() == ours.len() && ours.len() == theirs.len());
            for (from, to) in decl.iter().flat_map(|it| &it.dependencies) {
                if self.table.head(other) == Some(symbol)
                    && from.iter().all(|i| self.table.is_same(ours[*i], theirs[*i]))
                {
                    to.iter().for_each(|i| self.table.unify(ours[*i], theirs[*i]));
                    return true;
                }
            }
        }
        false
    }

    fn given_with_superclasses(&mut self) -> Vec<Ty> {
        let mut all = self.given.clone();
        let mut next = 0;
        while next < all.len().min(MAX_GIVEN) {
            if let Some(decl) = self.table.head(all[next]).and_then(|symbol| class(self.db, symbol))
            {
                let env: Vec<_> =
                    decl.params.iter().copied().zip(self.table.spine(all[next]).1).collect();
                all.extend(
                    decl.context.iter().map(|it| self.table.import(&expand(self.db, it), &env)),
                );
            }
            next += 1;
        }
        all.truncate(MAX_GIVEN);
        all.retain(|it| self.dependent_class(*it).is_some());
        all
    }

    /// Finds the field that `e.field` selects, or waits for the type of `e`.
    pub(super) fn project(&mut self, projection: Projection) {
        let Projection { member, expr, field, record, result } = projection;
        let Some(data) = self.table.head(record) else {
            self.table.lower_levels(record, 0, record);
            self.table.lower_levels(result, 0, result);
            return self.projections.push(projection);
        };
        let mut holders =
            ConstructorRef::all(self.db, data).filter_map(|it| Some((it, it.position_of(field)?)));
        let Some((con, position)) = holders.next() else { return self.table.uncertain = true };
        let types = self.scoped(|this| this.field_types(con.symbol(), record));
        types.get(position).into_iter().for_each(|ty| self.table.unify(*ty, result));
        self.members[member].records.push((expr, data));
    }

    /// See Note [Defaulting].
    pub(super) fn apply_defaults(&mut self) {
        let is_standard = |this: &Self, constraint: &Ty| {
            let is_unary = matches!(*this.table.node(*constraint), Node::App(head, _) if matches!(this.table.node(head), Node::Con(_)));
            this.table
                .head(*constraint)
                .filter(|it| is_unary && matches!(it.module, Module::Library(_)))
        };
        if self.table.uncertain || self.extensions.has(Extension::RebindableSyntax) {
            return;
        }
        let (mut blocked, mut numeric) = (Vec::new(), Vec::new());
        for constraint in std::mem::take(&mut self.wanted) {
            match (is_standard(self, &constraint), self.table.node(constraint)) {
                (Some(class), &Node::App(_, subject)) => {
                    numeric.push((class.name.as_str(), subject))
                }
                _ => self.table.open_variables(constraint, 0, &mut blocked),
            }
        }
        for (classes, default) in [(&FRACTIONAL[..], KNOWN.double), (&WHOLE[..], KNOWN.integer)] {
            for (_, subject) in numeric.iter().filter(|(class, _)| classes.contains(class)) {
                let is_free = matches!(self.table.node(*subject), Node::Open { .. })
                    && !blocked.contains(&self.table.resolve(*subject));
                if is_free && !declares_defaults(self.db, self.module.key(self.db)) {
                    let default = self.table.import(&Type::con(default, []), &[]);
                    self.table.unify(*subject, default);
                }
            }
        }
    }
}
