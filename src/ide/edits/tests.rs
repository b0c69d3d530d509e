//! Edits that must keep the layout valid, and where pragmas and imports go.

use rowan::{TextLen, TextRange};

use super::Edits;
use crate::ide::{Safety, fixture};
use crate::project::File;
use crate::syntax::Extension;

/// Replaces `old`, which follows the cursor.
fn replaced(source: &str, old: &str, new: &str) -> Option<String> {
    fixture::with(source, |it| {
        let mut edits = Edits::new(it.db());
        let range = TextRange::at(it.cursor(), old.text_len());
        assert_eq!(it.text(it.file, range), old);
        edits.replace(it.file, range, new);
        edits.finish("", Safety::KeepsMeaning).map(|fix| it.fixed(&fix))
    })
}

fn edited(source: &str, edit: fn(&mut Edits, File)) -> String {
    fixture::with(source, |it| {
        let mut edits = Edits::new(it.db());
        edit(&mut edits, it.file);
        it.fixed(&edits.finish("", Safety::KeepsMeaning).unwrap())
    })
}

#[test]
fn blocks_move_with_their_first_token() {
    for (source, old, new, expected) in [
        (
            "f $0x = do a\n         b\n  where c = 1",
            "",
            "!",
            "f !x = do a\n          b\n  where c = 1",
        ),
        ("f $0x = do\n  a\n  b", "", "!", "f !x = do\n  a\n  b"),
        ("f = let $0a = 1\n        b = 2 in a", "", "!", "f = let !a = 1\n        b = 2 in a"),
        ("f$0 xs = let a = 1\n       in a", " xs", "", "f = let a = 1\n    in a"),
        ("f $0x = do a\n\t b", "", "!", "f !x = do a\n          b"),
        ("f = g$0\n x $ do a\n        b", "\n x", "", "f = g $ do a\n           b"),
        ("--- A.lhs\n> f $0x = do a\n>          b", "", "!", "> f !x = do a\n>           b"),
    ] {
        assert_eq!(replaced(source, old, new).as_deref(), Some(expected));
    }
}

#[test]
fn an_edit_that_would_change_the_reading_is_refused() {
    assert_eq!(replaced("f$0 longer = do a\n        <|> b", " longer", ""), None);
    let conditional = "{-# LANGUAGE CPP #-}\nf $0x = do a\n#if 0\n         b\n#endif\n         c";
    assert_eq!(replaced(conditional, "", "!"), None);
}

#[test]
fn a_pragma_is_added_only_if_needed() {
    for (source, expected) in [
        ("x = 1", "{-# LANGUAGE BangPatterns #-}\nx = 1"),
        ("{-# LANGUAGE GHC2021 #-}\nx = 1", "{-# LANGUAGE GHC2021 #-}\nx = 1"),
        ("#!/bin/runghc\nx = 1", "#!/bin/runghc\n{-# LANGUAGE BangPatterns #-}\nx = 1"),
        ("--- A.lhs\nProse\n\n> x = 1", "Prose\n\n> {-# LANGUAGE BangPatterns #-}\n> x = 1"),
    ] {
        assert_eq!(
            edited(source, |edits, file| edits.enable(file, Extension::BangPatterns)),
            expected
        );
    }
}

#[test]
fn an_import_follows_the_last_one_that_is_always_there() {
    for (source, expected) in [
        ("x = 1", "import N\nx = 1"),
        ("module M where\n\n  x = 1", "module M where\n\n  import N\n\n  x = 1"),
        (
            "{-# LANGUAGE CPP #-}\nimport A -- a\n#if 1\nimport B\n#endif\n",
            "{-# LANGUAGE CPP #-}\nimport A -- a\nimport N\n#if 1\nimport B\n#endif\n",
        ),
    ] {
        assert_eq!(edited(source, |edits, file| edits.import(file, "import N")), expected);
    }
}
