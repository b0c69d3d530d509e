//! `redundant-bang`: a bang on what is evaluated anyway, at every optimisation level.

use rowan::{TextRange, TextSize};

use crate::analysis::source::bangs::{Redundancy, RedundantBang, redundant_bangs};
use crate::ide::remedy::Remedy;
use crate::ide::{Finding, Rule, places};
use crate::names::{Def, body, has_hidden_text, spans};
use crate::project::Db;

pub fn check(db: &Db, def: Def) -> Vec<Finding> {
    redundant_bangs(db, def).into_iter().filter_map(|bang| finding(db, def, bang)).collect()
}

fn finding(db: &Db, def: Def, bang: RedundantBang) -> Option<Finding> {
    let (file, _) = spans(db, def)?;
    let body = body(db, def.key(db))?;
    let start = places::range(db, def, body.pat_node(bang.pattern))?.start();
    // The bang may have come out of a macro.
    if !file.text(db)[start.into()..].starts_with('!') {
        return None;
    }
    let mut related = Vec::new();
    let reason = match bang.reason {
        Redundancy::OwnPattern => "its pattern evaluates the value already",
        Redundancy::Unlifted => "an unlifted value is never a thunk",
        Redundancy::StrictField(_) => "the field is strict, so it is evaluated already",
        Redundancy::EarlierClause(_) if has_hidden_text(db, def.key(db)) => return None,
        Redundancy::EarlierClause(earlier) => {
            if let Some(range) = places::range(db, def, body.pat_node(earlier)) {
                related.push((file, range, "evaluated here".to_owned()));
            }
            "an earlier clause has evaluated the value"
        }
    };
    let range = TextRange::at(start, TextSize::of('!'));
    Some(Finding {
        related,
        help: Some("Remove the bang.".into()),
        remedy: Some(Remedy::RemoveBang(def, bang)),
        ..Finding::new(Rule::RedundantBang, range, format!("This bang changes nothing: {reason}"))
    })
}
