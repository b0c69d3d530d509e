//! From a template to the code of a unit, by evaluating what can be evaluated.
//!
//! One pass walks the template with an environment and a *continuation*, which says what will be
//! done with the value: nothing, a call or a match. A lambda that meets a call, or a constructor
//! that meets a match, is reduced. Whatever is left is written out.
//!
//! Every step keeps the meaning, except that it may repeat work. See Note [Duplicated work].

mod calls;
mod cases;
mod closing;
mod continuation;
mod definitions;
mod env;
mod slots;
mod targets;

use rustc_hash::FxHashMap;

use self::cases::Fact;
use self::closing::Pending;
use self::continuation::{Cont, ContId};
use self::env::{Closure, Scopes};
use self::slots::{Slot, SlotId};
use self::targets::Targets;
use super::lower::lower;
use super::template::Template;
use super::term::{VarInfo, Variant};
use super::validate::validate;
use super::{Core, Origin, Term, TermId, Terms, Unit, UnitKey, Var, Vars};
use crate::project::Db;

/// How many terms may be copied into a definition: this many, and so many for each of its own.
const BASE_FUEL: usize = 2_000;
const FUEL_PER_TERM: usize = 30;

/// The pass gives up when its calls nest this deep, or after this many steps for each unit of fuel.
const MAX_DEPTH: usize = 30_000;
const STEPS_PER_FUEL: usize = 4;

/// The code of a unit: a lambda of `unit.arity` parameters, unless that is zero.
///
/// Simplified code is several times the size of its source, and most of it is read once, for a
/// signature. So only the most recently used is kept from one edit, or batch of files, to the next.
#[salsa::tracked(lru = 96)]
pub fn core<'db>(db: &'db dyn salsa::Database, key: UnitKey<'db>) -> Core {
    simplify_or_give_up(db, key, Variant::Plain)
}

/// As [`core`], with a stand-in for each variable of the source, and with every local function.
///
/// Note [Tracing binders]
/// Simplification removes most variables, yet a hint needs the demand on each. So a `Watch` marks
/// where one was bound, and a `Touch` wherever its value is reached through it. An analysis treats
/// the stand-in as any other variable.
pub fn traced_core(db: &Db, unit: &Unit) -> Core {
    simplify_or_give_up(db, unit.clone().key(db), Variant::Traced)
}

/// As [`core`], with every call left as it is written. `None` if the pass gives up.
pub fn folded_core(db: &Db, unit: &Unit) -> Option<Core> {
    let template = lower(db, unit.def)?;
    Simplifier::run(db, unit.clone().key(db), &template, Variant::Folded, Copying::Forbidden)
}

/// Whether the pass may copy code: unfold calls, and repeat small local functions at their uses.
#[derive(Clone, Copy)]
enum Copying {
    Allowed,
    Forbidden,
}

/// If the pass runs out of steps, it is tried again without copying. If that fails too, or the unit
/// has no code, the result is a function of which nothing is known.
fn simplify_or_give_up(db: &Db, key: UnitKey<'_>, variant: Variant) -> Core {
    // This bypasses the `template` query, so that only templates that get unfolded stay in memory.
    let Some(template) = lower(db, key.unit(db).def) else {
        return unknown_function(db, key, variant);
    };
    Simplifier::run(db, key, &template, variant, Copying::Allowed)
        .or_else(|| Simplifier::run(db, key, &template, variant, Copying::Forbidden))
        .unwrap_or_else(|| unknown_function(db, key, variant))
}

fn unknown_function(db: &Db, key: UnitKey<'_>, variant: Variant) -> Core {
    let unit = key.unit(db);
    let origin = Origin::default();
    let mut core = Core::for_unit(db, key, variant, 0);
    let params: Vars = (0..unit.arity).map(|_| core.add_var(VarInfo::default())).collect();
    let parts = params.iter().map(|param| core.add(Term::Var(*param), origin)).collect();
    let body = core.add(Term::Opaque(parts), origin);
    let root = if params.is_empty() { body } else { core.add(Term::Lambda(params, body), origin) };
    core.finish(root)
}

struct Simplifier<'db> {
    db: &'db Db,
    /// The unit that is being simplified.
    unit: &'db Unit,
    variant: Variant,
    /// The code that is being written.
    out: Core,
    scopes: Scopes<'db>,
    targets: Targets<'db>,
    /// Indexed by [`SlotId`].
    slots: Vec<Slot>,
    /// Indexed by [`ContId`].
    conts: Vec<Cont<'db>>,
    /// Bindings that are written out, if they are needed, once the code in their scope is.
    pending: Vec<Pending>,
    /// What the enclosing matches say of variables of the output.
    facts: FxHashMap<Var, Fact>,
    /// How many lambdas of the output enclose this point.
    lambda_depth: u32,
    /// How many more terms may be copied.
    fuel: usize,
    /// At zero, the pass has given up and its output is worthless.
    steps_left: usize,
    /// How many calls of [`Self::simplify`] are under way.
    depth: usize,
}

impl<'db> Simplifier<'db> {
    /// `None` if the pass runs out of steps.
    fn run(
        db: &'db Db,
        key: UnitKey<'db>,
        template: &'db Template,
        variant: Variant,
        copying: Copying,
    ) -> Option<Core> {
        let unit = key.unit(db);
        let size = template.size(template.core.root);
        let fuel = BASE_FUEL + FUEL_PER_TERM * size;
        let mut simplifier = Simplifier {
            db,
            unit,
            variant,
            out: Core::for_unit(db, key, variant, 2 * size),
            scopes: Scopes::new(),
            targets: Targets::default(),
            slots: Vec::with_capacity(2 * size),
            conts: vec![Cont::Stop],
            pending: Vec::new(),
            facts: FxHashMap::default(),
            lambda_depth: 0,
            fuel: match copying {
                Copying::Allowed => fuel,
                Copying::Forbidden => 0,
            },
            steps_left: STEPS_PER_FUEL * fuel,
            depth: 0,
        };
        let root = simplifier.root(template);
        if simplifier.steps_left == 0 {
            return None;
        }
        let core = simplifier.out.finish(root);
        log::trace!("{} = {core}", unit.def.name);
        debug_assert_eq!(validate(&core, unit.arity), Ok(()), "{} = {core}", unit.def.name);
        Some(core)
    }

