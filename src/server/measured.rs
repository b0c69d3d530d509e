//! The report on a heap profile, in the types of `whnf/profile`.

use std::fs;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};
use tower_lsp::lsp_types::notification::Notification;
use tower_lsp::lsp_types::{Location, Url};

use super::snapshot::Snapshot;
use crate::ide::{PinnedLeak, measured};
use crate::profile::Profile;
use crate::project::File;

#[derive(Deserialize)]
pub struct ProfileParams {
    /// `None` to forget the profile.
    pub uri: Option<Url>,
}

#[derive(Serialize, Deserialize)]
pub struct ProfileReport {
    summary: String,
    /// Largest first.
    leaks: Vec<LeakRow>,
    /// A whole page, with the chart.
    html: String,
}

#[derive(Serialize, Deserialize)]
struct LeakRow {
    location: Location,
    message: String,
    bytes: u64,
}

/// Sent when the loaded file has been written anew, and read again.
pub enum ProfileChanged {}

impl Notification for ProfileChanged {
    type Params = ProfileReport;
    const METHOD: &'static str = "whnf/profileChanged";
}

/// All that comes of joining a profile to the workspace.
pub struct Measured {
    pub report: ProfileReport,
    pub leaks: Vec<PinnedLeak>,
    /// Reasons to doubt the findings.
    pub caveats: Vec<String>,
}

impl Snapshot {
    pub fn measure(&self, files: &[File], profile: &Profile) -> Measured {
        let report = measured::report(&self.db, files, profile);
        let mut rows = Vec::new();
        for leak in &report.leaks {
            if let Some(location) = self.location(leak.file, leak.finding.range) {
                rows.push(LeakRow {
                    location,
                    message: leak.finding.message.clone(),
                    bytes: leak.bytes,
                });
            }
        }
        let changed: Vec<_> = report
            .files
            .iter()
            .filter(|file| {
                profile.is_older_than(file.path(&self.db)) || self.has_unsaved_edits(**file)
            })
            .map(|file| PathBuf::from(self.file_name(*file)))
            .collect();
        Measured {
            leaks: report.leaks.iter().map(|leak| PinnedLeak::new(&self.db, files, leak)).collect(),
            caveats: profile.caveats(&changed),
            report: ProfileReport {
                html: measured::html(&self.db, profile, &report, &|file| self.file_name(file)),
                summary: report.summary,
                leaks: rows,
            },
        }
    }

    fn has_unsaved_edits(&self, file: File) -> bool {
        let differs = |saved: String| {
            !saved.trim_start_matches('\u{feff}').lines().eq(file.text(&self.db).lines())
        };
        self.open.contains_key(&file) && fs::read_to_string(file.path(&self.db)).is_ok_and(differs)
    }

    fn file_name(&self, file: File) -> String {
        file.path(&self.db).file_name().unwrap_or_default().display().to_string()
    }
}
