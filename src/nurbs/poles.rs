//! Saying where a model's denominator is zero, in the formula's own parameters.

use super::zeros::{self, Finding, Verdict};
use super::{Model, Nurbs};
use crate::advice::{Setting, advice};
use crate::error::{Error, ErrorKind, Result};
use crate::net::Net;
use crate::number::Fraction;
use crate::wording::{join, roughly};

impl Model {
    /// Fails, saying where, if the denominator of the model's spline has a zero.
    pub fn check_poles(&self, spline: &Nurbs) -> Result<()> {
        for piece in spline.pieces()? {
            let Some(Finding { verdict, place }) = zeros::find(&piece)? else { continue };
            let names = &self.labels().parameters;
            let values = self.parameters_at(&piece, &place);
            let place = join(
                names.iter().zip(values).map(|(name, value)| format!("{name} = {}", roughly(value))),
                ", ",
            );
            return Err(match verdict {
                Verdict::Zero => Error::new(
                    ErrorKind::Pole,
                    format!("the denominator is zero near {place}, so the weights cannot be positive"),
                )
                .with_help(advice![
                    "choose a range that leaves that place out, with ",
                    Setting::named("over")
                ]),
                Verdict::Undecided => {
                    let message = format!(
                        "the denominator is zero near {place}, or too near zero to settle within the work limit"
                    );
                    let help = advice![
                        "leave that place out with ",
                        Setting::named("over"),
                        ", or raise the limit with ",
                        Setting::limit("work", piece.limits.work.saturating_mul(10))
                    ];
                    Error::new(ErrorKind::Limit, message).with_help(help)
                }
            });
        }
        Ok(())
    }

    /// The formula's own parameters at a place on a piece. One that is within the error of 0 is 0.
    fn parameters_at(&self, piece: &Net, place: &[[Fraction; 2]]) -> Vec<f64> {
        let settle = |value: Fraction, error: Fraction| {
            if value.abs() <= error.abs() { 0.0 } else { value.to_double() }
        };
        if let (Self::Patch { net, .. }, [[a, a_error], [b, b_error]]) = (self, place)
            && net.layout.is_triangle()
        {
            let [r, s, t] = [0, 1, 2].map(|vertex| &net.frame.pairs[vertex]);
            let along = |c: usize| {
                let (to_r, to_s) = (&r[c] - &t[c], &s[c] - &t[c]);
                let value = &(&t[c] + &(a * &to_r)) + &(&(b * &(&Fraction::ONE - a)) * &to_s);
                settle(value, &(a_error + b_error) * &(&to_r.abs() + &to_s.abs()))
            };
            return vec![along(0), along(1)];
        }
        let along = |(axis, ([from, to], [share, error])): (usize, (&[Fraction; 2], &[Fraction; 2]))| {
            let value = from + &(share * &(to - from));
            let sweep = if let Self::Spline { sweeps, .. } = self { sweeps[axis].as_ref() } else { None };
            settle(sweep.map_or(value.clone(), |sweep| sweep.parameter_at(&value)), error * &(to - from))
        };
        piece.frame.pairs.iter().zip(place).enumerate().map(along).collect()
    }
}
