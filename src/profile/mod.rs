//! Heap profiles by info table.
