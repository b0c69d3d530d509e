//! Typed accessors on the tree, for the code that edits it.
//!
//! Each type wraps a node of one kind. An accessor gives `None` where the source is broken.

use rowan::{TextRange, TextSize};

use super::SyntaxKind as Kind;
use super::{SyntaxNode, SyntaxToken};

/// A node, or a token such as a name or a literal, which has no node around it.
pub type Element = rowan::NodeOrToken<SyntaxNode, SyntaxToken>;

macro_rules! nodes {
    ($($(#[$doc:meta])* $name:ident,)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq, Eq)]
        pub struct $name(pub SyntaxNode);

        impl $name {
            pub fn cast(node: SyntaxNode) -> Option<Self> {
                if node.kind() == Kind::$name { Some(Self(node)) } else { None }
            }
        }
    )*};
}

nodes! {
    /// `import qualified M as N (x, y)`
    Import,
    /// `f, g :: T`
    Signature,
    /// `a -> b`
    FunctionType,
    /// `C a b` or `C {x :: a}`, in a data declaration that is not in GADT syntax.
    Constructor,
    /// `f a @T b`, as an expression, as a pattern, or on the left of a clause.
    Application,
    /// `a + b * c`, flat whatever the fixities are.
    Chain,
    /// `name = e`, between record braces.
    FieldBinding,
}

/// The root of a file's tree.
pub struct SourceFile(pub SyntaxNode);

/// The children of `node` without trivia, punctuation and keywords.
pub fn parts(node: &SyntaxNode) -> impl Iterator<Item = Element> + use<> {
    node.children_with_tokens().filter(|child| child.kind().is_part())
}

/// Every token inside `node`, trivia included.
pub fn tokens(node: &SyntaxNode) -> impl Iterator<Item = SyntaxToken> + use<> {
    node.descendants_with_tokens().filter_map(Element::into_token)
}

/// The tokens of `root` that share some text with `range`.
pub fn tokens_in(root: &SyntaxNode, range: TextRange) -> Vec<SyntaxToken> {
    let mut found = Vec::new();
    for child in root.children_with_tokens().take_while(|it| it.text_range().start() < range.end())
    {
        match child {
            _ if child.text_range().end() <= range.start() => {}
            Element::Token(token) => found.push(token),
            Element::Node(node) => found.extend(tokens_in(&node, range)),
        }
    }
    found
}

/// `element` with all the parentheses that stand around it alone.
pub fn with_parentheses(mut element: Element) -> Element {
    while let Some(parent) = element.parent()
        && parent.kind() == Kind::Paren
    {
        element = parent.into();
    }
    element
}

fn child(node: &SyntaxNode, kind: Kind) -> Option<Element> {
    node.children_with_tokens().find(|child| child.kind() == kind)
}

/// The names that a signature or a record field declares, without the parentheses of operators.
fn declared_names(node: &SyntaxNode) -> Vec<SyntaxToken> {
    tokens(node)
        .take_while(|it| it.kind() != Kind::DoubleColon)
        .filter(|it| it.kind().is_name())
        .collect()
}

impl SourceFile {
    pub fn header(&self) -> Option<SyntaxNode> {
        child(&self.0, Kind::Header)?.into_node()
    }

    /// Where the first import or declaration starts, or else the end of the file.
    pub fn body_start(&self) -> TextSize {
        let first = self.0.children().find(|item| item.kind() != Kind::Header);
        first.map_or(self.0.text_range().end(), |item| item.text_range().start())
    }

    pub fn imports(&self) -> impl Iterator<Item = Import> + use<> {
        self.0.children().filter_map(Import::cast)
    }

    /// The top-level signature of `name`.
    pub fn signature(&self, name: &str) -> Option<Signature> {
        let mut signatures = self.0.children().filter_map(Signature::cast);
        signatures.find(|it| it.names().iter().any(|token| token.text() == name))
    }

    pub fn constructor(&self, name: &str) -> Option<Constructor> {
        let declarations = self.0.children().filter(|item| item.kind() == Kind::DataDecl);
        let mut constructors =
            declarations.flat_map(|it| it.children()).filter_map(Constructor::cast);
        constructors.find(|it| it.name().is_some_and(|token| token.text() == name))
    }
}

impl Import {
    pub fn module(&self) -> Option<SyntaxToken> {
        child(&self.0, Kind::ConId)?.into_token()
    }

    /// What its names can be qualified with: its alias, or else its module.
    pub fn qualifier(&self) -> Option<SyntaxToken> {
        parts(&self.0).filter(|it| it.kind() == Kind::ConId).last()?.into_token()
    }

    pub fn is_qualified(&self) -> bool {
        child(&self.0, Kind::QualifiedKw).is_some()
    }

    /// As in `import M qualified`.
    pub fn is_qualified_after_module(&self) -> bool {
        match (self.module(), child(&self.0, Kind::QualifiedKw)) {
            (Some(module), Some(word)) => module.text_range().start() < word.text_range().start(),
            _ => false,
        }
    }

    /// The entries of its import list. A `hiding` list has none.
    pub fn entries(&self) -> Vec<SyntaxNode> {
        match (child(&self.0, Kind::HidingKw), child(&self.0, Kind::EntryList)) {
            (None, Some(Element::Node(list))) => list.children().collect(),
            _ => Vec::new(),
        }
    }
}

impl Signature {
    pub fn names(&self) -> Vec<SyntaxToken> {
        declared_names(&self.0)
    }

    pub fn ty(&self) -> Option<Element> {
        child(&self.0, Kind::DoubleColon)?;
        parts(&self.0).last()
    }

    /// From the `::` to the end.
    pub fn annotation_range(&self) -> Option<TextRange> {
        let colons = child(&self.0, Kind::DoubleColon)?;
        Some(TextRange::new(colons.text_range().start(), self.0.text_range().end()))
    }

    /// The type without its leading `forall`s and contexts. `None` with `forall a ->`, which takes
    /// an argument.
    pub fn unquantified_type(&self) -> Option<Element> {
        let mut ty = self.ty()?;
        while let Element::Node(node) = &ty
            && matches!(node.kind(), Kind::ForallType | Kind::QualifiedType)
        {
            if let Some(Element::Node(binders)) = child(node, Kind::Binders)
                && child(&binders, Kind::Dot).is_none()
            {
                return None;
            }
            ty = parts(node).last()?;
        }
        Some(ty)
    }

    /// The arrow after each parameter, as far as the type spells them out.
    pub fn arrows(&self) -> Vec<FunctionType> {
        let as_arrow = |ty: Option<Element>| FunctionType::cast(ty?.into_node()?);
        std::iter::successors(as_arrow(self.unquantified_type()), |it| as_arrow(it.result()))
            .collect()
    }
}

impl FunctionType {
    pub fn parameter(&self) -> Option<Element> {
        parts(&self.0).next()
    }

    pub fn result(&self) -> Option<Element> {
        parts(&self.0).last()
    }
}

impl Constructor {
    pub fn name(&self) -> Option<SyntaxToken> {
        parts(&self.0).find_map(|part| match part {
            Element::Token(token) => Some(token),
            Element::Node(node)
                if matches!(node.kind(), Kind::ParenOperator | Kind::BacktickOperator) =>
            {
                parts(&node).next()?.into_token()
            }
            Element::Node(_) => None,
        })
    }

    /// The type of the field at `position`, with its mark. `None` if it is shared, as in `a, b :: T`.
    pub fn field_type(&self, position: usize) -> Option<Element> {
        let field = match child(&self.0, Kind::RecordFields) {
            Some(Element::Node(record)) => {
                let once_for_each_name =
                    |it: SyntaxNode| vec![it.clone(); declared_names(&it).len()];
                let field = record.children().flat_map(once_for_each_name).nth(position)?;
                if declared_names(&field).len() > 1 {
                    return None;
                }
                field
            }
            _ => self.0.children().filter(|it| it.kind() == Kind::Field).nth(position)?,
        };
        parts(&field).last()
    }
}

impl Application {
    /// The application in which `token` is the function.
    pub fn of_function(token: &SyntaxToken) -> Option<Application> {
        let application = Application::cast(token.parent()?)?;
        if application.function()?.as_token() == Some(token) { Some(application) } else { None }
    }

    pub fn function(&self) -> Option<Element> {
        parts(&self.0).next()
    }

    /// Without type arguments.
    pub fn arguments(&self) -> Vec<Element> {
        parts(&self.0).skip(1).filter(|it| it.kind() != Kind::TypeArgument).collect()
    }

    pub fn has_type_argument(&self) -> bool {
        child(&self.0, Kind::TypeArgument).is_some()
    }

    /// The function or the argument that stands just before `argument`.
    pub fn before(&self, argument: &Element) -> Option<Element> {
        parts(&self.0).take_while(|it| it != argument).last()
    }
}

impl Chain {
    /// Each is a token, or a name in backticks.
    pub fn operators(&self) -> impl Iterator<Item = Element> + use<> {
        parts(&self.0)
            .filter(|it| matches!(it.kind(), Kind::VarSym | Kind::ConSym | Kind::BacktickOperator))
    }

    /// The operator that `operand` follows, if that runs to the end of the chain.
    pub fn operator_before_last(&self, operand: TextRange) -> Option<Element> {
        if operand.end() != self.0.text_range().end() {
            return None;
        }
        let before =
            parts(&self.0).take_while(|it| it.text_range().end() <= operand.start()).last()?;
        self.operators().find(|it| *it == before)
    }
}

impl FieldBinding {
    pub fn name(&self) -> Option<SyntaxToken> {
        parts(&self.0).next()?.into_token()
    }

    /// As in `C {x}`.
    pub fn is_pun(&self) -> bool {
        child(&self.0, Kind::Equals).is_none()
    }
}
