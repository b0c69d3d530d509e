//! Which of GHC's warnings a file is compiled with.

use super::{File, GhcOption};
use crate::syntax;

/// The options about warnings that apply to one file, in order.
#[derive(Debug, PartialEq, Eq)]
pub struct Warnings {
    options: Vec<GhcOption>,
}

/// The options of the file's component under every flag and condition, and then the file's own.
#[salsa::tracked(returns(deref))]
pub fn ghc_options(db: &dyn salsa::Database, file: File) -> Vec<String> {
    warnings(db, file).options.iter().map(|option| option.text.clone()).collect()
}

#[salsa::tracked]
pub fn warnings(db: &dyn salsa::Database, file: File) -> Warnings {
    let mut options = file.component(db).ghc_options(db).clone();
    let text = file.text(db);
    let is_conditional = text.contains("\n#if") || text.contains("\n# if");
    for option in syntax::ghc_options(text, &super::parsing::dialect(db, file)) {
        options.push(GhcOption { text: option, is_conditional });
    }
    Warnings { options }
}

impl Warnings {
    /// Whether an option turns off a warning such as `unused-matches`, and no later one undoes it.
    pub fn is_disabled(&self, warning: &str) -> bool {
        let mut settings = self.options.iter().filter_map(|it| enables(&it.text, warning));
        settings.next_back() == Some(false)
    }

    /// Whether the warning stops some build of the file.
    pub fn may_be_error(&self, warning: &str) -> bool {
        self.may_be_set(|option| enables(option, warning))
            && self.may_be_set(|option| makes_fatal(option, warning))
    }

    /// Whether some choice of the conditional options leaves a setting on. `effect` says whether
    /// an option turns it on, turns it off, or leaves it alone.
    fn may_be_set(&self, effect: impl Fn(&str) -> Option<bool>) -> bool {
        let mut is_set = false;
        for option in &self.options {
            match effect(&option.text) {
                Some(true) => is_set = true,
                Some(false) if !option.is_conditional => is_set = false,
                _ => {}
            }
        }
        is_set
    }
}

/// Whether `option` turns the warning on or off. `None` if it does neither.
fn enables(option: &str, warning: &str) -> Option<bool> {
    let names = |prefix| option.strip_prefix(prefix).is_some_and(|group| covers(group, warning));
    if option == "-w" || names("-Wno-") || names("-fno-warn-") {
        Some(false)
    } else if names("-W") || names("-fwarn-") || names("-Werror=") {
        Some(true)
    } else {
        None
    }
}

/// Whether `option` makes the warning an error or a mere warning. `None` if it does neither.
fn makes_fatal(option: &str, warning: &str) -> Option<bool> {
    let names = |prefix| option.strip_prefix(prefix).is_some_and(|group| covers(group, warning));
    if option == "-Werror" || names("-Werror=") {
        Some(true)
    } else if option == "-Wwarn" || names("-Wwarn=") || names("-Wno-error=") {
        Some(false)
    } else {
        None
    }
}

/// Whether `group` is the warning itself, or a group that has it. The empty name is that of `-W`.
fn covers(group: &str, warning: &str) -> bool {
    let is_about_binds =
        matches!(warning, "unused-top-binds" | "unused-local-binds" | "unused-pattern-binds");
    let is_outside_all = matches!(
        warning,
        "redundant-constraints"
            | "redundant-bang-patterns"
            | "unused-packages"
            | "missing-import-lists"
    );
    match group {
        "everything" => true,
        "all" => !is_outside_all,
        "" | "extra" => {
            is_about_binds
                || matches!(warning, "unused-matches" | "unused-imports" | "unused-foralls")
        }
        "unused-binds" => is_about_binds || group == warning,
        _ => group == warning,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// An option that ends in `?` is conditional.
    fn warnings(options: &str) -> Warnings {
        let option = |word: &str| GhcOption {
            text: word.trim_end_matches('?').to_owned(),
            is_conditional: word.ends_with('?'),
        };
        Warnings { options: options.split_whitespace().map(option).collect() }
    }

    #[test]
    fn the_last_option_decides_whether_a_warning_is_off() {
        for (options, is_disabled) in [
            ("", false),
            ("-Wall -Wno-unused-matches", true),
            ("-fno-warn-unused-matches -Wall", false),
            ("-Wall -w", true),
            ("-Wno-unused-imports", false),
        ] {
            assert_eq!(warnings(options).is_disabled("unused-matches"), is_disabled, "{options}");
        }
    }

    #[test]
    fn a_warning_may_be_an_error_under_any_flag() {
        for (options, may_be_error) in [
            ("-Wall", false),
            ("-Werror", false),
            ("-Wall -Werror?", true),
            ("-Werror=unused-binds", true),
            ("-W -Werror -Wwarn=unused-local-binds", false),
            ("-Wall -Werror -Wno-unused-binds?", true),
        ] {
            let found = warnings(options).may_be_error("unused-local-binds");
            assert_eq!(found, may_be_error, "{options}");
        }
    }
}
