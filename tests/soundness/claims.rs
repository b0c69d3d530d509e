//! What whnf claims of a function, and which sightings contradict each claim.

use std::fmt;
use std::process::Command;

use serde::Deserialize;

use crate::program::{FILE, FIXTURES, write_files};

/// Arguments count from 1. A place is as in `haskell/Sample.hs`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Claim {
    Strict(usize),
    Absent(usize),
    Diverges,
    /// From a signature such as `S(SL)` or `C(S)`.
    StrictWithin(usize, String),
    /// From `forces`, such as `spine(whnf)`.
    Forces(usize, String),
    StrictIf(usize, Vec<usize>),
    Before(usize, usize),
    OneOf(Vec<usize>),
    /// From a signature such as `MC(1,L)`: the function or action at this place is used at most once.
    CalledOnce(usize, String),
}

#[derive(Deserialize)]
pub struct Row {
    pub name: String,
    instance: Option<String>,
    /// In the default notation from `explain`, and in the modern one from `signatures`.
    signature: String,
    #[serde(skip)]
    is_modern: bool,
    diverges: bool,
    args: Vec<Argument>,
    #[serde(default)]
    before: Vec<[usize; 2]>,
    #[serde(default)]
    one_of: Vec<Vec<usize>>,
}

#[derive(Deserialize)]
struct Argument {
    strict: bool,
    absent: bool,
    #[serde(default)]
    forces: String,
    #[serde(default)]
    strict_if: Vec<usize>,
}

/// The rows of `whnf signatures` and `whnf explain`, or what either said on failing.
pub fn ask_whnf(source: &str) -> Result<Vec<Row>, String> {
    let folder = tempfile::tempdir().expect("a temporary folder");
    write_files(folder.path(), &[&FIXTURES[..], &[(FILE, source)]].concat());
    let mut rows = Vec::new();
    for (command, notation) in [("signatures", "modern"), ("explain", "strictness")] {
        let mut whnf = Command::new(env!("CARGO_BIN_EXE_whnf"));
        whnf.args([command, FILE, "--format", "json", "--notation", notation]).current_dir(&folder);
        let output = whnf.output().expect("the whnf binary");
        if !output.status.success() || !output.stderr.is_empty() {
            let complaint = String::from_utf8_lossy(&output.stderr);
            return Err(format!("`whnf {command}` ended with {}: {complaint}", output.status));
        }
        let parsed = serde_json::Deserializer::from_slice(&output.stdout).into_iter::<Row>();
        rows.extend(
            parsed
                .map(|row| Row { is_modern: notation == "modern", ..row.expect("a row of JSON") }),
        );
    }
    rows.retain(|row| row.instance.is_none());
    Ok(rows)
}

impl Row {
    pub fn claims(&self) -> Vec<Claim> {
        let mut claims = Vec::new();
        if self.diverges {
            claims.push(Claim::Diverges);
        }
        let mut demands = self.signature.split('<').skip(1);
        for (argument, number) in self.args.iter().zip(1..) {
            if argument.strict {
                claims.push(Claim::Strict(number));
            }
            if argument.absent {
                claims.push(Claim::Absent(number));
            }
            let demand = demands.next().unwrap_or_default();
            if self.is_modern {
                claims.extend(
                    once_places(demand).into_iter().map(|place| Claim::CalledOnce(number, place)),
                );
            } else {
                claims.extend(
                    strict_places(demand)
                        .into_iter()
                        .map(|place| Claim::StrictWithin(number, place)),
                );
            }
            let forced = forced_places(&argument.forces);
            claims.extend(forced.into_iter().map(|place| Claim::Forces(number, place)));
            if !argument.strict_if.is_empty() {
                claims.push(Claim::StrictIf(number, argument.strict_if.clone()));
            }
        }
        claims.extend(self.before.iter().map(|&[first, second]| Claim::Before(first, second)));
        claims.extend(self.one_of.iter().cloned().map(Claim::OneOf));
        claims
    }
}

/// The places inside an argument that a demand such as `S(LC(S))` calls strict.
fn strict_places(demand: &str) -> Vec<String> {
    let mut places = Vec::new();
    let mut place = Vec::<u8>::new();
    let mut letters = demand.bytes().take_while(|&letter| letter != b',').peekable();
    while let Some(letter) = letters.next() {
        if letter == b')' {
            place.pop();
        } else if letter != b'L' && !place.is_empty() {
            places.push(String::from_utf8_lossy(&place).into_owned());
        }
        if letters.next_if_eq(&b'(').is_some() {
            place.push(if letter == b'C' { b'c' } else { b'0' });
        } else if let Some(field) = place.last_mut().filter(|step| step.is_ascii_digit()) {
            *field += 1;
        }
    }
    places
}

