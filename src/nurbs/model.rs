//! A shape before its weights are made positive: what `nurbs`, `export` and `plot` all start from.

use std::sync::Arc;

use super::zeros::{self, Finding, Verdict};
use super::{Knots, Nurbs, refine};
use crate::algebra::{Fraction, Int, IntExt};
use crate::error::{Error, ErrorKind, Result, Warning};
use crate::formula::{Labels, Rewritten, Sweep, rewrite};
use crate::kernel::Matrix;
use crate::net::{Frame, Net, transform};
use crate::options::Options;
use crate::plan::{Layout, Plan};
use crate::syntax::Tree;
use crate::wording::{join, roughly};

#[derive(Clone)]
pub(crate) enum Model {
    Patch {
        net: Net,
        exact: bool,
    },
    /// Several pieces. Where the sweeps of its angles are known, new knots are placed at true angles.
    Spline {
        spline: Nurbs,
        sweeps: Vec<Option<Sweep>>,
    },
}

impl From<&Net> for Model {
    fn from(net: &Net) -> Self {
        Self::Patch { net: net.clone(), exact: true }
    }
}

impl From<&Nurbs> for Model {
    fn from(spline: &Nurbs) -> Self {
        Self::Spline { spline: spline.clone(), sweeps: vec![None; spline.axes.len()] }
    }
}

impl Model {
    pub fn new(text: &str, options: &Options) -> Result<Self> {
        let tree = Tree::parse_with(text, options)?;
        let model = Self::from_rewritten(rewrite(&tree, 0.0)?, options)?;
        let (Self::Patch { exact, .. } | Self::Spline { spline: Nurbs { exact, .. }, .. }) = model;
        if exact {
            return Ok(model);
        }
        // Rounding can lift a denominator just clear of zero, as in 1/(t - √3)² multiplied out. If
        // rounding the other way gives a pole, that is as true to the formula, and it is the one to report.
        let nudged = |nudge| Self::from_rewritten(rewrite(&tree, nudge).ok()?, options).ok();
        let has_pole = |model: &Self| {
            model
                .spline()
                .and_then(|spline| model.check_poles(&spline))
                .is_err_and(|error| error.kind() == ErrorKind::Pole)
        };
        Ok([4.0 * f64::EPSILON, -4.0 * f64::EPSILON]
            .into_iter()
            .filter_map(nudged)
            .find(has_pole)
            .unwrap_or(model))
    }

    fn from_rewritten(Rewritten { formula, sweeps, exact }: Rewritten, options: &Options) -> Result<Self> {
        if sweeps.iter().all(Option::is_none) {
            return Ok(Self::Patch { net: Net::of(&formula, options)?, exact });
        }
        if options.triangle.is_some() {
            return Err(Error::new(ErrorKind::Frame, "a formula in sines and cosines has no triangular net")
                .with_help("give ranges with `--over`"));
        }
        let plan = Plan::new(&formula)?;
        let wanted =
            plan.layout.raised(options.degree.as_deref().unwrap_or(plan.degree()), plan.parameters())?;
        let layout = Layout::boxed(wanted.degree().iter().map(|&n| n.max(1)).collect());
        let mut spline = sweep(&plan.with_weights(), &layout, &formula.frame(), &sweeps, exact)?;
        transform::apply_options(&mut spline.labels, &mut spline.points, options)?;
        if is_covered_twice(&spline) {
            let warning =
                Warning::general("the surface is covered twice, since both angles make a whole turn");
            let help = "halve one range with `--over`: on a sphere, the angle from the pole runs over 0..pi";
            Arc::make_mut(&mut spline.labels).warnings.push(warning.with_help(help));
        }
        Ok(Self::Spline { spline, sweeps })
    }

    pub fn labels(&self) -> &Labels {
        match self {
            Self::Patch { net, .. } => &net.labels,
            Self::Spline { spline, .. } => &spline.labels,
        }
    }

    pub fn highest_degree(&self) -> usize {
        match self {
            Self::Patch { net, .. } => net.degree().iter().copied().max(),
            Self::Spline { spline, .. } => spline.degree().into_iter().max(),
        }
        .unwrap_or(0)
    }

    /// The shape as a spline whose weights may be of any sign.
    pub fn spline(&self) -> Result<Nurbs> {
        match self {
            Self::Patch { net, exact } => Nurbs::from_net(net, *exact),
            Self::Spline { spline, .. } => Ok(spline.clone()),
        }
    }

