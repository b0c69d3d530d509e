//! What is known of one function at one use, and the sentences that hovers and pages share.

use super::caveats::{self, StricterInstance};
use super::evidence::{self, Evidence};
use super::wording::{self, Arguments, code, listed, phrase, prefix, text};
use super::{Block, GhcNotation, Line, Notation, Style, Verdict, verdict};
use crate::analysis::constructed::constructed_result;
use crate::analysis::demand::{callee_signature, visible};
use crate::analysis::depth::{Depth, depths, sharpest_signature};
use crate::analysis::shown::{limited_if_costly, shown_unit};
use crate::analysis::source::Function;
use crate::analysis::why::Obstacle;
use crate::ir::{Callee, Unit, callee};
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
    pub verdicts: Vec<Verdict>,
    /// The types of the arguments, as far as they are known.
    pub types: Vec<Type>,
    /// How deeply each argument is forced. Empty unless there is a `unit`.
    pub depths: Vec<Depth>,
    /// The code, for a top-level function that has source or a model.
    pub unit: Option<Unit>,
    /// For each argument. Empty for a function with no source to point at.
    evidence: Vec<Evidence>,
}

/// What there is to say of one argument.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ArgumentFacts {
    /// Such as "lazy, used at most once".
    pub verdict: &'static str,
    /// Such as "matched (line 3)".
    pub cause: Option<Line>,
    /// How deeply it is forced, and what would make it strict.
    pub details: Vec<Line>,
}

/// How much is told of the chain of places that force a strict argument.
#[derive(Clone, Copy)]
pub enum Detail {
    /// The first place.
    Short,
    Full,
}

impl ArgumentFacts {
    /// The verdict with its cause, then the details.
    pub fn lines(&self) -> Vec<Line> {
        let verdict = vec![text(self.verdict)];
        let first = match &self.cause {
            Some(cause) => phrase("{}: {}", [verdict, cause.clone()]),
            None => verdict,
        };
        let mut lines = vec![first];
        lines.extend_from_slice(&self.details);
        lines
    }
}

impl Summary {
    pub fn of_unit(db: &Db, unit: Unit) -> Summary {
        let key = unit.clone().key(db);
        let mut summary = Summary::of_signature(db, unit.def, sharpest_signature(db, key).clone());
        // The names and places in a model are ours, and mean nothing to the reader.
        if !unit.def.is_model()
            && let Some(function) = Function::top(db, unit.def)
        {
            summary.arguments = Arguments(function.parameter_names(db));
            summary.evidence = evidence::of_unit(db, &unit, &summary.signature);
        }
        summary.verdicts = verdict::of_arguments(db, &unit, &summary.signature);
        summary.depths = depths(db, key).to_vec();
        summary.unit = Some(unit);
        summary
    }

    /// `None` for a local function that can never be reached.
    pub fn of_function(db: &Db, function: Function) -> Option<Summary> {
        if function.local.is_none() {
            return Some(Summary::of_unit(db, shown_unit(db, function.def)));
        }
        let signature = function.signature(db)?;
        let evidence = evidence::of_local(db, function, &signature);
        let mut verdicts = Vec::new();
        for (position, demand) in signature.args.iter().enumerate() {
            let is_shown_lazy = match evidence.get(position) {
                Some(Evidence::NotForced(escape)) => escape.is_proven,
                _ => false,
            };
            verdicts.push(Verdict::of(demand, || is_shown_lazy));
        }
        Some(Summary {
            name: function.name(db),
            signature,
            verdicts,
            arguments: Arguments(function.parameter_names(db)),
            types: Vec::new(),
            depths: Vec::new(),
            unit: None,
            evidence,
        })
    }

