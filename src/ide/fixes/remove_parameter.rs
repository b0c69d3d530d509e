//! Removes an absent parameter from every clause, from the signature and from every call.
//!
//! Each token that spells the function's name must be accounted for. If one is not, as when the
//! function is passed on whole or is named in code that whnf does not read, there is no fix.

use rowan::TextRange;

use super::{Edits, Fix, Safety};
use crate::analysis::source::absence::{Fate, mentions};
use crate::analysis::source::{Function, Parameter};
use crate::ide::cursor::{Named, named};
use crate::ide::places::split_name;
use crate::ide::wording::{code, flat, listed};
use crate::names::code::{Clause, Expr, Pat};
use crate::names::{declared_type, exported, outline, spans};
use crate::project::{Db, File, parse};
use crate::syntax::SyntaxKind::*;
use crate::syntax::{SyntaxNode, SyntaxToken};
use crate::types::{Lifting, Shape, inference, scheme, type_parameters};
use crate::vocabulary::Module;

pub fn fix(
    db: &Db,
    workspace: Option<&[File]>,
    file: File,
    function: Function,
    position: usize,
) -> Option<Fix> {
    // The functions that the parameter is passed to lose theirs as well.
    let (mut removals, mut next) = (vec![(function, position)], 0);
    while let Some(&(function, position)) = removals.get(next) {
        for (_, fate) in mentions(db, Parameter { function, position })
            .filter(|_| can_go(db, function, position))?
        {
            let Fate::Ignored(Parameter { function: callee, position: at }) = fate else {
                return None;
            };
            removals.extend((!removals.contains(&(callee, at))).then_some((callee, at)));
        }
        next += 1;
    }
    let mut edits = Edits::new(db);
    for &(function, position) in &removals {
        let losses = removals.iter().filter(|(other, _)| *other == function).count();
        let home = spans(db, function.def).filter(|_| losses == 1)?.0;
        for file in users(db, workspace, home, function)? {
            let removal = Removal { db, file, function, position, all: &removals };
            removal.ranges()?.into_iter().for_each(|range| edits.delete(file, range));
        }
    }
    let name = function.parameter_names(db)[position]?;
    let functions = flat(&listed(removals.iter().map(|(it, _)| vec![code(it.name(db))]), "and"));
    let fix = edits
        .finish(format!("Remove the parameter `{name}` from {functions}"), Safety::KeepsMeaning)?;
    fix.edits.iter().any(|(edited, ..)| *edited == file).then_some(fix)
}

fn can_go(db: &Db, function: Function, position: usize) -> bool {
    let (body, key) = (function.body(db), function.def.key(db));
    let (clauses, count) = (body.clauses(function.value), body.parameter_count(function.value));
    let is_plain = |clause: &Clause| match body[clause.patterns[position]] {
        Pat::Bind(local, None) => {
            inference(db, key).is_some_and(|it| it.local(local).lifting == Lifting::Lifted)
        }
        ref other => *other == Pat::Wildcard,
    };
    let keeps_types = match function.local {
        // Without a parameter, the monomorphism restriction would apply.
        Some(local) => {
            count > 1
                && body.exprs().all(|(_, expr, node)| *expr != Expr::Local(local) || node.is_some())
        }
        None => {
            let scheme = scheme(db, key);
            let own = Shape::split(&scheme.body).0.get(position).copied();
            (count > 1 || clauses.len() == 1 && declared_type(db, key).is_some())
                && own.is_some_and(|own| {
                    !own.is_unlifted() && !type_parameters(scheme).any(|it| own.mentions(it))
                })
        }
    };
    position < count && keeps_types && clauses.iter().all(is_plain)
}

/// The files that may call `function`. `None` if code that is not at hand may.
fn users(db: &Db, workspace: Option<&[File]>, home: File, function: Function) -> Option<Vec<File>> {
    let (symbol, module) = (function.def.symbol(), function.def.module);
    let exports = |module| exported(db, module, symbol.name) == Some(symbol);
    if function.local.is_some() || !exports(module) || outline(db, module.key(db)).name() == "Main"
    {
        return Some(vec![home]);
    }
    let is_public = |file: &File| {
        let module = Module::Source(*file);
        file.component(db).exposed(db).contains(&outline(db, module.key(db)).name())
            && exports(module)
    };
    let files = workspace
        .filter(|files| !files.iter().any(|it| is_public(it) || it.refusal(db).is_some()))?;
    Some(
        files.iter().copied().filter(|file| file.text(db).contains(symbol.name.as_str())).collect(),
    )
}

