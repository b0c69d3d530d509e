//! Writes types and declarations for the archive. Implicit parameters are left out of contexts.

use super::lexer::is_operator;
use crate::syntax::Name;
use crate::vocabulary::{
    BUILT_IN, Boxity, Class, Constructor, Field, Module, Symbol, Type, TypeDecl, tuple_name,
};

pub struct Printer<'a> {
    /// The module whose names need no qualifier.
    pub module: Name,
    /// What a type constructor is called in the archive.
    pub rename: &'a dyn Fn(Symbol) -> Symbol,
}

impl Printer<'_> {
    pub fn ty(&self, ty: &Type) -> String {
        if let Some((argument, result)) = ty.as_function() {
            return format!("{} -> {}", self.application(argument), self.ty(result));
        }
        let Type::Forall(scheme) = ty else { return self.application(ty) };
        let context = self.context(&scheme.context);
        let body = self.ty(&scheme.body);
        if scheme.vars.is_empty() {
            return format!("{context}{body}");
        }
        let (specified, inferred) = scheme.vars.split_at(scheme.specified);
        let inferred = inferred.iter().map(|var| format!("{{{var}}}"));
        format!("forall{}{}. {context}{body}", spaced(specified), spaced(inferred))
    }

    /// The first line, and then one for each constructor or method.
    pub fn declaration(&self, name: Name, declaration: &TypeDecl) -> Vec<String> {
        let head = |params: &[Name]| format!("{}{}", prefix(&name), spaced(params));
        let (header, items) = match declaration {
            TypeDecl::Family => (format!("type family {}", head(&[])), Vec::new()),
            TypeDecl::Synonym { params, body } => {
                (format!("type {} = {}", head(params), self.ty(body)), Vec::new())
            }
            TypeDecl::Data(data) => {
                let keyword = if data.is_newtype { "newtype" } else { "data" };
                let items = data.constructors.iter().map(|item| self.constructor(name, item));
                (format!("{keyword} {}", head(&data.params)), items.collect())
            }
            TypeDecl::Class(class) => {
                let context = self.context(&class.context);
                let head = head(&class.params);
                let items = class.methods.iter();
                let items =
                    items.map(|item| format!("{} :: {}", prefix(&item.name), self.ty(&item.ty)));
                (format!("class {context}{head}{}", dependencies(class)), items.collect())
            }
        };
        [header].into_iter().chain(items).collect()
    }

    /// The name with its qualifier, if it needs one.
    pub fn symbol(&self, symbol: Symbol) -> String {
        let Symbol { module, name } = (self.rename)(symbol);
        match module {
            Module::Library(module) if module == self.module && !is_operator(&name) => {
                name.to_string()
            }
            Module::Library(module) if module != BUILT_IN => format!("{module}.{name}"),
            _ => name.to_string(),
        }
    }

    fn constructor(&self, data: Name, constructor: &Constructor) -> String {
        let name = prefix(&constructor.name);
        let context = self.context(&constructor.context);
        let mut fields: Vec<String> =
            constructor.fields.iter().map(|field| self.field(field)).collect();
        if constructor.fields.iter().any(|field| field.name.is_some()) {
            fields = vec![format!("{{{}}}", fields.join(", "))];
        }
        match &constructor.result {
            None => format!("{context}{name}{}", spaced(&fields)),
            Some(result) => {
                fields.push(self.applied(prefix(&data), result));
                format!("{name} :: {context}{}", fields.join(" -> "))
            }
        }
    }

    fn field(&self, field: &Field) -> String {
        let label = field.name.map(|name| format!("{} :: ", prefix(&name))).unwrap_or_default();
        format!("{label}{}{}", if field.strict { "!" } else { "" }, self.atom(&field.ty))
    }

    fn context(&self, context: &[Type]) -> String {
        let shown: Vec<&Type> =
            context.iter().filter(|ty| !self.is_implicit_parameter(ty)).collect();
        match shown.as_slice() {
            [] => String::new(),
            [only] => format!("{} => ", self.application(only)),
            _ => format!("({}) => ", self.commas(shown)),
        }
    }

    fn is_implicit_parameter(&self, constraint: &Type) -> bool {
        let Type::Con(symbol, _) = constraint else { return false };
        [Symbol::library("GHC.Classes", "IP"), Symbol::library("GHC.Stack.Types", "HasCallStack")]
            .contains(&(self.rename)(*symbol))
    }

    fn application(&self, ty: &Type) -> String {
        match ty {
            Type::Var(name) => name.to_string(),
            Type::Unknown => "_".to_owned(),
            Type::App(name, args) => self.applied(name.to_string(), args),
            Type::Con(symbol, args) if ty.as_function().is_none() => {
                self.bracketed(*symbol, args).unwrap_or_else(|| {
                    let name = self.symbol(*symbol);
                    self.applied(
                        if is_operator(&symbol.name) { format!("({name})") } else { name },
                        args,
                    )
                })
            }
            Type::Con(..) | Type::Forall(_) => format!("({})", self.ty(ty)),
        }
    }

    fn atom(&self, ty: &Type) -> String {
        let needs_parentheses = match ty {
            Type::App(..) => true,
            Type::Con(symbol, args) => {
                !args.is_empty() && ty.as_function().is_none() && brackets(*symbol, args).is_none()
            }
            _ => false,
        };
        let text = self.application(ty);
        if needs_parentheses { format!("({text})") } else { text }
    }

    fn applied(&self, head: String, args: &[Type]) -> String {
        args.iter().fold(head, |text, arg| text + " " + &self.atom(arg))
    }

    fn bracketed(&self, symbol: Symbol, args: &[Type]) -> Option<String> {
        let (open, close) = brackets(symbol, args)?;
        Some(format!("{open}{}{close}", self.commas(args)))
    }

    fn commas<'t>(&self, types: impl IntoIterator<Item = &'t Type>) -> String {
        types.into_iter().map(|ty| self.ty(ty)).collect::<Vec<_>>().join(", ")
    }
}

/// The brackets of a list or tuple type that has all its arguments.
fn brackets(symbol: Symbol, args: &[Type]) -> Option<(&'static str, &'static str)> {
    match args.len() {
        1 if symbol.name == "[]" => Some(("[", "]")),
        size @ 2.. if symbol.name == tuple_name(size, Boxity::Boxed) => Some(("(", ")")),
        size @ 1.. if symbol.name == tuple_name(size, Boxity::Unboxed) => Some(("(# ", " #)")),
        _ => None,
    }
}

fn dependencies(class: &Class) -> String {
    let side = |positions: &[usize]| spaced(positions.iter().map(|at| class.params[*at]));
    let each = class.dependencies.iter().map(|(from, to)| format!("{} ->{}", side(from), side(to)));
    let all = each.collect::<Vec<_>>().join(",");
    if all.is_empty() { all } else { format!(" |{all}") }
}

fn prefix(name: &str) -> String {
    if is_operator(name) { format!("({name})") } else { name.to_owned() }
}

/// Each word with a space before it.
fn spaced(words: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    words.into_iter().fold(String::new(), |text, word| text + " " + word.as_ref())
}
