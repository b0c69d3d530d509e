//! A seeded generator of well-typed Haskell functions, driven by the tables in `grammar/`.

mod choice;
mod fill;
mod grammar;
mod probes;
mod term;
mod types;

use fill::Goal;
use grammar::{Instance, Signature, read_instances};

use term::{Sort, Term};
use types::{RIGID, Type};

/// For each of [`RIGID`]: what a function may assume of it, and a strict and a lazy type to run it at.
const POLYMORPHISM: [(&str, [&str; 2]); 2] = [
    ("Eq / Ord / Show / Num / Sized t", ["Int", "Loose"]),
    ("Functor / Applicative / Monad mon", ["Maybe", "Box"]),
];

/// The extension, beyond the usual ones, that a module is written with.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Language {
    Plain,
    Strict,
    Rebound,
    /// Without the monomorphism restriction.
    Unrestricted,
}

pub struct Generator {
    rng: fastrand::Rng,
    language: Language,
    /// The functions that the next one may call.
    earlier: Vec<Signature>,
    /// What the present function's context provides.
    givens: Vec<Instance>,
    /// How many names the present function has taken.
    names: usize,
}

#[derive(Clone)]
pub struct Function {
    pub name: String,
    term: Term,
}

impl Generator {
    pub fn new(seed: u64) -> Generator {
        let rng = fastrand::Rng::with_seed(seed);
        Generator {
            rng,
            language: Language::Plain,
            earlier: Vec::new(),
            givens: Vec::new(),
            names: 0,
        }
    }

    pub fn in_language(self, language: Language) -> Generator {
        Generator { language, ..self }
    }

    /// A random function, which may call those made before it.
    pub fn function(&mut self) -> Function {
        let ty = self.function_type();
        self.givens = givens(&ty);
        self.names = 0;
        let size = self.rng.usize(2..9);
        let goal = Goal { sort: Sort::Definition, ty: &ty, scope: &[], size };
        let with_helpers = self.givens.is_empty() && self.chance(12);
        let term = if with_helpers { self.any_of("monomorphic-definition", goal) } else { None };
        let term = term
            .or_else(|| self.any_of("definition", goal))
            .expect("a definition for every function type");
        let name = format!("fun{}", self.earlier.len());
        let context = constraints(&ty).iter().map(Type::generalised).collect();
        self.earlier.push(Signature { name: name.clone(), context, ty: ty.generalised() });
        Function { name, term }
    }

    fn function_type(&mut self) -> Type {
        let mut parameters: Vec<Type> = Vec::new();
        let is_polymorphic = self.chance(12);
        for _ in 0..*self.pick(&[1, 2, 2, 2, 3, 3, 3, 4]).expect("an arity") {
            let ty = match self.pick(&parameters) {
                Some(earlier) if self.chance(20) => earlier.clone(),
                _ if is_polymorphic && self.chance(60) => {
                    let shapes = ["t", "t", "t", "[t]", "t -> t", "mon t", "Int -> mon Int"];
                    Type::parse(shapes[self.rng.usize(..shapes.len())])
                }
                // Use counts can be seen only of functions and actions.
                _ if self.chance(12) => self.type_from("callable"),
                _ => self.type_from("type"),
            };
            parameters.push(ty);
        }
        let result = match self.rng.u8(..100) {
            0..30 => parameters[self.rng.usize(..parameters.len())].clone(),
            30..55 => self.type_from("result"),
            _ => self.type_from("type"),
        };
        Type::function(&parameters, result)
    }
}

fn givens(ty: &Type) -> Vec<Instance> {
    let mentioned = RIGID.iter().zip(POLYMORPHISM).filter(|(name, _)| ty.mentions(name));
    mentioned.flat_map(|(_, (classes, _))| read_instances(classes)).collect()
}

fn constraints(ty: &Type) -> Vec<Type> {
    givens(ty).into_iter().map(|given| given.class.apply(given.ty)).collect()
}

impl Function {
    pub fn source(&self) -> String {
        let (name, ty) = (&self.name, &self.term.ty);
        let variables: Vec<&str> = RIGID.into_iter().filter(|it| ty.mentions(it)).collect();
        let constraints: Vec<String> = constraints(ty).iter().map(Type::to_string).collect();
        let context = if variables.is_empty() {
            String::new()
        } else {
            format!("forall {}. ({}) => ", variables.join(" "), constraints.join(", "))
        };
        // A recursive call names its types, which its arguments may not settle.
        let call =
            variables.iter().fold(name.clone(), |call, variable| format!("{call} @{variable}"));
        let clauses = format!("\n{}", self.term.render()).replace("\nSELF", &format!("\n{name}"));
        format!("{name} :: {context}{ty}{}\n", clauses.replace("SELF", &call))
    }

    /// Expressions for the function at each of the concrete types that it is run at.
    pub fn instantiations(&self) -> Vec<String> {
        let at = |choice: usize| {
            let variables = RIGID.iter().zip(POLYMORPHISM);
            let mentioned = variables.filter(|(name, _)| self.term.ty.mentions(name));
            mentioned.fold(self.name.clone(), |text, (_, (_, types))| text + " @" + types[choice])
        };
        let mut both = vec![at(0), at(1)];
        both.dedup();
        both
    }

    /// Well-typed variants that are shorter by one replacement, shortest first.
    pub fn simplifications(&self) -> Vec<Function> {
        let subterms = self.term.subterms();
        let mut variants = Vec::new();
        for &old in &subterms[1..] {
            let simplest = match old.sort {
                Sort::Pattern => Term::text(old.sort, old.ty.clone(), "_"),
                sort => {
                    let mut generator =
                        Generator { givens: givens(&self.term.ty), ..Generator::new(0) };
                    generator.expression(Goal { sort, ty: &old.ty, scope: &[], size: 0 })
                }
            };
            // A pattern or a binder from elsewhere would bind its variables twice.
            let variables = subterms.iter().filter(|it| it.uses.is_some() && it.parts.len() == 1);
            let others = old.subterms().into_iter().chain(variables.copied()).chain([&simplest]);
            let fitting = others.filter(|new| new.sort == old.sort && new.ty == old.ty);
            variants.extend(fitting.map(|new| self.term.replacing(old, new)));
        }
        let length = self.term.render().len();
        variants.retain(|term| term.render().len() < length && term.is_well_scoped(&[]));
        variants.sort_by_cached_key(|term| (term.render().len(), term.render()));
        variants.dedup_by_key(|term| term.render());
        variants.into_iter().map(|term| Function { name: self.name.clone(), term }).collect()
    }
}
