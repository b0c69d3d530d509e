//! What class constraints say about types, through functional dependencies and record fields.

use super::{Checker, Projection};
use crate::names::ConstructorRef;
use crate::types::expand;
use crate::types::lookup::{Found, find};
use crate::types::overlap::viewer;
use crate::types::schemes::class;
use crate::types::table::{EXPORT_DEPTH, Node, Ty};
use crate::vocabulary::{Module, Symbol};

/// Each round peels one layer off a stack of monad transformers.
const MAX_ROUNDS: usize = 12;
/// How many constraints, superclasses included, are consulted as given.
const MAX_GIVEN: usize = 200;

impl<'db> Checker<'db> {
    /// Solves what functional dependencies and record fields determine, for as long as one answer
    /// leads to another.
    pub(super) fn improve(&mut self) {
        let wanted = self.wanted.iter().copied();
        let mut waiting: Vec<_> = wanted.filter(|it| self.dependent_class(*it).is_some()).collect();
        let mut known =
            if waiting.is_empty() { Vec::new() } else { self.given_with_superclasses() };
        known.retain(|it| self.dependent_class(*it).is_some());
        for _ in 0..MAX_ROUNDS {
            let mut progressed = false;
            for constraint in std::mem::take(&mut waiting) {
                if let Some(context) = self.improve_by_instance(constraint) {
                    waiting.extend(context);
                    progressed = true;
                } else if self.improve_by_known(constraint, &known) {
                    progressed = true;
                } else {
                    if known.len() < MAX_GIVEN {
                        known.push(constraint);
                    }
                    waiting.push(constraint);
                }
            }
            let projections = std::mem::take(&mut self.projections);
            let before = projections.len();
            for projection in projections {
                self.project(projection);
            }
            if !progressed && self.projections.len() == before {
                break;
            }
        }
        self.table.uncertain |= !waiting.is_empty() || !self.projections.is_empty();
    }

    /// The class of `constraint`, if it has functional dependencies.
    fn dependent_class(&self, constraint: Ty) -> Option<Symbol> {
        // It takes two parameters to have one, which spares most constraints the lookup.
        let Node::App(partial, _) = *self.table.node(constraint) else { return None };
        let Node::App(head, _) = *self.table.node(partial) else { return None };
        let symbol = self.table.head(head)?;
        if class(self.db, symbol)?.dependencies.is_empty() { None } else { Some(symbol) }
    }

    /// Reduces a constraint with functional dependencies, and gives the like ones that its instance needs.
    fn improve_by_instance(&mut self, constraint: Ty) -> Option<Vec<Ty>> {
        self.dependent_class(constraint)?;
        let mut context = self.reduce(constraint)?;
        let needed = context.len();
        context.retain(|it| self.dependent_class(*it).is_some());
        self.table.uncertain |= context.len() < needed;
        Some(context)
    }

    /// Unifies `constraint` with the head of its instance, and gives that instance's context.
    pub(super) fn reduce(&mut self, constraint: Ty) -> Option<Vec<Ty>> {
        let found = self.instance_of(constraint)?;
        let (head, context) = match (found.compiled, found.written) {
            (Some(instance), _) => (&instance.head, &instance.context),
            (None, instance) => (&instance?.head, &instance?.context),
        };
        let mut vars = Vec::new();
        for ty in head.iter().chain(context) {
            ty.collect_variables(&mut vars);
        }
        let env: Vec<_> = vars.into_iter().map(|var| (var, self.table.fresh())).collect();
        for (stated, actual) in head.iter().zip(self.table.spine(constraint).1) {
            let stated = self.table.import(&expand(self.db, stated), &env);
            self.table.unify(stated, actual);
        }
        Some(context.iter().map(|it| self.table.import(&expand(self.db, it), &env)).collect())
    }

    fn instance_of(&mut self, constraint: Ty) -> Option<Found<'db>> {
        let symbol = self.table.head(constraint)?;
        let args = self.table.spine(constraint).1;
        let types: Vec<_> = args
            .iter()
            .map(|it| self.table.export(*it, EXPORT_DEPTH).truncated(EXPORT_DEPTH))
            .collect();
        find(self.db, viewer(self.db, self.module, symbol).as_slice(), symbol, &types)
    }

    /// Records the outermost levels of the types at which a given constraint stands in for an instance that a
    /// caller may have overlapped: `[_]`, for `Price [a]`. See Note [Overlap].
    pub(super) fn note_overridable_types(&mut self) {
        // Nearly all givens are a library's classes of variables, whose superclasses are the same.
        let is_of_source = |given: Ty| {
            matches!(self.table.head(given), Some(Symbol { module: Module::Source(_), .. }))
        };
        if !self
            .given
            .iter()
            .any(|given| is_of_source(*given) || self.has_constructed_argument(*given))
        {
            return;
        }
        for given in self.given_with_superclasses() {
            if self.has_constructed_argument(given)
                && self.instance_of(given).is_some_and(|found| !found.bindings.is_empty())
            {
                for arg in self.table.spine(given).1 {
                    if self.table.head(arg).is_some() {
                        self.overridable.push(self.table.export(arg, EXPORT_DEPTH).truncated(1));
                    }
                }
            }
        }
    }

    fn has_constructed_argument(&self, constraint: Ty) -> bool {
        self.table.spine(constraint).1.into_iter().any(|arg| self.table.head(arg).is_some())
    }

    /// Two constraints that agree on the left of a dependency agree on its right. Says whether one of
    /// `known` did.
    fn improve_by_known(&mut self, constraint: Ty, known: &[Ty]) -> bool {
        let Some(symbol) = self.dependent_class(constraint) else { return true };
        let Some(decl) = class(self.db, symbol) else { return true };
        let ours = self.table.spine(constraint).1;
        for &other in known {
            if other == constraint || self.table.head(other) != Some(symbol) {
                continue;
            }
            let theirs = self.table.spine(other).1;
            if ours.len() != decl.params.len() || theirs.len() != decl.params.len() {
                continue;
            }
            for (from, to) in &decl.dependencies {
                if from.iter().all(|&at| self.table.is_same(ours[at], theirs[at])) {
                    for &at in to {
                        self.table.unify(ours[at], theirs[at]);
                    }
                    return true;
                }
            }
        }
        false
    }

    /// The constraints that are given, and those that follow from them.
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
        all
    }

    /// Finds the field that `e.field` selects, or waits for the type of `e`.
    pub(super) fn project(&mut self, projection: Projection) {
        let Projection { member, expr, field, record, result } = projection;
        let Some(data) = self.table.head(record) else {
            // Neither type may be generalised while the projection waits.
            self.table.lower_levels(record, 0);
            self.table.lower_levels(result, 0);
            self.projections.push(projection);
            return;
        };
        let mut holders =
            ConstructorRef::all(self.db, data).filter_map(|it| Some((it, it.position_of(field)?)));
        let Some((con, position)) = holders.next() else {
            self.table.uncertain = true;
            return;
        };
        let types = self.scoped(|this| this.field_types(con.symbol(), record));
        if let Some(ty) = types.get(position) {
            self.table.unify(*ty, result);
        }
        self.members[member].records.push((expr, data));
    }
}
