//! Record syntax, rewritten with positional constructors.

use super::Resolver;
use super::build::clause;
use crate::names::code::{Arm, Clause, Expr, ExprId, Pat, PatId};
use crate::names::{ConstructorRef, constructor, value};
use crate::syntax::surface::{self, FieldBinding, Path, Reference};
use crate::syntax::{Name, NodeId};
use crate::vocabulary::{Field, Symbol, Value};

impl<'db> Resolver<'db> {
    /// `C { a = e, .. }` is `C` applied to a value for each field.
    pub(super) fn construction(
        &mut self,
        reference: Reference,
        fields: &[FieldBinding<surface::Expr>],
        wildcard: bool,
        node: Option<NodeId>,
    ) -> ExprId {
        let mut given = self.field_values(fields);
        let head = self.reference(reference);
        let Some(con) = self.record_constructor(reference, fields) else {
            let mut parts = vec![head];
            parts.extend(given.iter().map(|(_, value)| *value));
            if wildcard {
                parts.push(self.hole(None));
            }
            return self.add(Expr::Opaque(parts), node);
        };
        if wildcard {
            for name in self.elided(con, fields) {
                if self.scopes.get(name).is_some() || self.scopes.is_veiled(name) {
                    given.push((name, self.name(Path { qualifier: None, name }, None)));
                }
            }
        }
        // `..` can also take a top-level variable, when fields make no selectors.
        let omitted = || if wildcard { Expr::Opaque(Vec::new()) } else { Expr::Missing };
        let mut args = Vec::with_capacity(con.decl().fields.len());
        for field in &con.decl().fields {
            let value = field.name.and_then(|name| lookup(&given, name));
            args.push(value.unwrap_or_else(|| self.add(omitted(), None)));
        }
        self.apply(head, args, node)
    }

    /// `r { a = e }` is `case e of new -> case r of C _ b -> C new b`.
    pub(super) fn update(
        &mut self,
        record: &surface::Expr,
        fields: &[FieldBinding<surface::Expr>],
        node: Option<NodeId>,
    ) -> Expr {
        let record = self.expr(record);
        let given = self.field_values(fields);
        let constructors = self.constructors_with(fields);
        if constructors.is_empty() {
            return self
                .unknown_sugar(given.iter().map(|(_, value)| *value).chain([record]).collect());
        }
        // Under `Strict`, GHC 9.6 evaluates the new value of a lazy field, and GHC 9.0 does not.
        let is_new_and_lazy = |field: &Field| {
            !field.strict && field.name.and_then(|name| lookup(&given, name)).is_some()
        };
        let may_force = self.strict
            && constructors.iter().flat_map(|con| &con.decl().fields).any(is_new_and_lazy);
        if let [only] = constructors[..]
            && !may_force
        {
            let (pattern, rebuilt) = self.rebuild(only, node, |_, name| lookup(&given, name));
            return Expr::Case(record, vec![clause(vec![pattern], rebuilt)]);
        }
        // Each alternative needs the new values, so they are bound to variables around the match.
        let mut variables = Vec::new();
        let mut patterns = Vec::new();
        for (name, _) in &given {
            let (local, pattern) = self.temporary();
            variables.push((*name, local));
            patterns.push(pattern);
        }
        let mut alternatives = Vec::new();
        for con in constructors {
            let (pattern, rebuilt) = self.rebuild(con, node, |this, name| {
                lookup(&variables, name).map(|local| this.use_local(local, None))
            });
            alternatives.push(clause(vec![pattern], rebuilt));
        }
        let mut result = Expr::Case(record, alternatives);
        if may_force {
            let guards = variables.iter().map(|(_, local)| self.perhaps_forced(*local)).collect();
            let arms = vec![Arm { guards, body: self.add(result, node) }];
            result = Expr::Lambda(vec![Clause {
                node: None,
                patterns: Vec::new(),
                wheres: Vec::new(),
                arms,
            }]);
        }
        for ((_, value), pattern) in given.into_iter().zip(patterns) {
            result = Expr::Case(value, vec![clause(vec![pattern], self.add(result, node))]);
        }
        result
    }

    /// A pattern for `con`, and `con` again with the fields that `new_value` knows replaced.
    fn rebuild(
        &mut self,
        con: ConstructorRef<'_>,
        node: Option<NodeId>,
        new_value: impl Fn(&mut Self, Name) -> Option<ExprId>,
    ) -> (PatId, ExprId) {
        let mut patterns = Vec::new();
        let mut values = Vec::new();
        for field in &con.decl().fields {
            if let Some(value) = field.name.and_then(|name| new_value(self, name)) {
                patterns.push(self.wildcard());
                values.push(value);
            } else {
                let (local, pattern) = self.temporary();
                patterns.push(pattern);
                values.push(self.use_local(local, None));
            }
        }
        (self.con_pat(con.symbol(), patterns), self.call(con.symbol(), values, node))
    }

    /// `record.a.b`, or with no record the function `(.a.b)`.
    pub(super) fn projection(
        &mut self,
        record: &Option<Box<surface::Expr>>,
        fields: &[Name],
        node: Option<NodeId>,
    ) -> ExprId {
        if let Some(record) = record {
            let record = self.expr(record);
            return self.project(record, fields, node);
        }
        let (local, pat) = self.temporary();
        let parameter = self.use_local(local, None);
        let body = self.project(parameter, fields, node);
        self.lambda(vec![pat], body)
    }

