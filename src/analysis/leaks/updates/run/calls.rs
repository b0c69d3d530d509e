//! Calls of lambdas, constructors, primitives and the functions that are entered.

use std::rc::Rc;

use super::{Call, Run, Subject};
use crate::analysis::leaks::updates::callees::{Callee, Primitive, done, is_convention};
use crate::analysis::leaks::updates::heap::{Code, Frame, Mention, Source, Value, ValueId};
use crate::analysis::leaks::updates::relevance::{Entering, is_lazy_record};
use crate::names::code::Body;
use crate::names::{ConstructorRef, Def, value};
use crate::vocabulary::{self, Symbol};

/// How many functions of the project may be entered inside each other.
const MAX_NESTING: usize = 4;

impl<'db> Run<'db> {
    pub(super) fn apply(&mut self, function: ValueId, args: &[ValueId]) -> ValueId {
        if args.is_empty() {
            return self.force(function);
        }
        if self.budget.spend(1).is_none() {
            return self.anything();
        }
        match self.heap[function].clone() {
            Value::Global(callee, at, given) => self.call(callee, at, &[&given, args].concat()),
            Value::Closure(code, given) => self.enter_lambda(code, &[&given, args].concat()),
            Value::Thunk(_) => {
                let function = self.force(function);
                self.apply(function, args)
            }
            Value::Choice(options) => self.on_each(&options, |run, it| run.apply(it, args)),
            Value::Unknown(_) | Value::Built(..) => self.apply_unknown(function, args),
        }
    }

    fn enter_lambda(&mut self, code: Code, args: &[ValueId]) -> ValueId {
        let body = self.body(code.env);
        let Some((own, extra)) = args.split_at_checked(body.parameter_count(code.expr)) else {
            return self.heap.add(Value::Closure(code, args.into()));
        };
        let repeats = self.repeats;
        // A recursive function is entered only once, as code that may run many times.
        if let Some(is_entered) = self.recursive.get_mut(&code.expr) {
            if *is_entered {
                return self.call_anonymous(args);
            }
            *is_entered = true;
            self.repeats += 1;
        }
        let result = self.run_clauses(code.env, body.clauses(code.expr), own);
        self.repeats = repeats;
        self.apply_to_rest(result, extra)
    }

    fn apply_to_rest(&mut self, result: ValueId, rest: &[ValueId]) -> ValueId {
        if rest.is_empty() { result } else { self.apply(result, rest) }
    }

    /// Calls a top-level name, or waits for more arguments.
    pub(super) fn call(&mut self, callee: Callee, at: Mention, args: &[ValueId]) -> ValueId {
        let Some((own, extra)) = args.split_at_checked(self.arity(callee)) else {
            return self.heap.add(Value::Global(callee, at, args.into()));
        };
        let result = match callee {
            Callee::Constructor(con) => {
                let built = self.construct(con, own);
                self.force(built)
            }
            Callee::Selector(field) => self.select_field(field, own[0]),
            Callee::Primitive(primitive) => self.primitive(primitive, at, own),
            Callee::Function(def) => match self.body_to_enter(def, at, args) {
                Some(body) => return self.enter_function(def, body, at, args),
                None => return self.call_without_entering(callee, at, args),
            },
            Callee::Unknown(_) => return self.call_without_entering(callee, at, args),
        };
        self.apply_to_rest(result, extra)
    }

    /// How many arguments `callee` takes before it does anything. 0 if that is not known.
    pub(super) fn arity(&self, callee: Callee) -> usize {
        match callee {
            Callee::Constructor(con) => {
                self.names.constructor(con).map_or(0, |it| it.decl().fields.len())
            }
            Callee::Selector(_) => 1,
            Callee::Primitive(primitive) => primitive.arity(),
            Callee::Function(def) => {
                self.names.function(def).map_or(0, |(_, body)| body.parameter_count(body.root))
            }
            Callee::Unknown(_) => 0,
        }
    }

