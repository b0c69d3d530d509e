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
        let (mut client, uri, text) =
            (Client::spawn(whnf()), uri(file), fs::read_to_string(file).unwrap());
        client.initialize(&[folder], json!({ "textDocument": { "hover": { "contentFormat": ["markdown"] }, "diagnostic": {} } }));
        client.open(&uri, &text);
        Editor { client, uri, text }
    }

    /// Data.FingerTree, with a use of `viewl` whose code changes with each edit.
    fn finger_tree(file: &Path) -> Editor {
        let mut editor = Editor::open(file.ancestors().nth(3).unwrap(), file);
        editor.client.edit(
            &editor.uri,
            &mut editor.text,
            "\nviewl Empty",
            "\nviewl Empty | let v0 = 0, v0 > 1 = EmptyL\nviewl Empty",
        );
        editor.hover("viewl Empty");
        editor
    }

    /// Renames a variable and changes a number, so that no edit repeats an earlier one.
    fn edit(&mut self, number: usize) {
        let [old, new] = [number, number + 1].map(|n| format!("let v{n} = {n}, v{n}"));
        self.client.edit(&self.uri, &mut self.text, &old, &new);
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
    let sample = |_| {
        let started = Instant::now();
        let mut editor = Editor::open(folder, &folder.join(file));
        editor.hover(needle);
        started.elapsed()
    };
    println!(
        "process start to first hover, {title}: {:.0?}",
        percentile((0..9).map(sample).collect(), 50)
    );
}

pub fn memory(file: &Path) {
    let (mut editor, mut readings) = (Editor::finger_tree(file), Vec::new());
    for number in 0..20_000 {
        editor.edit(number);
        editor.hover("viewl Empty");
        if number % 10 == 0 {
            editor.client.hints(&editor.uri);
            editor.client.diagnostics(&editor.uri);
        }
        if [999, 9_999, 19_999].contains(&number) {
            let status =
                fs::read_to_string(format!("/proc/{}/status", editor.client.process.id())).unwrap();
            let kilobytes = status.lines().find_map(|line| {
                line.strip_prefix("VmRSS:")?.split_whitespace().next()?.parse::<u64>().ok()
            });
            readings.push(format!("{} MB after {}", kilobytes.unwrap() / 1000, number + 1));
        }
    }
    println!("memory while editing: {} edits", readings.join(", "));
}
