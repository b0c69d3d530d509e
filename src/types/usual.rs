//! The types at which overloaded code is commonly used, for answers that need an instance.

use super::lookup::find;
use crate::names::{KNOWN, takes_constructor};
use crate::project::Db;
use crate::syntax::Name;
use crate::vocabulary::{Module, Scheme, Type};

/// A common type that meets all that `scheme` asks of `parameter`.
pub fn usual_instance(db: &Db, scheme: &Scheme, parameter: Name) -> Option<Type> {
    let asked =
        scheme.context.iter().filter(|it| it.arguments().last() == Some(&Type::Var(parameter)));
    let asked: Vec<_> = asked.filter_map(|it| Some((it.head()?, it))).collect();
    if asked.is_empty() {
        return None;
    }
    let is_applied = asked.iter().any(|(class, _)| takes_constructor(db, *class));
    // Only the head of an instance is matched, which for a transformer proves little.
    let is_of_library = asked.iter().all(|(class, _)| matches!(class.module, Module::Library(_)));
    let state = Type::con(KNOWN.state, [Type::Unknown, Type::con(KNOWN.io, [])]);
    let bare = |symbol| Type::con(symbol, []);
    let candidates = if !is_applied {
        vec![bare(KNOWN.int), bare(KNOWN.double), Type::con(KNOWN.list, [Type::Unknown])]
    } else if is_of_library {
        vec![bare(KNOWN.io), bare(KNOWN.list), state]
    } else {
        vec![bare(KNOWN.io), bare(KNOWN.list)]
    };
    candidates.into_iter().find(|candidate| {
        asked.iter().all(|(class, constraint)| {
            let constraint =
                constraint.substitute(&[(parameter, candidate.clone())]).truncated(usize::MAX);
            find(db, &[], *class, constraint.arguments()).is_some()
        })
    })
}
