//! Recognises the splices that declare lenses and prisms, such as `makeLenses ''T`.

use super::Element;
use crate::syntax::surface::{OpticSplice, OpticStyle, Path};
use crate::syntax::{Name, SyntaxKind as Kind};

/// The functions that apply a generator to several types, as in `concat <$> mapM makeLenses [..]`.
const GLUE: [&str; 12] = [
    "$", ".", "<$>", "fmap", "liftM", "concat", "mconcat", "join", "mapM", "traverse", "forM",
    "foldMap",
];

/// What `splice` declares, and for which types. `None` if it does anything else as well.
pub fn optic_splice(splice: Element<'_>) -> Option<(OpticSplice, Vec<Name>)> {
    let mut functions: Vec<Path> = Vec::new();
    let mut strings = Vec::new();
    let mut types = Vec::new();
    for token in splice.tokens() {
        match token.kind {
            Kind::VarId | Kind::VarSym if GLUE.contains(&token.name().as_str()) => {}
            Kind::VarId => functions.push(token.path()),
            Kind::ConId => types.push(token.name()),
            Kind::String => strings.push(Name::from(token.text().trim_matches('"'))),
            Kind::OpenQuote => return None,
            kind if kind.is_part() => return None,
            _ => {}
        }
    }
    let names: Vec<_> = functions.iter().map(|function| function.name.as_str()).collect();
    let style = match names[..] {
        ["makeLensesFor"] => {
            OpticStyle::LensesFor(strings.chunks_exact(2).map(|pair| (pair[0], pair[1])).collect())
        }
        _ if !strings.is_empty() => return None,
        ["makeLenses"] | ["makeLensesWith", "lensRules"] => OpticStyle::Lenses,
        ["makeClassy"] | ["makeLensesWith", "classyRules"] => OpticStyle::Classy,
        ["makeFields"] | ["makeLensesWith", "camelCaseFields" | "defaultFieldRules"] => {
            OpticStyle::Fields
        }
        ["makeFieldsNoPrefix"] | ["makeLensesWith", "classUnderscoreNoPrefixFields"] => {
            OpticStyle::FieldsNoPrefix
        }
        ["makePrisms"] => OpticStyle::Prisms,
        _ => return None,
    };
    if types.is_empty() {
        return None;
    }
    Some((OpticSplice { generator: functions[0], style }, types))
}
