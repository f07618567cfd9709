//! Numbers: integers and fractions.

mod fraction;
pub(crate) mod integer;
mod wide;

pub(crate) use fraction::{Fraction, product_cost};
pub(crate) use integer::{Int, IntExt};
pub(crate) use wide::Wide;
