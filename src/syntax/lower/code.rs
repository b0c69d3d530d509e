//! The code of one definition. A function is lowered only when it is first asked for, so that a
//! keystroke pays for the functions that the next answer needs and not for the whole file.

use std::sync::{Arc, OnceLock};

use rowan::{GreenNode, TextRange, TextSize};

use super::groups::{self, Function, Group};
use super::{Element, Expansions, Lowerer};
use crate::syntax::Name;
use crate::syntax::surface::{Definition, DefinitionSpans};

/// A definition and its spans, lowered already or on first use.
pub struct Code {
    /// From the first clause to the last.
    pub whole: TextRange,
    deferred: Option<Deferred>,
    lowered: OnceLock<(Arc<Definition>, DefinitionSpans)>,
}

/// What it takes to lower a function later.
struct Deferred {
    name: Name,
    clauses: Vec<(GreenNode, TextSize)>,
    expansions: Arc<Expansions>,
}

impl Code {
    /// The name of a function, if that is known without lowering it.
    pub fn function_name(&self) -> Option<Name> {
        self.deferred.as_ref().map(|deferred| deferred.name)
    }

    pub fn definition(&self) -> &Arc<Definition> {
        &self.force().0
    }

    pub fn spans(&self) -> &DefinitionSpans {
        &self.force().1
    }

    pub(super) fn new(definition: Definition, whole: TextRange, lowerer: Lowerer) -> Code {
        Code {
            whole,
            deferred: None,
            lowered: (Arc::new(definition), DefinitionSpans { whole, nodes: lowerer.nodes }).into(),
        }
    }

    /// Defers the function, unless it has a hole, which depends on the code around it.
    pub(super) fn of_function(function: &Function<'_>, expansions: &Arc<Expansions>) -> Code {
        let whole = function.range();
        let clauses = function.members.iter().map(|member| member.clause.as_ref()?.0.detached());
        let Some(clauses) = clauses.collect() else {
            return Code { whole, deferred: None, lowered: lower_function(function).into() };
        };
        let deferred = Deferred { name: function.name, clauses, expansions: expansions.clone() };
        Code { whole, deferred: Some(deferred), lowered: OnceLock::new() }
    }

    fn force(&self) -> &(Arc<Definition>, DefinitionSpans) {
        self.lowered.get_or_init(|| {
            let Deferred { name, clauses, expansions } =
                self.deferred.as_ref().expect("code is either lowered or deferred");
            let mut members = Vec::with_capacity(clauses.len());
            for (green, start) in clauses {
                let clause = Element::new(green, *start, expansions);
                for group in groups::group(std::iter::once(clause)) {
                    if let Group::Function(function) = group {
                        members.extend(function.members);
                    }
                }
            }
            lower_function(&Function { name: *name, members })
        })
    }
}

fn lower_function(function: &Function<'_>) -> (Arc<Definition>, DefinitionSpans) {
    let mut lowerer = Lowerer::default();
    let definition = Definition::Binding(lowerer.function(function));
    (Arc::new(definition), DefinitionSpans { whole: function.range(), nodes: lowerer.nodes })
}
