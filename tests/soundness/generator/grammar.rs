//! Reads the tables in `grammar/`, whose own headers give their notation.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use super::types::Type;

pub static GRAMMAR: LazyLock<Grammar> = LazyLock::new(Grammar::read);

pub struct Grammar {
    pub forms: BTreeMap<&'static str, Vec<Form>>,
    pub signatures: BTreeMap<&'static str, Vec<Signature>>,
    pub types: BTreeMap<&'static str, Vec<Type>>,
    pub instances: Vec<Instance>,
}

/// One way to write an expression, a pattern or a definition of some type.
#[derive(Clone)]
pub struct Form {
    pub context: Vec<Type>,
    pub ty: Type,
    pub pieces: Vec<Piece>,
    /// GHC can tell the type without help from the surroundings.
    pub is_evident: bool,
}

#[derive(Clone)]
pub enum Piece {
    Text(String),
    Type(Type),
    Binder { group: String, ty: Type },
    Pattern { group: String, ty: Type },
    Expression { ty: Type, annotated: bool, groups: Vec<String>, extras: Vec<Signature> },
}

/// Something that can be called: a variable, or any other closed expression.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Signature {
    pub name: String,
    pub context: Vec<Type>,
    pub ty: Type,
}

#[derive(Clone)]
pub struct Instance {
    pub context: Vec<Type>,
    pub class: Type,
    pub ty: Type,
}

impl Grammar {
    fn read() -> Grammar {
        let mut forms = read_sections(include_str!("../grammar/forms.txt"), read_forms);
        let signatures = read_sections(include_str!("../grammar/library.txt"), read_signatures);
        let mut types =
            read_sections(include_str!("../grammar/types.txt"), |it| vec![it.to_owned()]);
        let instances = types.remove("instance").expect("a table of instances");

        let library = &signatures["library"];
        forms.insert("call", library.iter().map(|it| it.call(it.arity())).collect());
        let partial = library.iter().flat_map(|it| (0..it.arity()).map(|given| it.call(given)));
        forms.insert("partial-call", partial.collect());

        let parse_all = |lines: Vec<String>| lines.iter().map(|it| Type::parse(it)).collect();
        Grammar {
            forms,
            signatures,
            types: types.into_iter().map(|(name, lines)| (name, parse_all(lines))).collect(),
            instances: instances.iter().flat_map(|it| read_instances(it)).collect(),
        }
    }
}

impl Signature {
    pub fn arity(&self) -> usize {
        self.ty.uncurried().0.len()
    }

    /// The call with this many arguments.
    pub fn call(&self, given: usize) -> Form {
        let (parameters, result) = self.ty.uncurried();
        let ty = Type::function(&parameters[given..], result);
        let mut pieces = vec![Piece::Text(self.name.clone())];
        for parameter in &parameters[..given] {
            // The real function may be more general than its entry, as `evalState` is.
            let is_inside =
                |other: &Type| other != parameter && other.leaves().contains(&parameter);
            let annotated =
                matches!(parameter, Type::Constant(_)) && parameters.iter().any(is_inside);
            let (ty, groups, extras) = (parameter.clone(), Vec::new(), Vec::new());
            pieces.extend([
                Piece::Text(" ".into()),
                Piece::Expression { ty, annotated, groups, extras },
            ]);
        }
        let operator = self.name.strip_prefix('(').and_then(|it| it.strip_suffix(')'));
        if let Some(operator) = operator.filter(|it| given == 2 && !it.contains(' ')) {
            pieces.drain(..2);
            pieces[1] = Piece::Text(format!(" {operator} "));
        }
        let is_evident = ty.variables().next().is_none();
        Form { context: self.context.clone(), ty, pieces, is_evident }
    }
}

impl Form {
    pub fn new(context: Vec<Type>, ty: Type, template: &str) -> Form {
        let mut chunks = template.split("#{");
        let mut pieces = vec![Piece::Text(chunks.next().unwrap_or_default().into())];
        for chunk in chunks {
            let (hole, text) = chunk.split_once('}').expect("a closed hole");
            pieces.extend([read_hole(hole), Piece::Text(text.into())]);
        }
        Form { context, ty, pieces, is_evident: false }
    }
}

