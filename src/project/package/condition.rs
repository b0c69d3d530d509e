//! Cabal's conditions, decided for this machine, each flag's default and one version of GHC.

use std::env::consts;

use rustc_hash::FxHashMap;

/// By name in lower case.
pub type Flags = FxHashMap<String, bool>;

/// The version that CPP's `__GLASGOW_HASKELL__` stands for.
const GHC_VERSION: &[u32] = &[9, 12, 2];
const MAX_DEPTH: usize = 100;

pub fn holds(condition: &str, flags: &Flags) -> Result<bool, String> {
    let lowered = condition.to_lowercase();
    let mut reader = Reader { rest: &lowered, flags, depth: 0 };
    let verdict = reader.disjunction(Reader::test).filter(|_| reader.rest.trim().is_empty());
    verdict.ok_or_else(|| format!("cannot read the condition `{condition}`"))
}

struct Reader<'a> {
    rest: &'a str,
    flags: &'a Flags,
    depth: usize,
}

/// Conditions and version ranges share their connectives, and differ in their atoms.
type Atom<'a> = fn(&mut Reader<'a>) -> Option<bool>;

impl<'a> Reader<'a> {
    fn disjunction(&mut self, atom: Atom<'a>) -> Option<bool> {
        let mut any = false;
        loop {
            let mut all = self.operand(atom)?;
            while self.eat("&&") {
                all &= self.operand(atom)?;
            }
            any |= all;
            if !self.eat("||") {
                return Some(any);
            }
        }
    }

    fn operand(&mut self, atom: Atom<'a>) -> Option<bool> {
        let mut negated = false;
        while self.eat("!") {
            negated = !negated;
        }
        if self.depth == MAX_DEPTH || !self.eat("(") {
            return Some(atom(self)? != negated);
        }
        self.depth += 1;
        let value = self.disjunction(atom)?;
        self.depth -= 1;
        self.eat(")").then_some(value != negated)
    }

    fn test(&mut self) -> Option<bool> {
        let function = self.word();
        if !self.eat("(") {
            return function.parse().ok();
        }
        let value = match (function, self.word()) {
            ("flag", name) => self.flags.get(name).copied().unwrap_or(false),
            ("os", "osx" | "darwin") => consts::OS == "macos",
            ("os", "mingw32" | "win32") => consts::OS == "windows",
            ("os", name) => consts::OS == name,
            ("arch", "i386") => consts::ARCH == "x86",
            ("arch", name) => consts::ARCH == name,
            ("impl", compiler) => {
                let any_version = self.rest.trim_start().starts_with(')');
                (any_version || self.disjunction(Self::comparison)?) && compiler == "ghc"
            }
            _ => return None,
        };
        self.eat(")").then_some(value)
    }

    fn comparison(&mut self) -> Option<bool> {
        let operator =
            ["^>=", ">=", "<=", "==", ">", "<"].into_iter().find(|mark| self.eat(mark))?;
        let written = self.word();
        let parts = written.trim_end_matches(".*").split('.').map(|part| part.parse().ok());
        let version: &[u32] = &parts.collect::<Option<Vec<_>>>()?;
        Some(match operator {
            "^>=" => {
                GHC_VERSION >= version && GHC_VERSION.starts_with(&version[..version.len().min(2)])
            }
            ">=" => GHC_VERSION >= version,
            "<=" => GHC_VERSION <= version,
            ">" => GHC_VERSION > version,
            "<" => GHC_VERSION < version,
            _ if written.ends_with('*') => GHC_VERSION.starts_with(version),
            _ => GHC_VERSION == version,
        })
    }

    fn word(&mut self) -> &'a str {
        let text = self.rest.trim_start();
        self.rest = text.trim_start_matches(|c: char| c.is_alphanumeric() || "-_.*".contains(c));
        &text[..text.len() - self.rest.len()]
    }

    fn eat(&mut self, mark: &str) -> bool {
        self.rest.trim_start().strip_prefix(mark).map(|rest| self.rest = rest).is_some()
    }
}
