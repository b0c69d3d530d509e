//! Haskell types: reading, printing and one-way matching.

use std::collections::BTreeMap;
use std::fmt;
use std::iter::Peekable;
use std::sync::Arc;
use std::vec::IntoIter;

use ustr::{Ustr, ustr};

/// The type variables of a polymorphic function. Within its body they are constants.
pub const RIGID: [&str; 2] = ["t", "mon"];

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Type {
    Constant(Ustr),
    Variable(Ustr),
    Applied(Arc<Type>, Arc<Type>),
}

pub type Substitution = BTreeMap<Ustr, Type>;

impl Type {
    pub fn parse(text: &str) -> Type {
        let spaced = ["(", ")", "[", "]", ","]
            .iter()
            .fold(text.to_string(), |text, mark| text.replace(mark, &format!(" {mark} ")));
        let mut tokens = spaced.split_whitespace().collect::<Vec<_>>().into_iter().peekable();
        let parsed = parse_function(&mut tokens);
        assert_eq!(tokens.next(), None, "in the type `{text}`");
        parsed
    }

    /// Reads `CONTEXT => TYPE`, where the context is optional.
    pub fn parse_qualified(text: &str) -> (Vec<Type>, Type) {
        let Some((context, ty)) = text.split_once("=>") else {
            return (Vec::new(), Type::parse(text));
        };
        let context = Type::parse(context);
        let constraints = match context.spine() {
            (Type::Constant(name), several) if name.starts_with("(,") => several,
            _ => vec![&context],
        };
        (constraints.into_iter().cloned().collect(), Type::parse(ty))
    }

    pub fn function(parameters: &[Type], result: Type) -> Type {
        parameters.iter().rfold(result, |result, it| applied("->", [it.clone(), result]))
    }

    pub fn apply(self, argument: Type) -> Type {
        Type::Applied(Arc::new(self), Arc::new(argument))
    }

    /// The head and its arguments.
    pub fn spine(&self) -> (&Type, Vec<&Type>) {
        let Type::Applied(function, argument) = self else { return (self, Vec::new()) };
        let (head, mut arguments) = function.spine();
        arguments.push(argument);
        (head, arguments)
    }

    /// The parameters and the final result.
    pub fn uncurried(&self) -> (Vec<Type>, Type) {
        match self.spine() {
            (Type::Constant(name), sides) if *name == "->" && sides.len() == 2 => {
                let (mut parameters, result) = sides[1].uncurried();
                parameters.insert(0, sides[0].clone());
                (parameters, result)
            }
            _ => (Vec::new(), self.clone()),
        }
    }

    pub fn leaves(&self) -> Vec<&Type> {
        match self {
            Type::Applied(function, argument) => [function.leaves(), argument.leaves()].concat(),
            leaf => vec![leaf],
        }
    }

    pub fn variables(&self) -> impl Iterator<Item = Ustr> {
        self.leaves().into_iter().filter_map(|leaf| match leaf {
            Type::Variable(name) => Some(*name),
            _ => None,
        })
    }

    pub fn mentions(&self, constant: &str) -> bool {
        self.leaves().iter().any(|leaf| matches!(leaf, Type::Constant(name) if *name == constant))
    }

    fn map_leaves(&self, replace: &impl Fn(&Type) -> Option<Type>) -> Type {
        match self {
            Type::Applied(f, x) => f.map_leaves(replace).apply(x.map_leaves(replace)),
            leaf => replace(leaf).unwrap_or_else(|| leaf.clone()),
        }
    }

    pub fn substitute(&self, substitution: &Substitution) -> Type {
        self.map_leaves(&|leaf| match leaf {
            Type::Variable(name) => substitution.get(name).cloned(),
            _ => None,
        })
    }

