//! Finds packages: the one that a file belongs to, and those of the workspace that it depends on.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::projects::Project;
use super::{Owner, Planner, closeness, module_at};
use crate::project::{ComponentKind, Description, Header, Mistake, Package, Role, Target};
use crate::syntax::{Name, Version, VersionRange};
use crate::workspace::walk::Reach;
use crate::workspace::{Problem, normalize};

pub struct LoadedPackage {
    pub folder: PathBuf,
    pub name: Name,
    pub version: Option<Version>,
    pub project: Rc<Project>,
    pub targets: Vec<Target>,
    /// The source folders of each target.
    pub roots: Vec<Vec<PathBuf>>,
    /// Whether its file could be read. If not, its one target has every file in the folder.
    is_readable: bool,
    /// What is wrong in its file. It is reported only if the package is used.
    pub problems: Vec<Problem>,
}

/// The package that a file belongs to.
pub struct Claim {
    pub package: Rc<LoadedPackage>,
    /// The target that the file is analysed in.
    pub index: usize,
    /// The other targets that compile it.
    pub others: Vec<usize>,
}

/// How well a target fits a file. The best comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    Listed,
    /// It lies in a source folder that is this deep.
    Inside(Reverse<usize>),
}

impl LoadedPackage {
    pub fn owner(&self, index: usize) -> Owner {
        Owner::Target { folder: self.folder.clone(), index }
    }

    /// A folder that the package file names.
    pub fn path(&self, relative: &str) -> PathBuf {
        normalize(&self.folder.join(relative.replace('\\', "/")))
    }

    /// The position of the library with this name, which is empty for the main one.
    pub fn library(&self, name: &str) -> Option<usize> {
        self.targets.iter().position(|it| it.kind == ComponentKind::Library && it.name == name)
    }

    /// Goes to the target that lists the file, or else to the one whose source folder fits it best.
    fn claim(self: &Rc<Self>, path: &Path, header: &Header) -> Option<Claim> {
        let fits = (0..self.targets.len())
            .filter_map(|index| Some((self.fit(index, path, header)?, index)));
        let fits: Vec<(Fit, usize)> = fits.collect();
        let &(best, index) = fits.iter().min()?;
        if header.script.is_some() && best != Fit::Listed {
            return None;
        }
        let compiles = |&(fit, other): &(Fit, usize)| {
            let target = &self.targets[other];
            // A target that lists no modules leaves it to the files that are there.
            let takes_all =
                fit == best && header.module != "Main" && target.other_modules.is_empty();
            other != index && !target.is_variant && (fit == Fit::Listed || takes_all)
        };
        let others = fits.iter().copied().filter(compiles).map(|(_, other)| other).collect();
        Some(Claim { package: self.clone(), index, others })
    }

    fn fit(&self, index: usize, path: &Path, header: &Header) -> Option<Fit> {
        let target = &self.targets[index];
        let mut fits = Vec::new();
        for root in &self.roots[index] {
            let module = module_at(root, path);
            let is_main = target.main_files.iter().any(|main| normalize(&root.join(main)) == path);
            // The package's own folder also holds `Setup.hs`, examples and scripts.
            let is_inside = path.starts_with(root) && !self.folder.starts_with(root);
            if is_main || module.is_some_and(|module| target.lists(module)) {
                fits.push(Fit::Listed);
            } else if is_inside || module == Some(header.module) || !self.is_readable {
                fits.push(Fit::Inside(Reverse(root.iter().count())));
            }
        }
        fits.into_iter().min()
    }

    /// Whether a source folder or a main file lies outside the package's folder.
    fn reaches_outside(&self) -> bool {
        self.roots.iter().flatten().any(|root| !root.starts_with(&self.folder))
            || self.targets.iter().flat_map(|it| &it.main_files).any(|main| main.contains(".."))
    }
}

