//! Numbers with a part in π, directions on the circle, and the pieces of an angle's range.

use crate::error::{Error, ErrorKind, Result};
use crate::limits::Budget;
use crate::number::{Fraction, Int, IntExt};

/// π to 50 places, so that only the last step to a double rounds noticeably.
fn pi() -> Fraction {
    let digits = "314159265358979323846264338327950288419716939937510".parse().expect("digits");
    Fraction::new(digits, Int::from(10).pow(50))
}

/// `rational + pies·π`.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Real {
    rational: Fraction,
    pies: Fraction,
}

impl From<Fraction> for Real {
    fn from(rational: Fraction) -> Self {
        Self { rational, pies: Fraction::ZERO }
    }
}

impl Real {
    pub const ZERO: Self = Self { rational: Fraction::ZERO, pies: Fraction::ZERO };

    /// Exact for the exponents 0 and 1.
    pub fn power_of_pi(exponent: u32) -> Self {
        match exponent {
            0 => Fraction::ONE.into(),
            _ => Self { rational: Fraction::ZERO, pies: pi().pow(exponent as usize - 1) },
        }
    }

    pub fn is_zero(&self) -> bool {
        *self == Self::ZERO
    }

    pub fn as_rational(&self) -> Option<&Fraction> {
        self.pies.is_zero().then_some(&self.rational)
    }

    /// Exact if it is rational, and otherwise good to 50 places.
    pub fn value(&self) -> Fraction {
        self.as_rational().cloned().unwrap_or_else(|| &self.rational + &(&self.pies * &pi()))
    }

    pub fn plus(&self, other: &Self) -> Self {
        Self { rational: &self.rational + &other.rational, pies: &self.pies + &other.pies }
    }

    pub fn scaled(&self, factor: &Fraction) -> Self {
        Self { rational: &self.rational * factor, pies: &self.pies * factor }
    }

    pub fn abs(&self) -> Self {
        self.scaled(&if self.value().is_negative() { -1 } else { 1 }.into())
    }

    /// The ratio to a number that is not zero, if it is rational.
    pub fn ratio_to(&self, other: &Self) -> Option<Fraction> {
        let ratio =
            if other.pies.is_zero() { &self.rational / &other.rational } else { &self.pies / &other.pies };
        (other.scaled(&ratio) == *self).then_some(ratio)
    }

    /// The number as an angle, in right angles. It is a whole number only if it truly is.
    pub fn quarter_turns(&self) -> Result<Fraction> {
        quarter_turns(&self.value())
    }
}

fn quarter_turns(radians: &Fraction) -> Result<Fraction> {
    if radians.abs().to_double() > 1e25 {
        return Err(Error::new(ErrorKind::Frame, "this angle is too large to place on the circle"));
    }
    Ok(&(radians * &2.into()) / &pi())
}

fn nearest_whole(value: &Fraction) -> Int {
    (value + &Fraction::from(2).recip()).floor()
}

/// The whole number that a count of right angles was meant to be, where it came through a double
/// such as `6.283185307179586`.
fn snapped(quarters: Fraction) -> Fraction {
    let whole = Fraction::from(nearest_whole(&quarters));
    let miss = (&quarters - &whole).abs().to_double();
    if miss < (4.0 * f64::EPSILON * whole.abs().to_double()).min(1e-12) { whole } else { quarters }
}

/// An integer vector at half of an angle that is given in right angles. It is exact at their whole
/// multiples. Elsewhere a tangent is rounded, in the same way a whole turn later.
pub(super) fn half_angle_direction(quarters: &Fraction) -> [Int; 2] {
    const EIGHTHS: [[i8; 2]; 8] = [[1, 0], [1, 1], [0, 1], [-1, 1], [-1, 0], [-1, -1], [0, -1], [1, -1]];
    let whole = nearest_whole(quarters);
    let rest = (quarters - &whole.clone().into()).to_double() * std::f64::consts::FRAC_PI_4;
    let tangent = Fraction::from_double(rest.tan()).expect("the angle is below π/8");
    let [x, y] = EIGHTHS[(whole % 8i8).rem_euclid(8) as usize];
    let (a, b) = (tangent.denominator(), tangent.numerator());
    [a * x - b * y, a * y + b * x]
}

/// An angle's range, cut into equal pieces of at most a quarter turn.
#[derive(Clone, Debug)]
pub(crate) struct Sweep {
    /// The parameter at each end of a piece, rising. It is rounded to a double if it is irrational.
    pub knots: Vec<Fraction>,
    /// At each of those, a vector whose slope is the tangent of half the base angle. Along a piece, the
    /// vector moves from one to the next in a straight line.
    pub directions: Vec<[Fraction; 2]>,
    pub(super) exact: bool,
}

