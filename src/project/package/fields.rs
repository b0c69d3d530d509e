//! The fields of a stanza in a flat list, with common stanzas imported and conditions decided.

use rustc_hash::FxHashMap;

use super::condition::{Branch, Configuration, Verdict};
use super::outline::{Body, Element};
use crate::project::Mistake;

/// How many elements one stanza may have with its imports. It stops the exponential growth of
/// common stanzas that each import the one before twice.
const MAX_ELEMENTS: usize = 10_000;

/// How deep conditionals and imports nest. A stanza that imports itself would exceed it.
const MAX_DEPTH: usize = 200;

pub struct Field<'a> {
    pub name: &'a str,
    pub value: &'a str,
    pub line: usize,
    pub presence: Presence,
    /// The branches that it stands in, outermost first.
    pub branches: Vec<Branch>,
    /// The innermost section around it that is no conditional, as `("package", "text")`.
    pub section: Option<(&'a str, &'a str)>,
}

/// Whether a field applies. Under nested conditions it is the greatest of these, in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Presence {
    Unconditional,
    /// Its condition holds.
    Chosen,
    Undecided,
    Excluded,
}

impl Presence {
    pub fn is_certain(self) -> bool {
        self <= Self::Chosen
    }

    fn under(verdict: Verdict) -> Self {
        match verdict {
            Some(true) => Self::Chosen,
            Some(false) => Self::Excluded,
            None => Self::Undecided,
        }
    }
}

/// The bodies of `common` stanzas, by name.
pub type Commons<'a> = FxHashMap<&'a str, &'a [Element]>;

/// Every field among `elements`, whether it applies or not. A condition that cannot be read is
/// undecided, and is added to `warnings`.
pub fn flatten<'a>(
    elements: &'a [Element],
    commons: &Commons<'a>,
    configuration: &Configuration,
    warnings: &mut Vec<Mistake>,
) -> Result<Vec<Field<'a>>, Mistake> {
    let mut flattener =
        Flattener { commons, configuration, warnings, fields: Vec::new(), visited: 0 };
    let top = Context {
        presence: Presence::Unconditional,
        branches: Vec::new(),
        section: None,
        depth: 0,
    };
    flattener.add(elements, &top)?;
    Ok(flattener.fields)
}

struct Flattener<'a, 'b> {
    commons: &'b Commons<'a>,
    configuration: &'b Configuration,
    warnings: &'b mut Vec<Mistake>,
    fields: Vec<Field<'a>>,
    visited: usize,
}

/// What the sections around some elements say about them.
#[derive(Clone)]
struct Context<'a> {
    presence: Presence,
    branches: Vec<Branch>,
    section: Option<(&'a str, &'a str)>,
    depth: usize,
}

impl<'a> Context<'a> {
    fn deeper(&self) -> Self {
        Self { depth: self.depth + 1, ..self.clone() }
    }

    /// The context inside the branch where `condition`, which came to `verdict`, goes this `way`.
    fn in_branch(&self, condition: &str, verdict: Verdict, way: bool) -> Self {
        let mut inner = self.deeper();
        inner.presence = self.presence.max(Presence::under(verdict.map(|holds| holds == way)));
        inner.branches.push(Branch { condition: condition.to_owned(), holds: way });
        inner
    }
}

impl<'a> Flattener<'a, '_> {
    fn add(&mut self, elements: &'a [Element], context: &Context<'a>) -> Result<(), Mistake> {
        // The context of an `elif` or `else` that comes next.
        let mut otherwise = context.clone();
        for element in elements {
            self.check_size(element, context)?;
            let line = element.line;
            match (element.name.as_str(), &element.body) {
                ("import", Body::Field(names)) if !self.is_import_of_file(names) => {
                    self.import(names, line, context)?
                }
                (name, Body::Field(value)) => {
                    let Context { presence, branches, section, .. } = context.clone();
                    self.fields.push(Field { name, value, line, presence, branches, section });
                }
                (keyword @ ("if" | "elif"), Body::Section { argument, elements }) => {
                    let around = if keyword == "if" { context.clone() } else { otherwise };
                    let verdict = self.decide(argument, line);
                    self.add(elements, &around.in_branch(argument, verdict, true))?;
                    otherwise = around.in_branch(argument, verdict, false);
                }
                ("else", Body::Section { elements, .. }) => self.add(elements, &otherwise)?,
                (keyword, Body::Section { argument, elements }) => {
                    let section = Some((keyword, argument.as_str()));
                    self.add(elements, &Context { section, ..context.deeper() })?;
                }
            }
        }
        Ok(())
    }

    /// In `cabal.project`, `import` names a file.
    fn is_import_of_file(&self, names: &str) -> bool {
        self.commons.is_empty() && names.contains(['.', '/'])
    }

    fn import(&mut self, names: &str, line: usize, context: &Context<'a>) -> Result<(), Mistake> {
        for name in names.split(',').flat_map(str::split_whitespace) {
            let Some(common) = self.commons.get(name) else {
                return Err(Mistake {
                    line,
                    message: format!("there is no common stanza `{name}`"),
                });
            };
            self.add(common, &context.deeper())?;
        }
        Ok(())
    }

    fn decide(&mut self, condition: &str, line: usize) -> Verdict {
        self.configuration.decide(condition).unwrap_or_else(|message| {
            self.warnings.push(Mistake { line, message });
            None
        })
    }

    fn check_size(&mut self, element: &Element, context: &Context<'_>) -> Result<(), Mistake> {
        self.visited += 1;
        if self.visited <= MAX_ELEMENTS && context.depth <= MAX_DEPTH {
            return Ok(());
        }
        let message = format!(
            "this stanza has more than {MAX_ELEMENTS} fields, or nests more than {MAX_DEPTH} deep"
        );
        Err(Mistake { line: element.line, message })
    }
}
