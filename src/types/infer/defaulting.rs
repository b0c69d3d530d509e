//! Picking the types of ambiguous numbers.
//!
//! Note [Defaulting]
//! `show (fromIntegral n + 1)` adds at `Integer`, since nothing else fixes the type. But in
//! `mystery (fromIntegral n + 1)` something does that whnf cannot see, and that type's `+` may be
//! lazy. So nothing is defaulted in a definition where anything was unknown. An instance can fix
//! the type too, as `instance a ~ Blank => Show (Shown a)` does, so constraints are reduced first.

use super::Checker;
use crate::names::{KNOWN, declares_defaults};
use crate::syntax::Extension;
use crate::types::lookup::find;
use crate::types::overlap::viewer;
use crate::types::table::{Node, Ty};
use crate::vocabulary::{Module, Symbol, Type};

const NUMERIC: [&str; 7] =
    ["Num", "Real", "Integral", "Fractional", "Floating", "RealFrac", "RealFloat"];

/// How many constraints are reduced through their instances, which may lead on for ever.
const MAX_REDUCTIONS: usize = 500;

impl Checker<'_> {
    pub(super) fn apply_defaults(&mut self) {
        let wanted = std::mem::take(&mut self.wanted);
        if self.table.uncertain
            || !wanted.iter().any(|it| self.class_on_variable(*it).is_some())
            || self.extensions.has(Extension::RebindableSyntax)
            || self.extensions.has(Extension::ExtendedDefaultRules)
            || declares_defaults(self.db, self.module.key(self.db))
        {
            return;
        }
        let classes = self.defaultable_variables(wanted);
        if self.table.uncertain {
            return;
        }
        // Each variable gets the first default type that is an instance of all its classes.
        for of_variable in classes.chunk_by(|a, b| a.0 == b.0) {
            if !of_variable.iter().any(|(_, class)| NUMERIC.contains(&class.name.as_str())) {
                continue;
            }
            let meets_all = |default: &Symbol| {
                of_variable.iter().all(|(_, class)| self.has_instance(*class, *default))
            };
            if let Some(default) = [KNOWN.integer, KNOWN.double].into_iter().find(meets_all) {
                let default = self.table.applied(default, &[]);
                self.table.unify(of_variable[0].0, default);
            }
        }
    }

    /// The open variables whose constraints all reduce to the form `Num a`, each with its classes.
    /// Those of one variable are adjacent.
    fn defaultable_variables(&mut self, mut constraints: Vec<Ty>) -> Vec<(Ty, Symbol)> {
        let mut simple = Vec::new();
        let mut blocked = Vec::new();
        let mut reductions = 0;
        while let Some(constraint) = constraints.pop() {
            if let Some(found) = self.class_on_variable(constraint) {
                simple.push(found);
                continue;
            }
            let mut variables = Vec::new();
            self.table.open_variables(constraint, 0, &mut variables);
            if variables.is_empty() {
                continue;
            }
            reductions += 1;
            if reductions <= MAX_REDUCTIONS
                && self.table.spine(constraint).1.len() == 1
                && let Some(context) = self.reduce(constraint)
            {
                constraints.extend(context);
            } else {
                blocked.extend(variables);
            }
        }
        simple.retain(|(variable, _)| !blocked.contains(variable));
        simple.sort_by_key(|(variable, class)| (*variable, class.name));
        simple.dedup();
        simple
    }

    /// The open variable and the class of a constraint such as `Num a`, if that is a library's.
    fn class_on_variable(&self, constraint: Ty) -> Option<(Ty, Symbol)> {
        let Node::App(head, subject) = *self.table.node(constraint) else { return None };
        match (self.table.node(head), self.table.node(subject)) {
            (&Node::Con(class @ Symbol { module: Module::Library(_), .. }), Node::Open { .. }) => {
                Some((self.table.resolve(subject), class))
            }
            _ => None,
        }
    }

    fn has_instance(&self, class: Symbol, ty: Symbol) -> bool {
        let viewer = viewer(self.db, self.module, class);
        find(self.db, viewer.as_slice(), class, &[Type::con(ty, [])]).is_some()
    }
}
