//! Why an argument is strict or lazy.

use super::{Arguments, code, listed, phrase, text};
use crate::analysis::why::{Condition, Escape, How, Obstacle, Step, Subject, Test};
use crate::ide::Line;
use crate::ide::places::{excerpt, is_pattern, link};
use crate::project::{Db, File};
use crate::syntax::surface::Literal;

/// The most conditions that a sentence lists. The last ones say the most.
const MAX_CONDITIONS: usize = 2;

/// Such as "passed to `go` (line 3), then matched (line 5)".
pub fn chain(db: &Db, from: File, steps: &[Step]) -> Line {
    let step = |(index, Step { site, how }): (usize, &Step)| {
        let action = match how {
            How::Matched => vec![text("matched")],
            How::Evaluated => vec![text("evaluated")],
            How::Returned => vec![text("returned")],
            How::Called => phrase("applied in {}", [vec![code(excerpt(db, *site))]]),
            How::Passed(Some(name)) => phrase("passed to {}", [vec![code(name)]]),
            How::Passed(None) => phrase("passed on in {}", [vec![code(excerpt(db, *site))]]),
        };
        phrase(
            if index == 0 { "{} ({})" } else { ", then {} ({})" },
            [action, vec![link(db, from, *site)]],
        )
    };
    steps.iter().enumerate().flat_map(step).collect()
}

pub fn escape(db: &Db, from: File, escape: &Escape, arguments: &Arguments) -> Line {
    let recent = &escape.conditions[escape.conditions.len().saturating_sub(MAX_CONDITIONS)..];
    let when = match recent {
        [] => Vec::new(),
        _ => phrase(
            " when {}",
            [listed(recent.iter().map(|it| condition(db, it, arguments)), "and")],
        ),
    };
    let named = |template, name: String| phrase(template, [vec![code(name)]]);
    let cause = match escape.obstacle {
        None if recent.is_empty() => named("not forced on the way to {}", excerpt(db, escape.site)),
        None => phrase("not forced{}", [when]),
        Some(Obstacle::Delayed) => {
            phrase("left unevaluated in {}{}", [vec![code(excerpt(db, escape.site))], when])
        }
        Some(Obstacle::Effect) => {
            named("forced only after the effects of {}", excerpt(db, escape.site))
        }
        Some(Obstacle::Lazy(name)) => named("{} may not force it", name.to_string()),
        Some(Obstacle::Variable(Some(name))) => {
            named("it depends on the function {}", name.to_string())
        }
        Some(Obstacle::Variable(None)) => {
            named("it depends on the function that {} calls", excerpt(db, escape.site))
        }
        Some(Obstacle::Method(name)) => named("it depends on the instance of {}", name.to_string()),
        Some(Obstacle::Unknown(name)) => named("whnf has no signature for {}", name.to_string()),
        Some(Obstacle::Unresolved(path)) => named("whnf does not know {}", path.name.to_string()),
        Some(Obstacle::Opaque) => named("whnf cannot see into {}", excerpt(db, escape.site)),
    };
    let site =
        recent.last().filter(|_| escape.obstacle.is_none()).map_or(escape.site, |it| it.site);
    let site = if escape.site.node.is_some() { escape.site } else { site };
    phrase("{} ({})", [cause, vec![link(db, from, site)]])
}

pub fn condition(db: &Db, condition: &Condition, arguments: &Arguments) -> Line {
    let subject = match condition.subject {
        Subject::Variable(name) => vec![code(name)],
        Subject::Parameter(position) => arguments.mention(position),
        Subject::Expression(site) if !is_pattern(db, site) => vec![code(excerpt(db, site))],
        // The test of a view, of a pattern synonym or of an overloaded literal.
        Subject::Expression(site) => {
            let fails = matches!(condition.test, Test::Constructor(name) if name == "False" || name == "Nothing");
            return phrase(
                if condition.holds != fails { "{} matches" } else { "{} does not match" },
                [vec![code(excerpt(db, site))]],
            );
        }
    };
    let (holds, value) = match (condition.holds, condition.test) {
        (false, Test::Constructor(name)) if name == "True" => (true, code("False")),
        (holds, Test::Constructor(name)) if name == ":" => (!holds, code("[]")),
        (holds, Test::Constructor(name)) => (holds, code(name)),
        (holds, Test::Literal(Literal::Integer(number))) => (holds, code(number)),
        (holds, Test::Literal(Literal::Char(character))) => (holds, code(format!("{character:?}"))),
        (holds, Test::Literal(_)) => (holds, text("the literal")),
    };
    phrase(if holds { "{} is {}" } else { "{} is not {}" }, [subject, vec![value]])
}
