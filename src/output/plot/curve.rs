//! A curve and its control polygon. Weights may be of any sign, and a pole parts the curve into branches.

use super::PlotOptions;
use super::camera::{Camera, control_points, flat, with_nearby};
use super::scene::{CONTROL, Element, Pen, Scene, distance_to_segment};
use crate::bernstein::{Verdict, subdivide};
use crate::error::{ErrorKind, Result};
use crate::limits::Budget;
use crate::mesh::{SpacePatch, Vector, pieces_in_doubles};
use crate::net::{Net, reshape};
use crate::number::IntExt;
use crate::nurbs::{Model, pieces};

const CURVE: Pen = Pen::new([24, 76, 150], 2.2);
const POLYGON: Pen = Pen::new(CONTROL, 0.9);

pub(super) fn draw(model: &Model, options: &PlotOptions) -> Result<Scene> {
    let spline = model.spline()?;
    let budget = &mut Budget::whole(spline.limits);
    let has_pole = match model.check_poles(&spline) {
        Err(error) if error.kind() != ErrorKind::Pole => return Err(error),
        outcome => outcome.is_err(),
    };
    let (count, mut patches) = (spline.axes[0].spans().len() as f64, Vec::new());
    budget.foresee(count * 200.0 * price(spline.axes[0].degree + 1), 0.0)?;
    if spline.error_bound().is_some() {
        patches.extend(pieces_in_doubles(&spline, budget)?.0.into_iter().map(|patch| (patch, count.recip())));
    } else {
        for piece in pieces::all(&spline, budget)? {
            round_safely(piece, if has_pole { 20 } else { 150 }, count.recip(), &mut patches, budget)?;
        }
    }
    let samples = if has_pole {
        bulk(&patches, budget)?
    } else {
        patches.iter().map(|(patch, _)| stations(patch, budget)).collect::<Result<Vec<_>>>()?.concat()
    };

    let controls = if options.net.unwrap_or(!has_pole && spline.error_bound().is_none()) {
        control_points(&spline.points)
    } else {
        Vec::new()
    };
    let framed = if has_pole { samples } else { with_nearby(samples, controls.iter().flatten().copied()) };
    let names = spline.coordinates();
    let camera = Camera::new(&framed, names.len(), options)?;
    let mut scene = camera.scene(names, options);

    let mut polygon = Tracer { camera: &camera, branches: Vec::new() };
    controls
        .windows(2)
        .filter_map(|pair| pair[0].zip(pair[1]))
        .for_each(|(from, to)| polygon.segment(from, to));
    scene.lines(
        polygon
            .branches
            .iter()
            .map(|branch| branch.iter().map(|&point| camera.place(point)).collect())
            .collect(),
        POLYGON,
    );

    let mut curve = Tracer { camera: &camera, branches: Vec::new() };
    patches.into_iter().try_for_each(|(patch, _)| curve.trace(patch, budget))?;
    let branches = curve
        .branches
        .iter()
        .map(|branch| branch.iter().map(|&point| camera.project(point)).collect::<Vec<_>>());
    if names.len() == 3 {
        draw_with_crossings(&mut scene, branches.collect(), budget)?;
    } else {
        scene.lines(branches.map(|branch| branch.into_iter().map(flat).collect()).collect(), CURVE);
    }
    let dots =
        controls.iter().flatten().filter(|&&point| camera.contains(point)).map(|&point| camera.place(point));
    scene.elements.push(Element::Dots(
        dots.collect(),
        if controls.len() > 40 { 1.8 } else { 3.0 },
        Pen::new(CONTROL, 1.2),
    ));
    Ok(scene)
}

/// About how many nanoseconds it takes to halve and look at a piece with this many points.
fn price(points: usize) -> f64 {
    500.0 + points as f64 * (50.0 + points as f64)
}

fn halves<Finding>(patch: SpacePatch) -> Verdict<SpacePatch, Finding> {
    Verdict::split(patch.split(0, [&0.5; 2]))
}

