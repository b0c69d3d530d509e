//! What the client can do, and what the server offers it in return.

use line_index::WideEncoding;
use serde_json::{Value, json};
use tower_lsp::lsp_types::*;

use super::features::EXPLAIN_COMMAND;

/// The files that an answer can depend on.
const WATCHED: &str = "**/{*.hs,*.lhs,*.cabal,package.yaml,cabal.project,stack.yaml,whnf.toml}";

/// The parts of the client's capabilities that change what the server does.
#[derive(Clone, Copy, Default)]
pub struct Abilities {
    /// What columns count. `None` is bytes of UTF-8.
    pub encoding: Option<WideEncoding>,
    pub markdown: bool,
    pub pulls_diagnostics: bool,
    pub refreshes_diagnostics: bool,
    pub refreshes_hints: bool,
    pub versioned_edits: bool,
    pub gives_settings: bool,
    pub registers_settings: bool,
    pub watches_files: bool,
    pub shows_progress: bool,
    pub shows_documents: bool,
}

impl Abilities {
    pub fn of(capabilities: &ClientCapabilities) -> Self {
        let all = json!(capabilities);
        let has = |path| all.pointer(path).is_some();
        let can = |path| all.pointer(path) == Some(&Value::Bool(true));
        let list = |path| all.pointer(path).and_then(Value::as_array).into_iter().flatten();
        let encoding = list("/general/positionEncodings").find_map(|name| match name.as_str()? {
            "utf-8" => Some(None),
            "utf-16" => Some(Some(WideEncoding::Utf16)),
            "utf-32" => Some(Some(WideEncoding::Utf32)),
            _ => None,
        });
        let refreshes_diagnostics = can("/workspace/diagnostic/refreshSupport");
        Self {
            encoding: encoding.unwrap_or(Some(WideEncoding::Utf16)),
            markdown: list("/textDocument/hover/contentFormat").any(|it| it == "markdown"),
            // A client that cannot be told to pull again would miss what other files change.
            pulls_diagnostics: has("/textDocument/diagnostic")
                && (refreshes_diagnostics || !has("/textDocument/publishDiagnostics")),
            refreshes_diagnostics,
            refreshes_hints: can("/workspace/inlayHint/refreshSupport"),
            versioned_edits: can("/workspace/workspaceEdit/documentChanges"),
            gives_settings: can("/workspace/configuration"),
            registers_settings: can("/workspace/didChangeConfiguration/dynamicRegistration"),
            watches_files: can("/workspace/didChangeWatchedFiles/dynamicRegistration"),
            shows_progress: can("/window/workDoneProgress"),
            shows_documents: can("/window/showDocument/support"),
        }
    }

    pub fn offer(self) -> ServerCapabilities {
        let sync = TextDocumentSyncOptions {
            open_close: Some(true),
            change: Some(TextDocumentSyncKind::INCREMENTAL),
            save: Some(true.into()),
            ..Default::default()
        };
        let diagnostics = DiagnosticOptions {
            identifier: Some("whnf".into()),
            inter_file_dependencies: true,
            ..Default::default()
        };
        let folders = WorkspaceFoldersServerCapabilities {
            supported: Some(true),
            change_notifications: Some(OneOf::Left(true)),
        };
        ServerCapabilities {
            position_encoding: Some(match self.encoding {
                None => PositionEncodingKind::UTF8,
                Some(WideEncoding::Utf32) => PositionEncodingKind::UTF32,
                Some(_) => PositionEncodingKind::UTF16,
            }),
            text_document_sync: Some(sync.into()),
            hover_provider: Some(true.into()),
            inlay_hint_provider: Some(OneOf::Left(true)),
            document_highlight_provider: Some(OneOf::Left(true)),
            code_action_provider: Some(true.into()),
            execute_command_provider: Some(ExecuteCommandOptions {
                commands: vec![EXPLAIN_COMMAND.into()],
                ..Default::default()
            }),
            diagnostic_provider: (self.pulls_diagnostics)
                .then_some(DiagnosticServerCapabilities::Options(diagnostics)),
            workspace: Some(WorkspaceServerCapabilities {
                workspace_folders: Some(folders),
                file_operations: None,
            }),
            experimental: Some(json!({ "whnfExplain": true })),
            ..Default::default()
        }
    }

    /// The notifications that the client sends only when asked.
    pub fn registrations(self) -> Vec<Registration> {
        let watchers = json!({ "watchers": [{ "globPattern": WATCHED }] });
        let wanted = [
            (self.watches_files, "workspace/didChangeWatchedFiles", watchers),
            (
                self.registers_settings,
                "workspace/didChangeConfiguration",
                json!({ "section": "whnf" }),
            ),
        ];
        let registration = |(is_able, method, options): (bool, &str, Value)| {
            let (id, method) = (method.into(), method.into());
            is_able.then_some(Registration { id, method, register_options: Some(options) })
        };
        wanted.into_iter().filter_map(registration).collect()
    }
}
