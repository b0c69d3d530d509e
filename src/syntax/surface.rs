//! A module as plain data: what the tree says, without trivia or offsets.
//!
//! Equal code gives equal values wherever it stands in the file, which is what lets an edit stop
//! at the definitions it touches. Offsets live in the [`DefinitionSpans`] beside it. Names are as
//! written and operator chains are flat, since scopes and fixities are not known yet.

use std::num::NonZeroU32;

use rowan::TextRange;

use super::Name;

/// A name with the qualifier it was written with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Path {
    pub qualifier: Option<Name>,
    pub name: Name,
}

/// A piece of one [`Definition`]. Each definition counts from zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeId(NonZeroU32);

impl NodeId {
    /// It is stored plus one, so that an `Option` of it is no larger.
    pub fn new(index: usize) -> NodeId {
        NodeId(NonZeroU32::MIN.saturating_add(index as u32))
    }

    pub fn index(self) -> usize {
        self.0.get() as usize - 1
    }
}

/// A top-level binding, an instance method, a default method or a pattern synonym, by position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct DefinitionId(pub u32);

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct DefinitionSpans {
    /// From the first clause to the last.
    pub whole: TextRange,
    /// Indexed by [`NodeId`]. What a macro expands to has the range of the macro's call.
    pub nodes: Vec<TextRange>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Module {
    /// `None` without a header.
    pub name: Option<Name>,
    pub exports: Option<Vec<Export>>,
    pub imports: Vec<Import>,
    pub items: Vec<Item>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Export {
    Module(Name),
    Item(ListItem),
}

/// One name in an import or export list.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ListItem {
    /// A variable, or `pattern P`.
    Value(Path),
    /// `T`, `T(A, b)`, `T(..)` or `T(.., P)`.
    Type { path: Path, all: bool, children: Vec<Name> },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Import {
    pub module: Name,
    pub package: Option<Name>,
    pub qualified: bool,
    pub alias: Option<Name>,
    pub hiding: bool,
    pub entries: Option<Vec<ListItem>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Item {
    Value(DefinitionId),
    Signature(Vec<Name>, Type),
    Fixity(Vec<Name>, Fixity),
    Data(Data),
    Synonym {
        name: Name,
        params: Vec<Name>,
        body: Type,
    },
    /// A type family, or with `is_data` a data family.
    Family {
        name: Name,
        is_data: bool,
    },
    Class(Class),
    Instance(Instance),
    /// A standalone `deriving instance`, with its `forall` and context.
    Deriving {
        strategy: Strategy,
        head: Type,
        /// Whether it has an overlap pragma of any kind.
        overlaps: bool,
    },
    Foreign {
        name: Name,
        ty: Type,
        /// Whether it is a call of C, which gets the values of all arguments.
        calls_c: bool,
    },
    PatternSynonym {
        name: Name,
        fields: Vec<Name>,
        definition: DefinitionId,
    },
    PatternSignature(Vec<Name>, Type),
    Default(Vec<Type>),
    /// Code that is not read: a splice, a `RULES` pragma or a declaration that does not parse.
    Unread {
        kind: Unread,
        mentions: Vec<Name>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unread {
    Splice,
    Rules,
    Broken,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Fixity {
    pub associativity: Associativity,
    pub precedence: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Associativity {
    Left,
    Right,
    None,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Data {
    pub name: Name,
    pub params: Vec<Name>,
    /// The head of a `data instance`, also one inside a class instance. `name` is then the family.
    pub instance_head: Option<Type>,
    pub is_newtype: bool,
    pub constructors: Vec<Constructor>,
    pub deriving: Vec<(Strategy, Type)>,
    /// The kind that its head or a standalone signature gives it.
    pub kind: Option<Type>,
    /// Whether its kind names a variable, which type applications then fill before `params`.
    pub has_kind_variables: bool,
    pub optics: Vec<OpticSplice>,
}

/// A splice such as `makeLenses ''T`, which stands with the type that it is about.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct OpticSplice {
    /// The function that the splice calls.
    pub generator: Path,
    pub style: OpticStyle,
}

/// Which optics a splice declares, and how it names them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum OpticStyle {
    /// `size` for each field `_size`.
    Lenses,
    /// The second name of each pair, for the field that is the first.
    LensesFor(Vec<(Name, Name)>),
    /// As `Lenses`, but as methods of one class, `HasT`.
    Classy,
    /// A class `HasSize` with the method `size`, for each field `_tSize` or `tSize` of the type `T`.
    Fields,
    /// As `Fields`, for each field `_size`.
    FieldsNoPrefix,
    /// `_C` for each constructor `C`.
    Prisms,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Constructor {
    pub name: Name,
    /// The variables of its `forall`, unless it is in GADT syntax.
    pub existentials: Vec<Name>,
    pub context: Vec<Type>,
    pub fields: Vec<Field>,
    /// The result type, in GADT syntax.
    pub result: Option<Type>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Field {
    pub name: Option<Name>,
    /// `Some(true)` for `!`, `Some(false)` for `~`.
    pub strict: Option<bool>,
    pub ty: Type,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Strategy {
    Unstated,
    Stock,
    Newtype,
    AnyClass,
    Via(Type),
}

/// Fixities and families declared inside a class are items of the module too.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Class {
    pub name: Name,
    pub params: Vec<Name>,
    pub context: Vec<Type>,
    /// Functional dependencies.
    pub dependencies: Vec<(Vec<Name>, Vec<Name>)>,
    pub methods: Vec<(Name, Type)>,
    pub default_signatures: Vec<(Name, Type)>,
    pub defaults: Vec<DefinitionId>,
    pub families: Vec<Name>,
    /// Whether its kind names a variable, which type applications then fill before `params`.
    pub has_kind_variables: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Instance {
    /// With its `forall` and context.
    pub head: Type,
    /// Whether it has an overlap pragma of any kind.
    pub overlaps: bool,
    pub signatures: Vec<(Name, Type)>,
    pub methods: Vec<DefinitionId>,
    /// False when part of the body did not parse, so that a method may be missing.
    pub complete: bool,
}

/// Kind annotations, kind arguments, multiplicities and parentheses are dropped. List and tuple
/// types are applications of their built-in names.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Var(Name),
    Con(Path),
    App(Box<Type>, Vec<Type>),
    Function(Box<Type>, Box<Type>),
    /// `a :+: b :*: c`. Each operator is a `Con` or a `Var`.
    Chain(Box<Type>, Vec<(Type, Type)>),
    Forall(Vec<Name>, Box<Type>),
    /// A context, one constraint each, and what it qualifies.
    Qualified(Vec<Type>, Box<Type>),
    /// A quantified type whose variables cannot be matched to type applications by position: one
    /// stands in a kind or another part that is dropped, or is bound as `{a}`.
    Unordered(Box<Type>),
    /// `forall a -> t`, which takes a type as it would a value.
    VisibleForall,
    /// A wildcard, splice, literal, promoted form, implicit parameter or parse hole.
    Unknown,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Definition {
    Binding(Binding),
    /// `pattern P params <- pattern`. With `=`, the pattern is also what `P` builds.
    PatternSynonym {
        name: Binder,
        params: Vec<Binder>,
        pattern: Pat,
        builder: Builder,
    },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Builder {
    /// `pattern P x <- p` can only be matched.
    None,
    /// `pattern P x = p` builds its own pattern.
    Implicit,
    /// The clauses after `where`.
    Explicit(Vec<Clause>),
}

/// A name at the place that binds it. The node covers the name alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Binder {
    pub id: NodeId,
    pub name: Name,
}

/// A name at a place that uses it. The node covers the name and its qualifier.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reference {
    pub id: NodeId,
    pub path: Path,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Binding {
    /// Adjacent clauses of one name, or `x = e`. `names` has the name in each clause.
    ///
    /// A clause that does not parse is kept, with no patterns and a [`ExprKind::Hole`] for a body.
    Function { names: Vec<Binder>, clauses: Vec<Clause> },
    /// Any other left side, `!x` and `x :: T` included.
    Pattern(Pat, Rhs),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Decl {
    Binding(Binding),
    Signature(Vec<Binder>, Type),
    Fixity(Vec<Name>, Fixity),
    /// `?x = e`
    Implicit(Name, Expr),
    /// A declaration that does not parse. It may bind any name.
    Hole,
}

/// A function clause, a case alternative, or the inside of a lambda.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Clause {
    pub id: NodeId,
    /// Type abstractions (`@a`) are kept as [`PatKind::Type`].
    pub patterns: Vec<Pat>,
    pub rhs: Rhs,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rhs {
    /// An unguarded right side is one arm with no guards.
    pub arms: Vec<Arm>,
    pub wheres: Vec<Decl>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Arm {
    pub guards: Vec<Stmt>,
    pub body: Expr,
}

/// A statement, a guard or a qualifier.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stmt {
    Bind(Pat, Expr),
    Let(Vec<Decl>),
    Expr(Expr),
    Rec(Vec<Stmt>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Literal {
    /// Saturates at the bounds of `i64`.
    Integer(i64),
    Fractional,
    Char(char),
    String {
        is_empty: bool,
    },
    /// Any literal that ends in `#`.
    Unboxed,
}

/// Parentheses leave no node of their own: the node of `(e)` is that of `e`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Expr {
    pub id: NodeId,
    pub kind: ExprKind,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ExprKind {
    /// A variable or a constructor.
    Name(Path),
    Literal(Literal),
    App(Box<Expr>, Vec<Expr>),
    /// `@T`, among the arguments of an `App`.
    TypeArgument(Type),
    /// Operands, operators and prefix minus signs in source order. A nested chain was in parentheses.
    Chain(Vec<Link<Expr>>),
    LeftSection(Box<Expr>, Reference),
    RightSection(Reference, Box<Expr>),
    /// `\x -> e`, `\case` and `\cases`.
    Lambda(Vec<Clause>),
    Let(Vec<Decl>, Box<Expr>),
    If(Box<Expr>, Box<Expr>, Box<Expr>),
    MultiIf(Vec<Arm>),
    Case(Box<Expr>, Vec<Clause>),
    Do {
        qualifier: Option<Name>,
        recursive: bool,
        stmts: Vec<Stmt>,
    },
    /// A gap makes it a tuple section.
    Tuple {
        boxed: bool,
        items: Vec<Option<Expr>>,
    },
    List(Vec<Expr>),
    Range {
        from: Box<Expr>,
        then: Option<Box<Expr>>,
        to: Option<Box<Expr>>,
    },
    /// More than one branch makes it a parallel comprehension.
    Comprehension(Box<Expr>, Vec<Vec<Stmt>>),
    Record {
        constructor: Reference,
        fields: Vec<FieldBinding<Expr>>,
        wildcard: bool,
    },
    Update(Box<Expr>, Vec<FieldBinding<Expr>>),
    /// `e.field`, or with no expression `(.field.field)`.
    Projection(Option<Box<Expr>>, Vec<Name>),
    Typed(Box<Expr>, Type),
    /// `?x`, `#label` and `type T`: a value that uses no variable in scope.
    Ambient,
    /// A parse hole, typed hole, splice, quote, quasi-quote, `proc`, unboxed sum, or any other form
    /// without a variant here. It may use any variable in scope.
    Hole,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Link<T> {
    Operand(T),
    Operator(Reference),
    Negate(NodeId),
}

/// `field = value`, or a pun.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FieldBinding<T> {
    pub field: Reference,
    pub value: Option<T>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pat {
    pub id: NodeId,
    pub kind: PatKind,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum PatKind {
    Wildcard,
    Var(Name),
    /// A negative number has its sign folded in.
    Literal(Literal),
    Con(Reference, Vec<Pat>),
    /// Constructor operators only, and never a `Negate`.
    Chain(Vec<Link<Pat>>),
    Record {
        constructor: Reference,
        fields: Vec<FieldBinding<Pat>>,
        wildcard: bool,
    },
    Tuple {
        boxed: bool,
        items: Vec<Pat>,
    },
    List(Vec<Pat>),
    As(Binder, Box<Pat>),
    /// The node starts at the `!`.
    Bang(Box<Pat>),
    Lazy(Box<Pat>),
    View(Box<Expr>, Box<Pat>),
    Typed(Box<Pat>, Type),
    Or(Vec<Pat>),
    /// `@a`
    Type(Type),
    /// A parse hole, splice, quasi-quote, unboxed sum, `type a` or `n+k`. It may bind and use any
    /// variable.
    Hole,
}
