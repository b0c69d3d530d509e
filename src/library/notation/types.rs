//! Reads types. Kinds and multiplicities are dropped, and literals and promoted forms are unknown.

use std::sync::Arc;

use super::lexer::{Token, split_qualifier, tokenize};
use crate::syntax::Name;
use crate::vocabulary::{BUILT_IN, Boxity, Module, Scheme, Symbol, Type, tuple_name};

/// What the names in a piece of text refer to.
#[derive(Clone, Copy)]
pub struct Scope<'a> {
    /// The key of the module of unqualified names.
    pub module: Name,
    /// Gives the key of the module that defines a name, from its qualifier and the name itself.
    pub home: &'a dyn Fn(&str, &str) -> Name,
}

/// A [`Scope::home`] that can be stored.
pub type Home = fn(&str, &str) -> Name;

/// The [`Home`] of text whose qualifiers are keys.
pub fn as_qualified(qualifier: &str, _name: &str) -> Name {
    qualifier.into()
}

impl Scope<'_> {
    pub fn symbol(&self, text: &str) -> Symbol {
        let (qualifier, name) = split_qualifier(text);
        let written_in = qualifier.unwrap_or(&self.module);
        if let Some(spelling) = built_in_spelling(written_in, name) {
            return built_in(&spelling);
        }
        let module = match qualifier {
            Some(qualifier) => (self.home)(qualifier, name),
            // GHC never qualifies these two.
            None if matches!(name, "TYPE" | "FUN") => "GHC.Prim".into(),
            None => self.module,
        };
        Symbol { module: Module::Library(module), name: name.into() }
    }
}

/// [`Type::Unknown`] if it cannot be read.
pub fn read_type(text: &str, scope: Scope) -> Type {
    let ty = Reader::new(text, scope).and_then(|mut reader| reader.whole(Reader::annotated_type));
    ty.unwrap_or(Type::Unknown)
}

fn built_in(name: &str) -> Symbol {
    Symbol::library(BUILT_IN, name)
}

pub fn is_boxed_tuple(symbol: Symbol) -> bool {
    symbol.name.starts_with("(,")
}

/// Our spelling of built-in syntax, which GHC 9.6 and later also know by ordinary names.
fn built_in_spelling(module: &str, name: &str) -> Option<String> {
    if matches!(name, "[]" | ":" | "->" | "~") || name.starts_with('(') {
        return Some(name.to_owned());
    }
    match (module.strip_prefix("GHC.")?.trim_start_matches("Internal."), name) {
        ("Types", "List") => Some("[]".to_owned()),
        ("Tuple" | "Tuple.Prim", "Unit") => Some(tuple_name(0, Boxity::Boxed)),
        ("Tuple" | "Tuple.Prim", _) => {
            let size: u8 = name.strip_prefix("Tuple")?.parse().ok().filter(|size| *size > 1)?;
            Some(tuple_name(size.into(), Boxity::Boxed))
        }
        _ => None,
    }
}

fn constant(symbol: Symbol) -> Type {
    Type::Con(symbol, Arc::new([]))
}

/// Deeper types are not read, so that nothing that walks one can overflow the stack.
const MAX_DEPTH: usize = 200;

/// The variables of a `forall`.
#[derive(Default)]
pub(super) struct Binders {
    specified: Vec<Name>,
    inferred: Vec<Name>,
}

pub(super) struct Reader<'a> {
    tokens: Vec<Token<'a>>,
    position: usize,
    depth: usize,
    scope: Scope<'a>,
}

