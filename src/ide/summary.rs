//! What is known of one function at one use, and the sentences that hovers and pages share.

use super::wording::{self, Arguments, code, listed, phrase, prefix, text};
use super::{Block, GhcNotation, Line, Notation, Style, caveats};
use crate::analysis::demand::{callee_signature, visible};
use crate::analysis::depth::{Depth, depths, sharpest_signature};
use crate::analysis::source::Function;
use crate::analysis::survey::Survey;
use crate::analysis::why::{escape, forcing_chain};
use crate::ir::{Callee, Core, Term, TermId, Unit, callee, core, traced_core};
use crate::names::code::ExprId;
use crate::names::{Def, constructor, value};
use crate::project::{Db, File};
use crate::syntax::Name;
use crate::types::{Shape, inference, scheme, type_parameters};
use crate::vocabulary::{
    Demand, Module, Outcome, Signature, Strictness, Symbol, Type, Usage, Value,
};

pub struct Summary {
    pub name: Name,
    pub signature: Signature,
    pub arguments: Arguments,
    /// As far as they are known.
    pub types: Vec<Type>,
    pub depths: Vec<Depth>,
    /// The code of a top-level function.
    pub unit: Option<Unit>,
    local: Option<Function>,
}

/// How much of a chain of causes is told.
#[derive(Clone, Copy)]
pub enum Detail {
    Short,
    Full,
}

impl Summary {
    pub fn of_unit(db: &Db, unit: Unit) -> Summary {
        let function = Function::top(db, unit.def).filter(|_| !unit.def.is_model());
        Summary {
            arguments: Arguments(function.map(|it| it.parameter_names(db)).unwrap_or_default()),
            depths: depths(db, unit.clone().key(db)).to_vec(),
            unit: Some(unit.clone()),
            ..Summary::typed(db, unit.def, sharpest_signature(db, unit.clone().key(db)).clone())
        }
    }

    pub fn of_local(db: &Db, function: Function) -> Option<Summary> {
        Some(Summary {
            name: function.name(db),
            signature: function.signature(db)?,
            arguments: Arguments(function.parameter_names(db)),
            types: Vec::new(),
            depths: Vec::new(),
            unit: None,
            local: Some(function),
        })
    }

    /// `symbol` at the types of the expression `used`. Also gives what the use calls.
    pub fn of_use(
        db: &Db,
        file: File,
        symbol: Symbol,
        used: Option<(Def, ExprId)>,
    ) -> (Summary, Callee) {
        let types =
            used.and_then(|(def, expr)| inference(db, def.key(db))?.type_arguments.get(&expr));
        let types = types.map_or(&[][..], Vec::as_slice);
        let declared = scheme(db, Def::top(symbol).key(db));
        let bindings: Vec<_> = type_parameters(declared).zip(types.iter().cloned()).collect();
        let (general, ty) = (Shape::of(&declared.body), declared.body.substitute(&bindings));
        let arity = Some(Shape::of(&ty))
            .filter(|it| it.parameters == general.parameters)
            .unwrap_or(general)
            .arity();
        let closed: Vec<_> = types.iter().map(|ty| ty.truncated(usize::MAX)).collect();
        let callee = callee(db, Module::Source(file), symbol, &closed, arity);
        let known = match &callee {
            Callee::Unit(unit) => return (Summary::of_unit(db, unit.clone()), callee),
            _ => callee_signature(db, &callee).filter(|it| it.args.len() <= arity).cloned(),
        };
        let signature = known.or_else(|| of_record(db, symbol)).unwrap_or(Signature::top(0));
        (Summary::typed(db, Def::top(symbol), visible(&signature, &ty, general.parameters)), callee)
    }

    fn typed(db: &Db, def: Def, signature: Signature) -> Summary {
        let types = Shape::split(&scheme(db, def.key(db)).body).0.into_iter().cloned().collect();
        let (arguments, depths) = Default::default();
        Summary { name: def.name, signature, arguments, types, depths, unit: None, local: None }
    }

    /// The name with the signature, then GHC's notation, then the outcome if that is of note.
    pub fn opening(&self, style: &Style) -> Vec<Block> {
        let mut blocks = opening(self.name, style, |notation| notation.signature(&self.signature));
        blocks.extend(
            match self.signature.outcome {
                Outcome::DIVERGES => Some("Never returns: it loops or fails."),
                Outcome::THROWS => Some("Never returns, though it may have effects or throw."),
                _ => self.signature.args.is_empty().then_some("Takes no arguments."),
            }
            .map(|words| Block::Paragraph(vec![text(words)])),
        );
        blocks
    }

