//! Leads from a thunk in simplified code back to an expression, and says why that is lazy.

use rustc_hash::FxHashMap;

use super::allocations::{Allocation, Role};
use crate::analysis::survey::Survey;
use crate::ir::{Callee, Site, Term, is_primitive_number};
use crate::names::code::{Body, Clause, Expr, ExprId};
use crate::names::{Def, KNOWN, constructor};
use crate::project::Db;
use crate::syntax::{Name, NodeId};
use crate::types::inference;
use crate::vocabulary::{Module, Symbol, Type};

/// Library functions whose thunk is the result of an action.
const RETURNING: [&str; 8] = ["return", "pure", "fmap", "<$>", "<&>", "<*>", "liftM", "liftA2"];

/// Operations that are one instruction at a fixed-size number, and cannot fail.
const MACHINE_ARITHMETIC: [&str; 9] =
    ["+", "-", "*", "negate", "fromIntegral", ".&.", ".|.", "xor", "complement"];

/// Why an expression is not evaluated where it stands. Positions count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reason {
    /// The function may not force it. Unless `is_known`, whnf cannot see what the function does.
    Argument { function: Option<Name>, position: usize, is_known: bool },
    /// It goes into a lazy field.
    Field { constructor: Symbol, position: usize },
    /// A `let` or `where` binds it, and may not force it. A pattern binding has no name.
    Binding(Option<Name>),
    /// It is the result of an action, which `return` and `fmap` do not evaluate.
    Returned,
    /// It is written to a reference.
    Stored,
}

/// The resolved code of a definition, indexed for the way back from its simplified code.
pub struct Source<'db> {
    db: &'db Db,
    def: Def,
    body: &'db Body,
    parents: FxHashMap<ExprId, ExprId>,
    /// The outermost expression at each node.
    written_at: FxHashMap<NodeId, ExprId>,
}

impl<'db> Source<'db> {
    pub fn new(db: &'db Db, def: Def, body: &'db Body) -> Source<'db> {
        // An expression is added after its parts, so the outermost one is the last.
        let mut written_at: FxHashMap<_, _> =
            body.exprs().filter_map(|(expr, _, node)| Some((node?, expr))).collect();
        // The thunk of a pattern binding is placed at its pattern.
        for binding in body.all_groups().flat_map(|group| &group.bindings) {
            if let Some(node) = body.pat_node(binding.pattern) {
                written_at.insert(node, binding.value);
            }
        }
        Source { db, def, body, parents: body.parents(), written_at }
    }

    /// Where the user wrote a thunk, and why it is one. `None` for one that sugar stands for.
    pub fn describe(&self, survey: &Survey<'_>, allocation: &Allocation) -> Option<(Site, Reason)> {
        let node = survey.core.own_site(allocation.term).node?;
        let expr = self.whole_call(*self.written_at.get(&node)?);
        let site = Site { def: self.def, node: Some(self.node_to_mark(expr)?) };
        let in_code = reason_in_code(survey, allocation);
        // A thunk that shares its node with its holder is made inside a function that was unfolded
        // there, so the source around it does not show the reason.
        let is_made_by_callee = survey.core.own_site(allocation.holder).node == Some(node)
            && !matches!(allocation.role, Role::Definition(_));
        if is_made_by_callee || in_code == Reason::Stored {
            return Some((site, in_code));
        }
        // Simplification moves terms, so the place where it was written says more.
        let is_known = !matches!(in_code, Reason::Argument { is_known: false, .. });
        let reason = match self.reason_as_written(expr) {
            Some(Reason::Argument { function, position, .. }) => {
                Reason::Argument { function, position, is_known }
            }
            written => written.unwrap_or(in_code),
        };
        Some((site, reason))
    }

    /// Whether `site` is an operator such as `+`, at a type such as `Int`.
    pub fn is_machine_arithmetic(&self, site: Site) -> bool {
        let is_fixed_size = |ty: &Type| {
            is_primitive_number(ty)
                && ty.head().is_some_and(|it| it.name != "Integer" && it.name != "Natural")
        };
        if site.def == self.def
            && let Some(expr) = site.node.and_then(|node| self.written_at.get(&node))
            && let (operator, _) = self.body.call(*expr)
            && let Expr::Global(Symbol { module: Module::Library(_), name }) = self.body[operator]
            && MACHINE_ARITHMETIC.contains(&name.as_str())
            && let Some(inference) = inference(self.db, self.def.key(self.db))
            && let Some(types) = inference.type_arguments.get(&operator)
        {
            return types.iter().all(is_fixed_size);
        }
        false
    }

    /// The node that shows `expr` to a reader. `None` if no node spans it.
    fn node_to_mark(&self, expr: ExprId) -> Option<NodeId> {
        let body = self.body;
        let (head, _) = body.call(expr);
        let is_sugar = body.expr_node(head).is_none();
        match &body[head] {
            // A variable is never a thunk of its own, and the rest of a `do` block has no node.
            Expr::Local(_) if head == expr => None,
            Expr::Global(it) if is_sugar && (*it == KNOWN.bind || *it == KNOWN.then) => None,
            // A list comprehension becomes a `foldr`, which has the node of the generator's list.
            // The node of the whole comprehension is on the `:` that builds each element.
            Expr::Global(it) if is_sugar && *it == KNOWN.foldr => {
                let is_cons = |part: &ExprId| {
                    let (head, _) = body.call(*part);
                    body[head] == Expr::Global(KNOWN.cons) && body.expr_node(head).is_none()
                };
                body.descendants(expr).filter(is_cons).find_map(|cons| body.expr_node(cons))
            }
            // The right-hand side of `x = e` has the node of the whole binding.
            Expr::Lambda(clauses) if head == expr => match &clauses[..] {
                [Clause { patterns, arms, .. }] if patterns.is_empty() && arms.len() == 1 => {
                    self.node_to_mark(arms[0].body).or(body.expr_node(expr))
                }
                _ => body.expr_node(expr),
            },
            _ => body.expr_node(expr),
        }
    }

    /// The call that `expr` is the function of, or else `expr` itself.
    fn whole_call(&self, expr: ExprId) -> ExprId {
        match self.parents.get(&expr) {
            Some(&call) if matches!(self.body[call], Expr::App(head, _) if head == expr) => {
                self.whole_call(call)
            }
            _ => expr,
        }
    }

    /// The reason that the place of `expr` gives, if it is a binding's value or an argument.
    fn reason_as_written(&self, expr: ExprId) -> Option<Reason> {
        let body = self.body;
        let parent = *self.parents.get(&expr)?;
        let mut bindings = body.groups(parent).flat_map(|group| &group.bindings);
        if let Some(binding) = bindings.find(|binding| binding.value == expr) {
            return Some(Reason::Binding(body.variable(binding).map(|local| body[local].name)));
        }
        // The right-hand side of `x = e` is wrapped in a function with no parameters.
        if body.parameter_count(parent) == 0
            && let Expr::Lambda(clauses) = &body[parent]
            && let [Clause { arms, .. }] = &clauses[..]
            && arms.len() == 1
        {
            return self.reason_as_written(parent);
        }
        let (head, args) = body.call(parent);
        let position = args.iter().position(|arg| *arg == expr)?;
        let function = match body[head] {
            Expr::Global(symbol) if constructor(self.db, symbol).is_some() => {
                return Some(Reason::Field { constructor: symbol, position });
            }
            Expr::Global(symbol) if symbol.name == "return" || symbol.name == "pure" => {
                return Some(Reason::Returned);
            }
            Expr::Global(symbol) => symbol.name,
            Expr::Unresolved(path) => path.name,
            Expr::Local(local) => body[local].name,
            _ => return None,
        };
        Some(Reason::Argument { function: Some(function), position, is_known: true })
    }
}

