//! Makes random Haskell from the templates in `grammar.txt`, which describes the notation.

use std::collections::HashMap;

use fastrand::Rng;

/// The alternatives of each rule.
pub struct Grammar(HashMap<&'static str, Vec<&'static str>>);

impl Grammar {
    pub fn load() -> Grammar {
        let mut rules = HashMap::new();
        for section in include_str!("grammar.txt").split("\n=== ").skip(1) {
            let (name, text) = section.split_once('\n').unwrap();
            let text = text.trim_end_matches('\n');
            let alternatives =
                if text.contains("\n---\n") { text.split("\n---\n") } else { text.split("\n") };
            rules.insert(name, alternatives.collect());
        }
        Grammar(rules)
    }

    /// One text for `rule`, in which `«n»` is `number`.
    pub fn generate(&self, rule: &str, number: usize, rng: &mut Rng) -> String {
        let mut order = vec![0, 1, 2];
        rng.shuffle(&mut order);
        let mut expansion = Expansion { grammar: self, rng, number, order, chosen: HashMap::new() };
        expansion.expand(&format!("«{rule}»"))
    }
}

struct Expansion<'a> {
    grammar: &'a Grammar,
    rng: &'a mut Rng,
    number: usize,
    /// The order of the items of every list, so that clauses, calls and signatures agree.
    order: Vec<usize>,
    chosen: HashMap<String, &'static str>,
}

impl Expansion<'_> {
    /// The later lines of what a hole becomes are indented to where the hole stood.
    fn expand(&mut self, template: &str) -> String {
        let mut text = String::new();
        let mut rest = template;
        while let Some((before, after)) = rest.split_once('«') {
            text.push_str(before);
            let end = closing_mark(after);
            let column = text.rsplit('\n').next().unwrap().chars().count();
            let filling = self.fill(&after[..end]);
            text.push_str(&filling.replace('\n', &format!("\n{}", " ".repeat(column))));
            rest = &after[end + '»'.len_utf8()..];
        }
        text + rest
    }

    fn fill(&mut self, hole: &str) -> String {
        if hole == "n" {
            return self.number.to_string();
        }
        let Some((rule, list)) = hole.split_once(": ") else {
            let template = self.choose(hole);
            return self.expand(template);
        };
        let items: Vec<_> = list.split(" ¦ ").collect();
        let mut template = String::new();
        for index in self.order.clone().into_iter().filter(|it| *it < items.len()) {
            template +=
                &self.choose(rule).replace('%', items[index]).replace('␣', " ").replace('⏎', "\n");
        }
        self.expand(&template)
    }

    /// `name` is `RULE`, `RULE*` or `RULE.FIELD`.
    fn choose(&mut self, name: &str) -> &'static str {
        let (rule, field) = name
            .split_once('.')
            .map_or((name, None), |(rule, it)| (rule, it.parse::<usize>().ok()));
        let alternatives = &self.grammar.0[rule.trim_end_matches('*')];
        let mut alternative = alternatives[self.rng.usize(..alternatives.len())];
        if !rule.ends_with('*') {
            alternative = self.chosen.entry(rule.into()).or_insert(alternative);
        }
        match field {
            Some(field) => alternative.split(" ;; ").nth(field - 1).unwrap(),
            None => alternative,
        }
    }
}

/// The offset of the `»` that closes a hole, in the text after its `«`.
fn closing_mark(text: &str) -> usize {
    let mut depth = 0;
    for (offset, character) in text.char_indices() {
        match character {
            '«' => depth += 1,
            '»' if depth == 0 => return offset,
            '»' => depth -= 1,
            _ => {}
        }
    }
    panic!("a hole is not closed: {text}")
}
