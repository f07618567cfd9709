//! The checker, on splines that are spoiled on purpose.

use super::check::{Findings, check};
use super::spline::Fitted;
use super::*;

const TOLERANCE: f64 = 1e-5;

/// Fits one formula, spoils the spline, and checks it against another.
fn findings(fitted: &str, checked: &str, spoil: impl FnOnce(&mut Fitted)) -> Result<Findings> {
    let budget = &mut Budget::new(crate::Limits::default());
    let [fitted, checked] = [fitted, checked].map(|text| {
        let tree = Tree::parse(text).unwrap();
        Source::new(&tree, &Program::new(&tree).unwrap(), &Options::new(), false, budget).unwrap()
    });
    let goal = Goal::new(
        &fitted,
        &Survey::new(&fitted, budget)?,
        5,
        Request { tolerance: Tolerance::Absolute(TOLERANCE), share: 1.0, as_graph: false },
    )?;
    let mut atlas = |source| {
        let sites = (0..fitted.ranges.len())
            .map(|axis| sites::along(&fitted, axis, &goal, budget).unwrap())
            .collect();
        Atlas::new(source, sites, budget).unwrap()
    };
    let (own, other) = (atlas(&fitted), atlas(&checked));
    let mut spline = refine::search(&own, &goal, budget)?.spline;
    spoil(&mut spline);
    check(&other, &spline, goal.nodes(), TOLERANCE, budget)
}

fn is_accepted(findings: Result<Findings>) -> bool {
    findings.is_ok_and(|findings| findings.too_far.is_empty() && findings.unproven.is_empty())
}

#[test]
fn a_moved_point_or_knot_is_found() {
    let rng = &mut fastrand::Rng::with_seed(4);
    for text in ["cos 7t, exp(t)", "t, sqrt(t) + abs(t - 0.3)", "u, v, sin(2u v)"] {
        assert!(is_accepted(findings(text, text, |_| ())));
        for _ in 0..4 {
            let share = rng.f64();
            let move_point = |spline: &mut Fitted| {
                let at = (share * spline.points.len() as f64) as usize;
                spline.points[at] += 30.0 * TOLERANCE;
            };
            assert!(!is_accepted(findings(text, text, move_point)), "{text}");
        }
        assert!(!is_accepted(findings(text, text, |spline| spline.bases[0].knots[6] *= 0.99)), "{text}");
        assert!(!is_accepted(findings(text, text, |spline| spline.points[7] = f64::NAN)), "{text}");
    }
}

#[test]
fn what_no_sample_meets_is_found() {
    for hidden in [
        "2e-5 exp(-(1e9(t - 0.7123))^2)",
        "2e-5 max(0, 1 - 1e10 abs(t - 0.7123))",
        "1e-5 (sign(t - 0.7123) - sign(t - 0.712300000001))",
        "sign(t - 1e-15) - sign(t - 1e-14)",
        "sqrt(t - 0.5)^0 - 1",
        "1e-22/(t - 0.7123)",
        "1e-9 sqrt((t - 0.7123)^2 - 1e-14)",
    ] {
        assert!(!is_accepted(findings("t, exp(t)", &format!("t, exp(t) + {hidden}"), |_| ())), "{hidden}");
    }
    let pimple = "u, v, exp(u) + 2e-5 exp(-1e14((u - 0.3)^2 + (v - 0.71)^2))";
    assert!(!is_accepted(findings("u, v, exp(u)", pimple, |_| ())));
}

#[test]
fn the_bound_covers_a_known_distance_closely() {
    let shifted = findings("t, t^2 + 0 sin t", "t + 3e-6, t^2 + 4e-6", |_| ()).unwrap();
    assert!((5e-6..5.001e-6).contains(&shifted.bound), "{}", shifted.bound);
}
