//! JSON, with exact numbers as strings in lowest terms. `stored` reads it back.

use std::fmt::Write;

use super::decimal::Decimal;
use super::listing::{Listing, Subject};
use crate::error::Result;
use crate::formula::Accuracy;
use crate::number::{Fraction, IntExt};
use crate::wording::join;

pub(super) const VERSION: u64 = 1;

pub(super) fn write(listing: &Listing) -> Result<String> {
    let mut text = String::with_capacity(512);
    _ = write!(text, "{{\"version\": {VERSION}");
    match listing.subject {
        Subject::Net(net) => text.extend([", \"shape\": \"", net.shape().name(), "\""]),
        Subject::Nurbs(nurbs) => text.extend([", \"shape\": \"", nurbs.shape().name(), "\""]),
        Subject::Polar => {}
    }
    push_names(&mut text, "parameters", &listing.labels.parameters);
    push_names(&mut text, "coordinates", &listing.labels.coordinates);
    match listing.subject {
        Subject::Net(net) => {
            _ = write!(text, ",\n \"degree\": {:?}", net.degree());
            push_lists(&mut text, "frame", &net.frame.pairs, listing)?;
            // Only a piece of a B-spline can be other than exact.
            if net.labels.accuracy != Accuracy::Exact {
                text += ", \"exact\": false";
            }
        }
        Subject::Nurbs(nurbs) => {
            let angles: Vec<_> = nurbs.axes.iter().map(|axis| axis.is_angle).collect();
            _ = write!(
                text,
                ",\n \"degree\": {:?}, \"size\": {:?}, \"angles\": {angles:?}",
                nurbs.degree(),
                nurbs.size()
            );
            push_lists(
                &mut text,
                "knots",
                &nurbs.axes.iter().map(|axis| &axis.values).collect::<Vec<_>>(),
                listing,
            )?;
            _ = write!(text, ",\n \"exact\": {}", nurbs.is_exact());
            if let Some(bound) = nurbs.error_bound() {
                _ = write!(text, ", \"error_bound\": {bound:e}, \"proven\": {}", nurbs.is_proven());
            }
        }
        Subject::Polar => {}
    }
    _ = write!(
        text,
        ", \"rational\": {}, \"homogeneous\": {},",
        listing.is_rational(),
        listing.view.homogeneous
    );

    let stretches = if listing.view.float { vec![float_rows(listing)?] } else { exact_rows(listing) };
    text.reserve(stretches.iter().map(|[points, weights]| points.len() + weights.len()).sum::<usize>() + 64);
    let (points, weights): (Vec<_>, Vec<_>) = stretches.into_iter().map(<(String, String)>::from).unzip();
    let single = matches!(listing.subject, Subject::Polar);
    for (name, stretches) in [("point", points), ("weight", weights)] {
        _ = write!(text, "\n \"{name}{}", if single { "\": " } else { "s\": [\n" });
        stretches.into_iter().for_each(|stretch| text += &stretch);
        text.truncate(text.len() - ",\n".len());
        text += if single { "," } else { "\n ]," };
    }
    text.pop();
    text += "}\n";
    Ok(text)
}

/// Names are letters, digits and underscores, so nothing needs escaping.
fn push_names(text: &mut String, key: &str, names: &[String]) {
    text.extend([", \"", key, "\": ["]);
    for (position, name) in names.iter().enumerate() {
        text.extend([if position == 0 { "\"" } else { ", \"" }, name, "\""]);
    }
    text.push(']');
}

fn push_lists(
    text: &mut String,
    key: &str,
    lists: &[impl AsRef<[Fraction]>],
    listing: &Listing,
) -> Result<()> {
    let quote = if listing.view.float { "" } else { "\"" };
    text.extend([", \"", key, "\": ["]);
    for (position, list) in lists.iter().enumerate() {
        *text += if position == 0 { "[" } else { ", [" };
        for (position, number) in list.as_ref().iter().enumerate() {
            text.extend([if position == 0 { "" } else { ", " }, quote, &listing.number(number)?, quote]);
        }
        text.push(']');
    }
    text.push(']');
    Ok(())
}

/// The lines of the points and of the weights, a stretch at a time. This is the hot path of the
/// commonest job, so each row goes from the reduction straight into the text.
fn exact_rows(listing: &Listing) -> Vec<[String; 2]> {
    let (reducer, decimal) = (listing.points.reducer(), Decimal::new(listing.points.limbs()));
    listing.points.in_stretches(|indices| {
        let mut row = Vec::new();
        // Enough for numbers as long as the one in the middle, which saves most regrowing.
        let room =
            indices.len() * (8 + listing.points.divisors[indices.start.midpoint(indices.end)].bits() * 2 / 3);
        let mut points = Vec::with_capacity(room * listing.labels.coordinates.len());
        let mut weights = Vec::with_capacity(if listing.is_rational() { room } else { 8 * indices.len() });
        for index in indices {
            listing.points.reduce_into(index, listing.view.homogeneous, &reducer, &mut row);
            let (weight, point) = row.split_last().expect("a row ends with its weight");
            for (position, coordinate) in point.iter().enumerate() {
                points.extend_from_slice(if position == 0 { b"  [\"" } else { b"\", \"" });
                decimal.push(&mut points, coordinate);
            }
            points.extend_from_slice(b"\"],\n");
            weights.extend_from_slice(b"  \"");
            decimal.push(&mut weights, weight);
            weights.extend_from_slice(b"\",\n");
        }
        [points, weights].map(|bytes| String::from_utf8(bytes).expect("the text is ASCII"))
    })
}

fn float_rows(listing: &Listing) -> Result<[String; 2]> {
    let (mut points, mut weights) = (String::new(), String::new());
    for row in listing.rows()? {
        let (weight, point) = row.split_last().expect("a row ends with its weight");
        _ = writeln!(points, "  [{}],", join(point, ", "));
        _ = writeln!(weights, "  {weight},");
    }
    Ok([points, weights])
}
