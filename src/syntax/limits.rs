//! How much input the layer accepts. Past a limit comes a syntax error that names it.

/// The size of a file.
pub const FILE_BYTES: usize = 32 << 20;

/// How deep expressions, patterns, types and blocks nest. Lists, chains of operators, arguments
/// and statements are flat, so their length does not count.
pub const NESTING: usize = 2000;

/// How deep macro calls, and the brackets of an `#if`, nest.
pub const MACRO_NESTING: usize = 200;

/// How deep headers include each other.
pub const INCLUDE_NESTING: usize = 32;

/// How often a file is read to cover the branches of its undecided conditions. If that is not
/// enough, nothing is claimed about it.
pub const READINGS: usize = 16;

/// The text that expanding the macros of one file may read and write.
pub const MACRO_BYTES: usize = 16 << 20;
