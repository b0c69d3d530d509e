//! Reads demand signatures in each notation that GHC has used, and writes the classic one.
//!
//! | GHC | `f g = g 1` |
//! | --- | --- |
//! | up to 9.0 | `<C(S),1*C1(U)>` |
//! | 9.2 and 9.4 | `<1C1(L)>` |
//! | from 9.6 | `<1C(1,L)>` |

use std::fmt::{self, Display, Formatter};

use crate::vocabulary::{Count, Demand, Extent, Outcome, Signature, Strictness, Usage};

/// The letter after the arguments. `e` is ours: GHC does not say that a call may have effects.
const OUTCOMES: [(&str, Outcome); 4] = [
    ("", Outcome::RETURNS),
    ("b", Outcome::DIVERGES),
    ("x", Outcome::THROWS),
    ("e", Outcome::ACTS),
];

pub fn read_signature(text: &str) -> Option<Signature> {
    let mut args = Vec::new();
    let mut rest = text;
    while let Some(opened) = rest.strip_prefix('<') {
        let (demand, after) = opened.split_once('>')?;
        args.push(read_all(demand, Cursor::classic).or_else(|| read_all(demand, Cursor::modern))?);
        rest = after;
    }
    let (_, outcome) = OUTCOMES.into_iter().find(|(letter, _)| *letter == rest)?;
    Some(Signature { args, outcome })
}

pub fn write_signature(signature: &Signature) -> String {
    let demand = |arg: &Demand| format!("<{},{}>", arg.strictness, arg.usage);
    let letters = OUTCOMES.iter().filter(|(_, outcome)| *outcome == signature.outcome);
    signature.args.iter().map(demand).chain(letters.map(|(letter, _)| letter.to_string())).collect()
}

impl Display for Strictness {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Strictness::Hyper => write!(out, "B"),
            Strictness::Product(fields) => write!(out, "S({})", joined(fields, "")),
            Strictness::Call(result) => write!(out, "C({result})"),
            Strictness::Head => write!(out, "S"),
            Strictness::Lazy => write!(out, "L"),
        }
    }
}

impl Display for Usage {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Usage::Absent => write!(out, "A"),
            Usage::Used(count, used) if count.is_at_most_once() => write!(out, "1*{used}"),
            Usage::Used(_, used) => write!(out, "{used}"),
        }
    }
}

impl Display for Extent {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Extent::Head => write!(out, "H"),
            Extent::Product(fields) => write!(out, "U({})", joined(fields, ",")),
            Extent::Call(count, result) if count.is_at_most_once() => write!(out, "C1({result})"),
            Extent::Call(_, result) => write!(out, "C({result})"),
            Extent::Whole => write!(out, "U"),
        }
    }
}

fn joined(fields: &[impl Display], separator: &str) -> String {
    fields.iter().map(ToString::to_string).collect::<Vec<_>>().join(separator)
}

/// Demands nested more deeply than this are not read.
const MAX_DEPTH: usize = 200;

/// What `read` makes of `text`, if it reads all of it.
fn read_all<'a>(text: &'a str, read: fn(&mut Cursor<'a>) -> Option<Demand>) -> Option<Demand> {
    let mut cursor = Cursor { rest: text, depth: 0 };
    let demand = read(&mut cursor)?;
    if cursor.rest.is_empty() { Some(demand) } else { None }
}

/// A set of evaluation counts, in the modern notation.
#[derive(Clone, Copy)]
struct Cardinality {
    at_least_once: bool,
    /// `None` for never.
    at_most: Option<Count>,
}

/// A reader of one demand. Its methods give `None` for text that they do not understand.
struct Cursor<'a> {
    rest: &'a str,
    depth: usize,
}

