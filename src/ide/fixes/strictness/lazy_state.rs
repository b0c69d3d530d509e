//! Recognises code in the lazy `State` monad, where the usual fixes of a leak do not work.
//!
//! Note [Strictness in the lazy State monad]
//! `Control.Monad.State` is lazy in its steps: none is run until the final state is asked for. So
//! `modify' (+ 1)` and `put $! n + 1` are themselves thunks there, and the chain is as long as before.
//! Over `IO` the steps do run in turn, and these fixes work.

use crate::ide::places;
use crate::ir::Site;
use crate::names::body;
use crate::names::code::Expr;
use crate::project::Db;
use crate::types::{Shape, expand, inference, scheme};
use crate::vocabulary::{Module, Symbol, Type};

const LAZY_MODULES: [&str; 2] = ["Control.Monad.Trans.State.Lazy", "Control.Monad.Trans.RWS.Lazy"];

/// Whether the innermost action of a state monad around `site` is in the lazy one, over `Identity`.
pub(super) fn is_inside(db: &Db, site: Site) -> bool {
    let key = site.def.key(db);
    let Some(body) = body(db, key) else { return false };
    let Some(types) = inference(db, key) else { return false };
    let parents = body.parents();
    for expr in std::iter::successors(places::expression(db, site), |it| parents.get(it).copied()) {
        let (head, _) = body.call(expr);
        let Expr::Global(function) = body[head] else { continue };
        let Module::Library(module) = function.module else { continue };
        let arguments = types.type_arguments.get(&head).map_or(&[][..], Vec::as_slice);
        if LAZY_MODULES.contains(&module.as_str()) {
            return arguments.iter().any(is_identity);
        }
        if module == "Control.Monad.State.Class" {
            if !arguments.is_empty() {
                return arguments.iter().any(is_lazy_state);
            }
            // The monad of this call was not inferred, so take that of the definition.
            let (_, result) = Shape::split(&scheme(db, key).body);
            return is_lazy_state(&expand(db, result));
        }
    }
    false
}

fn is_lazy_state(monad: &Type) -> bool {
    let Some(Symbol { module: Module::Library(module), .. }) = monad.head() else { return false };
    LAZY_MODULES.contains(&module.as_str()) && monad.arguments().iter().any(is_identity)
}

fn is_identity(monad: &Type) -> bool {
    monad.head().is_some_and(|head| head.name == "Identity")
}
