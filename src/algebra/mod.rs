//! Sparse polynomials with exact coefficients, their gcd and their quotients.

mod field;
mod gcd;
mod modular_gcd;
mod monomial;
mod polynomial;
mod product;
mod quotient;

pub(crate) use gcd::gcd;
pub(crate) use monomial::Monomial;
pub(crate) use polynomial::Polynomial;
pub(crate) use quotient::{Quotient, QuotientSum};
