//! What the variables and type variables of a template stand for at some point of the pass.

use std::rc::Rc;

use super::slots::SlotId;
use super::targets::InstanceId;
use crate::ir::template::Template;
use crate::ir::{Origin, Term, TermId, Var};
use crate::syntax::Name;
use crate::vocabulary::Type;

/// How deep a type is followed while picking instances.
const TYPE_DEPTH: usize = 8;

/// The variables in scope at some point of a template, and the slots that they stand for.
#[derive(Clone, Copy)]
pub(super) struct Env {
    /// An index into [`Scopes::frames`].
    frame: u32,
    /// The innermost variable, as an index into [`Scopes::links`].
    link: u32,
}

/// A term of a template, with the meaning of its free variables.
#[derive(Clone, Copy)]
pub(super) struct Closure {
    pub term: TermId,
    pub env: Env,
}

pub(super) type TypeBindings = Rc<[(Name, Type)]>;

pub(super) fn bind_types(template: &Template, types: &[Type]) -> TypeBindings {
    template.type_parameters.iter().copied().zip(types.iter().cloned()).collect()
}

/// One use of a template.
#[derive(Clone)]
pub(super) struct Frame<'db> {
    pub template: &'db Template,
    /// What its type parameters stand for.
    pub types: TypeBindings,
    /// Frames of one instance have the same template and types. `None` for a frame that is like no
    /// other.
    instance: Option<InstanceId>,
    /// Its index among the unfoldings of the output.
    unfolding: u32,
    /// The code that called it.
    caller: Option<Env>,
}

/// One variable of an environment, which is a persistent list ordered by [`Template::rank`]. Each
/// link also points far up the list, in the skew-binary manner, so a lookup takes logarithmic time.
#[derive(Clone, Copy, Default)]
struct Link {
    rank: u32,
    slot: SlotId,
    /// The number of links from here to the end of the list.
    length: u32,
    parent: u32,
    /// The parent, or a link further up.
    skip: u32,
}

/// The arena of all environments of one pass. Link 0 is the empty list.
pub(super) struct Scopes<'db> {
    frames: Vec<Frame<'db>>,
    links: Vec<Link>,
}

impl Env {
    pub fn at(self, term: TermId) -> Closure {
        Closure { term, env: self }
    }
}

impl Closure {
    pub fn at(self, term: TermId) -> Closure {
        self.env.at(term)
    }
}

impl Frame<'_> {
    /// Whether this is a copy of a callee, as opposed to the definition that is being simplified.
    pub fn is_unfolded(&self) -> bool {
        self.caller.is_some()
    }
}

impl<'db> Scopes<'db> {
    pub fn new() -> Scopes<'db> {
        Scopes { frames: Vec::new(), links: vec![Link::default()] }
    }

    /// The whole of the template that is being simplified, at `types`.
    pub fn enter_root(&mut self, template: &'db Template, types: &[Type]) -> Closure {
        let types = bind_types(template, types);
        self.enter(Frame { template, types, instance: None, unfolding: 0, caller: None })
    }

    /// The whole of a template that is unfolded within the code of `caller`.
    pub fn enter_callee(
        &mut self,
        template: &'db Template,
        types: TypeBindings,
        instance: InstanceId,
        unfolding: u32,
        caller: Env,
    ) -> Closure {
        let instance = Some(instance);
        self.enter(Frame { template, types, instance, unfolding, caller: Some(caller) })
    }

    fn enter(&mut self, frame: Frame<'db>) -> Closure {
        let root = frame.template.core.root;
        self.frames.push(frame);
        Env { frame: self.frames.len() as u32 - 1, link: 0 }.at(root)
    }

    pub fn instance(&self, env: Env) -> Option<InstanceId> {
        self.frame(env).instance
    }

    /// `env`, with the type parameters of a local binding added. Types that are left out are unknown.
    pub fn with_types(&mut self, env: Env, names: &[Name], types: &[Type]) -> Env {
        if names.is_empty() {
            return env;
        }
        let frame = self.frame(env);
        let given = |(index, name): (usize, &Name)| {
            (*name, types.get(index).cloned().unwrap_or(Type::Unknown))
        };
        let types =
            frame.types.iter().cloned().chain(names.iter().enumerate().map(given)).collect();
        self.frames.push(Frame { types, instance: None, ..frame.clone() });
        Env { frame: self.frames.len() as u32 - 1, ..env }
    }

    /// `types`, with each type variable replaced by what it stands for in `env`.
    pub fn close_types(&self, env: Env, types: &[Type]) -> Vec<Type> {
        types.iter().map(|ty| ty.substitute(&self.frame(env).types).truncated(TYPE_DEPTH)).collect()
    }

    /// `env`, with `var` standing for `slot`.
    pub fn extend(&mut self, env: Env, var: Var, slot: SlotId) -> Env {
        let parent = self.links[env.link as usize];
        let far = self.links[parent.skip as usize];
        // Two skips of the same length in a row are joined into one.
        let is_balanced =
            parent.length - far.length == far.length - self.links[far.skip as usize].length;
        let skip = if is_balanced { far.skip } else { env.link };
        let rank = self.template(env).rank(var);
        self.links.push(Link { rank, slot, length: parent.length + 1, parent: env.link, skip });
        Env { link: self.links.len() as u32 - 1, ..env }
    }

    /// A variable that is not in scope, as only broken code has, is [`SlotId::UNKNOWN`].
    pub fn lookup(&self, env: Env, var: Var) -> SlotId {
        let rank = self.template(env).rank(var);
        let mut link = &self.links[env.link as usize];
        while link.rank > rank {
            let far = &self.links[link.skip as usize];
            link = if far.rank >= rank { far } else { &self.links[link.parent as usize] };
        }
        if link.rank == rank { link.slot } else { SlotId::UNKNOWN }
    }

    /// The frame of `env`, then that of its caller, and so on.
    pub fn ancestry(&self, env: Env) -> impl Iterator<Item = &Frame<'db>> + Clone {
        std::iter::successors(Some(self.frame(env)), |frame| Some(self.frame(frame.caller?)))
    }

    pub fn template(&self, env: Env) -> &'db Template {
        self.frame(env).template
    }

    pub fn term(&self, closure: Closure) -> &'db Term {
        &self.template(closure.env).core[closure.term]
    }

    /// The number of parameters of a lambda, and zero for any other term.
    pub fn written_arity(&self, closure: Closure) -> usize {
        self.template(closure.env).core.function(closure.term).0.len()
    }

    /// See Note [Repeated evaluation].
    pub fn is_repeated(&self, closure: Closure) -> bool {
        self.template(closure.env).core.is_repeated(closure.term)
    }

    pub fn size(&self, closure: Closure) -> usize {
        self.template(closure.env).size(closure.term)
    }

    pub fn origin(&self, closure: Closure) -> Origin {
        self.placed(closure.env, self.template(closure.env).core.origin(closure.term))
    }

    /// An origin within the template of `env`, as an origin within the output.
    pub fn placed(&self, env: Env, origin: Origin) -> Origin {
        Origin { unfolding: self.frame(env).unfolding, ..origin }
    }

    fn frame(&self, env: Env) -> &Frame<'db> {
        &self.frames[env.frame as usize]
    }
}
