//! Has an expression evaluated before it is returned, stored or passed.
//!
//! | Where it stands | Before | After |
//! | --- | --- | --- |
//! | Last argument | `pure (n + 1)`, `pure $ n + 1` | `pure $! n + 1` |
//! | Binding | `let m = n + 1` | `let !m = n + 1` |
//! | Result of an action | `length <$> getLine` | `length <$!> getLine` |
//! | Field or component | `s {n = n s + 1}` | `let !n' = n s + 1 in s {n = n'}` |

use rowan::TextRange;

use super::{Draft, Edits, bang};
use crate::analysis::source::Function;
use crate::ide::fixes::imports::{Namer, library_export};
use crate::ide::places;
use crate::ir::Site;
use crate::names::code::{Body, Expr, ExprId};
use crate::names::{Def, KNOWN, body, constructor, scope, spans};
use crate::project::{Db, has_word, parse};
use crate::syntax::ast::{self, Application, Chain, Element, FieldBinding};
use crate::syntax::surface::Path;
use crate::syntax::{Extension, SyntaxKind as Kind, SyntaxNode};
use crate::types::{Shape, inference, scheme};
use crate::vocabulary::{Namespace, Type};

/// Operators that are known to bind more tightly than `$!`.
const TIGHT_OPERATORS: [&str; 9] = ["+", "-", "*", "/", "++", "<>", ":", "&&", "||"];

/// The expression to evaluate.
struct Thunk<'a> {
    namer: Namer<'a>,
    body: &'a Body,
    expr: ExprId,
    range: TextRange,
    /// The smallest piece of the tree around it. That is larger for a part of a chain.
    element: Element,
}

pub(super) fn draft(db: &Db, site: Site) -> Option<Draft<'_>> {
    let (file, range) = places::locate(db, site)?;
    let parse = parse(db, file);
    let thunk = Thunk {
        namer: Namer { db, file, def: site.def },
        body: body(db, site.def.key(db))?,
        expr: places::expression(db, site)?,
        range,
        element: parse.syntax().covering_element(range),
    };
    // `$!` is not linear, and neither it nor `let` passes on a polymorphic value.
    if parse.extensions().has(Extension::LinearTypes) || thunk.may_be_polymorphic() {
        return None;
    }
    // Inside nested constructions, only a `let` around the outermost one is evaluated in time.
    let holders = thunk.holders();
    if let [_, .., outermost] = &holders[..]
        && !matches!(thunk.body[thunk.expr], Expr::Local(_))
    {
        return thunk.with_strict_let(outermost);
    }
    // Take the first rewriting that applies, from the smallest change to the largest.
    thunk
        .with_strict_fmap()
        .or_else(|| thunk.with_bang_on_binding())
        .or_else(|| thunk.with_strict_dollar())
        .or_else(|| thunk.with_strict_application())
        .or_else(|| thunk.with_strict_let(holders.first()?))
}

impl<'a> Thunk<'a> {
    /// The expression with its parentheses, unless it is only a part of a chain.
    fn operand(&self) -> Option<Element> {
        if self.element.text_range() != self.range {
            return None;
        }
        Some(ast::with_parentheses(self.element.clone()))
    }

    /// Whether what receives the expression may want a polymorphic argument, as `runST` does.
    fn may_be_polymorphic(&self) -> bool {
        let Namer { db, file, .. } = self.namer;
        let Some(&parent) = self.body.parents().get(&self.expr) else { return false };
        let (head, args) = self.body.call(parent);
        if !args.contains(&self.expr) {
            return false;
        }
        let is_higher_rank = |ty: &Type| {
            let (parameters, result) = Shape::split(ty);
            *ty == Type::Unknown
                || parameters.iter().chain([&result]).any(|it| matches!(it, Type::Forall(_)))
        };
        match self.body[head] {
            Expr::Global(symbol) => is_higher_rank(&scheme(db, Def::top(symbol).key(db)).body),
            Expr::Unresolved(_) => true,
            _ => file.text(db).contains("(forall"),
        }
    }

