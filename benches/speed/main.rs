//! Times whnf, and GHC beside it. `docs/measurements.md` has the command and the results.

#[path = "../../tests/product/client.rs"]
mod client;
mod editor;
mod measure;
mod scaling;
mod terminal;

use std::path::PathBuf;

const USAGE: &str = "usage: cargo bench -- LIBRARIES LARGE [ghc|check|explain|editor|memory|scaling]...
LIBRARIES and LARGE are the folders that benches/corpus/build.py fills. By default all is measured.";

fn main() {
    let args: Vec<String> = std::env::args().skip(1).filter(|it| it != "--bench").collect();
    let [libraries, large, chosen @ ..] = &args[..] else { return eprintln!("{USAGE}") };
    let [libraries, large] =
        [libraries, large].map(|folder| PathBuf::from(folder).canonicalize().expect(USAGE));
    let wants = |part: &str| chosen.is_empty() || chosen.iter().any(|it| it == part);
    let finger_tree = libraries.join("fingertree/src/Data/FingerTree.hs");

    let ghc = wants("ghc").then(|| terminal::ghc(&libraries, &finger_tree));
    if wants("check") {
        terminal::check(&libraries, ghc.map(|it| it.corpus));
        terminal::check(&large.join("pandoc"), None);
    }
    if wants("explain") {
        terminal::explain(&libraries);
    }
    if wants("editor") {
        editor::edit_to_hover(&finger_tree, ghc.map(|it| it.module));
        editor::first_hover(
            "a small file",
            &PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("docs"),
            "Sample.hs",
            "first a",
        );
        editor::first_hover(
            "pandoc",
            &large.join("pandoc"),
            "src/Text/Pandoc/Readers/Markdown.hs",
            "readMarkdown opts",
        );
    }
    if wants("memory") {
        editor::memory(&finger_tree);
    }
    if wants("scaling") {
        scaling::run();
    }
}
