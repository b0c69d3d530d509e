//! Fixes, as the terminal applies them.
