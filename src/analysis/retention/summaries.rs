//! A small result that is returned or stored as a thunk, and so holds the large value it comes from.
//!
//! Nearly every `return` leaves a thunk, and most are forced at once. So each shape here needs some
//! sign that the held value is large, and that the thunk may live for long.

use super::binders::Origin;
use super::code::{Call, Code, library_name};
use super::fates::{Fate, fate_of_result};
use super::monads::Stack;
use super::parts::{Forced, Parts, held_variables};
use super::roles::{Role, role};
use super::sizes::{is_bulk, is_container, is_numeric, is_small};
use crate::analysis::leaks::Severity;
use crate::ir::Site;
use crate::names::code::{Expr, ExprId, LocalId};
use crate::names::{ConstructorRef, Def, DefKey, KNOWN};
use crate::syntax::Name;
use crate::types::{Shape, scheme};
use crate::vocabulary::Type;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LazySummary {
    /// The expression that is left unevaluated.
    pub thunk: Site,
    /// Where it is returned or stored, if that is elsewhere.
    pub exit: Option<Site>,
    pub held: Held,
    pub fate: Fate,
    pub severity: Severity,
}

/// The large value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Held {
    /// With its binder.
    Variable(Name, Site),
    /// The result of this action, which has no name.
    ResultOf(Site),
    /// The list that this parser gives, which is about to be packed into far less room.
    Unpacked(Site),
}

#[salsa::tracked(returns(deref))]
pub fn lazy_summaries<'db>(db: &'db dyn salsa::Database, key: DefKey<'db>) -> Vec<LazySummary> {
    let Some(code) = Code::of(db, key.def(db)) else { return Vec::new() };
    let may_leave_thunk = |name: &str| {
        matches!(role(name), Some(Role::Return | Role::Store | Role::Modify))
            || matches!(name, "<$>" | "<&>" | "fmap" | "liftM")
    };
    let mut found = Vec::new();
    for call in code.calls_of(may_leave_thunk) {
        let stored = |value, forced, fate| {
            Exit { code: &code, value, forced, fate, action: Some(call.head) }.summary()
        };
        found.extend(match (call.role(), &call.args[..]) {
            (Some(Role::Return), _) => returned(&code, &call),
            (Some(Role::Store), [_, value]) => stored(*value, Forced::Nothing, Fate::Written),
            (Some(Role::Modify), [.., update]) => stored(*update, Forced::Head, Fate::Added),
            _ => mapped(&code, &call),
        });
    }
    found.extend(constructed(&code));
    found
}

/// For `return e`, `return $! e` and `m >>= return . f`.
fn returned(code: &Code<'_>, call: &Call) -> Option<LazySummary> {
    let summary = |value, forced, whole| {
        let fate = fate_of_result(code, whole)?;
        Exit { code, value, forced, fate, action: Some(call.head) }.summary()
    };
    if let [value] = call.args[..] {
        return summary(value, Forced::Nothing, call.expr);
    }
    let (outer, 0) = code.receiver(call.expr)? else { return None };
    match (outer.name, &outer.args[..]) {
        ("$!", [_, value]) => summary(*value, Forced::Head, outer.expr),
        (".", [_, function]) => {
            let (bind, _) = code.receiver(outer.expr)?;
            let (action, _) = bind.as_sequence()?;
            Mapping { function: *function, action, operator: bind.head, whole: bind.expr }
                .summary(code)
        }
        _ => None,
    }
}

/// For `f <$> m` and `fmap f . g`.
fn mapped(code: &Code<'_>, call: &Call) -> Option<LazySummary> {
    let operator = call.head;
    if let Some((function, action)) = call.as_fmap() {
        return Mapping { function, action, operator, whole: call.expr }.summary(code);
    }
    let [function] = call.args[..] else { return None };
    let (composition, 0) = code.receiver(call.expr)? else { return None };
    let (".", Some(earlier)) = (composition.name, composition.args.get(1)) else { return None };
    let action = *code.composed(*earlier).last()?;
    Mapping { function, action, operator, whole: composition.expr }.summary(code)
}

