//! `whnf profile`: on logs that are written here, and on a real one.

use std::time::{Duration, SystemTime};

use serde_json::Value;

use crate::eventlog::{CONSTRUCTOR, Eventlog, THUNK};
use crate::project::Project;

const MB: u64 = 1_000_000;

const MAIN: &str = "\
module Main (main) where

total :: Int -> [Int] -> Maybe Int
total sum [] = Just sum
total sum (x : xs) = total (sum + x) xs -- <script>

label :: Int -> Maybe String
label n =\tJust (show n)

table :: Int -> [Int]
table n = [1 .. n]

main = getLine >>= \\line -> print (total 0 (read line))
";

/// One band of a profile: what its info table says, if it has one, and its size in each sample.
struct Band {
    table: Option<(u8, &'static str, &'static str)>,
    size: fn(u64) -> u64,
}

const CHAIN: Band =
    Band { table: Some((THUNK, "total", "Main.hs:5:29-35")), size: |step| step * MB };
const STACK: Band = Band { table: None, size: |step| step * 2 * MB };

fn log(bands: &[Band]) -> Vec<u8> {
    let mut log = Eventlog::new();
    log.info_table(0x99, CONSTRUCTOR, "Unused", "main", ":");
    for (band, address) in bands.iter().zip(1..) {
        if let Some((kind, label, place)) = band.table {
            log.info_table(address, kind, "Int", label, place);
        }
    }
    log.begin_profile();
    for step in 1..=20 {
        log.sample((1..).zip(bands.iter().map(|band| (band.size)(step))));
    }
    log.finish()
}

fn profiled(bands: &[Band]) -> Project {
    let project = Project::new(&[("Main.hs", MAIN)]);
    project.write("run.eventlog", log(bands));
    project
}

fn rows(bands: &[Band]) -> Vec<Value> {
    profiled(bands).rows(&["profile", "run.eventlog"])
}

fn text(row: &Value) -> String {
    format!("{}\n{}", row["message"].as_str().unwrap(), row["help"].as_str().unwrap())
}

#[test]
fn a_static_finding_is_merged_with_its_bands_and_becomes_a_warning() {
    let project = profiled(&[CHAIN, STACK]);
    project.write("whnf.toml", "[rules]\nlazy-accumulator = 'hint'\n");
    let [row] = &project.rows(&["profile", "run.eventlog"])[..] else { panic!("not one finding") };
    assert_eq!([&row["code"], &row["severity"]], ["measured-leak", "warning"]);
    assert_eq!([&row["line"], &row["column"], &row["bytes"]], [5, 29, 60 * MB]);
    let text = text(row);
    assert!(text.starts_with("60 MB builds up in `total`"), "{text}");
    for part in ["grows to the end", "Thunks pile up in `sum`", "20 MB of `Int` thunks", "keeps `"]
    {
        assert!(text.contains(part), "{text}");
    }
    assert_eq!(project.run(&["profile", "run.eventlog"]).status.code(), Some(1));

    let sarif = project.stdout(&["profile", "run.eventlog", "--format", "sarif"]);
    let sarif: Value = serde_json::from_str(&sarif).unwrap();
    assert_eq!(sarif["runs"][0]["results"][0]["properties"]["bytes"], 60 * MB);
}

#[test]
fn leaks_that_only_grow_together_stay_apart_and_the_largest_is_first() {
    let data =
        Band { table: Some((CONSTRUCTOR, "table", "Main.hs:11:1-18")), size: |step| step * 3 * MB };
    let rows = rows(&[CHAIN, data]);
    let places: Vec<_> = rows.iter().map(|row| [&row["line"], &row["bytes"]]).collect();
    assert_eq!(places, [[11, 60 * MB], [5, 20 * MB]]);
    assert!(text(&rows[0]).contains("a bang here will not help"));
}

#[test]
fn growth_with_no_place_is_inferred_from_a_small_band_or_from_the_source() {
    // The span is after a tab, which GHC counts up to the next multiple of eight.
    let holder = Band { table: Some((THUNK, "label", "Main.hs:8:23-28")), size: |step| step * 500 };
    let [row] = &rows(&[STACK, holder])[..] else { panic!("not one finding") };
    assert_eq!([&row["line"], &row["column"], &row["end_column"]], [8, 17, 23]);
    assert!(text(row).contains("inferred") && text(row).contains("keeps `n` alive"), "{row}");

    let [row] = &rows(&[STACK])[..] else { panic!("not one finding") };
    assert!(row["line"] == 5 && text(row).contains("inferred"), "{row}");
}

#[test]
fn growth_that_nothing_explains_is_still_told() {
    let project = profiled(&[STACK]);
    project.write("Main.hs", "main = pure ()\n");
    let output = project.stdout(&["profile", "run.eventlog"]);
    assert!(output.contains("40 MB of stack") && !output.contains("nothing grows"), "{output}");
}

#[test]
fn nothing_grows_in_a_flat_profile() {
    let project = profiled(&[Band { size: |_| 50 * MB, ..CHAIN }]);
    assert_eq!(
        project.stdout(&["profile", "run.eventlog"]),
        "The heap peaks at 50 MB in 2.0 s: nothing grows.\n"
    );
}

