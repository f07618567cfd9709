//! Exact arithmetic: fractions, sparse polynomials, their gcd and their quotients.

mod field;
mod fraction;
mod gcd;
pub(crate) mod integer;
mod modular_gcd;
mod monomial;
mod polynomial;
mod product;
mod quotient;

pub(crate) use fraction::Fraction;
pub(crate) use gcd::gcd;
pub(crate) use integer::{Int, IntExt};
pub(crate) use monomial::Monomial;
pub(crate) use polynomial::Polynomial;
pub(crate) use quotient::{Quotient, QuotientSum};
