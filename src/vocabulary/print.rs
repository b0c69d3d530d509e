//! Types as Haskell text, without qualifiers, for logs and tests.

use std::fmt::{Display, Formatter, Result};

use super::{Scheme, Type};

impl Display for Type {
    fn fmt(&self, out: &mut Formatter<'_>) -> Result {
        if let Some((from, to)) = self.as_function() {
            let is_loose = from.as_function().is_some() || matches!(from, Type::Forall(_));
            return if is_loose {
                write!(out, "({from}) -> {to}")
            } else {
                write!(out, "{from} -> {to}")
            };
        }
        if let Some(text) = self.in_brackets() {
            return out.write_str(&text);
        }
        match self {
            Type::Var(name) | Type::App(name, _) => out.write_str(name)?,
            Type::Con(symbol, _) => out.write_str(&symbol.name)?,
            Type::Forall(scheme) => scheme.fmt(out)?,
            Type::Unknown => out.write_str("_")?,
        }
        for arg in self.arguments() {
            write!(out, " {}", arg.as_argument())?;
        }
        Ok(())
    }
}

impl Display for Scheme {
    fn fmt(&self, out: &mut Formatter<'_>) -> Result {
        if !self.vars.is_empty() {
            let vars: Vec<_> = self.vars.iter().map(|var| var.as_str()).collect();
            write!(out, "forall {}. ", vars.join(" "))?;
        }
        match &self.context[..] {
            [] => {}
            [only] => write!(out, "{only} => ")?,
            several => write!(out, "({}) => ", with_commas(several))?,
        }
        self.body.fmt(out)
    }
}

impl Type {
    /// Its text, in parentheses unless it is a single word or has brackets of its own.
    pub fn as_argument(&self) -> String {
        let is_word = self.arguments().is_empty() && !matches!(self, Type::Forall(_));
        if is_word || self.in_brackets().is_some() { self.to_string() } else { format!("({self})") }
    }

    /// The text of a list or tuple type that has all its arguments.
    fn in_brackets(&self) -> Option<String> {
        let name = self.head()?.name;
        match self.arguments() {
            [item] if name == "[]" => Some(format!("[{item}]")),
            items if name.starts_with("(,") && name.len() == items.len() + 1 => {
                Some(format!("({})", with_commas(items)))
            }
            _ => None,
        }
    }
}

fn with_commas(types: &[Type]) -> String {
    types.iter().map(Type::to_string).collect::<Vec<_>>().join(", ")
}