impl Planner<'_> {
    /// Asks the package around the file, and then those whose source lies outside their folders.
    pub(super) fn claim(&mut self, path: &Path, header: &Header) -> Option<Claim> {
        let around = self.package_around(path);
        if let Some(claim) = around.and_then(|package| package.claim(path, header)) {
            return Some(claim);
        }
        let folder = path.parent().filter(|folder| folder.has_root())?;
        self.packages_near(folder);
        self.known.reaching_outside.values().find_map(|package| package.claim(path, header))
    }

    /// The package whose description is nearest above `path`.
    pub(super) fn package_around(&mut self, path: &Path) -> Option<Rc<LoadedPackage>> {
        let place = self.place_of(path);
        self.package_in(place.package.as_ref()?)
    }

    /// The packages of the workspace that `package` may depend on.
    pub(super) fn neighbours(&mut self, package: &LoadedPackage) -> Rc<[Rc<LoadedPackage>]> {
        let members = &package.project.members;
        if members.contains(&package.folder) {
            return members.iter().filter_map(|folder| self.package_in(folder)).collect();
        }
        self.packages_near(&package.folder)
    }

    /// Those of `neighbours` that a dependency of `package` may mean. A project's own package is
    /// always used. Where no project says, it must be within the bounds, and the nearest.
    pub(super) fn providers(
        package: &LoadedPackage,
        neighbours: &[Rc<LoadedPackage>],
        name: Name,
        bounds: &VersionRange,
    ) -> Vec<Rc<LoadedPackage>> {
        let is_member = package.project.members.contains(&package.folder);
        let fits = |other: &&Rc<LoadedPackage>| {
            other.name == name
                && (is_member
                    || other.version.as_ref().is_none_or(|it| bounds.contains(it))
                        && !is_test_input(&other.folder, &package.folder))
        };
        let distance = |other: &LoadedPackage| Reverse(closeness(&other.folder, &package.folder));
        let nearest = neighbours.iter().filter(fits).map(|other| distance(other)).min();
        neighbours.iter().filter(fits).filter(|it| Some(distance(it)) == nearest).cloned().collect()
    }

    /// The packages in the scope's folders, and in the projects and the repository around `folder`.
    fn packages_near(&mut self, folder: &Path) -> Rc<[Rc<LoadedPackage>]> {
        let place = self.place_in(folder);
        let key =
            [&place.repository, &place.cabal_project, &place.stack_project].map(Option::clone);
        if let Some(known) = self.known.packages_near.get(&key) {
            return known.clone();
        }
        let mut folders = BTreeSet::new();
        for given in &self.scope.folders {
            folders.extend(self.walk_project(given).packages.iter().cloned());
        }
        if let Some(repository) = &place.repository {
            folders.extend(self.disk.walk(repository, Reach::Packages).packages.iter().cloned());
        }
        for project in self.projects_above(folder) {
            folders.extend(project.members.iter().cloned());
        }
        let packages: Rc<[_]> =
            folders.iter().filter_map(|folder| self.package_in(folder)).collect();
        self.known.packages_near.insert(key, packages.clone());
        packages
    }

    pub(super) fn package_in(&mut self, folder: &Path) -> Option<Rc<LoadedPackage>> {
        if let Some(known) = self.known.packages.get(folder) {
            return known.clone();
        }
        let package = self.load_package(folder).map(Rc::new);
        if let Some(package) = &package
            && package.reaches_outside()
        {
            self.known.reaching_outside.insert(folder.to_owned(), package.clone());
        }
        self.known.packages.insert(folder.to_owned(), package.clone());
        package
    }

    fn load_package(&mut self, folder: &Path) -> Option<LoadedPackage> {
        let files = self.description_files(folder);
        let first = files.first()?;
        let project = self.project_of(folder);
        let mut package = None;
        let mut problems = Vec::new();
        for (position, path) in files.iter().enumerate() {
            match self.read_package(path, &project) {
                Ok(read) => {
                    problems.extend(
                        read.warnings.iter().map(|it| Problem::of_mistake(path, it.clone())),
                    );
                    package = Some(read);
                    break;
                }
                // What hpack made of a file is as good as the file, if whnf cannot read that.
                Err(_) if position + 1 < files.len() => {}
                Err(Mistake { line, message }) => {
                    let message = format!("{message}, so nothing is claimed about this package");
                    problems.push(Problem::of_mistake(path, Mistake { line, message }));
                }
            }
        }
        let is_readable = package.is_some();
        let stem = if first.ends_with(Description::HPACK_FILE) {
            folder.file_name()
        } else {
            first.file_stem()
        };
        let Package { name, version, targets, .. } = package.unwrap_or_else(|| {
            Package::unreadable(stem.unwrap_or_default().to_string_lossy().as_ref().into())
        });
        let folder = folder.to_owned();
        let mut loaded = LoadedPackage {
            folder,
            name,
            version,
            project,
            targets,
            roots: Vec::new(),
            is_readable,
            problems,
        };
        let roots_of =
            |target: &Target| target.source_dirs.iter().map(|it| loaded.path(it)).collect();
        loaded.roots = loaded.targets.iter().map(roots_of).collect();
        Some(loaded)
    }

    /// The files that describe the package in `folder`, the best first. A `.cabal` file that hpack
    /// wrote may be older than `package.yaml`, and one that it did not write is never replaced.
    fn description_files(&mut self, folder: &Path) -> Vec<PathBuf> {
        let items = self.disk.list(folder).unwrap_or_default();
        let mut names = items.iter().filter(|item| !item.is_folder).map(|item| item.name.as_str());
        let cabal = names.find(|name| Package::is_description(name) && name.ends_with(".cabal"));
        let cabal = cabal.map(|name| folder.join(name));
        let is_handwritten = cabal.as_ref().is_some_and(|path| {
            self.disk.read(path).is_ok_and(|source| !Description::is_from_hpack(&source.text))
        });
        let mut files = Vec::new();
        if !is_handwritten && self.disk.has(folder, Description::HPACK_FILE) {
            files.push(folder.join(Description::HPACK_FILE));
        }
        files.extend(cabal);
        files
    }

    fn read_package(&mut self, path: &Path, project: &Project) -> Result<Package, Mistake> {
        let unreadable = |message| Mistake { line: 1, message };
        let source = self.disk.read(path).map_err(unreadable)?;
        if let Some(refusal) = &source.refusal {
            return Err(unreadable(refusal.clone()));
        }
        let description = if path.ends_with(Description::HPACK_FILE) {
            let folder = path.parent().unwrap_or(path);
            Description::of_hpack(&source.text, &mut |file| self.disk.text(folder, file))?
        } else {
            Description::of_cabal(&source.text)?
        };
        description.configure(&project.settings)
    }
}

/// Whether the package in `folder` is under a folder of tests that `dependent` is not in. Such a
/// package often borrows the name of a real one.
fn is_test_input(folder: &Path, dependent: &Path) -> bool {
    let above = folder.parent().unwrap_or(folder);
    let between: PathBuf = above.iter().skip(closeness(above, dependent)).collect();
    Role::of_place(ComponentKind::Library, &between) != Role::Product
}
