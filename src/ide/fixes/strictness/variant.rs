//! Calls the strict variant of a library function.

use super::{Draft, Edits};
use crate::ide::fixes::imports::{Namer, library_export, spelled, supplies};
use crate::ide::fixes::{rely_on_whole_file, unused_is_error};
use crate::ide::places::{self, split_name, token_at};
use crate::ir::Site;
use crate::names::code::{Expr, ExprId};
use crate::names::{KNOWN, body, exported, spans};
use crate::project::Db;
use crate::syntax::surface::Path;
use crate::syntax::{Name, SyntaxToken};
use crate::types::inference;
use crate::vocabulary::{Module, Symbol, Type};

/// The functions whose primed twin has the same type and gives the same result, only sooner.
const HAVE_PRIMED_TWIN: &str = "foldl foldl1 foldMap foldlWithKey ifoldl scanl \
    iterate modify modifyIORef atomicModifyIORef modifySTRef modifyTVar";

/// The modules of `base` to import a primed function from, and the alias to use if one is needed.
const BASE_MODULES: [(&str, &str); 5] = [
    ("Data.List", "List"),
    ("Data.Foldable", "Foldable"),
    ("Control.Monad", "Monad"),
    ("Data.IORef", "IORef"),
    ("Data.STRef", "STRef"),
];

/// The start of the names of the modules of a lazy container, and the alias for its strict module.
const CONTAINERS: [(&str, &str); 3] =
    [("Data.Map", "StrictMap"), ("Data.IntMap", "StrictIntMap"), ("Data.HashMap", "StrictHashMap")];

/// The name of a library function, where it is called.
struct Mention<'a> {
    namer: Namer<'a>,
    token: SyntaxToken,
    expr: ExprId,
    symbol: Symbol,
}

impl Mention<'_> {
    /// The function called `name` that goes with this one: from its module, or else from `base`.
    fn twin(&self, name: Name) -> Option<Symbol> {
        let Namer { db, def, .. } = self.namer;
        if let Some(neighbour) = exported(db, self.symbol.module, name) {
            return Some(neighbour);
        }
        // `foldl1'` is only for lists, while `foldl1` is for anything foldable.
        let types = inference(db, def.key(db))?.type_arguments.get(&self.expr);
        let is_at_list =
            types.is_some_and(|it| it.first().and_then(Type::head) == Some(KNOWN.list));
        let is_from_base = ["Prelude", "Data.Traversable", "Control.Monad"]
            .iter()
            .any(|module| library_export(db, module, self.symbol.name) == Some(self.symbol));
        if !is_from_base || (name == "foldl1'" && !is_at_list) {
            return None;
        }
        BASE_MODULES.iter().find_map(|(module, _)| library_export(db, module, name))
    }
}

/// `modify'` for `modify`.
pub(super) fn primed(db: &Db, call: Site) -> Option<Draft<'_>> {
    let name = mention(db, call)?.symbol.name;
    if !HAVE_PRIMED_TWIN.split_whitespace().any(|it| name == it) {
        return None;
    }
    substituted(db, call, &format!("{name}'"))
}

/// The function called `name` from the same library, in place of the one at `call`.
pub(super) fn substituted<'db>(db: &'db Db, call: Site, name: &str) -> Option<Draft<'db>> {
    let mention = mention(db, call)?;
    let twin = mention.twin(name.into())?;
    let Mention { namer, token, .. } = mention;
    let file = namer.file;
    let mut path = Path { name: twin.name, ..split_name(&token) };
    let mut edits = Edits::new(db);
    if namer.means(path, twin) {
        // It is in scope already.
        namer.avoid_unused_import(&mut edits, &token, path)?;
    } else if !namer.is_free_for(path, twin) {
        return None;
    } else if let Some((import, entry)) = namer.entry_for(&token)
        && supplies(db, &import, path)
    {
        // The import list that brings the old name can bring the new one.
        if namer.is_last_mention(&token) {
            edits.replace(file, entry.text_range(), path.name.as_str());
        } else {
            edits.insert(file, entry.text_range().end(), format!(", {}", path.name));
        }
        rely_on_whole_file(db, &mut edits, file);
    } else {
        // It needs an import of its own.
        let (module, alias) =
            BASE_MODULES.iter().find(|(it, _)| library_export(db, it, path.name) == Some(twin))?;
        // A newer Prelude may have the name too, and would make a plain import redundant.
        if path.qualifier.is_some() || namer.passes_on_imports() || unused_is_error(db, file) {
            path = namer.qualified(&mut edits, twin, module, alias);
        } else {
            edits.import(file, format!("import {module} ({})", path.name));
        }
        namer.avoid_unused_import(&mut edits, &token, path)?;
    }
    Some(rename(edits, namer, &token, path))
}

/// `Data.Map.Strict.insertWith` for `Data.Map.insertWith`.
pub(super) fn from_strict_module(db: &Db, call: Site) -> Option<Draft<'_>> {
    let Mention { namer, token, symbol, .. } = mention(db, call)?;
    let Module::Library(home) = symbol.module else { return None };
    let (family, alias) = CONTAINERS.iter().find(|(family, _)| home.starts_with(family))?;
    let module = format!("{family}.Strict");
    let twin = library_export(db, &module, symbol.name)?;
    // The strict module can be imported only if the project depends on its package. An import of a
    // sibling module shows that, while a function that another package re-exports does not.
    if twin == symbol || !namer.imports_under(family) {
        return None;
    }
    let mut edits = Edits::new(db);
    let path = namer.qualified(&mut edits, twin, &module, alias);
    namer.avoid_unused_import(&mut edits, &token, path)?;
    Some(rename(edits, namer, &token, path))
}

fn rename<'db>(
    mut edits: Edits<'db>,
    namer: Namer<'_>,
    token: &SyntaxToken,
    path: Path,
) -> Draft<'db> {
    let name = spelled(path);
    edits.replace(namer.file, token.text_range(), &name);
    Draft::new(edits, format!("Use `{name}`"))
}

/// The library function that is called at `call`. `None` if its name is not written there.
fn mention(db: &Db, call: Site) -> Option<Mention<'_>> {
    let def = call.def;
    let (file, _) = spans(db, def)?;
    let body = body(db, def.key(db))?;
    // Sugar around a bare name has the same node as the name.
    let bare =
        body.exprs().find(|(_, expr, node)| matches!(expr, Expr::Global(_)) && *node == call.node);
    let head = match bare {
        Some((name, ..)) => name,
        None => body.call(places::expression(db, call)?).0,
    };
    let Expr::Global(symbol @ Symbol { module: Module::Library(_), .. }) = body[head] else {
        return None;
    };
    let range = places::range(db, def, body.expr_node(head))?;
    let token = token_at(db, file, range.start())?;
    let is_spelled = token.text_range() == range && split_name(&token).name == symbol.name;
    if is_spelled {
        Some(Mention { namer: Namer { db, file, def }, token, expr: head, symbol })
    } else {
        None
    }
}