/// The reason that the simplified code gives.
fn reason_in_code(survey: &Survey<'_>, allocation: &Allocation) -> Reason {
    let core = survey.core;
    let position = match allocation.role {
        Role::Definition(var) => return Reason::Binding(core.written_name(var)),
        Role::Operand(position) => position,
    };
    let model = core.model_around(allocation.holder).map(|def| def.name);
    if model.is_some_and(|name| RETURNING.contains(&name.as_str())) {
        return Reason::Returned;
    }
    let passed_to_known = |function| Reason::Argument { function, position, is_known: true };
    let passed_to_unknown = |function| Reason::Argument { function, position, is_known: false };
    let (head, _) = core.call(allocation.holder);
    match &core[head] {
        // Running an action gives an unboxed tuple with its result.
        Term::Con(con, _) if con.symbol.is_unlifted() && model.is_some() => Reason::Returned,
        Term::Con(con, _) => Reason::Field { constructor: con.symbol, position },
        Term::Global(callee) => match &**callee {
            Callee::Store => Reason::Stored,
            Callee::Load => passed_to_known(model),
            Callee::Unit(unit) => passed_to_known(Some(unit.def.name)),
            Callee::Compiled(symbol, _) => passed_to_known(Some(symbol.name)),
            Callee::Distant(name) => passed_to_unknown(Some(*name)),
            Callee::Method(symbol) | Callee::Unknown(symbol) => {
                passed_to_unknown(Some(symbol.name))
            }
            Callee::Unresolved(path) => passed_to_unknown(Some(path.name)),
        },
        Term::Var(function) if survey.definitions.get(*function).is_some() => {
            passed_to_known(core.written_name(*function))
        }
        Term::Var(function) => passed_to_unknown(core.written_name(*function)),
        Term::Jump(..) => passed_to_known(model),
        _ if model.is_some() => passed_to_known(model),
        _ => passed_to_unknown(None),
    }
}