/// The places inside an argument that a demand such as `MC(S,C(1,L))` says are called at most once.
///
/// A count of calls is relative to one evaluation, so the first tells only if the argument has at
/// most one. Each further count is about one result of a call.
fn once_places(demand: &str) -> Vec<String> {
    let is_once = |count: &str| matches!(count, "1" | "M");
    let mut places = Vec::new();
    let Some((evaluations, mut rest)) = demand.split_at_checked(1) else { return places };
    let mut place = String::new();
    while let Some(call) = rest.strip_prefix("C(")
        && let Some((calls, result)) = call.split_once(',')
    {
        if is_once(calls) && (is_once(evaluations) || !place.is_empty()) {
            places.push(format!("{place}c"));
        }
        place.push('c');
        rest = result;
    }
    places
}

fn forced_places(depth: &str) -> Vec<String> {
    let Some(rest) = depth.strip_prefix("spine") else {
        return Vec::from_iter(depth.starts_with("whnf").then(String::new));
    };
    let in_elements = forced_places(rest.trim_start_matches('(')).into_iter();
    [String::new(), "t".into()].into_iter().chain(in_elements.map(|it| format!("e{it}"))).collect()
}

impl Claim {
    pub fn kind(&self) -> &'static str {
        match self {
            Claim::Strict(_) => "strict",
            Claim::Absent(_) => "absent",
            Claim::Diverges => "diverges",
            Claim::StrictWithin(..) => "strict within",
            Claim::Forces(..) => "forces",
            Claim::StrictIf(..) => "strict_if",
            Claim::Before(..) => "before",
            Claim::OneOf(_) => "one_of",
            Claim::CalledOnce(..) => "called once",
        }
    }

    /// The sighting is as `haskell/Observe.hs` prints it.
    pub fn is_refuted_by(&self, sighting: &str) -> bool {
        let numbers: Vec<usize> = sighting.split(' ').filter_map(|it| it.parse().ok()).collect();
        let returns = sighting.starts_with("returns");
        match self {
            Claim::Strict(number) => sighting == format!("survives {number}:"),
            Claim::Absent(number) => sighting == format!("uses {number}"),
            Claim::Diverges => returns,
            Claim::CalledOnce(number, place) => sighting == format!("repeats {number}:{place}"),
            Claim::StrictWithin(number, place) | Claim::Forces(number, place) => {
                sighting == format!("survives {number}:{place}")
            }
            Claim::StrictIf(number, functions) => {
                sighting.starts_with(&format!("survives {number}: "))
                    && functions.iter().all(|it| numbers.contains(it))
            }
            // GHC may swap two operands that are both forced, so their order proves nothing.
            Claim::Before(first, second) => {
                returns && numbers.contains(second) && !numbers.contains(first)
            }
            Claim::OneOf(group) => returns && !group.iter().any(|it| numbers.contains(it)),
        }
    }
}

impl fmt::Display for Claim {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}", self.kind())?;
        match self {
            Claim::Diverges => Ok(()),
            Claim::Strict(number) | Claim::Absent(number) => write!(out, " {number}"),
            Claim::StrictWithin(number, place)
            | Claim::Forces(number, place)
            | Claim::CalledOnce(number, place) => {
                write!(out, " {number}:{place}")
            }
            Claim::StrictIf(number, functions) => write!(out, " {number} {functions:?}"),
            Claim::Before(first, second) => write!(out, " [{first}, {second}]"),
            Claim::OneOf(group) => write!(out, " {group:?}"),
        }
    }
}

#[test]
fn nested_demands_name_their_places() {
    assert_eq!(strict_places("S,_>"), [""; 0]);
    assert_eq!(strict_places("S(S(LS)LC(S)),_>"), ["0", "01", "2", "2c"]);
    assert_eq!(once_places("1C(1,C(M,L))>"), ["c", "cc"]);
    assert_eq!(once_places("SC(1,C(1,L))>"), ["cc"]);
    assert_eq!(once_places("MC(S,L)>"), [""; 0]);
    assert_eq!(forced_places("none"), [""; 0]);
    assert_eq!(forced_places("spine(spine(whnf))"), ["", "t", "e", "et", "ee"]);
}
