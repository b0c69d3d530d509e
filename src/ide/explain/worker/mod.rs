//! The worker/wrapper split of a function, as Haskell that can stand in place of its clauses.
//!
//! This is the split as GHC first makes it. The wrapper evaluates and unpacks, and the worker packs
//! again and runs the old clauses, whose recursive calls go through the wrapper. Inlining then
//! cancels the packing. A result goes the other way: the worker unpacks it, and the wrapper packs it.

mod arguments;
mod result;
mod typing;

use self::arguments::{ABSENT, Argument};
use self::result::UnboxedResult;
use super::passing::Passing;
use crate::analysis::source::Function;
use crate::ide::edits::{self, hidden, line_before};
use crate::ide::places;
use crate::ide::summary::Summary;
use crate::ide::wording::{flat, listed, text};
use crate::names::code::{Expr, Pat};
use crate::names::{Def, Owner, definition, exported, scope, spans};
use crate::project::{Db, File, parse};
use crate::syntax::Extension;
use crate::syntax::ast::{self, SourceFile};
use crate::syntax::surface::{Binding, Definition, Path};
use crate::vocabulary::{Module, Namespace, Symbol};

/// Under these, the same text would mean something else in a new binding.
const UNSUPPORTED: [Extension; 4] = [
    Extension::Strict,
    Extension::RebindableSyntax,
    Extension::UnliftedNewtypes,
    Extension::UnliftedDatatypes,
];

/// Library functions that may force an argument before they return a function.
const FORCING_FUNCTIONS: [&str; 6] = ["seq", "$!", "deepseq", "$!!", "trace", "assert"];

/// The function that is being split.
#[derive(Clone, Copy)]
struct Original<'a> {
    db: &'a Db,
    file: File,
    def: Def,
}

/// `None` if the split would change nothing, or is not sure to compile and mean the same.
pub fn split(db: &Db, def: Def, summary: &Summary, convention: &[Passing]) -> Option<String> {
    let (file, _) = spans(db, def)?;
    let original = Original { db, file, def };
    if convention.is_empty()
        || !summary.signature.outcome.may_return
        || !original.can_be_moved()
        || !original.can_take_arguments(convention.len())
        || !typing::is_simple(original)
    {
        return None;
    }
    let mut arguments = Vec::new();
    for (position, passing) in convention.iter().enumerate() {
        arguments.push(Argument::new(original, summary, position, *passing)?);
    }
    let result = UnboxedResult::new(original)
        .filter(|it| typing::is_unambiguous(original, &arguments, Some(it)));
    let is_useful = result.is_some()
        || convention.iter().any(|it| matches!(it, Passing::Dropped | Passing::Unboxed { .. }));
    let drops_something = arguments.iter().any(|it| it.rebuilt.contains(ABSENT));
    if !is_useful
        || (drops_something && !original.has_error_in_scope())
        || !typing::is_unambiguous(original, &arguments, result.as_ref())
    {
        return None;
    }
    print(original, &arguments, result.as_ref())
}

fn print(
    original: Original<'_>,
    arguments: &[Argument],
    result: Option<&UnboxedResult>,
) -> Option<String> {
    let name = original.def.name;
    let worker = original.fresh_name(format!("{name}Worker"));
    let body = original.fresh_name(format!("{name}Body"));
    let patterns = spaced(arguments.iter().map(|it| &it.pattern));
    let rebuilt = spaced(arguments.iter().map(|it| &it.rebuilt));
    let mut passed = spaced(arguments.iter().flat_map(|it| &it.passed));
    // A worker with no parameters would be a constant.
    if passed.is_empty() {
        passed.push_str("()");
    }
    let mut worker_call = format!("{worker} {passed}");
    let mut body_call = format!("{body} {rebuilt}");
    if let Some(UnboxedResult { boxed, unboxed, .. }) = result {
        worker_call = format!("case {worker_call} of {unboxed} -> {boxed}");
        body_call = format!("case {body_call} of {boxed} -> {unboxed}");
    }
    let wrapper = format!("{name} {patterns} = {worker_call}");
    let clauses = indented(&original.renamed(&body)?);
    Some(format!(
        "{}{wrapper}\n\n{worker} {passed} = {body_call}\n  where\n{clauses}",
        requirements(&wrapper)
    ))
}

/// A comment that says what the module must have for `wrapper` to compile.
fn requirements(wrapper: &str) -> String {
    // Any `#` but those of an unboxed tuple is in the name of a primitive.
    let has_primitives = wrapper.replace("(#", "").replace(" #)", "").contains('#');
    let mut needs = Vec::new();
    if wrapper.contains('!') || has_primitives {
        needs.push("BangPatterns");
    }
    if wrapper.contains("(# ") {
        needs.push("UnboxedTuples");
    }
    if has_primitives {
        needs.extend(["MagicHash", "GHC.Exts"]);
    }
    if needs.is_empty() {
        return String::new();
    }
    format!("-- Needs {}.\n", flat(&listed(needs.iter().map(|it| vec![text(it)]), "and")))
}

