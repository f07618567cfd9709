//! Polynomials in Bernstein form.

mod layout;

pub(crate) use layout::Layout;
pub use layout::Shape;
