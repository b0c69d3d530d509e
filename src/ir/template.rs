//! A definition's code before its types are known, with the measures that guide simplification.

use rustc_hash::FxHashMap;

use super::term::Reference;
use super::{Core, Term, TermId, Var, lower};
use crate::names::DefKey;
use crate::syntax::Name;

#[derive(Debug, PartialEq, Eq)]
pub(super) struct Template {
    pub core: Core,
    pub type_parameters: Vec<Name>,
    /// The variables that `let` and `where` define outright.
    pub definitions: FxHashMap<Var, Definition>,
    uses: Vec<u8>,
    ranks: Vec<u32>,
    sizes: Vec<u32>,
}

#[derive(Debug, PartialEq, Eq)]
pub(super) struct Definition {
    pub type_parameters: Vec<Name>,
    /// The arguments of a full call, by its type.
    pub arity: usize,
}

#[salsa::tracked(returns(as_ref))]
pub(super) fn template<'db>(db: &'db dyn salsa::Database, key: DefKey<'db>) -> Option<Template> {
    lower::lower(db, key.def(db))
}

impl Template {
    pub fn new(
        core: Core,
        type_parameters: Vec<Name>,
        definitions: FxHashMap<Var, Definition>,
    ) -> Template {
        let vars = core.vars().len();
        let mut measurer = Measurer {
            core: &core,
            uses: vec![0; vars],
            ranks: vec![0; vars],
            sizes: vec![0; core.terms().len()],
            binders: 0,
            is_live: true,
        };
        measurer.term(core.root);
        let Measurer { uses, ranks, sizes, .. } = measurer;
        Template { core, type_parameters, definitions, uses, ranks, sizes }
    }

    /// How often live code mentions `var`.
    pub fn uses(&self, var: Var) -> u8 {
        self.uses[var.0 as usize]
    }

    /// A number that is greater than those of all variables in scope where `var` is bound.
    pub fn rank(&self, var: Var) -> u32 {
        self.ranks[var.0 as usize]
    }

    pub fn size(&self, term: TermId) -> usize {
        self.sizes[term.0 as usize] as usize
    }
}

/// Counts uses, ranks binders and sizes terms, in one walk over a template.
struct Measurer<'a> {
    core: &'a Core,
    uses: Vec<u8>,
    ranks: Vec<u32>,
    sizes: Vec<u32>,
    /// How many binders have been passed.
    binders: u32,
    /// False inside the value of a variable that nothing uses.
    is_live: bool,
}

impl Measurer<'_> {
    /// Gives the size of the term.
    fn term(&mut self, id: TermId) -> u32 {
        let inner = match &self.core[id] {
            Term::Var(var) => self.mention(*var),
            Term::Reference(reference) => match **reference {
                Reference::Local(var, _) => self.mention(var),
                _ => 0,
            },
            Term::Literal(_) | Term::Token(_) | Term::Global(_) | Term::Bottom => 0,
            Term::Con(_, parts) | Term::Opaque(parts) => self.all(parts),
            Term::App(head, args) => self.term(*head) + self.all(args),
            Term::Lambda(params, body) => self.under(params, *body),
            Term::Let(var, value, body) | Term::Join { label: var, value, body, .. } => {
                // The body comes first, since it decides whether the value is live.
                self.under(&[*var], *body) + self.value_of(*var, *value)
            }
            Term::LetRec(bindings, body) => {
                for (var, _) in bindings {
                    self.bind(*var);
                }
                bindings.iter().map(|(_, value)| self.term(*value)).sum::<u32>() + self.term(*body)
            }
            Term::Case(scrutinee, alternatives) => {
                let mut size = self.term(*scrutinee);
                for alternative in alternatives {
                    size += self.under(alternative.pattern.vars(), alternative.body);
                }
                size
            }
            Term::Jump(label, args) => self.mention(*label) + self.all(args),
            Term::Effect(body) | Term::Watch(_, body) | Term::Touch(_, body) => self.term(*body),
        };
        self.sizes[id.0 as usize] = inner + 1;
        inner + 1
    }

    fn all(&mut self, terms: &[TermId]) -> u32 {
        terms.iter().map(|term| self.term(*term)).sum()
    }

    fn under(&mut self, vars: &[Var], body: TermId) -> u32 {
        for var in vars {
            self.bind(*var);
        }
        self.term(body)
    }

    /// What only an unused variable mentions is not used either.
    fn value_of(&mut self, var: Var, value: TermId) -> u32 {
        let was_live = self.is_live;
        self.is_live &= self.uses[var.0 as usize] > 0;
        let size = self.term(value);
        self.is_live = was_live;
        size
    }

    fn bind(&mut self, var: Var) {
        self.binders += 1;
        self.ranks[var.0 as usize] = self.binders;
    }

    /// Counts a use of `var`, and gives its size, which is nothing.
    fn mention(&mut self, var: Var) -> u32 {
        let uses = &mut self.uses[var.0 as usize];
        *uses = uses.saturating_add(u8::from(self.is_live));
        0
    }
}
