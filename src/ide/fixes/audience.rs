//! Which code may mention a top-level name, under any way of building the project.
//!
//! Note [Callers out of sight]
//! The calls that whnf resolves are not all that GHC compiles. `$(dyn "pick")` calls `pick`, and so
//! may a macro, a `.hsc` file, inactive code, or `do` under `RebindableSyntax`. And under another flag
//! the same call may mean another module's `pick`. So the search goes by text, and whatever mention
//! cannot be accounted for rules the fix out.

use rustc_hash::FxHashSet;

use super::Request;
use crate::ide::places::module_name;
use crate::names::{exported, outline, scope};
use crate::project::{
    Db, File, ghc_options, has_word, is_mentioned_out_of_sight, parse, same_package,
};
use crate::syntax::ast::{self, SourceFile};
use crate::syntax::{Extension, Name, SyntaxKind, SyntaxToken, has_directive, is_conditional};
use crate::vocabulary::{Module, Symbol};

/// The names that `RebindableSyntax` and `QualifiedDo` make syntax stand for.
const SUGAR: &str = ">>= >> fail return pure fmap <$> <*> join mfix guard mzip munzip ifThenElse \
    fromInteger fromRational fromString fromLabel fromList fromListN toList negate - == >= \
    enumFrom enumFromThen enumFromTo enumFromThenTo getField setField arr >>> first app ||| loop";

/// The pragmas that stay valid whatever the type of the function that they name.
const INLINING_PRAGMAS: [&str; 7] =
    ["INLINE", "NOINLINE", "NOTINLINE", "INLINABLE", "INLINEABLE", "OPAQUE", "SCC"];

/// The code that may mention a top-level name.
pub(super) struct Audience {
    /// The files whose text has the name, with the file that defines it first.
    pub files: Vec<File>,
    pub reach: Reach,
    /// Whether a module that has the name in scope has a splice, which may mention it.
    pub has_splices: bool,
}

/// How far a name can be seen.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reach {
    /// No other module can import it.
    Module,
    /// Only modules of the workspace can.
    Workspace,
    /// Code that is not at hand can.
    World,
}

/// `None` if `symbol` may be mentioned in text that whnf does not read as code.
/// See Note [Callers out of sight].
pub(super) fn audience(request: Request<'_>, symbol: Symbol) -> Option<Audience> {
    let db = request.db;
    let Module::Source(home) = symbol.module else { return None };
    let reach = reach(request, home, symbol);
    let mut others = Vec::new();
    if reach != Reach::Module {
        others.extend(request.workspace.unwrap_or_default().iter().filter(|it| **it != home));
        if may_mean_another(request, symbol) {
            return None;
        }
    }
    let mut components = FxHashSet::default();
    let mut audience = Audience { files: Vec::new(), reach, has_splices: false };
    for file in [home].into_iter().chain(others) {
        let sees_it = || scope(db, Module::Source(file).key(db)).sees(symbol);
        let has_name = file.text(db).contains(symbol.name.as_str());
        if file.refusal(db).is_some() {
            return None;
        }
        // The files that whnf does not parse are the same for a whole component.
        let is_new_component = components.insert(file.component(db));
        if is_new_component && is_mentioned_out_of_sight(db, file, &symbol.name) {
            return None;
        }
        if has_name && is_mentioned_outside_code(db, file, symbol.name) {
            return None;
        }
        if may_mention_unspelled(db, file, symbol.name) && sees_it() {
            return None;
        }
        // The output of a preprocessor may import any module, as that of a test finder does.
        if has_own_preprocessor(db, file) && file.component(db) == home.component(db) {
            return None;
        }
        audience.has_splices |= has_splices(db, file) && sees_it();
        if has_name {
            audience.files.push(file);
        }
    }
    Some(audience)
}

fn reach(request: Request<'_>, home: File, symbol: Symbol) -> Reach {
    let db = request.db;
    if !may_export(db, home, symbol) {
        return Reach::Module;
    }
    let Some(workspace) = request.workspace else { return Reach::World };
    let is_exposed = |file: &File| file.component(db).exposed(db).contains(&module_name(db, *file));
    if workspace.iter().any(|file| is_exposed(file) && may_export(db, *file, symbol)) {
        return Reach::World;
    }
    let is_main = module_name(db, home) == "Main";
    if is_main && !workspace.iter().any(|file| may_import_main(db, *file)) {
        return Reach::Module;
    }
    Reach::Workspace
}

fn may_import_main(db: &Db, file: File) -> bool {
    let imports = &outline(db, Module::Source(file).key(db)).surface.imports;
    imports.iter().any(|import| import.module == "Main")
        || file.refusal(db).is_some()
        || conditional_modules(db, file).contains(&"Main".into())
}

/// A module whose header varies with CPP flags may export all that it defines.
fn may_export(db: &Db, file: File, symbol: Symbol) -> bool {
    let module = Module::Source(file);
    let has_varying_header = || {
        let source = SourceFile(parse(db, file).syntax());
        let text = file.text(db);
        source.header().is_some_and(|header| {
            has_directive(&text[header.text_range()])
                || is_conditional(text, header.text_range().start())
        })
    };
    if module == symbol.module {
        let has_header = outline(db, module.key(db)).surface.name.is_some();
        has_header && (exported(db, module, symbol.name) == Some(symbol) || has_varying_header())
    } else {
        exported(db, module, symbol.name) == Some(symbol)
    }
}

