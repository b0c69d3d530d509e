//! Which fields of a recursive type make its spine, and which hold its elements.

use crate::names::{ConstructorRef, Def, DefKey, constructor};
use crate::project::Db;
use crate::types::expand;
use crate::vocabulary::{Symbol, Type};

#[derive(Debug, PartialEq, Eq)]
pub struct Layout {
    pub data: Symbol,
    /// By tag, then by field.
    pub constructors: Vec<Vec<Part>>,
    /// The constructor and the position of each recursive field, in the order of their bits.
    pub links: Vec<(Symbol, usize)>,
    /// In terms of the type's parameters.
    pub element: Option<Type>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    /// With its bit.
    Link(u32),
    Element,
    Other,
}

impl Layout {
    pub fn all_links(&self) -> u32 {
        u32::MAX >> (u32::BITS as usize - self.links.len())
    }
}

pub fn of_constructor(db: &Db, con: Symbol) -> Option<&Layout> {
    of_type(db, constructor(db, con)?.data_symbol)
}

/// `None` unless the type refers to itself, and only by fields of that very type.
pub fn of_type(db: &Db, data: Symbol) -> Option<&Layout> {
    layout(db, Def::top(data).key(db))
}

#[salsa::tracked(returns(as_ref))]
fn layout<'db>(db: &'db dyn salsa::Database, key: DefKey<'db>) -> Option<Layout> {
    let data = key.def(db).symbol();
    let all = ConstructorRef::all(db, data);
    let params = &all.clone().next().filter(|con| !con.data.is_newtype)?.data.params;
    let fields =
        |con: ConstructorRef<'db>| con.decl().fields.iter().map(move |it| expand(db, &it.ty));
    let is_link = |ty: &Type| ty.head() == Some(data);
    let others: Vec<_> = all.clone().flat_map(fields).filter(|ty| !is_link(ty)).collect();
    let mut is_indirect = false;
    others.iter().for_each(|ty| ty.each_symbol(&mut |symbol| is_indirect |= symbol == data));

    // The elements are the values of the last parameter, or all that a type without any holds.
    let is_plain = all.clone().all(|con| con.decl().result.is_none());
    let own = Type::con(data, params.iter().copied().map(Type::Var));
    let is_regular = is_plain && all.clone().flat_map(fields).filter(is_link).all(|ty| ty == own);
    let mut held = others.iter().filter(|ty| params.last().is_none_or(|last| ty.mentions(*last)));
    let element = held.next().filter(|first| is_regular && held.all(|ty| ty == *first)).cloned();

    let (mut links, mut constructors) = (Vec::new(), Vec::new());
    for con in all {
        let part = |(position, ty): (usize, Type)| match ty {
            _ if is_link(&ty) => {
                links.push((con.symbol(), position));
                Part::Link(1u32.checked_shl(links.len() as u32 - 1).unwrap_or(0))
            }
            _ if element == Some(ty) => Part::Element,
            _ => Part::Other,
        };
        constructors.push(fields(con).enumerate().map(part).collect());
    }
    let fits = (1..=u32::BITS as usize).contains(&links.len());
    (fits && !is_indirect).then_some(Layout { data, constructors, links, element })
}
