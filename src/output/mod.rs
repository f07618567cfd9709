//! Write: one format a file.

mod csv;
mod decimal;
pub(crate) mod diagnostic;
pub(crate) mod file;
mod json;
mod listing;
mod mathematica;
mod stored;
mod table;

pub use listing::{Format, View};