    /// `symbol` at the types of the expression `used`. Also gives what the use calls.
    pub fn of_use(
        db: &Db,
        file: File,
        symbol: Symbol,
        used: Option<(Def, ExprId)>,
    ) -> (Summary, Callee) {
        let types = used.and_then(|(def, expr)| type_arguments(db, def, expr)).unwrap_or_default();
        let declared = scheme(db, Def::top(symbol).key(db));
        let bindings: Vec<_> = type_parameters(declared).zip(types.iter().cloned()).collect();
        let ty = declared.body.substitute(&bindings);

        // The types of the use may show that the result is an action. If they show that it is a
        // function, as in `id negate`, its arguments are not counted.
        let general = Shape::of(&declared.body);
        let specific = Shape::of(&ty);
        let shape = if specific.parameters == general.parameters { specific } else { general };

        let without_variables: Vec<_> = types.iter().map(|ty| ty.truncated(usize::MAX)).collect();
        let callee = callee(db, Module::Source(file), symbol, &without_variables, shape.arity());
        if let Callee::Unit(unit) = &callee {
            return (Summary::of_unit(db, limited_if_costly(db, unit.clone())), callee);
        }
        let signature = match callee_signature(db, &callee) {
            Some(known) if known.args.len() <= shape.arity() => known.clone(),
            _ => record_signature(db, symbol).unwrap_or(Signature::top(0)),
        };
        let signature = visible(&signature, &ty, general.parameters);
        (Summary::of_signature(db, Def::top(symbol), signature), callee)
    }

    /// For a function of which only the type and the signature are known.
    fn of_signature(db: &Db, def: Def, signature: Signature) -> Summary {
        let (types, _) = Shape::split(&scheme(db, def.key(db)).body);
        // A constructor is certainly lazy in a lazy field. In the signature of a compiled function,
        // "lazy" means only that GHC did not prove the argument strict.
        let is_constructor = constructor(db, def.symbol()).is_some();
        Summary {
            name: def.name,
            verdicts: signature.args.iter().map(|it| Verdict::of(it, || is_constructor)).collect(),
            signature,
            arguments: Arguments::default(),
            types: types.into_iter().cloned().collect(),
            depths: Vec::new(),
            unit: None,
            evidence: Vec::new(),
        }
    }

    /// The name with the signature, then GHC's notation, then the outcome if that is of note.
    pub fn opening(&self, style: &Style) -> Vec<Block> {
        let mut blocks =
            title_blocks(self.name, style, |notation| notation.signature(&self.signature));
        if self.signature.outcome == Outcome::DIVERGES {
            blocks.push(Block::paragraph("Never returns: it loops or fails."));
        } else if self.signature.outcome == Outcome::THROWS {
            blocks.push(Block::paragraph("Never returns, though it may have effects or throw."));
        } else if self.signature.args.is_empty() {
            blocks.push(Block::paragraph("Takes no arguments."));
        }
        blocks
    }

    /// Empty for a function that diverges. Links are worded for a reader in the file `from`.
    pub fn argument_facts(&self, db: &Db, from: File, detail: Detail) -> Vec<ArgumentFacts> {
        if self.signature.outcome == Outcome::DIVERGES {
            return Vec::new();
        }
        let instance = self.unit.as_ref().and_then(|unit| caveats::stricter_instance(db, unit));
        let mut arguments = Vec::new();
        for (position, demand) in self.signature.args.iter().enumerate() {
            let ty = self.types.get(position).unwrap_or(&Type::Unknown);
            let mut details = Vec::new();
            if let Some(depth) = self.depths.get(position)
                && let Some(words) = wording::depth(db, &depth.forces)
            {
                details.push(words);
            }
            details.extend(wording::fields(db, demand, ty));
            details.extend(self.conditions_for_strictness(position, instance.as_ref()));
            arguments.push(if ty.is_unlifted() && !demand.is_absent() {
                ArgumentFacts { verdict: "unlifted, so never a thunk", cause: None, details }
            } else {
                ArgumentFacts {
                    verdict: self.verdict_words(position),
                    cause: self.cause(db, from, position, detail),
                    details,
                }
            });
        }
        arguments
    }

    /// Sentences about the function as a whole.
    pub fn notes(&self, db: &Db) -> Vec<Line> {
        let Some(unit) = &self.unit else { return Vec::new() };
        let mut notes = Vec::new();
        if let Some(note) = unboxed_result(db, unit) {
            notes.push(note);
        }
        if let Some(note) = caveats::when_run(db, unit, &self.signature, &self.arguments) {
            notes.push(note);
        }
        if self.verdicts.contains(&Verdict::Unknown) {
            notes.extend(caveats::unknown_imports(db, unit));
            notes.extend(caveats::limited_calls(unit));
        }
        notes
    }

