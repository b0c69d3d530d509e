//! The worker/wrapper split of a function, as Haskell that can stand in place of its clauses.
//!
//! This is the split as GHC first makes it. The wrapper evaluates and unpacks, and the worker packs
//! again and runs the old clauses, whose recursive calls go through the wrapper. Inlining then
//! cancels the packing.

use rowan::TextRange;

use super::passing::Passing;
use crate::ide::edits::Edits;
use crate::ide::summary::Summary;
use crate::ide::wording::prefix;
use crate::ide::{Safety, places};
use crate::names::{Def, Owner, constructor, definition, scope, spans};
use crate::project::{Db, File, parse};
use crate::syntax::surface::{Binding, Definition, Path};
use crate::syntax::{Extension, SyntaxKind};
use crate::types::{scheme, type_parameters};
use crate::vocabulary::{Demand, Field, Module, Namespace, Symbol, Type};

const ABSENT: &str = "(error \"absent\")";
/// The boxes whose constructors `GHC.Exts` exports.
const PRIMITIVE_BOXES: [&str; 5] = ["I#", "W#", "D#", "F#", "C#"];

/// One argument, in the three places where it appears.
struct Argument {
    pattern: String,
    passed: Vec<String>,
    rebuilt: String,
}

/// `None` if the split would change nothing, or cannot be written down safely.
pub fn split(db: &Db, def: Def, summary: &Summary, convention: &[Passing]) -> Option<String> {
    let (file, spans) = spans(db, def)?;
    let (name, source) = (def.name, file.text(db));
    let is_plain = def.owner == Owner::Top
        && name.starts_with(char::is_lowercase)
        && file.path(db).extension().is_none_or(|it| it != "lhs")
        && !parse(db, file).extensions().has(Extension::Strict)
        && !places::has_hidden_text(db, def)
        && summary.signature.outcome.may_return
        && !summary.types.iter().any(|ty| matches!(ty, Type::Forall(_)) || ty.is_unlifted());
    let is_useful =
        convention.iter().any(|it| matches!(it, Passing::Dropped | Passing::Unboxed { .. }));
    if !is_plain || !is_useful {
        return None;
    }
    let fresh = |base: String| {
        std::iter::successors(Some(base), |it| Some(format!("{it}'")))
            .find(|it| !source.contains(it.as_str()))
    };
    let (worker, body) = (fresh(format!("{name}Worker"))?, fresh(format!("{name}Body"))?);
    let arguments: Vec<_> = (0..convention.len())
        .map(|at| argument(db, def, summary, at, convention[at], &fresh))
        .collect::<Option<_>>()?;
    let all = |part: fn(&Argument) -> String| {
        arguments.iter().map(part).filter(|it| !it.is_empty()).collect::<Vec<_>>().join(" ")
    };
    let passed =
        Some(all(|it| it.passed.join(" "))).filter(|it| !it.is_empty()).unwrap_or("()".into());

    let signature =
        signature_text(db, file, def).map(|ty| format!("{body} {ty}\n")).unwrap_or_default();
    let clauses = signature + &renamed(db, file, def, spans.whole, &body)?;
    let indent = if clauses.contains('\t') { "\t" } else { "    " };
    let local: String =
        clauses.lines().map(|line| format!("\n{}", format!("{indent}{line}").trim_end())).collect();
    let needs =
        if passed.contains('#') { "BangPatterns, MagicHash and GHC.Exts" } else { "BangPatterns" };
    let wrapper = format!("{name} {} = {worker} {passed}", all(|it| it.pattern.clone()));
    let comment =
        if wrapper.contains(['!', '#']) { format!("-- Needs {needs}.\n") } else { String::new() };
    Some(format!(
        "{comment}{wrapper}\n\n{worker} {passed} = {body} {}\n  where{local}",
        all(|it| it.rebuilt.clone())
    ))
}

