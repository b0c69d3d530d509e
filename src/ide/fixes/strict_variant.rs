//! Mends a leak by calling the strict variant of a library function.

use super::{Edits, Fix, stricter};
use crate::analysis::leaks::Leak;
use crate::ide::places::{self, split_name, token_at};
use crate::ir::Site;
use crate::names::code::{Expr, ExprId};
use crate::names::{Def, body, exported, scope};
use crate::project::Db;
use crate::syntax::Name;
use crate::syntax::surface::Path;
use crate::vocabulary::{Module, Namespace, Symbol};

/// A module of lazy containers, its strict twin, and the name to import that under.
const TWINS: [[&str; 3]; 2] = [
    ["Data.Map.Internal", "Data.Map.Strict", "StrictMap"],
    ["Data.IntMap.Internal", "Data.IntMap.Strict", "StrictIntMap"],
];

/// The function to replace is the one that holds the thunk, or the one that was given its code.
pub fn fix(db: &Db, leak: &Leak) -> Option<Fix> {
    leak.library
        .into_iter()
        .chain(applier(db, leak.growth))
        .find_map(|(function, site)| replace(db, leak, function, site))
}

/// `modify`, if the thunk is all that the function in `modify (+ 1)` returns.
fn applier(db: &Db, growth: Site) -> Option<(Def, Site)> {
    let (body, thunk) = (body(db, growth.def.key(db))?, places::expression(db, growth)?);
    let parents = body.parents();
    let mut outer = std::iter::successors(parents.get(&thunk), |it| parents.get(it)).copied();
    let is_call = |expr: &ExprId| matches!(body[*expr], Expr::App(..));
    outer.find(|it| is_call(it) || body.parameter_count(*it) > 0).filter(|it| !is_call(it))?;
    let call = outer.find(is_call)?;
    let Expr::Global(symbol) = body[body.call(call).0] else { return None };
    Some((Def::top(symbol), Site { node: body.expr_node(call), ..growth }))
}

fn replace(db: &Db, leak: &Leak, function: Def, site: Site) -> Option<Fix> {
    let ((file, call), Module::Library(home)) = (places::locate(db, site)?, function.module) else {
        return None;
    };
    let mut mentions = body(db, site.def.key(db))?
        .exprs()
        .filter(|(_, expr, _)| matches!(expr, Expr::Global(it) if it.name == function.name));
    let range = mentions.find_map(|(.., node)| {
        places::range(db, site.def, node).filter(|it| call.contains_range(*it))
    })?;
    let written =
        split_name(&token_at(db, file, range.start()).filter(|it| it.text_range() == range)?);
    let variant = |module: &str, name: Name| exported(db, Module::Library(module.into()), name);

    let is_entry = leak.field.is_some_and(|(con, _)| con.module == function.module);
    let (path, symbol, import): (Path, Symbol, _) =
        match TWINS.iter().find(|[lazy, ..]| home == *lazy) {
            Some([_, strict, alias]) if is_entry => {
                let path = Path { qualifier: Some((*alias).into()), name: function.name };
                (
                    path,
                    variant(strict, path.name)?,
                    Some(format!("import qualified {strict} as {alias}")),
                )
            }
            // A primed function forces the value that it stores, and nothing inside that.
            _ if leak.field.is_some() && !is_entry => return None,
            _ => {
                let path = Path { name: format!("{}'", function.name).into(), ..written };
                (
                    path,
                    variant(&home, path.name)?,
                    path.qualifier.is_none().then(|| format!("import {home} ({})", path.name)),
                )
            }
        };
    let (mut edits, scope) = (Edits::new(db), scope(db, site.def.module.key(db)));
    match scope.resolve(Namespace::Value, path) {
        Some(found) if found != symbol => return None,
        // Only newer versions of the Prelude have `foldl'`.
        Some(_) if path.qualifier.is_some() || scope.is_imported_explicitly(symbol) => {}
        _ => edits.import(file, import?),
    }
    let name = path
        .qualifier
        .map_or(path.name.to_string(), |qualifier| format!("{qualifier}.{}", path.name));
    edits.replace(file, range, &name);
    stricter(edits, &format!("Use `{name}`"))
}