    /// The code of `def`, unless running it is not worthwhile, nests too deeply or would recur.
    fn body_to_enter(&self, def: Def, at: Mention, args: &[ValueId]) -> Option<&'db Body> {
        let (entering, body) = self.names.function(def)?;
        let is_worthwhile = match entering {
            Entering::Always => true,
            Entering::ForState => {
                !args.is_empty()
                    && (self.is_computing_state || args.iter().any(|arg| self.is_state(*arg)))
            }
            Entering::Never => false,
        };
        if !is_worthwhile {
            return None;
        }
        let callers = || self.heap.trail(at).map(|it| self.heap.frame(it.frame).def);
        let is_too_deep =
            !def.is_model() && callers().filter(|caller| !caller.is_model()).count() > MAX_NESTING;
        if is_too_deep || callers().any(|caller| caller == def) {
            return None;
        }
        Some(body)
    }

    /// Whether `value` is what a reference holds, or a part of that.
    fn is_state(&self, value: ValueId) -> bool {
        matches!(self.heap.origin(self.heap.resolved(value)), Some(Source::Contents(_)))
    }

    fn enter_function(
        &mut self,
        def: Def,
        body: &'db Body,
        at: Mention,
        args: &[ValueId],
    ) -> ValueId {
        let env = self.heap.activate(Frame { def, body, caller: Some(at) });
        let function = self.delay(Code { expr: body.root, env });
        let result = self.apply(function, args);
        // Log a library function even though it was entered, since its name tells the kind of change.
        if def.is_model() && !is_convention(def.module) {
            let callee = Some(Callee::Function(def));
            self.calls.push(Call { callee, is_supplied: false, args: args.to_vec() });
        }
        result
    }

    /// Applies a constructor. Strict fields are forced, and a newtype's constructor does nothing.
    pub(super) fn construct(&mut self, con: Symbol, fields: &[ValueId]) -> ValueId {
        let Some(declared) = self.names.constructor(con) else { return self.anything() };
        if let [only] = fields
            && declared.data.is_newtype
        {
            return *only;
        }
        for (field, value) in declared.decl().fields.iter().zip(fields) {
            if field.strict {
                self.force(*value);
            }
        }
        let built = self.heap.add(Value::Built(con, fields.into()));
        if is_lazy_record(declared) {
            self.add_task(Subject::Record(built));
        }
        built
    }

    fn select_field(&mut self, field: Symbol, record: ValueId) -> ValueId {
        let Some(&vocabulary::Value::Field { data }) = value(self.db, field) else {
            return self.anything();
        };
        let mut constructors = ConstructorRef::all(self.db, Symbol { name: data, ..field });
        match constructors.find_map(|con| Some((con.symbol(), con.position_of(field.name)?))) {
            Some((con, index)) => self.field(record, con, index),
            None => self.call_anonymous(&[record]),
        }
    }

    fn primitive(&mut self, primitive: Primitive, at: Mention, args: &[ValueId]) -> ValueId {
        let repeats = self.repeats;
        match primitive {
            Primitive::Bottom => self.bottom(),
            Primitive::TheState => self.state,
            Primitive::NewReference => self.heap.unknown(Source::NewReference { repeats }),
            Primitive::Seq => {
                self.force(args[0]);
                self.force(args[1])
            }
            // A load sees the old contents even after a store: forcing either cuts the chain.
            Primitive::Load => {
                let reference = self.reference(args[0]);
                let old = self.heap.part(Source::Contents(reference));
                self.heap.add(Value::Built(done(), Rc::new([old])))
            }
            Primitive::Store => {
                let reference = self.reference(args[0]);
                self.add_task(Subject::Store { reference, value: args[1], at });
                let unit = self.anything();
                self.heap.add(Value::Built(done(), Rc::new([unit])))
            }
            Primitive::ManyTimes => self.call_anonymous(args),
            Primitive::WithNewState => {
                let inner = self.heap.unknown(Source::NewState { repeats });
                let outer = std::mem::replace(&mut self.state, inner);
                self.force(args[0]);
                self.state = outer;
                self.anything()
            }
        }
    }

    /// The identity of the reference that `value` evaluates to.
    fn reference(&mut self, value: ValueId) -> ValueId {
        let reference = self.force(value);
        match self.heap[reference] {
            Value::Global(callee, ..) => {
                let constant = self.result_of(callee, Vec::new());
                self.heap.set_name_if_unset(constant, callee.name().unwrap_or_default());
                constant
            }
            _ => reference,
        }
    }
}
