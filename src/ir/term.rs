//! Terms, and the arena that holds those of one definition.

use std::ops::Index;
use std::sync::Arc;

use salsa::plumbing::AsId;
use smallvec::SmallVec;

use crate::names::Def;
use crate::names::code::{LocalId, fit};
use crate::project::Db;
use crate::syntax::surface::{Literal, Path};
use crate::syntax::{Name, NodeId};
use crate::vocabulary::{Signature, Symbol, Type};

use super::{Constructor, Unit, UnitKey};

/// The code of one definition. Every variable is bound once, so there is no shadowing. The module
/// `validate` has the other invariants.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Core {
    id: CoreId,
    pub root: TermId,
    terms: Vec<Node>,
    pub(super) vars: Vec<VarInfo>,
    /// The definition itself, then each one that was unfolded into it.
    pub(super) unfoldings: Vec<Unfolding>,
    /// The stand-ins that are bound to a value which is evaluated already, in ascending order.
    pub(super) evaluated: Vec<Var>,
}

#[derive(Debug, PartialEq, Eq)]
struct Node {
    term: Term,
    origin: Origin,
    is_repeated: bool,
    is_duplicated: bool,
    /// Only for a lambda that is eta-expanded.
    written_arity: Option<u8>,
}

/// Tells cores apart. A [`TermId`] or a [`Var`] means something only together with this.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum CoreId {
    /// Templates never leave this layer, so they need not be told apart.
    #[default]
    Template,
    /// One variant of the code of the unit whose key has this id.
    Unit(salsa::Id, Variant),
}

/// The three ways in which a template is simplified.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Variant {
    /// See [`core`](super::core).
    Plain,
    /// See [`traced_core`](super::traced_core).
    Traced,
    /// See [`folded_core`](super::folded_core).
    Folded,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct TermId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Var(pub u32);

/// The parts of a term. Up to four take no more room than an empty `Vec`, and no allocation.
pub type Terms = SmallVec<[TermId; 4]>;
pub type Vars = SmallVec<[Var; 4]>;

impl Var {
    /// In simplified code, this stands for any variable that broken source leaves unbound.
    pub(super) const UNBOUND: Var = Var(0);
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Term {
    Var(Var),
    Literal(Literal),
    Token(Token),
    Global(Arc<Callee>),
    /// Saturated and lazy: strict fields are forced by a `Case` around it.
    Con(Constructor, Terms),
    App(TermId, Terms),
    Lambda(Vars, TermId),
    Let(Var, TermId, TermId),
    LetRec(Vec<(Var, TermId)>, TermId),
    /// Always evaluates its scrutinee.
    Case(TermId, Vec<Alternative>),
    /// A join point: `value` is code that several branches of `body` end in. They reach it with a
    /// `Jump` to `label`, from tail positions only.
    Join {
        label: Var,
        params: Vars,
        value: TermId,
        body: TermId,
    },
    Jump(Var, Terms),
    /// An unknown value, which may use these terms in any way or not at all.
    Opaque(Terms),
    /// A failed match or a missing field.
    Bottom,
    /// A visible effect or a precise exception may happen, and then the term is evaluated.
    Effect(TermId),
    /// Binds a stand-in for a source variable. See Note [Tracing binders].
    Watch(Var, TermId),
    /// The term, reached through the source variable that the stand-in is for.
    Touch(Var, TermId),
    /// Only in templates.
    Reference(Box<Reference>),
}

/// What is passed to an action to run it. See Note [Effects].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token {
    /// Runs an `IO` action, whose effects can be seen.
    World,
    /// Runs an `ST` action, whose effects cannot.
    Thread,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Callee {
    /// A function of the user's, or a model, that was not unfolded.
    Unit(Unit),
    /// A library function, a method or a foreign import that is known by its signature.
    Compiled(Symbol, Signature),
    /// A function of which only the name is known: a primitive without a signature, say.
    Unknown(Symbol),
    /// A function of the user's that is too many calls away. See Note [Call depth].
    Distant(Name),
    /// A class method whose instance is not known.
    Method(Symbol),
    /// A name that is not in scope, as far as whnf can tell.
    Unresolved(Path),
    /// `load r` is `(# x #)`, where `x` is what the reference `r` holds.
    Load,
    /// `store r x` keeps `x` in the reference `r`.
    Store,
}

/// A name whose meaning depends on its type arguments.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reference {
    Function(Def, Vec<Type>),
    Method(Symbol, Vec<Type>),
    Local(Var, Vec<Type>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Alternative {
    pub pattern: Pattern,
    pub body: TermId,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Pattern {
    Con(Constructor, Vars),
    Literal(Literal),
    /// Comes last, and may name the value.
    Any(Option<Var>),
}

/// Where a term was written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Origin {
    /// A node of the definition that [`Core::def_of`] gives, or none for that definition as a whole.
    pub node: Option<NodeId>,
    /// An index into [`Core::unfoldings`].
    pub(super) unfolding: u32,
}

/// An [`Origin`] that makes sense outside its [`Core`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Site {
    pub def: Def,
    pub node: Option<NodeId>,
}

/// One copy of a definition's code within a [`Core`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Unfolding {
    pub def: Def,
    /// The call that was replaced by the copy. `None` for the core's own definition.
    pub site: Option<Origin>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct VarInfo {
    /// Empty for a temporary.
    pub name: Name,
    pub origin: Origin,
    /// The variable of the definition's own body that this defines or stands in for.
    pub local: Option<LocalId>,
}

impl Core {
    pub(super) fn new(def: Def) -> Core {
        Core { unfoldings: vec![Unfolding { def, site: None }], ..Core::default() }
    }

