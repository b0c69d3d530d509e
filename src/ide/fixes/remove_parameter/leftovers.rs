//! Whether deleting some text may leave an import, a binding or a constraint unused, which `-Werror`
//! would not let pass.

use rowan::TextRange;

use crate::analysis::source::Function;
use crate::ide::cursor::{Named, named};
use crate::ide::fixes::imports::is_from_implicit_prelude;
use crate::ide::places;
use crate::names::code::{Expr, LocalId};
use crate::names::{Def, defs_at, spans};
use crate::project::{Db, File, parse, warnings};
use crate::syntax::{SyntaxKind, SyntaxToken, ast};
use crate::types::scheme;

pub(super) fn may_leave_unused(db: &Db, file: File, deleted: &[TextRange]) -> bool {
    let deletion = Deletion { db, file, deleted };
    let root = parse(db, file).syntax();
    deleted.iter().any(|&range| {
        let mut names = ast::tokens_in(&root, range).into_iter().filter(|it| it.kind().is_name());
        names.any(|name| !deletion.stays_used(&name)) || deletion.may_use_unspelled(range)
    })
}

fn is_in_signature(token: &SyntaxToken) -> bool {
    token.parent_ancestors().any(|it| it.kind() == SyntaxKind::Signature)
}

/// All the text that a fix deletes from one file.
struct Deletion<'a> {
    db: &'a Db,
    file: File,
    deleted: &'a [TextRange],
}

impl Deletion<'_> {
    fn is_deleted(&self, range: TextRange) -> bool {
        self.deleted.iter().any(|it| it.contains_range(range))
    }

    fn stays_used(&self, name: &SyntaxToken) -> bool {
        let Deletion { db, file, .. } = *self;
        match named(db, file, name) {
            Some(Named::Local(def, local)) => self.variable_stays_used(def, local),
            // Only the uses in this definition count. One elsewhere might be a recursive call of
            // the name itself or be in dead code, and GHC would still call the name unused.
            Some(Named::Global(symbol, Some((def, _)))) => {
                let is_same = |expr: &Expr| *expr == Expr::Global(symbol);
                let spelled = |range| file.text(db)[range] == *name.text();
                is_from_implicit_prelude(db, file, name)
                    || self.remaining_uses(def, is_same).into_iter().any(spelled)
            }
            _ => {
                let is_type_variable = name.kind() == SyntaxKind::VarId && is_in_signature(name);
                is_type_variable
                    || is_from_implicit_prelude(db, file, name)
                    || self.type_stays_used(name)
            }
        }
    }

    fn variable_stays_used(&self, def: Def, local: LocalId) -> bool {
        let db = self.db;
        let Some(top) = Function::top(db, def) else { return false };
        let body = top.body(db);
        if places::range(db, def, body[local].node).is_some_and(|it| self.is_deleted(it)) {
            return true;
        }
        // A recursive binding does not keep itself alive.
        let is_recursive = body.all_groups().any(|group| {
            group.recursive && group.bindings.iter().any(|it| it.binds.contains(&local))
        });
        !is_recursive && !self.remaining_uses(def, |expr| *expr == Expr::Local(local)).is_empty()
    }

    fn remaining_uses(&self, def: Def, is_use: impl Fn(&Expr) -> bool) -> Vec<TextRange> {
        let Some(top) = Function::top(self.db, def) else { return Vec::new() };
        let uses = top.body(self.db).exprs().filter(|(_, expr, _)| is_use(expr));
        let ranges = uses.filter_map(|(.., node)| places::range(self.db, def, node));
        ranges.filter(|range| !self.is_deleted(*range)).collect()
    }

    /// Whether a type is still named in some signature.
    fn type_stays_used(&self, name: &SyntaxToken) -> bool {
        is_in_signature(name)
            && ast::tokens(&parse(self.db, self.file).syntax()).any(|other| {
                other.text() == name.text()
                    && !self.is_deleted(other.text_range())
                    && is_in_signature(&other)
            })
    }

    /// Whether the code in `range` may use a constraint, or a variable through `C {..}`.
    fn may_use_unspelled(&self, range: TextRange) -> bool {
        let Deletion { db, file, .. } = *self;
        let tokens = ast::tokens_in(&parse(db, file).syntax(), range);
        let is_record_wildcard = |token: &SyntaxToken| {
            token.kind() == SyntaxKind::DotDot
                && token.parent().is_some_and(|it| it.kind() == SyntaxKind::Record)
        };
        if tokens.iter().any(is_record_wildcard) {
            return true;
        }

        // Anything but a lone local variable may be what needs a constraint of the code around it.
        let is_atom = tokens.iter().filter(|it| !it.kind().is_trivia()).count() == 1;
        if is_atom && tokens.iter().any(|it| matches!(named(db, file, it), Some(Named::Local(..))))
        {
            return false;
        }
        let has_context = |def: Def| {
            let has_local_context =
                spans(db, def).is_some_and(|(_, it)| file.text(db)[it.whole].contains("=>"));
            has_local_context || !scheme(db, def.key(db)).context.is_empty()
        };
        warnings(db, file).may_be_error("redundant-constraints")
            && defs_at(db, file, range).any(has_context)
    }
}
