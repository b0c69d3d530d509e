//! Indexing with a script in place of GHC, whose interface files are text already.

use std::collections::BTreeMap;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};
use std::process::Output;
use std::{env, fs};

use super::{USE, cabal_file, signatures};
use crate::project::{Project, WHNF};

/// It has no interpreter, so whnf runs it once for each interface.
const GHC: &str = r#"#!/bin/sh
here=$(dirname "$0")
case $1 in
  --numeric-version) echo 9.6.6 ;;
  --print-global-package-db) echo "$here/db" ;;
  --show-iface) basename "$2" >>"$here/shown"; cat "$2" ;;
  *) exit 1 ;;
esac
"#;

/// A folder with the compiler in `ghc`, and projects beside it.
struct Machine(Project);

impl Machine {
    fn new() -> Machine {
        let machine = Machine(Project::new(&[("ghc/shown", "")]));
        machine.add_program("ghc/ghc", GHC);
        machine.install("dep", "1", "<1L><1L>");
        machine
    }

    fn add_program(&self, path: &str, script: &str) {
        self.0.write(path, script);
        fs::set_permissions(self.0.root().join(path), fs::Permissions::from_mode(0o755)).unwrap();
    }

    /// `Dep` hands on a `pick` with these demands from a hidden module. Nothing imports `Spare`.
    fn install(&self, name: &str, version: &str, demands: &str) {
        let id = format!("{name}-{version}");
        let conf = format!(
            "name: {name}\nversion: {version}\nid: {id}\nexposed-modules: Dep Spare\n\
             hidden-modules: Inner\nimport-dirs: ${{pkgroot}}/{id}\n"
        );
        self.0.write(&format!("ghc/db/{id}.conf"), conf);
        let int = "GHC.Types.Int";
        let pick =
            format!("pick\n00\n  pick :: {int} -> {int} -> {int}\n  [Strictness: {demands}]");
        for (module, body) in [("Dep", "Inner.pick"), ("Inner", &pick), ("Spare", "Inner.pick")] {
            let text = format!("interface {module}\nexports:\n  {body}\ntrusted: none\n");
            self.0.write(&format!("ghc/{id}/{module}.hi"), text);
        }
    }

    fn add_project(&self, name: &str, dependency: &str) {
        let package = cabal_file(name, "1", "Use", &format!("base, {dependency}"));
        self.0.write(&format!("{name}/{name}.cabal"), package);
        self.0.write(&format!("{name}/Use.hs"), USE);
    }

    fn try_index(&self, folder: &str, args: &[&str]) -> Output {
        // A relative entry comes first, as if to find a compiler of the project's.
        let folders = [".".into(), self.0.root().join("ghc"), "/usr/bin".into(), "/bin".into()];
        let mut command = self.0.command(WHNF);
        command.env("PATH", env::join_paths::<_, PathBuf>(folders).unwrap()).env_remove("HOME");
        command.current_dir(self.0.root().join(folder)).arg("index").args(args).output().unwrap()
    }

    fn index(&self, folder: &str, args: &[&str]) -> String {
        let output = self.try_index(folder, args);
        assert!(output.status.success(), "{output:?}");
        String::from_utf8(output.stdout).unwrap()
    }

    fn step_in(&self, folder: &str) -> String {
        signatures(&self.0, folder).concat()
    }

    /// The files in the cache, each with its inode and contents.
    fn cached_files(&self) -> BTreeMap<PathBuf, (u64, Vec<u8>)> {
        let files = files_under(&self.0.root().join(".cache")).into_iter();
        let state = |path: &Path| (path.metadata().unwrap().ino(), fs::read(path).unwrap());
        files.map(|path| (path.clone(), state(&path))).collect()
    }
}

fn files_under(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| files_under(&entry.unwrap().path())).collect(),
        Err(_) => vec![path.to_owned()],
    }
}

#[test]
fn each_project_gets_the_facts_of_its_own_dependency() {
    let machine = Machine::new();
    machine.install("dep", "2", "<1L><A>");
    machine.install("fork", "1", "<A><1L>");
    for (name, dependency) in [("new", "dep ==2"), ("old", "dep ==1"), ("other", "fork")] {
        machine.add_project(name, dependency);
        machine.index(name, &[]);
    }
    let expected = ["<S,_><L,_>", "<S,_><S,_>", "<L,_><S,_>"];
    assert_eq!(["new", "old", "other"].map(|name| machine.step_in(name)), expected);
    assert_eq!(signatures(&machine.0, "."), expected);

    // The index is of a version that the bounds no longer allow.
    machine.add_project("old", "dep ==2");
    assert_eq!(machine.step_in("old"), "<L,_><L,_>");
}

