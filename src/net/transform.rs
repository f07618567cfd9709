//! Projective maps of control points.

use std::fmt::Display;
use std::sync::Arc;

use super::{Net, Points};
use crate::circuit::usual_coordinate_name;
use crate::error::{Error, ErrorKind, Result};
use crate::formula::{Labels, read_list, read_numbers};
use crate::number::{Fraction, Int};
use crate::options::Options;
use crate::wording::{brief, count, quoted_list};

impl Net {
    /// The image under a homogeneous matrix, whose rows act on the column (x, y, …, 1).
    ///
    /// From d coordinates to e it has e + 1 rows of d + 1 numbers. A last row of (0, …, 0, 1) gives
    /// an affine map or a parallel projection, and any other a central projection.
    ///
    /// ```
    /// let cubic = polarform::net("t, t^2, t^3", &Default::default())?;
    /// // From the point (0, 0, 2) onto the plane z = 0.
    /// let shadow = cubic.transform(&[[2, 0, 0, 0], [0, 2, 0, 0], [0, 0, -1, 2]])?;
    /// assert_eq!(shadow.evaluate_f64(&[1.0])?, [2.0, 2.0]);
    /// # Ok::<(), polarform::Error>(())
    /// ```
    pub fn transform<T: Display>(&self, matrix: &[impl AsRef<[T]>]) -> Result<Self> {
        let mut net = self.clone();
        transform(&mut net.labels, &mut net.points, &read_matrix(matrix)?)?;
        Ok(net)
    }

    /// The net of some of the coordinates, each given by its name or by its position from 1.
    pub fn project(&self, coordinates: &[impl AsRef<str>]) -> Result<Self> {
        let mut net = self.clone();
        project(&mut net.labels, &mut net.points, coordinates)?;
        Ok(net)
    }
}

pub(crate) fn read_matrix<T: Display>(matrix: &[impl AsRef<[T]>]) -> Result<Vec<Vec<Fraction>>> {
    matrix.iter().map(|row| read_numbers(row.as_ref())).collect()
}

/// Applies the options' transform, and then their projection.
pub(crate) fn apply_options(labels: &mut Arc<Labels>, points: &mut Points, options: &Options) -> Result<()> {
    if let Some(text) = &options.transform {
        transform(labels, points, &rows(read_list("transform", text, options.limits)?))?;
    }
    options.project.as_ref().map_or(Ok(()), |coordinates| project(labels, points, coordinates))
}

/// The rows of a list that has either a tuple for each, or semicolons between them.
pub(crate) fn rows(items: Vec<(Vec<Fraction>, bool)>) -> Vec<Vec<Fraction>> {
    let has_tuples = items.iter().any(|(numbers, _)| numbers.len() > 1);
    let mut rows: Vec<Vec<Fraction>> = Vec::new();
    for (numbers, after_comma) in items {
        match rows.last_mut() {
            Some(row) if after_comma && !has_tuples => row.extend(numbers),
            _ => rows.push(numbers),
        }
    }
    rows
}

pub(crate) fn transform(
    labels: &mut Arc<Labels>,
    points: &mut Points,
    matrix: &[Vec<Fraction>],
) -> Result<()> {
    let dimension = points.coordinates.len();
    if matrix.len() < 2 || matrix.iter().any(|row| row.len() != dimension + 1) {
        let message = format!(
            "for {}, the matrix needs at least 2 rows of {} numbers",
            count(dimension, "coordinate"),
            dimension + 1
        );
        return Err(Error::new(ErrorKind::Dimension, message)
            .with_help("each row acts on (x, y, …, 1), and the last gives the weight"));
    }
    let unit = Fraction::common_denominator(matrix.iter().flatten());
    let combine = |row: &Vec<Fraction>| {
        let mut sum = vec![Int::ZERO; points.len()];
        for (entry, column) in row.iter().zip(points.columns()).filter(|(entry, _)| !entry.is_zero()) {
            let factor = entry.numerator_over(&unit);
            sum.iter_mut().zip(column).for_each(|(sum, cell)| *sum += cell * &factor);
        }
        sum
    };
    let columns: Vec<_> = matrix.iter().map(combine).collect();
    if columns.last().is_some_and(|weights| weights.iter().all(Int::is_zero)) {
        return Err(Error::new(ErrorKind::DivisionByZero, "the matrix sends every point to infinity"));
    }
    let divisors = points.divisors.iter().map(|divisor| divisor * &unit).collect();
    *points =
        Points::new(columns, matrix.len() - 1, divisors, points.smooth.take().filter(|_| unit.is_one()));
    points.normalize_sign();
    if matrix.len() - 1 != dimension {
        Arc::make_mut(labels).coordinates = (0..matrix.len() - 1).map(usual_coordinate_name).collect();
    }
    Ok(())
}

pub(crate) fn project(
    labels: &mut Arc<Labels>,
    points: &mut Points,
    coordinates: &[impl AsRef<str>],
) -> Result<()> {
    let names = &labels.coordinates;
    let unknown = |message: String| {
        Error::new(ErrorKind::Name, message).with_help(format!(
            "the coordinates are {}, or 1 to {}",
            quoted_list(names),
            names.len()
        ))
    };
    let find = |wanted: &str| {
        let numbered = wanted
            .parse::<usize>()
            .ok()
            .and_then(|n| n.checked_sub(1))
            .filter(|&position| position < names.len());
        let position = names.iter().position(|name| name == wanted).or(numbered);
        position.ok_or_else(|| unknown(format!("there is no coordinate `{}`", brief(wanted))))
    };
    let positions =
        coordinates.iter().map(|wanted| find(wanted.as_ref().trim())).collect::<Result<Vec<_>>>()?;
    if positions.is_empty() {
        return Err(unknown("a projection needs at least one coordinate".into()));
    }
    points.coordinates = positions.iter().map(|&position| points.coordinates[position].clone()).collect();
    let names = positions.iter().map(|&position| names[position].clone()).collect();
    Arc::make_mut(labels).coordinates = names;
    Ok(())
}
