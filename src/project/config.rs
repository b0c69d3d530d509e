//! `whnf.toml`: the level of each rule, and the paths that get no findings.

use std::collections::BTreeMap;
use std::path::Path;

use globset::{GlobBuilder, GlobSet, GlobSetBuilder};
use serde::{Deserialize, Serialize};
use toml::Spanned;

use super::Mistake;

/// The severity of a rule's findings.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Level {
    Off,
    Hint,
    Information,
    Warning,
    Error,
}

impl Level {
    pub fn name(self) -> &'static str {
        match self {
            Self::Off => "off",
            Self::Hint => "hint",
            Self::Information => "information",
            Self::Warning => "warning",
            Self::Error => "error",
        }
    }
}

/// Levels by the rule's code. A rule that is not here keeps its default.
pub type Levels = BTreeMap<String, Level>;

/// What the configuration comes to for one file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Policy {
    pub levels: Levels,
    pub excluded: bool,
}

#[derive(Debug, Default)]
pub struct Config {
    levels: Levels,
    excluded: GlobSet,
}

/// The file as it is written, with the places that a message may point to.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Written {
    #[serde(default)]
    exclude: Vec<Spanned<String>>,
    #[serde(default)]
    rules: BTreeMap<Spanned<String>, Level>,
}

impl Config {
    pub const FILE_NAME: &str = "whnf.toml";

    /// Reads a configuration whose rules must be among `codes`.
    pub fn parse(text: &str, codes: &[&str]) -> Result<Self, Mistake> {
        let written: Written = toml::from_str(text).map_err(|error| {
            let message = error.message().replace("unknown variant", "unknown level");
            mistake_at(text, error.span().map_or(0, |span| span.start), message)
        })?;
        let mut levels = Levels::new();
        for (code, level) in written.rules {
            if !codes.contains(&code.as_ref().as_str()) {
                let known = codes.join("`, `");
                let message = format!("unknown rule `{code}`, expected one of `{known}`");
                return Err(mistake_at(text, code.span().start, message));
            }
            levels.insert(code.into_inner(), level);
        }
        Ok(Self { levels, excluded: compile_patterns(text, &written.exclude)? })
    }

    /// The policy for `path`, which is relative to the configuration's folder. `fallback` has the
    /// levels of the rules that the configuration leaves alone.
    pub fn policy(&self, path: &Path, fallback: &Levels) -> Policy {
        let mut levels = fallback.clone();
        levels.extend(self.levels.clone());
        let mut path_and_folders = path.ancestors().filter(|path| !path.as_os_str().is_empty());
        Policy { levels, excluded: path_and_folders.any(|path| self.excluded.is_match(path)) }
    }
}

/// `text` is the file that the patterns are written in.
fn compile_patterns(text: &str, patterns: &[Spanned<String>]) -> Result<GlobSet, Mistake> {
    let mut globs = GlobSetBuilder::new();
    for pattern in patterns {
        match GlobBuilder::new(&anchored(pattern.as_ref())).literal_separator(true).build() {
            Ok(glob) => globs.add(glob),
            Err(error) => {
                let message = format!("in the pattern `{pattern}`: {}", error.kind());
                return Err(mistake_at(text, pattern.span().start, message));
            }
        };
    }
    globs.build().map_err(|error| mistake_at(text, 0, error.to_string()))
}

fn mistake_at(text: &str, offset: usize, message: String) -> Mistake {
    let line = 1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count();
    Mistake { line, message }
}

/// As in `.gitignore`, a pattern with no slash before its end matches at any depth.
fn anchored(pattern: &str) -> String {
    let pattern = pattern.replace('\\', "/");
    let pattern = pattern.trim_end_matches('/');
    if pattern.contains('/') {
        pattern.trim_start_matches("./").trim_start_matches('/').to_owned()
    } else {
        format!("**/{pattern}")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const CODES: &[&str] = &["one", "two"];

    #[test]
    fn a_mistake_has_its_line_and_cause() {
        for (text, line, cause) in [
            (
                "[rules]\none = 'off'\nthree = 'off'",
                3,
                "unknown rule `three`, expected one of `one`",
            ),
            ("\n[rules]\none = 'loud'", 3, "unknown level `loud`"),
            ("\nexcludes = []", 2, "unknown field `excludes`"),
            ("exclude = [\n'a',\n'[b']", 3, "in the pattern `[b`"),
            ("\n\n\n[rules", 4, "expected `]`"),
        ] {
            let mistake = Config::parse(text, CODES).unwrap_err();
            assert_eq!(mistake.line, line, "{text}");
            assert!(mistake.message.contains(cause), "{}", mistake.message);
        }
    }

    #[test]
    fn patterns_match_files_and_their_folders() {
        let config = Config::parse("exclude = ['vendor/', './src/*.hs', '*.lhs']", CODES).unwrap();
        let excluded = |path| config.policy(Path::new(path), &Levels::new()).excluded;
        assert!(
            ["vendor/A.hs", "a/vendor/b/A.hs", "src/A.hs", "a/B.lhs"].into_iter().all(excluded)
        );
        assert!(!["vendors/A.hs", "src/A/B.hs", "a/src/A.hs"].into_iter().any(excluded));
    }

    #[test]
    fn the_file_wins_over_the_fallback() {
        let config = Config::parse("rules.one = 'error'", CODES).unwrap();
        let fallback = Levels::from([("one".into(), Level::Off), ("two".into(), Level::Hint)]);
        let levels = config.policy(Path::new("A.hs"), &fallback).levels;
        assert_eq!((levels["one"], levels["two"]), (Level::Error, Level::Hint));
    }
}
