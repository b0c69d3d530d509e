//! A look at the source alone, which shows most parameters to be used without any analysis.

use rustc_hash::{FxHashMap, FxHashSet};

use super::witness::takes_anything;
use crate::analysis::source::{Function, bound_whole};
use crate::names::code::{Body, Expr, ExprId, LocalId, Pat, PatId};
use crate::names::{Def, DefKey};
use crate::project::Db;
use crate::vocabulary::Module;

/// How many calls deep an argument is followed.
const MAX_DEPTH: u8 = 6;

/// The variables of a definition with a mention that can have no [`Fate`](super::Fate). Calls are
/// followed only as deep as the questions require.
pub(super) struct PlainUses<'db> {
    db: &'db Db,
    top: Function,
    used: FxHashSet<LocalId>,
    next_depth: u8,
}

impl<'db> PlainUses<'db> {
    pub fn new(db: &'db Db, top: Function) -> Self {
        Self { db, top, used: FxHashSet::default(), next_depth: 0 }
    }

    pub fn has_any(&mut self, variables: &[LocalId]) -> bool {
        while !variables.iter().any(|it| self.used.contains(it)) {
            if self.next_depth > MAX_DEPTH {
                return false;
            }
            self.used = used_within(self.db, self.top, self.next_depth);
            self.next_depth += 1;
        }
        true
    }
}

/// The variables whose use shows within `depth` calls.
fn used_within(db: &Db, top: Function, depth: u8) -> FxHashSet<LocalId> {
    used_variables(db, top, |callee, position| {
        (0..depth).any(|depth| {
            needed_arguments(db, callee.key(db), depth)
                .is_none_or(|it| it.get(position) == Some(&true))
        })
    })
}

/// For each parameter of a definition, whether its use shows within `depth` calls. The depth falls
/// with each call, so this query cannot run in a circle.
#[salsa::tracked(returns(as_deref))]
fn needed_arguments<'db>(
    db: &'db dyn salsa::Database,
    key: DefKey<'db>,
    depth: u8,
) -> Option<Vec<bool>> {
    let function = Function::top(db, key.def(db))?;
    let used = used_within(db, function, depth);
    Some(function.patterns(db).iter().map(|it| is_needed(function.body(db), it, &used)).collect())
}

/// Marks the variables that can be reached from the root of `top`, without entering an argument
/// that its receiver may ignore. `needs` says whether a definition plainly uses its argument at a
/// position.
fn used_variables(
    db: &Db,
    top: Function,
    needs: impl Fn(Def, usize) -> bool,
) -> FxHashSet<LocalId> {
    let body = top.body(db);
    let bindings = body.all_groups().flat_map(|group| &group.bindings);
    let right_side_of: FxHashMap<LocalId, ExprId> =
        bindings.flat_map(|it| it.binds.iter().map(|local| (*local, it.value))).collect();
    let right_sides: FxHashSet<_> = right_side_of.values().collect();

    let mut used = FxHashSet::default();
    let mut pending = vec![body.root];
    // Arguments of local functions, each with the patterns that it meets. One is entered only once
    // those patterns turn out to need it.
    let mut passed = Vec::new();
    while let Some(expr) = pending.pop() {
        let (head, args) = body.call(expr);
        match body[head] {
            Expr::Local(local) => {
                let is_new = used.insert(local);
                match right_side_of.get(&local) {
                    Some(&value) => {
                        if is_new {
                            pending.push(value);
                        }
                        if !args.is_empty() {
                            let callee = Function { local: Some(local), value, ..top };
                            passed.extend(callee.patterns(db).into_iter().zip(args));
                        }
                    }
                    None => pending.extend(args),
                }
            }
            Expr::Global(symbol) if !symbol.name.starts_with(char::is_uppercase) => {
                for (position, arg) in args.into_iter().enumerate() {
                    let is_needed = match symbol.module {
                        // There is nothing to learn from these, so the callee is not looked at.
                        _ if matches!(body[arg], Expr::Literal(_) | Expr::Global(_)) => false,
                        _ if matches!(body[arg], Expr::Local(it) if used.contains(&it)) => false,
                        Module::Source(_) => needs(Def::top(symbol), position),
                        Module::Library(_) => !takes_anything(db, symbol, position),
                    };
                    if is_needed {
                        pending.push(arg);
                    }
                }
            }
            _ if !args.is_empty() => {
                pending.extend(args);
                pending.push(head);
            }
            // The right side of a binding is entered when its variable is used.
            _ => pending
                .extend(body.children(expr).into_iter().filter(|it| !right_sides.contains(it))),
        }
        if pending.is_empty() {
            let needed = passed.extract_if(.., |(patterns, _)| is_needed(body, patterns, &used));
            pending.extend(needed.map(|(_, arg)| arg));
        }
    }
    used
}

/// Whether some clause matches or uses a parameter. `patterns` has its pattern in each clause.
fn is_needed(body: &Body, patterns: &[PatId], used: &FxHashSet<LocalId>) -> bool {
    patterns.iter().any(|pat| {
        matches!(body[*pat], Pat::Con(..) | Pat::Literal(_))
            || bound_whole(body, *pat).is_some_and(|it| used.contains(&it))
    })
}
