//! Prints a lowered module as Haskell with every bracket in place. `?` is a hole.

use crate::syntax::Code;
use crate::syntax::{Name, surface::*};

pub fn module((module, code): &(Module, Vec<Code>)) -> String {
    let exports = module.exports.as_ref().map(|exports| format!(" ({})", commas(exports)));
    let header = module.name.map(|name| format!("module {name}{}", exports.unwrap_or_default()));
    let imports = module.imports.iter().map(Print::print);
    let items = module.items.iter().map(|it| item(it, code));
    header.into_iter().chain(imports).chain(items).map(|line| line + "\n").collect()
}

trait Print {
    fn print(&self) -> String;
}

/// Implements [`Print`] for each type, by the arms of a `match`.
macro_rules! print_by_cases {
    ($($ty:ty { $($arms:tt)* })*) => {
        $(impl Print for $ty {
            fn print(&self) -> String {
                match self { $($arms)* }
            }
        })*
    };
}

/// `format!`, with arguments that implement [`Print`].
macro_rules! show {
    ($template:literal $(, $argument:expr)*) => { format!($template $(, $argument.print())*) };
}

fn join<T: Print>(items: &[T], separator: &str) -> String {
    items.iter().map(Print::print).collect::<Vec<_>>().join(separator)
}

fn commas<T: Print>(items: &[T]) -> String {
    join(items, ", ")
}

fn block<T: Print>(items: &[T]) -> String {
    format!("{{{}}}", join(items, "; "))
}

fn each<T: Print>(prefix: &str, items: &[T]) -> String {
    items.iter().map(|item| format!("{prefix}{}", item.print())).collect()
}

fn when(condition: bool, text: &str) -> String {
    if condition { text.to_owned() } else { String::new() }
}

fn tuple<T: Print>(boxed: bool, items: &[T]) -> String {
    show!("({0}{1}{0})", when(!boxed, "#"), commas(items))
}

fn record<T: Print>(head: &impl Print, fields: &[FieldBinding<T>], wildcard: bool) -> String {
    show!("{}{{{}{}}}", head, commas(fields), when(wildcard, ".."))
}

fn item(item: &Item, code: &[Code]) -> String {
    let definition = |id: &DefinitionId| code[id.0 as usize].definition().print();
    let members =
        |ids: &[DefinitionId]| each("\n  ", &ids.iter().map(definition).collect::<Vec<_>>());
    match item {
        Item::Value(id) => definition(id),
        Item::Signature(names, ty) => show!("{} :: {}", commas(names), ty),
        Item::Fixity(names, fixity) => show!("{} {}", fixity, commas(names)),
        Item::Data(data) => data.print(),
        Item::Synonym { name, params, body } => {
            show!("type {name}{} = {}", each(" ", params), body)
        }
        Item::Family { name, is_data } => show!("{}family {name}", when(*is_data, "data ")),
        Item::Class(class) => class.print() + &members(&class.defaults),
        Item::Instance(instance) => instance.print() + &members(&instance.methods),
        Item::Deriving { strategy, head, .. } => show!("deriving {}instance {}", strategy, head),
        Item::Foreign { name, ty, .. } => show!("foreign {name} :: {}", ty),
        Item::PatternSynonym { fields, definition: id, .. } => {
            definition(id) + &each(" field ", fields)
        }
        Item::PatternSignature(names, ty) => show!("pattern {} :: {}", commas(names), ty),
        Item::Default(types) => show!("default ({})", commas(types)),
        Item::Unread { kind, mentions } => show!("{kind:?}:{}", each(" ", mentions)),
    }
}

impl<T: Print> Print for Option<T> {
    fn print(&self) -> String {
        self.as_ref().map(T::print).unwrap_or_default()
    }
}

impl<T: Print> Print for Box<T> {
    fn print(&self) -> String {
        T::print(self)
    }
}

impl<T: Print> Print for Link<T> {
    fn print(&self) -> String {
        match self {
            Link::Operand(operand) => operand.print(),
            Link::Operator(operator) => operator.print(),
            Link::Negate(_) => "negate".to_owned(),
        }
    }
}

impl<T: Print> Print for FieldBinding<T> {
    fn print(&self) -> String {
        self.field.print() + &each(" = ", self.value.as_slice())
    }
}

