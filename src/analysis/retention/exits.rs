//! Judges the thunks in a value that leaves a definition.
//!
//! Nearly every `return` leaves a thunk, and most are forced at once. So a finding needs some sign
//! that the held value is large, and that the thunk may live for long.

use super::binders::Origin;
use super::code::Code;
use super::destinations::Destination;
use super::monads::{Monad, Stack};
use super::parts::{Forced, Parts, held_variables};
use super::roles::{Role, role};
use super::sizes::{is_bulk, is_container, is_numeric, is_small};
use super::summaries::{Held, LazySummary};
use crate::analysis::leaks::Severity;
use crate::ir::Site;
use crate::names::code::{Expr, ExprId, LocalId};
use crate::names::{ConstructorRef, Def, KNOWN};
use crate::vocabulary::{Symbol, Type};

/// A value that leaves the definition.
pub struct Exit<'a, 'db> {
    pub code: &'a Code<'db>,
    pub value: ExprId,
    pub forced: Forced,
    pub destination: Destination,
    /// The library function that returns or stores it. `None` for the result of a pure function.
    pub action: Option<ExprId>,
}

/// What a thunk evaluates to.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Summary {
    /// Numbers, which tend to be kept: in statistics, counters and tables.
    Number,
    /// A `Bool` or an enumeration, which tends to be tested at once.
    Flag,
}

impl Exit<'_, '_> {
    /// The first small thunk in the value that holds a large variable, which nothing else in it does.
    pub fn summary(&self) -> Option<LazySummary> {
        let code = self.code;
        // Set the thunks with small results apart from all else in the value.
        let Parts { thunks, values: mut others } = Parts::of(code, self.value, self.forced);
        let mut summaries = Vec::new();
        for thunk in thunks {
            match self.kind_of(thunk) {
                Some(kind) => summaries.push((thunk, kind)),
                None => others.push(thunk),
            }
        }
        if summaries.is_empty() || self.monad() == Some(Monad::Data) {
            return None;
        }
        // Forcing a thunk would not free a variable that the rest of the value holds too.
        let kept: Vec<_> = others.iter().flat_map(|other| held_variables(code, *other)).collect();
        for (thunk, kind) in summaries {
            let Some((local, severity)) = self.worst_held(thunk, kind, &kept) else { continue };
            let variable = &code.body[local];
            let is_inline = code.is_within(thunk, self.value);
            return Some(LazySummary {
                thunk: code.site(thunk),
                exit: if is_inline { None } else { Some(code.site(self.value)) },
                field: field_of(code, thunk),
                held: Held::Variable(variable.name, Site { def: code.def, node: variable.node }),
                destination: self.destination,
                severity,
            });
        }
        None
    }

    /// The variable that it is worst for `thunk` to hold, apart from those that are `kept` anyway.
    /// Among equally bad ones, the result of an action is preferred.
    fn worst_held(
        &self,
        thunk: ExprId,
        kind: Summary,
        kept: &[LocalId],
    ) -> Option<(LocalId, Severity)> {
        let is_fetched = |local| matches!(Source::of(self.code, local), Source::Fetched);
        let freeable = held_variables(self.code, thunk).into_iter().filter(|it| !kept.contains(it));
        let judged = freeable.filter_map(|local| Some((local, self.judge(thunk, kind, local)?)));
        judged.max_by_key(|(local, severity)| (*severity, is_fetched(*local)))
    }

    /// The monad that the value leaves in. `None` in pure code. Stored values count as in `IO`.
    fn monad(&self) -> Option<Monad> {
        match self.destination {
            Destination::Written | Destination::Added => Some(Monad::Io),
            Destination::Returned | Destination::Collected(_) => {
                Some(Monad::at(self.code, self.action?))
            }
            Destination::Carried
                if Stack::of(self.code.db, self.code.own_result_type()).is_over_io() =>
            {
                Some(Monad::Io)
            }
            Destination::Carried => None,
        }
    }

    /// What kind of small value `thunk` evaluates to. `None` if the value may be large, or is `()`.
    fn kind_of(&self, thunk: ExprId) -> Option<Summary> {
        let code = self.code;
        let call = code.call(thunk);
        let mut ty = code.result_type(thunk);
        // A reduction of unknown type that is the whole value has the `a` of the definition's `m a`.
        if ty.head().is_none() && thunk == self.value && call.role() == Some(Role::Reduce) {
            ty = code.own_result_type().arguments().last().cloned().unwrap_or(Type::Unknown);
        }
        // A strict fold into a record is taken to add up, whatever the fields are.
        let adds_up = call.name == "foldl'" && thunk == self.value && is_record(code, &ty);
        if adds_up || is_numeric(code.db, &ty) {
            Some(Summary::Number)
        } else if is_small(code.db, &ty) && ty.head() != Some(KNOWN.unit) {
            Some(Summary::Flag)
        } else {
            None
        }
    }