fn argument(
    db: &Db,
    def: Def,
    summary: &Summary,
    position: usize,
    passing: Passing,
    fresh: &dyn Fn(String) -> Option<String>,
) -> Option<Argument> {
    let name = fresh(format!("a{}", position + 1))?;
    let whole = |mark: &str| Argument {
        pattern: format!("{mark}{name}"),
        passed: vec![name.clone()],
        rebuilt: name.clone(),
    };
    // An argument that picks an instance must stay, whether its value is used or not.
    let ty = summary.types.get(position)?;
    let may_drop = !type_parameters(scheme(db, def.key(db))).any(|it| ty.mentions(it));
    Some(match passing {
        Passing::Dropped if may_drop => {
            Argument { pattern: "_".into(), passed: Vec::new(), rebuilt: ABSENT.into() }
        }
        Passing::Dropped | Passing::ByNeed => whole(""),
        Passing::Unboxed { con, .. } if is_nameable(db, def.module, con, ty) => {
            let demand = if may_drop { &summary.signature.args[position] } else { &Demand::LAZY };
            unpacked(db, con, &name, demand)?
        }
        Passing::Unboxed { .. } | Passing::ByValue => whole("!"),
    })
}

fn unpacked(db: &Db, con: Symbol, name: &str, demand: &Demand) -> Option<Argument> {
    let field = |(position, field): (usize, &Field)| match field {
        _ if field.ty.is_unlifted() => Some(format!("{name}_{}#", position + 1)),
        _ => (field.strict || !demand.ignores_field(position))
            .then(|| format!("{name}_{}", position + 1)),
    };
    let fields: Vec<_> =
        constructor(db, con)?.decl().fields.iter().enumerate().map(field).collect();
    let written = |gap: &str| {
        let parts = fields.iter().map(|it| it.as_deref().unwrap_or(gap));
        match con.name.starts_with('(') {
            true => format!("({})", parts.collect::<Vec<_>>().join(", ")),
            false => format!(
                "({})",
                [&*prefix(con.name)].into_iter().chain(parts).collect::<Vec<_>>().join(" ")
            ),
        }
    };
    Some(Argument {
        pattern: written("_"),
        rebuilt: written(ABSENT),
        passed: fields.iter().flatten().cloned().collect(),
    })
}

/// Whether a pattern with the bare name of `con` matches a value of type `ty` in `module`.
fn is_nameable(db: &Db, module: Module, con: Symbol, ty: &Type) -> bool {
    let Some(found) = constructor(db, con).filter(|it| Some(it.data_symbol) == ty.head()) else {
        return false;
    };
    let is_in_scope = scope(db, module.key(db))
        .resolve(Namespace::Value, Path { qualifier: None, name: con.name })
        == Some(con);
    let is_primitive =
        matches!(con.module, Module::Library(_)) && PRIMITIVE_BOXES.contains(&con.name.as_str());
    (is_in_scope || is_primitive)
        && !found.decl().fields.iter().any(|it| matches!(it.ty, Type::Forall(_)))
}

/// From the `::` on.
fn signature_text(db: &Db, file: File, def: Def) -> Option<String> {
    parse(db, file).syntax().children().filter(|it| it.kind() == SyntaxKind::Signature).find_map(
        |signature| {
            let mut tokens = signature.children_with_tokens().filter_map(|it| it.into_token());
            tokens
                .by_ref()
                .take_while(|it| it.kind() != SyntaxKind::DoubleColon)
                .any(|it| def.name == it.text())
                .then_some(())?;
            let colons =
                signature.children_with_tokens().find(|it| it.kind() == SyntaxKind::DoubleColon)?;
            Some(
                file.text(db)
                    [TextRange::new(colons.text_range().start(), signature.text_range().end())]
                .to_owned(),
            )
        },
    )
}

fn renamed(db: &Db, file: File, def: Def, whole: TextRange, name: &str) -> Option<String> {
    let (mut edits, source) = (Edits::new(db), file.text(db));
    places::name_ranges(db, def).into_iter().for_each(|range| edits.replace(file, range, name));
    let is_binding =
        matches!(&**definition(db, def.key(db))?, Definition::Binding(Binding::Function { .. }));
    let starts_line = source[..whole.start().into()].rsplit('\n').next() == Some("");
    let mut clauses = source[whole].to_owned();
    for (_, range, new) in edits
        .finish("", Safety::KeepsMeaning)
        .filter(|_| is_binding && starts_line)?
        .edits
        .into_iter()
        .rev()
    {
        let range = whole.contains_range(range).then(|| range - whole.start())?;
        clauses.replace_range(std::ops::Range::<usize>::from(range), &new);
    }
    Some(clauses)
}
