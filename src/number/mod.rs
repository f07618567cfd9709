//! Numbers: integers and fractions.

mod fraction;
pub(crate) mod integer;

pub(crate) use fraction::{Fraction, product_cost};
pub(crate) use integer::{Int, IntExt};
