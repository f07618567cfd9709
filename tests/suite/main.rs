//! The integration tests, as one program so that they link once.

mod algebra;
mod cases;
mod command;
mod encodings;
mod kernels;
mod language;
mod limits;
mod random;
mod snapshots;
mod spellings;
mod stored;
mod support;