    /// An empty core for one variant of a unit, with room for `capacity` terms.
    pub(super) fn for_unit(db: &Db, key: UnitKey<'_>, variant: Variant, capacity: usize) -> Core {
        Core {
            id: CoreId::Unit(key.as_id(), variant),
            terms: Vec::with_capacity(capacity),
            ..Core::new(key.unit(db).def)
        }
    }

    pub fn id(&self) -> CoreId {
        self.id
    }

    /// The definition whose code this is.
    pub fn def(&self) -> Def {
        self.unfoldings[0].def
    }

    pub fn terms(&self) -> impl ExactSizeIterator<Item = (TermId, &Term)> {
        self.terms.iter().enumerate().map(|(index, node)| (TermId(index as u32), &node.term))
    }

    pub fn vars(&self) -> impl ExactSizeIterator<Item = (Var, &VarInfo)> {
        self.vars.iter().enumerate().map(|(index, info)| (Var(index as u32), info))
    }

    pub fn origin(&self, term: TermId) -> Origin {
        self.terms[term.0 as usize].origin
    }

    /// Whether the runtime may evaluate `term` again where the code shows one evaluation.
    ///
    /// Note [Repeated evaluation]
    /// `atomically (readTVar v >>= \n -> check (f n))` shows one call of `f`, but the transaction
    /// is run again until it succeeds. Only use counts depend on that, so it is a mark on a term
    /// and not a loop, which the leak analysis would take for a real one.
    pub fn is_repeated(&self, term: TermId) -> bool {
        self.terms[term.0 as usize].is_repeated
    }

    pub(super) fn mark_repeated(&mut self, term: TermId) {
        self.terms[term.0 as usize].is_repeated = true;
    }

    /// Whether `term` does work that the source shares with another place in this core.
    ///
    /// Note [Duplicated work]
    /// `let g = f 1 in g 2 + g 3` is simplified to `f 1 2 + f 1 3`, to see what the calls force. That
    /// `f` then looks called twice claims too little, which is safe. But each of its results looks
    /// called once, while the source calls one result twice. So in duplicated work, the result of
    /// any call counts as used many times.
    pub fn is_duplicated(&self, term: TermId) -> bool {
        self.terms[term.0 as usize].is_duplicated
    }

    pub(super) fn mark_duplicated(&mut self, term: TermId) {
        self.terms[term.0 as usize].is_duplicated = true;
    }

