//! Makes a field of a constructor strict.
//!
//! Note [Omitted fields]
//! `Stats {count = 0}` leaves `total` undefined. That is a warning while `total` is lazy, and an
//! error once it is strict. So every construction must be in sight, and give the field a value.

use super::{Draft, Edits};
use crate::ide::edits::hidden;
use crate::ide::fixes::Request;
use crate::ide::fixes::audience::{Reach, audience};
use crate::ide::places::{self, split_name};
use crate::names::code::{Body, Expr, ExprId};
use crate::names::{body, constructor};
use crate::project::{Db, File, parse};
use crate::syntax::SyntaxKind;
use crate::syntax::ast::{self, SourceFile};
use crate::vocabulary::{Module, Symbol};

pub(super) fn draft(request: Request<'_>, symbol: Symbol, position: usize) -> Option<Draft<'_>> {
    let db = request.db;
    let Module::Source(file) = symbol.module else { return None };
    let con = constructor(db, symbol)?;
    let field = con.decl().fields.get(position)?;
    let declaration = SourceFile(parse(db, file).syntax()).constructor(&symbol.name)?;
    let ty = declaration.field_type(position)?;
    if con.data.is_newtype
        || field.strict
        || ty.kind() == SyntaxKind::MarkedType
        || hidden::may_vary(db, file, declaration.0.parent()?.text_range())
    {
        return None;
    }
    let audience = audience(request, symbol)?;
    if audience.files.iter().any(|it| may_leave_undefined(db, *it, symbol, position)) {
        return None;
    }

    let range = ty.text_range();
    let space =
        if file.text(db)[..range.start().into()].ends_with(char::is_whitespace) { "" } else { " " };
    let mut edits = Edits::new(db);
    if is_atomic_type(ty.kind()) {
        edits.insert(file, range.start(), format!("{space}!"));
    } else {
        edits.insert(file, range.start(), format!("{space}!("));
        edits.insert(file, range.end(), ")");
    }
    let title = match field.name {
        Some(name) => format!("Make the field `{name}` strict"),
        None => format!("Make field {} of `{}` strict", position + 1, symbol.name),
    };
    let warning = if audience.reach != Reach::Module || is_type_exported(db, file, con.data_symbol)
    {
        Some("changes an exported type")
    } else if audience.has_splices {
        Some("a splice may construct it")
    } else {
        None
    };
    Some(Draft { edits, title, warning })
}

/// Whether a type of this kind needs no parentheses after a `!`.
fn is_atomic_type(kind: SyntaxKind) -> bool {
    use SyntaxKind::*;
    matches!(kind, ConId | VarId | ParenType | TupleType | ListType | BuiltinName)
}

/// Whether the export list names the type. Even if its constructors are hidden, other modules can
/// then tell that a field is lazy, through the functions that build its values.
fn is_type_exported(db: &Db, file: File, data: Symbol) -> bool {
    let Some(header) = SourceFile(parse(db, file).syntax()).header() else { return false };
    // The first name in the header is that of the module.
    let mut names = ast::tokens(&header).filter(|it| it.kind().is_name());
    let is_main = names.next().is_some_and(|it| it.text() == "Main");
    !is_main && names.any(|it| split_name(&it).name == data.name)
}

/// Whether some code in `file` may build the constructor `symbol` with no value for the field at
/// `position`. See Note [Omitted fields]. A field that is given `undefined` is lazy on purpose too.
fn may_leave_undefined(db: &Db, file: File, symbol: Symbol, position: usize) -> bool {
    if may_hide_record_construction(db, file, symbol) {
        return true;
    }
    let mut bodies = places::defs(db, file).filter_map(|def| body(db, def.key(db)));
    bodies.any(|body| {
        body.exprs().any(|(id, expr, _)| match expr {
            Expr::Unresolved(path) => path.name == symbol.name,
            // A construction that could not be resolved.
            Expr::Opaque(parts) => parts.iter().any(|it| body[*it] == Expr::Global(symbol)),
            Expr::App(..) => {
                let (head, args) = body.call(id);
                body[head] == Expr::Global(symbol)
                    && args.get(position).is_some_and(|it| may_be_undefined(body, *it))
            }
            _ => false,
        })
    })
}

/// Whether a quotation, or text that does not parse, has both the name of `symbol` and a brace.
fn may_hide_record_construction(db: &Db, file: File, symbol: Symbol) -> bool {
    let nodes = parse(db, file).syntax().descendants();
    let mut unread = nodes.filter(|it| matches!(it.kind(), SyntaxKind::Quote | SyntaxKind::Error));
    unread.any(|node| {
        let names_it =
            ast::tokens(&node).any(|it| it.kind().is_name() && split_name(&it).name == symbol.name);
        names_it && ast::tokens(&node).any(|it| it.kind() == SyntaxKind::OpenBrace)
    })
}

fn may_be_undefined(body: &Body, value: ExprId) -> bool {
    let (head, _) = body.call(value);
    match &body[head] {
        Expr::Missing => true,
        // What `..` does not find among the local variables.
        Expr::Opaque(parts) => parts.is_empty(),
        Expr::Global(symbol) => matches!(symbol.name.as_str(), "undefined" | "error" | "throw"),
        _ => false,
    }
}
