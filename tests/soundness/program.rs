//! A module to put on trial, and the files that it imports.

use std::fs;
use std::path::Path;

use crate::generator::{Function, Language};

pub const FILE: &str = "Program.hs";
const HEADER: &str = include_str!("haskell/header.txt");

/// The modules that a program may import, apart from libraries.
pub const FIXTURES: [(&str, &str); 3] = [
    ("Evidence.hs", include_str!("haskell/Evidence.hs")),
    ("Fixtures.hs", include_str!("haskell/Fixtures.hs")),
    ("StrictFixtures.hs", include_str!("haskell/StrictFixtures.hs")),
];

pub struct Program {
    /// A module named `Program`.
    pub source: String,
    /// The name of each function to run, and an expression for it at a concrete type.
    pub subjects: Vec<(String, String)>,
}

/// Generated functions that make up one module.
#[derive(Clone)]
pub struct Batch {
    pub language: Language,
    pub functions: Vec<Function>,
}

impl Program {
    /// The subjects of a written module are the functions whose names start with `trap`.
    pub fn of_traps(source: String) -> Program {
        let signed = source.lines().filter_map(|line| Some(line.split_once(" :: ")?.0));
        let traps = signed.filter(|name| name.starts_with("trap") && !name.contains(' '));
        Program { subjects: traps.map(|name| (name.into(), name.into())).collect(), source }
    }
}

impl Batch {
    pub fn program(&self) -> Program {
        let subjects = self.functions.iter().flat_map(|function| {
            function.instantiations().into_iter().map(|it| (function.name.clone(), it))
        });
        Program { source: self.with_header(HEADER), subjects: subjects.collect() }
    }

    /// The source without its imports.
    pub fn excerpt(&self) -> String {
        self.with_header("")
    }

    fn with_header(&self, header: &str) -> String {
        let pragma = match self.language {
            Language::Plain => "",
            Language::Strict => "{-# LANGUAGE Strict #-}\n",
            Language::Rebound => "{-# LANGUAGE RebindableSyntax #-}\n",
            Language::Unrestricted => "{-# LANGUAGE NoMonomorphismRestriction #-}\n",
        };
        let functions = self.functions.iter().map(|it| format!("\n{}", it.source()));
        format!("{pragma}{header}{}", functions.collect::<String>())
    }

    /// The named function, last, and those that it calls.
    pub fn slice(&self, name: &str) -> Batch {
        let mut wanted = vec![name.to_string()];
        let mut functions = Vec::new();
        for function in self.functions.iter().rev() {
            if wanted.contains(&function.name) {
                let source = function.source();
                wanted.extend(source.split(|c: char| !c.is_alphanumeric()).map(String::from));
                functions.insert(0, function.clone());
            }
        }
        Batch { language: self.language, functions }
    }
}

pub fn write_files(folder: &Path, files: &[(&str, &str)]) {
    for (name, text) in files {
        fs::write(folder.join(name), text).expect("a writable folder");
    }
}
