//! Random expressions, with a plain evaluator that shares no code with the crate.

use fastrand::Rng;
use num_traits::{One, Zero};

use crate::support::{Q, q};

#[derive(Clone, Debug)]
pub enum Expr {
    Number(u32),
    Parameter(usize),
    Negation(Box<Expr>),
    Binary(char, Box<Expr>, Box<Expr>),
    Power(Box<Expr>, i32),
}

pub const NAMES: [&str; 4] = ["u", "v", "s", "t"];

pub fn expression(rng: &mut Rng, depth: u32, parameters: usize) -> Expr {
    let child = |rng: &mut Rng| Box::new(expression(rng, depth - 1, parameters));
    match rng.u32(if depth == 0 { 0..3 } else { 1..14 }) {
        0 => Expr::Number(rng.u32(1..13)),
        1 | 2 => Expr::Parameter(rng.usize(..parameters)),
        3 => Expr::Negation(child(rng)),
        4 | 5 => Expr::Power(child(rng), rng.i32(-1..4)),
        choice => Expr::Binary(b"+++--**/"[choice as usize - 6] as char, child(rng), child(rng)),
    }
}

/// Now and then a number is longer than a machine word.
pub fn rational(rng: &mut Rng) -> Q {
    match rng.u32(..12) {
        0 | 1 => Q::zero(),
        2 => Q::one(),
        3 => Q::new(rng.i128(..).into(), rng.i128(1..).into()),
        4 => q(rng.i64(..), rng.i64(1..)),
        _ => q(rng.i64(-9..10), rng.i64(1..8)),
    }
}

impl Expr {
    /// `None` where a divisor is zero.
    pub fn value(&self, at: &[Q]) -> Option<Q> {
        Some(match self {
            Self::Number(n) => q((*n).into(), 1),
            Self::Parameter(index) => at[*index].clone(),
            Self::Negation(a) => -a.value(at)?,
            Self::Binary('+', a, b) => a.value(at)? + b.value(at)?,
            Self::Binary('-', a, b) => a.value(at)? - b.value(at)?,
            Self::Binary('*', a, b) => a.value(at)? * b.value(at)?,
            Self::Binary(_, a, b) => a.value(at)? / b.value(at).filter(|b| !b.is_zero())?,
            Self::Power(a, n) => a.value(at).filter(|a| *n >= 0 || !a.is_zero())?.pow(*n),
        })
    }

    /// With brackets around everything.
    pub fn text(&self) -> String {
        match self {
            Self::Number(n) => n.to_string(),
            Self::Parameter(index) => NAMES[*index].into(),
            Self::Negation(a) => format!("(-{})", a.text()),
            Self::Binary(op, a, b) => format!("({}{op}{})", a.text(), b.text()),
            Self::Power(a, n) => format!("({}^({n}))", a.text()),
        }
    }
}
