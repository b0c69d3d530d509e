//! `absent-argument`: a named parameter on which no result depends.

use crate::analysis::source::Parameter;
use crate::analysis::source::absence::{AbsentParameter, Fate, absent_parameters, is_same_loop};
use crate::ide::finding::Note;
use crate::ide::remedy::Remedy;
use crate::ide::wording::quoted_list;
use crate::ide::{Finding, Rule, places};
use crate::names::{Def, spans};
use crate::project::{Db, File};
use crate::syntax::Name;

pub fn check(db: &Db, def: Def) -> Vec<Finding> {
    absent_parameters(db, def).iter().filter_map(|it| finding(db, it)).collect()
}

fn finding(db: &Db, absent: &AbsentParameter) -> Option<Finding> {
    let function = absent.parameter.function;
    let def = function.def;
    let body = function.body(db);
    let (file, _) = spans(db, def)?;
    let name = body[absent.variable].name;

    let mut trail = Trail::follow(db, file, absent)?;
    let reason = if !absent.mentions.is_empty() {
        format!("only {}", trail.summary())
    } else if let Some(other) = absent.shadowing_variable(db)
        && let Some(range) = places::range(db, def, body[other].node)
    {
        trail.related.push((file, range, format!("this `{name}` is the one in use")));
        format!("never mentioned, since another `{name}` hides it")
    } else {
        "never mentioned".to_owned()
    };
    let range = places::range(db, def, body[absent.variable].node)?;
    let message =
        format!("`{}` never uses its argument `{name}`: it is {reason}", function.name(db));
    Some(Finding {
        label: Some("never used".into()),
        help: Some(format!("Use it, remove it, or call it `_{name}` if this is meant.")),
        related: trail.related,
        remedy: Some(Remedy::RemoveParameter(absent.parameter)),
        ..Finding::new(Rule::AbsentArgument, range, message)
    })
}

/// Where the mentions of an absent parameter lead.
#[derive(Default)]
struct Trail {
    /// Whether a recursive call passes it on.
    is_passed_round: bool,
    /// The functions outside its own recursion that are given it and ignore it.
    ignorers: Vec<Name>,
    /// The bindings that mention it, and that nothing needs.
    bindings: Vec<Name>,
    related: Vec<Note>,
}

impl Trail {
    /// `None` if a mention has no place in the source.
    fn follow(db: &Db, file: File, absent: &AbsentParameter) -> Option<Trail> {
        let function = absent.parameter.function;
        let body = function.body(db);
        let mut trail = Trail::default();
        for &(mention, fate) in &absent.mentions {
            let note = match fate {
                Fate::Ignored(receiver) if is_same_loop(db, function, receiver.function) => {
                    trail.is_passed_round = true;
                    "passed round here".to_owned()
                }
                Fate::Ignored(receiver) => {
                    trail.add_ignorer(db, receiver);
                    format!("given to `{}` here", receiver.function.name(db))
                }
                Fate::Unneeded(local) => {
                    let name = body[local].name;
                    if !trail.bindings.contains(&name) {
                        trail.bindings.push(name);
                    }
                    format!("used for `{name}` here")
                }
            };
            let range = places::range(db, function.def, body.expr_node(mention))?;
            trail.related.push((file, range, note));
        }
        Some(trail)
    }

    fn add_ignorer(&mut self, db: &Db, receiver: Parameter) {
        let function = receiver.function;
        let name = function.name(db);
        if self.ignorers.contains(&name) {
            return;
        }
        self.ignorers.push(name);
        if let Some((file, _)) = spans(db, function.def)
            && let Some(&pattern) = receiver.patterns(db).first()
            && let Some(range) =
                places::range(db, function.def, function.body(db).pat_node(pattern))
        {
            self.related.push((file, range, format!("`{name}` ignores it")));
        }
    }

    /// Completes "it is only ...".
    fn summary(&self) -> String {
        let mut parts = Vec::new();
        if self.is_passed_round {
            parts.push("passed round the recursion".to_owned());
        }
        if !self.ignorers.is_empty() {
            let verb = if self.ignorers.len() == 1 { "ignores" } else { "ignore" };
            parts.push(format!("given to {}, which {verb} it", quoted_list(&self.ignorers)));
        }
        if !self.bindings.is_empty() {
            parts.push(format!(
                "used to define {}, which nothing needs",
                quoted_list(&self.bindings)
            ));
        }
        parts.join(", and ")
    }
}
