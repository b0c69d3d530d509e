//! The severity, place and number of leak findings.
