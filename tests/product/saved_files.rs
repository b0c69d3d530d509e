//! Files as people save them give the same results as clean ones.

use crate::project::Project;

const FILES: [(&str, &str); 3] = [
    (
        "src/A.hs",
        "module A where\n-- café\nsquare :: Int -> Int -> Int\nsquare größe ~y = z\n  where\n        z = größe * größe\nkeep x = ()\n",
    ),
    (
        "a.cabal",
        "-- café\nname: a\nlibrary\n        hs-source-dirs: src\n        default-extensions: Strict\n",
    ),
    ("whnf.toml", "# café\n[rules]\nabsent-argument = 'error'\n"),
];

type Saving = fn(&str) -> Vec<u8>;

const SAVINGS: [(&str, Saving); 7] = [
    ("a byte-order mark", |text| format!("\u{feff}{text}").into()),
    ("CRLF", |text| text.replace('\n', "\r\n").into()),
    ("tabs", |text| text.replace("        ", "\t").into()),
    ("no final newline", |text| text.trim_end().into()),
    ("Latin-1 in a comment", |text| {
        text.split("é").map(str::as_bytes).collect::<Vec<_>>().join(&0xe9)
    }),
    ("UTF-16LE", |text| {
        format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()
    }),
    ("UTF-16BE", |text| {
        format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect()
    }),
];

#[test]
fn every_kind_of_file_is_read_however_it_is_saved() {
    let results = |project: &Project| [project.rows(&["signatures"]), project.rows(&["check"])];
    let clean = results(&Project::new(&FILES));
    assert_eq!([&clean[0][1]["signature"], &clean[1][0]["severity"]], ["<S,_>", "error"]);
    for (file, text) in FILES {
        for (how, save) in SAVINGS {
            let project = Project::new(&FILES);
            project.write(file, save(text));
            assert_eq!(results(&project), clean, "{file} with {how}");
        }
    }
}

#[test]
fn scripts_and_both_literate_styles_are_read() {
    let project = Project::new(&[
        ("Script.hs", "#!/usr/bin/env runghc\n\nf x = x\n"),
        ("Bird.lhs", "Prose.\n\n> f x = x\n"),
        ("Latex.lhs", "Prose.\n\\begin{code}\nf x = x\n\\end{code}\n"),
    ]);
    let rows = project.rows(&["signatures"]);
    assert!(
        rows.len() == 3 && rows.iter().all(|row| row["line"] == 3 && row["signature"] == "<S,_>"),
        "{rows:?}"
    );
}