impl Sweep {
    /// The base angle is `base` times the parameter. Without ends, it makes one whole turn.
    /// An end that has to be rounded is also moved by `nudge` times itself.
    pub(super) fn new(base: &Real, ends: Option<[Real; 2]>, nudge: f64, budget: &Budget) -> Result<Self> {
        let [from, to] = ends.unwrap_or_else(|| {
            let period = match base.as_rational() {
                Some(frequency) => Real { rational: Fraction::ZERO, pies: &Fraction::from(2) / frequency },
                None => (&(&pi() * &2.into()) / &base.value()).into(),
            };
            [Real::ZERO, period]
        });
        let [from, to] = if from.value() <= to.value() { [from, to] } else { [to, from] };
        let length = to.plus(&from.scaled(&(-1).into()));
        let in_quarters = |real: &Real| quarter_turns(&(&real.value() * &base.value()));
        let (start, extent) = (in_quarters(&from)?, in_quarters(&length)?);
        let exact = start.is_integer() && extent.is_integer();
        let (start, extent) = (snapped(start), snapped(extent));

        let pieces = -(-extent.clone()).floor();
        budget.fit(1000.0 * pieces.to_f64().value())?;
        let pieces = i64::try_from(pieces).expect("it is within the size limit").max(1);
        let nudge = Fraction::from_double(1.0 + nudge).unwrap_or(Fraction::ONE);
        let direction = |quarters: Fraction| {
            let vector =
                half_angle_direction(&if quarters.is_integer() { quarters } else { &quarters * &nudge });
            // A rounded direction is a long vector, and this brings its length back near 1.
            let unit = Int::ONE << (vector[0].bits().max(vector[1].bits()) - 1);
            vector.map(|x| Fraction::new(x, unit.clone()))
        };
        let shares = || (0..=pieces).map(|k| &Fraction::from(k) / &pieces.into());
        let knot = |share: Fraction| {
            let knot = from.plus(&length.scaled(&share));
            knot.as_rational().cloned().or_else(|| Fraction::from_double(knot.value().to_double()))
        };
        let knots =
            shares().map(knot).collect::<Option<Vec<_>>>().filter(|knots| knots.is_sorted_by(|a, b| a < b));
        let directions: Vec<_> = shares().map(|share| direction(&start + &(&extent * &share))).collect();
        let is_turning = |pair: &[[Fraction; 2]]| &pair[0][0] * &pair[1][1] > &pair[0][1] * &pair[1][0];
        match knots {
            Some(knots) if directions.windows(2).all(is_turning) => Ok(Self { knots, directions, exact }),
            _ => Err(Error::new(
                ErrorKind::Frame,
                "this range of angles is too short for doubles to tell its ends apart",
            )),
        }
    }

    /// The parameter at the point that a piece reaches when its own rational parameter, which runs
    /// between the same knots, is `value`; and the direction there.
    pub fn at(&self, value: &Fraction) -> (Fraction, [Fraction; 2]) {
        let piece = match self.knots.binary_search(value) {
            Ok(knot) => return (value.clone(), self.directions[knot].clone()),
            Err(after) => after.clamp(1, self.knots.len() - 1) - 1,
        };
        let (from, length) = (&self.knots[piece], &self.knots[piece + 1] - &self.knots[piece]);
        let share = &(value - from) / &length;
        let (first, last) = (&self.directions[piece], &self.directions[piece + 1]);
        let here = [0, 1].map(|c| &first[c] + &(&share * &(&last[c] - &first[c])));
        let angle_to = |[c, d]: &[Fraction; 2]| {
            let [a, b] = first;
            (&(&(a * d) - &(b * c)) / &(&(a * c) + &(b * d))).to_double().atan()
        };
        let parameter =
            from + &(&length * &Fraction::from_double(angle_to(&here) / angle_to(last)).unwrap_or(share));
        (Fraction::from_double(parameter.to_double()).unwrap_or(parameter), here)
    }

    /// The sweep whose pieces join at these values of the pieces' own parameters.
    pub fn cut_at(&self, values: &[&Fraction]) -> Self {
        let (knots, directions) = values.iter().map(|value| self.at(value)).unzip();
        Self { knots, directions, exact: self.exact }
    }
}

/// `3pi/2` and the like, if the double is the nearest to such a multiple of π.
pub(crate) fn multiple_of_pi(value: f64) -> Option<String> {
    (1..=48).find_map(|denominator: i64| {
        let numerator = (value / std::f64::consts::PI * denominator as f64).round() as i64;
        let multiple = &Fraction::from(numerator) / &denominator.into();
        let above = match multiple.numerator() {
            one if one.bits() == 1 => if one.is_negative() { "-" } else { "" }.to_owned(),
            other => other.to_string(),
        };
        let below =
            if multiple.is_integer() { String::new() } else { format!("/{}", multiple.denominator()) };
        (numerator != 0 && numerator.unsigned_abs() < 10_000 && (&multiple * &pi()).to_double() == value)
            .then(|| format!("{above}pi{below}"))
    })
}