struct Removal<'a> {
    db: &'a Db,
    file: File,
    function: Function,
    position: usize,
    all: &'a [(Function, usize)],
}

impl Removal<'_> {
    fn ranges(&self) -> Option<Vec<TextRange>> {
        let (db, name, root) =
            (self.db, self.function.name(self.db), parse(self.db, self.file).syntax());
        let extent = if self.function.local.is_some() {
            spans(db, self.function.def)?.1.whole
        } else {
            root.text_range()
        };
        let tokens = root.descendants_with_tokens().filter_map(|it| it.into_token());
        let mut ranges = Vec::new();
        for token in tokens.filter(|it| {
            extent.contains_range(it.text_range()) && it.text().contains(name.as_str())
        }) {
            let is_word = || {
                token
                    .text()
                    .split(|it: char| !it.is_alphanumeric() && !"_'".contains(it))
                    .any(|it| name == it)
            };
            match token.kind() {
                Pragma if token.text().contains("INLIN") && !token.text().contains("SPECIALI") => {}
                Pragma | RulesPragma | Preprocessed | QuasiQuote | Invalid if is_word() => {
                    return None;
                }
                VarId | VarSym
                    if split_name(&token).name != name || token.parent()?.kind() == Entry => {}
                VarId | VarSym if self.is(self.function, &token)? => {
                    ranges.push(self.range(&token)?)
                }
                _ => {}
            }
        }
        Some(ranges)
    }

    /// Whether `token` names `function`. `None` if that cannot be told.
    fn is(&self, function: Function, token: &SyntaxToken) -> Option<bool> {
        Some(match named(self.db, self.file, token)? {
            Named::Definition(def) => function.local.is_none() && def == function.def,
            Named::Global(symbol, _) => function.local.is_none() && symbol == function.def.symbol(),
            Named::Local(def, local) => def == function.def && Some(local) == function.local,
            Named::Unresolved(_) => return None,
        })
    }

    fn range(&self, name: &SyntaxToken) -> Option<TextRange> {
        let holder = name.parent()?;
        let parts: Vec<_> =
            holder.children_with_tokens().filter(|it| it.kind().is_part()).collect();
        match holder.kind() {
            Application if parts[0].as_token() == Some(name) => {
                let index = (1..parts.len())
                    .filter(|it| parts[*it].kind() != TypeArgument)
                    .nth(self.position)?;
                let (previous, argument) =
                    (parts[index - 1].text_range(), parts[index].text_range());
                let text = self.file.text(self.db);
                let is_bare =
                    text[TextRange::new(previous.end(), argument.start())].trim().is_empty();
                let is_apart = parts
                    .get(index + 1)
                    .is_none_or(|next| next.text_range().start() > argument.end());
                (is_bare && is_apart).then(|| TextRange::new(previous.end(), argument.end()))
            }
            Signature => {
                let (ty, names) = parts.split_last()?;
                let loses_it = |name: &SyntaxToken| {
                    self.all.iter().any(|(function, at)| {
                        *at == self.position && self.is(*function, name) == Some(true)
                    })
                };
                names
                    .iter()
                    .all(|it| it.as_token().is_some_and(loses_it))
                    .then(|| arrow(ty.as_node()?.clone(), self.position))?
            }
            _ => None,
        }
    }
}

/// The parameter at `position` of a written type, with its arrow.
fn arrow(ty: SyntaxNode, position: usize) -> Option<TextRange> {
    let rest = ty.children_with_tokens().filter(|it| it.kind().is_part()).last()?;
    match (ty.kind(), position) {
        (ForallType | QualifiedType, _) => arrow(rest.into_node()?, position),
        (FunctionType, 0) => {
            Some(TextRange::new(ty.text_range().start(), rest.text_range().start()))
        }
        (FunctionType, _) => arrow(rest.into_node()?, position - 1),
        _ => None,
    }
}
