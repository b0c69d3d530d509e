//! Small constructors for the code that sugar stands for.

use super::Resolver;
use crate::names::KNOWN;
use crate::names::code::{Arm, Clause, Expr, ExprId, Guard, Local, LocalId, Pat, PatId};
use crate::syntax::surface::Path;
use crate::syntax::{Name, NodeId};
use crate::vocabulary::Symbol;

/// The functions that syntax calls under `RebindableSyntax`.
const REBINDABLE: [&str; 25] = [
    "fromInteger",
    "fromRational",
    "fromString",
    "fromLabel",
    "negate",
    "==",
    "fromList",
    "fromListN",
    "toList",
    "enumFrom",
    "enumFromThen",
    "enumFromTo",
    "enumFromThenTo",
    ">>=",
    ">>",
    "fail",
    "return",
    "pure",
    "fmap",
    "<*>",
    "join",
    "mfix",
    "guard",
    "getField",
    "setField",
];

impl Resolver<'_> {
    pub(super) fn add(&mut self, expr: Expr, node: Option<NodeId>) -> ExprId {
        self.body.exprs.push((expr, node));
        ExprId(self.body.exprs.len() as u32 - 1)
    }

    pub(super) fn add_pat(&mut self, pat: Pat, node: Option<NodeId>) -> PatId {
        self.body.pats.push((pat, node));
        PatId(self.body.pats.len() as u32 - 1)
    }

    pub(super) fn add_local(&mut self, name: Name, node: Option<NodeId>) -> LocalId {
        self.body.locals.push(Local { name, node, signature: None });
        LocalId(self.body.locals.len() as u32 - 1)
    }

    /// A variable that the program cannot name, and the pattern that binds it.
    pub(super) fn temporary(&mut self) -> (LocalId, PatId) {
        let local = self.add_local(Name::default(), None);
        (local, self.add_pat(Pat::Bind(local, None), None))
    }

    pub(super) fn use_local(&mut self, local: LocalId, node: Option<NodeId>) -> ExprId {
        self.scopes.uses.push(local);
        self.add(Expr::Local(local), node)
    }

    /// An unknown value that may use every local in scope. See Note [What is not understood].
    pub(super) fn hole(&mut self, node: Option<NodeId>) -> ExprId {
        let locals =
            self.scopes.all().into_iter().map(|local| self.use_local(local, None)).collect();
        self.add(Expr::Opaque(locals), node)
    }

    /// Syntax that is not spelled out as calls: an unknown value that may use `parts`.
    ///
    /// Note [Rebound syntax]
    /// In `f n = [] where fromListN _ _ = n`, the brackets use `n`. So under `RebindableSyntax` such
    /// a value may also use each local function that syntax can stand for.
    pub(super) fn unknown_sugar(&mut self, mut parts: Vec<ExprId>) -> Expr {
        if self.rebindable {
            for name in REBINDABLE.map(Name::from) {
                if self.scopes.get(name).is_some() || self.scopes.is_veiled(name) {
                    parts.push(self.name(Path { qualifier: None, name }, None));
                }
            }
        }
        Expr::Opaque(parts)
    }

    pub(super) fn add_unknown_sugar(&mut self, parts: Vec<ExprId>, node: Option<NodeId>) -> ExprId {
        let unknown = self.unknown_sugar(parts);
        self.add(unknown, node)
    }

    /// A function with a required type argument. Such a parameter is used by types alone, which no
    /// analysis sees, so nothing is claimed of the function.
    pub(super) fn taking_type(&mut self, function: ExprId) -> ExprId {
        self.add(Expr::Opaque(vec![function]), None)
    }

    /// The guard `!_ <- unknown local`, which may evaluate `local` or not.
    pub(super) fn perhaps_forced(&mut self, local: LocalId) -> Guard {
        let value = self.use_local(local, None);
        let unknown = self.add(Expr::Opaque(vec![value]), None);
        let wildcard = self.wildcard();
        Guard::Match(self.add_pat(Pat::Bang(wildcard), None), unknown)
    }

    pub(super) fn apply(
        &mut self,
        head: ExprId,
        args: Vec<ExprId>,
        node: Option<NodeId>,
    ) -> ExprId {
        if args.is_empty() { head } else { self.add(Expr::App(head, args), node) }
    }

    pub(super) fn call(
        &mut self,
        symbol: Symbol,
        args: Vec<ExprId>,
        node: Option<NodeId>,
    ) -> ExprId {
        let head = self.add(Expr::Global(symbol), None);
        self.apply(head, args, node)
    }

    /// A call of a function that syntax stands for, which `RebindableSyntax` takes from scope.
    pub(super) fn sugar(
        &mut self,
        standard: Symbol,
        args: Vec<ExprId>,
        node: Option<NodeId>,
    ) -> ExprId {
        if !self.rebindable {
            return self.call(standard, args, node);
        }
        let head = self.name(Path { qualifier: None, name: standard.name }, None);
        self.apply(head, args, node)
    }

    pub(super) fn wildcard(&mut self) -> PatId {
        self.add_pat(Pat::Wildcard, None)
    }

    pub(super) fn con_pat(&mut self, symbol: Symbol, fields: Vec<PatId>) -> PatId {
        self.add_pat(Pat::Con(symbol, fields), None)
    }

    pub(super) fn is_true(&mut self, condition: ExprId) -> Guard {
        Guard::Match(self.con_pat(KNOWN.yes, Vec::new()), condition)
    }

    pub(super) fn lambda(&mut self, patterns: Vec<PatId>, body: ExprId) -> ExprId {
        self.add(Expr::Lambda(vec![clause(patterns, body)]), None)
    }

    /// `\case pattern -> body; _ -> otherwise`
    pub(super) fn partial(
        &mut self,
        pattern: PatId,
        body: ExprId,
        otherwise: ExprId,
    ) -> Vec<Clause> {
        vec![clause(vec![pattern], body), clause(vec![self.wildcard()], otherwise)]
    }

    /// `if | guards -> body ...`
    pub(super) fn guarded(&mut self, arms: Vec<Arm>, node: Option<NodeId>) -> ExprId {
        let clause = Clause { node: None, patterns: Vec::new(), wheres: Vec::new(), arms };
        self.add(Expr::Lambda(vec![clause]), node)
    }

    pub(super) fn conditional(
        &mut self,
        test: ExprId,
        yes: ExprId,
        no: ExprId,
        node: Option<NodeId>,
    ) -> ExprId {
        let first = Arm { guards: vec![self.is_true(test)], body: yes };
        self.guarded(vec![first, Arm { guards: Vec::new(), body: no }], node)
    }
}

pub(super) fn clause(patterns: Vec<PatId>, body: ExprId) -> Clause {
    Clause {
        node: None,
        patterns,
        wheres: Vec::new(),
        arms: vec![Arm { guards: Vec::new(), body }],
    }
}
