//! Comma-separated values. Names are letters, digits and underscores, so nothing needs quoting.

use super::listing::{Listing, Subject};
use crate::error::Result;
use crate::limits::Budget;
use crate::number::Fraction;
use crate::wording::join;

/// A B-spline has a last column for each parameter, with the knots at which the point is a polar value.
pub(super) fn write(listing: &Listing) -> Result<String> {
    let mut axes = &[][..];
    if let Subject::Nurbs(nurbs) = listing.subject {
        axes = &nurbs.axes;
        let knots = (nurbs.points.len() * nurbs.degree().iter().sum::<usize>()) as f64;
        let limbs =
            axes.iter().flat_map(|axis| &axis.values).map(Fraction::limb_count).max().unwrap_or(0) as f64;
        Budget::whole(nurbs.limits).foresee(knots * limbs * (50.0 + limbs), knots * 10.0 * limbs)?;
    }
    let (index_headings, indices) = listing.indices();
    let knot_headings = listing.labels.parameters.iter().take(axes.len()).map(|name| format!("knots_{name}"));
    let mut text =
        join(index_headings.into_iter().chain(listing.headings()).chain(knot_headings), ",") + "\n";
    for (index, mut row) in indices.iter().zip(listing.rows()?) {
        for (axis, &i) in axes.iter().zip(index) {
            row.push(listing.numbers(axis.arguments(i))?.join(" "));
        }
        text += &join(index.iter().map(usize::to_string).chain(row), ",");
        text.push('\n');
    }
    Ok(text)
}
