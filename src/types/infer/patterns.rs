//! Checking patterns against the type of what they match.

use super::{Checker, LocalType};
use crate::names::code::{Pat, PatId};
use crate::names::constructor;
use crate::types::table::{Node, Table, Ty};
use crate::types::{Shape, constructor_scheme};
use crate::vocabulary::{Symbol, Type};

impl Checker<'_> {
    pub(super) fn pattern(&mut self, pat: PatId, subject: Ty) {
        match &self.body()[pat] {
            Pat::Wildcard => {}
            Pat::Bind(local, inner) => {
                // A `let` has given its variables their types before it checks their patterns.
                match self.member().locals[local.0 as usize] {
                    LocalType::Plain(Table::UNKNOWN) => {
                        self.set_local(*local, LocalType::Plain(subject))
                    }
                    ref declared => {
                        let declared = declared.ty();
                        self.table.unify(declared, subject);
                    }
                }
                if let Some(inner) = inner {
                    self.pattern(*inner, subject);
                }
            }
            Pat::Literal(literal) => {
                let subject = self.instantiate(subject).ty;
                if let Some(ty) = self.literal(*literal, subject) {
                    self.member().literals.push((pat, ty));
                }
            }
            Pat::Con(symbol, fields) => {
                let subject = self.instantiate(subject).ty;
                let mut types = self.field_types(*symbol, subject).into_iter();
                for field in fields {
                    self.pattern(*field, types.next().unwrap_or(Table::UNKNOWN));
                }
            }
            Pat::Bang(inner) | Pat::Lazy(inner) => self.pattern(*inner, subject),
            Pat::View(view, inner) => {
                let result = self.table.fresh();
                let function = self.table.add(Node::Function(subject, result));
                self.check(*view, function);
                self.member().operands.push((*view, result));
                self.pattern(*inner, result);
            }
            Pat::Typed(inner, bound, written) => {
                self.scoped.extend(bound.iter().map(|var| (*var, self.table.fresh())));
                let ty = self.annotation(written);
                self.table.annotate(subject, ty);
                self.pattern(*inner, if ty == Table::UNKNOWN { subject } else { ty });
            }
        }
    }

    /// The types of a constructor's fields where it matches `subject`. Its own variables are
    /// rigid, and what it says of the subject's is assumed. See Note [Refinement].
    pub(super) fn field_types(&mut self, symbol: Symbol, subject: Ty) -> Vec<Ty> {
        let (Some(con), Some(scheme)) =
            (constructor(self.db, symbol), constructor_scheme(self.db, symbol))
        else {
            self.table.uncertain = true;
            return Vec::new();
        };
        let (fields, built) = Shape::split(&scheme.body);
        let Type::Con(data, stated) = built else {
            self.table.uncertain = true;
            return fields.into_iter().map(|field| self.table.import(field, &[])).collect();
        };
        let actual: Vec<_> = stated.iter().map(|_| self.table.fresh()).collect();
        let whole = self.table.applied(*data, &actual);
        self.table.unify(whole, subject);
        // A plain constructor's first variables are its type's. A GADT's variables are all its own.
        let is_gadt = con.decl().result.is_some();
        let own = self.table.next();
        let mut env = Vec::with_capacity(scheme.vars.len());
        for (index, var) in scheme.vars.iter().enumerate() {
            let is_universal = !is_gadt && index < actual.len();
            env.push((*var, if is_universal { actual[index] } else { self.table.fresh_rigid() }));
        }
        if is_gadt {
            for (stated, actual) in stated.iter().zip(actual) {
                let stated = self.table.import(stated, &env);
                self.table.assume(stated, actual, own);
            }
            // While the refinement holds, a given `Price a` may read `Price [b]`.
            self.note_overridable_types();
        }
        for constraint in &scheme.context {
            let constraint = self.table.import(constraint, &env);
            self.give(constraint, own);
        }
        fields.into_iter().map(|field| self.table.import(field, &env)).collect()
    }
}
