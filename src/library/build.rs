//! The build script, which inflates the built-in archive so that no run of whnf has to.
//!
//! The repository keeps the archive compressed. The binary has its text as it is, and the system
//! reads in only the pages that are used. `built_in.rs` includes the three files that this writes.

#[allow(dead_code, reason = "the script only reads an archive")]
mod archive;

use std::path::PathBuf;
use std::{env, fs, io};

use archive::{Archive, Sections, damaged};

const ARCHIVE: &str = "src/library/data/built_in.bin";

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed={ARCHIVE}");
    let archive = Archive::open(fs::read(ARCHIVE)?)?;
    let mut in_order = archive.titles();
    in_order.sort_unstable();

    let mut titles = String::new();
    let mut texts = String::new();
    let mut places = String::new();
    for title in in_order {
        let text = archive.read(title).ok_or_else(damaged)?;
        let title = append(&mut titles, title);
        let text = append(&mut texts, &text);
        places += &format!("Place {{ title: {title}, text: {text} }},\n");
    }

    let folder = PathBuf::from(env::var_os("OUT_DIR").expect("Cargo sets OUT_DIR"));
    fs::write(folder.join("titles.txt"), titles)?;
    fs::write(folder.join("texts.txt"), texts)?;
    fs::write(folder.join("places.rs"), format!("[{places}]"))
}

/// Gives the range that `piece` then has in `whole`, as Rust code.
fn append(whole: &mut String, piece: &str) -> String {
    let start = whole.len();
    whole.push_str(piece);
    format!("{start}..{}", whole.len())
}