/// Whether other flags may put another module in place of one that exports `symbol`: an import of it
/// is conditional, or its package has a second file for it.
pub(super) fn may_mean_another(request: Request<'_>, symbol: Symbol) -> bool {
    let db = request.db;
    let Module::Source(home) = symbol.module else { return false };
    let at_hand = [request.file, home];
    let files = request.workspace.unwrap_or(&at_hand);
    let mut exporters = files.iter().copied().filter(|file| may_export(db, *file, symbol));
    exporters.any(|exporter| {
        let name = module_name(db, exporter);
        let is_twin = |file: File| {
            file != exporter
                && name != "Main"
                && module_name(db, file) == name
                && same_package(db, file, exporter)
        };
        files.iter().any(|file| is_twin(*file) || conditional_modules(db, *file).contains(&name))
    })
}

/// The modules that `file` imports or exports under some CPP flags only.
#[salsa::tracked(returns(deref))]
fn conditional_modules(db: &dyn salsa::Database, file: File) -> Vec<Name> {
    let text = file.text(db);
    if !has_directive(text) {
        return Vec::new();
    }
    let root = parse(db, file).syntax();
    let mut modules = Vec::new();
    for import in SourceFile(root.clone()).imports() {
        if is_conditional(text, import.0.text_range().start())
            && let Some(module) = import.module()
        {
            modules.push(module.text().into());
        }
    }
    for token in ast::tokens(&root).filter(|it| it.kind() == SyntaxKind::Preprocessed) {
        // Inactive code is not parsed, so any capitalised word on such a line counts as a module.
        for line in token.text().lines() {
            if has_word(line, "import") || has_word(line, "module") {
                let words = line.split(|it: char| it.is_whitespace() || "(),".contains(it));
                modules
                    .extend(words.filter(|it| it.starts_with(char::is_uppercase)).map(Name::from));
            }
        }
    }
    modules
}

/// Whether `name` occurs in text that is compiled or run, but is no code in the tree.
pub(super) fn is_mentioned_outside_code(db: &Db, file: File, name: Name) -> bool {
    let mut tokens = ast::tokens(&parse(db, file).syntax());
    tokens.any(|token| is_outside_code(db, file, &token) && has_word(token.text(), &name))
}

/// Whether some tool may compile or run the text of `token`, which whnf does not parse.
pub(super) fn is_outside_code(db: &Db, file: File, token: &SyntaxToken) -> bool {
    let text = token.text();
    match token.kind() {
        SyntaxKind::RulesPragma | SyntaxKind::QuasiQuote | SyntaxKind::Invalid => true,
        SyntaxKind::Pragma => {
            let keyword =
                text.trim_start_matches("{-#").split_whitespace().next().unwrap_or_default();
            !INLINING_PRAGMAS.iter().any(|it| it.eq_ignore_ascii_case(keyword))
        }
        // Doctests.
        SyntaxKind::Comment => text.contains(">>>") || text.contains("prop>"),
        // In a literate file without CPP this is prose, unless that has Markdown code blocks.
        SyntaxKind::Preprocessed => {
            file.path(db).extension().is_none_or(|it| it != "lhs")
                || uses_cpp(db, file)
                || file.text(db).contains("```")
        }
        _ => false,
    }
}

/// Whether `file` may mention `name` without spelling it, through syntax or through a macro.
pub(super) fn may_mention_unspelled(db: &Db, file: File, name: Name) -> bool {
    let text = file.text(db);
    let may_have = |extension: Extension| {
        parse(db, file).extensions().has(extension) || text.contains(extension.name())
    };
    let is_sugar = SUGAR.split_whitespace().any(|it| name == it)
        && (may_have(Extension::RebindableSyntax)
            || may_have(Extension::QualifiedDo)
            || file.component(db).has_conditional_dialect(db));
    // Under CPP, any word may be a macro for `name`, since a flag of the package can define one.
    is_sugar || uses_cpp(db, file)
}

fn uses_cpp(db: &Db, file: File) -> bool {
    has_directive(file.text(db)) || parse(db, file).extensions().has(Extension::CPP)
}

fn has_own_preprocessor(db: &Db, file: File) -> bool {
    ghc_options(db, file).iter().any(|option| option == "-F" || option.starts_with("-pgmF"))
}

/// Whether `file` runs Template Haskell, or may in its inactive code.
#[salsa::tracked(returns(copy))]
fn has_splices(db: &dyn salsa::Database, file: File) -> bool {
    let parse = parse(db, file);
    let is_allowed = [Extension::TemplateHaskell, Extension::QuasiQuotes]
        .iter()
        .any(|it| parse.extensions().has(*it) || file.text(db).contains(it.name()));
    (is_allowed && has_directive(file.text(db)))
        || parse.syntax().descendants_with_tokens().any(|it| is_splice(it.kind()))
}

pub(super) fn is_splice(kind: SyntaxKind) -> bool {
    matches!(kind, SyntaxKind::Splice | SyntaxKind::SpliceDecl | SyntaxKind::QuasiQuote)
}
