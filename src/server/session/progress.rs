//! Shows the editor's user that work is under way.

use std::sync::atomic::{AtomicU32, Ordering};
use std::time::Duration;

use tokio::sync::watch;
use tower_lsp::Client;
use tower_lsp::lsp_types::request::WorkDoneProgressCreate;
use tower_lsp::lsp_types::*;

use super::Session;

/// The least time between two reports.
const REPORT_INTERVAL: Duration = Duration::from_millis(100);

/// Can be used from any thread. The editor shows the work as done once this is dropped.
pub struct Progress(watch::Sender<Option<String>>);

impl Progress {
    /// The last message is also the one that the work ends with.
    pub fn report(&self, message: String) {
        self.0.send_replace(Some(message));
    }
}

impl Session {
    /// `topic` is a word for the token, and `title` is for the user.
    pub(super) fn begin_progress(&self, topic: &str, title: &str) -> Progress {
        static COUNT: AtomicU32 = AtomicU32::new(1);
        let (sender, messages) = watch::channel(None);
        if self.support.shows_progress {
            let number = COUNT.fetch_add(1, Ordering::Relaxed);
            let token = ProgressToken::String(format!("whnf/{topic}/{number}"));
            self.runtime.spawn(relay(self.client.clone(), token, title.to_owned(), messages));
        }
        Progress(sender)
    }
}

async fn relay(
    client: Client,
    token: ProgressToken,
    title: String,
    mut messages: watch::Receiver<Option<String>>,
) {
    let create = WorkDoneProgressCreateParams { token: token.clone() };
    if client.send_request::<WorkDoneProgressCreate>(create).await.is_err() {
        return;
    }
    let send = |progress| {
        let value = ProgressParamsValue::WorkDone(progress);
        client.send_notification::<notification::Progress>(ProgressParams {
            token: token.clone(),
            value,
        })
    };
    send(WorkDoneProgress::Begin(WorkDoneProgressBegin { title, ..Default::default() })).await;
    // `has_changed` fails once the work is over, and its last message is kept for the end.
    while messages.changed().await.is_ok() && messages.has_changed().is_ok() {
        let message = messages.borrow().clone();
        send(WorkDoneProgress::Report(WorkDoneProgressReport { message, ..Default::default() }))
            .await;
        tokio::time::sleep(REPORT_INTERVAL).await;
    }
    let message = messages.borrow().clone();
    send(WorkDoneProgress::End(WorkDoneProgressEnd { message })).await;
}
