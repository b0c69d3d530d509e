//! Writes a [`Plan`] to the salsa inputs, touching only what differs.
//!
//! Salsa never frees an input, nor what was computed from it. So an input that leaves the plan is
//! emptied and kept, and the next file or component to arrive takes it over. Memory then follows
//! the size of the workspace, however many modules have come and gone.

use std::path::Path;
use std::sync::Arc;

use salsa::{Durability, Setter};

use super::Workspace;
use super::disk::Source;
use super::plan::{Plan, PlannedComponent, PlannedFile};
use crate::project::{Component, File, Link, Mode};
use crate::syntax::Dialect;

/// Sets a field of an input, if [`Workspace::begin_write`] allows it.
macro_rules! update {
    ($self:ident, $input:ident.$get:ident, $set:ident, $value:expr) => {
        update!($self, $input.$get, $set, $value, Durability::MEDIUM)
    };
    ($self:ident, $input:ident.$get:ident, $set:ident, $value:expr, $durability:expr) => {
        let value = $value;
        let differs = $input.$get(&$self.db) != value;
        if let Some(durability) = $self.begin_write(differs, $durability) {
            $input.$set(&mut $self.db).with_durability(durability).to(value.to_owned());
        }
    };
}

/// The inputs that are not in use.
#[derive(Default)]
pub(super) struct Spares {
    files: Vec<File>,
    components: Vec<Component>,
}

impl Workspace {
    pub(super) fn write_plan(&mut self, plan: &Plan) {
        let mode = Mode::get(&self.db);
        let is_interactive = self.scope.is_interactive;
        update!(self, mode.is_interactive, set_is_interactive, is_interactive, Durability::HIGH);
        self.retire_all_but(plan);
        for owner in plan.components.keys() {
            if !self.components.contains_key(owner) {
                let component = self.spares.components.pop().unwrap_or_else(|| {
                    let builder =
                        Component::builder(Dialect::default(), Arc::default(), Vec::new());
                    builder.durability(Durability::MEDIUM).new(&self.db)
                });
                self.components.insert(owner.clone(), component);
            }
        }
        for (path, planned) in &plan.files {
            self.write_file(path, planned);
        }
        for (owner, planned) in &plan.components {
            self.write_component(self.components[owner], planned);
        }
    }

    pub(super) fn write_source(&mut self, file: File, source: &Source, durability: Durability) {
        self.write_text(file, source.text.clone(), durability);
        update!(self, file.refusal, set_refusal, &source.refusal);
    }

    /// Open files get a lower durability than the rest, so that after an edit salsa revalidates only
    /// what depends on an open file.
    pub(super) fn text_durability(&self, path: &Path) -> Durability {
        if self.scope.buffers.contains_key(path) { Durability::LOW } else { Durability::MEDIUM }
    }

    /// The database shares `text` with the cache of the disk.
    fn write_text(&mut self, file: File, text: Arc<str>, durability: Durability) {
        let differs = *file.text(&self.db) != *text;
        if let Some(durability) = self.begin_write(differs, durability) {
            file.set_text(&mut self.db).with_durability(durability).to(text);
        }
    }

    /// The durability to set a field with, or `None` to leave it alone. Setting it reruns all that
    /// read it, so that is done only if it differs, and one last time when the workspace is frozen.
    fn begin_write(&mut self, differs: bool, durability: Durability) -> Option<Durability> {
        if self.is_frozen {
            return Some(Durability::NEVER_CHANGE);
        }
        if !differs {
            return None;
        }
        self.has_changed = true;
        Some(durability)
    }

    /// Moves the inputs that are not in `plan` to the spares.
    fn retire_all_but(&mut self, plan: &Plan) {
        let gone = self.files.extract_if(|path, _| !plan.files.contains_key(path));
        for (_, file) in gone.collect::<Vec<_>>() {
            self.write_text(file, Arc::default(), Durability::MEDIUM);
            self.spares.files.push(file);
        }
        let gone = self.components.extract_if(|owner, _| !plan.components.contains_key(owner));
        self.spares.components.extend(gone.map(|(_, component)| component));
    }

