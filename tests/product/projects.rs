//! Packages, components and the files that they name.
