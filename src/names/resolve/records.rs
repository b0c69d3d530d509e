//! Record syntax, rewritten with positional constructors.

use super::Resolver;
use super::build::clause;
use crate::names::code::{Expr, ExprId, Pat, PatId};
use crate::names::{ConstructorRef, constructor, value};
use crate::syntax::surface::{self, FieldBinding, Path, Reference};
use crate::syntax::{Name, NodeId};
use crate::vocabulary::{Symbol, Value};

impl<'db> Resolver<'db> {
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
            parts.extend(wildcard.then(|| self.hole(None)));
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
        let absent = || if wildcard { Expr::Opaque(Vec::new()) } else { Expr::Missing };
        let args = con.decl().fields.iter().map(|field| {
            let found = given.iter().find(|(name, _)| Some(*name) == field.name);
            found.map_or_else(|| self.add(absent(), None), |(_, value)| *value)
        });
        let args = args.collect();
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
        let mut given = self.field_values(fields);
        let constructors = self.constructors_with(fields);
        if constructors.is_empty() {
            return Expr::Opaque(given.iter().map(|(_, value)| *value).chain([record]).collect());
        }
        if let [only] = constructors[..] {
            let (pattern, rebuilt) = self.rebuild(only, node, |_, name| lookup(&given, name));
            return Expr::Case(record, vec![clause(vec![pattern], rebuilt)]);
        }
        let shared: Vec<_> =
            given.drain(..).map(|(name, value)| (name, (value, self.temporary()))).collect();
        let alternative = |con| {
            let (pattern, rebuilt) = self.rebuild(con, node, |this, name| {
                lookup(&shared, name).map(|(_, (local, _))| this.use_local(local, None))
            });
            clause(vec![pattern], rebuilt)
        };
        let case = Expr::Case(record, constructors.into_iter().map(alternative).collect());
        shared.iter().fold(case, |inner, (_, (value, (_, pat)))| {
            Expr::Case(*value, vec![clause(vec![*pat], self.add(inner, node))])
        })
    }

    /// A pattern for `con`, and `con` again with the fields that `new_value` knows replaced.
    fn rebuild(
        &mut self,
        con: ConstructorRef<'_>,
        node: Option<NodeId>,
        new_value: impl Fn(&mut Self, Name) -> Option<ExprId>,
    ) -> (PatId, ExprId) {
        let field = |field: &crate::vocabulary::Field| match field
            .name
            .and_then(|name| new_value(self, name))
        {
            Some(value) => (self.wildcard(), value),
            None => {
                let (local, pat) = self.temporary();
                (pat, self.use_local(local, None))
            }
        };
        let (patterns, values) = con.decl().fields.iter().map(field).unzip();
        (self.con_pat(con.symbol(), patterns), self.call(con.symbol(), values, node))
    }

    pub(super) fn projection(
        &mut self,
        record: &Option<Box<surface::Expr>>,
        fields: &[Name],
        node: Option<NodeId>,
    ) -> ExprId {
        let project = |this: &mut Self, record| {
            fields.iter().fold(record, |inner, field| match this.rebindable {
                true => this.add(Expr::Opaque(vec![inner]), node),
                false => this.add(Expr::Project(inner, *field), node),
            })
        };
        if let Some(record) = record {
            let record = self.expr(record);
            return project(self, record);
        }
        let (local, pat) = self.temporary();
        let parameter = self.use_local(local, None);
        let body = project(self, parameter);
        self.lambda(vec![pat], body)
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
            if wildcard {
                self.scopes.veil();
            }
            let view = self.add(Expr::Unresolved(reference.path), Some(reference.id));
            return self.viewed(view, given.into_iter().map(|(_, pat)| pat).collect());
        };
        let tests = given
            .iter()
            .filter(|(_, pat)| !matches!(self.body[*pat], Pat::Bind(_, None) | Pat::Wildcard));
        let is_in_order = tests.map(|(name, _)| con.position_of(*name)).is_sorted();
        if wildcard {
            given.extend(
                self.elided(con, fields).into_iter().map(|name| (name, self.variable(name, None))),
            );
        }
        if is_in_order {
            return self.positional(con, &given);
        }
        let variables: Vec<_> = given.iter().map(|(name, _)| (*name, self.temporary())).collect();
        let patterns: Vec<_> = variables.iter().map(|(name, (_, pat))| (*name, *pat)).collect();
        let whole = self.positional(con, &patterns);
        let whole = self.add_pat(whole, None);
        let view = self.matching_function(whole, variables.iter().map(|(_, (local, _))| *local));
        self.viewed(view, given.into_iter().map(|(_, pat)| pat).collect())
    }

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

    fn constructors_with<T>(&self, fields: &[FieldBinding<T>]) -> Vec<ConstructorRef<'db>> {
        let owner = |binding: &FieldBinding<T>| {
            let symbol = self.symbol(binding.field)?;
            match value(self.db, symbol)? {
                Value::Field { data } => Some(Symbol { name: *data, ..symbol }),
                _ => None,
            }
        };
        let data = fields.iter().find_map(owner).filter(|_| !self.rebindable);
        let all = data.into_iter().flat_map(|data| ConstructorRef::all(self.db, data));
        all.filter(|con| has_fields(*con, fields)).collect()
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
