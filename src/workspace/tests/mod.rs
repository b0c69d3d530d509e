//! How much work a change makes.

mod plans;
mod reruns;