    pub fn nurbs(&self) -> Result<Nurbs> {
        let mut spline = self.spline()?;
        spline.points.normalize_sign();
        if spline.points.has_positive_weights() {
            return Ok(spline);
        }
        self.check_poles(&spline)?;
        let mut nurbs = refine::with_positive_weights(spline)?;
        if let Self::Spline { sweeps, .. } = self {
            for (axis, sweep) in
                nurbs.axes.iter_mut().zip(sweeps).filter_map(|(axis, sweep)| Some((axis, sweep.as_ref()?)))
            {
                let angles: Vec<_> = axis.breaks().into_iter().map(|knot| sweep.parameter_at(knot)).collect();
                // Knots too close for doubles stay where they are, which changes no point.
                if angles.is_sorted_by(|a, b| a < b) {
                    *axis = Knots::joining(axis.degree, &angles, true);
                }
            }
        }
        Ok(nurbs)
    }

    /// Fails, saying where, if the denominator of the model's spline has a zero.
    pub fn check_poles(&self, spline: &Nurbs) -> Result<()> {
        for piece in spline.pieces()? {
            let Some(Finding { verdict, place }) = zeros::find(&piece)? else { continue };
            let names = &self.labels().parameters;
            let values = self.parameters_at(&piece, &place);
            let place = join(
                names.iter().zip(values).map(|(name, value)| format!("{name} = {}", roughly(value))),
                ", ",
            );
            return Err(match verdict {
                Verdict::Zero => Error::new(
                    ErrorKind::Pole,
                    format!("the denominator is zero near {place}, so the weights cannot be positive"),
                )
                .with_help("choose a range that leaves that place out, with `--over`"),
                Verdict::Undecided => {
                    let message = format!(
                        "the denominator is zero near {place}, or too near zero to settle within the work limit"
                    );
                    let help = format!(
                        "leave that place out with `--over`, or raise the limit with `--limit work={}`",
                        piece.limits.work.saturating_mul(10)
                    );
                    Error::new(ErrorKind::Limit, message).with_help(help)
                }
            });
        }
        Ok(())
    }

    /// The formula's own parameters at a place on a piece. One that is within the error of 0 is 0.
    fn parameters_at(&self, piece: &Net, place: &[[Fraction; 2]]) -> Vec<f64> {
        let settle = |value: Fraction, error: Fraction| {
            if value.abs() <= error.abs() { 0.0 } else { value.to_double() }
        };
        if let (Self::Patch { net, .. }, [[a, a_error], [b, b_error]]) = (self, place)
            && net.layout.is_triangle()
        {
            let [r, s, t] = [0, 1, 2].map(|vertex| &net.frame.pairs[vertex]);
            let along = |c: usize| {
                let (to_r, to_s) = (&r[c] - &t[c], &s[c] - &t[c]);
                let value = &(&t[c] + &(a * &to_r)) + &(&(b * &(&Fraction::ONE - a)) * &to_s);
                settle(value, &(a_error + b_error) * &(&to_r.abs() + &to_s.abs()))
            };
            return vec![along(0), along(1)];
        }
        let along = |(axis, ([from, to], [share, error])): (usize, (&[Fraction; 2], &[Fraction; 2]))| {
            let value = from + &(share * &(to - from));
            let sweep = if let Self::Spline { sweeps, .. } = self { sweeps[axis].as_ref() } else { None };
            settle(sweep.map_or(value.clone(), |sweep| sweep.parameter_at(&value)), error * &(to - from))
        };
        piece.frame.pairs.iter().zip(place).enumerate().map(along).collect()
    }

