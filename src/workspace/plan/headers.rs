//! Finds the files that a source file includes with `#include`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{PlannedFile, Planner};
use crate::syntax::Dialect;
use crate::workspace::normalize;

/// How many `#include` directives are followed from one source file. The rest count as not found.
const MAX_INCLUDES: usize = 500;

impl Planner<'_> {
    /// Gives `file` the text of all that it may include, directly or not.
    pub(super) fn add_headers(&mut self, path: &Path, file: &mut PlannedFile) {
        if file.source.header.includes.is_empty() || !path.has_root() {
            return;
        }
        let found = self.find_headers(path, file);
        let mut dialect = self.dialect_of(file).clone();
        for (name, header) in found {
            let Some(header) = header else { continue };
            let Ok(source) = self.disk.read(&header) else { continue };
            dialect.headers.push((name, source.text.clone()));
            self.unread.entry(file.owner.package_folder()).or_default().insert(header.clone());
            if header != path {
                self.included.insert(header);
            }
        }
        file.own_dialect = Some(Arc::new(dialect));
    }

    pub(super) fn dialect_of<'a>(&'a self, file: &'a PlannedFile) -> &'a Dialect {
        file.own_dialect.as_deref().unwrap_or(&self.plan.components[&file.owner].dialect)
    }

    /// The file for each name that the file at `path` includes, directly or not. It is `None` for a
    /// name that is not found, or that means different files in different places.
    fn find_headers(
        &mut self,
        path: &Path,
        file: &PlannedFile,
    ) -> BTreeMap<String, Option<PathBuf>> {
        let include_dirs = self.plan.components[&file.owner].include_dirs.clone();
        let mut found: BTreeMap<String, Option<PathBuf>> = BTreeMap::new();
        let names = file.source.header.includes.iter().cloned();
        let mut pending: Vec<(PathBuf, String)> =
            names.map(|name| (path.to_owned(), name)).collect();
        for _ in 0..MAX_INCLUDES {
            let Some((includer, name)) = pending.pop() else { break };
            let header = self.find_header(&includer, &name, &include_dirs);
            if let Some(earlier) = found.get_mut(&name) {
                if *earlier != header {
                    *earlier = None;
                }
                continue;
            }
            if let Some(header) = &header
                && let Ok(source) = self.disk.read(header)
            {
                let names = source.header.includes.iter().cloned();
                pending.extend(names.map(|name| (header.clone(), name)));
            }
            found.insert(name, header);
        }
        found
    }

    /// Looks for `name` beside the file that includes it, and then in `dirs`.
    fn find_header(&mut self, includer: &Path, name: &str, dirs: &[PathBuf]) -> Option<PathBuf> {
        let folders = includer.parent().into_iter().chain(dirs.iter().map(PathBuf::as_path));
        let mut candidates = folders.map(|folder| normalize(&folder.join(name)));
        candidates.find(|path| self.disk.read(path).is_ok_and(|source| source.refusal.is_none()))
    }
}
