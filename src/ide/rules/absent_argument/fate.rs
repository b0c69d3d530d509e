//! Where each mention of an absent parameter ends up.

use super::witness::{is_witness, takes_anything};
use crate::ide::function::Function;
use crate::library::{Module, Symbol};
use crate::names::Def;
use crate::names::code::{Body, Expr, ExprId, LocalId};
use crate::project::Db;
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fate {
    /// In an argument that this function ignores.
    Ignored(Function, usize),
    /// In a binding that is never needed.
    Unneeded(LocalId),
}

/// Each mention of a parameter, with its fate. `None` if one has no fate that the source shows.
pub fn mentions(db: &Db, function: Function, position: usize) -> Option<Vec<(ExprId, Fate)>> {
    let (body, variables) = (function.body(db), function.parameters(db).into_iter().nth(position)?);
    let parents = body.parents();
    let mentions = body
        .exprs()
        .filter(|(_, expr, _)| matches!(expr, Expr::Local(it) if variables.contains(it)));
    mentions.map(|(id, ..)| Some((id, fate(db, function.def, body, &parents, id)?))).collect()
}

fn fate(
    db: &Db,
    def: Def,
    body: &Body,
    parents: &FxHashMap<ExprId, ExprId>,
    mention: ExprId,
) -> Option<Fate> {
    let mut lineage = std::iter::successors(Some(mention), |child| parents.get(child).copied());
    lineage.find_map(|child| {
        let parent = *parents.get(&child)?;
        if let Some(binding) =
            body.groups(parent).flat_map(|it| &it.bindings).find(|it| it.value == child)
        {
            let is_unneeded =
                |local: &LocalId| is_only_passed(db, def, body, parents, *local, child);
            return binding
                .binds
                .first()
                .filter(|_| binding.binds.iter().all(is_unneeded))
                .map(|it| Fate::Unneeded(*it));
        }
        let (head, args) = body.call(parent);
        let position = args.iter().position(|arg| *arg == child)?;
        let callee = match body[head] {
            Expr::Local(local) => Function::local(db, def, local)?,
            Expr::Global(symbol @ Symbol { module: Module::Source(_), .. }) => {
                Function::top(db, Def::top(symbol))?
            }
            // Anything larger may be there to make two types equal.
            Expr::Global(symbol) if child == mention && takes_anything(db, symbol, position) => {
                Function::top(db, Def::top(symbol))?
            }
            _ => return None,
        };
        callee
            .signature(db)?
            .args
            .get(position)?
            .is_absent()
            .then_some(Fate::Ignored(callee, position))
    })
}

/// Whether a binding is mentioned only as an ignored argument, if at all, as `next` is in `go next`.
fn is_only_passed(
    db: &Db,
    def: Def,
    body: &Body,
    parents: &FxHashMap<ExprId, ExprId>,
    local: LocalId,
    value: ExprId,
) -> bool {
    let is_recursive =
        body.all_groups().any(|it| it.recursive && it.bindings.iter().any(|it| it.value == value));
    let mut mentions = body.exprs().filter(|(_, expr, _)| **expr == Expr::Local(local));
    !is_recursive && mentions.all(|(id, ..)| {
        let (head, args) = parents.get(&id).map(|parent| body.call(*parent)).unwrap_or((id, Vec::new()));
        let is_direct = matches!(body[head], Expr::Local(_) | Expr::Global(_)) && args.contains(&id);
        is_direct && matches!(fate(db, def, body, parents, id), Some(Fate::Ignored(callee, at)) if !is_witness(db, callee, at))
    })
}
