//! Signs that a formula was written for degrees, or for polar coordinates.

use super::{Circuit, GateId, Op, Program};
use crate::advice::{Setting, advice};
use crate::error::Warning;
use crate::syntax::{Builtin, Tree};

/// What the numbers below a gate say of it as an angle. The greatest has the last word.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Sign {
    None,
    /// A number such as 90 or 720.
    Degrees,
    /// π, or a number such as 0.01745 that may stand for it.
    Radians,
}

fn of_number(value: f64, least: f64) -> Sign {
    if [180.0, 1.0, 0.5].iter().any(|part| (value * part / std::f64::consts::PI - 1.0).abs() < 5e-3)
        || (value - 57.3).abs() < 0.1
    {
        Sign::Radians
    } else if value >= least && value % 15.0 == 0.0 {
        Sign::Degrees
    } else {
        Sign::None
    }
}

fn number(circuit: &Circuit, gate: GateId) -> Option<f64> {
    match &circuit.gate(gate).op {
        Op::Integer(value) => Some(f64::from(*value)),
        Op::Number(value) => Some(value.to_double().abs()),
        _ => None,
    }
}

/// With `ranges`, a parameter has the sign of the ends of its range.
fn signs(program: &Program, ranges: &[Sign]) -> Vec<Sign> {
    let (circuit, mut signs) = (&program.circuit, Vec::<Sign>::with_capacity(program.circuit.len()));
    for id in circuit.ids() {
        let below =
            circuit.operands(id).iter().map(|operand| signs[operand.index()]).max().unwrap_or(Sign::None);
        signs.push(match circuit.gate(id).op {
            Op::Builtin(Builtin::PI) => Sign::Radians,
            Op::Builtin(builtin) if builtin.gives_an_angle() => Sign::Radians,
            Op::Builtin(_) | Op::Power => Sign::None,
            // Dividing by a large number makes an angle small again.
            Op::Reciprocal if below == Sign::Degrees => Sign::Radians,
            Op::Symbol(name) => program
                .parameters
                .iter()
                .zip(ranges)
                .find(|&(&own, _)| own == name)
                .map_or(Sign::None, |(_, &sign)| sign),
            _ => number(circuit, id).map_or(below, |value| of_number(value, 45.0)),
        });
    }
    signs
}

pub(super) fn warning(tree: &Tree, program: &Program) -> Option<Warning> {
    let circuit = &program.circuit;
    let is_wave = |&id: &GateId| matches!(circuit.gate(id).op, Op::Builtin(builtin) if builtin.is_circular());
    circuit.ids().find(is_wave)?;
    let waves: Vec<_> = circuit.reachable(program.roots()).filter(is_wave).collect();
    if tree.settings.angles.is_none() {
        let constants = signs(program, &[]);
        let of_range = |ends: &Option<[GateId; 2]>| {
            ends.iter().flatten().map(|end| constants[end.index()]).max().unwrap_or(Sign::None)
        };
        let signs = signs(program, &program.ranges.iter().map(of_range).collect::<Vec<_>>());
        let is_in_degrees = |&&wave: &&GateId| {
            let angle = circuit.operands(wave)[0];
            signs[angle.index()] == Sign::Degrees
                || number(circuit, angle)
                    .is_some_and(|angle| angle >= 10.0 && angle % 2.5 == 0.0 && angle <= 360.0)
        };
        if let Some(&wave) = waves.iter().find(is_in_degrees) {
            let help = advice![
                "say which is meant, with ",
                Setting::to("angles", "degrees"),
                " or ",
                Setting::to("angles", "radians")
            ];
            return Some(
                Warning::new(
                    "this angle is read in radians, but looks like degrees",
                    circuit.gate(wave).span,
                )
                .with_help(help),
            );
        }
    }
    let is_lone_radius =
        program.coordinate_names == ["r"] && program.parameters.len() == 1 && !waves.is_empty();
    (is_lone_radius && tree.settings.system.is_none()).then(|| {
        Warning::general("`r` is read as a plain function, since its parameter is not θ")
            .with_help(advice!["for a polar curve, give ", Setting::to("system", "polar")])
    })
}