/// For a pure function that returns a constructor with a lazy field. One is enough to make the point.
fn constructed(code: &Code<'_>) -> Option<LazySummary> {
    if !code.body.exprs().any(|(_, expr, _)| measures(expr)) {
        return None;
    }
    let functions = code.body.exprs().map(|(id, ..)| id).filter(|it| code.is_function(*it));
    let named = functions.filter(|it| code.is_root(*it) || code.variable_for(*it).is_some());
    let results = named.flat_map(|function| code.branch_results(function));
    results.filter(|result| code.constructor(&code.call(*result)).is_some()).find_map(|value| {
        Exit { code, value, forced: Forced::Head, fate: Fate::Returned, action: None }.summary()
    })
}

/// Whether `function` is one that boils a whole collection down.
fn measures(function: &Expr) -> bool {
    match function {
        Expr::Global(symbol) if symbol.name == "size" => true,
        _ => role(library_name(function)) == Some(Role::Reduce),
    }
}

/// The monad that an overloaded name such as `return` is used at.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Monad {
    Io,
    /// `Maybe`, a list or the like, where a result is only an element.
    Data,
    Other,
}

impl Monad {
    fn at(code: &Code<'_>, overloaded: ExprId) -> Monad {
        let known = code.type_arguments(overloaded).iter().find(|ty| ty.head().is_some());
        let ty = known.unwrap_or_else(|| code.own_result_type());
        let is_data = ty.head().is_some_and(|it| it == KNOWN.maybe || it.name == "Either");
        if is_data || is_container(code.db, ty) {
            Monad::Data
        } else if Stack::of(code.db, ty).is_over_io() {
            Monad::Io
        } else {
            Monad::Other
        }
    }
}

/// A function that is applied lazily to the result of an action.
struct Mapping {
    function: ExprId,
    action: ExprId,
    /// The `<$>` or the like.
    operator: ExprId,
    whole: ExprId,
}

impl Mapping {
    fn summary(&self, code: &Code<'_>) -> Option<LazySummary> {
        let fate = fate_of_result(code, self.whole)?;
        let stages = code.composed(self.function);
        let first = code.call(stages[0]);
        let action = code.call(self.action);
        let repeats_parser = matches!(action.name, "many" | "some" | "many1" | "manyTill");
        let held = if first.name == "pack" && repeats_parser {
            Held::Unpacked(code.site(self.action))
        } else if action.role() == Some(Role::Collect) || repeats_parser {
            // The first is a leak of another kind, and the second mostly counts a few digits.
            return None;
        } else if takes_container(code, &first)
            && is_numeric(code.db, &code.result_type(stages[stages.len() - 1]))
        {
            Held::ResultOf(code.site(self.action))
        } else {
            return None;
        };
        let is_only_holder = matches!(held, Held::ResultOf(_)) && action.role() != Some(Role::Load);
        let severity = match (Monad::at(code, self.operator), fate) {
            (Monad::Data, _) => return None,
            (Monad::Io, Fate::Collected(_)) if is_only_holder => Severity::Warning,
            _ => Severity::Hint,
        };
        Some(LazySummary { thunk: code.site(self.whole), exit: None, held, fate, severity })
    }
}

/// Whether the one argument that `function` still lacks is a container.
fn takes_container(code: &Code<'_>, function: &Call) -> bool {
    if matches!(function.role(), Some(Role::Reduce | Role::Transform)) {
        return true;
    }
    let Expr::Global(symbol) = code.body[function.head] else { return false };
    let (params, _) = Shape::split(&scheme(code.db, Def::top(symbol).key(code.db)).body);
    params.len() == function.args.len() + 1
        && is_container(code.db, params[function.args.len()])
        && code.constructor(function).is_none()
}

/// A value that leaves the definition.
struct Exit<'a, 'db> {
    code: &'a Code<'db>,
    value: ExprId,
    forced: Forced,
    fate: Fate,
    /// The library function that returns or stores it. `None` for the result of a pure function.
    action: Option<ExprId>,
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
    fn summary(&self) -> Option<LazySummary> {
        let code = self.code;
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
        let kept: Vec<_> = others.iter().flat_map(|other| held_variables(code, *other)).collect();
        summaries.into_iter().find_map(|(thunk, kind)| {
            let dead = held_variables(code, thunk).into_iter().filter(|it| !kept.contains(it));
            let judged = dead.filter_map(|local| Some((local, self.judge(thunk, kind, local)?)));
            let (local, severity) = judged.max_by_key(|(_, severity)| *severity)?;
            let variable = &code.body[local];
            let is_inline = code.is_within(thunk, self.value);
            Some(LazySummary {
                thunk: code.site(thunk),
                exit: if is_inline { None } else { Some(code.site(self.value)) },
                held: Held::Variable(variable.name, Site { def: code.def, node: variable.node }),
                fate: self.fate,
                severity,
            })
        })
    }

