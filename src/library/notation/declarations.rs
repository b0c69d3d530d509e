//! Reads declarations of data types, synonyms, families and classes.

use std::sync::Arc;

use super::lexer::Token;
use super::types::{Reader, Scope, read_type};
use crate::syntax::Name;
use crate::vocabulary::{Class, Constructor, Data, Field, Method, Type, TypeDecl};

/// Reads a declaration from its first line and the lines of its `where` block.
///
/// Either all of its constructors or methods are read, or the answer is `None`.
pub fn read_declaration(header: &str, items: &[&str], scope: Scope) -> Option<(Name, TypeDecl)> {
    let (keyword, rest) = header.trim_end_matches(" where").split_once(' ')?;
    if let Some(family) = rest.strip_prefix("family ") {
        let name = value_name(&mut Reader::new(family.split(' ').next()?, scope)?)?;
        return Some((name, TypeDecl::Family));
    }
    let mut reader = Reader::new(rest, scope)?;
    let context = reader.context();
    let (name, params) = head(&mut reader)?;
    let declaration = match keyword {
        "type" => {
            let (_, body) = rest.split_once(" = ")?;
            TypeDecl::Synonym { params, body: read_type(body, scope) }
        }
        "class" => {
            let dependencies = dependencies(&mut reader, &params)?;
            let methods = items.iter().filter_map(|item| method(item, scope)).collect();
            TypeDecl::Class(Arc::new(Class { params, context, dependencies, methods }))
        }
        "data" | "newtype" => {
            let constructors = constructors(reader, items, scope)?;
            let is_newtype = keyword == "newtype";
            TypeDecl::Data(Arc::new(Data { params, is_newtype, constructors }))
        }
        _ => return None,
    };
    Some((name, declaration))
}

fn head(reader: &mut Reader) -> Option<(Name, Vec<Name>)> {
    let Type::Con(symbol, args) = reader.infix_type()? else { return None };
    let params = args.iter().map(|arg| match arg {
        Type::Var(name) => Some(*name),
        _ => None,
    });
    Some((symbol.name, params.collect::<Option<_>>()?))
}

/// `| a b -> c, c -> a`. Kind variables are not among the parameters, and are left out.
fn dependencies(reader: &mut Reader, params: &[Name]) -> Option<Vec<(Vec<usize>, Vec<usize>)>> {
    let positions = |reader: &mut Reader| {
        let mut positions = Vec::new();
        while let Some(Token::Var(name)) = reader.peek() {
            reader.advance();
            positions.extend(params.iter().position(|param| *param == name));
        }
        positions
    };
    if !reader.eat("|") {
        return Some(Vec::new());
    }
    reader.separated(",", |reader| {
        let from = positions(reader);
        reader.expect("->")?;
        Some((from, positions(reader)))
    })
}

/// `None` for the other things in a class: default signatures, families and pragmas.
fn method(item: &str, scope: Scope) -> Option<Method> {
    let (name, ty) = item.split_once(" :: ").filter(|(name, _)| !name.contains(' '))?;
    Some(Method { name: without_parentheses(name).into(), ty: read_type(ty, scope) })
}

/// `+` for `(+)`.
pub fn without_parentheses(name: &str) -> &str {
    name.strip_prefix('(').and_then(|name| name.strip_suffix(')')).unwrap_or(name)
}

fn constructors(mut header: Reader, items: &[&str], scope: Scope) -> Option<Vec<Constructor>> {
    if header.eat("=") {
        return header.whole(|reader| reader.separated("|", plain_constructor));
    }
    let constructor = |item: &&str| {
        Reader::new(item, scope)?
            .whole(|reader| reader.attempt(gadt_constructor).or_else(|| plain_constructor(reader)))
    };
    items.iter().map(constructor).collect()
}

fn plain_constructor(reader: &mut Reader) -> Option<Constructor> {
    reader.binders()?;
    let context = reader.context();
    let (name, fields) =
        reader.attempt(infix_constructor).or_else(|| prefix_constructor(reader))?;
    Some(Constructor { name, context, fields, result: None })
}

fn prefix_constructor(reader: &mut Reader) -> Option<(Name, Vec<Field>)> {
    let name = value_name(reader)?;
    if reader.eat("{") {
        return Some((name, record_fields(reader)?));
    }
    let next_field = || reader.attempt(|reader| field(reader, Reader::atom));
    Some((name, std::iter::from_fn(next_field).collect()))
}

fn infix_constructor(reader: &mut Reader) -> Option<(Name, Vec<Field>)> {
    let left = field(reader, Reader::application)?;
    let name = match reader.advance()? {
        Token::Operator(name) => name.into(),
        Token::Mark("`") => reader.before("`", value_name)?,
        _ => return None,
    };
    Some((name, vec![left, field(reader, Reader::application)?]))
}

fn gadt_constructor(reader: &mut Reader) -> Option<Constructor> {
    let name = value_name(reader)?;
    reader.expect("::")?;
    reader.binders()?;
    let context = reader.context();
    let fields = if reader.eat("{") {
        let fields = record_fields(reader)?;
        reader.arrow()?;
        fields
    } else {
        let argument = |reader: &mut Reader| {
            let field = field(reader, Reader::infix_type)?;
            reader.arrow()?;
            Some(field)
        };
        std::iter::from_fn(|| reader.attempt(argument)).collect()
    };
    let Type::Con(_, result) = reader.infix_type()? else { return None };
    Some(Constructor { name, context, fields, result: Some(result.to_vec()) })
}

/// What follows the `{`.
fn record_fields(reader: &mut Reader) -> Option<Vec<Field>> {
    let fields = reader.separated(",", |reader| {
        let name = value_name(reader)?;
        reader.expect("::")?;
        Some(Field { name: Some(name), ..field(reader, Reader::ty)? })
    })?;
    reader.expect("}")?;
    Some(fields)
}

fn field<'a>(reader: &mut Reader<'a>, ty: fn(&mut Reader<'a>) -> Option<Type>) -> Option<Field> {
    let strict = reader.eat("!");
    Some(Field { name: None, strict, ty: ty(reader)? })
}

/// `name`, `Name` or `(+)`
fn value_name(reader: &mut Reader) -> Option<Name> {
    match reader.advance()? {
        Token::Var(name) | Token::Con(name) => Some(name.into()),
        Token::Mark("(") => match reader.advance()? {
            Token::Operator(name) | Token::Mark(name) if reader.eat(")") => Some(name.into()),
            _ => None,
        },
        _ => None,
    }
}
