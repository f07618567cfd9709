//! Fractions in decimal digits.

use std::fmt::Write;

use crate::algebra::Fraction;

pub(super) fn text(value: &Fraction) -> String {
    let mut text = String::new();
    push(&mut text, value);
    text
}

pub(super) fn push(text: &mut String, value: &Fraction) {
    _ = write!(text, "{value}");
}
