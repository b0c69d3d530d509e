//! The answers of `ide`, in the protocol's types.

use serde_json::json;
use tower_lsp::lsp_types::*;

use super::pages;
use super::snapshot::Snapshot;
use crate::ide::{self, Finding, Fix, Safety};
use crate::project::{File, Level};

pub const EXPLAIN_COMMAND: &str = "whnf.explain";

impl Snapshot {
    pub fn hover(&self, file: File, position: Position) -> Option<Hover> {
        let hover = ide::hover(&self.db, file, self.offset(file, position), &self.style)?;
        let contents = HoverContents::Markup(self.markup(&hover.page));
        Some(Hover { contents, range: Some(self.range(file, hover.range)) })
    }

    pub fn highlights(&self, file: File, position: Position) -> Option<Vec<DocumentHighlight>> {
        let spans = ide::highlights(&self.db, file, self.offset(file, position));
        // With no result, an editor turns to its other servers.
        if spans.is_empty() {
            return None;
        }
        let kind = Some(DocumentHighlightKind::READ);
        let highlight = |span| DocumentHighlight { range: self.range(file, span), kind };
        Some(spans.into_iter().map(highlight).collect())
    }

    pub fn hints(&self, file: File, range: Range) -> Vec<InlayHint> {
        let hint = |hint: ide::Hint| InlayHint {
            position: self.position(file, hint.offset),
            label: hint.label.into(),
            kind: None,
            text_edits: None,
            tooltip: Some(InlayHintTooltip::MarkupContent(self.markup(&hint.tooltip))),
            padding_left: None,
            padding_right: None,
            data: None,
        };
        let hints = ide::hints(&self.db, file, self.span(file, range), &self.style);
        hints.into_iter().map(hint).collect()
    }

    pub fn diagnostics(&self, file: File) -> Vec<Diagnostic> {
        self.findings(file).iter().map(|found| self.diagnostic(file, found)).collect()
    }

    pub fn actions(&self, file: File, params: &CodeActionParams) -> CodeActionResponse {
        let CodeActionContext { only, trigger_kind, .. } = &params.context;
        let wants = |kind: &CodeActionKind| {
            only.as_ref().is_none_or(|it| it.contains(kind) || it.contains(&CodeActionKind::EMPTY))
        };
        let mut actions = Vec::new();
        if wants(&CodeActionKind::QUICKFIX) {
            actions.extend(self.quick_fixes(file, params.range));
        }
        // Offered unasked, it would put a light bulb on every line.
        if wants(&CodeActionKind::EMPTY)
            && *trigger_kind != Some(CodeActionTriggerKind::AUTOMATIC)
            && let Some(action) = self.explain_action(file, params)
        {
            actions.push(action);
        }
        actions.into_iter().map(CodeActionOrCommand::CodeAction).collect()
    }

    /// A file that is not open is not checked, and shows only what a profile has found in it.
    pub fn measured_diagnostics(&self, file: File) -> Vec<Diagnostic> {
        let findings = ide::with_measured(&self.db, file, Vec::new(), &self.leaks);
        findings.iter().map(|found| self.diagnostic(file, found)).collect()
    }

    fn findings(&self, file: File) -> Vec<Finding> {
        ide::with_measured(&self.db, file, ide::findings(&self.db, file), &self.leaks)
    }

    fn diagnostic(&self, file: File, finding: &Finding) -> Diagnostic {
        let related = finding.related.iter().filter_map(|(file, span, message)| {
            let location = self.location(*file, *span)?;
            Some(DiagnosticRelatedInformation { location, message: message.clone() })
        });
        let is_faded = finding.rule.is_faded();
        Diagnostic {
            range: self.range(file, finding.range),
            severity: Some(match finding.level {
                Level::Error => DiagnosticSeverity::ERROR,
                Level::Warning => DiagnosticSeverity::WARNING,
                Level::Information => DiagnosticSeverity::INFORMATION,
                Level::Hint | Level::Off => DiagnosticSeverity::HINT,
            }),
            code: Some(NumberOrString::String(finding.rule.code().into())),
            code_description: pages::rule_page(finding.rule).map(|href| CodeDescription { href }),
            source: Some("whnf".into()),
            message: finding.message_and_help(),
            related_information: if finding.related.is_empty() {
                None
            } else {
                Some(related.collect())
            },
            tags: if is_faded { Some(vec![DiagnosticTag::UNNECESSARY]) } else { None },
            data: None,
        }
    }

    fn quick_fixes(&self, file: File, range: Range) -> Vec<CodeAction> {
        let span = self.span(file, range);
        let mut actions = Vec::new();
        for finding in self.findings(file) {
            if finding.range.intersect(span).is_none() {
                continue;
            }
            let fixes = ide::fixes(&self.db, self.files.as_deref(), file, &finding);
            for (rank, fix) in fixes.iter().enumerate() {
                let Some(edit) = self.workspace_edit(fix) else { continue };
                actions.push(CodeAction {
                    title: fix.title.clone(),
                    kind: Some(CodeActionKind::QUICKFIX),
                    diagnostics: Some(vec![self.diagnostic(file, &finding)]),
                    edit: Some(edit),
                    // Editors apply a preferred fix without showing its title.
                    is_preferred: Some(rank == 0 && fix.safety == Safety::KeepsMeaning),
                    ..Default::default()
                });
            }
        }
        actions
    }

    /// `None` if the fix touches a file that has no address.
    fn workspace_edit(&self, fix: &Fix) -> Option<WorkspaceEdit> {
        let mut by_file: Vec<(OptionalVersionedTextDocumentIdentifier, Vec<TextEdit>)> = Vec::new();
        for (file, span, text) in &fix.edits {
            let uri = self.uri(*file)?;
            let open = self.open.get(file);
            let text = text.replace('\n', open.map_or("\n", |open| open.line_end));
            let edit = TextEdit::new(self.range(*file, *span), text);
            match by_file.iter_mut().find(|(document, _)| document.uri == uri) {
                Some((_, edits)) => edits.push(edit),
                None => {
                    let version = open.map(|open| open.version);
                    by_file.push((
                        OptionalVersionedTextDocumentIdentifier { uri, version },
                        vec![edit],
                    ));
                }
            }
        }
        if !self.support.versioned_edits {
            let changes = by_file.into_iter().map(|(document, edits)| (document.uri, edits));
            return Some(WorkspaceEdit::new(changes.collect()));
        }
        let changes = by_file.into_iter().map(|(text_document, edits)| TextDocumentEdit {
            text_document,
            edits: edits.into_iter().map(OneOf::Left).collect(),
        });
        let document_changes = Some(DocumentChanges::Edits(changes.collect()));
        Some(WorkspaceEdit { document_changes, ..Default::default() })
    }

    fn explain_action(&self, file: File, params: &CodeActionParams) -> Option<CodeAction> {
        let position = params.range.start;
        let name = ide::subject_name(&self.db, file, self.offset(file, position))?;
        let title = format!("Explain how `{name}` evaluates its arguments");
        let place = TextDocumentPositionParams::new(params.text_document.clone(), position);
        let command = Command::new(title.clone(), EXPLAIN_COMMAND.into(), Some(vec![json!(place)]));
        Some(CodeAction { title, command: Some(command), ..Default::default() })
    }
}