impl<'a> Reader<'a> {
    pub fn new(text: &'a str, scope: Scope<'a>) -> Option<Reader<'a>> {
        Some(Reader { tokens: tokenize(text)?, position: 0, depth: 0, scope })
    }

    /// Runs `read`, which must consume all that is left.
    pub fn whole<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let result = read(self)?;
        if self.peek().is_none() { Some(result) } else { None }
    }

    pub fn peek(&self) -> Option<Token<'a>> {
        self.tokens.get(self.position).copied()
    }

    pub fn advance(&mut self) -> Option<Token<'a>> {
        let token = self.peek()?;
        self.position += 1;
        Some(token)
    }

    pub fn eat(&mut self, mark: &str) -> bool {
        self.expect(mark).is_some()
    }

    pub fn expect(&mut self, mark: &str) -> Option<()> {
        if self.peek()? != Token::Mark(mark) {
            return None;
        }
        self.position += 1;
        Some(())
    }

    /// Runs `read`, and consumes nothing if it fails.
    pub fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let start = self.position;
        let result = read(self);
        if result.is_none() {
            self.position = start;
        }
        result
    }

    /// What `read` gives, if `mark` follows it.
    pub fn before<T>(
        &mut self,
        mark: &str,
        read: impl FnOnce(&mut Self) -> Option<T>,
    ) -> Option<T> {
        let result = read(self)?;
        self.expect(mark)?;
        Some(result)
    }

    /// One or more of `read`, with `separator` between them.
    pub fn separated<T>(
        &mut self,
        separator: &str,
        read: impl Fn(&mut Self) -> Option<T>,
    ) -> Option<Vec<T>> {
        let mut items = vec![read(self)?];
        while self.eat(separator) {
            items.push(read(self)?);
        }
        Some(items)
    }

    /// `t` or `t :: kind`
    pub fn annotated_type(&mut self) -> Option<Type> {
        let ty = self.ty()?;
        if self.eat("::") {
            self.ty()?;
        }
        Some(ty)
    }

    pub fn ty(&mut self) -> Option<Type> {
        if self.depth == MAX_DEPTH {
            return None;
        }
        self.depth += 1;
        let ty = self.quantified_type();
        self.depth -= 1;
        ty
    }

    fn quantified_type(&mut self) -> Option<Type> {
        let binders = self.binders()?;
        let first = self.infix_type()?;
        let (context, body) = if self.eat("=>") {
            (constraints(first), self.ty()?)
        } else if self.attempt(Self::arrow).is_some() {
            (Vec::new(), Type::Con(built_in("->"), Arc::new([first, self.ty()?])))
        } else {
            (Vec::new(), first)
        };
        // Inferred variables go last, out of reach of type applications, unless they are only kinds.
        let occurs = |var: &Name| context.iter().chain([&body]).any(|ty| ty.mentions(*var));
        let inferred = binders.inferred.into_iter().filter(occurs);
        let specified = binders.specified.len();
        let vars: Vec<Name> = binders.specified.into_iter().chain(inferred).collect();
        if vars.is_empty() && context.is_empty() {
            return Some(body);
        }
        Some(Type::Forall(Arc::new(Scheme { specified, ..Scheme::new(vars, context, body) })))
    }

    /// `forall a {k} (b :: k).`, or nothing.
    pub fn binders(&mut self) -> Option<Binders> {
        let mut binders = Binders::default();
        if !self.eat("forall") {
            return Some(binders);
        }
        while !self.eat(".") {
            let is_inferred = self.eat("{");
            let binder = if is_inferred { self.annotated_type()? } else { self.atom()? };
            let Type::Var(name) = binder else { return None };
            if is_inferred {
                self.expect("}")?;
                binders.inferred.push(name);
            } else {
                binders.specified.push(name);
            }
        }
        Some(binders)
    }

    /// `constraints =>`, or nothing.
    pub fn context(&mut self) -> Vec<Type> {
        let qualifier = self.attempt(|this| this.before("=>", Self::infix_type));
        qualifier.map(constraints).unwrap_or_default()
    }

    /// `->`, `%1 ->` or `%m ->`
    pub fn arrow(&mut self) -> Option<()> {
        if self.eat("%") {
            self.atom()?;
        }
        self.expect("->")
    }

    /// GHC puts nested operators in parentheses, so there is no need for fixities.
    pub fn infix_type(&mut self) -> Option<Type> {
        if self.eat("?") {
            self.advance()?;
            self.expect("::")?;
            self.ty()?;
            return Some(constant(Symbol::library("GHC.Classes", "IP")));
        }
        let mut left = self.application()?;
        while let Some(operator) = self.attempt(Self::operator) {
            left = operator.applied(&[left, self.application()?]);
        }
        Some(left)
    }

    fn operator(&mut self) -> Option<Type> {
        match self.advance()? {
            Token::Operator(":") => Some(Type::Unknown),
            Token::Operator(name) => Some(constant(self.scope.symbol(name))),
            Token::Mark("'") => match self.advance()? {
                Token::Operator(_) => Some(Type::Unknown),
                _ => None,
            },
            Token::Mark("`") => self.before("`", Self::atom),
            _ => None,
        }
    }

    pub fn application(&mut self) -> Option<Type> {
        let head = self.atom()?;
        let mut args = Vec::new();
        loop {
            if self.eat("@") {
                self.atom()?;
            } else if let Some(arg) = self.attempt(Self::atom) {
                args.push(arg);
            } else {
                break;
            }
        }
        Some(match (&head, args.split_first()) {
            (Type::Con(symbol, _), Some((_multiplicity, args))) if symbol.name == "FUN" => {
                Type::Con(built_in("->"), args.into())
            }
            _ => head.applied(&args),
        })
    }

    pub fn atom(&mut self) -> Option<Type> {
        let is_promoted = self.eat("'");
        let atom = match self.advance()? {
            Token::Var("_") | Token::Literal | Token::Mark("*") => Type::Unknown,
            Token::Var(name) => Type::Var(name.into()),
            Token::Con(name) => constant(self.scope.symbol(name)),
            Token::Mark("(") => self.parenthesized()?,
            Token::Mark("(#") => self.unboxed()?,
            Token::Mark("[") => self.bracketed()?,
            _ => return None,
        };
        Some(if is_promoted { Type::Unknown } else { atom })
    }

    fn parenthesized(&mut self) -> Option<Type> {
        if let Some(Token::Operator(name) | Token::Mark(name @ "->")) = self.peek() {
            self.advance();
            self.expect(")")?;
            return Some(constant(self.scope.symbol(name)));
        }
        if let Some(constructor) = self.attempt(|this| this.tuple_constructor(Boxity::Boxed)) {
            return Some(constructor);
        }
        let mut items = self.separated(",", Self::ty)?;
        if self.eat("::") {
            self.ty()?;
            // `(() :: Constraint) =>` takes a dictionary, so it must not look like no context.
            if items == [constant(built_in("()"))] {
                items = vec![Type::Unknown];
            }
        }
        self.expect(")")?;
        match items.len() {
            1 => items.pop(),
            size => Some(Type::Con(built_in(&tuple_name(size, Boxity::Boxed)), items.into())),
        }
    }

    fn unboxed(&mut self) -> Option<Type> {
        if let Some(constructor) = self.attempt(|this| this.tuple_constructor(Boxity::Unboxed)) {
            return Some(constructor);
        }
        let items = self.separated(",", Self::ty)?;
        let is_sum = self.eat("|");
        if is_sum {
            self.separated("|", Self::ty)?;
        }
        self.expect("#)")?;
        let tuple = Type::Con(built_in(&tuple_name(items.len(), Boxity::Unboxed)), items.into());
        Some(if is_sum { Type::Unknown } else { tuple })
    }

    /// The rest of `()`, `(,)` or `(#,,#)`.
    fn tuple_constructor(&mut self, boxity: Boxity) -> Option<Type> {
        let commas = std::iter::from_fn(|| self.expect(",")).count();
        self.expect(match boxity {
            Boxity::Boxed => ")",
            Boxity::Unboxed => "#)",
        })?;
        let size = if commas == 0 { 0 } else { commas + 1 };
        Some(constant(built_in(&tuple_name(size, boxity))))
    }

    fn bracketed(&mut self) -> Option<Type> {
        if self.eat("]") {
            return Some(constant(built_in("[]")));
        }
        let items = self.separated(",", Self::ty)?;
        self.expect("]")?;
        Some(if items.len() == 1 { Type::Con(built_in("[]"), items.into()) } else { Type::Unknown })
    }
}

/// What stands before a `=>`, as one constraint for each dictionary.
fn constraints(context: Type) -> Vec<Type> {
    match context {
        Type::Con(symbol, items) if is_boxed_tuple(symbol) || symbol.name == "()" => items.to_vec(),
        constraint => vec![constraint],
    }
}
