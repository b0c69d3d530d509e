//! Gets the text of interface files from GHC, all in one process if it can.
//!
//! Starting GHC takes longer than showing most interfaces. So GHC's interpreter is asked to run a
//! loop that calls the function behind `--show-iface`. That needs the `ghc` library, whose API
//! changes between releases. If it fails, GHC is run once for each file.

use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, ChildStdin, Stdio};
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;
use std::time::Duration;

use tempfile::TempDir;

use super::compiler::{Compiler, output_of};
use crate::syntax::Version;

/// Makes GHC print each declaration on one line, with all its type variables in order. The loop
/// sets the same two options.
const SHOW_IFACE_FLAGS: [&str; 2] = ["-dppr-cols=1000000", "-fprint-explicit-foralls"];

/// Reads GHC's library folder and then one path a line. After each file it prints a form feed on a
/// line of its own, which no interface has. `SHOW` stands for a function of a path.
const LOOP: &str = r#"do {
  System.IO.hSetEncoding System.IO.stdin System.IO.utf8;
  System.IO.hSetEncoding System.IO.stdout System.IO.utf8;
  System.IO.hSetBuffering System.IO.stdout (System.IO.BlockBuffering Nothing);
  folder <- getLine;
  env <- GHC.runGhc (Just folder) (do {
    flags <- GHC.getSessionDynFlags;
    _ <- GHC.setSessionDynFlags
      (GHC.Driver.Session.gopt_set flags { GHC.pprCols = 1000000 } GHC.Opt_PrintExplicitForalls);
    GHC.getSession });
  paths <- fmap lines getContents;
  Control.Monad.forM_ paths (\path -> do {
    Control.Exception.catch (SHOW path) (\(Control.Exception.SomeException _) -> return ());
    putStrLn "\n\f";
    System.IO.hFlush System.IO.stdout }) }"#;

const END_OF_FILE: &str = "\u{c}";

const SHOW_BEFORE_9_4: &str = "GHC.Iface.Load.showIface env";
const SHOW_FROM_9_4: &str = "GHC.Iface.Load.showIface (GHC.Driver.Env.hsc_logger env) \
    (GHC.Driver.Env.hsc_dflags env) (GHC.Driver.Env.hsc_units env) (GHC.Driver.Env.hsc_NC env)";

/// How long the loop may take over one file before it counts as stuck.
const TIME_LIMIT: Duration = Duration::from_secs(120);

/// Ends the declarations of an interface. Documentation comes after it, and may look like anything.
pub const LAST_FIELD: &str = "\ntrusted:";

pub struct Session<'a> {
    compiler: &'a Compiler,
    state: State,
}

enum State {
    NotStarted,
    Running(Interpreter),
    OneRunPerFile,
}

impl<'a> Session<'a> {
    /// Runs nothing until a file is asked for.
    pub fn new(compiler: &'a Compiler) -> Session<'a> {
        Session { compiler, state: State::NotStarted }
    }

    /// What `ghc --show-iface` prints for the file.
    pub fn show_interface(&mut self, file: &Path) -> Result<String, String> {
        let file = std::path::absolute(file).map_err(|error| error.to_string())?;
        if matches!(self.state, State::NotStarted) {
            self.state =
                Interpreter::start(self.compiler).map_or(State::OneRunPerFile, State::Running);
        }
        if let State::Running(interpreter) = &mut self.state
            && let Some(path) = file.to_str().filter(|path| !path.contains('\n'))
        {
            match interpreter.show_interface(path) {
                Some(text) if text.contains(LAST_FIELD) => return Ok(text),
                // The file could not be shown. Run GHC on it alone, to get the error message.
                Some(_) => {}
                None => self.state = State::OneRunPerFile,
            }
        }
        output_of(self.compiler.command().arg("--show-iface").arg(file).args(SHOW_IFACE_FLAGS))
    }
}

/// A GHC that runs [`LOOP`].
struct Interpreter {
    process: Child,
    paths: ChildStdin,
    texts: Receiver<String>,
    /// It runs in an empty folder, where it finds no module or `.ghci` file of the workspace's.
    _folder: TempDir,
}

impl Interpreter {
    fn start(compiler: &Compiler) -> Option<Interpreter> {
        let library_folder = compiler.path("--print-libdir").ok()?;
        let is_modern = compiler.version >= Version::new(&[9, 4]);
        let show = if is_modern { SHOW_FROM_9_4 } else { SHOW_BEFORE_9_4 };
        let folder = tempfile::tempdir().ok()?;
        let mut command = compiler.command();
        command
            .args(["-ignore-dot-ghci", "-hide-all-packages", "-package", "base", "-package", "ghc"])
            .args(["-e", &LOOP.replace("SHOW", show).replace('\n', " "), "+RTS", "-A64m", "-RTS"])
            .current_dir(&folder);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut process = command.spawn().ok()?;
        let paths = process.stdin.take()?;
        let output = process.stdout.take()?;
        let (sender, texts) = mpsc::channel();
        let mut interpreter = Interpreter { process, paths, texts, _folder: folder };
        thread::Builder::new().spawn(move || send_texts(output, &sender)).ok()?;
        writeln!(interpreter.paths, "{}", library_folder.display()).ok()?;
        Some(interpreter)
    }

    /// `None` if the process has ended or is stuck.
    fn show_interface(&mut self, path: &str) -> Option<String> {
        writeln!(self.paths, "{path}").ok()?;
        self.texts.recv_timeout(TIME_LIMIT).ok()
    }
}

impl Drop for Interpreter {
    fn drop(&mut self) {
        // These fail only if it has ended already.
        self.process.kill().ok();
        self.process.wait().ok();
    }
}

/// Sends the text of each file in the loop's output, until the loop or the receiver ends.
fn send_texts(output: impl Read, sender: &Sender<String>) {
    let mut text = String::new();
    for line in BufReader::new(output).split(b'\n').map_while(Result::ok) {
        let line = String::from_utf8_lossy(&line);
        let line = line.trim_end_matches('\r');
        if line != END_OF_FILE {
            text.push_str(line);
            text.push('\n');
        } else if sender.send(std::mem::take(&mut text)).is_err() {
            return;
        }
    }
}