#[test]
fn only_what_is_imported_is_read_and_only_once() {
    let machine = Machine::new();
    machine.add_project("one", "dep");
    machine.add_project("two", "dep");
    assert!(machine.index("one", &[]).starts_with("Indexed 2 modules of 1 package"));
    let before = machine.cached_files();
    machine.index("one", &[]);
    assert_eq!(machine.cached_files(), before);

    assert!(machine.index("two", &[]).starts_with("Indexed 0 modules"));
    assert_eq!(machine.step_in("two"), "<S,_><S,_>");
    assert_eq!(machine.0.read("ghc/shown"), "Dep.hi\nInner.hi\n");

    machine.0.write("two/Use.hs", USE.replace("Dep", "Spare"));
    assert!(machine.index("two", &[]).starts_with("Indexed 1 module "));
    assert_eq!(machine.step_in("two"), "<S,_><S,_>");
    let after = machine.cached_files();
    assert!(before.iter().all(|(path, state)| after.get(path) == Some(state)));
}

#[test]
fn a_damaged_cache_claims_nothing_and_is_mended() {
    let machine = Machine::new();
    machine.add_project("app", "dep");
    machine.index("app", &[]);
    for part in ["packages", "projects"] {
        for (path, (_, mut bytes)) in machine.cached_files() {
            if path.iter().any(|folder| folder == part) {
                let last_but_checksum = bytes.len() - 6;
                bytes[last_but_checksum] ^= 0x55;
                fs::write(path, bytes).unwrap();
            }
        }
        assert_eq!(machine.step_in("app"), "<L,_><L,_>", "{part}");
        machine.index("app", &[]);
        assert_eq!(machine.step_in("app"), "<S,_><S,_>", "{part}");
    }
}

#[test]
fn what_cannot_be_indexed_is_named() {
    let machine = Machine::new();
    machine.add_project("app", "dep, absent");
    machine.0.write("app/Use.hs", USE.replace("import Dep", "import Dep\nimport Spare"));
    machine.0.write("ghc/dep-1/Spare.hi", "nonsense");
    let report = machine.index("app", &[]);
    assert!(report.contains("Not installed: absent"), "{report}");
    assert!(report.contains("Spare in dep: GHC's output is not an interface"), "{report}");
}

#[test]
fn the_released_flags_index_whole_packages_for_all_files() {
    let machine = Machine::new();
    machine.0.write("loose/Use.hs", USE);
    let database = machine.0.root().join("ghc/db");
    for args in [&[][..], &["--package", "dep"], &["--package-db", database.to_str().unwrap()]] {
        fs::remove_dir_all(machine.0.root().join(".cache")).ok();
        assert!(machine.index("loose", args).starts_with("Indexed 3 modules of 1 package"));
        assert_eq!(machine.step_in("loose"), "<S,_><S,_>", "{args:?}");
    }
    for (dependency, expected) in [("dep", "<S,_><S,_>"), ("dep >1", "<L,_><L,_>")] {
        machine.add_project("app", dependency);
        assert_eq!(machine.step_in("app"), expected, "{dependency}");
    }
}

/// See Note [Trust].
#[test]
fn a_compiler_that_the_project_names_is_not_run() {
    let machine = Machine::new();
    machine.add_project("app", "dep");
    machine.add_program("app/ghc", "#!/bin/sh\ntouch \"$(dirname \"$0\")/ran\"\n");
    machine.0.write("app/cabal.project", "packages: .\nwith-compiler: ./ghc\n");
    machine.index("app", &[]);
    assert!(!machine.0.root().join("app/ran").exists());
}

#[test]
fn a_plan_for_another_compiler_is_refused() {
    let machine = Machine::new();
    machine.add_project("app", "dep");
    let plan = r#"{"compiler-id": "ghc-9.99.1", "install-plan": []}"#;
    machine.0.write("app/dist-newstyle/cache/plan.json", plan);
    let complaint = String::from_utf8(machine.try_index("app", &[]).stderr).unwrap();
    assert!(complaint.contains("built with GHC 9.99.1, which is not on PATH"), "{complaint}");
}

#[test]
fn a_project_that_stack_has_built_is_indexed_from_stacks_databases() {
    let machine = Machine::new();
    machine.install("dep", "2", "<1L><A>");
    let ghc = machine.0.root().join("ghc");
    fs::create_dir(ghc.join("snapshot")).unwrap();
    fs::rename(ghc.join("db/dep-2.conf"), ghc.join("snapshot/dep-2.conf")).unwrap();
    let stack = "#!/bin/sh\nhere=$(dirname \"$0\")\ncase $3 in\n--compiler-exe) echo \"$here/ghc\" ;;\n\
                 --snapshot-pkg-db) echo \"$here/snapshot\" ;;\nesac\n";
    machine.add_program("ghc/stack", stack);
    machine.add_project("app", "dep");
    machine.0.write("app/stack.yaml", "resolver: lts-22.0\n");
    machine.0.write("app/.stack-work/stack.sqlite3", "");
    machine.index("app", &[]);
    assert_eq!(machine.step_in("app"), "<S,_><L,_>");
}
