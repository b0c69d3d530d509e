//! The kinds of token and node in the tree.
//!
//! Names and literals are bare tokens, with no node around them, and a qualified name is one token.
//! Patterns share the node kinds of expressions, since only what follows tells the two apart.

pub type SyntaxNode = rowan::SyntaxNode<Haskell>;
pub type SyntaxToken = rowan::SyntaxToken<Haskell>;

macro_rules! syntax_kinds {
    ($($(#[$doc:meta])* $kind:ident),* $(,)?) => {
        /// What a token or a node is. The order matters: the methods below test ranges.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[repr(u16)]
        pub enum SyntaxKind { $($(#[$doc])* $kind),* }

        impl SyntaxKind {
            pub(super) const ALL: &[SyntaxKind] = &[$(SyntaxKind::$kind),*];
        }
    };
}

syntax_kinds! {
    // Trivia.
    Whitespace, Comment,
    /// Any `{-# .. #-}` but `RULES`.
    Pragma,
    /// Text that the lexer does not see: prose, bird tracks, directives, inactive code, macro calls.
    Preprocessed,

    // What the parser sees in place of a token. These are never in a tree.
    EndOfFile, NextItem, EndOfBlock,

    // Punctuation.
    OpenParen, CloseParen, OpenBracket, CloseBracket, OpenBrace, CloseBrace, OpenUnboxed,
    CloseUnboxed, OpenQuote, CloseQuote, Comma, Semicolon, Backtick, Tick, DotDot, DoubleColon,
    Equals, Backslash, Bar, LeftArrow, Arrow, FatArrow, Bang, Tilde,
    /// The `@` of `x@p`.
    At,
    /// The `@` of `f @T`.
    PrefixAt,
    /// The `-` of `f -x`, under `LexicalNegation`.
    PrefixMinus,
    /// The `$` or `$$` of a splice.
    Dollar,
    /// The dot of `r.field` or of `forall a.`.
    Dot,
    /// The `%1` of a field or a binding. It is a node, but no part of its parent.
    Modifier,
    /// Text that is no token of Haskell.
    Invalid,

    // Keywords. The last line has those that are names elsewhere.
    CaseKw, ClassKw, DataKw, DefaultKw, DerivingKw, DoKw, ElseKw, IfKw, ImportKw, InKw, InfixKw,
    InstanceKw, LetKw, MdoKw, ModuleKw, NewtypeKw, OfKw, ProcKw, RecKw, StaticKw, ThenKw, TypeKw,
    WhereKw,
    AnyclassKw, AsKw, CasesKw, ExportKw, FamilyKw, ForallKw, ForeignKw, HidingKw, ModifierKw,
    PatternKw, QualifiedKw, StockKw, ViaKw,

    // Tokens that are a part of their parent in their own right.
    VarId, ConId, VarSym, ConSym, Integer, Fractional, Char, String, UnboxedLiteral, Underscore,
    ImplicitParam, Label, QuasiQuote, RulesPragma,
    /// A minus sign with no operand to its left.
    Negate,
    /// The kind `*`.
    Star,

    // The module and its declarations.
    Module, Header, Import, EntryList, Entry, ModuleEntry,
    /// `default C` in an export list.
    DefaultEntry,
    /// Code that does not parse.
    Error,
    Signature, DefaultSignature, FixityDecl, Binding,
    /// Guards, if any, and the body that they lead to.
    Arm,
    Where, DataDecl, DataInstance, Constructor, GadtConstructor, Context,
    /// The type of a positional field, with its mark.
    Field,
    RecordFields,
    /// `a, b :: T`
    RecordField,
    Deriving, Via, SynonymDecl, FamilyDecl,
    /// A kind signature, role annotation or family equation.
    TypeLevelDecl,
    ClassDecl, Dependency, InstanceDecl, DerivingDecl, ForeignDecl, DefaultDecl, PatternSynonym,
    PatternSignature, SpliceDecl,

    // Expressions and patterns.
    /// `(+)`
    ParenOperator,
    /// `` `div` ``
    BacktickOperator,
    /// `()`, `[]`, `(,)`, `(# #)`, `(->)` and the like.
    BuiltinName,
    Application, TypeArgument, Chain, Negation, Paren, LeftSection, RightSection, Tuple, UnboxedSum,
    List, Range, Comprehension, Branch, Lambda, LambdaCase, Alternative, Let, If, MultiIf, Case, Do,
    Record, FieldBinding, Projection, Selector, Typed, Splice, Quote, Proc, Static, AsPattern,
    BangPattern, LazyPattern, ViewPattern, OrPattern, BindStmt, LetStmt, RecStmt, TransformStmt,
    /// Around an expression that depends on a CPP condition which cannot be decided.
    Undecided,

    // Types.
    ForallType, Binders, QualifiedType,
    /// `a -> b`, with its `Arrow` as a direct child.
    FunctionType,
    Multiplicity, TypeChain, TypeApplication, KindArgument, KindedType, ParenType, TupleType,
    ListType, PromotedType,
    /// `!T` or `~T`
    MarkedType,
}

impl SyntaxKind {
    pub fn is_trivia(self) -> bool {
        self <= Self::Preprocessed
    }

    /// Whether this is a node, a name or a literal, and not trivia, punctuation or a keyword.
    pub fn is_part(self) -> bool {
        self >= Self::VarId
    }

    pub fn is_keyword(self) -> bool {
        (Self::CaseKw..Self::VarId).contains(&self)
    }

    pub fn is_name(self) -> bool {
        matches!(self, Self::VarId | Self::ConId | Self::VarSym | Self::ConSym)
    }
}

impl From<SyntaxKind> for rowan::SyntaxKind {
    fn from(kind: SyntaxKind) -> Self {
        Self(kind as u16)
    }
}

impl From<rowan::SyntaxKind> for SyntaxKind {
    fn from(raw: rowan::SyntaxKind) -> Self {
        Self::ALL[usize::from(raw.0)]
    }
}

/// The language tag that rowan's types carry.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Haskell {}

impl rowan::Language for Haskell {
    type Kind = SyntaxKind;

    fn kind_from_raw(raw: rowan::SyntaxKind) -> SyntaxKind {
        raw.into()
    }

    fn kind_to_raw(kind: SyntaxKind) -> rowan::SyntaxKind {
        kind.into()
    }
}
