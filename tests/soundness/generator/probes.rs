//! Small functions that each call one library function at concrete types.

use super::fill::Goal;
use super::grammar::{Form, GRAMMAR, Signature};
use super::term::Sort;
use super::types::{Substitution, Type};
use super::{Function, Generator};

/// How many probes a function without a class gets in each round.
const PLAIN_PROBES: usize = 4;

fn probed() -> impl Iterator<Item = &'static Signature> {
    ["library", "probed", "consumer"].into_iter().flat_map(|it| &GRAMMAR.signatures[it])
}

/// A call under construction, and the parameters of the probe that it mentions.
#[derive(Default)]
struct Probe {
    parameters: Vec<Type>,
    body: String,
}

impl Generator {
    /// Probes every library function, at every instance of its first class.
    pub fn probes(&mut self) -> Vec<Function> {
        let mut probes = Vec::new();
        for signature in probed() {
            for chosen in self.starting_points(signature) {
                let name = format!("probe{}", probes.len());
                probes.extend((0..8).find_map(|_| self.probe(&name, signature, chosen.clone())));
            }
        }
        probes
    }

    fn starting_points(&mut self, signature: &Signature) -> Vec<Substitution> {
        let Some(Type::Applied(class, subject)) = signature.context.first() else {
            return vec![Substitution::new(); PLAIN_PROBES];
        };
        let shapes: Vec<Type> = self.instances_of(class).map(|it| it.ty.clone()).collect();
        shapes.iter().filter_map(|shape| subject.matching(&self.completed(shape))).collect()
    }

    fn probe(&mut self, name: &str, callee: &Signature, chosen: Substitution) -> Option<Function> {
        self.names = 0;
        let chosen = self.instantiate(&callee.context, [&callee.ty], chosen, &[])?;
        let (parameters, mut result) = callee.ty.substitute(&chosen).uncurried();
        let mut probe = Probe { body: callee.name.clone(), ..Probe::default() };
        self.pass(&mut probe, &parameters);
        while self.chance(70)
            && let Some((consumer, ty)) = self.consumer_of(&result)
        {
            let (parameters, consumed) = ty.uncurried();
            probe.body = format!("{consumer} ({} :: {result})", probe.body);
            self.pass(&mut probe, &parameters[1..]);
            result = consumed;
        }

        // One more parameter, which only the function arguments can use.
        let ty = Type::function(&probe.parameters, result);
        let ty = Type::function(&[Type::parse("Int")], ty);
        let names: String = (0..probe.parameters.len()).map(|it| format!(" x{it}")).collect();
        let form = Form::new(Vec::new(), ty.clone(), &format!("SELF n{names} = {}", probe.body));
        let size = self.rng.usize(1..4);
        let term = self.fill(&form, Goal { sort: Sort::Definition, ty: &ty, scope: &[], size })?;
        Some(Function { name: name.into(), term })
    }

    /// A function argument is mostly written out, so that whnf can see how strict it is.
    fn pass(&mut self, probe: &mut Probe, parameters: &[Type]) {
        for ty in parameters {
            let percent = if ty.uncurried().0.is_empty() { 15 } else { 80 };
            if self.chance(percent) {
                probe.body += &format!(" #{{!{ty} | n :: Int}}");
            } else {
                probe.body += &format!(" x{}", probe.parameters.len());
                probe.parameters.push(ty.clone());
            }
        }
    }

    fn consumer_of(&mut self, ty: &Type) -> Option<(&'static str, Type)> {
        let mut consumers: Vec<&Signature> = GRAMMAR.signatures["consumer"].iter().collect();
        self.rng.shuffle(&mut consumers);
        consumers.into_iter().filter(|_| *ty != Type::parse("()")).find_map(|consumer| {
            let matched = consumer.ty.uncurried().0[0].matching(ty)?;
            let chosen = self.instantiate(&consumer.context, [&consumer.ty], matched, &[])?;
            Some((consumer.name.as_str(), consumer.ty.substitute(&chosen)))
        })
    }
}
