//! Types, declarations and demands as text.
//!
//! The archive keeps to the notation that GHC prints, so one reader serves both.

mod declarations;
mod demands;
mod lexer;
mod print;
mod types;

pub use declarations::{read_declaration, without_parentheses};
pub use demands::{read_signature, write_signature};
pub use lexer::{is_operator, split_qualifier, string_length};
pub use print::Printer;
pub use types::{Home, Scope, as_qualified, is_boxed_tuple, read_type};
