//! Typed accessors on the tree.