    /// For each argument: its verdict, then whatever else there is to say of it.
    pub fn findings(&self, db: &Db, from: File, detail: Detail) -> Vec<Vec<Line>> {
        if self.signature.outcome == Outcome::DIVERGES {
            return Vec::new();
        }
        let mut causes = self.causes(db, from, detail).into_iter();
        let sharper = self.unit.as_ref().and_then(|unit| caveats::at_strict_instance(db, unit));
        let describe = |(position, demand): (usize, &Demand)| {
            let (depth, cause) =
                (self.depths.get(position).cloned().unwrap_or_default(), causes.next().flatten());
            let ty = self.types.get(position).unwrap_or(&Type::Unknown);
            let mut lines = vec![match cause {
                _ if ty.is_unlifted() && !demand.is_absent() => {
                    vec![text("unlifted, so never a thunk")]
                }

                Some(cause) => phrase("{}: {}", [vec![text(wording::verdict(demand))], cause]),
                None => vec![text(wording::verdict(demand))],
            }];
            lines.extend(wording::depth(db, &depth.forces));
            lines.extend(wording::fields(db, demand, ty));
            if !depth.strict_if.is_empty() {
                let functions =
                    listed(depth.strict_if.iter().map(|it| self.arguments.mention(*it)), "and");
                lines.push(phrase(
                    if depth.strict_if.len() == 1 { "strict if {} is" } else { "strict if {} are" },
                    [functions],
                ));
            }
            if let Some((instance, signature)) = sharper.as_ref().filter(|_| !demand.is_strict())
                && signature.args.get(position).is_some_and(Demand::is_strict)
            {
                lines.push(phrase("strict when {}", [instance.clone()]));
            }
            lines
        };
        self.signature.args.iter().enumerate().map(describe).collect()
    }

    /// Sentences about the function as a whole.
    pub fn notes(&self, db: &Db) -> Vec<Line> {
        let Some(unit) = &self.unit else { return Vec::new() };
        let is_weak = self.signature.args.iter().any(|it| !it.is_strict() && !it.is_absent());
        let unknown = is_weak.then(|| caveats::unknown_imports(db, unit)).flatten();
        caveats::when_run(db, unit, &self.signature, &self.arguments)
            .into_iter()
            .chain(unknown)
            .collect()
    }

    fn causes(&self, db: &Db, from: File, detail: Detail) -> Vec<Option<Line>> {
        match (&self.unit, self.local) {
            (Some(unit), _) if !unit.def.is_model() => {
                let core = core(db, unit.clone().key(db));
                self.causes_in(db, from, detail, core, core.root)
            }
            (_, Some(function)) => {
                let core = traced_core(db, &Unit::general(db, function.def));
                let lambda = core.terms().find_map(|(_, term)| match term {
                    Term::Let(var, value, _) => {
                        (core[*var].local == function.local).then_some(*value)
                    }
                    Term::LetRec(bindings, _) => {
                        bindings.iter().find(|it| core[it.0].local == function.local).map(|it| it.1)
                    }
                    _ => None,
                });
                lambda
                    .map(|lambda| self.causes_in(db, from, detail, &core, lambda))
                    .unwrap_or_default()
            }
            _ => Vec::new(),
        }
    }

    fn causes_in(
        &self,
        db: &Db,
        from: File,
        detail: Detail,
        core: &Core,
        lambda: TermId,
    ) -> Vec<Option<Line>> {
        let (survey, (params, body)) = (Survey::new(db, core), core.function(lambda));
        let cause = |(param, demand): (&_, &Demand)| match demand {
            _ if demand.is_absent() => None,
            _ if demand.is_strict() => {
                let steps = forcing_chain(db, &survey, *param, body);
                let told =
                    if matches!(detail, Detail::Short) { steps.len().min(1) } else { steps.len() };
                (told > 0).then(|| wording::chain(db, from, &steps[..told]))
            }
            _ => escape(&survey, *param, body)
                .map(|it| wording::escape(db, from, &it, &self.arguments)),
        };
        params.iter().zip(&self.signature.args).map(cause).collect()
    }
}

/// `show` writes what is known of `name` in a notation.
pub fn opening(name: Name, style: &Style, show: impl Fn(Notation) -> String) -> Vec<Block> {
    let ghc = match style.ghc_notation {
        GhcNotation::Classic => Notation::Classic,
        GhcNotation::Modern => Notation::Modern,
    };
    let (first, second) = (show(style.notation), show(ghc));
    let title = Block::Code { language: "text", text: format!("{} {first}", prefix(name)) };
    let full = (second != first).then(|| Block::Paragraph(phrase("GHC: {}", [vec![code(second)]])));
    [title].into_iter().chain(full).collect()
}

/// The signature of a constructor or a field selector.
fn of_record(db: &Db, symbol: Symbol) -> Option<Signature> {
    let demand = |is_strict| Demand {
        strictness: if is_strict { Strictness::Head } else { Strictness::Lazy },
        usage: Usage::ANY,
    };
    let args = match value(db, symbol)? {
        Value::Field { .. } => vec![demand(true)],
        _ => {
            let con = constructor(db, symbol)?;
            con.decl()
                .fields
                .iter()
                .map(|field| demand(field.strict || con.data.is_newtype))
                .collect()
        }
    };
    Some(Signature { args, outcome: Outcome::RETURNS })
}
