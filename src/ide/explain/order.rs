//! The order of evaluation: as an effect, in words and as a tree.

use rowan::TextRange;
use serde::Serialize;

use crate::analysis::order::{CallFact, Effect, Fact, Path, call_facts, members};
use crate::ide::summary::Summary;
use crate::ide::wording::{Arguments, code, listed, phrase, text};
use crate::ide::{Block, Line, places};
use crate::names::Def;
use crate::project::{Db, File};

/// With more paths than this, the formula and the tree say less than the words.
const MAX_DRAWN: usize = 16;

/// The order in which arguments, counted from 1, are evaluated.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct OrderRow {
    /// `None` past the budget.
    pub paths: Option<Vec<Vec<usize>>>,
    pub before: Vec<[usize; 2]>,
    pub one_of: Vec<Vec<usize>>,
}

impl OrderRow {
    pub(super) fn new(effect: Option<&Effect>) -> OrderRow {
        let number = |var: u8| usize::from(var) + 1;
        OrderRow {
            paths: effect.map(|it| {
                it.paths().map(|path| path.iter().copied().map(number).collect()).collect()
            }),
            before: effect
                .iter()
                .flat_map(|it| it.precedences())
                .map(|pair| pair.map(number))
                .collect(),
            one_of: effect
                .iter()
                .flat_map(|it| it.alternatives())
                .map(|set| members(set).map(number).collect())
                .collect(),
        }
    }
}

pub(super) fn section(
    db: &Db,
    file: File,
    def: Def,
    effect: Option<&Effect>,
    summary: &Summary,
) -> Vec<Block> {
    let say = |words: &str| Block::Paragraph(vec![text(words)]);
    let Some(effect) = effect else {
        return vec![say("There are too many possible orders to list.")];
    };
    let (paths, names) = (effect.paths().collect::<Vec<_>>(), &summary.arguments);
    let mut blocks = vec![match paths.len() {
        0 => return vec![say("No path returns.")],
        1..=MAX_DRAWN => Block::Paragraph(phrase(
            "Effect: {}",
            [vec![code(formula(&paths, 0, names).join("+"))]],
        )),
        count => say(&format!("There are {count} possible orders.")),
    }];
    if (2..=MAX_DRAWN).contains(&paths.len()) {
        blocks.push(Block::Code {
            language: "text",
            text: format!("call\n{}", tree(&paths, 0, names, "")),
        });
    }
    let mut lines = in_words(effect, names);
    let at_call = |fact: &CallFact| {
        let call = [
            vec![code(places::excerpt(db, fact.site))],
            vec![places::link(db, file, fact.site)],
            describe(fact),
        ];
        phrase("in {} ({}), {}", call)
    };
    lines.extend(call_facts(db, def.key(db)).iter().map(at_call));
    blocks.extend((!lines.is_empty()).then_some(Block::Bullets(lines)));
    blocks.push(say("This is the order of the source, on runs that return. GHC may change it between strict operands."));
    blocks
}

/// What there is to say of the call whose function is named at `name`.
pub(in crate::ide) fn facts_at_call(db: &Db, def: Def, name: TextRange) -> Vec<Line> {
    let is_here = |fact: &&CallFact| {
        places::locate(db, fact.site).is_some_and(|(file, call)| {
            call.contains_range(name) && file.text(db)[name].ends_with(fact.callee.as_str())
        })
    };
    call_facts(db, def.key(db))
        .iter()
        .filter(is_here)
        .map(|fact| phrase("At this call, {}.", [describe(fact)]))
        .collect()
}

fn describe(fact: &CallFact) -> Line {
    let (callee, variable) = (vec![code(fact.callee)], vec![code(fact.variable)]);
    match fact.fact {
        Fact::InliningExposes => {
            phrase("inlining {} would show that {} is always forced", [callee, variable])
        }
        Fact::FindsEvaluated { earlier, later } => phrase(
            &format!(
                "argument {} finds {{}} already evaluated by argument {}",
                later + 1,
                earlier + 1
            ),
            [variable],
        ),
    }
}

fn in_words(effect: &Effect, names: &Arguments) -> Vec<Line> {
    let list = |set: u64, conjunction| {
        listed(members(set).map(|var| names.mention(var.into())), conjunction)
    };
    let (certain, mut lines) = (effect.certain(), Vec::new());
    let sometimes = effect.possible() & !certain;
    lines.extend((certain != 0).then(|| phrase("always forced: {}", [list(certain, "and")])));
    lines.extend(
        (sometimes != 0).then(|| phrase("forced on some paths only: {}", [list(sometimes, "and")])),
    );
    lines.extend(
        effect
            .alternatives()
            .into_iter()
            .map(|set| phrase("always one of these: {}", [list(set, "or")])),
    );
    let pairs = effect.precedences();
    for later in members(effect.possible()) {
        let is_direct =
            |earlier: u8| !pairs.iter().any(|[a, b]| *a == earlier && pairs.contains(&[*b, later]));
        let earlier = pairs
            .iter()
            .filter(|[a, b]| *b == later && is_direct(*a))
            .fold(0, |set, [a, _]| set | 1 << a);
        lines.extend((earlier != 0).then(|| {
            phrase("{} only after {}", [names.mention(later.into()), list(earlier, "and")])
        }));
    }
    lines
}

/// Groups sorted paths that agree up to `depth` by what they force next, or by `None` if they end.
fn branches<'a>(
    paths: &'a [&'a Path],
    depth: usize,
    names: &'a Arguments,
) -> impl Iterator<Item = (Option<String>, &'a [&'a Path])> {
    let label = |var: &u8| {
        names.name(usize::from(*var)).map_or(format!("#{}", var + 1), |it| it.to_string())
    };
    paths
        .chunk_by(move |a, b| a.get(depth) == b.get(depth))
        .map(move |group| (group[0].get(depth).map(label), group))
}

/// The terms of a sum, with common beginnings factored out: `x·(1+y)`.
fn formula(paths: &[&Path], depth: usize, names: &Arguments) -> Vec<String> {
    let term = |(name, group): (Option<String>, &[&Path])| {
        let Some(name) = name else { return "1".to_owned() };
        match &formula(group, depth + 1, names)[..] {
            [only] if only == "1" => name,
            [only] => format!("{name}·{only}"),
            terms => format!("{name}·({})", terms.join("+")),
        }
    };
    branches(paths, depth, names).map(term).collect()
}

fn tree(paths: &[&Path], depth: usize, names: &Arguments, indent: &str) -> String {
    let (mut branches, mut drawing) = (branches(paths, depth, names).peekable(), String::new());
    while let Some((name, group)) = branches.next() {
        let (fork, stem) =
            if branches.peek().is_some() { ("├─", "│  ") } else { ("└─", "   ") };
        drawing += &format!("{indent}{fork} {}\n", name.as_deref().unwrap_or("(returns)"));
        if group.iter().any(|path| path.len() > depth + 1) {
            drawing += &tree(group, depth + 1, names, &format!("{indent}{stem}"));
        }
    }
    drawing
}
