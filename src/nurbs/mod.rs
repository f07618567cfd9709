//! The result for CAD: one B-spline with positive weights.

mod angular;
mod knots;
mod model;
mod pieces;
mod poles;
mod refine;
mod zeros;

use std::fmt::Display;
use std::sync::Arc;

use num_rational::BigRational;

use crate::bernstein::{Layout, Shape};
use crate::error::{Result, Warning};
use crate::formula::{Labels, read_numbers};
use crate::limits::Limits;
use crate::net::evaluate::{check_argument_count, check_doubles};
use crate::net::{Net, Points, to_big, transform};
use crate::number::Fraction;
pub(crate) use knots::Knots;
pub(crate) use model::Model;

/// An exact B-spline curve, surface or volume whose weights are all positive, as CAD needs them.
///
/// The knots are clamped, rising values of the formula's own parameters, and the degree is at least 1.
/// Points come in the order of a [`Net`]'s: the last parameter runs fastest.
///
/// Where a parameter is an angle, the knots are the angles at which pieces join, as the nearest
/// doubles if they are irrational. That rounding moves no point of the shape. Between two knots the
/// parameter is not the angle.
///
/// ```
/// let circle = polarform::nurbs("cos t, sin t", &Default::default())?;
/// assert!(circle.is_exact());
/// assert_eq!(circle.degree(), [2]);
/// assert_eq!(circle.weights_f64(), [1.0, 1.0, 2.0, 1.0, 1.0, 1.0, 2.0, 1.0, 1.0]);
/// # Ok::<(), polarform::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Nurbs {
    pub(crate) labels: Arc<Labels>,
    pub(crate) axes: Vec<Knots>,
    /// Inside the crate, the weights of a [`Model`]'s spline may still be of any sign.
    pub(crate) points: Points,
    pub(crate) exact: bool,
    pub(crate) limits: Limits,
}

impl Net {
    /// The same shape as one B-spline with positive weights, with a few knots where they are needed.
    ///
    /// A range that runs backwards is turned round. A triangle (r, s, t) becomes a rectangle over the
    /// unit square, whose (a, b) is the point a·r + (1 − a)·(b·s + (1 − b)·t). It is an error if the
    /// denominator has a zero on the frame.
    pub fn to_nurbs(&self) -> Result<Nurbs> {
        Model::from(self).nurbs()
    }
}

impl Nurbs {
    /// A curve, a rectangle or a box.
    pub fn shape(&self) -> Shape {
        Shape::of_box(self.axes.len())
    }

    /// The degree in each parameter.
    pub fn degree(&self) -> Vec<usize> {
        self.axes.iter().map(|axis| axis.degree).collect()
    }

    /// The number of control points along each parameter.
    pub fn size(&self) -> Vec<usize> {
        self.axes.iter().map(Knots::point_count).collect()
    }

    /// Each parameter's knots, with repeats.
    pub fn knots(&self) -> Vec<Vec<BigRational>> {
        self.axes.iter().map(|axis| to_big(&axis.values)).collect()
    }

    /// [`knots`](Self::knots) in doubles.
    pub fn knots_f64(&self) -> Vec<Vec<f64>> {
        self.axes.iter().map(|axis| axis.values.iter().map(Fraction::to_double).collect()).collect()
    }

    /// The parameters' names, in order.
    pub fn parameters(&self) -> &[String] {
        &self.labels.parameters
    }

    /// The coordinates' names, in order.
    pub fn coordinates(&self) -> &[String] {
        &self.labels.coordinates
    }

    /// Whether any weight is other than 1.
    pub fn is_rational(&self) -> bool {
        self.points.weights.is_some()
    }

    /// Whether it is the formula's shape exactly, with no irrational constant or end of a range rounded.
    pub fn is_exact(&self) -> bool {
        self.exact
    }

    /// The formula's warnings, with one that says what was rounded if anything was.
    pub fn warnings(&self) -> &[Warning] {
        &self.labels.warnings
    }

    /// Every control point (x, y, …).
    pub fn points(&self) -> Vec<Vec<BigRational>> {
        self.points.big_points()
    }