    fn monad(&self) -> Option<Monad> {
        match self.fate {
            Fate::Written | Fate::Added => Some(Monad::Io),
            Fate::Returned | Fate::Collected(_) => Some(Monad::at(self.code, self.action?)),
        }
    }

    /// `None` unless the value of `thunk` is small.
    fn kind_of(&self, thunk: ExprId) -> Option<Summary> {
        let code = self.code;
        let call = code.call(thunk);
        let mut ty = code.result_type(thunk);
        if ty.head().is_none() && thunk == self.value && call.role() == Some(Role::Reduce) {
            ty = code.own_result_type().arguments().last().cloned().unwrap_or(Type::Unknown);
        }
        // A strict fold into a record is taken to add up, whatever the fields are.
        let adds_up = call.name == "foldl'" && thunk == self.value && is_record(code, &ty);
        if adds_up || is_numeric(code.db, &ty) {
            Some(Summary::Number)
        } else if is_small(code.db, &ty) {
            Some(Summary::Flag)
        } else {
            None
        }
    }

    /// How bad it is that `thunk` holds `local`. `None` if it is not worth a word.
    fn judge(&self, thunk: ExprId, kind: Summary, local: LocalId) -> Option<Severity> {
        let code = self.code;
        let binder = code.binder(local)?;
        let ty = code.local_type(local);
        // The old state of an update is the subject of another rule.
        if is_small(code.db, &ty) || binder.scope == self.value {
            return None;
        }
        let is_io = self.monad() == Some(Monad::Io);
        let is_measured = code.body.descendants(thunk).any(|it| measures(&code.body[it]));
        let is_kept = matches!(self.fate, Fate::Collected(_) | Fate::Added);
        // A list may be a short string, unless something is known to go through it.
        let is_large = match ty.head() {
            Some(head) if head == KNOWN.list => is_measured || is_kept,
            _ => is_container(code.db, &ty) || is_measured && is_bulk(code.db, &ty),
        };
        let source = match binder.origin {
            Origin::Action(action) if code.call(action).role() == Some(Role::Load) => Source::State,
            Origin::Action(_) => Source::Fetched,
            Origin::Parameter(_) => Source::Parameter,
            Origin::Let(_) | Origin::Match(_) => Source::Derived,
        };
        let is_reduction = code.call(thunk).role() == Some(Role::Reduce);
        let is_hint = match (source, kind) {
            (Source::Fetched, _) if is_large && is_io && is_kept => return Some(Severity::Warning),
            (Source::Parameter, _) if is_large && self.fate == Fate::Added => {
                return Some(Severity::Warning);
            }
            // The action fetched it only to reduce it, so the thunk alone holds it.
            (Source::Fetched, Summary::Number)
                if is_large
                    && is_io
                    && is_reduction
                    && self.fate == Fate::Returned
                    && code.uses(local).len() == 1 =>
            {
                return Some(Severity::Warning);
            }
            (Source::Fetched, Summary::Number) => {
                is_large || is_io && ty.head() != Some(KNOWN.list)
            }
            (Source::Fetched, Summary::Flag) => is_large && is_io,
            (Source::State, Summary::Number) => true,
            (Source::Parameter | Source::Derived, Summary::Number) if is_large && is_measured => {
                true
            }
            (Source::Parameter, _) => is_io && binder.is_whole && self.waits_for_actions(thunk),
            (Source::State | Source::Derived, _) => false,
        };
        if is_hint { Some(Severity::Hint) } else { None }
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

/// Whether `ty` has one constructor, with fields of its own.
fn is_record(code: &Code<'_>, ty: &Type) -> bool {
    let Some(head) = ty.head() else { return false };
    let constructors = ConstructorRef::all(code.db, head);
    constructors.count() == 1 && !is_bulk(code.db, ty)
}
