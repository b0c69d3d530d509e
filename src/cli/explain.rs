//! `whnf explain`.

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Instant;

use super::inputs::Inputs;
use super::output::{self, CODE, Format, HEADING, Options};
use super::{Outcome, signatures};
use crate::ide::{self, Emphasis, Page, Subject};

#[derive(clap::Args)]
pub struct Args {
    /// The file that defines the function
    file: PathBuf,
    /// The function, or an operator with or without its parentheses [default: every function]
    name: Option<String>,
    /// List every thunk, and not just the first few
    #[arg(long)]
    thunks: bool,
    #[command(flatten)]
    options: Options,
}

pub fn run(args: &Args) -> Outcome {
    if args.file.is_dir() {
        return Err(format!("{}: expected a file, not a folder", args.file.display()));
    }
    let mut inputs = Inputs::load(std::slice::from_ref(&args.file))?;
    inputs.workspace.freeze();
    let db = inputs.db();
    let file = inputs.workspace.wanted_files()[0];
    let file_name = inputs.name(file);
    let mut style = args.options.style();
    style.thunks.enabled = args.thunks;
    let subjects = match &args.name {
        Some(name) => vec![Subject::Named(without_parentheses(name))],
        None => ide::signatures(db, file, &style)
            .iter()
            .map(|row| Subject::At(row.range.start()))
            .collect(),
    };
    let page_end = if args.name.is_some() { "\n" } else { "\n\n" };
    for subject in subjects {
        let started = Instant::now();
        let Some(explanation) = ide::explain(db, file, subject, &style) else {
            let Subject::Named(name) = subject else { continue };
            return Err(match file.refusal(db) {
                Some(refusal) => format!("{file_name}: {refusal}"),
                None => format!("{file_name}: no binding is called `{name}`"),
            });
        };
        log::info!("explained {} in {} µs", explanation.row.name, started.elapsed().as_micros());
        output::print(&match args.options.format {
            Format::Json => signatures::json(db, file, &file_name, &explanation.row),
            Format::Human => coloured(&explanation.page()) + page_end,
        })?;
    }
    Ok(ExitCode::SUCCESS)
}

fn without_parentheses(name: &str) -> &str {
    name.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).unwrap_or(name)
}

fn coloured(page: &Page) -> String {
    let heading = HEADING.to_string();
    let code = CODE.to_string();
    let reset = format!("{CODE:#}");
    page.to_emphasised_text(Emphasis { heading: [&heading, &reset], code: [&code, &reset] })
}
