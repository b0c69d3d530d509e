//! What a program does when it is built and run.

use std::fs;

use crate::project::Project;

/// What the program prints, or why it does not build or run.
pub type Behaviour = Result<String, String>;

/// Loads `files` into GHC's interpreter, which is several times quicker than compiling them.
pub fn interpreted(project: &Project, files: &[&str]) -> Behaviour {
    run(project, "ghc", &[&["-v0", "-package-env=-", "-e", "main"], files].concat())
}

/// Compiles `files` without optimisation, and runs the result in a small heap.
pub fn compiled(project: &Project, files: &[&str]) -> Behaviour {
    fs::create_dir_all(project.root().join(".out")).unwrap();
    let options = ["-v0", "-package-env=-", "-rtsopts", "-outputdir", ".out", "-o", ".out/main"];
    let unlit: &[&str] =
        if files.contains(&"README.lhs") { &["-pgmL", "markdown-unlit"] } else { &[] };
    run(project, "ghc", &[&options, unlit, files].concat())?;
    run(project, ".out/main", &["+RTS", "-M200m"])
}

/// Builds every package of a cabal project, and runs each of `executables`.
pub fn built_by_cabal(project: &Project, executables: &[&str]) -> Behaviour {
    project.write(".cabal/config", "");
    let cabal =
        |args: &[&str]| run(project, "cabal", &[args, &["-v0", "-O0", "--offline"]].concat());
    cabal(&["build", "all"])?;
    executables.iter().map(|name| cabal(&["run", &format!("exe:{name}")])).collect()
}

fn run(project: &Project, program: &str, args: &[&str]) -> Behaviour {
    let mut command = project.command(program);
    command.args(args).env("CABAL_DIR", project.root().join(".cabal"));
    let output = command.output().unwrap_or_else(|error| panic!("cannot run {program}: {error}"));
    if output.status.success() {
        Ok(String::from_utf8_lossy(&output.stdout).into_owned())
    } else {
        Err(format!("{program}: {}", String::from_utf8_lossy(&output.stderr)))
    }
}
