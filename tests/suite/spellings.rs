//! Random trees, printed in each notation with only the brackets that it needs, read back alike.

use fastrand::Rng;
use polarform::{ErrorKind, Formula, Options};

use crate::random::{self, Expr, NAMES};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Style {
    Plain,
    Python,
    Matlab,
    C,
    Mathematica,
    Unicode,
    Latex,
    PlainTex,
}
use Style::*;

const SUM: u8 = 0;
const SIGNED: u8 = 1;
const QUOTIENT: u8 = 2;
const PRODUCT: u8 = 3;
const POWER: u8 = 4;
const ATOM: u8 = 5;

fn within(expr: &Expr, style: Style, least: u8) -> String {
    match (print(expr, style), style) {
        ((text, level), _) if level >= least => text,
        ((text, _), Latex) => format!("\\left({text}\\right)"),
        ((text, _), PlainTex) => format!("\\bigl[{text}\\bigr]"),
        ((text, _), _) => format!("({text})"),
    }
}

fn print(expr: &Expr, style: Style) -> (String, u8) {
    let at = |expr, least| within(expr, style, least);
    let minus = if style == Unicode { "−" } else { "-" };
    match expr {
        Expr::Number(n) if style == C => (format!("{n}.0"), ATOM),
        Expr::Number(n) if style == Python => (format!("{n}0e-1"), ATOM),
        Expr::Number(n) => (n.to_string(), ATOM),
        Expr::Parameter(index) => (NAMES[*index].into(), ATOM),
        Expr::Negation(a) => (format!("{minus}{}", at(a, QUOTIENT)), SIGNED),
        Expr::Binary('+', a, b) => (format!("{} + {}", at(a, SUM), at(b, SIGNED)), SUM),
        Expr::Binary('-', a, b) => (format!("{} {minus} {}", at(a, SUM), at(b, QUOTIENT)), SUM),
        Expr::Binary('*', a, b) => {
            let (left, right) = (at(a, PRODUCT), at(b, PRODUCT));
            let needs_sign =
                right.starts_with(|c: char| c.is_ascii_digit() || c == '{') || right.starts_with("\\frac");
            let sign = match (style, needs_sign) {
                (Matlab, _) => ".*",
                (Plain | Python | C, _) | (Mathematica, true) => "*",
                (Unicode, true) => "×",
                (Unicode, false) => "\u{2009}",
                (Latex | PlainTex, true) => "\\cdot ",
                (Latex, false) => "\\,",
                (Mathematica | PlainTex, false) => " ",
            };
            (format!("{left}{sign}{right}"), PRODUCT)
        }
        Expr::Binary(_, a, b) => match style {
            Latex => (format!("\\frac{{{}}}{{{}}}", at(a, SUM), at(b, SUM)), POWER),
            PlainTex => (format!("{{{} \\over {}}}", at(a, SUM), at(b, SUM)), ATOM),
            Matlab => (format!("{}./{}", at(a, QUOTIENT), at(b, POWER)), QUOTIENT),
            Unicode => (format!("{} ÷ {}", at(a, QUOTIENT), at(b, POWER)), QUOTIENT),
            _ => (format!("{}/{}", at(a, QUOTIENT), at(b, POWER)), QUOTIENT),
        },
        Expr::Power(a, n) => match style {
            C => (format!("std::pow({}, {n})", at(a, SUM)), ATOM),
            Python => (format!("{}**{n}", at(a, ATOM)), POWER),
            Matlab => (format!("{}.^{n}", at(a, ATOM)), POWER),
            Unicode => (format!("{}{}", at(a, ATOM), ["⁻¹", "⁰", "¹", "²", "³"][(n + 1) as usize]), POWER),
            Latex | PlainTex => (format!("{}^{{{n}}}", at(a, ATOM)), POWER),
            Plain | Mathematica => (format!("{}^{n}", at(a, ATOM)), POWER),
        },
    }
}

#[test]
fn every_spelling_reads_back() {
    let rng = &mut Rng::with_seed(8);
    let options = Options::new().vars(["u", "v"]);
    let read = |text: &str| Formula::parse_with(text, &options).map_err(|error| error.kind());
    for _ in 0..250 {
        let coordinates = [(); 2].map(|()| random::expression(rng, 3, 2));
        let expected = read(&format!("{}, {}", coordinates[0].text(), coordinates[1].text()));
        assert!(matches!(expected, Ok(_) | Err(ErrorKind::DivisionByZero)));
        for style in [Plain, Python, Matlab, C, Mathematica, Unicode, Latex, PlainTex] {
            let [x, y] = coordinates.each_ref().map(|expr| within(expr, style, SUM));
            let text = match style {
                Plain => format!("{x}\n{y}"),
                Python => format!("np.array([{x},\n          {y}])"),
                Matlab | C => format!("x = {x};\r\ny = {y};"),
                Mathematica => format!("f[u_, v_] := {{{x}, {y}}}"),
                Unicode => format!("(u, v) ↦ ({x},\u{a0}{y})"),
                Latex => format!("\\begin{{align*}} x(u, v) &= {x}, \\\\\n y(u, v) &= {y}. \\end{{align*}}"),
                PlainTex => format!("$$\\eqalign{{x &= {x}\\cr y &= {y}\\cr}}$$"),
            };
            assert_eq!(read(&text), expected, "{text}");
        }
    }
}
