//! Every kernel and method against polarization by its definition, and against the unexpanded tree.

use fastrand::Rng;
use num_traits::{One, Signed, ToPrimitive, Zero};
use polarform::{ErrorKind, Formula, Frame, Method, Options, Plan, Shape, Terms};

use crate::random::{self, NAMES, rational};
use crate::support::{Q, net, q};

/// The mean, over every way to give `exponents[c]` of the arguments to each coordinate c, of the
/// product of those coordinates.
fn monomial_polar(arguments: &[Vec<Q>], exponents: &[u32]) -> Q {
    fn sum(arguments: &[Vec<Q>], exponents: &mut [u32]) -> (Q, i64) {
        let Some((first, rest)) = arguments.split_first() else {
            return if exponents.iter().all(|&e| e == 0) { (Q::one(), 1) } else { (Q::zero(), 0) };
        };
        let (mut total, mut ways) = sum(rest, exponents);
        for c in 0..exponents.len() {
            if exponents[c] > 0 {
                exponents[c] -= 1;
                let (part, more) = sum(rest, exponents);
                (total, ways) = (total + part * &first[c], ways + more);
                exponents[c] += 1;
            }
        }
        (total, ways)
    }
    let (total, ways) = sum(arguments, &mut exponents.to_vec());
    total / q(ways, 1)
}

/// (w·x, …, w), with the arguments as `Plan::polar` takes them.
fn polar_by_definition(formula: &Formula, shape: Shape, arguments: &[Vec<Q>]) -> Vec<Q> {
    let monomial = |exponents: &[u32]| match shape {
        Shape::Triangle => monomial_polar(arguments, exponents),
        _ => (arguments.iter().zip(exponents))
            .map(|(list, &e)| monomial_polar(&list.iter().map(|t| vec![t.clone()]).collect::<Vec<_>>(), &[e]))
            .product(),
    };
    let polynomial = |terms: Terms| terms.iter().map(|(exponents, c)| c * monomial(exponents)).sum();
    formula.numerators().into_iter().chain([formula.denominator()]).map(polynomial).collect()
}

fn polynomial(rng: &mut Rng, parameters: usize, degree: u32) -> String {
    let term = |rng: &mut Rng| {
        let mut left = degree;
        let powers = NAMES[..parameters].iter().map(|name| {
            let exponent = rng.u32(0..=left);
            left -= exponent;
            format!("*{name}^{exponent}")
        });
        let powers: String = powers.collect();
        format!("({}){powers}", rational(rng))
    };
    (0..rng.usize(1..5)).map(|_| term(rng)).collect::<Vec<_>>().join(" + ")
}

pub fn random_plan(rng: &mut Rng, parameters: usize, triangle: bool) -> (Formula, Plan) {
    let degree = [5, 4, 2][parameters - 1];
    let denominator =
        if rng.bool() { format!("1/13 + {}", polynomial(rng, parameters, 2)) } else { "1".into() };
    let text = format!(
        "({}, {})/({denominator})",
        polynomial(rng, parameters, degree),
        polynomial(rng, parameters, degree)
    );
    let mut options = Options::new().vars(&NAMES[..parameters]);
    if triangle {
        options = options.triangle();
    }
    let formula = Formula::parse_with(&text, &options).unwrap();
    let natural = Plan::with_options(&formula, &options).unwrap();
    let degree: Vec<_> = natural.degree().iter().map(|n| n + rng.usize(..2)).collect();
    let plan = Plan::with_options(&formula, &options.degree(degree)).unwrap();
    (formula, plan)
}

pub fn random_frame(rng: &mut Rng, parameters: usize, triangle: bool) -> Frame {
    loop {
        let frame = match triangle {
            true => Frame::triangle([(); 3].map(|()| [rational(rng), rational(rng)])),
            false => Frame::ranges((0..parameters).map(|_| (rational(rng), rational(rng)))),
        };
        if let Ok(frame) = frame {
            return frame;
        }
    }
}

/// The polar arguments of the control point at an index.
fn control_arguments(plan: &Plan, frame: &Frame, index: &[usize]) -> Vec<Vec<Q>> {
    let pairs = frame.pairs().into_iter().zip(index);
    match plan.shape() {
        Shape::Triangle => pairs.flat_map(|(vertex, &copies)| vec![vertex.to_vec(); copies]).collect(),
        _ => {
            pairs.zip(plan.degree()).map(|(([r, s], &i), &n)| [vec![r; n - i], vec![s; i]].concat()).collect()
        }
    }
}

pub const SHAPES: [(usize, bool); 4] = [(1, false), (2, false), (3, false), (2, true)];

