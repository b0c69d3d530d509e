//! The code of one definition. A function is lowered only when it is first asked for, so that a
//! keystroke pays for the functions that the next answer needs and not for the whole file.

use std::sync::{Arc, OnceLock};

use rowan::{GreenNode, TextRange, TextSize};

use super::groups::{self, Function, Group};
use super::{Element, Expansions, Lowerer};
use crate::syntax::Name;
use crate::syntax::surface::{Definition, DefinitionSpans};

pub struct Code {
    /// From the first clause to the last.
    pub whole: TextRange,
    waiting: Option<Waiting>,
    lowered: OnceLock<(Arc<Definition>, DefinitionSpans)>,
}

struct Waiting {
    name: Name,
    clauses: Vec<(GreenNode, TextSize)>,
    expansions: Arc<Expansions>,
}

impl Code {
    /// The name of a function, if that is known without lowering it.
    pub fn function_name(&self) -> Option<Name> {
        self.waiting.as_ref().map(|waiting| waiting.name)
    }

    pub fn definition(&self) -> &Arc<Definition> {
        &self.get().0
    }

    pub fn spans(&self) -> &DefinitionSpans {
        &self.get().1
    }

    pub(super) fn new(definition: Definition, whole: TextRange, lowerer: Lowerer) -> Code {
        Code {
            whole,
            waiting: None,
            lowered: (Arc::new(definition), DefinitionSpans { whole, nodes: lowerer.nodes }).into(),
        }
    }

    /// A function with a hole depends on the code around it, and cannot wait.
    pub(super) fn of_function(function: &Function<'_>, expansions: &Arc<Expansions>) -> Code {
        let clauses = function.members.iter().map(|member| member.clause.as_ref()?.0.detached());
        let waiting =
            |clauses| Waiting { name: function.name, clauses, expansions: expansions.clone() };
        match clauses.collect::<Option<_>>().map(waiting) {
            None => {
                Code { whole: function.range(), waiting: None, lowered: lowered(function).into() }
            }
            waiting => Code { whole: function.range(), waiting, lowered: OnceLock::new() },
        }
    }

    fn get(&self) -> &(Arc<Definition>, DefinitionSpans) {
        self.lowered.get_or_init(|| {
            let Waiting { name, clauses, expansions } =
                self.waiting.as_ref().expect("code that waits");
            let members = clauses.iter().flat_map(|(green, start)| {
                groups::group([Element::new(green, *start, expansions)].into_iter())
            });
            let members = members.flat_map(|group| match group {
                Group::Function(function) => function.members,
                Group::Single(_) => Vec::new(),
            });
            lowered(&Function { name: *name, members: members.collect() })
        })
    }
}

fn lowered(function: &Function<'_>) -> (Arc<Definition>, DefinitionSpans) {
    let mut lowerer = Lowerer::default();
    let definition = Definition::Binding(lowerer.function(function));
    (Arc::new(definition), DefinitionSpans { whole: function.range(), nodes: lowerer.nodes })
}