impl Original<'_> {
    /// Whether the clauses can be indented and put under a `where` as they are.
    fn can_be_moved(self) -> bool {
        let Original { db, file, def } = self;
        let Some((_, spans)) = spans(db, def) else { return false };
        let is_function = matches!(
            definition(db, def.key(db)).as_deref(),
            Some(Definition::Binding(Binding::Function { .. }))
        );
        // The names of the worker and the body are made by adding a word to this one.
        let has_plain_name = def.name.starts_with(char::is_lowercase) && !def.name.ends_with('#');
        if !is_function || def.owner != Owner::Top || !has_plain_name {
            return false;
        }

        let parse = parse(db, file);
        let starts_its_line = line_before(file.text(db), spans.whole.start()).is_empty();
        let is_plain_haskell = file.path(db).extension().is_none_or(|it| it == "hs")
            && !UNSUPPORTED.iter().any(|it| parse.extensions().has(*it));
        if !starts_its_line || !is_plain_haskell || hidden::may_vary(db, file, spans.whole) {
            return false;
        }

        // Indenting would change the text of a token that spans lines, such as a quasi-quote.
        let tokens = ast::tokens_in(&parse.syntax(), spans.whole);
        !tokens.iter().any(|it| !it.kind().is_trivia() && it.text().contains('\n'))
    }

    /// Whether the wrapper can name all `count` arguments. In `f !x = \y -> ..` it cannot, since
    /// `f undefined` would then stop failing.
    fn can_take_arguments(self, count: usize) -> bool {
        let Some(function) = Function::top(self.db, self.def) else { return false };
        let body = function.body(self.db);
        let mut value = function.value;
        let mut named = body.parameter_count(value);
        // Its type may be what it is only by the monomorphism restriction.
        if named == 0 && self.signature().is_none() {
            return false;
        }
        // Go through the lambdas on the right-hand side. Nothing may be evaluated between them.
        while named < count {
            let [clause] = body.clauses(value) else { return false };
            let [arm] = &clause.arms[..] else { return false };
            let is_variable = |pat| matches!(body[pat], Pat::Bind(_, None) | Pat::Wildcard);
            if !arm.guards.is_empty()
                || !clause.wheres.is_empty()
                || !clause.patterns.iter().copied().all(is_variable)
            {
                return false;
            }
            value = arm.body;
            match body[body.call(value).0] {
                Expr::Lambda(_) if matches!(body[value], Expr::Lambda(_)) => {
                    named += body.parameter_count(value)
                }
                // A composition or a partial application, which forces nothing yet.
                Expr::Global(Symbol { module: Module::Library(_), name }) => {
                    return !FORCING_FUNCTIONS.contains(&name.as_str());
                }
                _ => return false,
            }
        }
        true
    }

    fn has_error_in_scope(self) -> bool {
        let standard = exported(self.db, Module::Library("Prelude".into()), "error".into());
        standard.is_some() && self.resolve("error") == standard
    }

    fn resolve(self, name: &str) -> Option<Symbol> {
        let path = Path { qualifier: None, name: name.into() };
        scope(self.db, self.def.module.key(self.db)).resolve(Namespace::Value, path)
    }

    /// A name like `name` that the file neither has nor imports.
    fn fresh_name(self, mut name: String) -> String {
        while self.file.text(self.db).contains(&name) || self.resolve(&name).is_some() {
            name.push('\'');
        }
        name
    }

    fn signature(self) -> Option<ast::Signature> {
        SourceFile(parse(self.db, self.file).syntax()).signature(&self.def.name)
    }

    /// The signature and the clauses, as those of a function called `name`.
    fn renamed(self, name: &str) -> Option<String> {
        let Original { db, file, def } = self;
        let text = file.text(db);
        let whole = spans(db, def)?.1.whole;
        let clauses = edits::renamed(db, file, whole, &places::name_ranges(db, def), name)?;
        match self.signature() {
            Some(signature) => {
                Some(format!("{name} {}\n{clauses}", &text[signature.annotation_range()?]))
            }
            None => Some(clauses),
        }
    }
}

fn spaced<'a>(words: impl Iterator<Item = &'a String>) -> String {
    words.map(String::as_str).collect::<Vec<_>>().join(" ")
}

/// `code` one level deeper. If it has tabs it is indented by a tab, since spaces before a tab would
/// not move what follows that.
fn indented(code: &str) -> String {
    let indentation = if code.contains('\t') { "\t" } else { "    " };
    let lines = code.lines().map(|line| format!("{indentation}{line}").trim_end().to_owned());
    lines.collect::<Vec<_>>().join("\n")
}
