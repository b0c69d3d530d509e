//! The code of one definition. A function is lowered only when it is asked for, so that a
//! keystroke pays for the functions that the next answer needs and not for the whole file.

use std::sync::{Arc, OnceLock};

use rowan::{GreenNode, TextRange, TextSize};

use super::groups::{self, Function, Group};
use super::{Element, Expansions, Lowerer};
use crate::syntax::Name;
use crate::syntax::surface::{Definition, DefinitionSpans};

/// A definition and its spans.
pub struct Code {
    /// From the first clause to the last.
    pub whole: TextRange,
    form: Form,
    spans: OnceLock<DefinitionSpans>,
}

enum Form {
    Lowered(Arc<Definition>),
    Deferred(Deferred),
}

/// What it takes to lower a function later.
struct Deferred {
    name: Name,
    clauses: Vec<(GreenNode, TextSize)>,
    expansions: Arc<Expansions>,
}

/// The code of a definition without its place in the file. It stays equal while other code is edited.
#[derive(Debug, PartialEq, Eq)]
pub enum Written {
    Lowered(Arc<Definition>),
    /// A function's name and the syntax of its clauses. This takes no memory beside the file's tree,
    /// and is compared without being lowered.
    Clauses(Name, Vec<GreenNode>),
}

impl Written {
    pub fn definition(&self) -> Arc<Definition> {
        match self {
            Written::Lowered(definition) => definition.clone(),
            Written::Clauses(name, clauses) => {
                // Offsets go only into the spans, which are dropped.
                let clauses = clauses.iter().map(|green| (green, TextSize::default()));
                Arc::new(lower_clauses(*name, clauses, &Expansions::default()).0)
            }
        }
    }
}

impl Code {
    /// The name of a function, if that is known without lowering it.
    pub fn function_name(&self) -> Option<Name> {
        match &self.form {
            Form::Deferred(deferred) => Some(deferred.name),
            Form::Lowered(_) => None,
        }
    }

    /// A deferred function is lowered on each call. The result is not kept, since it is larger than
    /// the syntax tree and is usually needed once.
    pub fn definition(&self) -> Arc<Definition> {
        match &self.form {
            Form::Lowered(definition) => definition.clone(),
            Form::Deferred(deferred) => {
                let (definition, spans) = deferred.lower();
                self.spans.get_or_init(|| spans);
                Arc::new(definition)
            }
        }
    }

    pub fn written(&self) -> Written {
        match &self.form {
            // The tree does not spell the tokens that come from macros.
            Form::Deferred(Deferred { name, clauses, expansions }) if expansions.is_empty() => {
                Written::Clauses(*name, clauses.iter().map(|(green, _)| green.clone()).collect())
            }
            _ => Written::Lowered(self.definition()),
        }
    }

    pub fn spans(&self) -> &DefinitionSpans {
        self.spans.get_or_init(|| match &self.form {
            Form::Deferred(deferred) => deferred.lower().1,
            Form::Lowered(_) => unreachable!("lowered code is made with its spans"),
        })
    }

    pub(super) fn new(definition: Definition, whole: TextRange, lowerer: Lowerer) -> Code {
        Code::lowered(definition, DefinitionSpans { whole, nodes: lowerer.nodes })
    }

    /// Defers the function, unless it has a hole, which depends on the code around it.
    pub(super) fn of_function(function: &Function<'_>, expansions: &Arc<Expansions>) -> Code {
        let mut clauses = Vec::with_capacity(function.members.len());
        for member in &function.members {
            let Some(clause) = &member.clause else {
                let (definition, spans) = lower_function(function);
                return Code::lowered(definition, spans);
            };
            clauses.push(clause.binding.detached().expect("a binding is a node"));
        }
        let deferred = Deferred { name: function.name, clauses, expansions: expansions.clone() };
        Code { whole: function.range(), form: Form::Deferred(deferred), spans: OnceLock::new() }
    }

    fn lowered(definition: Definition, spans: DefinitionSpans) -> Code {
        Code { whole: spans.whole, form: Form::Lowered(Arc::new(definition)), spans: spans.into() }
    }
}

impl Deferred {
    fn lower(&self) -> (Definition, DefinitionSpans) {
        let clauses = self.clauses.iter().map(|(green, start)| (green, *start));
        lower_clauses(self.name, clauses, &self.expansions)
    }
}

/// Each clause comes with its offset.
fn lower_clauses<'a>(
    name: Name,
    clauses: impl Iterator<Item = (&'a GreenNode, TextSize)>,
    expansions: &'a Expansions,
) -> (Definition, DefinitionSpans) {
    let mut members = Vec::new();
    for (green, start) in clauses {
        for group in groups::group(std::iter::once(Element::new(green, start, expansions))) {
            if let Group::Function(function) = group {
                members.extend(function.members);
            }
        }
    }
    lower_function(&Function { name, members })
}

fn lower_function(function: &Function<'_>) -> (Definition, DefinitionSpans) {
    let mut lowerer = Lowerer::default();
    let definition = Definition::Binding(lowerer.function(function));
    (definition, DefinitionSpans { whole: function.range(), nodes: lowerer.nodes })
}
