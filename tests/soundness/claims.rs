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
}

#[derive(Deserialize)]
pub struct Row {
    pub name: String,
    instance: Option<String>,
    signature: String,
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
    for command in ["signatures", "explain"] {
        let mut whnf = Command::new(env!("CARGO_BIN_EXE_whnf"));
        whnf.args([command, FILE, "--format", "json"]).current_dir(&folder);
        let output = whnf.output().expect("the whnf binary");
        if !output.status.success() || !output.stderr.is_empty() {
            let complaint = String::from_utf8_lossy(&output.stderr);
            return Err(format!("`whnf {command}` ended with {}: {complaint}", output.status));
        }
        let parsed = serde_json::Deserializer::from_slice(&output.stdout).into_iter::<Row>();
        rows.extend(parsed.map(|row| row.expect("a row of JSON")));
    }
    rows.retain(|row| row.instance.is_none());
    Ok(rows)
}

impl Row {
    pub fn claims(&self) -> Vec<Claim> {
        let mut claims = Vec::from_iter(self.diverges.then_some(Claim::Diverges));
        let mut demands = self.signature.split('<').skip(1);
        for (argument, number) in self.args.iter().zip(1..) {
            claims.extend(argument.strict.then_some(Claim::Strict(number)));
            claims.extend(argument.absent.then_some(Claim::Absent(number)));
            let within = strict_places(demands.next().unwrap_or_default());
            claims.extend(within.into_iter().map(|place| Claim::StrictWithin(number, place)));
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
    let (mut places, mut place) = (Vec::new(), Vec::<u8>::new());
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
            Claim::StrictWithin(number, place) | Claim::Forces(number, place) => {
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
    assert_eq!(forced_places("none"), [""; 0]);
    assert_eq!(forced_places("spine(spine(whnf))"), ["", "t", "e", "et", "ee"]);
}
