//! A Bézier curve or rectangle in space, in doubles.

use super::Vector;
use crate::error::{Error, ErrorKind, Result};
use crate::net::Points;
use crate::nurbs::{Knots, Nurbs};

/// A homogeneous point.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Weighted {
    pub scaled: Vector,
    pub weight: f64,
}

impl Weighted {
    pub fn point(self) -> Vector {
        Vector(self.scaled.0.map(|x| x / self.weight))
    }

    fn towards(self, other: Self, t: f64) -> Self {
        Self {
            scaled: self.scaled * (1.0 - t) + other.scaled * t,
            weight: self.weight * (1.0 - t) + other.weight * t,
        }
    }
}

/// A curve has degree 0 along the second axis, which runs fastest.
#[derive(Clone, Debug)]
pub(crate) struct Patch {
    pub degree: [usize; 2],
    pub points: Vec<Weighted>,
}

pub(crate) fn past_doubles() -> Error {
    Error::new(ErrorKind::Format, "the shape has a value that no double holds")
        .with_help("scale the formula or narrow its range; a NURBS in JSON keeps any value exactly")
}

fn weighted(points: &Points) -> Result<Vec<Weighted>> {
    let (rows, dimension) = (points.balanced_doubles(), points.coordinates.len());
    let point = |row: &[f64]| Weighted { scaled: Vector::padded(&row[..dimension]), weight: row[dimension] };
    if rows.iter().all(|x| x.is_finite()) {
        Ok(rows.chunks_exact(dimension + 1).map(point).collect())
    } else {
        Err(past_doubles())
    }
}

impl Patch {
    /// Takes a curve or a rectangle in up to three coordinates.
    #[cfg(feature = "plot")]
    pub fn new(net: &crate::net::Net) -> Result<Self> {
        Ok(Self {
            degree: [0, 1].map(|axis| net.degree().get(axis).copied().unwrap_or(0)),
            points: weighted(&net.points)?,
        })
    }

    /// The pieces of a curve or a surface, with the second axis running fastest. Its weights are
    /// positive, so they can be cut out in doubles.
    pub fn all(nurbs: &Nurbs) -> Result<Vec<Self>> {
        let points = weighted(&nurbs.points)?;
        if !points.iter().all(|point| point.weight.is_normal()) {
            return Err(past_doubles());
        }
        let degree = [0, 1].map(|axis| nurbs.axes.get(axis).map_or(0, |knots| knots.degree));
        let columns = nurbs.axes.get(1).map_or(1, Knots::point_count);
        // For each span, its first control point and the steps to its Bézier points.
        let spans = |axis: usize| {
            let Some(knots) = nurbs.axes.get(axis) else { return vec![(0, Vec::new())] };
            let steps = |span| {
                knots
                    .bezier_steps(span)
                    .map(|(target, other, share)| (target, other, share.to_double()))
                    .collect()
            };
            knots.spans().into_iter().map(|span| (span - knots.degree, steps(span))).collect()
        };
        let (us, vs, width) = (spans(0), spans(1), degree[1] + 1);
        let mut patches = Vec::with_capacity(us.len() * vs.len());
        for ((first_row, u_steps), (first_column, v_steps)) in
            us.iter().flat_map(|u| vs.iter().map(move |v| (u, v)))
        {
            let rows =
                (0..=degree[0]).flat_map(|i| &points[(first_row + i) * columns + first_column..][..width]);
            let mut points: Vec<_> = rows.copied().collect();
            for (&(target, other, share), j) in
                u_steps.iter().flat_map(|step| (0..width).map(move |j| (step, j)))
            {
                points[target * width + j] =
                    points[target * width + j].towards(points[other * width + j], share);
            }
            for row in points.chunks_exact_mut(width) {
                v_steps
                    .iter()
                    .for_each(|&(target, other, share)| row[target] = row[target].towards(row[other], share));
            }
            patches.push(Self { degree, points });
        }
        Ok(patches)
    }

    fn at(&self, i: usize, j: usize) -> Weighted {
        self.points[i * (self.degree[1] + 1) + j]
    }

