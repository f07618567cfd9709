//! De Casteljau's algorithm, in integers and in doubles.

use std::fmt::Display;
use std::ops::{AddAssign, Mul, MulAssign};

use num_rational::BigRational;

use super::Net;
use super::frame::homogeneous_point;
use crate::bernstein::Layout;
use crate::error::{Error, ErrorKind, Result};
use crate::formula::read_numbers;
use crate::kernel::{longest, triangle_position};
use crate::number::{Fraction, Int, IntExt};
use crate::wording::{brief, count, join};

/// Collapses rows of `width` numbers into the first row. `weights` has (1 − t, t) for each axis of
/// a box, or a triangle's three barycentric coordinates, each up to a common factor.
pub(crate) fn de_casteljau<T>(layout: &Layout, cells: &mut [T], width: usize, weights: &[T])
where
    T: AddAssign + for<'a> MulAssign<&'a T>,
    for<'a> &'a T: Mul<&'a T, Output = T>,
{
    let add = |cells: &mut [T], target: usize, source: usize, weight: &T| {
        let term = &cells[source] * weight;
        cells[target] += term;
    };
    if layout.is_triangle() {
        let m = layout.degree()[0];
        let row = |i, j| triangle_position(m, i, j) * width;
        for (i, j) in (0..m).rev().flat_map(|n| (0..=n).flat_map(move |i| (0..=n - i).map(move |j| (i, j)))) {
            for c in 0..width {
                cells[row(i, j) + c] *= &weights[2];
                add(cells, row(i, j) + c, row(i + 1, j) + c, &weights[0]);
                add(cells, row(i, j) + c, row(i, j + 1) + c, &weights[1]);
            }
        }
        return;
    }
    let mut stride = cells.len();
    for (&degree, weights) in layout.degree().iter().zip(weights.chunks_exact(2)) {
        stride /= degree + 1;
        for index in (1..=degree).rev().flat_map(|n| 0..n * stride) {
            cells[index] *= &weights[0];
            add(cells, index, index + stride, &weights[1]);
        }
    }
}

pub(crate) fn check_argument_count(parameters: usize, arguments: usize) -> Result<()> {
    if parameters == arguments {
        return Ok(());
    }
    let message = format!("a point has {} here, not {arguments}", count(parameters, "parameter"));
    Err(Error::new(ErrorKind::Argument, message))
}

/// Checks a flat list of points in doubles.
pub(crate) fn check_doubles(parameters: usize, arguments: &[f64]) -> Result<()> {
    if !arguments.len().is_multiple_of(parameters) {
        let message = format!("{} do not make points of {parameters} each", count(arguments.len(), "number"));
        return Err(Error::new(ErrorKind::Argument, message));
    }
    match arguments.iter().find(|argument| !argument.is_finite()) {
        Some(argument) => {
            Err(Error::new(ErrorKind::Argument, format!("the argument {argument} is not finite")))
        }
        None => Ok(()),
    }
}

impl Net {
    /// The exact point at these values of the parameters, which may lie outside the frame.
    ///
    /// ```
    /// let circle = polarform::net("(1 - t^2, 2t)/(1 + t^2)", &Default::default())?;
    /// let point = circle.evaluate(&["1/2"])?;
    /// assert_eq!([point[0].to_string(), point[1].to_string()], ["3/5", "4/5"]);
    /// # Ok::<(), polarform::Error>(())
    /// ```
    pub fn evaluate(&self, at: &[impl Display]) -> Result<Vec<BigRational>> {
        self.evaluate_at(&read_numbers(at)?)
    }

    pub(crate) fn evaluate_at(&self, at: &[Fraction]) -> Result<Vec<BigRational>> {
        check_argument_count(self.parameters().len(), at.len())?;
        let weights: Vec<Int> = match <[Fraction; 2]>::try_from(self.frame.local(at)) {
            Ok(local) if self.layout.is_triangle() => {
                let [a, b, unit] = homogeneous_point(&local);
                let c = unit - &a - &b;
                vec![a, b, c]
            }
            local => {
                let local = local.map_or_else(|local| local, Vec::from);
                local.iter().flat_map(|t| [t.denominator() - t.numerator(), t.numerator().clone()]).collect()
            }
        };
        let (columns, _) = self.points.over_common_divisor();
        let order = self.degree().iter().sum::<usize>() as f64;
        let multiplier = 1.0 + weights.iter().map(Int::bits).max().unwrap_or(0) as f64 / 64.0;
        let limbs = longest(&columns) as f64 / 64.0 + order * (multiplier - 1.0);
        let steps = columns.len() as f64 * self.layout.size() * order / 2.0;
        self.limits.check_work(steps * (40.0 + limbs * multiplier) + 4.0 * limbs * limbs)?;

        let collapse = |mut column: Vec<Int>| {
            de_casteljau(&self.layout, &mut column, 1, &weights);
            column.swap_remove(0)
        };
        let mut point: Vec<Int> = columns.into_iter().map(collapse).collect();
        match point.pop().filter(|weight| !weight.is_zero()) {
            Some(weight) => {
                Ok(point.into_iter().map(|x| Fraction::new(x, weight.clone()).to_big()).collect())
            }
            None => Err(Error::new(
                ErrorKind::Pole,
                format!("the denominator is zero at ({})", brief(&join(at, ", "))),
            )),
        }
    }

    /// Points in doubles, for any number of arguments at once.
    ///
    /// `at` holds each point's parameters, one point after another, and the result holds their
    /// coordinates in the same way. They carry the rounding errors of de Casteljau's algorithm,
    /// which are relative to the largest control point and weight. At a pole they are not finite.
    pub fn evaluate_f64(&self, at: &[f64]) -> Result<Vec<f64>> {
        let (parameters, dimension) = (self.parameters().len(), self.coordinates().len());
        check_doubles(parameters, at)?;
        let rows = self.points.balanced_doubles();
        // The local coordinates are affine in the parameters, so the frame's first corner and the
        // steps from it give them all.
        let corner = match self.layout.is_triangle() {
            true => self.frame.pairs[2].to_vec(),
            false => self.frame.pairs.iter().map(|[from, _]| from.clone()).collect(),
        };
        let slopes: Vec<Vec<f64>> = (0..parameters)
            .map(|axis| {
                let mut moved = corner.clone();
                moved[axis] += &Fraction::ONE;
                self.frame.local(&moved).iter().map(Fraction::to_double).collect()
            })
            .collect();
        let corner: Vec<f64> = corner.iter().map(Fraction::to_double).collect();

        let (mut cells, mut weights) = (rows.clone(), Vec::new());
        let mut points = Vec::with_capacity(at.len() / parameters * dimension);
        for point in at.chunks_exact(parameters) {
            let local = |k: usize| {
                (0..parameters).map(|axis| (point[axis] - corner[axis]) * slopes[axis][k]).sum::<f64>()
            };
            weights.clear();
            if self.layout.is_triangle() {
                weights.extend([local(0), local(1), 1.0 - local(0) - local(1)]);
            } else {
                weights.extend((0..parameters).map(local).flat_map(|t| [1.0 - t, t]));
            }
            cells.copy_from_slice(&rows);
            de_casteljau::<f64>(&self.layout, &mut cells, dimension + 1, &weights);
            let weight = if self.is_rational() { cells[dimension] } else { 1.0 };
            points.extend(cells[..dimension].iter().map(|x| x / weight));
        }
        Ok(points)
    }
}
