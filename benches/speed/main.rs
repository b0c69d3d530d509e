//! Times whnf, and GHC beside it. `docs/measurements.md` has the command and the results.

#[allow(dead_code, reason = "the tests use more of the client than the benchmarks do")]
#[path = "../../tests/product/client.rs"]
mod client;
mod editor;
#[path = "../../tests/product/eventlog.rs"]
mod eventlog;
mod measure;
mod profile;
mod scaling;
mod terminal;

use std::path::{Path, PathBuf};

const USAGE: &str = "\
usage: cargo bench -- LIBRARIES LARGE [PART]...

LIBRARIES and LARGE are the folders that benches/corpus/build.py fills. The parts are ghc, check,
explain, editor, memory, scaling, profile and applications, and by default all are measured. The last
needs checkouts of Futhark and Agda, in the folders that FUTHARK and AGDA name.";

fn main() {
    let args: Vec<String> = std::env::args().skip(1).filter(|it| it != "--bench").collect();
    let [libraries, large, chosen @ ..] = &args[..] else { return eprintln!("{USAGE}") };
    let libraries = PathBuf::from(libraries).canonicalize().expect(USAGE);
    let pandoc = PathBuf::from(large).canonicalize().expect(USAGE).join("pandoc");
    let wants = |part: &str| chosen.is_empty() || chosen.iter().any(|it| it == part);
    let finger_tree = libraries.join("fingertree/src/Data/FingerTree.hs");

    let ghc = if wants("ghc") { Some(terminal::ghc(&libraries, &finger_tree)) } else { None };
    if wants("check") {
        terminal::check("the libraries", &libraries, ghc.as_ref().map(terminal::Ghc::total));
        if let Some(ghc) = &ghc {
            terminal::hardest_ten(ghc);
        }
        terminal::check("pandoc", &pandoc, None);
        terminal::monad_stack();
    }
    if wants("explain") {
        terminal::explain(&libraries);
    }
    if wants("editor") {
        editor::edit_to_hover(&finger_tree, ghc.map(|it| it.module));
        let docs = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs");
        editor::first_hover("a small file", &docs, "Sample.hs", "first a");
        let reader = "src/Text/Pandoc/Readers/Markdown.hs";
        editor::first_hover("pandoc", &pandoc, reader, "readMarkdown opts");
    }
    if wants("memory") {
        editor::memory_under_edits(&finger_tree);
        editor::memory_under_renames();
    }
    if wants("scaling") {
        scaling::run();
    }
    if wants("profile") {
        profile::run();
    }
    if wants("applications") {
        applications();
    }
}

fn applications() {
    let checkout = |variable| PathBuf::from(std::env::var_os(variable)?).canonicalize().ok();
    let (Some(futhark), Some(agda)) = (checkout("FUTHARK"), checkout("AGDA")) else {
        return println!("applications: not measured, since FUTHARK or AGDA names no folder");
    };
    terminal::check("Futhark", &futhark, None);
    terminal::check("Agda", &agda, None);
    let conversion = "src/full/Agda/TypeChecking/Conversion.hs";
    editor::diagnostics(&agda, conversion, "\ncompareTerm ::");
    editor::hovers_and_hints(&agda, conversion, "compareTerm !cmp !a !u !v =");
}