    /// `let m = e` becomes `let !m = e`, where the expression is `m` or `e`.
    fn with_bang_on_binding(&self) -> Option<Draft<'a>> {
        let Namer { db, def, .. } = self.namer;
        let variable = match self.body[self.expr] {
            Expr::Local(local) => Function::local(db, def, local)?.local?,
            _ => {
                let is_all_of = |function: &Function| match self.body.clauses(function.value) {
                    [clause] => clause.arms.iter().any(|arm| arm.body == self.expr),
                    _ => false,
                };
                Function::all(db, def).find(is_all_of)?.local?
            }
        };
        bang::draft(db, def, variable)
    }

    /// `f $ x` becomes `f $! x`.
    fn with_strict_dollar(&self) -> Option<Draft<'a>> {
        let (chain, range) = match self.operand() {
            Some(operand) => (operand.parent()?, operand.text_range()),
            None => (self.element.as_node()?.clone(), self.range),
        };
        let dollar = Chain::cast(chain)?.operator_before_last(range)?.into_token()?;
        if dollar.text() != "$" || !self.is_standard("$") || !self.is_standard("$!") {
            return None;
        }
        let mut edits = Edits::new(self.namer.db);
        self.namer.avoid_unused_import(&mut edits, &dollar, bare("$!"))?;
        edits.replace(self.namer.file, dollar.text_range(), "$!");
        Some(Draft::new(edits, "Evaluate it first, with `$!`"))
    }

    /// `f (x)` becomes `f $! x`.
    fn with_strict_application(&self) -> Option<Draft<'a>> {
        let Namer { db, file, .. } = self.namer;
        let argument = self.operand()?;
        let call = Application::cast(argument.parent()?)?;
        let whole = argument.text_range();
        if !call.arguments().contains(&argument)
            || whole.end() != call.0.text_range().end()
            || !self.is_standard("$!")
        {
            return None;
        }
        let text = file.text(db);
        let operator = if text[..whole.start().into()].ends_with(char::is_whitespace) {
            "$! "
        } else {
            " $! "
        };
        let needs_brackets = !self.may_be_loose(&call.0);
        let mut edits = Edits::new(db);
        if needs_brackets {
            edits.insert(file, call.0.text_range().start(), "(");
        }
        let opening = TextRange::new(whole.start(), self.range.start());
        let closing = TextRange::new(self.range.end(), whole.end());
        if &text[opening] == "(" && &text[closing] == ")" && self.is_tight() {
            edits.replace(file, opening, operator);
            edits.replace(file, closing, if needs_brackets { ")" } else { "" });
        } else {
            edits.insert(file, whole.start(), operator);
            if needs_brackets {
                edits.insert(file, whole.end(), ")");
            }
        }
        Some(Draft::new(edits, "Evaluate it first, with `$!`"))
    }

    /// Whether the expression needs no parentheses to the right of `$!`.
    fn is_tight(&self) -> bool {
        match self.element.as_node().cloned().and_then(Chain::cast) {
            Some(chain) => chain.operators().all(|operator| {
                let name = operator.as_token().map_or("", |it| it.text());
                TIGHT_OPERATORS.contains(&name) && (name == ":" || self.is_standard(name))
            }),
            None => self.element.kind() == Kind::Application,
        }
    }

    /// Whether an expression that binds as loosely as `$!` can stand in place of `node`.
    fn may_be_loose(&self, node: &SyntaxNode) -> bool {
        let Some(parent) = node.parent() else { return false };
        if let Some(chain) = Chain::cast(parent.clone()) {
            let operator =
                chain.operator_before_last(node.text_range()).and_then(Element::into_token);
            return operator
                .is_some_and(|it| matches!(it.text(), "$" | "$!") && self.is_standard(it.text()));
        }
        matches!(
            parent.kind(),
            Kind::Arm
                | Kind::Lambda
                | Kind::Paren
                | Kind::Do
                | Kind::BindStmt
                | Kind::Let
                | Kind::If
                | Kind::Tuple
                | Kind::List
                | Kind::FieldBinding
        )
    }

    /// `f <$> m` becomes `f <$!> m`, where `m` is known to be in a monad.
    fn with_strict_fmap(&self) -> Option<Draft<'a>> {
        let Namer { db, file, def } = self.namer;
        let Expr::App(head, _) = self.body[self.expr] else { return None };
        let function = places::range(db, def, self.body.expr_node(head))?;
        let operator = places::token_at(db, file, function.start())?;
        if operator.text() != "<$>" || !self.is_standard("<$>") {
            return None;
        }
        let functor =
            inference(db, def.key(db))?.type_arguments.get(&head).and_then(|it| it.first()?.head());
        if !self.is_left_of_bind() && functor != Some(KNOWN.io) && functor != Some(KNOWN.st) {
            return None;
        }
        let path = bare("<$!>");
        let strict = library_export(db, "Control.Monad", path.name)?;
        let mut edits = Edits::new(db);
        if !self.namer.means(path, strict) {
            if !self.namer.is_free_for(path, strict) || self.namer.passes_on_imports() {
                return None;
            }
            edits.import(file, "import Control.Monad ((<$!>))");
        }
        self.namer.avoid_unused_import(&mut edits, &operator, path)?;
        edits.replace(file, operator.text_range(), "<$!>");
        Some(Draft::new(edits, "Evaluate the result, with `<$!>`"))
    }

    /// Whether the expression is the first operand of `>>=`, as the action of a statement with
    /// another after it is. Its type is then certainly a monad.
    fn is_left_of_bind(&self) -> bool {
        self.body.exprs().any(|(_, expr, _)| {
            let Expr::App(function, args) = expr else { return false };
            self.body[*function] == Expr::Global(KNOWN.bind) && args.first() == Some(&self.expr)
        })
    }

    /// Names the expression in a strict `let`, which goes around `holder`.
    fn with_strict_let(&self, holder: &SyntaxNode) -> Option<Draft<'a>> {
        let Namer { db, file, .. } = self.namer;
        let operand = self.operand()?;
        let field = FieldBinding::cast(operand.parent()?);
        let value = &file.text(db)[self.range];
        if value.contains('\n') || field.as_ref().is_some_and(FieldBinding::is_pun) {
            return None;
        }
        let name = match field.and_then(|it| it.name()) {
            Some(field) => self.fresh_name(&places::split_name(&field).name),
            None => self.fresh_name("value"),
        };
        let range = holder.text_range();
        let needs_brackets = !self.may_be_loose(holder);
        let open = if needs_brackets { "(" } else { "" };
        let mut edits = Edits::new(db);
        edits.insert(file, range.start(), format!("{open}let !{name} = {value} in "));
        edits.replace(file, operand.text_range(), &name);
        if needs_brackets {
            edits.insert(file, range.end(), ")");
        }
        edits.enable(file, Extension::BangPatterns);
        // Another fix might pick the same name.
        edits.rely_on(file, range);
        Some(Draft::new(edits, "Evaluate it first, in a strict `let`"))
    }

    /// The constructions around the expression, innermost first, and the `return` around those. In
    /// `return (xs, length ys)` the pair is a thunk too, so a `let` must go outside of all.
    fn holders(&self) -> Vec<SyntaxNode> {
        let Namer { db, file, def } = self.namer;
        let parents = self.body.parents();
        let mut holders = Vec::new();
        let mut inner = self.expr;
        let mut range = self.range;
        while let Some(&outer) = parents.get(&inner) {
            let (head, args) = self.body.call(outer);
            let Expr::Global(function) = self.body[head] else { break };
            let is_return =
                !holders.is_empty() && matches!(function.name.as_str(), "return" | "pure");
            let is_holder = is_return || constructor(db, function).is_some();
            if !is_holder || !args.contains(&inner) {
                break;
            }
            // A `let` can go only around code that is a whole node of the tree.
            let Some(own) = places::range(db, def, self.body.expr_node(outer)) else { break };
            let Some(node) = parse(db, file).syntax().covering_element(own).into_node() else {
                break;
            };
            let is_whole = node.text_range() == own && own.contains_range(range);
            let is_construction =
                matches!(node.kind(), Kind::Tuple | Kind::Application | Kind::Record | Kind::Chain);
            if !is_whole || !is_construction {
                break;
            }
            holders.push(node);
            inner = outer;
            range = own;
        }
        holders
    }

    /// A name like `base` that means nothing in the definition, and shadows nothing.
    fn fresh_name(&self, base: &str) -> String {
        let Namer { db, file, def } = self.namer;
        let scope = scope(db, def.module.key(db));
        let text = file.text(db);
        let code = spans(db, def).map_or(text, |(_, it)| &text[it.whole]);
        let stem = base.trim_start_matches('_');
        let mut name = if stem.starts_with(char::is_lowercase) { stem } else { "value" }.to_owned();
        // A plain name might come from an unknown import, or be picked up by `C {..}`.
        name.push('\'');
        while has_word(code, &name) || scope.resolve(Namespace::Value, bare(&name)).is_some() {
            name.push('\'');
        }
        name
    }

    /// Whether `operator` means here what it does in the Prelude.
    fn is_standard(&self, operator: &str) -> bool {
        let path = bare(operator);
        library_export(self.namer.db, "Prelude", path.name)
            .is_some_and(|it| self.namer.means(path, it))
    }
}

fn bare(name: &str) -> Path {
    Path { qualifier: None, name: name.into() }
}
