//! Inference for one group of top-level definitions.

mod bindings;
mod constraints;
mod defaulting;
mod expressions;
mod patterns;
mod polymorphism;
mod results;

use std::rc::Rc;

use rustc_hash::FxHashMap;

use self::polymorphism::Generalised;
pub use self::results::{Constrained, Inference};
use super::schemes::declared_scheme;
use super::table::{Node, Table, Ty};
use super::{Lifting, type_parameters};
use crate::names::code::{Body, Expr, ExprId, LocalId, PatId};
use crate::names::{Def, ModuleKey, body, extensions, imported_files, names_unlifted_kind};
use crate::project::{Db, File};
use crate::syntax::{Extension, Extensions, Name};
use crate::vocabulary::{Module, Symbol, Type};

/// The budget: far above what real code takes, and reached only by types that double in size.
const BASE_STEPS: usize = 50_000;
const STEPS_PER_EXPRESSION: usize = 1_000;

/// `defs` is one definition with a signature, or a recursive group without any.
pub(super) fn infer(db: &Db, defs: &[Def]) -> Vec<Inference> {
    let with_body = |def: &Def| Some(Member::new(*def, body(db, def.key(db))?));
    let members: Vec<_> = defs.iter().filter_map(with_body).collect();
    let Some(first) = members.first() else { return Vec::new() };
    let def = first.def;
    let size: usize = members.iter().map(|it| it.body.exprs().len()).sum();
    let extensions = extensions(db, def.module.key(db));
    let mut table = Table::new(BASE_STEPS + STEPS_PER_EXPRESSION * size);
    table.impredicative = extensions.has(Extension::ImpredicativeTypes);
    let has_hole = |member: &Member| member.body.exprs().any(|it| matches!(it.1, Expr::Opaque(_)));
    let maybe_unlifted = match maybe_unlifted(db, def.module.key(db)) {
        MaybeUnlifted::InHoles if members.iter().any(has_hole) => MaybeUnlifted::Unknown,
        other => other,
    };
    let mut checker = Checker {
        db,
        module: def.module,
        extensions,
        maybe_unlifted,
        liftings: FxHashMap::default(),
        table,
        members,
        current: 0,
        unsigned: FxHashMap::default(),
        scoped: Vec::new(),
        wanted: Vec::new(),
        given: Vec::new(),
        overridable: Vec::new(),
        projections: Vec::new(),
    };
    match declared_scheme(db, def.key(db)) {
        Some(scheme) => {
            let rigid = |var: &Name| (*var, checker.table.add(Node::Rigid(*var)));
            checker.scoped = scheme.vars.iter().map(rigid).collect();
            let ty = checker.assume(scheme, checker.scoped.clone());
            checker.check(checker.body().root, ty);
            checker.finish(type_parameters(scheme).collect(), None)
        }
        None => checker.unsigned_group(),
    }
}

struct Checker<'db> {
    db: &'db Db,
    module: Module,
    extensions: &'db Extensions,
    maybe_unlifted: MaybeUnlifted,
    /// The lifting of each type constructor that has been asked about.
    liftings: FxHashMap<Symbol, Lifting>,
    table: Table,
    members: Vec<Member<'db>>,
    /// The member being checked.
    current: usize,
    /// The types of the members, while they have no signature and are not yet generalised.
    unsigned: FxHashMap<Def, Ty>,
    /// The type variables in scope.
    scoped: Vec<(Name, Ty)>,
    /// Class constraints that must hold.
    wanted: Vec<Ty>,
    /// Class constraints that signatures and patterns supply.
    given: Vec<Ty>,
    /// The types at which no instance may be picked, since a caller has. See Note [Overlap].
    overridable: Vec<Type>,
    /// Uses of `e.field` that wait for the type of `e`.
    projections: Vec<Projection>,
}

/// Which types without a constructor at their head may be unlifted, in some module.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum MaybeUnlifted {
    None,
    /// None, unless a hole hides the use of an imported function whose result is unlifted.
    InHoles,
    /// Those that inference does not find.
    Unknown,
    /// Type variables too.
    All,
}