    fn root(&mut self, template: &'db Template) -> TermId {
        let unit = self.unit;
        let (var, slot) = self.fresh_variable(Origin::default());
        debug_assert!(var == Var::UNBOUND && slot == SlotId::UNKNOWN);
        let closure = self.scopes.enter_root(template, &unit.types);
        let root = self.function(closure, unit.arity);
        if self.out.function(root).0.len() == unit.arity {
            return root;
        }
        // A constant turned out to be a lambda. An empty `LetRec` around it keeps the parameters of
        // the lambda from being taken for those of the unit.
        self.out.add(Term::LetRec(Vec::new(), root), Origin::default())
    }

    fn is_traced(&self) -> bool {
        self.variant == Variant::Traced
    }

    /// The code for `closure` in the context `cont`, inside the bindings that it needs.
    fn simplify(&mut self, closure: Closure, cont: ContId) -> TermId {
        if self.depth >= MAX_DEPTH || self.steps_left <= 1 {
            self.steps_left = 0;
            return self.out.add(Term::Bottom, Origin::default());
        }
        self.steps_left -= 1;
        self.depth += 1;
        let mark = self.pending.len();
        let body = self.step(closure, cont);
        let term = self.close(mark, body);
        if self.scopes.is_repeated(closure) {
            self.out.mark_repeated(term);
        }
        self.depth -= 1;
        term
    }

    /// Takes apart the outermost form of `closure`. A call or a match moves into the continuation,
    /// a binding into the environment, and a value meets the continuation.
    fn step(&mut self, closure: Closure, cont: ContId) -> TermId {
        let env = closure.env;
        let origin = self.scopes.origin(closure);
        let term = match self.scopes.term(closure) {
            Term::Var(var) => return self.use_slot(self.scopes.lookup(env, *var), cont, origin),
            Term::Reference(reference) => return self.reference(reference, closure, cont, origin),
            Term::Con(..) | Term::Literal(_) if self.is_match(cont) => {
                let slot = self.delay(closure);
                return self.use_slot(slot, cont, origin);
            }
            Term::Con(con, fields) => Term::Con(*con, self.thunks(fields, closure)),
            Term::Opaque(parts) => Term::Opaque(self.thunks(parts, closure)),
            Term::App(head, args) => {
                let args = args.iter().map(|arg| self.delay(closure.at(*arg))).collect();
                let cont = self.push_call(args, origin, cont);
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
                let cont = self.push_match(alternatives, env, origin, cont);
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

    /// The code for each of `terms`, which are left unevaluated.
    fn thunks(&mut self, terms: &[TermId], around: Closure) -> Terms {
        terms.iter().map(|term| self.simplify(around.at(*term), ContId::STOP)).collect()
    }

    /// Binds the parameters for which `cont` has arguments, and writes out a lambda of the others.
    fn lambda(
        &mut self,
        params: &[Var],
        mut body: Closure,
        cont: ContId,
        origin: Origin,
    ) -> TermId {
        let (args, cont) = self.take_arguments(cont, params.len());
        for (param, arg) in params.iter().zip(&args) {
            body.env = self.bind(body.env, *param, *arg);
        }
        if args.len() == params.len() {
            return self.simplify(body, cont);
        }
        let mut vars = Vars::new();
        for param in &params[args.len()..] {
            let (var, slot) = self.fresh_variable(origin);
            body.env = self.bind(body.env, *param, slot);
            vars.push(var);
        }
        let function = self.write_lambda(vars, body, ContId::STOP, origin);
        self.rebuild(function, cont)
    }

    /// `closure` as a lambda of `arity` parameters, however many it is written with.
    ///
    /// Note [Eta expansion]
    /// Giving `go xs = print xs >> go xs` its state token as a parameter lets the body be run. It
    /// also makes `go xs` look like a value, which it need not be. So an analysis must take a
    /// partial application to use all that a full one would.
    fn function(&mut self, closure: Closure, arity: usize) -> TermId {
        if arity == 0 {
            return self.simplify(closure, ContId::STOP);
        }
        let origin = self.scopes.origin(closure);
        let (params, args): (Vars, Vec<SlotId>) =
            (0..arity).map(|_| self.fresh_variable(origin)).unzip();
        let cont = self.push_call(args.into(), origin, ContId::STOP);
        let lambda = self.write_lambda(params, closure, cont, origin);
        let written_arity = self.scopes.written_arity(closure);
        if arity > written_arity {
            self.out.mark_eta_expanded(lambda, written_arity);
        }
        lambda
    }

    fn write_lambda(
        &mut self,
        params: Vars,
        body: Closure,
        cont: ContId,
        origin: Origin,
    ) -> TermId {
        self.lambda_depth += 1;
        let body = self.simplify(body, cont);
        self.lambda_depth -= 1;
        self.out.add(Term::Lambda(params, body), origin)
    }

    /// Spends the fuel to copy `size` terms, if there is enough.
    fn try_spend_fuel(&mut self, size: usize) -> bool {
        if size > self.fuel {
            return false;
        }
        self.fuel -= size;
        true
    }
}
