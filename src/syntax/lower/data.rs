//! Data types and their constructors. One constructor that is not understood fails the whole type.

use super::{Element, types};
use crate::syntax::{
    Name, SyntaxKind as Kind,
    surface::{Constructor, Data, Field, Strategy},
};

pub fn data(declaration: Element<'_>) -> Option<Data> {
    let head = types::head(declaration)?;
    let is_instance = declaration.kind == Kind::DataInstance;
    let mut data = Data {
        name: head.name,
        params: head.params,
        instance_head: if is_instance { Some(head.applied) } else { None },
        is_newtype: declaration.has(Kind::NewtypeKw),
        constructors: Vec::new(),
        deriving: Vec::new(),
        kind: head.kind,
        has_kind_variables: head.has_kind_variables,
        optics: Vec::new(),
    };
    // The constructors of `type data` are types.
    if declaration.has(Kind::TypeKw) {
        return Some(data);
    }
    for part in declaration.parts() {
        match part.kind {
            Kind::Constructor => data.constructors.push(constructor(part)?),
            Kind::GadtConstructor => data.constructors.extend(gadt_constructors(part)?),
            Kind::Deriving => {
                for class in types::constraints(part.first()?) {
                    data.deriving.push((strategy(part), class));
                }
            }
            _ => {}
        }
    }
    Some(data)
}

pub fn strategy(deriving: Element<'_>) -> Strategy {
    let stated = |child: Element<'_>| match child.kind {
        Kind::StockKw => Some(Strategy::Stock),
        Kind::NewtypeKw => Some(Strategy::Newtype),
        Kind::AnyclassKw => Some(Strategy::AnyClass),
        Kind::Via => child.first().map(|via| Strategy::Via(types::ty(via))),
        _ => None,
    };
    deriving.children().find_map(stated).unwrap_or(Strategy::Unstated)
}

fn constructor(constructor: Element<'_>) -> Option<Constructor> {
    let fields = match constructor.find(Kind::RecordFields) {
        Some(record) => record_fields(record)?,
        None => positional_fields(constructor)?,
    };
    Some(Constructor {
        name: constructor.parts().find(|part| part.is_constructor())?.name(),
        existentials: constructor.find(Kind::Binders).map(types::binders).unwrap_or_default(),
        context: constructor.find(Kind::Context).map(types::constraints).unwrap_or_default(),
        fields,
        result: None,
    })
}

/// `A, B :: context => field -> result` declares a constructor for each name.
fn gadt_constructors(signature: Element<'_>) -> Option<Vec<Constructor>> {
    let mut context = Vec::new();
    let mut fields = Vec::new();
    let mut rest = signature.parts().last()?;
    loop {
        match (rest.kind, rest.first()) {
            (Kind::QualifiedType, Some(first)) => context.extend(types::constraints(first)),
            (Kind::FunctionType, Some(first)) if first.kind == Kind::RecordFields => {
                fields.extend(record_fields(first)?);
            }
            (Kind::FunctionType, Some(first)) => fields.push(field(None, first)?),
            (Kind::ForallType | Kind::ParenType, _) => {}
            _ => break,
        }
        rest = rest.parts().last()?;
    }
    let result = Some(types::ty(rest));
    let constructors = signature.before(Kind::DoubleColon).map(|name| Constructor {
        name: name.name(),
        existentials: Vec::new(),
        context: context.clone(),
        fields: fields.clone(),
        result: result.clone(),
    });
    Some(constructors.collect())
}

fn positional_fields(constructor: Element<'_>) -> Option<Vec<Field>> {
    constructor.all(Kind::Field).map(|it| field(None, it.first()?)).collect()
}

fn record_fields(record: Element<'_>) -> Option<Vec<Field>> {
    let mut fields = Vec::new();
    for signature in record.parts() {
        let ty = signature.parts().last()?;
        for name in signature.before(Kind::DoubleColon) {
            fields.push(field(Some(name.name()), ty)?);
        }
    }
    Some(fields)
}

fn field(name: Option<Name>, ty: Element<'_>) -> Option<Field> {
    let strict = match ty.kind {
        Kind::MarkedType => Some(ty.has(Kind::Bang)),
        Kind::RecordFields => return None,
        // In `!Maybe a` or `(!Int)` the mark is nested. Give up, or the field would seem lazy.
        _ if ty.first().is_some_and(|first| first.kind == Kind::MarkedType) => return None,
        _ => None,
    };
    Some(Field { name, strict, ty: types::ty(ty) })
}
