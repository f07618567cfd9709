//! B-splines have positive weights and the formula's points, and poles are found.

use fastrand::Rng;
use num_traits::{Signed, Zero};
use polarform::{ErrorKind, Formula, Method, Nurbs, Options, Plan};

use crate::random::{self, NAMES};
use crate::support::{Q, net, q};

/// Cox and de Boor's recursion for one basis function.
fn basis(knots: &[Q], degree: usize, t: &Q) -> Q {
    if degree == 0 {
        return q((&knots[0] <= t && t < &knots[1]).into(), 1);
    }
    let term = |knots: &[Q], rise: Q| match &knots[degree] - &knots[0] {
        width if width.is_zero() || t < &knots[0] || t >= &knots[degree] => Q::zero(),
        width => rise / width * basis(knots, degree - 1, t),
    };
    term(knots, t - &knots[0]) + term(&knots[1..], &knots[degree + 1] - t)
}

/// The point by the definition of a NURBS, from the public lists alone.
pub fn by_definition(nurbs: &Nurbs, at: &[Q]) -> Vec<Q> {
    let mut factors = vec![q(1, 1)];
    for (((knots, degree), size), t) in nurbs.knots().iter().zip(nurbs.degree()).zip(nurbs.size()).zip(at) {
        let values: Vec<_> = (0..size).map(|i| basis(&knots[i..], degree, t)).collect();
        factors = factors.iter().flat_map(|factor| values.iter().map(move |value| factor * value)).collect();
    }
    let rows = nurbs.homogeneous();
    let sum = |c: usize| {
        rows.iter()
            .zip(&factors)
            .filter(|(_, f)| !f.is_zero())
            .map(|(row, factor)| &row[c] * factor)
            .sum::<Q>()
    };
    let dimension = nurbs.coordinates().len();
    (0..dimension).map(|c| sum(c) / sum(dimension)).collect()
}

#[test]
fn random_rational_formulas_keep_their_points() {
    let rng = &mut Rng::with_seed(10);
    let mut refined = 0;
    for parameters in [1, 1, 2].repeat(20) {
        let [x, a] = [(); 2]
            .map(|()| random::expression(rng, 2, parameters).text().replace('/', "+").replace("^(-1)", ""));
        let text = format!("({x}, u)/(1/2 + u^2 + ({a}/9)^2)");
        let options = Options::new().vars(&NAMES[..parameters]).over(["-2..3", "5/2..-1"][rng.usize(..2)]);
        let (net, nurbs) = (net(&text, options.clone()), polarform::nurbs(&text, &options).expect(&text));
        assert!(nurbs.weights().iter().all(Signed::is_positive) && nurbs.is_exact());
        assert_eq!(Nurbs::from_json(&nurbs.to_json()).unwrap(), nurbs);
        refined += usize::from(nurbs.pieces().unwrap().len() > 1);
        for _ in 0..2 {
            let at: Vec<_> = (0..parameters).map(|_| q(rng.i64(-17..42), 17)).collect();
            let expected = net.evaluate(&at).unwrap();
            assert_eq!(
                (by_definition(&nurbs, &at), nurbs.evaluate(&at).unwrap()),
                (expected.clone(), expected),
                "{text}"
            );
        }
    }
    assert!(refined > 30);
}

#[test]
fn the_sphere_needs_one_knot_each_way_and_its_points_are_polar_values() {
    let text = "(2u, 2v, u^2 + v^2 - 1)/(u^2 + v^2 + 1); -2..2";
    let (nurbs, plan) = (
        polarform::nurbs(text, &Options::new()).unwrap(),
        Plan::new(&Formula::parse(text).unwrap()).unwrap(),
    );
    assert_eq!(nurbs.knots_f64(), [[-2.0, -2.0, -2.0, 0.0, 2.0, 2.0, 2.0]; 2]);
    let knots = nurbs.knots();
    for (position, row) in nurbs.homogeneous().into_iter().enumerate() {
        let arguments = [&knots[0][position / 4 + 1..][..2], &knots[1][position % 4 + 1..][..2]];
        assert_eq!(plan.polar(&arguments, Method::Sigma).unwrap().homogeneous(), row);
    }
}

#[test]
fn a_triangle_becomes_a_rectangle() {
    let triangle =
        net("u^3, v, 1/(1/2 + u^2 + v^2)", Options::new().triangle_over("(2, -1), (-1, 2), (-1, -1)"));
    let (a, b) = (q(2, 7), q(3, 5));
    let at = [q(3, 1) * &a - q(1, 1), q(3, 1) * (q(1, 1) - &a) * &b - q(1, 1)];
    assert_eq!(by_definition(&triangle.to_nurbs().unwrap(), &[a, b]), triangle.evaluate(&at).unwrap());
}

#[test]
fn a_zero_of_the_denominator_is_placed() {
    for (text, place) in [
        ("1/t; -1..2", "t = 0,"),
        ("1/(t - 1)", "t = 1,"),
        ("1/(t^2 - 2)^2; 0..3", "t = 1.41421,"),
        ("1/((t - 1/3)(t - 0.3334))", "t = 0.333"),
        ("v^2/(u^2 + v^2); -1..2", "u = 0, v = 0,"),
        ("1/((u^2 - 2)^2 + (v^2 - 3)^2); 0..2", "u = 1.41421, v = 1.73205,"),
        ("1/((u - 1/3)^2 (1 + v^2))", "u = 0.333333,"),
        ("t, 1/(t^2 - 2 sqrt(3) t + 3); 0..2", "t = 1.73205,"),
        ("t, 1/(t^2 - 3); 0..sqrt(3)", "t = 1.73205,"),
        ("cos t, 1/(2 sin t - 1); 0..pi/6", "t = 0.523599,"),
        ("cos t, 1/(sqrt(2) + cos t + sin t)", "t = 3.92699,"),
        ("tan t, 1", "t = 1.5708,"),
        ("1/(1 - 2cos t), 1; 0..pi", "t = 1.0472,"),
    ] {
        let error = polarform::nurbs(text, &Options::new()).unwrap_err();
        assert!(error.kind() == ErrorKind::Pole && error.to_string().contains(place), "{text}: {error}");
    }
    let touching = net("1/((u - 1/5)^2 + (v - 1/7)^2)", Options::new().triangle()).to_nurbs().unwrap_err();
    assert!(touching.to_string().contains("u = 0.2, v = 0.142857,"), "{touching}");
}

#[test]
fn a_near_miss_is_not_a_pole() {
    for (text, most_points) in
        [("1/((t - 1/3)^2 + 1e-30)", 4), ("1/((t^2 - 2)^2 + 1e-20); 0..3", 12), ("1/(u + v - 2.000001)", 4)]
    {
        let weights = polarform::nurbs(text, &Options::new()).unwrap().weights();
        assert!(
            weights.iter().all(Signed::is_positive) && weights.len() <= most_points,
            "{text}: {}",
            weights.len()
        );
    }
}