#[salsa::tracked(returns(copy))]
fn maybe_unlifted<'db>(db: &'db dyn salsa::Database, key: ModuleKey<'db>) -> MaybeUnlifted {
    let Module::Source(file) = key.module(db) else { return MaybeUnlifted::None };
    let has = |extension| extensions(db, key).has(extension);
    if has(Extension::UnliftedNewtypes)
        || has(Extension::UnliftedDatatypes)
        || names_unlifted_kind(db, file)
    {
        MaybeUnlifted::All
    } else if has(Extension::MagicHash)
        || has(Extension::UnboxedTuples)
        || has(Extension::UnboxedSums)
        || imported_files(db, file).iter().any(|imported| names_unlifted_kind(db, *imported))
    {
        MaybeUnlifted::Unknown
    } else if imported_files(db, file).iter().any(|imported| has_magic_hash(db, *imported)) {
        MaybeUnlifted::InHoles
    } else {
        MaybeUnlifted::None
    }
}

fn has_magic_hash(db: &Db, file: File) -> bool {
    extensions(db, Module::Source(file).key(db)).has(Extension::MagicHash)
}

/// What is gathered about one definition.
struct Member<'db> {
    def: Def,
    body: &'db Body,
    locals: Vec<LocalType>,
    /// The type parameters of overloaded local bindings.
    parameters: FxHashMap<LocalId, Vec<Ty>>,
    type_arguments: Vec<(ExprId, Vec<Ty>)>,
    /// Uses of a binding inside its own group, which take the group's parameters as arguments.
    recursive_uses: Vec<(ExprId, Option<LocalId>)>,
    /// Arguments and scrutinees, which are evaluated at once if they are unlifted.
    operands: Vec<(ExprId, Ty)>,
    /// The numbers in patterns.
    literals: Vec<(PatId, Ty)>,
    /// The data type that each `e.field` selects from, and that each `toList` takes.
    records: Vec<(ExprId, Symbol)>,
    constrained: FxHashMap<ExprId, Constrained>,
}

#[derive(Clone)]
enum LocalType {
    Plain(Ty),
    /// Being inferred, along with the rest of its group.
    Recursive(Ty),
    Generalised(Ty, Rc<Generalised>),
}

/// A use of `record.field`, which is `expr` in the body of `member`.
struct Projection {
    member: usize,
    expr: ExprId,
    field: Name,
    record: Ty,
    result: Ty,
}

impl<'db> Member<'db> {
    fn new(def: Def, body: &'db Body) -> Member<'db> {
        Member {
            def,
            body,
            locals: vec![LocalType::Plain(Table::UNKNOWN); body.locals().len()],
            parameters: FxHashMap::default(),
            type_arguments: Vec::new(),
            recursive_uses: Vec::new(),
            operands: Vec::new(),
            literals: Vec::new(),
            records: Vec::new(),
            constrained: FxHashMap::default(),
        }
    }
}

impl LocalType {
    fn ty(&self) -> Ty {
        match self {
            LocalType::Plain(ty) | LocalType::Recursive(ty) | LocalType::Generalised(ty, _) => *ty,
        }
    }
}

impl<'db> Checker<'db> {
    fn member(&mut self) -> &mut Member<'db> {
        &mut self.members[self.current]
    }

    fn body(&self) -> &'db Body {
        self.members[self.current].body
    }

    fn set_local(&mut self, local: LocalId, ty: LocalType) {
        self.member().locals[local.0 as usize] = ty;
    }

    /// Runs `inside`, then forgets the type variables and refinements that it brought.
    fn scoped<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        let variables = self.scoped.len();
        let refinements = self.table.refinements();
        let result = inside(self);
        self.scoped.truncate(variables);
        self.table.restore(refinements);
        result
    }

    /// Infers the members together, since they have no signatures, and generalises their types.
    fn unsigned_group(mut self) -> Vec<Inference> {
        self.table.level = 1;
        let types: Vec<_> = self.members.iter().map(|_| self.table.fresh()).collect();
        self.unsigned = self.members.iter().map(|it| it.def).zip(types.iter().copied()).collect();
        for (index, ty) in types.iter().enumerate() {
            self.current = index;
            self.check(self.body().root, *ty);
        }
        self.improve();
        self.table.level = 0;
        // The monomorphism restriction lets the rest of the module fix these types. Generalising
        // instead gives each use its true type, provided that none of them is then defaulted.
        self.table.uncertain |=
            self.members.iter().any(|it| it.body.parameter_count(it.body.root) == 0);
        let generalised = self.generalise(&types, 0);
        let parameters =
            generalised.parameters.iter().filter_map(|ty| self.rigid_name(*ty)).collect();
        self.finish(parameters, Some((&types, &generalised)))
    }

    fn rigid_name(&self, ty: Ty) -> Option<Name> {
        match self.table.node(ty) {
            Node::Rigid(name) => Some(*name),
            _ => None,
        }
    }
}
