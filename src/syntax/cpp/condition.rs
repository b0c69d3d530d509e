//! The expressions of `#if` and `#elif`.

use super::estimate::{Estimate, Operator};
use super::macros::{Macros, split_arguments, word_length};
use super::predefined;
use crate::syntax::{Toolchain, limits};

/// Which macros may be defined besides those that whnf has seen.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum UnseenMacros {
    None,
    /// Those that GHC's own headers have about the system, such as `HAVE_UNISTD_H`.
    FromConfigure,
    /// A header was not found.
    Any,
}

/// What a condition is evaluated in.
pub struct Environment<'a> {
    pub macros: &'a Macros,
    pub toolchain: &'a Toolchain,
    pub unseen: UnseenMacros,
}

impl Environment<'_> {
    pub fn evaluate(&self, condition: &str) -> Result<Estimate, String> {
        let expansion = self.macros.expand_condition(condition)?;
        let mut reader = Reader { rest: &expansion.text, environment: self, depth: 0 };
        let value = match reader.conditional() {
            Some(value) if reader.rest.trim().is_empty() => value,
            _ => return Err("this condition cannot be read".to_owned()),
        };
        if expansion.used_undecided {
            // Another build may expand the condition to other text, so this value is only likely.
            return Ok(Estimate::truth(None, value.is_likely()));
        }
        Ok(value)
    }

    fn is_defined(&self, name: &str) -> Estimate {
        let is_defined = self.macros.is_defined(name);
        if self.macros.is_undecided(name) {
            return Estimate::truth(None, is_defined);
        }
        if is_defined {
            return Estimate::exactly(1);
        }
        match predefined::lookup(name, self.toolchain) {
            Some(predefined) => predefined.is_defined,
            None if self.may_be_unseen(name) => Estimate::truth(None, false),
            None => Estimate::exactly(0),
        }
    }

    /// The value of a name that expansion has left, which is 0 if it is certainly no macro.
    fn value(&self, name: &str) -> Estimate {
        if self.macros.is_undecided(name) {
            return Estimate::unknown(0);
        }
        match predefined::lookup(name, self.toolchain) {
            Some(predefined) => predefined.value,
            None if self.may_be_unseen(name) => Estimate::unknown(0),
            None => Estimate::exactly(0),
        }
    }

    fn may_be_unseen(&self, name: &str) -> bool {
        match self.unseen {
            UnseenMacros::None => false,
            UnseenMacros::FromConfigure => predefined::is_from_configure(name),
            UnseenMacros::Any => true,
        }
    }
}

/// Spelling and precedence. A spelling comes before those that are a prefix of it.
const OPERATORS: &[(&str, u8, Operator)] = &[
    ("||", 1, Operator::Or),
    ("&&", 2, Operator::And),
    ("|", 3, Operator::BitOr),
    ("^", 4, Operator::BitXor),
    ("&", 5, Operator::BitAnd),
    ("==", 6, Operator::Equal),
    ("!=", 6, Operator::NotEqual),
    ("<<", 8, Operator::ShiftLeft),
    (">>", 8, Operator::ShiftRight),
    ("<=", 7, Operator::AtMost),
    (">=", 7, Operator::AtLeast),
    ("<", 7, Operator::Less),
    (">", 7, Operator::Greater),
    ("+", 9, Operator::Add),
    ("-", 9, Operator::Subtract),
    ("*", 10, Operator::Multiply),
    ("/", 10, Operator::Divide),
    ("%", 10, Operator::Remainder),
];

/// Evaluates a condition as it parses it. Its methods give `None` at a syntax error.
struct Reader<'a> {
    rest: &'a str,
    environment: &'a Environment<'a>,
    depth: usize,
}

impl<'a> Reader<'a> {
    /// `test ? yes : no`, or anything that binds tighter.
    fn conditional(&mut self) -> Option<Estimate> {
        let test = self.binary(0)?;
        if !self.eat('?') {
            return Some(test);
        }
        let yes = self.nested(Self::conditional)?;
        self.expect(':')?;
        let no = self.nested(Self::conditional)?;
        Some(test.select(yes, no))
    }

    /// Operands, joined by the operators whose precedence is above `floor`.
    fn binary(&mut self, floor: u8) -> Option<Estimate> {
        let mut left = self.unary()?;
        loop {
            let rest = self.rest.trim_start();
            match OPERATORS.iter().find(|(spelling, ..)| rest.starts_with(spelling)) {
                Some(&(spelling, precedence, operator)) if precedence > floor => {
                    self.rest = &rest[spelling.len()..];
                    left = operator.apply(left, self.binary(precedence)?);
                }
                _ => return Some(left),
            }
        }
    }

    fn unary(&mut self) -> Option<Estimate> {
        if self.eat('!') {
            Some(Operator::Equal.apply(Estimate::exactly(0), self.nested(Self::unary)?))
        } else if self.eat('-') {
            Some(Operator::Subtract.apply(Estimate::exactly(0), self.nested(Self::unary)?))
        } else if self.eat('~') {
            Some(Operator::BitXor.apply(Estimate::exactly(-1), self.nested(Self::unary)?))
        } else if self.eat('+') {
            self.nested(Self::unary)
        } else if self.eat('(') {
            let value = self.nested(Self::conditional)?;
            self.expect(')')?;
            Some(value)
        } else {
            self.operand()
        }
    }

    /// A number, a test with `defined`, or a name or call that no `#define` explains.
    fn operand(&mut self) -> Option<Estimate> {
        let name = self.word()?;
        if name.starts_with(|c: char| c.is_ascii_digit()) {
            return number(name).map(Estimate::exactly);
        }
        let has_parenthesis = self.eat('(');
        if name == "defined" {
            let tested = self.word()?;
            if has_parenthesis {
                self.expect(')')?;
            }
            return Some(self.environment.is_defined(tested));
        }
        if !has_parenthesis {
            return Some(self.environment.value(name));
        }
        let (arguments, rest) = split_arguments(self.rest)?;
        self.rest = rest;
        Some(predefined::call(name, &arguments, self.environment.toolchain))
    }

    fn nested(&mut self, read: fn(&mut Self) -> Option<Estimate>) -> Option<Estimate> {
        if self.depth == limits::MACRO_NESTING {
            return None;
        }
        self.depth += 1;
        let value = read(self);
        self.depth -= 1;
        value
    }

    fn word(&mut self) -> Option<&'a str> {
        let text = self.rest.trim_start();
        let (name, rest) = text.split_at(word_length(text));
        self.rest = rest;
        if name.is_empty() { None } else { Some(name) }
    }

    fn expect(&mut self, mark: char) -> Option<()> {
        self.rest = self.rest.trim_start().strip_prefix(mark)?;
        Some(())
    }

    fn eat(&mut self, mark: char) -> bool {
        self.expect(mark).is_some()
    }
}

fn number(text: &str) -> Option<i64> {
    let (digits, radix) = match text.as_bytes() {
        [b'0', b'x' | b'X', ..] => (&text[2..], 16),
        [b'0', ..] => (text, 8),
        _ => (text, 10),
    };
    u64::from_str_radix(digits.trim_end_matches(['u', 'U', 'l', 'L']), radix)
        .ok()
        .map(u64::cast_signed)
}