    /// The part between two values along an axis, by de Casteljau's algorithm at each.
    pub fn between(&self, axis: usize, from: f64, to: f64) -> Self {
        let mut part = self.clone();
        let n = self.degree[axis];
        let stride = if axis == 0 { self.degree[1] + 1 } else { 1 };
        for cells in part.points.chunks_exact_mut(stride * (n + 1)) {
            for round in (1..=n).filter(|_| to < 1.0) {
                (round * stride..cells.len())
                    .rev()
                    .for_each(|at| cells[at] = cells[at - stride].towards(cells[at], to));
            }
            for round in (1..=n).filter(|_| from > 0.0) {
                (0..cells.len() - round * stride)
                    .for_each(|at| cells[at] = cells[at].towards(cells[at + stride], from / to));
            }
        }
        part
    }

    /// The patch lowered to degree 1 along an axis, in such a way that at `t` it keeps its points and
    /// the directions of its derivatives.
    pub fn tangent(&self, axis: usize, t: f64) -> Self {
        let mut degree = self.degree;
        let n = degree[axis];
        degree[axis] = n.min(1);
        let stride = if axis == 0 { degree[1] + 1 } else { 1 };
        let mut points = Vec::with_capacity((degree[0] + 1) * (degree[1] + 1));
        for cells in self.points.clone().chunks_exact_mut(stride * (n + 1)) {
            for round in 1..n {
                (0..cells.len() - round * stride)
                    .for_each(|at| cells[at] = cells[at].towards(cells[at + stride], t));
            }
            points.extend_from_slice(&cells[..stride * (degree[axis] + 1)]);
        }
        Self { degree, points }
    }

    /// The point at (u, v) and its two derivatives, given the [`tangent`](Self::tangent) along axis 0 at u.
    pub fn jet(&self, u: f64, v: f64, degree: [usize; 2]) -> [Vector; 3] {
        let bilinear = self.tangent(1, v);
        let corner = |i: usize, j: usize| bilinear.at(i, j.min(bilinear.degree[1]));
        let along_u = [0, 1].map(|i| corner(i, 0).towards(corner(i, 1), v));
        let along_v = [0, 1].map(|j| corner(0, j).towards(corner(1, j), u));
        let here = along_u[0].towards(along_u[1], u);
        let derivative = |[a, b]: [Weighted; 2], n: usize| {
            (b.scaled - a.scaled - here.point() * (b.weight - a.weight)) * (n as f64 / here.weight)
        };
        [here.point(), derivative(along_u, degree[0]), derivative(along_v, degree[1])]
    }

    pub fn evaluate(&self, u: f64, v: f64) -> [Vector; 3] {
        self.tangent(0, u).jet(u, v, self.degree)
    }

    /// (0, 0), (0, 1), (1, 0) and (1, 1).
    pub fn corners(&self) -> [Vector; 4] {
        let [p, q] = self.degree;
        [(0, 0), (0, q), (p, 0), (p, q)].map(|(i, j)| self.at(i, j).point())
    }

    /// With positive weights: bounds on how far the edges along each axis stray from their chords,
    /// and on how far the whole patch strays from two triangles on its corners.
    ///
    /// The difference from the bilinear patch on the corners is rational, one degree higher each way,
    /// and so lies in the convex hull of its own control points.
    pub fn deviation(&self) -> ([f64; 2], f64) {
        let ([p, q], corners) = (self.degree, self.corners());
        let (mut edges, mut whole) = ([0f64; 2], 0f64);
        for (i, j) in (0..=p + 1).flat_map(|i| (0..=q + 1).map(move |j| (i, j))) {
            let mut sum = Weighted::default();
            for (a, b) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
                let share = [p + 1 - i, i][a] * [q + 1 - j, j][b];
                if share > 0 {
                    let Weighted { scaled, weight } = self.at(i - a, j - b);
                    sum.scaled = sum.scaled + (scaled - corners[2 * a + b] * weight) * share as f64;
                    sum.weight += weight * share as f64;
                }
            }
            let distance = sum.point().length();
            whole = whole.max(distance);
            for (edge, on_edge) in edges.iter_mut().zip([j == 0 || j > q, i == 0 || i > p]) {
                *edge = if on_edge { edge.max(distance) } else { *edge };
            }
        }
        let twist = (corners[0] - corners[1] - corners[2] + corners[3]).length() / 4.0;
        (edges, whole + twist)
    }
}