print_by_cases! {
    String { text => text.clone() }
    Name { name => name.to_string() }
    Binder { binder => binder.name.print() }
    Reference { reference => reference.path.print() }
    Path { Path { qualifier, name } => show!("{}{name}", qualifier.map(|it| format!("<{it}>"))) }
    Expr { expr => expr.kind.print() }
    Pat { pat => pat.kind.print() }
    Vec<Stmt> { statements => commas(statements) }
    (Name, Type) { (name, ty) => show!("{name} :: {}", ty) }
    (Type, Type) { (operator, operand) => show!("{} {}", operator, operand) }
    (Strategy, Type) { (strategy, class) => show!("{}{}", strategy, class) }
    (Vec<Name>, Vec<Name>) { (from, to) => show!("{} -> {}", commas(from), commas(to)) }
    Fixity { Fixity { associativity, precedence } => format!("infix {associativity:?} {precedence}") }
    Export {
        Export::Module(name) => format!("module {name}"),
        Export::Item(entry) => entry.print(),
    }
    ListItem {
        ListItem::Value(path) => path.print(),
        ListItem::Type { path, all, children } => show!("{}({}{})", path, when(*all, ".."), commas(children)),
    }
    Import {
        it => show!(
            "import {}{}{}{}{}{}",
            when(it.qualified, "qualified "), it.package.map(|name| format!("\"{name}\" ")), it.module,
            each(" as ", it.alias.as_slice()), when(it.hiding, " hiding"),
            it.entries.as_ref().map(|entries| format!(" ({})", commas(entries)))
        ),
    }
    Data {
        it => show!(
            "{}{}{}{}{}{}",
            if it.is_newtype { "newtype " } else { "data " }.to_owned(), it.name, each(" ", &it.params),
            each(" at ", it.instance_head.as_slice()), each(" | ", &it.constructors),
            each(" deriving ", &it.deriving)
        ),
    }
    Constructor {
        it => show!(
            "{}{}{}{}",
            it.name, each(" given ", &it.context), each(" ", &it.fields), each(" :: ", it.result.as_slice())
        ),
    }
    Field {
        Field { name, strict, ty } => {
            let mark = strict.map(|is_strict| if is_strict { "!" } else { "~" }.to_owned());
            show!("{}{}{}", name.map(|name| format!("{name}:")), mark, ty)
        }
    }
    Strategy {
        Strategy::Unstated => String::new(),
        Strategy::Via(ty) => show!("via {} ", ty),
        stated => format!("{stated:?} "),
    }
    Class {
        it => show!(
            "class {}{}{}{}{}{}{}",
            it.name, each(" ", &it.params), each(" given ", &it.context), each(" | ", &it.dependencies),
            each("\n  family ", &it.families), each("\n  ", &it.methods),
            each("\n  default ", &it.default_signatures)
        ),
    }
    Instance {
        it => show!(
            "instance {}{}{}{}",
            when(it.overlaps, "overlapping "), when(!it.complete, "incomplete "), it.head,
            each("\n  ", &it.signatures)
        ),
    }
    Type {
        Type::Var(name) => name.print(),
        Type::Con(path) => path.print(),
        Type::App(function, arguments) => show!("({}{})", function, each(" ", arguments)),
        Type::Function(from, to) => show!("({} -> {})", from, to),
        Type::Chain(first, links) => show!("({}{})", first, each(" ", links)),
        Type::Forall(names, body) => show!("(forall{}. {})", each(" ", names), body),
        Type::Qualified(context, body) => show!("({} => {})", block(context), body),
        Type::Unordered(inner) => inner.print(),
        Type::VisibleForall | Type::Unknown => "?".to_owned(),
    }
    Definition {
        Definition::Binding(binding) => binding.print(),
        Definition::PatternSynonym { name, params, pattern, builder } => {
            show!("pattern {}{} <- {}{}", name, each(" ", params), pattern, builder)
        }
    }
    Builder {
        Builder::None => String::new(),
        Builder::Implicit => " and back".to_owned(),
        Builder::Explicit(clauses) => show!(" where {}", block(clauses)),
    }
    Binding {
        Binding::Function { names, clauses } => match clauses.as_slice() {
            [clause] => show!("{} {}", names[0], clause),
            _ => show!("{} {}", names[0], block(clauses)),
        },
        Binding::Pattern(pattern, rhs) => show!("pattern binding {} {}", pattern, rhs),
    }
    Decl {
        Decl::Binding(binding) => binding.print(),
        Decl::Signature(names, ty) => show!("{} :: {}", commas(names), ty),
        Decl::Fixity(names, fixity) => show!("{} {}", fixity, commas(names)),
        Decl::Implicit(name, value) => show!("?{name} = {}", value),
        Decl::Hole => "?".to_owned(),
    }
    Clause { it => show!("{} {}", join(&it.patterns, " "), it.rhs).trim_start().to_owned() }
    Rhs { Rhs { arms, wheres } => join(arms, " ") + &when(!wheres.is_empty(), &show!(" where {}", block(wheres))) }
    Arm {
        Arm { guards, body } if guards.is_empty() => show!("= {}", body),
        Arm { guards, body } => show!("| {} = {}", guards, body),
    }
    Stmt {
        Stmt::Bind(pattern, value) => show!("{} <- {}", pattern, value),
        Stmt::Let(declarations) => show!("let {}", block(declarations)),
        Stmt::Expr(expr) => expr.print(),
        Stmt::Rec(statements) => show!("rec {}", block(statements)),
    }
    Literal {
        Literal::Integer(value) => value.to_string(),
        Literal::Char(value) => format!("{value:?}"),
        Literal::String { is_empty } => show!("\"{}\"", when(!is_empty, "..")),
        other => format!("{other:?}"),
    }
    ExprKind {
        ExprKind::Name(path) => path.print(),
        ExprKind::Literal(literal) => literal.print(),
        ExprKind::App(function, arguments) => show!("({}{})", function, each(" ", arguments)),
        ExprKind::TypeArgument(ty) => show!("@{}", ty),
        ExprKind::Chain(links) => show!("<{}>", join(links, " ")),
        ExprKind::LeftSection(operand, operator) => show!("<{} {} _>", operand, operator),
        ExprKind::RightSection(operator, operand) => show!("<_ {} {}>", operator, operand),
        ExprKind::Lambda(clauses) => show!("\\{}", block(clauses)),
        ExprKind::Let(declarations, body) => show!("(let {} in {})", block(declarations), body),
        ExprKind::If(condition, yes, no) => show!("(if {} then {} else {})", condition, yes, no),
        ExprKind::MultiIf(arms) => show!("if {}", block(arms)),
        ExprKind::Case(value, clauses) => show!("case {} of {}", value, block(clauses)),
        ExprKind::Do { qualifier, recursive, stmts } => {
            show!("{}{}do {}", qualifier.map(|it| format!("<{it}>")), when(*recursive, "m"), block(stmts))
        }
        ExprKind::Tuple { boxed, items } => tuple(*boxed, items),
        ExprKind::List(items) => show!("[{}]", commas(items)),
        ExprKind::Range { from, then, to } => show!("[{}{} .. {}]", from, each(", ", then.as_slice()), to),
        ExprKind::Comprehension(item, branches) => show!("[{}{}]", item, each(" | ", branches)),
        ExprKind::Record { constructor, fields, wildcard } => record(constructor, fields, *wildcard),
        ExprKind::Update(value, fields) => show!("update {}", record(value, fields, false)),
        ExprKind::Projection(value, fields) => show!("({}{})", value, each(".", fields)),
        ExprKind::Typed(value, ty) => show!("({} :: {})", value, ty),
        ExprKind::Ambient => "Ambient".to_owned(),
        ExprKind::Hole => "?".to_owned(),
    }
    PatKind {
        PatKind::Wildcard => "_".to_owned(),
        PatKind::Var(name) => name.print(),
        PatKind::Literal(literal) => literal.print(),
        PatKind::Con(constructor, fields) => show!("({}{})", constructor, each(" ", fields)),
        PatKind::Chain(links) => show!("<{}>", join(links, " ")),
        PatKind::Record { constructor, fields, wildcard } => record(constructor, fields, *wildcard),
        PatKind::Tuple { boxed, items } => tuple(*boxed, items),
        PatKind::List(items) => show!("[{}]", commas(items)),
        PatKind::As(name, pattern) => show!("{}@{}", name, pattern),
        PatKind::Bang(pattern) => show!("!{}", pattern),
        PatKind::Lazy(pattern) => show!("~{}", pattern),
        PatKind::View(view, pattern) => show!("({} -> {})", view, pattern),
        PatKind::Typed(pattern, ty) => show!("({} :: {})", pattern, ty),
        PatKind::Or(patterns) => show!("({})", join(patterns, "; ")),
        PatKind::Type(ty) => show!("@{}", ty),
        PatKind::Hole => "?".to_owned(),
    }
}
