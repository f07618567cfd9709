//! Whether a range goes over a shape more than once. It is only a warning, so samples are enough.

use super::source::{Source, period};
use crate::advice::{Setting, advice};
use crate::circuit::tape::Sheet;
use crate::circuit::{Op, Program};
use crate::error::Warning;
use crate::formula::multiple_of_pi;
use crate::limits::Budget;
use crate::options::Options;
use crate::syntax::Tree;

/// Shares of the two ranges at which nothing special is likely to happen.
const SAMPLES: [[f64; 2]; 3] = [[0.381_966, 0.137_503], [0.877_582, 0.618_034], [0.053_170, 0.881_966]];

pub(crate) fn warning(tree: &Tree, program: &Program) -> Option<Warning> {
    let circuit = &program.circuit;
    circuit.ids().find(|&id| {
        circuit.gate(id).varies
            && matches!(circuit.gate(id).op, Op::Builtin(builtin) if builtin.is_circular())
    })?;
    let source = Source::new(tree, program, &Options::new(), false, &mut Budget::new(tree.limits)).ok()?;
    let (axis, length) = (0..source.ranges.len())
        .filter(|_| source.dimension() > source.ranges.len())
        .find_map(|axis| Some((axis, once(&source, axis)?)))?;
    let [from, to] = source.ends(axis);
    let times = if ((to - from) / length - 2.0).abs() < 1e-9 { "twice" } else { "more than once" };
    let [from, to] = [from, from + length].map(|end| multiple_of_pi(end).unwrap_or_else(|| end.to_string()));
    let name = &source.labels.parameters[axis];
    let help = advice!["this range covers it once: ", Setting::to("over", format!("{name}={from}..{to}"))];
    Some(
        Warning::general(format!("the shape is covered {times} as `{name}` runs over its range"))
            .with_help(help),
    )
}

/// A length, less than the range's, after which the shape is only gone over again.
fn once(source: &Source, axis: usize) -> Option<f64> {
    let period = period(&source.exact, &source.routine, axis)?.to_double();
    let ([from, to], mut sheet) = (source.ends(axis), Sheet::new());
    let mut point = |along: f64, across: f64| {
        let mut at = [from + along, source.along(1 - axis, across.rem_euclid(1.0))];
        at.rotate_left(axis);
        sheet.at(&source.routine, at)
    };
    let mut agrees = |map: &dyn Fn([f64; 2]) -> [[f64; 2]; 2]| {
        SAMPLES.into_iter().all(|shares| {
            let [here, there] = map(shares).map(|[along, across]| point(along, across));
            super::distance(&here, &there) < 1e-11 * super::distance(&here, &vec![0.0; here.len()])
        })
    };
    let is_shorter = |length: &f64| *length < (1.0 - 1e-9) * (to - from);
    // The other parameter may come back turned over, as on a Möbius strip, or half way round.
    let returns = [[1.0, 0.0], [-1.0, 0.0], [1.0, 0.5], [-1.0, 0.5]];
    let shift =
        [5.0, 3.0, 2.0, 1.0].map(|parts| period / parts).into_iter().filter(is_shorter).find(|&shift| {
            returns.iter().any(|[sense, offset]| {
                agrees(&|[a, b]| [[a * shift, b], [(a + 1.0) * shift, sense * b + offset]])
            })
        });
    // A curve may also turn round and come back the way it went.
    let length = shift.unwrap_or(to - from);
    if agrees(&|[a, b]| [[a * length, b], [(1.0 - a) * length, b]]) { Some(length / 2.0) } else { shift }
}
