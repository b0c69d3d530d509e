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
    #[command(flatten)]
    options: Options,
}

pub fn run(args: &Args) -> Outcome {
    if args.file.is_dir() {
        return Err(format!("{}: expected a file, not a folder", args.file.display()));
    }
    let inputs = Inputs::load(std::slice::from_ref(&args.file))?;
    let (db, file) = (inputs.db(), inputs.workspace.wanted_files()[0]);
    let file_name = inputs.name(file);
    let style = args.options.style();
    let subjects = match args.name.as_deref() {
        Some(name) => vec![Subject::Named(
            name.strip_prefix('(').and_then(|it| it.strip_suffix(')')).unwrap_or(name),
        )],
        None => ide::signatures(db, file, &style)
            .iter()
            .map(|row| Subject::At(row.range.start()))
            .collect(),
    };
    for subject in subjects {
        let started = Instant::now();
        match (ide::explain(db, file, subject, &style), subject) {
            (Some(ide::Explanation { row, page }), _) => {
                log::info!("explained {} in {} µs", row.name, started.elapsed().as_micros());
                output::print(&match args.options.format {
                    Format::Json => signatures::json(db, file, &file_name, &row),
                    Format::Human => {
                        coloured(&page) + if args.name.is_some() { "\n" } else { "\n\n" }
                    }
                })?;
            }
            (None, Subject::Named(name)) => {
                let unknown = format!("no binding is called `{name}`");
                return Err(format!(
                    "{file_name}: {}",
                    file.refusal(db).as_ref().unwrap_or(&unknown)
                ));
            }
            (None, Subject::At(_)) => {}
        }
    }
    Ok(ExitCode::SUCCESS)
}

fn coloured(page: &Page) -> String {
    let [heading, code, reset] = [HEADING.to_string(), CODE.to_string(), format!("{CODE:#}")];
    page.to_emphasised_text(Emphasis { heading: [&heading, &reset], code: [&code, &reset] })
}
