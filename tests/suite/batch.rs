//! The vector path keeps to its stated error bound, against the exact path.

use fastrand::Rng;
use num_traits::{Signed, ToPrimitive};
use polarform::{ErrorKind, Formula, Frame, Options, Plan};

use crate::kernels::{SHAPES, random_plan};
use crate::support::Q;

fn check(formula: &Formula, plan: &Plan, rng: &mut Rng, frame_count: usize) {
    let triangle = plan.shape() == polarform::Shape::Triangle;
    let length = if triangle { 6 } else { 2 * plan.parameters().len() };
    let frames: Vec<f64> =
        (0..frame_count * length).map(|_| (rng.f64() - 0.5) * [0.01, 2.0, 30.0][rng.usize(..3)]).collect();
    let nets = plan.nets(&frames).unwrap();
    let polynomials: Vec<_> = formula.numerators().into_iter().chain([formula.denominator()]).collect();
    let pairs = frames.chunks(length).zip(nets.chunks(nets.len() / frame_count));
    for (numbers, net) in pairs.step_by(frame_count / 9 + 1) {
        let exact = |k: usize| Q::from_float(numbers[k]).unwrap();
        let (frame, reach): (_, Vec<f64>) = if triangle {
            let reach = |c: usize| {
                numbers[4 + c].abs()
                    + (numbers[c] - numbers[4 + c]).abs()
                    + (numbers[2 + c] - numbers[4 + c]).abs()
            };
            (Frame::triangle([0, 2, 4].map(|k| [exact(k), exact(k + 1)])), vec![reach(0), reach(1)])
        } else {
            let reach = numbers.chunks(2).map(|ends| ends[0].abs() + (ends[1] - ends[0]).abs());
            (Frame::ranges((0..length).step_by(2).map(|k| (exact(k), exact(k + 1)))), reach.collect())
        };
        let rows = plan.net(&frame.unwrap()).unwrap().homogeneous();
        // A `Net` makes its first weight positive, and the vector path does not.
        let sign = net[polynomials.len() - 1].signum();
        for (k, expected) in rows.iter().flatten().enumerate() {
            let term = |(exponents, c): &(Vec<u32>, Q)| {
                c.abs().to_f64().unwrap()
                    * exponents.iter().zip(&reach).map(|(&e, x)| x.powi(e as i32)).product::<f64>()
            };
            let size: f64 = polynomials[k % polynomials.len()].iter().map(term).sum();
            let bound = 10.0 * (plan.degree().iter().sum::<usize>() + 1) as f64 * f64::EPSILON / 2.0 * size;
            let error = (Q::from_float(sign * net[k]).unwrap() - expected).abs().to_f64().unwrap();
            assert!(error <= bound, "{error} > {bound} for {formula}");
        }
    }
}

#[test]
fn random_plans_keep_to_the_bound() {
    let rng = &mut Rng::with_seed(12);
    for (parameters, triangle) in SHAPES.repeat(5) {
        let (formula, plan) = random_plan(rng, parameters, triangle);
        let frame_count = rng.usize(1..20);
        check(&formula, &plan, rng, frame_count);
    }
}

#[test]
fn high_degrees_and_many_frames_keep_to_the_bound() {
    let rng = &mut Rng::with_seed(13);
    for (text, options, frame_count) in [
        ("(t/3 - 1)^10, (1 + t)^9, t^10", Options::new(), 20_003),
        ("(t/3 - 1)^40", Options::new(), 3),
        ("(u - 2v + 1/3)^12", Options::new().triangle(), 3),
    ] {
        let formula = Formula::parse(text).unwrap();
        check(&formula, &Plan::with_options(&formula, &options).unwrap(), rng, frame_count);
    }
}

#[test]
fn what_doubles_cannot_do_is_an_error() {
    let nets = |text: &str, frames: &[f64]| {
        Plan::new(&text.parse().unwrap()).unwrap().nets(frames).map_err(|error| error.kind())
    };
    assert_eq!(nets("t^2", &[0.0, 1.0, f64::INFINITY, 1.0]), Err(ErrorKind::Frame));
    assert_eq!(nets("t^2", &[0.0, 1.0, 2.0]), Err(ErrorKind::Argument));
    assert_eq!(nets("t^2", &[0.0, 1e200]), Err(ErrorKind::Format));
    assert_eq!(nets("t/10^400", &[0.0, 1.0]), Err(ErrorKind::Format));
    assert_eq!(nets("t^2", &[]), Ok(Vec::new()));
}
