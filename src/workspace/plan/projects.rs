//! The project around a package: `cabal.project` or `stack.yaml`, and the packages that it lists.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use globset::Glob;

use super::{Place, Planner};
use crate::project::{Config, Package, Settings};
use crate::workspace::normalize;

pub struct Project {
    pub folder: PathBuf,
    pub settings: Settings,
    /// The folders of the packages that it lists. Empty for a package that is built alone.
    pub members: BTreeSet<PathBuf>,
}

impl Planner<'_> {
    /// The package, projects and so on around the file at `path`. A buffer that was never saved has
    /// a relative path, and so has none of them.
    pub(super) fn place_of(&mut self, path: &Path) -> Rc<Place> {
        match path.parent() {
            Some(folder) if folder.has_root() => self.place_in(folder),
            _ => Rc::default(),
        }
    }

    /// The same for the files in `folder`: what it holds itself, and else what its parent has.
    pub(super) fn place_in(&mut self, folder: &Path) -> Rc<Place> {
        if let Some(known) = self.known.places.get(folder) {
            return known.clone();
        }
        let mut place = self.place_of(folder);
        for item in self.disk.list(folder).unwrap_or_default().iter() {
            let here = || Some(folder.to_owned());
            match item.name.as_str() {
                ".git" => Rc::make_mut(&mut place).repository = here(),
                _ if item.is_folder => {}
                Settings::CABAL_FILE => Rc::make_mut(&mut place).cabal_project = here(),
                Settings::STACK_FILE => Rc::make_mut(&mut place).stack_project = here(),
                Config::FILE_NAME => Rc::make_mut(&mut place).config = here(),
                name if Package::is_description(name) => Rc::make_mut(&mut place).package = here(),
                _ => {}
            }
        }
        self.known.places.insert(folder.to_owned(), place.clone());
        place
    }

    /// The project that the package in `folder` is built in. Of the two tools, Stack counts only
    /// if cabal has no project for the package, or if only Stack has been run.
    pub(super) fn project_of(&mut self, folder: &Path) -> Rc<Project> {
        let mut listing = self.projects_above(folder);
        listing.retain(|project| project.settings.is_unknown || project.members.contains(folder));
        match listing.as_slice() {
            [] => self.cabal_project(folder),
            [cabal, stack]
                if self.disk.has(&stack.folder, ".stack-work")
                    && !self.disk.has(&cabal.folder, "dist-newstyle") =>
            {
                stack.clone()
            }
            [first, ..] => first.clone(),
        }
    }

    /// The nearest project of cabal's and the nearest of Stack's, whatever they list.
    pub(super) fn projects_above(&mut self, folder: &Path) -> Vec<Rc<Project>> {
        let place = self.place_in(folder);
        let mut projects = Vec::new();
        if let Some(folder) = &place.cabal_project {
            projects.push(self.cabal_project(folder));
        }
        if let Some(folder) = &place.stack_project {
            projects.push(self.stack_project(folder));
        }
        projects
    }

    /// Even with no `cabal.project`, the folder may have a build plan or a freeze file.
    fn cabal_project(&mut self, folder: &Path) -> Rc<Project> {
        let path = folder.join(Settings::CABAL_FILE);
        if let Some(known) = self.known.projects.get(&path) {
            return known.clone();
        }
        let plan = self.disk.build_plan(folder);
        let (settings, mistakes) =
            Settings::of_cabal(plan, &mut |file| self.disk.text(folder, file));
        for (file, mistake) in mistakes {
            self.report(&normalize(&folder.join(file)), mistake);
        }
        self.add_project(path, folder, settings)
    }

    fn stack_project(&mut self, folder: &Path) -> Rc<Project> {
        let path = folder.join(Settings::STACK_FILE);
        if let Some(known) = self.known.projects.get(&path) {
            return known.clone();
        }
        let settings =
            self.parse_settings(&path, Settings::of_stack).unwrap_or_else(Settings::unknown);
        self.add_project(path, folder, settings)
    }

    fn add_project(&mut self, file: PathBuf, folder: &Path, settings: Settings) -> Rc<Project> {
        let mut members = BTreeSet::new();
        for pattern in &settings.packages {
            for path in self.expand_pattern(folder, pattern) {
                let is_file = path.extension().is_some_and(|extension| extension == "cabal");
                members.insert(if is_file { normalize(&path.join("..")) } else { path });
            }
        }
        let project = Rc::new(Project { folder: folder.to_owned(), settings, members });
        self.known.projects.insert(file, project.clone());
        project
    }

    /// The paths that a pattern such as `libs/*/*.cabal` stands for.
    fn expand_pattern(&mut self, folder: &Path, pattern: &str) -> Vec<PathBuf> {
        let mut paths = vec![folder.to_owned()];
        for part in Path::new(&pattern.replace('\\', "/")) {
            let text = part.to_string_lossy();
            // `*.cabal` is taken as it is, since hpack may have yet to write the file.
            if !text.contains(['*', '{']) || text.ends_with(".cabal") {
                paths = paths.iter().map(|path| normalize(&path.join(part))).collect();
                continue;
            }
            let Ok(glob) = Glob::new(&text) else { return Vec::new() };
            let glob = glob.compile_matcher();
            let mut matches = Vec::new();
            for path in paths {
                let items = self.disk.list(&path).unwrap_or_default();
                for item in items.iter() {
                    if !item.name.starts_with('.') && glob.is_match(&item.name) {
                        matches.push(path.join(&item.name));
                    }
                }
            }
            paths = matches;
        }
        paths
    }
}
