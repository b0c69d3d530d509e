//! `lazy-accumulator`: thunks that pile up in a value which is carried round a loop.

use crate::analysis::leaks::{Carrier, Leak, Skip, leaks};
use crate::analysis::source::Function;
use crate::ide::Rule;
use crate::ide::remedy::Remedy;
use crate::ide::wording::{Arguments, condition, flat};
use crate::ide::{Finding, places};
use crate::ir::Site;
use crate::names::{Def, constructor};
use crate::project::Db;

pub fn check(db: &Db, def: Def) -> Vec<Finding> {
    leaks(db, def.key(db)).iter().filter_map(|leak| finding(db, def, leak)).collect()
}

/// A leak that lies wholly in another module is reported there.
fn finding(db: &Db, def: Def, leak: &Leak) -> Option<Finding> {
    let candidates =
        if leak.is_supplied { [leak.round, leak.growth] } else { [leak.growth, leak.round] };
    let site = candidates.into_iter().find(|site| site.def.module == def.module)?;
    let (subject, range) = (subject(db, leak), places::locate(db, site)?.1);
    let note = |site: Site, note: String| {
        places::locate(db, site).map(|(file, range)| (file, range, note))
    };
    let (cause, skip) = match (leak.skip, leak.carrier) {
        (Some(Skip::Exit(exit, when)), _) => {
            let arguments = Arguments(
                Function::top(db, exit.def).map(|it| it.parameter_names(db)).unwrap_or_default(),
            );
            let when = when
                .map(|it| format!(" when {}", flat(&condition(db, &it, &arguments))))
                .unwrap_or_default();
            (
                format!("the loop can end without forcing it{when}"),
                note(exit, format!("returns without forcing it{when}")),
            )
        }
        (Some(Skip::Effect(action)), _) => (
            "an action comes before anything forces it".to_owned(),
            note(action, "runs first, so GHC cannot force it early".into()),
        ),
        (None, _) => ("nothing in the loop forces it".to_owned(), None),
    };
    let is_growth = site == leak.growth;
    let growth =
        (!is_growth).then(|| note(leak.growth, "a new thunk in each round".into())).flatten();
    Some(Finding {
        label: Some(if is_growth { "a new thunk in each round, which holds the last" } else { "passed on unevaluated" }.into()),
        help: Some("Memory can grow with each round, even with -O. Evaluate the value before it is passed on or stored.".into()),
        related: growth.into_iter().chain(skip.filter(|(_, place, _)| *place != range)).collect(),
        remedy: Some(Remedy::Force(Box::new(leak.clone()))),
        ..Finding::new(Rule::LazyAccumulator, range, format!("Thunks pile up in {subject}: it is rebuilt from its old value, and {cause}"))
    })
}

fn subject(db: &Db, leak: &Leak) -> String {
    let field = leak.field.map(|(con, position)| {
        (con.name, position, constructor(db, con).and_then(|it| it.decl().fields[position].name))
    });
    let whole = match leak.carrier {
        Carrier::Reference(Some(name)) => format!("the contents of `{name}`"),
        Carrier::Reference(None) => "the contents of a reference".to_owned(),
        Carrier::Parameter(_) => "the accumulator".to_owned(),
    };
    match (field, leak.name, leak.carrier) {
        (Some((_, _, Some(name))), ..) => format!("the field `{name}`"),
        (None, _, Carrier::Reference(_)) | (None, None, _) => whole,
        (_, Some(name), _) => format!("`{name}`"),
        (Some((con, position, _)), ..) if con.starts_with('(') => {
            format!("component {} of {whole}", position + 1)
        }
        (Some(_), ..) => format!("a value inside {whole}"),
    }
}