    /// The model in at most three coordinates, with a single one turned into its graph.
    pub fn in_space(self) -> Result<Self> {
        let Labels { parameters, coordinates, .. } = self.labels();
        let dimension = if coordinates.len() == 1 { parameters.len() + 1 } else { coordinates.len() };
        if dimension > 3 {
            let error = Error::new(
                ErrorKind::Dimension,
                format!("the shape lies in {dimension} dimensions, and space has 3"),
            );
            return Err(match coordinates.get(..3) {
                Some(three) => error
                    .with_help(format!("pick three coordinates, as with `--project {}`", three.join(","))),
                None => error.with_help("give a parameter a value with `--let`"),
            });
        }
        match self {
            _ if coordinates.len() > 1 => Ok(self),
            Self::Patch { net, exact } => Ok(Self::Patch { net: net.graph(net.is_rational())?, exact }),
            Self::Spline { spline, .. } if spline.axes.iter().any(|axis| axis.is_angle) => Err(Error::new(
                ErrorKind::NotRational,
                "a single coordinate stands for its graph, and a graph over an angle is not rational",
            )
            .with_help("give every coordinate, as in `cos t, sin t`")),
            Self::Spline { spline, sweeps } => {
                let graphs = spline
                    .pieces()?
                    .iter()
                    .map(|piece| piece.graph(spline.is_rational()))
                    .collect::<Result<Vec<_>>>()?;
                let breaks = |axis: &Knots| axis.breaks().into_iter().cloned().collect::<Vec<_>>();
                let axes = spline
                    .axes
                    .iter()
                    .zip(graphs[0].degree())
                    .map(|(axis, &n)| Knots::joining(n, &breaks(axis), false))
                    .collect();
                let labels = graphs[0].labels.clone();
                let pieces = graphs.into_iter().map(|graph| graph.points).collect();
                Ok(Self::Spline {
                    spline: Nurbs::join(labels, axes, pieces, spline.exact, spline.limits),
                    sweeps,
                })
            }
        }
    }
}

/// Runs the plan over every piece of the sweeps, and over the frame's range along a plain axis.
///
/// A tangent passes through infinity, where even a polynomial has a pole and a plan of raised degree
/// has a zero weight. So the plan has weights and its natural degree, and each piece is raised afterwards.
fn sweep(
    plan: &Plan,
    layout: &Layout,
    frame: &Frame,
    sweeps: &[Option<Sweep>],
    exact: bool,
) -> Result<Nurbs> {
    let mut axes = Vec::new();
    // Along each axis, each break as a column of the kernel's matrix, and that column's unit.
    let mut ends: Vec<Vec<[Int; 3]>> = Vec::new();
    for ((sweep, range), &degree) in sweeps.iter().zip(&frame.pairs).zip(layout.degree()) {
        let mut range = range.clone();
        range.sort();
        axes.push(Knots::joining(
            degree,
            sweep.as_ref().map_or(&range[..], |sweep| &sweep.knots),
            sweep.is_some(),
        ));
        ends.push(match sweep {
            // A rounded direction is a long vector, and its unit brings its length back near 1.
            Some(sweep) => (sweep.directions.iter())
                .map(|[a, b]| [b.clone(), a.clone(), Int::ONE << (a.bits().max(b.bits()) - 1)])
                .collect(),
            None => range
                .iter()
                .map(|t| [t.numerator().clone(), t.denominator().clone(), t.denominator().clone()])
                .collect(),
        });
    }
    let pieces = Layout::boxed(ends.iter().map(|ends| ends.len() - 2).collect());
    plan.limits.check_size(pieces.size() * (1000.0 + 300.0 * layout.size()))?;
    let piece = |index: Vec<usize>| {
        let entries = |row: usize| {
            index.iter().zip(&ends).map(move |(&k, ends)| [ends[k][row].clone(), ends[k + 1][row].clone()])
        };
        let matrices: Vec<Matrix> = entries(0).zip(entries(1)).map(Into::into).collect();
        let points = plan.box_points(&matrices, &entries(2).collect::<Vec<_>>(), pieces.len())?;
        let (labels, frame) = (plan.labels.clone(), Frame::unit_box(ends.len()));
        Net { labels, layout: plan.layout.clone(), frame, points, limits: plan.limits }.raised_points(layout)
    };
    Ok(Nurbs::join(
        plan.labels.clone(),
        axes,
        pieces.indices().map(piece).collect::<Result<_>>()?,
        exact,
        plan.limits,
    ))
}

/// Whether a half turn or a reflection of its two angles maps a surface's control points onto themselves.
fn is_covered_twice(spline: &Nurbs) -> bool {
    let [u, v] = &spline.axes[..] else { return false };
    if ![u, v].iter().all(|axis| axis.is_angle && axis.spans().len() == 4) {
        return false;
    }
    let (points, columns) = (spline.points_f64(), v.point_count());
    // The index that each symmetry of a whole turn takes a point to. The first is the identity.
    let image = |symmetry: usize, index: usize, degree: usize| match symmetry {
        0 | 1 => (index + 2 * degree * symmetry) % (4 * degree),
        _ => (degree * (symmetry + 2) - index) % (4 * degree),
    };
    (1..36).any(|pair| {
        let moved = |at: usize| {
            image(pair / 6, at / columns, u.degree) * columns + image(pair % 6, at % columns, v.degree)
        };
        (0..points.len()).all(|at| points[at] == points[moved(at)])
    })
}
