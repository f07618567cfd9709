//! Exact changes to a net: another frame, a higher degree, a graph.
//!
//! Each turns the net back into a plan in its own local coordinates, and runs the usual kernels.

use std::fmt::Display;
use std::sync::Arc;

use super::evaluate::check_argument_count;
use super::{Frame, Net, Points};
use crate::bernstein::Layout;
use crate::error::{Error, ErrorKind, Result};
use crate::formula::{Labels, read_number, read_numbers};
use crate::kernel::{BoxTransform, Transform, TriangleTransform};
use crate::number::integer::binomials;
use crate::number::{Fraction, Int};
use crate::plan::Plan;
use crate::wording::{brief, quoted_list};

impl Net {
    /// The same curve or surface over another frame of the same shape, inside this one or not.
    pub fn over(&self, frame: &Frame) -> Result<Self> {
        self.over_with(&self.local_plan(), frame)
    }

    pub(crate) fn over_with(&self, plan: &Plan, frame: &Frame) -> Result<Self> {
        plan.check_frame(frame)?;
        let local = if frame.is_triangle() {
            Frame::from_vertices(frame.pairs.iter().map(|vertex| self.frame.local(vertex)).collect())?
        } else {
            let [from, to] = [0, 1].map(|end| {
                self.frame.local(&frame.pairs.iter().map(|pair| pair[end].clone()).collect::<Vec<_>>())
            });
            Frame::from_ranges(from.into_iter().zip(to).map(Into::into).collect())?
        };
        Ok(Self { frame: frame.clone(), ..plan.net(&local)? })
    }

    /// The pieces that meet at a point of the frame: 2 of a curve, 4 of a rectangle, 3 of a triangle,
    /// and fewer where the point is on the border. A box's come in the order of its points. A
    /// triangle's have the point in place of r, of s and of t.
    ///
    /// ```
    /// let parabola = polarform::net("t, t^2", &Default::default())?;
    /// let pieces = parabola.split(&["1/3"])?;
    /// assert_eq!(pieces[1].frame().to_string(), "1/3..1");
    /// # Ok::<(), polarform::Error>(())
    /// ```
    pub fn split(&self, at: &[impl Display]) -> Result<Vec<Self>> {
        let at = read_numbers(at)?;
        check_argument_count(self.parameters().len(), at.len())?;
        let mut local = self.frame.local(&at);
        if self.layout.is_triangle() {
            local.push(&local[0] + &local[1]);
        }
        if local.iter().any(|share| share.is_negative() || *share > Fraction::ONE) {
            return Err(self.outside());
        }
        let frames: Vec<Frame> = if self.layout.is_triangle() {
            let with_point = |replaced: usize| {
                let vertex = |k: usize| if k == replaced { at.clone() } else { self.frame.pairs[k].to_vec() };
                Frame::from_vertices((0..3).map(vertex).collect()).ok()
            };
            (0..3).filter_map(with_point).collect()
        } else {
            self.layout.check(self.points.coordinates.len() << at.len().min(40), &self.limits)?;
            let cut = |frames: Vec<Frame>, (axis, at)| {
                frames.iter().flat_map(|frame| halves(frame, axis, at)).collect()
            };
            at.iter().enumerate().fold(vec![self.frame.clone()], cut)
        };
        let plan = self.local_plan();
        frames.iter().map(|frame| self.over_with(&plan, frame)).collect()
    }

    /// The two pieces of a curve, a rectangle or a box on each side of one parameter's value.
    pub fn split_along(&self, parameter: &str, at: impl Display) -> Result<[Self; 2]> {
        let at = read_number(at)?;
        if self.layout.is_triangle() {
            return Err(Error::new(
                ErrorKind::Argument,
                "a triangle is split at a point, not along a parameter",
            ));
        }
        let axis = self.parameters().iter().position(|name| name == parameter).ok_or_else(|| {
            Error::new(ErrorKind::Name, format!("`{}` is not a parameter", brief(parameter)))
                .with_help(format!("the parameters are {}", quoted_list(self.parameters())))
        })?;
        let [from, to] = &self.frame.pairs[axis];
        if !(from.min(to) < &at && &at < from.max(to)) {
            return Err(self.outside());
        }
        let (plan, frames) = (self.local_plan(), halves(&self.frame, axis, &at));
        Ok([self.over_with(&plan, &frames[0])?, self.over_with(&plan, &frames[1])?])
    }

    fn outside(&self) -> Error {
        Error::new(
            ErrorKind::Argument,
            format!("the place to split is not inside the frame {}", brief(&self.frame.to_string())),
        )
    }

    /// The same curve or surface at a higher degree: one number for every parameter, or one for each.
    pub fn raise_degree(&self, degree: &[usize]) -> Result<Self> {
        let layout = self.layout.raised(degree, self.parameters())?;
        if layout == self.layout {
            return Ok(self.clone());
        }
        self.over_with(&self.local_plan().widened(layout)?, &self.frame)
    }

    /// A box's points at a higher degree, with the signs of the weights kept.
    pub(crate) fn raised_points(self, layout: &Layout) -> Result<Points> {
        if *layout == self.layout {
            return Ok(self.points);
        }
        self.local_plan().widened(layout.clone())?.points(&Frame::unit_box(layout.degree().len()))
    }