/// Rounds a piece to doubles, and lists it with its share of the range. It is first halved exactly
/// while its weights differ in sign or vastly in size, or its control points dwarf its ends: each lets
/// rounding errors swamp the curve.
fn round_safely(
    piece: Net,
    deepest: usize,
    share: f64,
    patches: &mut Vec<(SpacePatch, f64)>,
    budget: &mut Budget,
) -> Result<()> {
    let judge = |piece: Net, depth: usize, budget: &mut Budget| {
        let share = share / 2f64.powi(depth as i32);
        let reach = |at: usize| Vector::padded(&piece.points.point_doubles(at, false)).reach();
        let weights = piece.points.weight_column();
        let ends = [0, weights.len() - 1].map(|at| weights[at].log2() - piece.points.divisors[at].log2());
        let is_tame = (ends[0] - ends[1]).abs() < (6.0 * weights.len() as f64).min(600.0)
            && piece.points.has_weights_of_one_sign()
            && (share < 1e-2
                || (0..weights.len()).map(reach).fold(0.0, f64::max)
                    <= 1e8 * reach(0).max(reach(weights.len() - 1)));
        if is_tame || depth == deepest {
            patches.push((SpacePatch::of(&piece)?, share));
            return Ok(Verdict::<_, ()>::Settled);
        }
        let [from, to] = &piece.frame.pairs[0];
        reshape::split(&piece, &[from.midpoint(to)], budget).map(Verdict::split)
    };
    subdivide(piece, budget, |piece| 500.0 * piece.point_count() as f64, judge).map(drop)
}

fn has_weights_of_one_sign(patch: &SpacePatch) -> bool {
    patch.cells.iter().all(|point| point.weight / patch.cells[0].weight > 0.0)
}

/// Points in order along a piece without a pole, close enough to catch its narrowest peak.
fn stations(patch: &SpacePatch, budget: &mut Budget) -> Result<Vec<Vector>> {
    let mut points = vec![patch.corner_points()[0]];
    subdivide(
        patch.clone(),
        budget,
        |patch| price(patch.cells.len()),
        |patch, depth, _| {
            let is_even =
                patch.cells.iter().all(|point| (0.8..1.25).contains(&(point.weight / patch.cells[0].weight)));
            if depth < 6 || (depth < 80 && !is_even && points.len() < 2000) {
                return Ok(halves::<()>(patch));
            }
            points.push(patch.corner_points()[2]);
            Ok(Verdict::Settled)
        },
    )?;
    points.retain(|point| point.is_finite());
    Ok(points)
}

/// The corners of a box around most of an unbounded curve. A coordinate that stays near the bulk
/// of its values is shown whole.
fn bulk(patches: &[(SpacePatch, f64)], budget: &mut Budget) -> Result<Vec<Vector>> {
    budget.spend(1024.0 * price(patches[0].0.cells.len()))?;
    let samples = patches.iter().flat_map(|(patch, share)| {
        let count = (1024.0 * share).round();
        (0..count as usize).map(move |k| patch.point_at((k as f64 + 0.5) / count, 0.0))
    });
    let samples: Vec<_> = samples.filter(|point| point.is_finite()).collect();
    let quantiles = [0, 1, 2].map(|c| {
        let mut values: Vec<_> = samples.iter().map(|point| point.0[c]).collect();
        values.sort_by(f64::total_cmp);
        [0.0, 0.08, 0.92, 1.0]
            .map(|share| values.get((share * (values.len() as f64 - 1.0)) as usize).copied().unwrap_or(0.0))
    });
    let widest = quantiles.iter().map(|[_, low, high, _]| high - low).fold(0.0, f64::max);
    let ranges = quantiles.map(|[least, low, high, greatest]| {
        // A narrow side gets more room, which brings the box nearer to a square.
        let slack = (0.75 * widest - 0.5 * (high - low)).min(3.0 * (high - low));
        [least.max(low - slack), greatest.min(high + slack)]
    });
    let corners = [0, 1].map(|end| Vector(ranges.map(|range| range[end])));
    // The parameter may rush through a loop, so wherever a coordinate turns back is shown too.
    let mut turns = Vec::new();
    for (patch, _) in patches.iter().filter(|(patch, _)| has_weights_of_one_sign(patch)) {
        let is_turn = |p: &&[Vector]| (0..3).any(|c| (p[1] - p[0]).0[c] * (p[2] - p[1]).0[c] < 0.0);
        turns.extend(stations(patch, budget)?.windows(3).filter(is_turn).map(|points| points[1]));
    }
    let [low, high] = Vector::bounds(turns);
    let around = [low - (high - low) * 0.8, high + (high - low) * 0.4];
    Ok(corners.into_iter().chain(around.into_iter().filter(|point| point.is_finite())).collect())
}

/// Gathers the parts of a curve that are inside the camera's box, as polylines.
struct Tracer<'a> {
    camera: &'a Camera,
    branches: Vec<Vec<Vector>>,
}