#[test]
fn nets_agree_with_the_definition() {
    let rng = &mut Rng::with_seed(1);
    for (parameters, triangle) in SHAPES.repeat(25) {
        let (formula, plan) = random_plan(rng, parameters, triangle);
        let frame = random_frame(rng, parameters, triangle);
        let net = plan.net(&frame).unwrap();
        let row = |index: Vec<usize>| {
            polar_by_definition(&formula, plan.shape(), &control_arguments(&plan, &frame, &index))
        };
        let mut expected: Vec<_> = net.indices().map(row).collect();
        if expected.iter().map(|row| &row[2]).find(|w| !w.is_zero()).unwrap().is_negative() {
            expected.iter_mut().flatten().for_each(|x| *x = -x.clone());
        }
        // `Ratio`'s equality would not notice a fraction that is not in lowest terms, but its text does.
        assert_eq!(format!("{:?}", net.homogeneous()), format!("{expected:?}"), "{formula}over {frame}");
        for ((index, row), point) in net.indices().zip(&expected).zip(net.points()) {
            let shown: Vec<_> =
                row[..2].iter().map(|x| if row[2].is_zero() { x.clone() } else { x / &row[2] }).collect();
            assert_eq!(format!("{point:?}"), format!("{shown:?}"));
            assert_eq!(net.weight(&index).as_ref(), Some(&row[2]));
            assert_eq!(net.point_f64(&index), shown.iter().map(Q::to_f64).collect());
            assert_eq!(net.point(&index), Some(shown));
        }
    }
}

#[test]
fn recurrences_agree_with_the_definition_at_any_arguments() {
    let rng = &mut Rng::with_seed(2);
    for (parameters, triangle) in SHAPES.repeat(25) {
        let (formula, plan) = random_plan(rng, parameters, triangle);
        let lengths = if triangle { vec![2; plan.degree()[0]] } else { plan.degree().to_vec() };
        let arguments: Vec<Vec<Q>> =
            lengths.iter().map(|&n| (0..n).map(|_| rational(rng)).collect()).collect();
        let expected = polar_by_definition(&formula, plan.shape(), &arguments);
        for method in [Method::Sigma, Method::Direct] {
            assert_eq!(
                plan.polar(&arguments, method).unwrap().homogeneous(),
                expected,
                "{method:?} on {formula}"
            );
        }
    }
}

#[test]
fn closed_forms_agree_with_the_definition_on_their_frames() {
    let rng = &mut Rng::with_seed(3);
    for (parameters, triangle) in SHAPES.repeat(20) {
        let (formula, plan) = random_plan(rng, parameters, triangle);
        let frame = if triangle { Frame::standard_triangle() } else { random_frame(rng, parameters, false) };
        let index = plan.net(&frame).unwrap().indices().nth(rng.usize(..plan.point_count())).unwrap();
        let arguments = control_arguments(&plan, &frame, &index);
        let value = plan.polar(&arguments, Method::ClosedForm).unwrap();
        assert_eq!(value.homogeneous(), polar_by_definition(&formula, plan.shape(), &arguments), "{formula}");
    }
    let cubic = Plan::new(&"t^3".parse().unwrap()).unwrap();
    assert_eq!(cubic.polar(&[[0, 1, 2]], Method::ClosedForm).unwrap_err().kind(), ErrorKind::Argument);
}

/// Long rows take the paths on limbs, on threads and through known primes, where the definition is
/// too slow and the σ recurrence stands in for it.
#[test]
fn high_degrees_agree_with_the_sigma_recurrence() {
    let rng = &mut Rng::with_seed(4);
    for ((parameters, triangle), degree) in SHAPES.into_iter().zip([90, 20, 7, 18]).cycle().take(32) {
        let [x, y, w] = [(); 3].map(|()| polynomial(rng, parameters, degree));
        let dense = format!("(2 - {})^{degree}", NAMES[..parameters].join(" + 3"));
        let text = if rng.bool() {
            format!("{x} + {dense}, {y}")
        } else {
            format!("({x} + {dense}, {y})/(1/13 + {w})")
        };
        let options = Options::new().vars(&NAMES[..parameters]);
        let options = if triangle { options.triangle() } else { options };
        let plan = Plan::with_options(&Formula::parse_with(&text, &options).unwrap(), &options).unwrap();
        let frame = random_frame(rng, parameters, triangle);
        let net = plan.net(&frame).unwrap();
        let json: serde_json::Value = serde_json::from_str(&net.to_json()).unwrap();
        for position in
            [0, plan.point_count() - 1, rng.usize(..plan.point_count()), rng.usize(..plan.point_count())]
        {
            let index = net.indices().nth(position).unwrap();
            let value = plan.polar(&control_arguments(&plan, &frame, &index), Method::Sigma).unwrap();
            assert_eq!(
                json["weights"][position].as_str().unwrap().trim_start_matches('-'),
                value.weight().abs().to_string()
            );
            if !value.weight().is_zero() {
                assert_eq!(
                    json["points"][position],
                    serde_json::json!(value.point().iter().map(Q::to_string).collect::<Vec<_>>())
                );
            }
        }
    }
}

