//! Large values, frames and results that stay alive for longer than they are needed.
