//! What an editor waits for, over real LSP.

use std::fs;
use std::path::Path;
use std::time::{Duration, Instant};

use serde_json::json;

use crate::client::{Client, uri};
use crate::measure::{against_ghc, percentile, whnf};

/// A server with one file open.
struct Editor {
    client: Client,
    uri: String,
    text: String,
}

impl Editor {
    fn open(folder: &Path, file: &Path) -> Editor {
        let mut client = Client::spawn(whnf());
        let uri = uri(file);
        let text = fs::read_to_string(file).unwrap();
        client.initialize(&[folder], json!({ "textDocument": { "hover": { "contentFormat": ["markdown"] }, "diagnostic": {} } }));
        client.open(&uri, &text);
        Editor { client, uri, text }
    }

    /// Data.FingerTree, with a use of `viewl` whose code changes with each edit.
    fn finger_tree(file: &Path) -> Editor {
        let mut editor = Editor::open(file.ancestors().nth(3).unwrap(), file);
        editor.replace("\nviewl Empty", "\nviewl Empty | let v0 = 0, v0 > 1 = EmptyL\nviewl Empty");
        editor.hover("viewl Empty");
        editor
    }

    /// Renames a variable and changes a number, so that no edit repeats an earlier one.
    fn edit(&mut self, number: usize) {
        let [old, new] = [number, number + 1].map(|n| format!("let v{n} = {n}, v{n}"));
        self.replace(&old, &new);
    }

    fn replace(&mut self, old: &str, new: &str) {
        self.client.edit(&self.uri, &mut self.text, old, new);
    }

    /// `field` is `VmRSS` for the server's memory now, or `VmHWM` for its peak.
    fn megabytes(&self, field: &str) -> u64 {
        let status =
            fs::read_to_string(format!("/proc/{}/status", self.client.process.id())).unwrap();
        let line = status.lines().find(|line| line.starts_with(field)).unwrap();
        line.split_whitespace().nth(1).unwrap().parse::<u64>().unwrap() / 1000
    }

    fn hover(&mut self, needle: &str) {
        assert!(self.client.hover(&self.uri, &self.text, needle).contains(",_>"));
    }
}

pub fn edit_to_hover(file: &Path, ghc: Option<Duration>) {
    let mut editor = Editor::finger_tree(file);
    let sample = |number| {
        let started = Instant::now();
        editor.edit(number);
        editor.hover("viewl Empty");
        let time = started.elapsed();
        editor.client.diagnostics(&editor.uri);
        time
    };
    let times: Vec<_> = (0..500).map(sample).collect();
    let [median, most] = [50, 95].map(|percent| percentile(times.clone(), percent));
    println!(
        "edit to hover in Data.FingerTree: median {median:.1?}, p95 {most:.1?}{}",
        against_ghc(most, ghc)
    );
}

pub fn first_hover(title: &str, folder: &Path, file: &str, needle: &str) {
    let time = median_time(|_| {
        let mut editor = Editor::open(folder, &folder.join(file));
        editor.hover(needle);
        editor
    });
    println!("process start to first hover, {title}: {time:.0?}");
}

/// The median of nine runs of `work`, which is given the number of the run. The time to drop its
/// result does not count.
fn median_time<T>(mut work: impl FnMut(usize) -> T) -> Duration {
    let sample = |number| {
        let started = Instant::now();
        let _result = work(number);
        started.elapsed()
    };
    percentile((0..9).map(sample).collect(), 50)
}

/// Opens `file`, and then adds functions to it, each just before the text `anchor`.
pub fn diagnostics(folder: &Path, file: &str, anchor: &str) {
    let started = Instant::now();
    let mut editor = Editor::open(folder, &folder.join(file));
    editor.client.diagnostics(&editor.uri);
    println!(
        "open {file} to its diagnostics: {:.2?} and {} MB",
        started.elapsed(),
        editor.megabytes("VmHWM")
    );

    let time = median_time(|number| {
        editor.replace(
            anchor,
            &format!("\nadded{number} :: Int -> Int\nadded{number} x = x + 1\n{anchor}"),
        );
        editor.client.diagnostics(&editor.uri);
    });
    println!("add a function there, to new diagnostics: {time:.0?}");
}

/// Opens `file` and hovers over the function whose clause starts with `clause`, asks for the hints of
/// the whole file, and then edits that clause before each further hover.
pub fn hovers_and_hints(folder: &Path, file: &str, clause: &str) {
    let started = Instant::now();
    let mut editor = Editor::open(folder, &folder.join(file));
    editor.hover(clause);
    let first_hover = started.elapsed();
    editor.client.hints(&editor.uri);
    println!(
        "open {file} to a hover: {first_hover:.2?}, and to all its hints: {:.2?} and {} MB",
        started.elapsed(),
        editor.megabytes("VmHWM")
    );

    let time = median_time(|_| {
        editor.replace(clause, &format!("{clause} id $"));
        editor.hover(clause);
    });
    println!("edit to hover there: {time:.0?}");
}

pub fn memory_under_edits(file: &Path) {
    memory("edits of a function's body", Editor::finger_tree(file), |editor, number| {
        editor.edit(number);
        editor.hover("viewl Empty");
    });
}

pub fn memory_under_renames() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("A.hs");
    let code = |n: usize| {
        format!(
            "data T{n} = T{n} Int\nf{n} :: T{n} -> [Int] -> Int\nf{n} (T{n} a) xs = foldr (+) a xs\n"
        )
    };
    fs::write(&file, format!("module A where\n{}", code(0))).unwrap();
    memory(
        "renames of a function and a type",
        Editor::open(folder.path(), &file),
        |editor, number| {
            editor.replace(&code(number), &code(number + 1));
            editor.hover(&format!("f{} (", number + 1));
        },
    );
}

fn memory(title: &str, mut editor: Editor, edit: impl Fn(&mut Editor, usize)) {
    let mut readings = Vec::new();
    for number in 0..20_000 {
        edit(&mut editor, number);
        if number % 10 == 0 {
            editor.client.hints(&editor.uri);
            editor.client.diagnostics(&editor.uri);
        }
        if [1_000, 10_000, 20_000].contains(&(number + 1)) {
            readings.push(format!("{} MB after {}", editor.megabytes("VmRSS"), number + 1));
        }
    }
    println!("memory: {} {title}", readings.join(", "));
}
