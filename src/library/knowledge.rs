//! The library as a salsa input, so that a new index reaches every answer that used the old one.

use super::Library;

#[salsa::input(singleton)]
pub struct Knowledge {
    pub library: Library,
}
