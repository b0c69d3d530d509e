//! The order of evaluation: as an effect, in words and as a tree.

use rowan::TextRange;
use serde::Serialize;

use crate::analysis::order::{CallFact, Effect, Fact, Path, Variables, call_facts, members};
use crate::ide::wording::{Arguments, code, listed, phrase, text};
use crate::ide::{Block, Line, places};
use crate::names::Def;
use crate::project::{Db, File};

/// With more paths than this, the formula and the tree say less than the words.
const MAX_DRAWN: usize = 16;

/// The order in which arguments, counted from 1, are evaluated.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
pub struct OrderRow {
    /// Each order in which a call that returns may force them. `None` past the analysis's budget.
    pub paths: Option<Vec<Vec<usize>>>,
    /// Pairs whose second is only ever forced after the first.
    pub before: Vec<[usize; 2]>,
    /// Sets of which every call forces at least one.
    pub one_of: Vec<Vec<usize>>,
}

impl OrderRow {
    pub(super) fn new(effect: Option<&Effect>) -> OrderRow {
        let Some(effect) = effect else { return OrderRow::default() };
        let number = |argument: u8| usize::from(argument) + 1;
        let paths = effect.paths().map(|path| path.iter().copied().map(number).collect());
        let before = effect.precedences().into_iter().map(|pair| pair.map(number));
        let one_of =
            effect.alternatives().into_iter().map(|set| members(set).map(number).collect());
        OrderRow {
            paths: Some(paths.collect()),
            before: before.collect(),
            one_of: one_of.collect(),
        }
    }
}

/// The part of the page under "Order of evaluation".
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Section {
    /// The paths as text, which an editor may replace with a graph. Empty if there are too many.
    pub drawing: Vec<Block>,
    pub words: Vec<Block>,
}

/// Empty when nothing is known of the order.
pub(super) fn section(
    db: &Db,
    file: File,
    def: Def,
    effect: Option<&Effect>,
    names: &Arguments,
) -> Section {
    let Some(effect) = effect else { return Section::default() };
    let paths: Vec<_> = effect.paths().collect();
    let call_facts = call_facts(db, def.key(db));
    let is_known = effect.certain() != 0
        || !effect.alternatives().is_empty()
        || !effect.precedences().is_empty()
        || !call_facts.is_empty();
    if paths.is_empty() || !is_known {
        return Section::default();
    }

    let mut section = Section::default();
    if paths.len() > MAX_DRAWN {
        section.words.push(Block::paragraph(format!("There are {} possible orders.", paths.len())));
    } else {
        let formula = summands(&paths, 0, names).join("+");
        section.drawing.push(Block::Paragraph(phrase("Effect: {}", [vec![code(formula)]])));
        if paths.len() > 1 {
            let text = format!("call\n{}", draw_tree(&paths, 0, names, ""));
            section.drawing.push(Block::Code { language: "text", text });
        }
    }

    let mut lines = in_words(effect, names);
    for fact in call_facts {
        let call = vec![code(places::excerpt(db, fact.site))];
        let link = vec![places::link(db, file, fact.site)];
        lines.push(phrase("in {} ({}), {}", [call, link, describe(fact)]));
    }
    if !lines.is_empty() {
        section.words.push(Block::Bullets(lines));
    }
    section.words.push(Block::paragraph(
        "This is the order of the source, on runs that return. \
         GHC may change it between strict operands.",
    ));
    section
}

/// What there is to say of the call in `def` whose function is named at `name`.
pub(in crate::ide) fn facts_at_call(db: &Db, def: Def, name: TextRange) -> Vec<Line> {
    let mut lines = Vec::new();
    for fact in call_facts(db, def.key(db)) {
        if let Some((file, call)) = places::locate(db, fact.site)
            && call.contains_range(name)
            && file.text(db)[name].ends_with(fact.callee.as_str())
        {
            lines.push(phrase("At this call, {}.", [describe(fact)]));
        }
    }
    lines
}

