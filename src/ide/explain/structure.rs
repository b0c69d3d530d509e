//! A sample value of an argument's type, with the parts that a call forces marked, for drawing.

use serde::Serialize;

use crate::analysis::depth::{Forces, Layout, Part, layout_of};
use crate::names::ConstructorRef;
use crate::project::Db;
use crate::types::representation;
use crate::vocabulary::{Demand, Extent, Strictness, Type, Usage};

/// How many cells of a list are drawn. A list inside another value gets one fewer.
const LIST_CELLS: usize = 3;

/// How many levels of a tree are drawn.
const TREE_LEVELS: usize = 2;

/// How many values may lie around one that is still taken apart.
const MAX_NESTING: usize = 2;

/// A part of a value.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Cell {
    /// A constructor, or the type of a part that is not taken apart, or `…` for more of the same.
    pub label: String,
    /// The name of the record field that holds it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub field: Option<String>,
    pub state: State,
    pub parts: Vec<Cell>,
    /// The rest of a list, or of any type with one recursive field.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub next: Option<Box<Cell>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum State {
    /// By every call.
    Forced,
    /// Not known to be forced.
    Unforced,
    Unused,
}

/// Joins what the demand and the depth analysis know of an argument of type `ty`.
pub fn structure(db: &Db, ty: &Type, demand: &Demand, forces: &Forces) -> Cell {
    Sampler { db, nesting: 0 }.value(ty, demand, forces)
}

/// Builds the cells of a sample value, from the outside in.
#[derive(Clone, Copy)]
struct Sampler<'db> {
    db: &'db Db,
    /// How many values lie around the one at hand.
    nesting: usize,
}

impl Sampler<'_> {
    fn value(self, ty: &Type, demand: &Demand, forces: &Forces) -> Cell {
        if !demand.is_strict() && *forces == Forces::Nothing {
            let state = if demand.is_absent() { State::Unused } else { State::Unforced };
            return Cell::of_type(ty, state);
        }
        let unfolded =
            if self.nesting > MAX_NESTING { None } else { self.unfold(ty, demand, forces) };
        unfolded.unwrap_or_else(|| Cell::of_type(ty, State::Forced))
    }

    /// Takes a forced value apart. `None` if there is nothing to say of its parts.
    fn unfold(self, ty: &Type, demand: &Demand, forces: &Forces) -> Option<Cell> {
        if matches!(demand.strictness, Strictness::Call(_)) {
            let result = Cell::leaf("its result", State::Forced);
            return Some(Cell { parts: vec![result], ..Cell::of_type(ty, State::Forced) });
        }
        let ty = representation(self.db, ty);
        let mut constructors = ConstructorRef::all(self.db, ty.head()?);
        let Some(layout) = layout_of(self.db, ty.head()?) else {
            return self.product(&ty, constructors.next()?, demand);
        };

        let (first_link, _) = *layout.links.first()?;
        let is_spine_walked = matches!(forces, Forces::Spine(_));
        // With several recursive constructors, no one of them is a fair sample.
        if layout.links.iter().any(|(con, _)| *con != first_link) {
            let rest =
                Cell::leaf("…", if is_spine_walked { State::Forced } else { State::Unforced });
            return Some(Cell { parts: vec![rest], ..Cell::of_type(&ty, State::Forced) });
        }
        // The insides of a `Map` that is only forced are of no interest. Those of a list are.
        if !is_spine_walked && !matches!(forces, Forces::Along(_)) && first_link.name != ":" {
            return None;
        }
        let levels = match layout.links.len() {
            1 if self.nesting == 0 => LIST_CELLS,
            1 => LIST_CELLS - 1,
            _ => TREE_LEVELS,
        };
        let con = constructors.find(|con| con.symbol() == first_link)?;
        Some(self.spine(&ty, con, layout, forces, levels))
    }

    /// A value of a type with one constructor.
    fn product(self, ty: &Type, con: ConstructorRef, demand: &Demand) -> Option<Cell> {
        let tells_of_fields = matches!(demand.strictness, Strictness::Product(_))
            || matches!(demand.usage, Usage::Used(_, Extent::Product(_)));
        if !tells_of_fields {
            return None;
        }
        let mut cell = Cell::leaf(&con.decl().name, State::Forced);
        for (position, field) in con.decl().fields.iter().enumerate() {
            let demand = field_demand(demand, position);
            let forces =
                if field.strict && !demand.is_absent() { Forces::Head } else { Forces::Nothing };
            let part = self.inner().value(&field_type(ty, con, position), &demand, &forces);
            cell.parts.push(Cell { field: field.name.map(|name| name.to_string()), ..part });
        }
        Some(cell)
    }

    /// `levels` of the only recursive constructor of a type, and `…` below those.
    fn spine(
        self,
        ty: &Type,
        con: ConstructorRef,
        layout: &Layout,
        forces: &Forces,
        levels: usize,
    ) -> Cell {
        if levels == 0 {
            return Cell::leaf("…", State::Forced);
        }
        let mut cell = Cell::leaf(&con.decl().name, State::Forced);
        for (position, field) in con.decl().fields.iter().enumerate() {
            let role = layout.constructors[con.tag][position];
            let field_type = field_type(ty, con, position);
            let part = match (role, forces) {
                (Part::Link(_), Forces::Spine(_)) => {
                    self.spine(ty, con, layout, forces, levels - 1)
                }
                (Part::Link(_), Forces::Along(links))
                    if links.contains(&(con.symbol(), position)) =>
                {
                    self.spine(ty, con, layout, forces, levels - 1)
                }
                (Part::Element, Forces::Spine(element)) if **element != Forces::Nothing => {
                    self.inner().value(&field_type, &Demand::LAZY, element)
                }
                _ if field.strict => Cell::of_type(&field_type, State::Forced),
                _ => Cell::of_type(&field_type, State::Unforced),
            };
            if matches!(role, Part::Link(_)) && layout.links.len() == 1 {
                cell.next = Some(Box::new(part));
            } else {
                cell.parts.push(Cell { field: field.name.map(|name| name.to_string()), ..part });
            }
        }
        cell
    }

    fn inner(self) -> Self {
        Self { nesting: self.nesting + 1, ..self }
    }
}

impl Cell {
    fn leaf(label: &str, state: State) -> Cell {
        Cell { label: label.to_owned(), field: None, state, parts: Vec::new(), next: None }
    }

    fn of_type(ty: &Type, state: State) -> Cell {
        Cell::leaf(&ty.to_string(), state)
    }
}

/// The type of a field of `con`, in a value of type `ty`.
fn field_type(ty: &Type, con: ConstructorRef, position: usize) -> Type {
    let bindings: Vec<_> =
        con.data.params.iter().copied().zip(ty.arguments().iter().cloned()).collect();
    con.decl().fields[position].ty.substitute(&bindings)
}

fn field_demand(product: &Demand, position: usize) -> Demand {
    let strictness = match &product.strictness {
        Strictness::Product(fields) => fields.get(position).cloned(),
        _ => None,
    };
    let usage = match &product.usage {
        Usage::Used(_, Extent::Product(fields)) => fields.get(position).cloned(),
        _ => None,
    };
    Demand {
        strictness: strictness.unwrap_or(Strictness::Lazy),
        usage: usage.unwrap_or(Usage::ANY),
    }
}
