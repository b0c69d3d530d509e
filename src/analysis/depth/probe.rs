//! Questions about one argument, each asked by calling the function on a flawed value.

use super::Forces;
use super::domain::Value;
use super::layout::{self, Layout};
use super::solver::Solver;
use crate::analysis::budget::Budget;
use crate::ir::{UnitKey, shape};
use crate::names::type_decl;
use crate::project::Db;
use crate::types::{Shape, expand, representation};
use crate::vocabulary::{Symbol, Type, TypeDecl};

/// How many terms may be evaluated for each argument.
const BUDGET: usize = 5_999;

/// Builds a whole argument around a value for one of its parts, such as an element of a list.
type Enclose<'db, 'a> = &'a dyn Fn(Value<'db>) -> Value<'db>;

/// A call of one function, in which one argument varies and the others are unknown.
pub struct Probe<'db> {
    solver: Solver<'db>,
    function: UnitKey<'db>,
    args: Vec<Value<'db>>,
    /// The argument that varies.
    position: usize,
}

impl<'db> Probe<'db> {
    pub fn new(db: &'db Db, function: UnitKey<'db>, position: usize) -> Probe<'db> {
        let unit = function.unit(db);
        let mut args = vec![Value::Any; unit.arity];
        let is_action = shape(db, unit.def).parameters < unit.arity;
        if is_action && let Some(world) = args.last_mut() {
            *world = Value::Acts;
        }
        Probe { solver: Solver::new(db, Budget::new(BUDGET)), function, args, position }
    }

    /// Whether the call is proved to be bottom when the argument is `value`.
    pub fn fails_on(&mut self, value: Value<'db>) -> bool {
        self.args[self.position] = value;
        self.solver.is_bottom(self.function, &self.args)
    }

    /// How much is forced of a strict argument of type `ty`.
    pub fn forces(&mut self, ty: &Type) -> Forces {
        self.forces_of_part(ty, &|argument| argument)
    }

    /// How much is forced of a part of the argument, given that its head is.
    fn forces_of_part(&mut self, ty: &Type, enclose: Enclose<'db, '_>) -> Forces {
        let db = self.solver.db;
        let ty = representation(db, ty);
        let Some(layout) = ty.head().and_then(|data| layout::of_type(db, data)) else {
            return Forces::Head;
        };

        let endless_spine = Value::flawed(layout.data, layout.all_links(), None);
        if !self.fails_on(enclose(endless_spine)) {
            let followed = self.followed_links(layout, enclose);
            return if followed.is_empty() { Forces::Head } else { Forces::Along(followed) };
        }

        let enclose_element =
            |element| enclose(Value::flawed(layout.data, layout.all_links(), Some(element)));
        let of_element = match element_type(db, &ty, layout) {
            Some(element) if self.fails_on(enclose_element(Value::Bottom)) => {
                self.forces_of_part(&element, &enclose_element)
            }
            _ => Forces::Nothing,
        };
        Forces::Spine(Box::new(of_element))
    }

    /// The recursive fields that are followed to their end, when the spine as a whole is not.
    fn followed_links(
        &mut self,
        layout: &Layout,
        enclose: Enclose<'db, '_>,
    ) -> Vec<(Symbol, usize)> {
        // A single link is the whole spine.
        if layout.links.len() == 1 {
            return Vec::new();
        }
        let mut followed = Vec::new();
        for (index, link) in layout.links.iter().enumerate() {
            let endless_along_link = Value::flawed(layout.data, 1 << index, None);
            if self.fails_on(enclose(endless_along_link)) {
                followed.push(*link);
            }
        }
        followed
    }

    /// The function arguments that must be strict for this lazy argument to be forced.
    /// `types` has the type of each argument.
    pub fn strict_if(&mut self, types: &[&Type]) -> Vec<usize> {
        // Suppose that every function argument is strict.
        let mut supposed = Vec::new();
        for (index, ty) in types.iter().enumerate().take(self.args.len()) {
            let arity = Shape::of(ty).parameters;
            if index != self.position && arity > 0 {
                self.args[index] = Value::strict_function(arity);
                supposed.push(index);
            }
        }
        if supposed.is_empty() || !self.fails_on(Value::Bottom) {
            return Vec::new();
        }

        // Do without each in turn, and put back those that turn out to matter.
        let mut needed = Vec::new();
        for index in supposed {
            let strict_function = std::mem::replace(&mut self.args[index], Value::Any);
            if !self.fails_on(Value::Bottom) {
                self.args[index] = strict_function;
                needed.push(index);
            }
        }
        needed
    }
}

/// The type of the elements of `ty`, such as `Int` for `[Int]`.
fn element_type(db: &Db, ty: &Type, layout: &Layout) -> Option<Type> {
    let TypeDecl::Data(data) = type_decl(db, layout.data)? else { return None };
    let bindings: Vec<_> =
        data.params.iter().copied().zip(ty.arguments().iter().cloned()).collect();
    Some(expand(db, &layout.element.as_ref()?.substitute(&bindings)))
}
