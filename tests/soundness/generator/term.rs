//! A generated piece of program, which keeps its types and scopes so that it can be shrunk.

use super::grammar::Signature;
use super::types::Type;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sort {
    Definition,
    Expression,
    Pattern,
}

#[derive(Clone)]
pub struct Term {
    pub sort: Sort,
    pub ty: Type,
    pub parts: Vec<Part>,
    /// The local variable that this term mentions or calls.
    pub uses: Option<Signature>,
    pub is_evident: bool,
}

#[derive(Clone)]
pub enum Part {
    Text(String),
    Binder { group: String, variable: Signature },
    Pattern { group: String, term: Term },
    Expression { term: Term, annotated: bool, groups: Vec<String>, extras: Vec<Signature> },
}

/// The variables that are bound among `parts` by the wanted groups.
pub fn bound_by(parts: &[Part], is_wanted: &dyn Fn(&String) -> bool) -> Vec<Signature> {
    let bound = parts.iter().flat_map(|part| match part {
        Part::Binder { group, variable } if is_wanted(group) => vec![variable.clone()],
        Part::Pattern { group, term } if is_wanted(group) => bound_by(&term.parts, &|_| true),
        _ => Vec::new(),
    });
    bound.collect()
}

impl Term {
    pub fn text(sort: Sort, ty: Type, text: &str) -> Term {
        Term { sort, ty, parts: vec![Part::Text(text.into())], uses: None, is_evident: false }
    }

    pub fn render(&self) -> String {
        let render_part = |part: &Part| match part {
            Part::Text(text) => text.clone(),
            Part::Binder { variable, .. } => variable.name.clone(),
            Part::Expression { term, annotated: true, .. } if !term.is_evident => {
                format!("({} :: {})", term.atom(), term.ty)
            }
            Part::Pattern { term, .. } | Part::Expression { term, .. } => term.atom(),
        };
        self.parts.iter().map(render_part).collect()
    }

    fn atom(&self) -> String {
        let text = self.render();
        let mut depth = 0;
        let is_word = text.chars().all(|c| c.is_alphanumeric() || "_'.\"".contains(c));
        let is_bracketed = text[..text.len() - 1].chars().all(|c| {
            depth += i32::from("([".contains(c)) - i32::from(")]".contains(c));
            depth > 0
        });
        if is_word || is_bracketed { text } else { format!("({text})") }
    }

    /// This term and all within it, parents first.
    pub fn subterms(&self) -> Vec<&Term> {
        let children = self.parts.iter().flat_map(|part| match part {
            Part::Pattern { term, .. } | Part::Expression { term, .. } => term.subterms(),
            _ => Vec::new(),
        });
        std::iter::once(self).chain(children).collect()
    }

    /// A copy in which `old`, one of [`Term::subterms`], has given way to `new`.
    pub fn replacing(&self, old: &Term, new: &Term) -> Term {
        if std::ptr::eq(self, old) {
            return new.clone();
        }
        let mut copy = self.clone();
        for (copied, original) in copy.parts.iter_mut().zip(&self.parts) {
            if let Part::Pattern { term, .. } | Part::Expression { term, .. } = copied
                && let Part::Pattern { term: from, .. } | Part::Expression { term: from, .. } =
                    original
            {
                *term = from.replacing(old, new);
            }
        }
        copy
    }

    pub fn is_well_scoped(&self, scope: &[Signature]) -> bool {
        self.uses.iter().all(|variable| scope.contains(variable))
            && self.parts.iter().all(|part| match part {
                Part::Pattern { term, .. } => term.is_well_scoped(scope),
                Part::Expression { term, groups, extras, .. } => {
                    let bound = bound_by(&self.parts, &|group| groups.contains(group));
                    term.is_well_scoped(&[scope, &bound, extras].concat())
                }
                _ => true,
            })
    }
}
