//! Reads just enough of GHC's Core to follow an alias, or to take a dictionary apart.

use crate::library::notation::string_length;

/// `\params -> function args`, without types and casts.
pub struct Forward<'a> {
    pub params: Vec<&'a str>,
    /// A name, or an expression in parentheses.
    pub function: &'a str,
    pub args: Vec<&'a str>,
}

/// The expression in an unfolding, after what says when to inline it.
pub fn expression(unfolding: &str) -> Option<&str> {
    let text = unfolding.strip_prefix("Core: ").unwrap_or(unfolding);
    let (first, rest) = text.split_once(' ').unwrap_or((text, ""));
    match first {
        "InlineRule" => Some(rest.split_once(") ")?.1),
        "StableUser" | "StableSystem" | "Compulsory" | "<vanilla>" | "<stable>"
        | "<compulsory>" => {
            let guidance = rest.strip_prefix('<').and_then(|rest| rest.split_once("> "));
            Some(guidance.map_or(rest, |(_, expression)| expression))
        }
        _ => Some(text),
    }
}

/// `None` for an expression that does more than pass arguments on.
pub fn forward(expression: &str) -> Option<Forward<'_>> {
    let words = words(expression)?;
    if words.iter().any(|word| matches!(*word, "let" | "letrec" | "case")) {
        return None;
    }
    // The kind of a type binder may have arrows too, but a body of this form has none.
    let body_start = words.iter().rposition(|word| *word == "->").map_or(0, |arrow| arrow + 1);
    let (binders, body) = words.split_at(body_start);
    let values = values(body);
    let (&function, args) = values.split_first()?;
    let params = binders.iter().filter_map(|binder| value_binder(binder)).collect();
    Some(Forward { params, function, args: args.to_vec() })
}

/// The type of the first value that an unfolding's lambda takes.
pub fn first_parameter(unfolding: &str) -> Option<&str> {
    let mut rest = expression(unfolding)?.trim_start_matches('(').strip_prefix("\\ ")?;
    loop {
        let (word, after) = rest.split_at(word_length(rest)?);
        if !word.starts_with('@') {
            let (_, ty) = word.split_once(" :: ")?;
            return ty.strip_suffix(')');
        }
        rest = after.trim_start();
    }
}

/// The superclasses and then the methods, from `DFun: binders. fields`.
pub fn dictionary_fields(unfolding: &str) -> Option<Vec<&str>> {
    let words = words(unfolding.strip_prefix("DFun:")?)?;
    let ends_binders = |pair: &[&str]| pair[0].ends_with('.') && pair[1].starts_with('@');
    let last_binder = words.windows(2).position(ends_binders)?;
    Some(values(&words[last_binder + 1..]))
}

/// The name in `(x['Many] :: Int)`.
fn value_binder(word: &str) -> Option<&str> {
    let (name, _) = word.strip_prefix('(')?.split_once(" :: ")?;
    name.split('[').next().filter(|name| !name.contains(' '))
}

/// The words that are neither type arguments nor casts.
fn values<'a>(words: &[&'a str]) -> Vec<&'a str> {
    let mut values = Vec::new();
    let mut words = words.iter();
    while let Some(&word) = words.next() {
        if word == "`cast`" {
            let _coercion = words.next();
        } else if !word.starts_with('@') {
            values.push(word);
        }
    }
    values
}

/// Splits at the spaces that are outside brackets and literals. `None` if those do not close.
fn words(text: &str) -> Option<Vec<&str>> {
    let mut words = Vec::new();
    let mut rest = text.trim_start_matches(' ');
    while !rest.is_empty() {
        let (word, after) = rest.split_at(word_length(rest)?);
        words.push(word);
        rest = after.trim_start_matches(' ');
    }
    Some(words)
}

/// The length of the first of the [`words`].
fn word_length(text: &str) -> Option<usize> {
    let bytes = text.as_bytes();
    let mut index = 0;
    let mut depth = 0_usize;
    while index < bytes.len() {
        match bytes[index..] {
            [b'\'', _, b'\'', b'#', ..] => index += 3,
            [b'"', ..] => index += string_length(&text[index..])? - 1,
            [b'(' | b'[' | b'{', ..] => depth += 1,
            [b')' | b']' | b'}', ..] => depth = depth.checked_sub(1)?,
            [b' ', ..] if depth == 0 => break,
            _ => {}
        }
        index += 1;
    }
    if depth == 0 { Some(index) } else { None }
}
