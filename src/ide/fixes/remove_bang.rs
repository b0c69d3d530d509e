//! Removes a redundant bang.
//!
//! The rule has shown that the bang changes nothing in the code that whnf reads. That must also hold
//! however else the project can be built: a field may be strict only under a flag, or only in one of
//! two components.

use rowan::TextRange;

use super::audience::{is_mentioned_outside_code, may_mean_another};
use super::{Edits, Fix, Request, Safety};
use crate::analysis::source::bangs::{Redundancy, RedundantBang};
use crate::ide::edits::hidden;
use crate::names::code::{Body, Pat};
use crate::names::{Def, body, imported_files};
use crate::project::{Db, File, parse};
use crate::syntax::ast::{self, SourceFile};
use crate::syntax::{Extension, SyntaxKind, SyntaxNode, has_directive};
use crate::vocabulary::{Module, Symbol};

pub(super) fn fix(
    request: Request<'_>,
    def: Def,
    bang: RedundantBang,
    range: TextRange,
) -> Option<Fix> {
    let Request { db, file, .. } = request;
    let body = body(db, def.key(db))?;
    if may_reason_vary(db, file, bang.reason)
        || file.has_other_readings(db)
        || matched_constructors(body).into_iter().any(|it| may_vary(request, it))
    {
        return None;
    }
    let mut edits = Edits::new(db);
    edits.delete(file, range);
    edits.finish("Remove the bang", Safety::KeepsMeaning)
}

/// Whether what makes a bang in `file` redundant may not hold under other flags.
fn may_reason_vary(db: &Db, file: File, reason: Redundancy) -> bool {
    match reason {
        Redundancy::OwnPattern => false,
        // A synonym may stand for `Int#` under one flag, and for `Int` under another.
        Redundancy::Unlifted => {
            let imported = imported_files(db, file).iter();
            imported.chain([&file]).any(|it| has_directive(it.text(db)))
        }
        Redundancy::StrictField(Symbol { module: Module::Source(home), .. }) => {
            may_lose_strictness(db, home)
        }
        Redundancy::StrictField(_) => false,
        Redundancy::EarlierClause(_) => may_lose_strictness(db, file),
    }
}

/// The constructors in the patterns of `body`, each once.
fn matched_constructors(body: &Body) -> Vec<Symbol> {
    let mut constructors = Vec::new();
    for (_, pat, _) in body.pats() {
        if let Pat::Con(symbol, _) = pat
            && !constructors.contains(symbol)
        {
            constructors.push(*symbol);
        }
    }
    constructors
}

/// Whether `constructor` may be declared otherwise under other flags.
fn may_vary(request: Request<'_>, constructor: Symbol) -> bool {
    let db = request.db;
    let may_be_redeclared = |file: File| {
        has_directive(file.text(db))
            && constructor.name.starts_with(char::is_uppercase)
            && is_mentioned_outside_code(db, file, constructor.name)
    };
    let Module::Source(home) = constructor.module else { return may_be_redeclared(request.file) };
    let declares_it = |item: &SyntaxNode| {
        matches!(
            item.kind(),
            SyntaxKind::DataDecl | SyntaxKind::DataInstance | SyntaxKind::InstanceDecl
        ) && ast::tokens(item).any(|token| constructor.name == token.text())
    };
    let declarations: Vec<_> = parse(db, home).syntax().children().filter(declares_it).collect();
    let is_declared_by_macro = declarations.is_empty();
    is_declared_by_macro
        || declarations.iter().any(|item| hidden::may_vary(db, home, item.text_range()))
        || home.has_other_readings(db)
        || may_be_redeclared(request.file)
        || (home != request.file && may_mean_another(request, constructor))
}

/// Whether `file` has `Strict` or `StrictData` on, and might not under other flags.
fn may_lose_strictness(db: &Db, file: File) -> bool {
    let parse = parse(db, file);
    let header = &file.text(db)[..SourceFile(parse.syntax()).body_start().into()];
    [Extension::Strict, Extension::StrictData].iter().any(|it| parse.extensions().has(*it))
        && (has_directive(header) || file.component(db).has_conditional_dialect(db))
}