    fn project(&mut self, mut record: ExprId, fields: &[Name], node: Option<NodeId>) -> ExprId {
        for field in fields {
            let projected = if self.rebindable {
                self.unknown_sugar(vec![record])
            } else {
                Expr::Project(record, *field)
            };
            record = self.add(projected, node);
        }
        record
    }

    /// Fields are matched in the order in which they are written. Where that is not the order of
    /// the constructor, they are matched through a view that puts them so.
    pub(super) fn record_pattern(
        &mut self,
        reference: Reference,
        fields: &[FieldBinding<surface::Pat>],
        wildcard: bool,
    ) -> Pat {
        let con = self.record_constructor(reference, fields);
        let field_pattern = |field: &FieldBinding<surface::Pat>| {
            let name = field.field.path.name;
            match &field.value {
                Some(pat) => (name, self.pattern(pat)),
                None => (name, self.variable(name, Some(field.field.id))),
            }
        };
        let mut given: Vec<_> = fields.iter().map(field_pattern).collect();
        let Some(con) = con else {
            let mut patterns: Vec<_> = given.into_iter().map(|(_, pat)| pat).collect();
            if wildcard {
                patterns.push(self.unseen_variables());
            }
            let view = self.add(Expr::Unresolved(reference.path), Some(reference.id));
            return self.viewed(view, patterns);
        };
        let tests = given
            .iter()
            .filter(|(_, pat)| !matches!(self.body[*pat], Pat::Bind(_, None) | Pat::Wildcard));
        let is_in_order = tests.map(|(name, _)| con.position_of(*name)).is_sorted();
        if wildcard {
            for name in self.elided(con, fields) {
                given.push((name, self.variable(name, None)));
            }
        }
        if is_in_order {
            return self.positional(con, &given);
        }
        let mut locals = Vec::new();
        let mut patterns = Vec::new();
        for (name, _) in &given {
            let (local, pattern) = self.temporary();
            locals.push(local);
            patterns.push((*name, pattern));
        }
        let whole = self.positional(con, &patterns);
        let whole = self.add_pat(whole, None);
        let view = self.matching_function(whole, locals.into_iter());
        self.viewed(view, given.into_iter().map(|(_, pat)| pat).collect())
    }

    /// The pattern of `con` with each of `given` in its field's place, and wildcards elsewhere.
    fn positional(&mut self, con: ConstructorRef<'_>, given: &[(Name, PatId)]) -> Pat {
        let fields =
            con.decl().fields.iter().map(|field| field.name.and_then(|name| lookup(given, name)));
        Pat::Con(con.symbol(), fields.map(|pat| pat.unwrap_or_else(|| self.wildcard())).collect())
    }

    fn field_values(&mut self, fields: &[FieldBinding<surface::Expr>]) -> Vec<(Name, ExprId)> {
        let value = |binding: &FieldBinding<surface::Expr>| {
            let name = binding.field.path.name;
            match &binding.value {
                Some(value) => (name, self.expr(value)),
                None => (name, self.name(Path { qualifier: None, name }, Some(binding.field.id))),
            }
        };
        fields.iter().map(value).collect()
    }

    /// The constructor that `reference` names, if it has each of `fields`, given once.
    fn record_constructor<T>(
        &self,
        reference: Reference,
        fields: &[FieldBinding<T>],
    ) -> Option<ConstructorRef<'db>> {
        constructor(self.db, self.symbol(reference)?).filter(|con| has_fields(*con, fields))
    }

    /// The constructors that an update of `fields` can rebuild.
    fn constructors_with<T>(&self, fields: &[FieldBinding<T>]) -> Vec<ConstructorRef<'db>> {
        if self.rebindable {
            return Vec::new();
        }
        let owner = |binding: &FieldBinding<T>| {
            let symbol = self.symbol(binding.field)?;
            match value(self.db, symbol)? {
                Value::Field { data } => Some(Symbol { name: *data, ..symbol }),
                _ => None,
            }
        };
        let Some(data) = fields.iter().find_map(owner) else { return Vec::new() };
        ConstructorRef::all(self.db, data).filter(|con| has_fields(*con, fields)).collect()
    }

    /// The fields that `..` stands for: those that are in scope and not already mentioned.
    fn elided<T>(&self, con: ConstructorRef<'_>, mentioned: &[FieldBinding<T>]) -> Vec<Name> {
        let names = con.decl().fields.iter().filter_map(|field| field.name);
        let in_scope = |name: &Name| {
            let symbol = Symbol { name: *name, ..con.data_symbol };
            self.types.scope.sees(symbol)
                || !matches!(value(self.db, symbol), Some(Value::Field { .. }))
        };
        names
            .filter(|name| mentioned.iter().all(|it| it.field.path.name != *name))
            .filter(in_scope)
            .collect()
    }
}

fn has_fields<T>(con: ConstructorRef<'_>, fields: &[FieldBinding<T>]) -> bool {
    let mut positions: Vec<_> =
        fields.iter().filter_map(|it| con.position_of(it.field.path.name)).collect();
    positions.sort_unstable();
    positions.dedup();
    positions.len() == fields.len()
}

fn lookup<T: Copy>(pairs: &[(Name, T)], name: Name) -> Option<T> {
    pairs.iter().find(|(key, _)| *key == name).map(|(_, value)| *value)
}