    /// The net with its parameters put in front of its coordinates.
    pub(crate) fn graph(&self, rational: bool) -> Result<Self> {
        let degree: Vec<_> = self.degree().iter().map(|&n| if rational { n + 1 } else { n.max(1) }).collect();
        let mut plan = self.local_plan().widened(self.layout.raised(&degree, self.parameters())?)?;
        let parameters = self.parameters().len();
        // Each parameter is its value at the local origin, plus a slope times each local coordinate.
        let forms: Vec<Vec<Fraction>> = (0..parameters)
            .map(|p| match &self.frame.pairs[..] {
                [r, s, t] if self.layout.is_triangle() => vec![&r[p] - &t[p], &s[p] - &t[p], t[p].clone()],
                pairs => {
                    let slope = |axis| if axis == p { &pairs[p][1] - &pairs[p][0] } else { Fraction::ZERO };
                    (0..parameters).map(slope).chain([pairs[p][0].clone()]).collect()
                }
            })
            .collect();
        let unit = Fraction::common_denominator(forms.iter().flatten());
        let weights = plan.columns.last().expect("a local plan has weights");
        let times_weights = |form: &Vec<Fraction>| {
            let mut column = vec![Int::ZERO; weights.len()];
            for (index, weight) in plan.layout.indices().zip(weights).filter(|(_, weight)| !weight.is_zero())
            {
                for (axis, coefficient) in form.iter().enumerate() {
                    let position = plan.layout.position_with(|a| index[a] + usize::from(a == axis));
                    column[position] += weight * coefficient.numerator_over(&unit);
                }
            }
            column
        };
        let mut columns: Vec<_> = forms.iter().map(times_weights).collect();
        columns.extend(plan.columns.iter().map(|column| column.iter().map(|cell| cell * &unit).collect()));
        let coordinates = [self.parameters(), self.coordinates()].concat();
        plan = Plan {
            columns,
            scale: plan.scale * unit,
            labels: Arc::new(Labels { coordinates, ..Labels::clone(&self.labels) }),
            ..plan
        };
        self.over_with(&plan, &self.frame)
    }

    /// The plan, always with weights, whose net over the unit box or the standard triangle is this.
    pub(crate) fn local_plan(&self) -> Plan {
        let (mut columns, scale) = self.points.over_common_divisor();
        let factors = bernstein_factors(&self.layout);
        columns
            .iter_mut()
            .flat_map(|column| column.iter_mut().zip(&factors))
            .for_each(|(cell, factor)| *cell *= factor);
        let columns = if self.layout.is_triangle() {
            let vertices = [[1, 0, -1], [0, 1, -1], [0, 0, 1]].map(|vertex| vertex.map(Int::from));
            TriangleTransform::new(self.degree()[0], vertices).apply(&columns)
        } else {
            let matrix = [[0, 1], [1, -1]].map(|row| row.map(Int::from));
            BoxTransform::new(self.degree(), &vec![matrix; self.degree().len()]).apply(&columns)
        };
        Plan { labels: self.labels.clone(), layout: self.layout.clone(), columns, scale, limits: self.limits }
    }
}

impl Plan {
    /// The same plan, with a column for the denominator even if that is 1.
    pub(crate) fn with_weights(mut self) -> Self {
        if !self.is_rational() {
            let mut one = vec![Int::ZERO; self.layout.len()];
            one[0] = self.scale.clone();
            self.columns.push(one);
        }
        self
    }

    /// The same coefficients in a layout of higher degree.
    pub(crate) fn widened(self, layout: Layout) -> Result<Self> {
        layout.check(self.columns.len(), &self.limits)?;
        let positions: Vec<_> =
            self.layout.indices().map(|index| layout.position_with(|axis| index[axis])).collect();
        let widen = |column: Vec<Int>| {
            let mut wide = vec![Int::ZERO; layout.len()];
            positions.iter().zip(column).for_each(|(&position, cell)| wide[position] = cell);
            wide
        };
        Ok(Self { columns: self.columns.into_iter().map(widen).collect(), layout, ..self })
    }
}

/// The binomial or multinomial coefficient of each Bernstein polynomial.
pub(crate) fn bernstein_factors(layout: &Layout) -> Vec<Int> {
    let scaled = |factor: &Int, n: usize| {
        binomials(n).into_iter().map(|binomial| binomial * factor).collect::<Vec<_>>()
    };
    match *layout.degree() {
        [m] if layout.is_triangle() => {
            binomials(m).iter().enumerate().flat_map(|(i, factor)| scaled(factor, m - i)).collect()
        }
        ref degree => degree.iter().fold(vec![Int::ONE], |factors, &n| {
            factors.iter().flat_map(|factor| scaled(factor, n)).collect()
        }),
    }
}

/// The parts of a box on each side of a value, leaving out one that is empty.
fn halves(frame: &Frame, axis: usize, at: &Fraction) -> Vec<Frame> {
    let with_end = |end: usize| {
        let mut pairs = frame.pairs.clone();
        pairs[axis][end] = at.clone();
        Frame::from_ranges(pairs).ok()
    };
    [1, 0].into_iter().filter_map(with_end).collect()
}