/// Long shifts run on digits in doubles, where a step too many between carries would round.
#[test]
fn long_shifts_by_every_size_of_multiplier_are_exact() {
    for end in [1, -1, 3, 7, -31, 127, 1022, 1023, -1023, 1024] {
        for signs in ["+", "-"] {
            let terms: Vec<_> = (0..=100).map(|k| format!("(2^96 - 2^31 - 1)({signs}t)^{k}")).collect();
            let plan = Plan::new(&terms.join(" + ").parse().unwrap()).unwrap();
            let frame = Frame::ranges([(q(end, 1), q(end + 1, 1))]).unwrap();
            let net = plan.net(&frame).unwrap();
            for index in [[0], [37], [100]] {
                let value =
                    plan.polar(&control_arguments(&plan, &frame, &index), Method::ClosedForm).unwrap();
                assert_eq!(net.point(&index), Some(value.point()), "{end}");
            }
        }
    }
}

/// Coefficients of every length around 128 bits, with signs that make each step grow the most.
#[test]
fn no_length_of_coefficient_overflows() {
    for bits in 80..135 {
        let text = format!("(2^{bits} - 1)(1 + u + u^2 + u^3 + u^4)(1 + v + v^2)");
        for options in
            [Options::new().over("3..7/2"), Options::new().triangle_over("(3, 1), (2, 5), (4/3, 4)")]
        {
            let expected = (Q::from_integer(2.into()).pow(bits) - Q::one()) * q(31 * 13, 1);
            assert_eq!(net(&text, options).evaluate(&[2, 3]).unwrap(), [expected]);
        }
    }
}

#[test]
fn nets_evaluate_to_what_the_unexpanded_tree_does() {
    let rng = &mut Rng::with_seed(5);
    let mut compared = 0;
    for (parameters, triangle) in SHAPES.repeat(60) {
        let coordinates = [(); 2].map(|()| random::expression(rng, 3, parameters));
        let at: Vec<_> = (0..parameters).map(|_| q(rng.i64(-30..30), rng.i64(7..20))).collect();
        let Some(expected) = coordinates.iter().map(|x| x.value(&at)).collect::<Option<Vec<_>>>() else {
            continue;
        };
        let text = format!("{}, {}", coordinates[0].text(), coordinates[1].text());
        let options = Options::new().vars(&NAMES[..parameters]);
        let options = if triangle { options.triangle() } else { options };
        let formula = Formula::parse_with(&text, &options).unwrap();
        assert_eq!(formula.to_string().parse::<Formula>().unwrap(), formula, "{text}");
        let net = Plan::with_options(&formula, &options)
            .unwrap()
            .net(&random_frame(rng, parameters, triangle))
            .unwrap();
        assert_eq!(net.evaluate(&at).unwrap(), expected, "{text}");
        compared += 1;
    }
    assert!(compared > 200);
}

#[test]
fn doubles_follow_the_exact_points() {
    for options in
        [Options::new().over("u=-1..2, v=3..1"), Options::new().triangle_over("(2, 1), (-1, 3), (1/2, -2)")]
    {
        let net = net("u^3 - v, 1/(1 + u^2 + v^2)", options);
        let points = net.evaluate_f64(&[0.5, 1.25, 1.0, 1.0]).unwrap();
        let expected = [0.125 - 1.25, 1.0 / 2.8125, 0.0, 1.0 / 3.0];
        assert!(
            points.len() == 4 && points.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-13),
            "{points:?}"
        );
    }
    let huge_weights = net("1/(10^400 + 10^400 t + t^2) * 10^400", Options::new());
    assert!((huge_weights.evaluate_f64(&[0.25]).unwrap()[0] - 0.8).abs() < 1e-15);
}

#[test]
fn bad_arguments_are_errors() {
    let hyperbola = net("t, 1/t", Options::new().over("-1..2"));
    assert_eq!(hyperbola.evaluate(&[0]).unwrap_err().kind(), ErrorKind::Pole);
    assert_eq!(hyperbola.evaluate(&[1, 2]).unwrap_err().kind(), ErrorKind::Argument);
    assert_eq!(hyperbola.evaluate_f64(&[f64::NAN]).unwrap_err().kind(), ErrorKind::Argument);
    assert_eq!([hyperbola.point(&[3]), hyperbola.point(&[0, 0])], [None, None]);
    let plan = Plan::new(&"u*v".parse().unwrap()).unwrap();
    assert_eq!(plan.net(&Frame::standard_triangle()).unwrap_err().kind(), ErrorKind::Frame);
    assert_eq!(plan.net(&Frame::ranges([(0, 1)]).unwrap()).unwrap_err().kind(), ErrorKind::Frame);
}
