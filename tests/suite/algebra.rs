//! Cancelling and multiplying, at sizes that reach the modular gcd and the packed product.

use fastrand::Rng;
use polarform::{Formula, Options};

use crate::random::NAMES;
use crate::support::{Q, q};

/// Has every monomial up to the degree. With random coefficients, two such share no factor.
fn dense(rng: &mut Rng, parameters: usize, degree: usize, size: i128) -> String {
    let powers = |name| (0..=degree).map(move |k| format!("*{name}^{k}"));
    let monomials = NAMES[..parameters].iter().fold(vec![String::new()], |monomials, name| {
        monomials.iter().flat_map(|m| powers(name).map(move |power| format!("{m}{power}"))).collect()
    });
    let terms =
        monomials.iter().map(|m| format!("{} {}{m}", rng.choice(["+", "-"]).unwrap(), rng.i128(1..size)));
    format!("({})", terms.collect::<String>())
}

fn parse(text: &str, parameters: usize) -> Formula {
    Formula::parse_with(text, &Options::new().vars(&NAMES[..parameters])).unwrap()
}

#[test]
fn planted_factors_cancel() {
    let rng = &mut Rng::with_seed(6);
    for (parameters, degree) in [(1, 3), (1, 40), (2, 2), (2, 6), (3, 2), (4, 1)] {
        for size in [1000, i128::MAX] {
            let [a, b, c, common] = [(); 4].map(|()| dense(rng, parameters, degree, size));
            let plain = parse(&format!("{a}/{b}"), parameters);
            assert!(
                plain
                    .denominator()
                    .iter()
                    .all(|(exponents, _)| exponents.iter().all(|&e| e as usize <= degree))
            );
            assert_eq!(parse(&format!("({a}{common})/({b}{common})"), parameters), plain);

            let least = parse(&format!("1/({a}{common}), 1/({c}{common})"), parameters);
            assert_eq!(least.denominator(), parse(&format!("1/({a}{c}{common})"), parameters).denominator());
        }
    }
}

#[test]
fn factors_in_fewer_variables_and_repeated_ones_cancel() {
    for common in [
        "(u + 1)",
        "(v^2 - 3)^2",
        "(u v)",
        "(u s - v)^3",
        "(u + 1)(v + 2)(s + 3)",
        "(u^2 v^2 s + 1/7)",
        "u (u - v)",
    ] {
        for (a, b) in [
            ("u + v + s + 5", "u v s - 2"),
            ("v", "u^3 + 2"),
            ("u v + 1", "u v + 2"),
            ("(u + 5) v + 1", "(u + 5) s + 1"),
        ] {
            let text = format!("(({a}){common})/(({b}){common})");
            assert_eq!(parse(&text, 3), parse(&format!("({a})/({b})"), 3), "{text}");
        }
    }
}

#[test]
fn long_products_have_the_right_values() {
    let rng = &mut Rng::with_seed(7);
    let at = [q(3, 2), q(-2, 5), q(7, 3)];
    let value = |formula: Formula| -> Q {
        let term = |(exponents, c): &(Vec<u32>, Q)| {
            exponents.iter().zip(&at).map(|(&e, x)| x.pow(e as i32)).product::<Q>() * c
        };
        formula.numerators()[0].iter().map(term).sum()
    };
    for (parameters, degree) in [(1, 30), (2, 5), (3, 2)] {
        for size in [2, 1 << 29, 1 << 31, i128::MAX] {
            let [a, b] = [(); 2].map(|()| dense(rng, parameters, degree, size));
            let expected = value(parse(&a, parameters)) * value(parse(&b, parameters)) / q(3, 1);
            assert_eq!(value(parse(&format!("({a}/3)*{b}"), parameters)), expected);
        }
    }
}

#[test]
fn a_telescoping_sum_collapses() {
    let terms: Vec<_> = (1..60).map(|k| format!("1/((t + {k})(t + {k} + 1))")).collect();
    assert_eq!(terms.join(" + ").parse::<Formula>().unwrap(), "1/(t + 1) - 1/(t + 60)".parse().unwrap());
}
