//! Builds a term of a given type, by choosing a form and filling its holes.
//!
//! GHC must never meet an ambiguous type. So the surroundings of a hole always settle its type:
//! the first hole that brings in a new type variable gets an annotation.

use super::grammar::{Form, GRAMMAR, Piece, Signature};
use super::term::{Part, Sort, Term, bound_by};
use super::types::Type;
use super::{Generator, Language};

/// The sections of the grammar that expressions come from, and how often each is tried.
const EXPRESSIONS: [(&str, usize); 11] = [
    ("control", 14),
    ("typed", 14),
    ("call", 10),
    ("monadic", 14),
    ("io", 20),
    ("partial-call", 4),
    ("feature", 4),
    ("constrained", 3),
    ("evidence", 2),
    ("recursion", 3),
    ("failure", 1),
];

#[derive(Clone, Copy)]
pub struct Goal<'a> {
    pub sort: Sort,
    pub ty: &'a Type,
    pub scope: &'a [Signature],
    /// About how many forms may be used, not counting leaves.
    pub size: usize,
}

impl Generator {
    pub(super) fn expression(&mut self, goal: Goal) -> Term {
        for _ in 0..10_000 {
            let term = match self.rng.u8(..100) {
                0..90 if goal.size == 0 => {
                    self.local_call(goal).or_else(|| self.any_of("leaf", goal))
                }
                _ if goal.size == 0 => self.any_of("leaf", goal),
                0..20 => self.local_call(goal),
                20..28 => self.earlier_call(goal),
                28..32 if self.language == Language::Rebound => self.any_of("rebound", goal),
                _ => {
                    let sections: Vec<&str> =
                        EXPRESSIONS.iter().flat_map(|&(name, often)| vec![name; often]).collect();
                    let section = sections[self.rng.usize(..sections.len())];
                    self.any_of(section, goal)
                }
            };
            if let Some(term) = term {
                return term;
            }
        }
        panic!("the grammar has no leaf of type {}", goal.ty)
    }

    fn pattern(&mut self, goal: Goal) -> Term {
        let section = match self.rng.u8(..100) {
            _ if goal.size == 0 => "simple-pattern",
            0..35 => "constructor-pattern",
            35..45 => "pattern",
            _ => "simple-pattern",
        };
        self.any_of(section, goal).unwrap_or_else(|| self.pattern(Goal { size: 0, ..goal }))
    }

    pub(super) fn any_of(&mut self, section: &str, goal: Goal) -> Option<Term> {
        let forms = GRAMMAR.forms[section].iter();
        let mut fitting: Vec<&Form> =
            forms.filter(|it| it.ty.matching(goal.ty).is_some()).collect();
        self.rng.shuffle(&mut fitting);
        // A definition mostly names all the parameters that it can.
        if goal.sort == Sort::Definition && self.chance(80) {
            let wanted = goal.ty.uncurried().0.len().min(3);
            fitting.sort_by_key(|form| form.ty.uncurried().0.len() < wanted);
        }
        fitting.into_iter().find_map(|form| self.fill(form, goal))
    }

    /// A variable in scope, with the arguments that bring it to the wanted type.
    fn local_call(&mut self, goal: Goal) -> Option<Term> {
        let mut calls = Vec::new();
        for variable in goal.scope {
            let most = if goal.size == 0 && self.chance(60) { 0 } else { variable.arity() };
            let forms = (0..=most).map(|given| (variable, given, variable.call(given)));
            calls.extend(
                forms.filter(|(_, given, form)| {
                    form.ty == *goal.ty && (*given > 0 || goal.size < 2)
                }),
            );
        }
        let (variable, _, form) = self.pick(&calls)?;
        // With no size left, only a smaller scope keeps calls from nesting without end.
        let others = goal.scope.iter().filter(|it| goal.size > 0 || it.arity() == 0);
        let term = self.fill(form, Goal { scope: &others.cloned().collect::<Vec<_>>(), ..goal })?;
        Some(Term { uses: Some(Signature::clone(variable)), ..term })
    }

