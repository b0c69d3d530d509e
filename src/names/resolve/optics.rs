//! The code of derived lenses and prisms: functions of an `update` and the whole value.

use super::Resolver;
use super::build::clause;
use crate::names::code::{Clause, Expr, ExprId, LocalId, PatId};
use crate::names::optics::{Focus, Optic};
use crate::names::{ConstructorRef, KNOWN, tuple};
use crate::syntax::Name;
use crate::vocabulary::Symbol;

impl Resolver<'_> {
    pub(super) fn optic(&mut self, optic: Optic) -> Option<ExprId> {
        let (update, update_pat) = self.temporary();
        let constructors: Vec<_> = ConstructorRef::all(self.db, optic.data).collect();
        let on_whole = match optic.focus {
            Focus::Whole => self.use_local(update, None),
            Focus::Field(field) => self.field_lens(&constructors, field, update),
            Focus::FieldThrough { outer, field } => {
                let inner = self.field_lens(&constructors, field, update);
                self.call(Symbol { name: outer, ..optic.data }, vec![inner], None)
            }
            Focus::OnlyField => self.isomorphism(*constructors.first()?, update),
            Focus::Constructor(name) => {
                self.prism(*constructors.iter().find(|con| con.decl().name == name)?, update)
            }
        };
        Some(self.lambda(vec![update_pat], on_whole))
    }

    /// `\case C old b -> fmap (\new -> C new b) (update old)`, for each constructor with the field.
    fn field_lens(
        &mut self,
        constructors: &[ConstructorRef<'_>],
        field: Name,
        update: LocalId,
    ) -> ExprId {
        let mut clauses = Vec::new();
        for &con in constructors {
            let Some(position) = con.position_of(field) else { continue };
            let (mut locals, patterns) = self.temporaries(con.decl().fields.len());
            let (new, new_pat) = self.temporary();
            let old = std::mem::replace(&mut locals[position], new);
            let rebuilt = self.constructed_from(con.symbol(), &locals);
            let rebuild = self.lambda(vec![new_pat], rebuilt);
            let old = self.use_local(old, None);
            let result = self.updated(rebuild, update, old);
            clauses.push(clause(vec![self.con_pat(con.symbol(), patterns)], result));
        }
        if clauses.len() < constructors.len() {
            clauses.push(self.unchanged());
        }
        self.add(Expr::Lambda(clauses), None)
    }

    /// `\whole -> fmap C (update (case whole of C old -> old))`
    fn isomorphism(&mut self, con: ConstructorRef<'_>, update: LocalId) -> ExprId {
        let (whole, whole_pat) = self.temporary();
        let (old, old_pat) = self.temporary();
        let unwrap =
            clause(vec![self.con_pat(con.symbol(), vec![old_pat])], self.use_local(old, None));
        let whole = self.use_local(whole, None);
        let old = self.add(Expr::Case(whole, vec![unwrap]), None);
        let rebuild = self.call(con.symbol(), Vec::new(), None);
        let result = self.updated(rebuild, update, old);
        self.lambda(vec![whole_pat], result)
    }

    /// `\case C a b -> fmap (\(c, d) -> C c d) (update (a, b)); other -> pure other`
    fn prism(&mut self, con: ConstructorRef<'_>, update: LocalId) -> ExprId {
        let size = con.decl().fields.len();
        let (old, old_patterns) = self.temporaries(size);
        let (new, new_patterns) = self.temporaries(size);
        let (old_part, new_part) = if size == 1 {
            (self.use_local(old[0], None), new_patterns[0])
        } else {
            (self.constructed_from(tuple(size), &old), self.con_pat(tuple(size), new_patterns))
        };
        let rebuilt = self.constructed_from(con.symbol(), &new);
        let rebuild = self.lambda(vec![new_part], rebuilt);
        let result = self.updated(rebuild, update, old_part);
        let clauses =
            vec![clause(vec![self.con_pat(con.symbol(), old_patterns)], result), self.unchanged()];
        self.add(Expr::Lambda(clauses), None)
    }

    /// `fmap rebuild (update old)`
    fn updated(&mut self, rebuild: ExprId, update: LocalId, old: ExprId) -> ExprId {
        let update = self.use_local(update, None);
        let new = self.apply(update, vec![old], None);
        self.call(Symbol { name: "fmap".into(), ..KNOWN.bind }, vec![rebuild, new], None)
    }

    /// `other -> pure other`
    fn unchanged(&mut self) -> Clause {
        let (other, pattern) = self.temporary();
        let other = self.use_local(other, None);
        clause(
            vec![pattern],
            self.call(Symbol { name: "pure".into(), ..KNOWN.bind }, vec![other], None),
        )
    }

    fn temporaries(&mut self, count: usize) -> (Vec<LocalId>, Vec<PatId>) {
        (0..count).map(|_| self.temporary()).unzip()
    }

    fn constructed_from(&mut self, constructor: Symbol, fields: &[LocalId]) -> ExprId {
        let args = fields.iter().map(|local| self.use_local(*local, None)).collect();
        self.call(constructor, args, None)
    }
}