#[test]
fn the_page_links_bands_to_findings_and_keeps_source_as_text() {
    let project = profiled(&[CHAIN]);
    project.stdout(&["profile", "run.eventlog", "--html", "heap.html"]);
    let page = project.read("heap.html");
    for part in [
        "<a href=\"#finding-1\"><polygon",
        "<section id=\"finding-1\">",
        "<code>total</code>, Main.hs:5",
        "<mark>sum + x</mark>) xs -- &lt;script&gt;",
    ] {
        assert!(page.contains(part), "{part} is not in {page}");
    }
    assert!(!page.contains("<script"));

    assert!(project.complaint(&["profile", "run.eventlog", "--html", "Main.hs"]).contains("kept"));
    assert_eq!(project.read("Main.hs"), MAIN);
}

#[test]
fn a_file_with_no_profile_gets_its_own_message() {
    let started = |add: fn(&mut Eventlog)| {
        let mut log = Eventlog::new();
        log.begin_profile();
        add(&mut log);
        log.finish()
    };
    let cases = [
        (MAIN.into(), "not an eventlog"),
        (Vec::new(), "not an eventlog"),
        (b"JOB \"main\"\n".to_vec(), "a .hp file"),
        (b"hdrbhetbetb\0".to_vec(), "damaged"),
        (Eventlog::new().finish(), "no heap samples. Run the program with `+RTS -hi"),
        (started(|_| {}), "sample more often"),
        (started(|log| log.labelled_sample([("THUNK".into(), MB)])), "not by info table"),
        (started(|log| log.sample([(1, MB)])), "no info tables"),
    ];
    let project = Project::new(&[("Main.hs", MAIN)]);
    for (bytes, message) in cases {
        project.write("run.eventlog", bytes);
        let complaint = project.complaint(&["profile", "run.eventlog"]);
        assert!(complaint.contains(message), "{complaint}");
    }
    assert!(project.complaint(&["profile", "."]).contains("not a file"));
}

#[test]
fn a_cut_or_old_profile_is_read_with_a_warning() {
    let project = Project::new(&[("Main.hs", MAIN)]);
    let whole = log(&[CHAIN]);
    project.write("run.eventlog", &whole[..whole.len() - 30]);
    let source = std::fs::File::options().write(true).open(project.root().join("Main.hs")).unwrap();
    source.set_modified(SystemTime::now() + Duration::from_secs(60)).unwrap();
    let output = project.run(&["profile", "run.eventlog"]);
    let warnings = String::from_utf8(output.stderr).unwrap();
    assert!(
        warnings.contains("cut short") && warnings.contains("older than Main.hs"),
        "{warnings}"
    );
    assert!(String::from_utf8(output.stdout).unwrap().contains("19 MB builds up"));
}

#[test]
fn the_commands_fit_the_project() {
    let project = Project::new(&[("Server.hs", MAIN)]);
    assert!(project.stdout(&["profile"]).contains("-o Server Server.hs"));
    project.write("shop.cabal", "name: shop\nexecutable till\n  main-is: Server.hs\n");
    let text = project.stdout(&["profile"]);
    assert!(text.contains("cabal run shop:exe:till") && text.contains("profile till.eventlog"));
    project.write("stack.yaml", "packages: [.]\n");
    assert!(project.stdout(&["profile"]).contains("exec -- till +RTS -hi -l-au"));
}

/// The leak is in a library, whose spans are relative to another folder than the program's.
#[test]
#[ignore = "needs GHC 9.6 and cabal"]
fn the_printed_commands_lead_to_a_leak_in_a_project_of_two_packages_with_modern_ghc() {
    let package = |name: &str, component: &str| {
        format!(
            "cabal-version: 2.4\nname: {name}\nversion: 1\n{component}  default-language: Haskell2010\n"
        )
    };
    let library =
        "library\n  hs-source-dirs: src\n  exposed-modules: Desk\n  build-depends: base\n";
    let program = "executable till\n  main-is: Main.hs\n  build-depends: base, desk\n";
    let desk = "module Desk (issue) where\nimport Data.IORef\n\n\
        issue :: IORef Int -> IO ()\nissue next = do\n  ticket <- readIORef next\n  \
        writeIORef next (ticket + 1)\n{-# NOINLINE issue #-}\n";
    // With `-i0` each collection takes a sample, so there are enough on a machine of any speed.
    let main = "import Control.Monad\nimport Data.IORef\nimport Desk\n\
        import System.Mem\n\nmain = do\n  next <- newIORef 0\n  replicateM_ 30 $ do\n    \
        replicateM_ 10000 (issue next)\n    performGC\n  readIORef next >>= print\n";
    let project = Project::new(&[
        ("cabal.project", "packages: desk shop\n"),
        ("desk/desk.cabal", &package("desk", library)),
        ("desk/src/Desk.hs", desk),
        ("shop/shop.cabal", &package("shop", program)),
        ("shop/Main.hs", main),
        (".cabal/config", ""),
    ]);

    let recipe = project.stdout(&["profile"]);
    let record = recipe.lines().find(|line| line.contains("cabal run")).unwrap();
    let mut shell = project.command("sh");
    let output = shell
        .args(["-c", &format!("{record} -i0")])
        .env("CABAL_DIR", project.root().join(".cabal"))
        .output()
        .unwrap();
    assert!(output.status.success(), "{record}: {output:?}");

    let rows = project.rows(&["profile", "till.eventlog"]);
    assert_eq!([&rows[0]["file"], &rows[0]["line"]], [&Value::from("desk/src/Desk.hs"), &7.into()]);
    assert!(rows[0]["bytes"].as_u64().unwrap() > 4 * MB && !text(&rows[0]).contains("inferred"));
}