    /// Such as "strict if `f` is" and "strict when `a` is `Int`".
    fn conditions_for_strictness(
        &self,
        position: usize,
        instance: Option<&StricterInstance>,
    ) -> Vec<Line> {
        let mut lines = Vec::new();
        if let Some(Depth { strict_if, .. }) = self.depths.get(position)
            && !strict_if.is_empty()
        {
            let functions = listed(strict_if.iter().map(|it| self.arguments.mention(*it)), "and");
            let template =
                if strict_if.len() == 1 { "strict if {} is" } else { "strict if {} are" };
            lines.push(phrase(template, [functions]));
        }
        if let Some(instance) = instance
            && !self.signature.args[position].is_strict()
            && instance.signature.args.get(position).is_some_and(Demand::is_strict)
        {
            lines.push(phrase("strict when {}", [instance.condition.clone()]));
        }
        lines
    }

    fn verdict_words(&self, position: usize) -> &'static str {
        match self.evidence.get(position) {
            // It is forced after an effect. That is not strict, but neither is it lazy or unknown.
            Some(Evidence::NotForced(escape)) if escape.obstacle == Some(Obstacle::Effect) => {
                "not strict"
            }
            _ => wording::verdict(self.verdicts[position], &self.signature.args[position]),
        }
    }

    fn cause(&self, db: &Db, from: File, position: usize, detail: Detail) -> Option<Line> {
        Some(match (self.evidence.get(position)?, detail) {
            (Evidence::Forced(steps), Detail::Short) => wording::chain(db, from, &steps[..1]),
            (Evidence::Forced(steps), Detail::Full) => wording::chain(db, from, steps),
            (Evidence::NotForced(escape), _) => wording::escape(db, from, escape, &self.arguments),
            (Evidence::Nothing, _) => return None,
        })
    }
}

/// `name` with what is known of it, in the reader's notation and then in GHC's if that differs.
pub fn title_blocks(name: Name, style: &Style, write: impl Fn(Notation) -> String) -> Vec<Block> {
    let chosen = write(style.notation);
    let as_ghc = write(match style.ghc_notation {
        GhcNotation::Classic => Notation::Classic,
        GhcNotation::Modern => Notation::Modern,
    });
    let mut blocks =
        vec![Block::Code { language: "text", text: format!("{} {chosen}", prefix(name)) }];
    if as_ghc != chosen {
        blocks.push(Block::Paragraph(phrase(
            "whnf's answer in GHC's notation: {}",
            [vec![code(as_ghc)]],
        )));
    }
    blocks
}

/// `None` for a result that stays boxed, or has nothing inside, as `()`.
fn unboxed_result(db: &Db, unit: &Unit) -> Option<Line> {
    // A model says what a library function forces, not how it is compiled.
    if unit.def.is_model() {
        return None;
    }
    let symbol = constructed_result(db, unit.clone().key(db))?;
    if constructor(db, symbol)?.decl().fields.is_empty() {
        return None;
    }
    // The box around a machine number, such as `I#`, means nothing to most readers.
    if symbol.name.ends_with('#') {
        return Some(vec![text("The result comes back unboxed.")]);
    }
    Some(phrase(
        "The result comes back unboxed: a worker need not allocate the {}.",
        [vec![code(prefix(symbol.name))]],
    ))
}

/// The types that inference found for the overloaded or polymorphic name `expr`.
fn type_arguments(db: &Db, def: Def, expr: ExprId) -> Option<&[Type]> {
    Some(inference(db, def.key(db))?.type_arguments.get(&expr)?)
}

/// The signature of a constructor or a field selector.
fn record_signature(db: &Db, symbol: Symbol) -> Option<Signature> {
    let strict = Demand { strictness: Strictness::Head, usage: Usage::ANY };
    if let Value::Field { .. } = value(db, symbol)? {
        return Some(Signature { args: vec![strict], outcome: Outcome::RETURNS });
    }
    let con = constructor(db, symbol)?;
    let mut args = Vec::new();
    for field in &con.decl().fields {
        args.push(if field.strict || con.data.is_newtype { strict.clone() } else { Demand::LAZY });
    }
    Some(Signature { args, outcome: Outcome::RETURNS })
}
