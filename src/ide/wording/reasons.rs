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
    let mut line = Line::new();
    for &Step { site, how } in steps {
        let action = match how {
            How::Matched => vec![text("matched")],
            How::Evaluated => vec![text("evaluated")],
            How::Returned => vec![text("returned")],
            How::Called => phrase("applied in {}", [vec![code(excerpt(db, site))]]),
            How::Passed(Some(name)) => phrase("passed to {}", [vec![code(name)]]),
            How::Passed(None) => phrase("passed on in {}", [vec![code(excerpt(db, site))]]),
        };
        if !line.is_empty() {
            line.push(text(", then "));
        }
        line.extend(phrase("{} ({})", [action, vec![link(db, from, site)]]));
    }
    line
}

/// Why an argument is not strict, such as "not forced when `xs` is `[]` (line 3)".
pub fn escape(db: &Db, from: File, escape: &Escape, arguments: &Arguments) -> Line {
    let last_conditions =
        &escape.conditions[escape.conditions.len().saturating_sub(MAX_CONDITIONS)..];
    let mut when = listed(last_conditions.iter().map(|it| condition(db, it, arguments)), "and");
    if !when.is_empty() {
        when.insert(0, text(" when "));
    }
    let quoted = vec![code(excerpt(db, escape.site))];
    let cause = match escape.obstacle {
        None if when.is_empty() => phrase("not forced on the way to {}", [quoted]),
        None => phrase("not forced{}", [when]),
        Some(Obstacle::Delayed) if !escape.is_proven => {
            phrase("it depends on what becomes of {}", [quoted])
        }
        Some(Obstacle::Delayed) => phrase("left unevaluated in {}{}", [quoted, when]),
        Some(Obstacle::Effect) => phrase("forced only after the effects of {}", [quoted]),
        Some(Obstacle::Lazy(name)) if !escape.is_proven => {
            phrase("whnf cannot tell whether {} forces it", [vec![code(name)]])
        }
        Some(Obstacle::Lazy(name)) => phrase("{} may not force it", [vec![code(name)]]),
        Some(Obstacle::Variable(Some(name))) => {
            phrase("it depends on the function {}", [vec![code(name)]])
        }
        Some(Obstacle::Variable(None)) => {
            phrase("it depends on the function that {} calls", [quoted])
        }
        Some(Obstacle::Method(name)) => {
            phrase("it depends on the instance of {}", [vec![code(name)]])
        }
        Some(Obstacle::Unknown(name)) => phrase("whnf has no signature for {}", [vec![code(name)]]),
        Some(Obstacle::Distant(name)) => phrase("whnf did not look into {}", [vec![code(name)]]),
        Some(Obstacle::Unresolved(path)) => {
            phrase("whnf does not know {}", [vec![code(path.name)]])
        }
        Some(Obstacle::Opaque) => phrase("whnf cannot see into {}", [quoted]),
    };
    // A path may end in code that nobody wrote. Its last condition is then the best place to show.
    let site = match last_conditions.last() {
        Some(last) if escape.site.node.is_none() && escape.obstacle.is_none() => last.site,
        _ => escape.site,
    };
    phrase("{} ({})", [cause, vec![link(db, from, site)]])
}

/// Such as "`xs` is not `[]`".
pub fn condition(db: &Db, condition: &Condition, arguments: &Arguments) -> Line {
    let subject = match condition.subject {
        Subject::Variable(name) => vec![code(name)],
        Subject::Parameter(position) => arguments.mention(position),
        Subject::Expression(site) if !is_pattern(db, site) => vec![code(excerpt(db, site))],
        // A view pattern, a pattern synonym or an overloaded literal, which became a function call.
        Subject::Expression(site) => {
            let tests_for_failure = match condition.test {
                Test::Constructor(name) => name == "False" || name == "Nothing",
                Test::Literal(_) => false,
            };
            let matches = condition.holds != tests_for_failure;
            let template = if matches { "{} matches" } else { "{} does not match" };
            return phrase(template, [vec![code(excerpt(db, site))]]);
        }
    };
    // "is `False`" and "is `[]`" read better than "is not `True`" and "is not `:`".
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
