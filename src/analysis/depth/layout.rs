//! Which fields of a recursive type make its spine, and which hold its elements.

use crate::names::{ConstructorRef, Def, DefKey, constructor};
use crate::project::Db;
use crate::syntax::Name;
use crate::types::expand;
use crate::vocabulary::{Symbol, Type};

/// The part that each field plays in a recursive type.
#[derive(Debug, PartialEq, Eq)]
pub struct Layout {
    pub data: Symbol,
    /// By tag, then by field.
    pub constructors: Vec<Vec<Part>>,
    /// The constructor and the position of each recursive field, in the order of their bits.
    pub links: Vec<(Symbol, usize)>,
    /// The type of the elements, in terms of the type's parameters.
    pub element: Option<Type>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    /// A recursive field, with the bit that stands for it in a set of links.
    Link(u32),
    Element,
    Other,
}

impl Layout {
    /// The set of all links.
    pub fn all_links(&self) -> u32 {
        debug_assert!(!self.links.is_empty(), "only a recursive type has a layout");
        u32::MAX >> (u32::BITS as usize - self.links.len())
    }
}

/// The layout of the type that `con` belongs to.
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
    let all: Vec<_> = ConstructorRef::all(db, data).collect();
    let declaration = all.first()?.data;
    if declaration.is_newtype {
        return None;
    }
    let field_types: Vec<Vec<Type>> = all
        .iter()
        .map(|con| con.decl().fields.iter().map(|field| expand(db, &field.ty)).collect())
        .collect();
    let is_link = |ty: &Type| ty.head() == Some(data);
    let (link_types, other_types): (Vec<&Type>, Vec<&Type>) =
        field_types.iter().flatten().partition(|ty| is_link(ty));

    let links_fit_in_a_set = (1..=u32::BITS as usize).contains(&link_types.len());
    let recurs_indirectly = other_types.iter().any(|ty| mentions_symbol(ty, data));
    if !links_fit_in_a_set || recurs_indirectly {
        return None;
    }

    // In a GADT or a nested type, the elements may change type along the spine.
    let own_type = Type::con(data, declaration.params.iter().copied().map(Type::Var));
    let is_gadt = all.iter().any(|con| con.decl().result.is_some());
    let is_regular = !is_gadt && link_types.iter().all(|ty| **ty == own_type);
    let element = if is_regular { element_type(&declaration.params, &other_types) } else { None };

    let mut links = Vec::new();
    let mut constructors = Vec::new();
    for (con, types) in all.iter().zip(&field_types) {
        let mut parts = Vec::with_capacity(types.len());
        for (position, ty) in types.iter().enumerate() {
            if is_link(ty) {
                parts.push(Part::Link(1 << links.len()));
                links.push((con.symbol(), position));
            } else if element.as_ref() == Some(ty) {
                parts.push(Part::Element);
            } else {
                parts.push(Part::Other);
            }
        }
        constructors.push(parts);
    }
    Some(Layout { data, constructors, links, element })
}

/// The elements are the fields that mention the last of `params`, or all `fields` if the type has
/// no parameters. They must be of one type.
fn element_type(params: &[Name], fields: &[&Type]) -> Option<Type> {
    let mut elements =
        fields.iter().copied().filter(|ty| params.last().is_none_or(|last| ty.mentions(*last)));
    let first = elements.next()?;
    if elements.all(|ty| ty == first) { Some(first.clone()) } else { None }
}

fn mentions_symbol(ty: &Type, symbol: Symbol) -> bool {
    ty.head() == Some(symbol) || ty.arguments().iter().any(|arg| mentions_symbol(arg, symbol))
}
