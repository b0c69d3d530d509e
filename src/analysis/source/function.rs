//! A function that the user wrote, be it top-level or local.

use crate::analysis::demand::{binders, visible_signature};
use crate::analysis::shown::shown_unit;
use crate::names::code::{Body, Expr, ExprId, LocalId, Pat, PatId};
use crate::names::{Def, body};
use crate::project::Db;
use crate::syntax::Name;
use crate::types::{Lifting, inference};
use crate::vocabulary::{Outcome, Signature};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Function {
    pub def: Def,
    /// The variable that a local function is bound to. `None` for `def` itself.
    pub local: Option<LocalId>,
    /// Its clauses, or its right side if it has no parameters.
    pub value: ExprId,
}

/// One parameter of a function.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Parameter {
    pub function: Function,
    /// Counted from 0.
    pub position: usize,
}

impl Parameter {
    /// Its pattern in each clause. There are none if the clauses have fewer parameters.
    pub fn patterns(self, db: &Db) -> Vec<PatId> {
        self.function.patterns(db).into_iter().nth(self.position).unwrap_or_default()
    }

    /// The variables that clauses bind all of it to.
    pub fn variables(self, db: &Db) -> Vec<LocalId> {
        let body = self.function.body(db);
        self.patterns(db).into_iter().filter_map(|pat| bound_whole(body, pat)).collect()
    }

    pub fn is_mentioned(self, db: &Db) -> bool {
        let variables = self.variables(db);
        let mut exprs = self.function.body(db).exprs();
        exprs.any(|(_, expr, _)| matches!(expr, Expr::Local(local) if variables.contains(local)))
    }
}

impl Function {
    /// `None` for a definition without code, such as a derived method.
    pub fn top(db: &Db, def: Def) -> Option<Function> {
        Some(Function { def, local: None, value: body(db, def.key(db))?.root })
    }

    /// The definition, then each local variable that it defines outright.
    pub fn all(db: &Db, def: Def) -> impl Iterator<Item = Function> {
        let locals = body(db, def.key(db)).into_iter().flat_map(move |body| {
            let bindings = body.all_groups().flat_map(|group| &group.bindings);
            bindings.filter_map(move |it| {
                Some(Function { def, local: Some(body.variable(it)?), value: it.value })
            })
        });
        Function::top(db, def).into_iter().chain(locals)
    }

    pub fn local(db: &Db, def: Def, local: LocalId) -> Option<Function> {
        Function::all(db, def).find(|it| it.local == Some(local))
    }

    /// The function that has `variable` as a whole parameter, and the position of that.
    pub fn with_parameter(db: &Db, def: Def, variable: LocalId) -> Option<(Function, usize)> {
        Function::all(db, def).find_map(|function| {
            let position =
                function.parameters(db).iter().position(|names| names.contains(&variable))?;
            Some((function, position))
        })
    }

    pub fn body(self, db: &Db) -> &Body {
        body(db, self.def.key(db)).expect("a function is made from a body")
    }

    pub fn name(self, db: &Db) -> Name {
        self.local.map_or(self.def.name, |local| self.body(db)[local].name)
    }

    /// For each parameter, its pattern in each clause. Lambdas that make up the whole right side
    /// count too.
    pub fn patterns(self, db: &Db) -> Vec<Vec<PatId>> {
        patterns(self.body(db), self.value)
    }

    /// For each parameter, the variables that clauses bind all of it to.
    pub fn parameters(self, db: &Db) -> Vec<Vec<LocalId>> {
        let variables = |column: Vec<PatId>| {
            column.into_iter().filter_map(|pat| bound_whole(self.body(db), pat)).collect()
        };
        self.patterns(db).into_iter().map(variables).collect()
    }

    /// The first name that a clause gives each parameter.
    pub fn parameter_names(self, db: &Db) -> Vec<Option<Name>> {
        self.parameters(db).iter().map(|it| Some(self.body(db)[*it.first()?].name)).collect()
    }

    /// `None` for a local function that can never be reached.
    pub fn signature(self, db: &Db) -> Option<Signature> {
        let Some(local) = self.local else {
            return Some(visible_signature(db, &shown_unit(db, self.def)));
        };
        let mut signature = binders(db, self.def.key(db)).get(&local)?.signature.clone()?;
        let types = inference(db, self.def.key(db))?;
        let parameters = self.parameters(db);
        let shape = types.local(local).shape;
        let shown = shape.parameters.max(parameters.len());
        // Extra arguments mean that every call also runs the newtype that it returns. What that
        // forces is not forced by the call alone.
        if signature.args.len() > shown + usize::from(shape.is_action) {
            for demand in &mut signature.args {
                *demand = demand.lazily();
            }
            signature.outcome = Outcome::ACTS;
        }
        signature.args.truncate(shown);
        // An unlifted parameter is never called strict.
        for (demand, names) in signature.args.iter_mut().zip(parameters) {
            if names.iter().any(|name| types.local(*name).lifting != Lifting::Lifted) {
                *demand = demand.lazily();
            }
        }
        Some(signature)
    }
}

fn patterns(body: &Body, function: ExprId) -> Vec<Vec<PatId>> {
    let clauses = match &body[function] {
        Expr::Lambda(clauses) => clauses,
        Expr::Typed(inner, _) => return patterns(body, *inner),
        _ => return Vec::new(),
    };
    let column = |position: usize| clauses.iter().map(|clause| clause.patterns[position]).collect();
    let mut columns: Vec<_> = (0..body.parameter_count(function)).map(column).collect();
    if let [clause] = &clauses[..]
        && let [arm] = &clause.arms[..]
    {
        columns.extend(patterns(body, arm.body));
    }
    columns
}

/// The variable that names all of what a pattern matches, if the source spells it out.
pub fn bound_whole(body: &Body, pat: PatId) -> Option<LocalId> {
    match body[pat] {
        Pat::Bind(local, _) if body[local].node.is_some() => Some(local),
        Pat::Bang(inner) | Pat::Lazy(inner) | Pat::Typed(inner, ..) => bound_whole(body, inner),
        _ => None,
    }
}
