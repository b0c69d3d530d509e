//! A core with its demands, and the uses that it makes of a variable.

use super::demand::{Demands, SignatureOf, annotate_from, signature};
use super::scopes::Definitions;
use crate::ir::{Callee, Core, Term, TermId, Unit, Var};
use crate::project::Db;

pub struct Survey<'a> {
    pub db: &'a Db,
    pub core: &'a Core,
    pub demands: Demands,
    pub definitions: Definitions<'a>,
}

/// One mention of a variable.
#[derive(Clone, Copy)]
pub struct Use {
    /// The match, call or constructor that has the variable, or else the variable itself.
    pub holder: TermId,
    pub role: Role,
    /// Whether the variable is forced when the branch that has this use is taken.
    pub forces: bool,
}

/// What is done with a variable where it is mentioned.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Matched,
    Returned,
    Called,
    /// Passed at this position of a call or a jump.
    Argument(usize),
    /// Put in a field of a constructor.
    Stored,
}

/// What an argument becomes.
pub enum Receiver<'a> {
    /// The parameter of a unit at this position.
    Unit(&'a Unit, usize),
    /// A parameter of a local function or a label, with the body that it is in scope in.
    Local(Var, TermId),
    Other,
}

impl<'a> Survey<'a> {
    pub fn new(db: &'a Db, core: &'a Core) -> Survey<'a> {
        Survey::from_signatures(db, core, signature)
    }

    pub fn from_signatures(db: &'a Db, core: &'a Core, signature_of: SignatureOf) -> Survey<'a> {
        let demands = annotate_from(db, core, signature_of);
        Survey { db, core, demands, definitions: Definitions::of(core) }
    }

    /// The parameters and the body of a local function, a thunk or a label.
    pub fn definition(&self, var: Var) -> Option<(&'a [Var], TermId)> {
        self.definitions.get(var).map(|definition| (definition.params, definition.body))
    }

    /// The local function or label that `term` calls or jumps to.
    pub fn target(&self, term: TermId) -> Option<(&'a [Var], TermId)> {
        match self.core[self.core.call(term).0] {
            Term::Var(var) | Term::Jump(var, _) => self.definition(var),
            _ => None,
        }
    }

    pub fn receiver(&self, used: Use) -> Receiver<'a> {
        let Role::Argument(position) = used.role else { return Receiver::Other };
        match (self.core.callee(used.holder), self.target(used.holder)) {
            (Some(Callee::Unit(unit)), _) if position < unit.arity => {
                Receiver::Unit(unit, position)
            }
            (_, Some((params, body))) if position < params.len() => {
                Receiver::Local(params[position], body)
            }
            _ => Receiver::Other,
        }
    }

    /// The uses of `var` in `term`, in order, without those in code that can never run.
    pub fn uses(&self, var: Var, term: TermId) -> Vec<Use> {
        let mut search = Search { survey: self, var, found: Vec::new() };
        search.term(term, Context::RESULT);
        search.found
    }
}

struct Search<'a> {
    survey: &'a Survey<'a>,
    var: Var,
    found: Vec<Use>,
}

/// Where a term stands within the code that is searched.
#[derive(Clone, Copy)]
struct Context {
    /// The match, call or constructor that receives its value. `None` if that is returned.
    holder: Option<TermId>,
    role: Role,
    /// Whether the term is evaluated when the branch that has it is taken.
    forces: bool,
}

impl Context {
    const RESULT: Context = Context { holder: None, role: Role::Returned, forces: true };

    fn within(self, holder: TermId, role: Role) -> Context {
        Context { holder: Some(holder), role, ..self }
    }
}

impl Search<'_> {
    fn term(&mut self, term: TermId, context: Context) {
        let Survey { core, demands, .. } = self.survey;
        if matches!(core[term], Term::Var(var) | Term::Touch(var, _) if var == self.var) {
            let Context { holder, role, forces } = context;
            self.found.push(Use { holder: holder.unwrap_or(term), role, forces });
        }
        match &core[term] {
            Term::App(head, args) => {
                self.term(*head, context.within(term, Role::Called));
                self.arguments(term, args, context);
            }
            Term::Jump(_, args) | Term::Opaque(args) => self.arguments(term, args, context),
            Term::Con(_, fields) => {
                for field in fields {
                    self.operand(*field, context.within(term, Role::Stored));
                }
            }
            Term::Lambda(_, body) => self.term(*body, Context { forces: false, ..Context::RESULT }),
            Term::Let(var, value, body) => {
                self.term(*body, context);
                self.definition(*var, *value, context);
            }
            Term::LetRec(bindings, body) => {
                self.term(*body, context);
                for (var, value) in bindings {
                    self.definition(*var, *value, context);
                }
            }
            Term::Case(scrutinee, alternatives) => {
                self.term(*scrutinee, context.within(term, Role::Matched));
                if demands.outcome(*scrutinee).may_return {
                    for alternative in alternatives {
                        self.term(alternative.body, context);
                    }
                }
            }
            Term::Join { value, body, .. } => {
                self.term(*body, context);
                self.term(*value, context);
            }
            _ => {
                for child in core.children(term) {
                    self.term(child, context);
                }
            }
        }
    }

    fn arguments(&mut self, call: TermId, args: &[TermId], context: Context) {
        for (position, arg) in args.iter().enumerate() {
            self.operand(*arg, context.within(call, Role::Argument(position)));
        }
    }

    /// An argument or a field, which is skipped if nothing uses it.
    fn operand(&mut self, term: TermId, context: Context) {
        if let Some(demand) = self.survey.demands.passed(term)
            && !demand.is_absent()
        {
            self.term(term, Context { forces: context.forces && demand.is_strict(), ..context });
        }
    }

    /// A local definition that is used counts as a branch of its own.
    fn definition(&mut self, var: Var, value: TermId, context: Context) {
        if self.survey.demands.on(var).is_some_and(|demand| !demand.is_absent()) {
            let (_, body) = self.survey.core.function(value);
            self.term(body, Context { forces: context.forces, ..Context::RESULT });
        }
    }
}