impl Tracer<'_> {
    fn segment(&mut self, from: Vector, to: Vector) {
        let Some([from, to]) = self.camera.clip(from, to) else { return };
        let continues = |branch: &&mut Vec<Vector>| {
            branch
                .last()
                .is_some_and(|&end| (self.camera.project(end) - self.camera.project(from)).reach() < 1e-3)
        };
        match self.branches.last_mut().filter(continues) {
            Some(branch) => branch.push(to),
            None => self.branches.push(vec![from, to]),
        }
    }

    fn trace(&mut self, patch: SpacePatch, budget: &mut Budget) -> Result<()> {
        let judge = |patch, depth, _: &mut Budget| {
            Ok(if self.settle(&patch, depth) { Verdict::Settled } else { halves::<()>(patch) })
        };
        subdivide(patch, budget, |patch| price(patch.cells.len()), judge).map(drop)
    }

    /// With weights of one sign a piece lies within its control points, so it can be found flat or
    /// out of sight. Around a pole that never happens, and the last sliver is dropped.
    fn settle(&mut self, patch: &SpacePatch, depth: usize) -> bool {
        if !has_weights_of_one_sign(patch) {
            return depth > 24 || self.is_out_of_sight(patch);
        }
        let points: Vec<_> = patch.cells.iter().map(|point| point.point()).collect();
        let ([low, high], bounds) = (Vector::bounds(points.iter().copied()), self.camera.bounds);
        if (0..3).any(|c| high.0[c] < bounds[0].0[c] || low.0[c] > bounds[1].0[c]) {
            return true;
        }
        let (from, to) = (points[0], points[points.len() - 1]);
        let [start, end] = [from, to].map(|point| self.camera.place(point));
        let is_near = |&point: &Vector| distance_to_segment(self.camera.place(point), start, end) < 0.04;
        let is_flat = depth > 100 || (depth > 2 && points.iter().all(is_near));
        if is_flat {
            self.segment(from, to);
        }
        is_flat
    }

    /// Whether some coordinate is beyond the box all along the piece, whatever the weights' signs.
    fn is_out_of_sight(&self, patch: &SpacePatch) -> bool {
        let heaviest = patch.cells.iter().map(|point| point.weight.abs()).fold(0.0, f64::max);
        (0..3).any(|c| {
            let reach = heaviest * self.camera.bounds[0].0[c].abs().max(self.camera.bounds[1].0[c].abs());
            [1.0, -1.0].iter().any(|sign| patch.cells.iter().all(|point| sign * point.scaled.0[c] > reach))
        })
    }
}

/// Draws a space curve with a gap wherever it passes behind itself.
fn draw_with_crossings(scene: &mut Scene, branches: Vec<Vec<Vector>>, budget: &mut Budget) -> Result<()> {
    const GAP: f64 = 5.0;
    let mut steps = Vec::new();
    for (branch, points) in branches.iter().enumerate() {
        for pair in points.windows(2) {
            let count = (pair[1] - pair[0]).length().ceil().max(1.0) as usize;
            budget.keep(150.0 * count as f64)?;
            steps.extend(
                (0..=count).map(|k| (branch, pair[0] + (pair[1] - pair[0]) * (k as f64 / count as f64))),
            );
        }
    }
    let cell = |point: Vector| flat(point).map(|x| (x / GAP).floor() as i64);
    let mut nearby = std::collections::BTreeMap::<[i64; 2], Vec<Vector>>::new();
    steps.iter().for_each(|&(_, point)| nearby.entry(cell(point)).or_default().push(point));
    budget.spend(nearby.values().map(|points| points.len() as f64).map(|n| n * (300.0 + 3.0 * n)).sum())?;
    let is_hidden = |point: Vector| {
        let [x, y] = cell(point);
        let others = (0..9).filter_map(|k| nearby.get(&[x + k / 3 - 1, y + k % 3 - 1])).flatten();
        // A strand that is steep to the page must not hide itself.
        others
            .map(|&other| (other - point).0)
            .any(|[dx, dy, nearer]| dx.hypot(dy) < GAP && nearer > 10.0 * GAP)
    };
    let steps: Vec<_> =
        steps.iter().map(|&(branch, point)| (branch, is_hidden(point), flat(point))).collect();
    let runs = steps.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)).filter(|run| !run[0].1);
    scene.lines(runs.map(|run| run.iter().map(|step| step.2).collect()).collect(), CURVE);
    Ok(())
}
