//! Parameters that are there because some other code asks for a function of that shape.

use rustc_hash::FxHashSet;

use crate::analysis::source::Parameter;
use crate::names::code::{Body, Expr, ExprId};
use crate::names::{body, declared_type, exported, outline};
use crate::project::Db;
use crate::types::Shape;
use crate::vocabulary::{Module, Type};

/// Whether the author had no say in `parameter`: a type synonym has it, as `Application` has the
/// request, or the definition hands the function on before it is given that argument.
pub(super) fn is_shaped_by_context(db: &Db, parameter: Parameter) -> bool {
    let function = parameter.function;
    let name = function.local.map_or(Expr::Global(function.def.symbol()), Expr::Local);
    is_inside_synonym(db, parameter) || is_handed_on(function.body(db), &name, parameter.position)
}

/// Whether another definition hands a top-level function on before it is given that argument. This
/// searches the text of the whole component.
pub(super) fn is_handed_on_elsewhere(db: &Db, parameter: Parameter) -> bool {
    if parameter.function.local.is_some() {
        return false;
    }
    let name = Expr::Global(parameter.function.def.symbol());
    possible_users(db, parameter).into_iter().any(|module| {
        let mut bodies =
            outline(db, module.key(db)).defs.iter().filter_map(|it| body(db, it.key(db)));
        bodies.any(|body| is_handed_on(body, &name, parameter.position))
    })
}

/// Whether the written signature has too few arrows for `parameter`, so that a synonym must have it.
fn is_inside_synonym(db: &Db, parameter: Parameter) -> bool {
    let function = parameter.function;
    let written = match function.local {
        Some(local) => function.body(db)[local].signature.as_deref(),
        None => declared_type(db, function.def.key(db)).map(|it| &it.ty),
    };
    let arrows = match written {
        None | Some(Type::Unknown) => return false,
        Some(Type::Forall(scheme)) => Shape::of(&scheme.body).parameters,
        Some(ty) => Shape::of(ty).parameters,
    };
    parameter.position >= arrows
}

/// The module of a top-level function, and the modules of its component whose text contains both
/// that module's name and the function's.
fn possible_users(db: &Db, parameter: Parameter) -> Vec<Module> {
    let symbol = parameter.function.def.symbol();
    let mut users = vec![symbol.module];
    if let Module::Source(home) = symbol.module
        && exported(db, symbol.module, symbol.name) == Some(symbol)
    {
        let import = outline(db, symbol.module.key(db)).name();
        for &file in home.component(db).modules(db).values() {
            let text = file.text(db);
            if file != home && text.contains(import.as_str()) && text.contains(symbol.name.as_str())
            {
                users.push(Module::Source(file));
            }
        }
    }
    users
}

/// Whether `body` has `name` as an argument or an element, without its argument at `position`.
fn is_handed_on(body: &Body, name: &Expr, position: usize) -> bool {
    if !body.exprs().any(|(_, expr, _)| expr == name) {
        return false;
    }
    let mut operands = FxHashSet::<ExprId>::default();
    for (_, expr, _) in body.exprs() {
        if let Expr::App(_, parts) | Expr::List(parts) | Expr::Opaque(parts) = expr {
            operands.extend(parts);
        }
    }
    operands.into_iter().any(|operand| {
        let (head, args) = body.call(operand);
        body[head] == *name && args.len() <= position
    })
}