    /// A call to one of the last few functions of the module.
    fn earlier_call(&mut self, goal: Goal) -> Option<Term> {
        let recent = self.earlier.iter().rev().take(12);
        let mut forms: Vec<Form> =
            recent.flat_map(|it| (1..=it.arity()).map(|given| it.call(given))).collect();
        self.rng.shuffle(&mut forms);
        forms.iter().find_map(|form| self.fill(form, goal))
    }

    pub(super) fn fill(&mut self, form: &Form, goal: Goal) -> Option<Term> {
        let matched = form.ty.matching(goal.ty)?;
        let mut settled: Vec<_> = matched.keys().copied().collect();
        let types = form.pieces.iter().filter_map(Piece::ty);
        let chosen = self.instantiate(&form.context, types, matched, goal.scope)?;
        let suffix = self.fresh();

        // Patterns go first, since a `where` binds variables for the holes to its left.
        let mut parts = Vec::new();
        for piece in &form.pieces {
            let ty = piece.ty().map_or_else(|| goal.ty.clone(), |it| it.substitute(&chosen));
            parts.push(match piece {
                Piece::Text(text) => Part::Text(with_fresh_names(text, suffix)),
                Piece::Type(_) => Part::Text(ty.atom()),
                Piece::Binder { group, .. } => {
                    let name = format!("v{}", self.fresh());
                    let variable = Signature { name, context: Vec::new(), ty };
                    Part::Binder { group: group.clone(), variable }
                }
                Piece::Pattern { group, .. } => {
                    let size = match goal.sort {
                        Sort::Pattern => goal.size.saturating_sub(1),
                        _ => goal.size.min(1) * 2,
                    };
                    let term = self.pattern(Goal { sort: Sort::Pattern, ty: &ty, size, ..goal });
                    Part::Pattern { group: group.clone(), term }
                }
                Piece::Expression { .. } => Part::Text(String::new()),
            });
        }

        let is_hole = |piece: &&Piece| matches!(piece, Piece::Expression { .. });
        let mut sizes = self.shares(goal.size, form.pieces.iter().filter(is_hole).count());
        for (index, piece) in form.pieces.iter().enumerate() {
            let Piece::Expression { ty, annotated, groups, extras } = piece else { continue };
            let annotated = *annotated || ty.variables().any(|it| !settled.contains(&it));
            settled.extend(ty.variables());
            let instantiated = |extra: &Signature| Signature {
                name: with_fresh_names(&extra.name, suffix),
                context: Vec::new(),
                ty: extra.ty.substitute(&chosen),
            };
            let extras: Vec<Signature> = extras.iter().map(instantiated).collect();
            let bound = bound_by(&parts, &|group| groups.contains(group));
            let term = self.expression(Goal {
                sort: Sort::Expression,
                ty: &ty.substitute(&chosen),
                // Twice, so that recursive calls and local functions are chosen more often.
                scope: &[goal.scope, &bound, &extras, &extras].concat(),
                size: sizes.pop().unwrap_or(0),
            });
            parts[index] = Part::Expression { term, annotated, groups: groups.clone(), extras };
        }
        let (sort, ty) = (goal.sort, goal.ty.clone());
        Some(Term { sort, ty, parts, uses: None, is_evident: form.is_evident })
    }

    /// Divides what is left of `size`, after one form, among its holes.
    fn shares(&mut self, size: usize, holes: usize) -> Vec<usize> {
        let mut shares = vec![0; holes];
        for _ in (1..size).filter(|_| holes > 0) {
            shares[self.rng.usize(..holes)] += 1;
        }
        shares
    }

    fn fresh(&mut self) -> usize {
        self.names += 1;
        self.names
    }
}

/// Turns `#go` into `go7`.
fn with_fresh_names(text: &str, suffix: usize) -> String {
    let mut chunks = text.split('#');
    let start = chunks.next().unwrap_or_default().to_string();
    chunks.fold(start, |text, chunk| {
        let end = chunk.find(|c: char| !c.is_alphabetic()).unwrap_or(chunk.len());
        format!("{text}{}{suffix}{}", &chunk[..end], &chunk[end..])
    })
}
