//! Cabal's conditions, such as `flag(fast) && impl(ghc >= 9.4)`.

use std::collections::BTreeMap;

use crate::syntax::{Platform, Toolchain, VersionRange};

/// By name in lower case. A flag that is not here may be on or off.
pub type Flags = BTreeMap<String, bool>;

/// One side of an `if`.
#[derive(Clone, PartialEq, Eq)]
pub struct Branch {
    /// As it is written.
    pub condition: String,
    /// False for the `else` side.
    pub holds: bool,
}

/// Whether a condition holds. `None` if that depends on something that is not known.
pub type Verdict = Option<bool>;

/// How deep the parentheses of a condition may nest.
const MAX_DEPTH: usize = 100;

/// What conditions are decided from.
#[derive(Clone, Default)]
pub struct Configuration {
    pub toolchain: Toolchain,
    pub flags: Flags,
    /// Branches that are taken whatever their conditions come to.
    pub assumed: Vec<Branch>,
}

impl Configuration {
    pub fn decide(&self, condition: &str) -> Result<Verdict, String> {
        if let Some(branch) = self.assumed.iter().find(|branch| branch.condition == condition) {
            return Ok(Some(branch.holds));
        }
        let lowered = condition.to_lowercase();
        let mut reader = Reader { rest: &lowered, configuration: self, depth: 0 };
        match reader.disjunction() {
            Ok(verdict) if reader.rest.trim().is_empty() => Ok(verdict),
            _ => Err(format!("cannot read the condition `{condition}`")),
        }
    }

    fn test(&self, function: &str, argument: &str) -> Result<Verdict, Unreadable> {
        let platform = self.toolchain.platform.as_ref();
        match function {
            "flag" => Ok(self.flags.get(argument).copied()),
            "os" => Ok(platform.map(|it| it.os == Platform::os_name(argument))),
            "arch" => Ok(platform.map(|it| it.arch == Platform::arch_name(argument))),
            "impl" => {
                let range = argument.trim_start_matches(char::is_alphabetic);
                let compiler = &argument[..argument.len() - range.len()];
                let range = VersionRange::parse(range).ok_or(Unreadable)?;
                if compiler != "ghc" {
                    return Ok(Some(false));
                }
                Ok(self.toolchain.compiler.satisfies(&range))
            }
            _ => Err(Unreadable),
        }
    }
}

struct Unreadable;

struct Reader<'a> {
    rest: &'a str,
    configuration: &'a Configuration,
    depth: usize,
}

impl<'a> Reader<'a> {
    fn disjunction(&mut self) -> Result<Verdict, Unreadable> {
        let mut verdict = self.conjunction()?;
        while self.eat("||") {
            verdict = match (verdict, self.conjunction()?) {
                (Some(true), _) | (_, Some(true)) => Some(true),
                (Some(false), Some(false)) => Some(false),
                _ => None,
            };
        }
        Ok(verdict)
    }

    fn conjunction(&mut self) -> Result<Verdict, Unreadable> {
        let mut verdict = self.negation()?;
        while self.eat("&&") {
            verdict = match (verdict, self.negation()?) {
                (Some(false), _) | (_, Some(false)) => Some(false),
                (Some(true), Some(true)) => Some(true),
                _ => None,
            };
        }
        Ok(verdict)
    }

    fn negation(&mut self) -> Result<Verdict, Unreadable> {
        let mut is_negated = false;
        while self.eat("!") {
            is_negated = !is_negated;
        }
        Ok(self.operand()?.map(|holds| holds != is_negated))
    }

    fn operand(&mut self) -> Result<Verdict, Unreadable> {
        if self.depth < MAX_DEPTH && self.eat("(") {
            self.depth += 1;
            let verdict = self.disjunction()?;
            self.depth -= 1;
            return if self.eat(")") { Ok(verdict) } else { Err(Unreadable) };
        }
        if self.eat("true") {
            return Ok(Some(true));
        }
        if self.eat("false") {
            return Ok(Some(false));
        }
        let (function, rest) = self.rest.split_once('(').ok_or(Unreadable)?;
        self.rest = rest;
        let argument = self.up_to_closing_parenthesis()?;
        self.configuration.test(function.trim(), argument.trim())
    }

    fn up_to_closing_parenthesis(&mut self) -> Result<&'a str, Unreadable> {
        let mut depth = 0_usize;
        for (at, character) in self.rest.char_indices() {
            match character {
                '(' => depth += 1,
                ')' if depth > 0 => depth -= 1,
                ')' => {
                    let inside = &self.rest[..at];
                    self.rest = &self.rest[at + 1..];
                    return Ok(inside);
                }
                _ => {}
            }
        }
        Err(Unreadable)
    }

    fn eat(&mut self, mark: &str) -> bool {
        let Some(rest) = self.rest.trim_start().strip_prefix(mark) else { return false };
        self.rest = rest;
        true
    }
}
