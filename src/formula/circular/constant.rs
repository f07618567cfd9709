//! Functions of constants: exact where the value is rational, and otherwise rounded to a double.

use super::{Rewriter, tangents};
use crate::circuit::{GateId, Op};
use crate::error::{Error, ErrorKind, Result};
use crate::number::{Fraction, Int, IntExt};
use crate::syntax::{Builtin, Role};

impl Rewriter<'_> {
    /// The number to put in place of a function or a power of constants; `None` to leave it as it is.
    pub(super) fn constant(&mut self, gate: GateId) -> Result<Option<Fraction>> {
        let circuit = &self.program.circuit;
        let operands = circuit.operands(gate).to_vec();
        let Op::Builtin(builtin) = circuit.gate(gate).op else {
            return match self.real(operands[1])?.value() {
                exponent if exponent.is_integer() => Ok(None),
                exponent => self.power(operands[0], &exponent, gate).map(Some),
            };
        };
        let value = match (builtin.role(), &operands[..]) {
            (Role::E, _) => self.rounded_double(std::f64::consts::E, gate),
            (Role::Circular { .. }, &[angle]) => self.circular_constant(builtin, angle, gate),
            (Role::Root(order), &[radicand]) => {
                self.power(radicand, &Fraction::from(i64::from(order)).recip(), gate)
            }
            (Role::Real(function), &[argument]) => {
                let argument = self.real(argument)?.value();
                let value = function(argument.to_double());
                // Of the rational arguments, these functions take only 0 and 1 to 0 or 1.
                if (argument.is_zero() || argument.is_one()) && (value == 0.0 || value == 1.0) {
                    Ok(Fraction::from(value as i64))
                } else {
                    self.rounded_double(value, gate)
                }
            }
            _ => {
                Err(Error::new(ErrorKind::NotRational, format!("`{}` is not supported here", builtin.name()))
                    .with_help("write its value"))
            }
        };
        value.map(Some)
    }

    pub(super) fn rounded_double(&mut self, value: f64, gate: GateId) -> Result<Fraction> {
        self.note_rounding(gate);
        let error = || {
            Error::new(ErrorKind::NotRational, "this is not a real number that a double can hold")
                .at(self.span(gate))
        };
        Fraction::from_double(value + value * self.nudge).ok_or_else(error)
    }

    fn power(&mut self, base: GateId, exponent: &Fraction, gate: GateId) -> Result<Fraction> {
        let base = self.real(base)?.value();
        let order = usize::try_from(exponent.denominator()).ok().filter(|&order| order <= 64);
        let is_real = !base.is_negative() || order.is_some_and(|order| order % 2 == 1);
        let root = |value: &Int| {
            let order = order.filter(|_| is_real && value.bits() < 1 << 12)?;
            Some(value.nth_root(order)).filter(|root| root.pow(order) == *value)
        };
        if let (Some(above), Some(below), Ok(times)) =
            (root(base.numerator()), root(base.denominator()), i8::try_from(exponent.numerator()))
            && !(above.is_zero() && times < 0)
        {
            let power = Fraction::from_coprime(above, below).pow(times.unsigned_abs().into());
            return Ok(if times < 0 { power.recip() } else { power });
        }
        let size = base.abs().to_double();
        let magnitude = match exponent.to_double() {
            _ if !is_real || !size.is_normal() => f64::NAN,
            0.5 => size.sqrt(),
            exponent => size.powf(exponent),
        };
        let is_negative = base.is_negative() && exponent.numerator() % 2 != 0;
        self.rounded_double(if is_negative { -magnitude } else { magnitude }, gate)
    }

    fn circular_constant(&mut self, builtin: Builtin, angle: GateId, gate: GateId) -> Result<Fraction> {
        let quarters = self.real(angle)?.quarter_turns()?;
        let value = tangents::circular(builtin, &quarters, &[], &mut self.program.budget)?;
        let value = value.as_constant().expect("the parts are constants").to_double();
        // By Niven's theorem the only rational values are halves, at multiples of 15 degrees.
        let halves = (2.0 * value).round();
        if (&quarters * &6.into()).is_integer() && (2.0 * value - halves).abs() < 1e-12 {
            return Ok(&Fraction::from(halves as i64) / &2.into());
        }
        self.rounded_double(value, gate)
    }
}
