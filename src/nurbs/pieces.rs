//! Between B-splines and their Bézier pieces.

use std::sync::Arc;

use super::knots::Grid;
use super::{Knots, Nurbs};
use crate::bernstein::Layout;
use crate::error::Result;
use crate::formula::Labels;
use crate::kernel::triangle_position;
use crate::limits::Limits;
use crate::net::{Frame, Net, Points};
use crate::number::Fraction;

impl Nurbs {
    /// The Bézier pieces between the knots, with the last parameter running fastest.
    pub fn pieces(&self) -> Result<Vec<Net>> {
        let spans: Vec<_> = self.axes.iter().map(Knots::spans).collect();
        let pieces = Layout::boxed(spans.iter().map(|spans| spans.len() - 1).collect());
        let piece = |index: Vec<usize>| {
            self.piece(&spans.iter().zip(index).map(|(spans, k)| spans[k]).collect::<Vec<_>>())
        };
        pieces.indices().map(piece).collect()
    }

    /// The piece that starts at these knots. Its weights keep the spline's signs.
    pub(super) fn piece(&self, spans: &[usize]) -> Result<Net> {
        let (layout, grid) = (Layout::boxed(self.degree()), self.grid());
        let position =
            |index: Vec<usize>| grid.position_with(|axis| spans[axis] - self.axes[axis].degree + index[axis]);
        let mut points = self.points.select(&layout.indices().map(position).collect::<Vec<_>>());
        let axes = || self.axes.iter().zip(spans.iter().copied());
        let ends = axes().map(|(axis, span)| [0, 1].map(|end| axis.values[span + end].clone())).collect();
        if axes().any(|(axis, span)| axis.bezier_steps(span).next().is_some()) {
            let (width, mut rows) = (self.coordinates().len() + 1, points.homogeneous_rows().concat());
            self.limits.check_work(1000.0 * (rows.len() * self.degree().iter().sum::<usize>()) as f64)?;
            let mut stride = rows.len();
            for (axis, span) in axes() {
                stride /= axis.degree + 1;
                for (target, other, share) in axis.bezier_steps(span) {
                    for at in (0..rows.len())
                        .step_by(stride * (axis.degree + 1))
                        .flat_map(|block| block..block + stride)
                    {
                        let step = &share * &(&rows[at + other * stride] - &rows[at + target * stride]);
                        rows[at + target * stride] += &step;
                    }
                }
            }
            points = Points::from_rows(rows.chunks_exact(width));
        }
        Ok(Net {
            labels: self.labels.clone(),
            layout,
            frame: Frame::from_ranges(ends)?,
            points,
            limits: self.limits,
        })
    }

    /// Joins Bézier pieces that agree along their borders, given with the last parameter running fastest.
    pub(super) fn join(
        labels: Arc<Labels>,
        axes: Vec<Knots>,
        mut pieces: Vec<Points>,
        exact: bool,
        limits: Limits,
    ) -> Self {
        if pieces.len() == 1 {
            return Self { labels, axes, points: pieces.remove(0), exact, limits };
        }
        let grid = Layout::boxed(axes.iter().map(|axis| axis.point_count() - 1).collect());
        let source = |index: Vec<usize>| {
            axes.iter().zip(index).fold((0, 0), |(piece, position), (axis, i)| {
                let count = (axis.point_count() - 1) / axis.degree;
                let k = (i / axis.degree).min(count - 1);
                (piece * count + k, position * (axis.degree + 1) + i - k * axis.degree)
            })
        };
        let sources: Vec<_> =
            grid.indices().map(source).map(|(piece, position)| (&pieces[piece], position)).collect();
        Self { points: Points::gather(&sources), labels, axes, exact, limits }
    }

    /// A net as a spline of one piece, whose weights may still be of any sign.
    pub(super) fn from_net(net: &Net, exact: bool) -> Result<Self> {
        let raised = net.raise_degree(&net.degree().iter().map(|&n| n.max(1)).collect::<Vec<_>>())?;
        let net = if net.layout.is_triangle() { collapsed_rectangle(&raised)? } else { raised };
        let (degree, pairs) = (net.degree(), &net.frame.pairs);
        let backwards: Vec<bool> = pairs.iter().map(|[from, to]| from > to).collect();
        let turned = |index: Vec<usize>| {
            net.layout
                .position_with(|axis| if backwards[axis] { degree[axis] - index[axis] } else { index[axis] })
        };
        let points = net.points.select(&net.layout.indices().map(turned).collect::<Vec<_>>());
        let axis = |(&n, [from, to]): (&usize, &[Fraction; 2])| {
            Knots::joining(n, &[from.min(to).clone(), from.max(to).clone()], false)
        };
        Ok(Self::join(
            net.labels.clone(),
            degree.iter().zip(pairs).map(axis).collect(),
            vec![points],
            exact,
            net.limits,
        ))
    }

    pub(super) fn to_grid(&self) -> Grid {
        Grid {
            axes: self.axes.clone(),
            cells: self.points.homogeneous_rows().concat(),
            width: self.coordinates().len() + 1,
        }
    }
}

/// A triangle of degree m as a patch of bidegree (m, m): its rows, each raised to degree m.
fn collapsed_rectangle(triangle: &Net) -> Result<Net> {
    let m = triangle.degree()[0];
    let layout = Layout::boxed(vec![m, m]);
    layout.check(triangle.coordinates().len() + 1, &triangle.limits)?;
    triangle.limits.check_work((m as f64).powi(4) * triangle.coordinates().len() as f64)?;
    let row = |i: usize| {
        let points =
            triangle.points.select(&(0..=m - i).map(|j| triangle_position(m, i, j)).collect::<Vec<_>>());
        let (labels, limits) = (triangle.labels.clone(), triangle.limits);
        let curve =
            Net { labels, layout: Layout::boxed(vec![m - i]), frame: Frame::unit_box(1), points, limits };
        curve.raised_points(&Layout::boxed(vec![m]))
    };
    let rows = (0..=m).map(row).collect::<Result<Vec<_>>>()?;
    let points =
        Points::gather(&rows.iter().flat_map(|row| (0..=m).map(move |j| (row, j))).collect::<Vec<_>>());
    Ok(Net {
        labels: triangle.labels.clone(),
        layout,
        frame: Frame::unit_box(2),
        points,
        limits: triangle.limits,
    })
}