    /// If a lambda has more parameters than it was written with, how many it had.
    /// See Note [Eta expansion].
    pub fn eta_expanded_from(&self, lambda: TermId) -> Option<usize> {
        self.terms[lambda.0 as usize].written_arity.map(usize::from)
    }

    pub(super) fn mark_eta_expanded(&mut self, lambda: TermId, written_arity: usize) {
        // Too low a number only makes more work look shared.
        let arity = u8::try_from(written_arity).unwrap_or(u8::MAX);
        self.terms[lambda.0 as usize].written_arity = Some(arity);
    }

    /// The definition in which the code at `origin` was written.
    pub fn def_of(&self, origin: Origin) -> Def {
        self.unfoldings[origin.unfolding as usize].def
    }

    /// The call whose unfolding brought this code here, unless it is the definition's own.
    fn call_site(&self, origin: Origin) -> Option<Origin> {
        self.unfoldings[origin.unfolding as usize].site
    }

    /// `origin`, then the call that brought it here, and so on up to the definition's own code.
    pub fn trail(&self, origin: Origin) -> impl Iterator<Item = Site> {
        let origins = std::iter::successors(Some(origin), |origin| self.call_site(*origin));
        origins.map(|origin| Site { def: self.def_of(origin), node: origin.node })
    }

    /// The nearest place to `term` that the user wrote.
    pub fn site(&self, term: TermId) -> Site {
        let written = self.trail(self.origin(term)).find(|site| !site.def.is_model());
        written.unwrap_or_else(|| self.own_site(term))
    }

    /// The place in the definition itself that `term` stands for.
    pub fn own_site(&self, term: TermId) -> Site {
        let whole = Site { def: self.def(), node: None };
        self.trail(self.origin(term)).last().unwrap_or(whole)
    }

    /// The library function that the user called, if `term` is part of its model.
    pub fn model_around(&self, term: TermId) -> Option<Def> {
        self.trail(self.origin(term)).map(|site| site.def).take_while(|def| def.is_model()).last()
    }

    /// What the user calls `var`.
    pub fn written_name(&self, var: Var) -> Option<Name> {
        let VarInfo { name, origin, .. } = self[var];
        if name.is_empty() || self.def_of(origin).is_model() { None } else { Some(name) }
    }

    /// Whether a stand-in is bound to a value that is evaluated already. See Note [Tracing binders].
    pub fn is_bound_evaluated(&self, stand_in: Var) -> bool {
        self.evaluated.binary_search(&stand_in).is_ok()
    }

    /// The parameters and the body of a term, which need not be a lambda.
    pub fn function(&self, term: TermId) -> (&[Var], TermId) {
        match &self[term] {
            Term::Lambda(params, body) => (params, *body),
            _ => (&[], term),
        }
    }

    pub(super) fn add(&mut self, term: Term, origin: Origin) -> TermId {
        self.terms.push(Node {
            term,
            origin,
            is_repeated: false,
            is_duplicated: false,
            written_arity: None,
        });
        TermId(self.terms.len() as u32 - 1)
    }

    pub(super) fn add_var(&mut self, info: VarInfo) -> Var {
        self.vars.push(info);
        Var(self.vars.len() as u32 - 1)
    }

    /// Sets the root, and gives back the memory that was reserved for more terms.
    pub(super) fn finish(mut self, root: TermId) -> Core {
        fit(&mut self.terms);
        fit(&mut self.vars);
        fit(&mut self.unfoldings);
        Core { root, ..self }
    }
}

impl Index<TermId> for Core {
    type Output = Term;

    fn index(&self, id: TermId) -> &Term {
        &self.terms[id.0 as usize].term
    }
}

impl Index<Var> for Core {
    type Output = VarInfo;

    fn index(&self, var: Var) -> &VarInfo {
        &self.vars[var.0 as usize]
    }
}

impl Pattern {
    pub fn vars(&self) -> &[Var] {
        match self {
            Pattern::Con(_, fields) => fields,
            Pattern::Literal(_) => &[],
            Pattern::Any(var) => var.as_slice(),
        }
    }
}
