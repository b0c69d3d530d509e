//! Bindings, clauses, guards and statements.

use rowan::TextRange;

use super::{
    Element, Lowerer,
    groups::{self, Function, Group, Parameter},
    items, types,
};
use crate::syntax::{
    SyntaxKind as Kind,
    surface::{Arm, Binder, Binding, Builder, Clause, Decl, Definition, Rhs, Stmt},
};

impl Lowerer {
    /// A clause with the wrong number of parameters is still being typed, and so is a hole.
    pub(super) fn function(&mut self, function: &Function<'_>) -> Binding {
        let parsed = function.members.iter().filter_map(|member| member.clause.as_ref());
        let arity = parsed.map(|clause| clause.parameters.len()).max();
        let mut names = Vec::with_capacity(function.members.len());
        let mut clauses = Vec::with_capacity(function.members.len());
        for member in &function.members {
            names.push(Binder { id: self.id(member.name_range), name: function.name });
            clauses.push(match &member.clause {
                Some(clause) if Some(clause.parameters.len()) == arity => {
                    self.clause(clause.binding, &clause.parameters)
                }
                _ => self.hole_clause(member.range),
            });
        }
        Binding::Function { names, clauses }
    }

    pub(super) fn pattern_binding(&mut self, binding: Element<'_>) -> Option<Binding> {
        Some(Binding::Pattern(self.pat(binding.first()?), self.right_side(binding)))
    }

    pub(super) fn pattern_synonym(&mut self, synonym: Element<'_>) -> Option<Definition> {
        let [side, pattern] = synonym.split()?;
        let (name, params) = if side.kind == Kind::Record {
            let fields = side.all(Kind::FieldBinding).map(Element::first);
            (side.first()?, fields.collect::<Option<Vec<_>>>()?)
        } else {
            let (name, parameters) = groups::left_side(side, Element::is_constructor)?;
            (name, parameters.into_iter().flatten().collect())
        };
        if !name.is_constructor() || !params.iter().all(|param| param.is_binder()) {
            return None;
        }
        Some(Definition::PatternSynonym {
            name: self.binder(name),
            params: params.into_iter().map(|param| self.binder(param)).collect(),
            pattern: self.pat(pattern),
            builder: match synonym.find(Kind::Where) {
                Some(block) => {
                    Builder::Explicit(block.parts().map(|it| self.builder_clause(it)).collect())
                }
                None if synonym.has(Kind::Equals) => Builder::Implicit,
                None => Builder::None,
            },
        })
    }

    pub(super) fn alternative(&mut self, alternative: Element<'_>) -> Clause {
        let patterns = alternative.before(Kind::Arm).map(|pattern| self.pat(pattern)).collect();
        Clause { id: self.id(alternative.range()), patterns, rhs: self.right_side(alternative) }
    }

    pub(super) fn arms(&mut self, parent: Element<'_>) -> Vec<Arm> {
        // Most right sides have one arm, and `collect` would leave room for four.
        let mut arms = Vec::with_capacity(1);
        for arm in parent.all(Kind::Arm) {
            arms.push(self.arm(arm));
        }
        arms
    }

    pub(super) fn statements(&mut self, parent: Element<'_>) -> Vec<Stmt> {
        parent.parts().map(|statement| self.statement(statement)).collect()
    }

    /// The declarations of a `let` or `where`. One hole stands for all that do not parse.
    pub(super) fn locals<'a>(&mut self, block: impl Iterator<Item = Element<'a>>) -> Vec<Decl> {
        let block: Vec<_> = block.collect();
        let groups = groups::group(block.iter().copied());
        let mut declarations = Vec::with_capacity(groups.len());
        for group in groups {
            let declaration = match group {
                Group::Function(function) => Some(Decl::Binding(self.function(&function))),
                Group::Single(declaration) => self.local(declaration),
            };
            if let Some(declaration) = declaration {
                declarations.push(declaration);
            }
        }
        if block.into_iter().any(groups::is_broken) {
            declarations.push(Decl::Hole);
        }
        declarations
    }

    fn local(&mut self, declaration: Element<'_>) -> Option<Decl> {
        match declaration.kind {
            Kind::Signature => {
                let names = declaration.before(Kind::DoubleColon).map(|name| self.binder(name));
                Some(Decl::Signature(names.collect(), types::annotation(declaration)))
            }
            Kind::FixityDecl => {
                items::fixity(declaration).map(|(names, it)| Decl::Fixity(names, it))
            }
            Kind::Binding => match declaration.find(Kind::ImplicitParam) {
                Some(name) => {
                    let value = self.expr(declaration.find(Kind::Arm)?.parts().last()?);
                    Some(Decl::Implicit(name.text()[1..].into(), value))
                }
                None => self.pattern_binding(declaration).map(Decl::Binding),
            },
            _ => None,
        }
    }

    fn clause(&mut self, binding: Element<'_>, parameters: &[Parameter<'_>]) -> Clause {
        let patterns = parameters.iter().map(|links| self.pat_chain(links)).collect();
        Clause { id: self.id(binding.range()), patterns, rhs: self.right_side(binding) }
    }

    /// A clause in the `where` of a pattern synonym.
    fn builder_clause(&mut self, binding: Element<'_>) -> Clause {
        if binding.kind == Kind::Binding
            && let Some(side) = binding.first()
            && let Some((_, parameters)) = groups::left_side(side, Element::is_constructor)
        {
            return self.clause(binding, &parameters);
        }
        self.hole_clause(binding.range())
    }

    fn hole_clause(&mut self, range: TextRange) -> Clause {
        Clause {
            id: self.id(range),
            patterns: Vec::new(),
            rhs: self.hole_right_side(range, Vec::new()),
        }
    }

    fn hole_right_side(&mut self, range: TextRange, guards: Vec<Stmt>) -> Rhs {
        Rhs { arms: vec![Arm { guards, body: self.hole(range) }], wheres: Vec::new() }
    }

    fn right_side(&mut self, parent: Element<'_>) -> Rhs {
        let last = parent.children().last().unwrap_or(parent);
        if last.kind == Kind::Error {
            // Without an `=` there may be guards, which may fail: later clauses stay reachable.
            let is_guarded = last.tokens().first().is_none_or(|first| first.kind != Kind::Equals);
            let guards =
                if is_guarded { vec![Stmt::Expr(self.hole(last.range()))] } else { Vec::new() };
            return self.hole_right_side(last.range(), guards);
        }
        let wheres = if last.kind == Kind::Where { self.locals(last.parts()) } else { Vec::new() };
        Rhs { arms: self.arms(parent), wheres }
    }

    /// The last part of an arm is its body, and the others are its guards.
    fn arm(&mut self, arm: Element<'_>) -> Arm {
        let mut guards = Vec::new();
        let mut parts = arm.parts();
        let mut last = parts.next().unwrap_or(arm);
        for next in parts {
            guards.push(self.statement(last));
            last = next;
        }
        Arm { guards, body: self.expr(last) }
    }

    fn statement(&mut self, statement: Element<'_>) -> Stmt {
        match statement.kind {
            Kind::LetStmt => Stmt::Let(self.locals(statement.parts())),
            Kind::RecStmt => Stmt::Rec(self.statements(statement)),
            Kind::BindStmt if let Some([pattern, value]) = statement.split() => {
                Stmt::Bind(self.pat(pattern), self.expr(value))
            }
            _ => Stmt::Expr(self.expr(statement)),
        }
    }
}
