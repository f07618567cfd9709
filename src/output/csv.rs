//! Comma-separated values. Names are letters, digits and underscores, so nothing needs quoting.

use super::listing::{Listing, Subject};
use crate::error::Result;
use crate::wording::join;

/// A B-spline has a last column for each parameter, with the knots at which the point is a polar value.
pub(super) fn write(listing: &Listing) -> Result<String> {
    let axes = if let Subject::Nurbs(nurbs) = listing.subject { &nurbs.axes[..] } else { &[] };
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
