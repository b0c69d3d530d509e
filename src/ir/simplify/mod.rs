//! From a template to the code of a unit, by evaluating what can be evaluated.
//!
//! One pass walks the template with an environment and a *continuation*, which says what will be
//! done with the value: nothing, a call or a match. A lambda that meets a call, or a constructor
//! that meets a match, is reduced. Whatever is left is written out.
//!
//! Every step keeps the meaning, except that it may repeat work. That can only make a variable look
//! used more often than it is.

mod calls;
mod cases;
mod closing;
mod continuation;
mod definitions;
mod env;
mod slots;

use rustc_hash::FxHashMap;
use salsa::plumbing::AsId;

use self::cases::Fact;
use self::closing::Pending;
use self::continuation::{Cont, ContId};
use self::env::{Closure, Scopes};
use self::slots::{Slot, SlotId};
use super::lower::lower;
use super::template::Template;
use super::term::{VarInfo, Variant};
use super::{Core, CoreId, Origin, Term, TermId, Unit, UnitKey, Var};
use crate::project::Db;
use crate::vocabulary::Module;

/// How much code may be copied into a definition: this much, and so much for each of its own terms.
const BASE_FUEL: usize = 2_000;
const FUEL_PER_TERM: usize = 30;

/// Past these, the pass gives up. Steps are counted as a multiple of the fuel.
const MAX_DEPTH: usize = 30_000;
const STEPS_PER_FUEL: usize = 4;

/// A lambda of `unit.arity` parameters, unless that is zero.
#[salsa::tracked]
pub fn core<'db>(db: &'db dyn salsa::Database, key: UnitKey<'db>) -> Core {
    identified(simplify(db, key.unit(db), false), key, Variant::Plain)
}

/// As [`core`], with a stand-in for each variable of the source, and with every local function.
///
/// Note [Tracing binders]
/// Simplification removes most variables, yet a hint needs the demand on each. So a `Watch` marks
/// where one was bound, and a `Touch` wherever its value is reached through it. An analysis treats
/// the stand-in as any other variable.
pub fn traced_core(db: &Db, unit: &Unit) -> Core {
    identified(simplify(db, unit, true), unit.clone().key(db), Variant::Traced)
}

/// As [`core`], with every call left as it is written.
pub fn folded_core(db: &Db, unit: &Unit) -> Option<Core> {
    let template = &lower(db, unit.def)?;
    let core = Simplifier::new(db, unit, template, false, false).run(unit, template)?;
    Some(identified(core, unit.clone().key(db), Variant::Folded))
}

fn identified(mut core: Core, key: UnitKey<'_>, variant: Variant) -> Core {
    core.id = CoreId::Unit(key.as_id(), variant);
    core
}

fn simplify(db: &Db, unit: &Unit, traced: bool) -> Core {
    // Only templates that are unfolded are worth keeping in memory.
    let template = lower(db, unit.def);
    let attempts = template.iter().flat_map(|template| {
        [true, false].into_iter().filter_map(move |copies| {
            Simplifier::new(db, unit, template, traced, copies).run(unit, template)
        })
    });
    let core = { attempts }.next().unwrap_or_else(|| unknown_function(unit));
    log::trace!("{} = {core}", unit.def.name);
    core
}

fn unknown_function(unit: &Unit) -> Core {
    let (mut core, origin) = (Core::new(unit.def), Origin::default());
    let params: Vec<_> = (0..unit.arity).map(|_| core.add_var(VarInfo::default())).collect();
    let parts = params.iter().map(|param| core.add(Term::Var(*param), origin)).collect();
    let body = core.add(Term::Opaque(parts), origin);
    let root = if params.is_empty() { body } else { core.add(Term::Lambda(params, body), origin) };
    core.finish(root)
}

struct Simplifier<'db> {
    db: &'db Db,
    module: Module,
    traced: bool,
    out: Core,
    scopes: Scopes<'db>,
    slots: Vec<Slot>,
    conts: Vec<Cont<'db>>,
    /// Bindings that are written out, if they are needed, once the code in their scope is.
    pending: Vec<Pending>,
    /// What the enclosing matches say of variables of the output.
    facts: FxHashMap<Var, Fact>,
    /// How many lambdas of the output enclose this point.
    lambdas: u32,
    fuel: usize,
    steps: usize,
    depth: usize,
}

