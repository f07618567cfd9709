//! A B-spline's points at given parameters, exactly and in doubles.

use std::collections::BTreeMap;

use super::{Nurbs, pieces};
use crate::error::Result;
use crate::limits::Budget;
use crate::net::evaluate::{self, check_argument_count, check_doubles};
use crate::number::Fraction;

pub(crate) fn exactly(spline: &Nurbs, at: &[Fraction], budget: &mut Budget) -> Result<Vec<Fraction>> {
    check_argument_count(spline.axes.len(), at.len())?;
    let spans: Vec<_> = spline.axes.iter().zip(at).map(|(axis, t)| axis.span_of(t)).collect();
    evaluate::exactly(&pieces::piece(spline, &spans, budget)?, at, budget)
}

/// Each piece that is needed is cut out once, exactly.
pub(crate) fn in_doubles(spline: &Nurbs, at: &[f64], budget: &mut Budget) -> Result<Vec<f64>> {
    let (parameters, dimension) = (spline.axes.len(), spline.coordinates().len());
    check_doubles(parameters, at)?;
    let knots = spline.knots_f64();
    let mut members = BTreeMap::<Vec<usize>, Vec<usize>>::new();
    let mut spans = Vec::new();
    for (number, point) in at.chunks_exact(parameters).enumerate() {
        spans.clear();
        spans.extend(spline.axes.iter().zip(&knots).zip(point).map(|((axis, knots), t)| {
            knots.partition_point(|knot| knot <= t).clamp(axis.degree + 1, axis.point_count()) - 1
        }));
        match members.get_mut(&spans) {
            Some(members) => members.push(number),
            None => _ = members.insert(spans.clone(), vec![number]),
        }
    }
    let mut points = vec![0.0; at.len() / parameters * dimension];
    for (spans, members) in members {
        let arguments: Vec<f64> =
            members.iter().flat_map(|number| &at[number * parameters..][..parameters]).copied().collect();
        let values = evaluate::in_doubles(&pieces::piece(spline, &spans, budget)?, &arguments, budget)?;
        for (number, point) in members.iter().zip(values.chunks_exact(dimension)) {
            points[number * dimension..][..dimension].copy_from_slice(point);
        }
    }
    Ok(points)
}
