//! The comment at the top of a script that tells cabal or Stack how to run it.

use super::outline::{self, Element};
use crate::project::Mistake;

/// How far into a file the comment is looked for, in bytes.
const SEARCHED_BYTES: usize = 4096;

/// The text of a `{- cabal: .. -}` block, or of the comment that runs `stack`, from that word on.
pub fn script_header(source: &str) -> Option<&str> {
    let top = &source[..source.floor_char_boundary(SEARCHED_BYTES)];
    for (at, opening) in top.match_indices("{-").chain(top.match_indices("--")) {
        let starts_line = at == 0 || source[..at].ends_with('\n');
        let comment = source[at + opening.len()..].trim_start();
        let is_cabal = opening == "{-" && comment.starts_with("cabal:");
        let follows_shebang = source.starts_with("#!") && source[..at].lines().count() == 1;
        if starts_line && (is_cabal || follows_shebang && comment.starts_with("stack")) {
            return comment.split(if opening == "{-" { "-}" } else { "\n" }).next();
        }
    }
    None
}

pub fn parse(header: &str) -> Result<Vec<Element>, Mistake> {
    let mut fields = Vec::new();
    if let Some(text) = header.strip_prefix("cabal:") {
        fields.push(Element::field("default-language", "Haskell2010", 1));
        fields.extend(outline::parse(text)?);
    } else {
        // Stack passes the options that it does not know on to GHC.
        fields.push(Element::field("default-language", "GHC2021", 1));
        let words = header.split(|c: char| c.is_whitespace() || c == '"' || c == '\'');
        for word in words.map(|word| word.trim_start_matches("--ghc-options=")) {
            if word.starts_with("-X") || word.starts_with("-D") || word.starts_with("-W") {
                fields.push(Element::field("ghc-options", word, 1));
            }
        }
    }
    Ok(vec![Element::section("executable", "script", fields, 1)])
}