impl<'db> Simplifier<'db> {
    fn new(
        db: &'db Db,
        unit: &Unit,
        template: &Template,
        traced: bool,
        copies: bool,
    ) -> Simplifier<'db> {
        let size = template.size(template.core.root);
        let fuel = BASE_FUEL + FUEL_PER_TERM * size;
        Simplifier {
            db,
            module: unit.def.module,
            traced,
            out: Core::with_room(unit.def, 2 * size),
            scopes: Scopes::new(),
            slots: Vec::with_capacity(2 * size),
            conts: vec![Cont::Stop],
            pending: Vec::new(),
            facts: FxHashMap::default(),
            lambdas: 0,
            fuel: if copies { fuel } else { 0 },
            steps: STEPS_PER_FUEL * fuel,
            depth: 0,
        }
    }

    fn run(mut self, unit: &Unit, template: &'db Template) -> Option<Core> {
        self.neutral(Origin::default());
        let closure = self.scopes.enter(template, &unit.types, 0, None);
        let mut root = self.function(closure, unit.arity);
        // A constant that turns out to be a lambda still has no parameters of its own.
        if self.out.function(root).0.len() != unit.arity {
            root = self.out.add(Term::LetRec(Vec::new(), root), Origin::default());
        }
        (self.steps > 0).then(|| self.out.finish(root))
    }

    /// The code for `closure` in the context `cont`.
    fn simplify(&mut self, closure: Closure, cont: ContId) -> TermId {
        self.steps = if self.depth < MAX_DEPTH { self.steps.saturating_sub(1) } else { 0 };
        if self.steps == 0 {
            return self.out.add(Term::Bottom, Origin::default());
        }
        self.depth += 1;
        let mark = self.pending.len();
        let body = self.step(closure, cont);
        let term = self.close(mark, body);
        self.depth -= 1;
        term
    }

    fn step(&mut self, closure: Closure, cont: ContId) -> TermId {
        let (env, origin) = (closure.env, self.scopes.origin(closure));
        let term = match self.scopes.term(closure) {
            Term::Var(var) => return self.visit(self.scopes.lookup(env, *var), cont, origin),
            Term::Reference(reference) => return self.reference(reference, env, cont, origin),
            Term::Con(..) | Term::Literal(_) if self.is_match(cont) => {
                let slot = self.delay(closure);
                return self.visit(slot, cont, origin);
            }
            Term::Con(con, fields) => Term::Con(*con, self.thunks(fields, closure)),
            Term::Opaque(parts) => Term::Opaque(self.thunks(parts, closure)),
            Term::App(head, args) => {
                let args = args.iter().map(|arg| self.delay(closure.at(*arg))).collect();
                let cont = self.applying(args, origin, cont);
                return self.simplify(closure.at(*head), cont);
            }
            Term::Lambda(params, body) => {
                return self.lambda(params, closure.at(*body), cont, origin);
            }
            Term::Let(var, value, body) => {
                let env = self.define(env, *var, *value);
                return self.simplify(env.at(*body), cont);
            }
            Term::LetRec(bindings, body) => {
                let env = self.define_recursive(env, bindings);
                return self.simplify(env.at(*body), cont);
            }
            Term::Case(scrutinee, alternatives) => {
                let cont = self.matching(alternatives, env, origin, cont);
                return self.simplify(closure.at(*scrutinee), cont);
            }
            Term::Join { label, value, body, .. } => {
                let env = self.define_label(env, *label, *value, cont);
                return self.simplify(env.at(*body), cont);
            }
            Term::Jump(label, _) => {
                return self.jump(self.scopes.lookup(env, *label), cont, origin);
            }
            Term::Bottom => return self.out.add(Term::Bottom, origin),
            Term::Effect(body) => {
                let body = self.simplify(closure.at(*body), cont);
                return self.out.add(Term::Effect(body), origin);
            }
            Term::Watch(_, body) | Term::Touch(_, body) => {
                return self.simplify(closure.at(*body), cont);
            }
            atom @ (Term::Literal(_) | Term::Token(_) | Term::Global(_)) => atom.clone(),
        };
        let term = self.out.add(term, origin);
        self.rebuild(term, cont)
    }

    fn thunks(&mut self, terms: &[TermId], around: Closure) -> Vec<TermId> {
        terms.iter().map(|term| self.simplify(around.at(*term), ContId::STOP)).collect()
    }

    fn lambda(
        &mut self,
        params: &[Var],
        mut body: Closure,
        cont: ContId,
        origin: Origin,
    ) -> TermId {
        let (args, cont) = self.take_arguments(cont, params.len());
        for (param, arg) in params.iter().zip(&args) {
            body.env = self.alias(body.env, *param, *arg);
        }
        if args.len() == params.len() {
            return self.simplify(body, cont);
        }
        let mut vars = Vec::new();
        for param in &params[args.len()..] {
            let (var, slot) = self.neutral(origin);
            body.env = self.alias(body.env, *param, slot);
            vars.push(var);
        }
        let function = self.abstraction(vars, body, ContId::STOP, origin);
        self.rebuild(function, cont)
    }

    /// Note [Eta expansion]
    /// Giving `go xs = print xs >> go xs` its state token as a parameter lets the body be run. It
    /// also makes `go xs` look like a value, which it need not be. So an analysis must take a
    /// partial application to use all that a full one would.
    fn function(&mut self, closure: Closure, arity: usize) -> TermId {
        if arity == 0 {
            return self.simplify(closure, ContId::STOP);
        }
        let origin = self.scopes.origin(closure);
        let (params, args): (Vec<Var>, Vec<SlotId>) =
            (0..arity).map(|_| self.neutral(origin)).unzip();
        let cont = self.applying(args.into(), origin, ContId::STOP);
        self.abstraction(params, closure, cont, origin)
    }

    fn abstraction(
        &mut self,
        params: Vec<Var>,
        body: Closure,
        cont: ContId,
        origin: Origin,
    ) -> TermId {
        self.lambdas += 1;
        let body = self.simplify(body, cont);
        self.lambdas -= 1;
        self.out.add(Term::Lambda(params, body), origin)
    }

    /// Whether there is fuel to copy `size` terms, which is then spent.
    fn afford(&mut self, size: usize) -> bool {
        let is_enough = size <= self.fuel;
        self.fuel -= if is_enough { size } else { 0 };
        is_enough
    }
}