    /// How bad it is that `thunk` holds `local`. `None` if it is not worth reporting.
    fn judge(&self, thunk: ExprId, kind: Summary, local: LocalId) -> Option<Severity> {
        let code = self.code;
        let binder = code.binder(local)?;
        let ty = code.local_type(local);
        // The old state of an update is the subject of another rule.
        if is_small(code.db, &ty) || binder.scope == self.value {
            return None;
        }
        let is_io = self.monad() == Some(Monad::Io);
        let is_measured = code.body.descendants(thunk).any(|it| measures(code, it));
        let is_kept = matches!(
            self.destination,
            Destination::Collected(_) | Destination::Added | Destination::Carried
        );
        // A list may be a short string, unless something is known to go through it.
        let is_large = match ty.head() {
            Some(head) if head == KNOWN.list => is_measured || is_kept,
            _ if is_container(code.db, &ty) => true,
            _ => is_measured && is_bulk(code.db, &ty),
        };
        let source = Source::of(code, local);

        // A warning needs a large value, and a sign that the thunk is its last holder for long.
        let adds_up = match source {
            Source::Fetched => is_io && (is_kept || self.is_only_use(thunk, kind, local)),
            Source::Parameter => self.destination == Destination::Added,
            Source::State | Source::Derived => false,
        };
        if is_large && adds_up {
            return Some(Severity::Warning);
        }
        let is_worth_a_hint = match (source, kind) {
            (Source::Fetched, Summary::Number) => {
                is_large || is_io && ty.head() != Some(KNOWN.list)
            }
            (Source::Fetched, Summary::Flag) => is_io && (is_large || is_kept),
            (Source::State, Summary::Number) => true,
            (Source::Parameter | Source::Derived, Summary::Number) if is_large && is_measured => {
                true
            }
            (Source::Parameter, _) => is_io && binder.is_whole && self.waits_for_actions(thunk),
            (Source::State | Source::Derived, _) => false,
        };
        if is_worth_a_hint { Some(Severity::Hint) } else { None }
    }

    /// Whether `local` exists only for `thunk` to reduce it to the number that is returned.
    fn is_only_use(&self, thunk: ExprId, kind: Summary, local: LocalId) -> bool {
        self.destination == Destination::Returned
            && kind == Summary::Number
            && self.code.has_role(thunk, Role::Reduce)
            && self.code.uses(local).len() == 1
    }

    /// Whether `thunk` is built before an action that runs ahead of the exit, and so holds its
    /// variables for as long as that takes.
    fn waits_for_actions(&self, thunk: ExprId) -> bool {
        let code = self.code;
        let mut around_exit =
            code.ancestors(self.value).take_while(|it| !code.is_within(thunk, *it));
        around_exit.any(|outer| code.call(outer).as_sequence().is_some())
    }
}

/// Where a held variable comes from.
#[derive(Clone, Copy)]
enum Source {
    /// An action made it, so it may have no other holder.
    Fetched,
    /// It is the version of a state at one time.
    State,
    Parameter,
    /// It is computed or picked out of other variables.
    Derived,
}

impl Source {
    fn of(code: &Code<'_>, local: LocalId) -> Source {
        match code.binder(local).map(|binder| binder.origin) {
            Some(Origin::Action(it)) if code.has_role(it, Role::Load) => Source::State,
            Some(Origin::Action(_)) => Source::Fetched,
            Some(Origin::Parameter(_)) => Source::Parameter,
            Some(Origin::Let(_) | Origin::Match(_)) | None => Source::Derived,
        }
    }
}

/// The field of one of the project's own constructors that `value` is given for.
fn field_of(code: &Code<'_>, value: ExprId) -> Option<(Symbol, usize)> {
    let (call, position) = code.receiver(value)?;
    let con = code.constructor(&call)?.symbol();
    if Def::top(con).is_model() { None } else { Some((con, position)) }
}

/// Whether `ty` has one constructor, with fields of its own.
fn is_record(code: &Code<'_>, ty: &Type) -> bool {
    let Some(head) = ty.head() else { return false };
    let constructors = ConstructorRef::all(code.db, head);
    constructors.count() == 1 && !is_bulk(code.db, ty)
}

/// Whether `function` reduces a whole collection to one value, as `length` and `size` do.
pub fn measures(code: &Code<'_>, function: ExprId) -> bool {
    match code.body[function] {
        Expr::Global(symbol) if symbol.name == "size" => true,
        _ => role(code.name(function)) == Some(Role::Reduce),
    }
}