    fn write_file(&mut self, path: &Path, planned: &PlannedFile) {
        let component = self.components[&planned.owner];
        let durability = self.text_durability(path);
        let file = match self.files.get(path) {
            Some(&file) => file,
            None => self.add_file(path, planned, durability),
        };
        update!(self, file.path, set_path, path);
        self.write_source(file, &planned.source, durability);
        update!(self, file.component, set_component, component);
        update!(self, file.policy, set_policy, &planned.policy);
        update!(self, file.own_dialect, set_own_dialect, &planned.own_dialect);
        update!(self, file.role_by_place, set_role_by_place, planned.role);
        update!(self, file.has_other_readings, set_has_other_readings, planned.has_other_readings);
    }

    fn add_file(&mut self, path: &Path, planned: &PlannedFile, durability: Durability) -> File {
        let file = match self.spares.files.pop() {
            Some(spare) => spare,
            None => {
                let component = self.components[&planned.owner];
                File::builder(path.to_owned(), planned.source.text.clone(), component)
                    .policy(planned.policy.clone())
                    .role_by_place(planned.role)
                    .durability(Durability::MEDIUM)
                    .text_durability(durability)
                    .new(&self.db)
            }
        };
        self.files.insert(path.to_owned(), file);
        file
    }

    fn write_component(&mut self, component: Component, planned: &PlannedComponent) {
        let modules = planned.modules.iter().map(|(name, path)| (*name, self.files[path]));
        let modules = Arc::new(modules.collect());
        let link = |link: &Link<_>| Link {
            library: link.library,
            local: link.local.as_ref().map(|owner| self.components[owner]),
            renaming: link.renaming.clone(),
        };
        let links: Vec<Link> = planned.links.iter().map(link).collect();
        update!(self, component.modules, set_modules, &modules);
        update!(self, component.links, set_links, &links);
        update!(self, component.unknown_modules, set_unknown_modules, &planned.unknown_modules);
        update!(self, component.exposed, set_exposed, &planned.exposed);
        update!(self, component.reexports, set_reexports, &planned.reexports);
        update!(self, component.dependencies, set_dependencies, &planned.dependencies);
        update!(self, component.dialect, set_dialect, &planned.dialect);
        update!(self, component.package, set_package, planned.package);
        update!(self, component.name, set_name, planned.name);
        update!(self, component.folder, set_folder, &planned.folder);
        update!(self, component.kind, set_kind, planned.kind);
        update!(self, component.ghc_options, set_ghc_options, &planned.ghc_options);
        update!(self, component.unread_texts, set_unread_texts, &planned.unread_texts);
        update!(
            self,
            component.has_conditional_dialect,
            set_has_conditional_dialect,
            planned.has_conditional_dialect
        );
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;
    use crate::names::exported;
    use crate::vocabulary::Module;

    #[test]
    fn modules_that_come_and_go_share_their_inputs_and_not_their_answers() {
        let folder = tempfile::tempdir().unwrap();
        let mut workspace = Workspace::new();
        let mut inputs = HashSet::new();
        for number in 0..20 {
            let path = folder.path().join(format!("folder{number}/M{number}.hs"));
            workspace.set_buffer(&path, &format!("module M{number} where\nf{number} = ()\n"));
            let file = workspace.file(&path).unwrap();
            let db = workspace.db();
            let exports = |name: &str| exported(db, Module::Source(file), name.into()).is_some();
            assert_eq!(file.path(db), &path);
            assert_eq!(exports("f0"), number == 0);
            assert!(exports(&format!("f{number}")));
            inputs.insert((file, file.component(db)));
            workspace.close_buffer(&path);
        }
        assert_eq!(inputs.len(), 1);
    }
}
