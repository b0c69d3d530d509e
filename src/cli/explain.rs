//! `whnf explain`.

use std::path::PathBuf;
use std::process::ExitCode;

use super::inputs::Inputs;
use super::output::{self, CODE, Format, HEADING, Options};
use super::{Outcome, signatures};
use crate::ide::{self, Emphasis, Page, Subject};

#[derive(clap::Args)]
pub struct Args {
    /// The file that defines the function
    file: PathBuf,
    /// The function, or an operator with or without its parentheses
    #[arg(allow_hyphen_values = true)]
    name: String,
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
    let name =
        args.name.strip_prefix('(').and_then(|it| it.strip_suffix(')')).unwrap_or(&args.name);
    let Some(explanation) = ide::explain(db, file, Subject::Named(name), &args.options.style())
    else {
        let unknown = format!("no binding is called `{name}`");
        return Err(format!("{file_name}: {}", file.refusal(db).as_ref().unwrap_or(&unknown)));
    };
    output::print(&match args.options.format {
        Format::Json => signatures::json(db, file, &file_name, &explanation.row),
        Format::Human => coloured(&explanation.page) + "\n",
    })?;
    Ok(ExitCode::SUCCESS)
}

fn coloured(page: &Page) -> String {
    let [heading, code, reset] = [HEADING.to_string(), CODE.to_string(), format!("{CODE:#}")];
    page.to_emphasised_text(Emphasis { heading: [&heading, &reset], code: [&code, &reset] })
}
