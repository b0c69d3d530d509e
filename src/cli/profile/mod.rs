//! `whnf profile`.

mod recipe;

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{fs, io};

use super::Outcome;
use super::inputs::Inputs;
use super::output::{self, Progress};
use super::report::{self, Format, Reported};
use crate::ide::measured::{self, Report};
use crate::profile::Profile;

#[derive(clap::Args)]
pub struct Args {
    /// The eventlog of a run with `+RTS -hi -l-au`. Without it, the commands to record one are printed
    #[arg(value_name = "FILE.eventlog")]
    eventlog: Option<PathBuf>,
    /// The program's source: files, or folders to search
    #[arg(default_value = ".", value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// How to write the findings
    #[arg(long, value_enum, default_value_t = Format::Human)]
    format: Format,
    /// Also write a page with the heap over time and the findings
    #[arg(long, value_name = "FILE", requires = "eventlog")]
    html: Option<PathBuf>,
}

pub fn run(args: &Args) -> Outcome {
    let Some(eventlog) = &args.eventlog else {
        output::print(&recipe::for_current_folder()?)?;
        return Ok(ExitCode::SUCCESS);
    };
    let profile = read(eventlog)?;
    let inputs = Inputs::load(&args.paths)?;
    let report = measured::report(inputs.db(), &inputs.workspace.wanted_files(), &profile);
    for caveat in profile.caveats(&newer_sources(&inputs, &profile, &report)) {
        output::warning(&caveat);
    }

    if let Some(path) = &args.html {
        let page = measured::html(inputs.db(), &profile, &report, &|file| inputs.name(file));
        write_page(path, &page).map_err(|error| format!("{}: {error}", path.display()))?;
    }

    let findings: Vec<_> = report
        .leaks
        .iter()
        .map(|leak| Reported { file: leak.file, finding: &leak.finding, bytes: Some(leak.bytes) })
        .collect();
    let rendered = report::render(&inputs, args.format, &findings);
    if args.format == Format::Human {
        output::print(&format!("{rendered}{}\n", report.summary))?;
    } else {
        output::print(&rendered)?;
        output::remark(&report.summary);
    }
    Ok(report::exit_status(&findings))
}

fn read(eventlog: &Path) -> Result<Profile, String> {
    let progress = Progress::new("{decimal_bytes} of {decimal_total_bytes}");
    Profile::read(eventlog, &|done, total| progress.show(done, total))
        .map_err(|error| format!("{}: {error}", eventlog.display()))
}

/// The files that the report rests on and that were saved after the profile, as the user names them.
fn newer_sources(inputs: &Inputs, profile: &Profile, report: &Report) -> Vec<PathBuf> {
    let files = report.files.iter().filter(|file| profile.is_older_than(file.path(inputs.db())));
    files.map(|file| inputs.name(*file).into()).collect()
}

/// Replaces nothing but an earlier page, since `--html a.eventlog b.eventlog` is an easy slip.
fn write_page(path: &Path, page: &str) -> io::Result<()> {
    let is_page = path.extension().is_some_and(|it| it == "html" || it == "htm");
    if !is_page && path.metadata().is_ok_and(|it| it.is_file() && it.len() > 0) {
        return Err(io::Error::other("the file exists and is not an .html file, so it is kept"));
    }
    fs::write(path, page)
}