fn describe(fact: &CallFact) -> Line {
    let variable = vec![code(fact.variable)];
    match fact.fact {
        Fact::InliningExposes => phrase(
            "inlining {} would show that {} is always forced",
            [vec![code(fact.callee)], variable],
        ),
        Fact::FindsEvaluated { earlier, later } => phrase(
            "argument {} finds {} already evaluated by argument {}",
            [vec![text(later + 1)], variable, vec![text(earlier + 1)]],
        ),
    }
}

fn in_words(effect: &Effect, names: &Arguments) -> Vec<Line> {
    let list = |set: Variables, conjunction| {
        listed(members(set).map(|argument| names.mention(argument.into())), conjunction)
    };
    let mut lines = Vec::new();
    let always = effect.certain();
    if always != 0 {
        lines.push(phrase("always forced: {}", [list(always, "and")]));
    }
    let sometimes = effect.possible() & !always;
    if sometimes != 0 {
        lines.push(phrase("forced on some paths only: {}", [list(sometimes, "and")]));
    }
    for set in effect.alternatives() {
        lines.push(phrase("always one of these: {}", [list(set, "or")]));
    }
    let precedences = effect.precedences();
    for later in members(effect.possible()) {
        let earlier = direct_predecessors(&precedences, later);
        if earlier != 0 {
            lines.push(phrase(
                "{} only after {}",
                [names.mention(later.into()), list(earlier, "and")],
            ));
        }
    }
    lines
}

/// The arguments that precede `later` with no other in between.
fn direct_predecessors(precedences: &[[u8; 2]], later: u8) -> Variables {
    let mut set = 0;
    for &[earlier, successor] in precedences {
        let is_implied = precedences
            .iter()
            .any(|&[first, middle]| first == earlier && precedences.contains(&[middle, later]));
        if successor == later && !is_implied {
            set |= 1 << earlier;
        }
    }
    set
}

/// Paths that agree so far, and also in their next step.
struct Branch<'a> {
    /// The argument that they force next, or `None` if they end here.
    next: Option<String>,
    paths: &'a [&'a Path],
}

/// Splits sorted paths, which agree in their first `depth` steps, by the step after those.
fn branches<'a>(paths: &'a [&'a Path], depth: usize, names: &Arguments) -> Vec<Branch<'a>> {
    let label = |argument: &u8| match names.name(usize::from(*argument)) {
        Some(name) => name.to_string(),
        None => format!("#{}", argument + 1),
    };
    paths
        .chunk_by(|a, b| a.get(depth) == b.get(depth))
        .map(|paths| Branch { next: paths[0].get(depth).map(label), paths })
        .collect()
}

/// The terms of the effect's sum, with common beginnings factored out: `x·(1+y)`.
fn summands(paths: &[&Path], depth: usize, names: &Arguments) -> Vec<String> {
    let summand = |branch: Branch| {
        let Some(name) = branch.next else { return "1".to_owned() };
        match &summands(branch.paths, depth + 1, names)[..] {
            [only] if only == "1" => name,
            [only] => format!("{name}·{only}"),
            several => format!("{name}·({})", several.join("+")),
        }
    };
    branches(paths, depth, names).into_iter().map(summand).collect()
}

/// The paths in box-drawing characters, one line for each step.
fn draw_tree(paths: &[&Path], depth: usize, names: &Arguments, indent: &str) -> String {
    let branches = branches(paths, depth, names);
    let mut drawing = String::new();
    for (index, branch) in branches.iter().enumerate() {
        let is_last = index + 1 == branches.len();
        let (fork, stem) = if is_last { ("└─", "   ") } else { ("├─", "│  ") };
        drawing += &format!("{indent}{fork} {}\n", branch.next.as_deref().unwrap_or("(returns)"));
        if branch.paths.iter().any(|path| path.len() > depth + 1) {
            drawing += &draw_tree(branch.paths, depth + 1, names, &format!("{indent}{stem}"));
        }
    }
    drawing
}