    /// The type as callers see it, with the rigid variables free to choose.
    pub fn generalised(&self) -> Type {
        self.map_leaves(&|leaf| match leaf {
            Type::Constant(name) if RIGID.contains(&name.as_str()) => Some(Type::Variable(*name)),
            _ => None,
        })
    }

    /// The values of this type's variables that turn it into `goal`.
    pub fn matching(&self, goal: &Type) -> Option<Substitution> {
        let mut substitution = Substitution::new();
        self.bind(goal, &mut substitution).then_some(substitution)
    }

    fn bind(&self, goal: &Type, found: &mut Substitution) -> bool {
        match (self, goal) {
            (Type::Variable(name), _) => found.entry(*name).or_insert_with(|| goal.clone()) == goal,
            (Type::Applied(f, x), Type::Applied(g, y)) => f.bind(g, found) && x.bind(y, found),
            _ => self == goal,
        }
    }

    /// As an argument of another type.
    pub fn atom(&self) -> String {
        let text = self.to_string();
        let is_closed = match self.spine() {
            (_, arguments) if arguments.is_empty() => true,
            (Type::Constant(name), arguments) => *name == "[]" || is_tuple(name, arguments.len()),
            _ => false,
        };
        if is_closed { text } else { format!("({text})") }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let (head, arguments) = self.spine();
        let (Type::Constant(name) | Type::Variable(name)) = head else { unreachable!() };
        match (name.as_str(), arguments.as_slice()) {
            ("[]", [element]) => write!(out, "[{element}]"),
            ("->", [from, to]) if from.uncurried().0.is_empty() => write!(out, "{from} -> {to}"),
            ("->", [from, to]) => write!(out, "({from}) -> {to}"),
            (name, fields) if is_tuple(name, fields.len()) => {
                let fields: Vec<String> = fields.iter().map(ToString::to_string).collect();
                write!(out, "({})", fields.join(", "))
            }
            (name, arguments) => {
                out.write_str(if name == "->" { "(->)" } else { name })?;
                arguments.iter().try_for_each(|it| write!(out, " {}", it.atom()))
            }
        }
    }
}

fn is_tuple(name: &str, fields: usize) -> bool {
    name.starts_with("(,") && name.len() == fields + 1
}

fn applied(name: &str, arguments: impl IntoIterator<Item = Type>) -> Type {
    arguments.into_iter().fold(Type::Constant(ustr(name)), Type::apply)
}

type Tokens<'a> = Peekable<IntoIter<&'a str>>;

fn parse_function(tokens: &mut Tokens) -> Type {
    let mut ty = parse_atom(tokens);
    while tokens.peek().is_some_and(|token| ![")", "]", ",", "->"].contains(token)) {
        ty = ty.apply(parse_atom(tokens));
    }
    match tokens.next_if_eq(&"->") {
        Some(_) => applied("->", [ty, parse_function(tokens)]),
        None => ty,
    }
}

fn parse_atom(tokens: &mut Tokens) -> Type {
    let bracketed = match tokens.next().expect("a type") {
        "[" if tokens.peek() == Some(&"]") => applied("[]", []),
        "[" => applied("[]", [parse_function(tokens)]),
        "(" if tokens.peek() == Some(&")") => applied("()", []),
        "(" if tokens.next_if_eq(&",").is_some() => applied("(,)", []),
        "(" if tokens.next_if_eq(&"->").is_some() => applied("->", []),
        "(" => {
            let mut fields = vec![parse_function(tokens)];
            while tokens.next_if_eq(&",").is_some() {
                fields.push(parse_function(tokens));
            }
            match fields.len() {
                1 => fields.remove(0),
                count => applied(&format!("({})", ",".repeat(count - 1)), fields),
            }
        }
        name if name.starts_with(char::is_lowercase) && !RIGID.contains(&name) => {
            return Type::Variable(ustr(name));
        }
        name => return applied(name, []),
    };
    assert!(matches!(tokens.next(), Some(")" | "]")), "a bracket is not closed");
    bracketed
}
