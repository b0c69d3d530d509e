//! A quick look at a source file, to decide which other files it needs before any is parsed.

use super::package::script_header;
use crate::syntax::{
    Dialect, Format, Name, block_comment_length, included_files, is_constructor_start,
    without_prose,
};

/// The names that tie a file to its neighbours.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Header {
    /// `Main`, if the file does not say.
    pub module: Name,
    /// Every module that the file imports under any CPP condition, and perhaps more.
    pub imports: Vec<Name>,
    /// The same for the files that it includes.
    pub includes: Vec<String>,
    /// The comment that tells cabal or Stack how to run the file as a script.
    pub script: Option<String>,
}

impl Header {
    pub fn scan(text: &str, format: Format) -> Self {
        let module = if format == Format::Literate {
            let dialect = Dialect { format: Format::Literate, ..Dialect::default() };
            declared_module(&without_prose(text, &dialect))
        } else {
            declared_module(text)
        };
        let after_imports = text.match_indices("import").map(|(at, word)| &text[at + word.len()..]);
        let mut imports: Vec<Name> = after_imports.filter_map(imported_module).collect();
        imports.push("Prelude".into());
        Self {
            module: module.unwrap_or_else(|| "Main".into()),
            imports,
            script: script_header(text).map(str::to_owned),
            ..Self::of_included(text)
        }
    }

    /// For a file that is no module, but may be included by one.
    pub fn of_included(text: &str) -> Self {
        Self { includes: included_files(text).map(str::to_owned).collect(), ..Self::default() }
    }

    /// Whether `word` can stand between the dots of a module's name.
    pub fn is_module_part(word: &str) -> bool {
        word.starts_with(is_constructor_start) && word.chars().all(is_name_part)
    }
}

fn declared_module(code: &str) -> Option<Name> {
    let rest = skip_blanks(code.trim_start_matches('\u{feff}')).strip_prefix("module")?;
    if rest.starts_with(is_name_part) { None } else { module_name(skip_blanks(rest)) }
}

/// The module that is named in `rest`, which is the text after the word `import`.
fn imported_module(mut rest: &str) -> Option<Name> {
    for keyword in ["safe", "splice", "quote", "qualified"] {
        rest = skip_blanks(rest);
        rest = rest.strip_prefix(keyword).unwrap_or(rest);
    }
    rest = skip_blanks(rest);
    if let Some(package) = rest.strip_prefix('"') {
        rest = skip_blanks(package.split_once('"')?.1);
    }
    module_name(rest)
}

fn module_name(text: &str) -> Option<Name> {
    let name = text.split(|c| c != '.' && !is_name_part(c)).next()?;
    if name.split('.').all(Header::is_module_part) { Some(name.into()) } else { None }
}

fn is_name_part(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '\''
}

/// Skips white space, comments, pragmas and CPP directives.
fn skip_blanks(mut text: &str) -> &str {
    loop {
        text = text.trim_start();
        if text.starts_with("{-") {
            text = &text[block_comment_length(text).unwrap_or(text.len())..];
        } else if text.starts_with("--") {
            text = text.split_once('\n').map_or("", |(_, rest)| rest);
        } else if text.starts_with('#') {
            // A backslash at the end of a line continues the directive.
            let end = text.match_indices('\n').find(|(at, _)| !text[..*at].ends_with('\\'));
            text = end.map_or("", |(at, _)| &text[at..]);
        } else {
            return text;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_the_module_past_what_may_precede_it() {
        for (text, format, module) in [
            (
                "#!/bin/runghc\n{- module No {- a -} -}\n-- module No\nmodule\n A.B(f) where",
                Format::default(),
                "A.B",
            ),
            (
                "#define X \\\n  y\n{-# LANGUAGE CPP #-} module Größe where",
                Format::default(),
                "Größe",
            ),
            ("moduleName = 1", Format::default(), "Main"),
            ("module No\n\n> module A where", Format::Literate, "A"),
            ("module No\n\\begin{code}\nmodule A where\n\\end{code}", Format::Literate, "A"),
        ] {
            assert_eq!(Header::scan(text, format).module, module, "{text}");
        }
    }

    #[test]
    fn finds_imports_in_every_spelling() {
        let text = "import A.B (x); import {-# SOURCE #-} safe qualified \"p\" C as D\nimportant";
        assert_eq!(
            Header::scan(text, Format::default()).imports,
            ["A.B", "C", "Prelude"].map(Name::from)
        );
    }
}
