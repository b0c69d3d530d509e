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

pub type Packages = Rc<[Rc<LoadedPackage>]>;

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

    /// Picks the target that lists the file, or else the one whose source folder fits it best.
    fn claim(self: &Rc<Self>, path: &Path, header: &Header) -> Option<Claim> {
        let mut fits = Vec::new();
        for index in 0..self.targets.len() {
            if let Some(fit) = self.fit(index, path, header) {
                fits.push((fit, index));
            }
        }
        let &(best, index) = fits.iter().min()?;
        // A script says how it is built, so it belongs to a package only if that lists it.
        if header.script.is_some() && best != Fit::Listed {
            return None;
        }
        let mut others = Vec::new();
        for (fit, other) in fits {
            let target = &self.targets[other];
            // A target with no `other-modules` is taken to compile all in its source folders.
            let takes_all =
                fit == best && header.module != "Main" && target.other_modules.is_empty();
            if other != index && !target.is_variant && (fit == Fit::Listed || takes_all) {
                others.push(other);
            }
        }
        Some(Claim { package: self.clone(), index, others })
    }

    /// How well the target at `index` fits the file. `None` if it cannot be that target's.
    fn fit(&self, index: usize, path: &Path, header: &Header) -> Option<Fit> {
        let target = &self.targets[index];
        let mut fits = Vec::new();
        for root in &self.roots[index] {
            let is_under_root = is_under(path, root);
            let module = if is_under_root { module_at(root, path) } else { None };
            let is_main = target.main_files.iter().any(|main| is_same_file(root, main, path));
            // Being inside the package's own folder is not enough, since that also holds
            // `Setup.hs`, examples and scripts.
            let is_inside = is_under_root && !self.folder.starts_with(root);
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
        if let Some(package) = self.package_around(path)
            && let Some(claim) = package.claim(path, header)
        {
            return Some(claim);
        }
        let folder = path.parent().filter(|folder| folder.has_root())?;
        // Loading the nearby packages fills `reaching_outside`.
        self.packages_near(folder);
        self.known.reaching_outside.values().find_map(|package| package.claim(path, header))
    }

    /// The package whose description is nearest above `path`.
    pub(super) fn package_around(&mut self, path: &Path) -> Option<Rc<LoadedPackage>> {
        let place = self.place_of(path);
        self.package_in(place.package.as_ref()?)
    }

    /// The packages of the workspace that `package` may depend on.
    pub(super) fn neighbours(&mut self, package: &LoadedPackage) -> Packages {
        let members = &package.project.members;
        if members.contains(&package.folder) {
            return members.iter().filter_map(|folder| self.package_in(folder)).collect();
        }
        self.packages_near(&package.folder)
    }

    /// The packages in the scope's folders, and in the projects and the repository around `folder`.
    fn packages_near(&mut self, folder: &Path) -> Packages {
        let place = self.place_in(folder);
        let key =
            [&place.repository, &place.cabal_project, &place.stack_project].map(Option::clone);
        if let Some(known) = self.known.packages_near.get(&key) {
            return known.clone();
        }
        let mut packages = self.packages_found_by_walking(&place.repository).to_vec();
        for project in self.projects_above(folder) {
            for member in &project.members {
                if let Err(position) = packages.binary_search_by(|it| it.folder.cmp(member))
                    && let Some(package) = self.package_in(member)
                {
                    packages.insert(position, package);
                }
            }
        }
        let packages: Packages = packages.into();
        self.known.packages_near.insert(key, packages.clone());
        packages
    }

    /// The packages in the scope's folders and in `repository`, in the order of their folders. The
    /// hundreds of small projects that some test suites have all share this list.
    fn packages_found_by_walking(&mut self, repository: &Option<PathBuf>) -> Packages {
        if let Some(known) = self.known.packages_by_walking.get(repository) {
            return known.clone();
        }
        let mut folders = BTreeSet::new();
        for given in &self.scope.folders {
            folders.extend(self.walk_project(given).packages.iter().cloned());
        }
        if let Some(repository) = repository {
            folders.extend(self.disk.walk(repository, Reach::Packages).packages.iter().cloned());
        }
        let packages: Packages =
            folders.iter().filter_map(|folder| self.package_in(folder)).collect();
        self.known.packages_by_walking.insert(repository.clone(), packages.clone());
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

    /// `None` if `folder` has no package file.
    fn load_package(&mut self, folder: &Path) -> Option<LoadedPackage> {
        let files = self.description_files(folder);
        let first = files.first()?;
        let project = self.project_of(folder);
        let mut problems = Vec::new();
        let package = self.read_first_package(&files, &project, &mut problems);
        let is_readable = package.is_some();
        let Package { name, version, targets, .. } =
            package.unwrap_or_else(|| Package::unreadable(guess_name(folder, first)));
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

    /// The package in the first of `files` that can be read. So if whnf cannot read `package.yaml`,
    /// it uses the `.cabal` file that hpack made of it, and reports an error only in the last file.
    fn read_first_package(
        &mut self,
        files: &[PathBuf],
        project: &Project,
        problems: &mut Vec<Problem>,
    ) -> Option<Package> {
        let mut last_failure = None;
        for path in files {
            match self.read_package(path, project) {
                Ok(package) => {
                    for warning in &package.warnings {
                        problems.push(Problem::of_mistake(path, warning.clone()));
                    }
                    return Some(package);
                }
                Err(Mistake { line, message }) => {
                    let message = format!("{message}, so nothing is claimed about this package");
                    last_failure = Some(Problem::of_mistake(path, Mistake { line, message }));
                }
            }
        }
        problems.extend(last_failure);
        None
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

/// The packages among `neighbours` that the dependency of `package` on `name` may mean: the nearest
/// of that name. Unless a project lists `package`, they must also be within `bounds`, and must not
/// be the input of a test.
pub fn providers(
    package: &LoadedPackage,
    neighbours: &[Rc<LoadedPackage>],
    name: Name,
    bounds: &VersionRange,
) -> Vec<Rc<LoadedPackage>> {
    let is_member = package.project.members.contains(&package.folder);
    let is_plausible = |other: &LoadedPackage| {
        other.version.as_ref().is_none_or(|version| bounds.contains(version))
            && !is_test_input(&other.folder, &package.folder)
    };
    let mut candidates = Vec::new();
    for other in neighbours {
        if other.name == name && (is_member || is_plausible(other)) {
            candidates.push(other.clone());
        }
    }
    let nearness = |other: &LoadedPackage| closeness(&other.folder, &package.folder);
    let nearest = candidates.iter().map(|other| nearness(other)).max();
    candidates.retain(|other| Some(nearness(other)) == nearest);
    candidates
}

/// As `path.starts_with(folder)`, for normalised paths. Each file is tried against every source
/// folder of its package, and comparing bytes rules out most of those far sooner.
fn is_under(path: &Path, folder: &Path) -> bool {
    let bytes = path.as_os_str().as_encoded_bytes();
    bytes.starts_with(folder.as_os_str().as_encoded_bytes()) && path.starts_with(folder)
}

/// Whether `relative`, from `folder`, leads to the file at `path`.
fn is_same_file(folder: &Path, relative: &str, path: &Path) -> bool {
    Path::new(relative).file_name() == path.file_name() && normalize(&folder.join(relative)) == path
}

/// The name for a package whose `description` file cannot be read: that of the `.cabal` file, or
/// for `package.yaml` that of the folder.
fn guess_name(folder: &Path, description: &Path) -> Name {
    let is_hpack = description.ends_with(Description::HPACK_FILE);
    let stem = if is_hpack { folder.file_name() } else { description.file_stem() };
    stem.unwrap_or_default().to_string_lossy().as_ref().into()
}

/// Whether the package in `folder` is under a folder of tests that `dependent` is not in. Such a
/// package often borrows the name of a real one.
fn is_test_input(folder: &Path, dependent: &Path) -> bool {
    let above = folder.parent().unwrap_or(folder);
    let between: PathBuf = above.iter().skip(closeness(above, dependent)).collect();
    Role::of_place(ComponentKind::Library, &between) != Role::Product
}
