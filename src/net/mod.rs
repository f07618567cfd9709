//! The result: one Bézier patch.

pub(crate) mod evaluate;
mod frame;
mod lowered;
mod points;
mod polar;
mod reduce;
mod reshape;
pub(crate) mod transform;

use std::sync::Arc;

use num_rational::BigRational;

use crate::bernstein::{Layout, Shape};
use crate::error::Warning;
use crate::formula::Labels;
use crate::limits::Limits;
pub use frame::Frame;
pub(crate) use points::{Points, to_big};
pub use polar::PolarValue;
pub(crate) use reshape::bernstein_factors;

/// The exact control net of a Bézier curve, surface or volume.
///
/// Points come in one order everywhere. In a box the last parameter runs fastest. In a triangle
/// (r, s, t), b(i, j, k) is the polar value at i copies of r, j of s and k of t, with i outermost,
/// then j, both rising:
///
/// ```text
///  v                       s
///  ↑  2   5   8            2
///     1   4   7            1   4
///     0   3   6  → u     t 0   3   5 r
/// ```
///
/// Weights may be zero or negative, and the first that is not zero is positive. Where a weight is
/// zero the point is a direction, and is given undivided. Every double is the exact value correctly
/// rounded, and so infinite if that is past the largest double.
///
/// `Display` gives a table that is the same on every run and platform.
#[derive(Clone, Debug)]
pub struct Net {
    pub(crate) labels: Arc<Labels>,
    pub(crate) layout: Layout,
    pub(crate) frame: Frame,
    pub(crate) points: Points,
    pub(crate) limits: Limits,
}

impl Net {
    /// The kind of patch.
    pub fn shape(&self) -> Shape {
        self.layout.shape()
    }

    /// The degree in each parameter, or a triangle's one total degree.
    pub fn degree(&self) -> &[usize] {
        self.layout.degree()
    }

    /// The ranges or the triangle that the net covers.
    pub fn frame(&self) -> &Frame {
        &self.frame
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

    /// The formula's warnings.
    pub fn warnings(&self) -> &[Warning] {
        &self.labels.warnings
    }

    /// The number of control points.
    pub fn point_count(&self) -> usize {
        self.points.len()
    }

    /// Each point's index, in order: (i), (i, j) and so on for a box, and (i, j, k) for a triangle.
    pub fn indices(&self) -> impl Iterator<Item = Vec<usize>> + '_ {
        self.layout.indices()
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

    /// [`points`](Self::points) in doubles.
    pub fn points_f64(&self) -> Vec<Vec<f64>> {
        self.points.points_f64()
    }

    /// [`weights`](Self::weights) in doubles.
    pub fn weights_f64(&self) -> Vec<f64> {
        self.points.weights_f64()
    }

    /// [`homogeneous`](Self::homogeneous) in doubles.
    pub fn homogeneous_f64(&self) -> Vec<Vec<f64>> {
        self.points.homogeneous_f64()
    }

    /// The control point at an index, if the net has one there. A triangle's k may be left out.
    pub fn point(&self, index: &[usize]) -> Option<Vec<BigRational>> {
        let row = self.points.row(self.layout.position(index)?, false);
        Some(to_big(row.split_last()?.1))
    }

    /// The weight at an index.
    pub fn weight(&self, index: &[usize]) -> Option<BigRational> {
        Some(self.points.row(self.layout.position(index)?, false).pop()?.to_big())
    }

    /// [`point`](Self::point) in doubles.
    pub fn point_f64(&self, index: &[usize]) -> Option<Vec<f64>> {
        Some(self.points.point_doubles(self.layout.position(index)?, false))
    }
}

impl PartialEq for Net {
    fn eq(&self, other: &Self) -> bool {
        (&self.labels, &self.layout, &self.frame, &self.points)
            == (&other.labels, &other.layout, &other.frame, &other.points)
    }
}

impl Eq for Net {}
