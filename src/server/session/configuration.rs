//! Gets the settings from the client in each of the protocol's three ways, and applies them.

use serde_json::Value;
use tower_lsp::lsp_types::{ConfigurationItem, MessageType};

use super::Session;
use super::announcements::Refresh;
use crate::ide::Style;
use crate::server::settings::Settings;

#[derive(Default)]
pub struct Configuration {
    /// From `initializationOptions`. What the client sends later is laid over it.
    initial: Value,
    settings: Settings,
    /// What is wrong in the settings. The user is told whenever this changes.
    mistakes: Vec<String>,
    /// Counts the changes, so that a slow reply does not undo a later one.
    generation: u64,
    /// How many requests for the settings the client has yet to answer.
    fetches_under_way: usize,
}

impl Configuration {
    pub fn style(&self) -> &Style {
        &self.settings.style
    }

    pub fn is_indexing_enabled(&self) -> bool {
        self.settings.index.enabled
    }

    /// Whether the settings are the user's, and not defaults that a reply may yet replace.
    pub fn is_settled(&self) -> bool {
        self.fetches_under_way == 0
    }
}

impl Session {
    /// Some clients send the settings along, and others only say that they have changed.
    pub fn settings_changed(&mut self, sent: &Value) {
        self.configuration.generation += 1;
        match Settings::section(sent) {
            Some(section) => self.change_settings(section),
            None => self.fetch_settings(),
        }
    }

    pub(super) fn set_initial_settings(&mut self, options: &Value) {
        self.configuration.initial = Settings::section(options).cloned().unwrap_or_default();
        self.configuration.mistakes = self.apply_settings(&Value::Null);
    }

    pub(super) fn fetch_settings(&mut self) {
        if !self.support.gives_settings {
            return;
        }
        self.configuration.fetches_under_way += 1;
        let client = self.client.clone();
        let mailbox = self.mailbox.clone();
        let generation = self.configuration.generation;
        let item = ConfigurationItem { scope_uri: None, section: Some("whnf".into()) };
        self.runtime.spawn(async move {
            let reply = client.configuration(vec![item]).await;
            mailbox.tell(move |session| {
                session.configuration.fetches_under_way -= 1;
                if let Ok(sections) = reply
                    && session.configuration.generation == generation
                {
                    session.change_settings(sections.first().unwrap_or(&Value::Null));
                }
            });
        });
    }

    pub(super) fn report_settings_mistakes(&self) {
        for mistake in &self.configuration.mistakes {
            self.show_message(MessageType::WARNING, mistake);
        }
    }

    fn change_settings(&mut self, section: &Value) {
        let mistakes = self.apply_settings(section);
        if mistakes != self.configuration.mistakes {
            self.configuration.mistakes = mistakes;
            self.report_settings_mistakes();
        }
    }

    /// Returns what is wrong in the settings.
    fn apply_settings(&mut self, section: &Value) -> Vec<String> {
        let (settings, mut mistakes) = Settings::read([&self.configuration.initial, section]);
        if settings != self.configuration.settings {
            self.workspace.change_scope(|scope| scope.levels = settings.rules.clone());
            self.configuration.settings = settings;
            self.announcements.schedule(Refresh::Needed);
        }
        // Many clients send the same settings in both places.
        mistakes.sort();
        mistakes.dedup();
        mistakes
    }
}