impl Piece {
    pub fn ty(&self) -> Option<&Type> {
        match self {
            Piece::Text(_) => None,
            Piece::Type(ty)
            | Piece::Binder { ty, .. }
            | Piece::Pattern { ty, .. }
            | Piece::Expression { ty, .. } => Some(ty),
        }
    }
}

/// Reads each entry of each `[section]`. An entry is a line and the indented lines after it.
fn read_sections<T>(
    text: &'static str,
    read: impl Fn(&str) -> Vec<T>,
) -> BTreeMap<&'static str, Vec<T>> {
    let mut sections = BTreeMap::<_, Vec<T>>::new();
    let (mut section, mut after_gap) = ("", true);
    let mut lines = text.lines().filter(|line| !line.starts_with("--")).peekable();
    while let Some(line) = lines.next() {
        if after_gap && line.starts_with('[') {
            section = line.trim_matches(['[', ']']);
        } else if !line.is_empty() {
            let mut entry = line.to_string();
            while let Some(more) = lines.next_if(|it| it.starts_with("  ")) {
                // Only definitions stand at a known column, so only they can use layout.
                if section.ends_with("definition") {
                    entry += &format!("\n{}", &more[2..]);
                } else {
                    entry += &format!(" {}", more.trim());
                }
            }
            sections.entry(section).or_default().extend(read(&entry));
        }
        after_gap = line.is_empty();
    }
    sections
}

fn read_forms(entry: &str) -> Vec<Form> {
    if entry.contains("args") {
        let with_parameters = |names: &[&str]| {
            let mut chunks = entry.split(" @ args}").peekable();
            let mut text = String::new();
            while let Some(chunk) = chunks.next() {
                text += chunk;
                if chunks.peek().is_some() {
                    let opening = &chunk[chunk.rfind("#{").expect("a pattern")..];
                    text += &format!(" @ {}}}", names.join(&format!("}} {opening} @ ")));
                }
            }
            read_forms(&text.replace("args", &names.join(" -> ")))
        };
        return (1..=3).flat_map(|count| with_parameters(&["a1", "a2", "a3"][..count])).collect();
    }
    let (ty, template) = entry.split_once(" := ").expect("a form");
    let (context, ty) = Type::parse_qualified(ty);
    vec![Form::new(context, ty, template)]
}

fn read_hole(hole: &str) -> Piece {
    if let Some(ty) = hole.strip_prefix(':') {
        return Piece::Type(Type::parse(ty));
    }
    if let Some((group, ty)) = hole.split_once(" @ ") {
        return Piece::Pattern { group: group.into(), ty: Type::parse(ty) };
    }
    if let Some((group, ty)) = hole.split_once(" = ") {
        return Piece::Binder { group: group.into(), ty: Type::parse(ty) };
    }
    let (ty, visible) = hole.split_once(" | ").unwrap_or((hole, ""));
    let (extras, groups): (Vec<_>, Vec<_>) = visible.split("; ").partition(|it| it.contains("::"));
    Piece::Expression {
        ty: Type::parse(ty.trim_start_matches('!')),
        annotated: ty.starts_with('!'),
        groups: groups.into_iter().map(String::from).collect(),
        extras: extras.into_iter().flat_map(read_signatures).collect(),
    }
}

fn read_signatures(entry: &str) -> Vec<Signature> {
    let (names, ty) = entry.split_once(" :: ").expect("a signature");
    let (context, ty) = Type::parse_qualified(ty);
    let signature =
        |name: &str| Signature { name: name.into(), context: context.clone(), ty: ty.clone() };
    names.split(", ").map(signature).collect()
}

pub fn read_instances(entry: &str) -> Vec<Instance> {
    let heads = entry.trim_start_matches("* => ");
    let mut classes: Vec<Type> = heads.split(" / ").map(Type::parse).collect();
    let Some(Type::Applied(last, ty)) = classes.pop() else { panic!("no type in `{entry}`") };
    classes.push(Type::clone(&last));
    let instance = |class: Type| {
        let variables = ty.variables().filter(|_| heads != entry);
        let context = variables.map(|it| class.clone().apply(Type::Variable(it))).collect();
        Instance { context, class, ty: Type::clone(&ty) }
    };
    classes.into_iter().map(instance).collect()
}
