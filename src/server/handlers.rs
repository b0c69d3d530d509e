//! The protocol's methods. Each queues its work for the session before it waits for anything.

use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::*;
use tower_lsp::{Client, LanguageServer};

use super::capabilities::ClientSupport;
use super::document::path_on_disk;
use super::extensions::{Explanation, Thunk, ThunksParams};
use super::features::EXPLAIN_COMMAND;
use super::measured::{ProfileParams, ProfileReport};
use super::session::{Lane, Mailbox, Session};

pub struct Handlers {
    client: Client,
    session: Mailbox,
}

impl Handlers {
    pub fn new(client: Client, session: Mailbox) -> Self {
        Self { client, session }
    }

    pub fn client(&self) -> Client {
        self.client.clone()
    }

    pub async fn explain(&self, place: TextDocumentPositionParams) -> Result<Option<Explanation>> {
        let TextDocumentPositionParams { text_document, position } = place;
        self.session
            .ask(Lane::Worker, text_document, move |it, file| it.explain(file, position))
            .await
    }

    pub async fn thunks(&self, params: ThunksParams) -> Result<Option<Vec<Thunk>>> {
        let ThunksParams { text_document: document, range } = params;
        self.session.ask(Lane::Worker, document, move |it, file| Some(it.thunks(file, range))).await
    }

    pub async fn profile(&self, params: ProfileParams) -> Result<Option<ProfileReport>> {
        let Some(uri) = params.uri else {
            self.session.tell(Session::clear_profile);
            return Ok(None);
        };
        match path_on_disk(&uri) {
            Some(path) => self.session.load_profile(path).await,
            None => Err(Error::invalid_params(format!("{uri} is not a local file"))),
        }
    }
}

#[tower_lsp::async_trait]
impl LanguageServer for Handlers {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        // `leniency::repair` has put all of the capabilities there.
        let support = ClientSupport::of(&params.capabilities.experimental.unwrap_or_default());
        let mut folders = folder_paths(params.workspace_folders.unwrap_or_default());
        if folders.is_empty() {
            folders.extend(params.root_uri.as_ref().and_then(path_on_disk));
        }
        let options = params.initialization_options.unwrap_or_default();
        self.session.tell(move |session| session.initialize(support, folders, options));
        let version = Some(env!("CARGO_PKG_VERSION").into());
        Ok(InitializeResult {
            capabilities: support.server_capabilities(),
            server_info: Some(ServerInfo { name: "whnf".into(), version }),
        })
    }

    async fn initialized(&self, _: InitializedParams) {
        self.session.tell(Session::start_background_work);
    }

    async fn shutdown(&self) -> Result<()> {
        let (done, is_done) = tokio::sync::oneshot::channel();
        self.session.tell(|session| {
            session.shut_down();
            done.send(()).ok();
        });
        is_done.await.map_err(|_| Error::internal_error())
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        self.session.tell(|session| session.open(params.text_document));
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        self.session.tell(|session| session.edit(params));
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        self.session.tell(move |session| session.close(&params.text_document.uri));
    }

    async fn did_save(&self, _: DidSaveTextDocumentParams) {
        self.session.tell(Session::saved);
    }

    async fn did_change_watched_files(&self, _: DidChangeWatchedFilesParams) {
        self.session.tell(Session::schedule_disk_check);
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        self.session.tell(move |session| session.settings_changed(&params.settings));
    }

    async fn did_change_workspace_folders(&self, params: DidChangeWorkspaceFoldersParams) {
        let added = folder_paths(params.event.added);
        let removed = folder_paths(params.event.removed);
        self.session.tell(move |session| session.change_folders(added, &removed));
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        let TextDocumentPositionParams { text_document, position } =
            params.text_document_position_params;
        self.session
            .ask(Lane::AtOnce, text_document, move |it, file| it.hover(file, position))
            .await
    }

    async fn document_highlight(
        &self,
        params: DocumentHighlightParams,
    ) -> Result<Option<Vec<DocumentHighlight>>> {
        let TextDocumentPositionParams { text_document: document, position } =
            params.text_document_position_params;
        self.session
            .ask(Lane::Worker, document, move |it, file| it.highlights(file, position))
            .await
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        let InlayHintParams { text_document: document, range, .. } = params;
        self.session.ask(Lane::Worker, document, move |it, file| Some(it.hints(file, range))).await
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        let document = params.text_document.clone();
        self.session
            .ask(Lane::WholeWorkspace, document, move |it, file| Some(it.actions(file, &params)))
            .await
    }

    async fn diagnostic(
        &self,
        params: DocumentDiagnosticParams,
    ) -> Result<DocumentDiagnosticReportResult> {
        let document = params.text_document;
        let items = self.session.ask(Lane::Latest, document, |it, file| Some(it.diagnostics(file)));
        let mut report = RelatedFullDocumentDiagnosticReport::default();
        report.full_document_diagnostic_report.items = items.await?.unwrap_or_default();
        Ok(DocumentDiagnosticReport::Full(report).into())
    }

    /// Reached from editors with no plugin for whnf. The plugins have a view of their own.
    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        if params.command != EXPLAIN_COMMAND {
            return Err(Error::invalid_params(format!("unknown command `{}`", params.command)));
        }
        let place = serde_json::from_value(params.arguments.into_iter().next().unwrap_or_default())
            .map_err(|error| Error::invalid_params(error.to_string()))?;
        let Some(explanation) = self.explain(place).await? else { return Ok(None) };
        let result = json!(explanation);
        self.session.tell(|session| session.show_explanation(explanation));
        Ok(Some(result))
    }
}

fn folder_paths(folders: Vec<WorkspaceFolder>) -> Vec<std::path::PathBuf> {
    folders.iter().filter_map(|folder| path_on_disk(&folder.uri)).collect()
}
