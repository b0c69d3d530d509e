//! What the client can do, and what the server offers it in return.

use serde_json::{Value, json};
use tower_lsp::lsp_types::*;

use super::encoding::Encoding;
use super::features::EXPLAIN_COMMAND;

/// The files that an answer can depend on. Each has a pattern of its own, since Neovim takes a `*`
/// between braces literally.
const WATCHED: [&str; 9] = [
    "**/*.{hs,lhs,hsc,hs-boot,lhs-boot}",
    "**/*.{x,y,chs,cpphs}",
    "**/*.h",
    "**/*.cabal",
    "**/cabal.project",
    "**/cabal.project.{local,freeze}",
    "**/*.yaml",
    "**/plan.json",
    "**/whnf.toml",
];

/// The parts of the client's capabilities that change what the server does.
#[derive(Clone, Copy, Default)]
pub struct ClientSupport {
    pub encoding: Encoding,
    pub markdown: bool,
    pub pulls_diagnostics: bool,
    pub refreshes_diagnostics: bool,
    pub refreshes_hints: bool,
    /// Whether it wants `whnf/refresh`.
    pub refreshes_views: bool,
    pub versioned_edits: bool,
    pub gives_settings: bool,
    pub registers_settings: bool,
    pub watches_files: bool,
    pub shows_progress: bool,
    pub shows_documents: bool,
}

impl ClientSupport {
    /// `all` is the client's capabilities, as it sent them.
    pub fn of(all: &Value) -> Self {
        let has = |path| all.pointer(path).is_some();
        let can = |path| all.pointer(path) == Some(&Value::Bool(true));
        let list = |path| all.pointer(path).and_then(Value::as_array).into_iter().flatten();
        let encoding =
            list("/general/positionEncodings").find_map(|name| Encoding::named(name.as_str()?));
        // Clients that are built on lsp-types share its misspelling.
        let refreshes_diagnostics = can("/workspace/diagnostics/refreshSupport")
            || can("/workspace/diagnostic/refreshSupport");
        Self {
            encoding: encoding.unwrap_or_default(),
            markdown: list("/textDocument/hover/contentFormat").any(|it| it == "markdown"),
            // A client that cannot be told to pull again would miss what other files change.
            pulls_diagnostics: has("/textDocument/diagnostic")
                && (refreshes_diagnostics || !has("/textDocument/publishDiagnostics")),
            refreshes_diagnostics,
            refreshes_hints: can("/workspace/inlayHint/refreshSupport"),
            refreshes_views: can("/experimental/whnfRefresh"),
            versioned_edits: can("/workspace/workspaceEdit/documentChanges"),
            gives_settings: can("/workspace/configuration"),
            registers_settings: can("/workspace/didChangeConfiguration/dynamicRegistration"),
            watches_files: can("/workspace/didChangeWatchedFiles/dynamicRegistration"),
            shows_progress: can("/window/workDoneProgress"),
            shows_documents: can("/window/showDocument/support"),
        }
    }

    pub fn server_capabilities(self) -> ServerCapabilities {
        let sync = TextDocumentSyncOptions {
            open_close: Some(true),
            change: Some(TextDocumentSyncKind::INCREMENTAL),
            save: Some(true.into()),
            ..Default::default()
        };
        let diagnostics = DiagnosticServerCapabilities::Options(DiagnosticOptions {
            identifier: Some("whnf".into()),
            inter_file_dependencies: true,
            ..Default::default()
        });
        let folders = WorkspaceFoldersServerCapabilities {
            supported: Some(true),
            change_notifications: Some(OneOf::Left(true)),
        };
        ServerCapabilities {
            position_encoding: Some(self.encoding.kind()),
            text_document_sync: Some(sync.into()),
            hover_provider: Some(true.into()),
            inlay_hint_provider: Some(OneOf::Left(true)),
            document_highlight_provider: Some(OneOf::Left(true)),
            code_action_provider: Some(true.into()),
            execute_command_provider: Some(ExecuteCommandOptions {
                commands: vec![EXPLAIN_COMMAND.into()],
                ..Default::default()
            }),
            diagnostic_provider: if self.pulls_diagnostics { Some(diagnostics) } else { None },
            workspace: Some(WorkspaceServerCapabilities {
                workspace_folders: Some(folders),
                file_operations: None,
            }),
            experimental: Some(
                json!({ "whnfExplain": true, "whnfThunks": true, "whnfProfile": true }),
            ),
            ..Default::default()
        }
    }

    /// The notifications that the client sends only when asked.
    pub fn registrations(self) -> Vec<Registration> {
        let mut registrations = Vec::new();
        if self.watches_files {
            let watchers = WATCHED.map(|pattern| json!({ "globPattern": pattern }));
            let options = json!({ "watchers": watchers });
            registrations.push(registration("workspace/didChangeWatchedFiles", options));
        }
        if self.registers_settings {
            let options = json!({ "section": "whnf" });
            registrations.push(registration("workspace/didChangeConfiguration", options));
        }
        registrations
    }
}

fn registration(method: &str, options: Value) -> Registration {
    Registration { id: method.into(), method: method.into(), register_options: Some(options) }
}
