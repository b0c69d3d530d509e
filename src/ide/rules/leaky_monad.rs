//! `leaky-monad`: a monad or a traversal piles up frames or results.

use rowan::TextRange;

use super::input::{input_note, severity};
use super::notes::note;
use crate::analysis::leaks::Severity;
use crate::analysis::retention::{
    Collected, LazyWriter, LeakyLoop, collected_results, lazy_writers, leaky_loops,
};
use crate::ide::places::{self, locate};
use crate::ide::remedy::{Remedy, Strictness};
use crate::ide::{Finding, Rule};
use crate::names::Def;
use crate::project::{Db, File, parse};
use crate::syntax::ast::{self, SourceFile};
use crate::syntax::{SyntaxKind, SyntaxNode, SyntaxToken};
use crate::vocabulary::Module;

pub fn check_module(db: &Db, file: File) -> Vec<Finding> {
    let writers = lazy_writers(db, Module::Source(file).key(db));
    writers.iter().filter_map(|it| of_writer(db, file, it)).collect()
}

pub fn check(db: &Db, def: Def) -> Vec<Finding> {
    let key = def.key(db);
    let collected = collected_results(db, key).iter().filter_map(|it| of_collected(db, it));
    collected.chain(leaky_loops(db, key).iter().filter_map(|it| of_loop(db, it))).collect()
}

fn of_collected(db: &Db, leak: &Collected) -> Option<Finding> {
    let Collected { traversal, function: (function, written), reduction, input, is_counted } =
        *leak;
    let severity =
        if is_counted && reduction.is_some() { Severity::Warning } else { severity(input) };
    let range = locate(db, traversal)?.1;
    let finding = |message| Finding {
        label: Some("holds every result until the last action has run".into()),
        related: input_note(db, input, traversal).into_iter().collect(),
        ..Finding::leak(Rule::LeakyMonad, range, message, severity)
    };
    let Some((reducer, reduced)) = reduction else {
        let twin = discarding_twin(&function);
        return Some(Finding {
            help: Some(format!("Use `{twin}`, which keeps no results.")),
            remedy: Some(Remedy::AddStrictness(vec![Strictness::Substitute(written, twin)])),
            ..finding(format!("`{function}` collects every result in a list that is never used"))
        });
    };
    let mut finding = finding(format!(
        "`{function}` collects every result in a list, only for `{reducer}` to reduce it"
    ));
    finding.help =
        Some("Combine each result as it comes, with `foldM` and a strict accumulator.".into());
    finding.related.extend(note(db, reduced, "needs only one result at a time"));
    Some(finding)
}

/// The traversal that runs the same actions as `collecting`, and drops their results.
fn discarding_twin(collecting: &str) -> &'static str {
    match collecting {
        "mapM" => "mapM_",
        "forM" => "forM_",
        "for" => "for_",
        "sequence" => "sequence_",
        "sequenceA" => "sequenceA_",
        "replicateM" => "replicateM_",
        "zipWithM" => "zipWithM_",
        _ => "traverse_",
    }
}

fn of_loop(db: &Db, leak: &LeakyLoop) -> Option<Finding> {
    let LeakyLoop { site, transformer, has_log, input } = *leak;
    let (cause, alternative) = if has_log {
        (
            "adds to its log only when the rest of the loop has returned",
            "keep the log in a strict `StateT`",
        )
    } else {
        ("joins logs after every bind, even when they are `()`", "use a monad without a log")
    };
    let message = format!("Each round leaves an append waiting: `{transformer}` {cause}");
    let help = format!("Use the `{transformer}` of the `.CPS` module, or {alternative}.");
    Some(Finding {
        label: Some("memory grows with the number of rounds".into()),
        help: Some(help),
        related: input_note(db, input, site).into_iter().collect(),
        ..Finding::leak(Rule::LeakyMonad, locate(db, site)?.1, message, severity(input))
    })
}

fn of_writer(db: &Db, file: File, leak: &LazyWriter) -> Option<Finding> {
    let LazyWriter { monad, transformer, is_newtype } = *leak;
    let family = transformer.trim_end_matches('T');
    let root = parse(db, file).syntax();
    let range = mention_in(&root, &monad, &transformer)?;
    let severity = if is_newtype { Severity::Warning } else { Severity::Hint };
    let message = format!(
        "`{monad}` runs `IO` under the lazy `{transformer}`: every bind leaves thunks until the log is read"
    );
    let import = lazy_import(&root, family).map(|it| (file, it, "brings the lazy one".into()));
    Some(Finding {
        label: Some("memory grows with the number of steps, even if they log nothing".into()),
        help: Some(format!(
            "Use the `{transformer}` of `Control.Monad.Trans.{family}.CPS`. \
             That of `Control.Monad.{family}.Strict` leaks less, but still leaks in long loops."
        )),
        related: import.into_iter().collect(),
        ..Finding::leak(Rule::LeakyMonad, range, message, severity)
    })
}

/// Where the declaration of the type `monad` names `transformer`.
fn mention_in(root: &SyntaxNode, monad: &str, transformer: &str) -> Option<TextRange> {
    let is_type_declaration = |node: &SyntaxNode| {
        let keyword = node.first_token().map(|token| token.kind());
        matches!(keyword, Some(SyntaxKind::NewtypeKw | SyntaxKind::TypeKw))
    };
    let mut declarations = root.children().filter(is_type_declaration);
    let declaration =
        declarations.find(|it| type_names(it).next().is_some_and(|name| name.text() == monad))?;
    let mut names = type_names(&declaration);
    Some(names.find(|token| places::split_name(token).name == transformer)?.text_range())
}

/// The name of the imported module that has the lazy transformer of a `family` such as `Writer`.
fn lazy_import(root: &SyntaxNode, family: &str) -> Option<TextRange> {
    let mut modules = SourceFile(root.clone()).imports().filter_map(|import| import.module());
    let module =
        modules.find(|module| module.text().trim_end_matches(".Lazy").ends_with(family))?;
    Some(module.text_range())
}

/// The capitalised names in `node`, in order.
fn type_names(node: &SyntaxNode) -> impl Iterator<Item = SyntaxToken> + use<> {
    ast::tokens(node).filter(|token| token.kind() == SyntaxKind::ConId)
}
