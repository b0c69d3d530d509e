//! A workspace made from one string, for tests.
//!
//! A line `--- Data/Tree.hs` starts a file, and `--- Data/Tree.hs exposed` one that code outside
//! the workspace can import. Text before any such line is `Main.hs`. `$0` marks the cursor.

use std::sync::Arc;
use std::{panic, thread};

use rowan::{TextRange, TextSize};
use salsa::Setter;

use super::Fix;
use crate::project::{Component, Db, File, Header};
use crate::syntax::{Dialect, Format};
use crate::workspace::{Database, STACK_SIZE};

const CURSOR: &str = "$0";
const FILE_MARK: &str = "--- ";

pub struct Fixture {
    db: Database,
    pub files: Vec<File>,
    /// The file with the cursor, or else the first.
    pub file: File,
    cursor: Option<TextSize>,
}

/// Runs `test` on the workspace that `source` describes, with a stack that is fit for queries.
pub fn with<T: Send>(source: &str, test: impl FnOnce(&Fixture) -> T + Send) -> T {
    thread::scope(|scope| {
        let builder = thread::Builder::new().stack_size(STACK_SIZE);
        let thread = builder.spawn_scoped(scope, || test(&Fixture::new(source))).unwrap();
        thread.join().unwrap_or_else(|failure| panic::resume_unwind(failure))
    })
}

impl Fixture {
    pub fn db(&self) -> &Db {
        &self.db
    }

    pub fn cursor(&self) -> TextSize {
        self.cursor.expect("the source should mark a cursor")
    }

    pub fn text(&self, file: File, range: TextRange) -> &str {
        &file.text(&self.db)[range]
    }

    /// The source as it is after `fix`.
    pub fn fixed(&self, fix: &Fix) -> String {
        let fixed = |&file: &File| {
            let mut text = file.text(&self.db).to_owned();
            let mut edits: Vec<_> = fix.edits.iter().filter(|edit| edit.0 == file).collect();
            edits.sort_by_key(|(_, range, _)| (range.start(), range.end()));
            for (_, range, new) in edits.into_iter().rev() {
                text.replace_range(std::ops::Range::<usize>::from(*range), new);
            }
            match self.files.len() {
                1 => text,
                _ => format!("{FILE_MARK}{}\n{text}", file.path(&self.db).display()),
            }
        };
        self.files.iter().map(fixed).collect()
    }

    fn new(source: &str) -> Self {
        let mut db = Database::default();
        let component = Component::new(&db, Dialect::default(), Arc::default(), Vec::new());
        let mut files = Vec::new();
        let mut modules = Vec::new();
        let mut exposed = Vec::new();
        let mut cursor = None;
        for (title, marked) in sections(source) {
            let path = title.trim_end_matches(" exposed");
            let text = marked.replacen(CURSOR, "", 1);
            let module = Header::scan(&text, Format::of(path.as_ref()).unwrap_or_default()).module;
            let file = File::new(&db, path.into(), text.into(), component);
            files.push(file);
            modules.push((module, file));
            if title.ends_with(" exposed") {
                exposed.push(module);
            }
            if let Some(offset) = marked.find(CURSOR) {
                cursor.get_or_insert((file, TextSize::new(offset as u32)));
            }
        }
        component.set_modules(&mut db).to(Arc::new(modules.into_iter().collect()));
        component.set_exposed(&mut db).to(exposed);
        let file = cursor.map_or(files[0], |(file, _)| file);
        Self { db, files, file, cursor: cursor.map(|(_, offset)| offset) }
    }
}

/// The title and the text of each file.
fn sections(source: &str) -> Vec<(&str, String)> {
    let mut sections = Vec::new();
    for line in source.trim_start_matches('\n').split_inclusive('\n') {
        match (line.strip_prefix(FILE_MARK), sections.last_mut()) {
            (Some(title), _) => sections.push((title.trim(), String::new())),
            (None, Some((_, text))) => text.push_str(line),
            (None, None) => sections.push(("Main.hs", line.to_owned())),
        }
    }
    sections
}