    /// Every weight.
    pub fn weights(&self) -> Vec<BigRational> {
        self.points.big_weights()
    }

    /// Every homogeneous point (w·x, w·y, …, w).
    pub fn homogeneous(&self) -> Vec<Vec<BigRational>> {
        self.points.rows_with(true, to_big)
    }

    /// [`points`](Self::points) in correctly rounded doubles.
    pub fn points_f64(&self) -> Vec<Vec<f64>> {
        self.points.points_f64()
    }

    /// [`weights`](Self::weights) in correctly rounded doubles.
    pub fn weights_f64(&self) -> Vec<f64> {
        self.points.weights_f64()
    }

    /// [`homogeneous`](Self::homogeneous) in correctly rounded doubles.
    pub fn homogeneous_f64(&self) -> Vec<Vec<f64>> {
        self.points.homogeneous_f64()
    }

    /// The exact point at these values of the parameters. Past the knots, the end pieces go on.
    pub fn evaluate(&self, at: &[impl Display]) -> Result<Vec<BigRational>> {
        let at = read_numbers(at)?;
        check_argument_count(self.axes.len(), at.len())?;
        let spans: Vec<_> = self.axes.iter().zip(&at).map(|(axis, t)| axis.span_of(t)).collect();
        self.piece(&spans)?.evaluate_at(&at)
    }

    /// Points in doubles, as [`Net::evaluate_f64`] gives them.
    pub fn evaluate_f64(&self, at: &[f64]) -> Result<Vec<f64>> {
        let (parameters, dimension) = (self.axes.len(), self.coordinates().len());
        check_doubles(parameters, at)?;
        let breaks: Vec<Vec<f64>> =
            self.axes.iter().map(|axis| axis.breaks().iter().map(|t| t.to_double()).collect()).collect();
        let pieces = self.pieces()?;
        let mut members = vec![Vec::new(); pieces.len()];
        for (number, point) in at.chunks_exact(parameters).enumerate() {
            let step = |piece: usize, (breaks, t): (&Vec<f64>, &f64)| {
                piece * (breaks.len() - 1) + breaks[1..breaks.len() - 1].partition_point(|knot| knot <= t)
            };
            members[breaks.iter().zip(point).fold(0, step)].push(number);
        }
        let mut points = vec![0.0; at.len() / parameters * dimension];
        for (piece, members) in pieces.iter().zip(members).filter(|(_, members)| !members.is_empty()) {
            let arguments: Vec<f64> =
                members.iter().flat_map(|number| &at[number * parameters..][..parameters]).copied().collect();
            for (number, point) in members.iter().zip(piece.evaluate_f64(&arguments)?.chunks_exact(dimension))
            {
                points[number * dimension..][..dimension].copy_from_slice(point);
            }
        }
        Ok(points)
    }

    /// The image under a homogeneous matrix, as for [`Net::transform`], with more knots if it needs them.
    pub fn transform<T: Display>(&self, matrix: &[impl AsRef<[T]>]) -> Result<Self> {
        let mut spline = self.clone();
        transform::transform(&mut spline.labels, &mut spline.points, &transform::read_matrix(matrix)?)?;
        Model::from(&spline).nurbs()
    }

    /// The B-spline of some of the coordinates, each given by its name or by its position from 1.
    pub fn project(&self, coordinates: &[impl AsRef<str>]) -> Result<Self> {
        let mut spline = self.clone();
        transform::project(&mut spline.labels, &mut spline.points, coordinates)?;
        Ok(spline)
    }

    /// The order of the control points.
    pub(crate) fn grid(&self) -> Layout {
        Layout::boxed(self.axes.iter().map(|axis| axis.point_count() - 1).collect())
    }
}

impl PartialEq for Nurbs {
    fn eq(&self, other: &Self) -> bool {
        (&self.labels, &self.axes, &self.points, self.exact)
            == (&other.labels, &other.axes, &other.points, other.exact)
    }
}

impl Eq for Nurbs {}