impl Cursor<'_> {
    fn classic(&mut self) -> Option<Demand> {
        let strictness = self.strictness()?;
        self.expect(",")?;
        Some(Demand { strictness, usage: self.usage()? })
    }

    fn strictness(&mut self) -> Option<Strictness> {
        Some(match self.letter()? {
            'L' => Strictness::Lazy,
            'B' => Strictness::Hyper,
            'C' => Strictness::call(self.group(Self::strictness)?.pop()?),
            'S' if self.rest.starts_with('(') => Strictness::product(self.group(Self::strictness)?),
            'S' => Strictness::Head,
            _ => return None,
        })
    }

    fn usage(&mut self) -> Option<Usage> {
        if self.eat("A") {
            return Some(Usage::Absent);
        }
        let count = if self.eat("1*") { Count::Once } else { Count::Many };
        Some(Usage::Used(count, self.extent()?))
    }

    fn extent(&mut self) -> Option<Extent> {
        Some(match self.letter()? {
            'H' => Extent::Head,
            'C' => {
                let count = if self.eat("1") { Count::Once } else { Count::Many };
                Extent::call(count, self.group(Self::extent)?.pop()?)
            }
            'U' if self.rest.starts_with('(') => Extent::product(self.group(Self::usage)?),
            'U' => Extent::Whole,
            _ => return None,
        })
    }

    fn modern(&mut self) -> Option<Demand> {
        self.eat("!");
        let Cardinality { at_least_once, at_most } = self.cardinality()?;
        let Some(count) = at_most else {
            return Some(if at_least_once { Demand::BOTTOM } else { Demand::ABSENT });
        };
        let is_short = self.rest.is_empty() || self.rest.starts_with([',', ')']);
        let (inside, used) =
            if is_short { (Strictness::Head, Extent::Whole) } else { self.sub_demand()? };
        // What is forced inside says nothing unless the value itself is certainly forced.
        let strictness = if at_least_once { inside } else { Strictness::Lazy };
        Some(Demand { strictness, usage: Usage::Used(count, used) })
    }

    /// What happens to a value once it has been evaluated.
    fn sub_demand(&mut self) -> Option<(Strictness, Extent)> {
        self.eat("!");
        if self.eat("P") {
            let fields = self.group(Self::modern)?.into_iter();
            let (strict, used) = fields.map(|field| (field.strictness, field.usage)).unzip();
            return Some((Strictness::product(strict), Extent::product(used)));
        }
        if self.eat("C") {
            return self.call();
        }
        let used = if self.cardinality()?.at_most.is_some() { Extent::Whole } else { Extent::Head };
        Some((Strictness::Head, used))
    }

    /// `1(L)` or `(1,L)`
    fn call(&mut self) -> Option<(Strictness, Extent)> {
        let is_inside = self.eat("(");
        let calls = self.cardinality()?;
        self.expect(if is_inside { "," } else { "(" })?;
        let (result, used) = self.nested(Self::sub_demand)?;
        self.expect(")")?;
        let strictness =
            if calls.at_least_once { Strictness::call(result) } else { Strictness::Head };
        Some((strictness, calls.at_most.map_or(Extent::Head, |count| Extent::call(count, used))))
    }

    fn cardinality(&mut self) -> Option<Cardinality> {
        let (at_least_once, at_most) = match self.letter()? {
            'B' => (true, None),
            'A' => (false, None),
            '1' => (true, Some(Count::Once)),
            'M' => (false, Some(Count::Once)),
            'S' => (true, Some(Count::Many)),
            'L' => (false, Some(Count::Many)),
            _ => return None,
        };
        Some(Cardinality { at_least_once, at_most })
    }

    /// Items in parentheses, with or without commas.
    fn group<T>(&mut self, item: fn(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        self.expect("(")?;
        let mut items = Vec::new();
        while !self.eat(")") {
            items.push(self.nested(item)?);
            self.eat(",");
        }
        Some(items)
    }

    fn nested<T>(&mut self, read: fn(&mut Self) -> Option<T>) -> Option<T> {
        self.depth += 1;
        let result = if self.depth > MAX_DEPTH { None } else { read(self) };
        self.depth -= 1;
        result
    }

    fn letter(&mut self) -> Option<char> {
        let letter = self.rest.chars().next()?;
        self.rest = &self.rest[letter.len_utf8()..];
        Some(letter)
    }

    /// Skips `prefix`, if the text goes on with it.
    fn eat(&mut self, prefix: &str) -> bool {
        self.expect(prefix).is_some()
    }

    fn expect(&mut self, prefix: &str) -> Option<()> {
        self.rest = self.rest.strip_prefix(prefix)?;
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn as_classic(text: &str) -> Option<String> {
        read_signature(text).as_ref().map(write_signature)
    }

    #[test]
    fn every_notation_gives_the_same_demands() {
        for (classic, others) in [
            ("<S,1*U><L,A>", &["<1L><A>", "<1!L><A>"][..]),
            ("<S,U><L,1*U><L,U>", &["<SL><ML><L>", "<S><M><L>"]),
            ("<S,1*H>", &["<1A>", "<1!A>", "<1P(A,A)>"]),
            ("<S(SL),1*U(1*U,A)>", &["<1P(1L,A)>", "<1!P(1!L,A)>"]),
            ("<L,U(U,A)>", &["<LP(SL,A)>"]),
            ("<C(S),1*C1(U)>", &["<1C(1,L)>", "<1C1(L)>"]),
            ("<C(C(S)),C(C1(U))>", &["<SC(S,C(1,L))>", "<SCS(C1(L))>"]),
            ("<L,1*C1(U)>", &["<MC(1,L)>", "<MCM(L)>"]),
            ("<S,C1(U)>", &["<SC(M,L)>"]),
            ("<B,A>b", &["<B>b"]),
            ("<L,U>x", &["<L>x"]),
            ("b", &[]),
        ] {
            for text in others.iter().chain([&classic]) {
                assert_eq!(as_classic(text).as_deref(), Some(classic), "{text}");
            }
        }
    }

    #[test]
    fn what_is_not_understood_is_no_signature() {
        let deep = format!("<1{}L{}>", "C(1,".repeat(100_000), ")".repeat(100_000));
        for text in ["<S,1*U", "<Q>", "<S,U>m", "<1P(L>", "<S,U,U>", "<é>", "<>", &deep] {
            assert_eq!(as_classic(text), None);
        }
    }
}
