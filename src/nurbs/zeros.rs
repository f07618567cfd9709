//! Looking for a zero of the denominator on one Bézier piece, by halving the piece exactly.
//!
//! Positive coefficients prove that a part has no zero, and corners of unlike sign that it has one.
//! Repeated factors are divided out first, so that on a curve every zero changes the sign. A surface
//! can still touch zero at a point, and there the halving goes on until the part is too small to matter.

use dashu_int::ops::Abs;

use crate::algebra::{Monomial, Polynomial, gcd};
use crate::bernstein::Layout;
use crate::error::Result;
use crate::limits::Budget;
use crate::net::{Net, bernstein_factors};
use crate::number::integer::binomials;
use crate::number::{Fraction, Int, IntExt};

/// After this many halvings along one axis, a part that is still not positive counts as a zero.
const DEEPEST: usize = 120;
/// A zero that is known to exist is placed to this many bits.
const PLACING: usize = 26;
/// The nanoseconds that the search may take for each second of the work limit.
const ALLOWANCE: f64 = 1e7;

pub(super) enum Verdict {
    Zero,
    /// The search was cut short by the work limit.
    Undecided,
}

/// Where the search ended: the share of the way along each axis, and how far off that may be.
pub(super) struct Finding {
    pub verdict: Verdict,
    pub place: Vec<[Fraction; 2]>,
}

/// A box within the piece, and the denominator's Bernstein coefficients on it up to a positive factor.
#[derive(Clone)]
struct Part {
    cells: Vec<Int>,
    /// Along each axis, the part is the `index`th of 2^`depth`.
    index: Vec<Int>,
    depth: Vec<usize>,
}

pub(super) fn find(piece: &Net) -> Result<Option<Finding>> {
    if piece.points.has_weights_of_one_sign() {
        return Ok(None);
    }
    let mut layout = piece.layout.clone();
    let axes = layout.degree().len();
    let cells = piece.points.over_common_divisor().0.pop().expect("the weights come last");
    let mut whole = Part { cells, index: vec![Int::ZERO; axes], depth: vec![0; axes] };
    if !whole.has_zero_for_sure(&layout) {
        (whole.cells, layout) = square_free(&whole.cells, &layout, &mut Budget::new(piece.limits))?;
    }
    if whole.cells[0].is_negative() {
        whole.cells.iter_mut().for_each(|cell| *cell = -&*cell);
    }

    let order = layout.degree().iter().copied().max().unwrap_or(0) as f64;
    let cost = |part: &Part| {
        part.cells.len() as f64 * (300.0 + order * (10.0 + part.cells[0].limbs().len() as f64 / 2.0))
    };
    let work = piece.limits.work as f64;
    let mut allowance = (work * ALLOWANCE).max((work * cost(&whole)).min(25.0 * work * ALLOWANCE));
    let mut pending = vec![whole];
    while let Some(part) = pending.pop() {
        if part.has_zero_for_sure(&layout) {
            return Ok(Some(Finding { verdict: Verdict::Zero, place: part.narrow(&layout) }));
        }
        if !part.cells.iter().any(Int::is_negative) && part.cells.iter().all(|cell| !cell.is_zero()) {
            continue;
        }
        let axis = part.most_curved_axis(&layout);
        allowance -= cost(&part);
        if part.depth[axis] >= DEEPEST || allowance < 0.0 {
            let verdict = if allowance < 0.0 { Verdict::Undecided } else { Verdict::Zero };
            return Ok(Some(Finding { verdict, place: part.centre() }));
        }
        let mut halves = part.halve(axis, &layout);
        // The half that is likelier to hold a zero goes on top.
        halves.sort_by(|a, b| b.cells.iter().min().cmp(&a.cells.iter().min()));
        pending.extend(halves);
    }
    Ok(None)
}

/// The corners' indices and places.
fn corners(layout: &Layout) -> impl Iterator<Item = (usize, usize)> {
    let degree = layout.degree();
    (0..1 << degree.len())
        .map(move |corner| (corner, layout.position_with(|axis| (corner >> axis & 1) * degree[axis])))
}

fn stride(layout: &Layout, axis: usize) -> usize {
    layout.degree()[axis + 1..].iter().map(|n| n + 1).product()
}

impl Part {
    fn has_zero_for_sure(&self, layout: &Layout) -> bool {
        corners(layout)
            .any(|(_, at)| self.cells[at].is_zero() || self.cells[at].sign() != self.cells[0].sign())
    }

    fn most_curved_axis(&self, layout: &Layout) -> usize {
        let curvature = |&axis: &usize| {
            let (stride, n) = (stride(layout, axis), layout.degree()[axis]);
            let inner = (0..self.cells.len()).filter(|at| (1..n).contains(&(at / stride % (n + 1))));
            inner
                .map(|at| {
                    (&self.cells[at - stride] + &self.cells[at + stride] - (&self.cells[at] << 1)).abs()
                })
                .max()
        };
        (0..layout.degree().len()).max_by_key(curvature).expect("there is an axis")
    }

    /// De Casteljau's algorithm at one half, with sums in place of means.
    fn halve(self, axis: usize, layout: &Layout) -> [Self; 2] {
        let (stride, n) = (stride(layout, axis), layout.degree()[axis]);
        let mut high = self;
        high.depth[axis] += 1;
        high.index[axis] <<= 1;
        let mut low = high.clone();
        high.index[axis] += 1;
        for (low, high) in
            low.cells.chunks_exact_mut(stride * (n + 1)).zip(high.cells.chunks_exact_mut(stride * (n + 1)))
        {
            for round in 0..=n {
                (0..stride).for_each(|c| low[round * stride + c] = &high[c] << (n - round));
                for at in 0..(n - round) * stride {
                    let (before, after) = high.split_at_mut(at + stride);
                    before[at] += &after[0];
                }
            }
            high.iter_mut().enumerate().for_each(|(at, cell)| *cell <<= at / stride);
        }
        [low, high]
    }

    /// Closes in on a zero that the corners prove. Exactness is no longer needed for that.
    fn narrow(mut self, layout: &Layout) -> Vec<[Fraction; 2]> {
        let axes = layout.degree().len();
        for step in 0..PLACING * axes {
            if let Some((corner, _)) = corners(layout).find(|&(_, at)| self.cells[at].is_zero()) {
                let end = |axis: usize| {
                    Fraction::new(&self.index[axis] + (corner >> axis & 1), Int::ONE << self.depth[axis])
                };
                return (0..axes).map(|axis| [end(axis), Fraction::ZERO]).collect();
            }
            let spare =
                corners(layout).map(|(_, at)| self.cells[at].bits()).min().unwrap_or(0).saturating_sub(96);
            self.cells.iter_mut().for_each(|cell| *cell >>= spare);
            let [low, high] = self.halve(step % axes, layout);
            self = if low.has_zero_for_sure(layout) { low } else { high };
        }
        self.centre()
    }

    fn centre(&self) -> Vec<[Fraction; 2]> {
        let along = |(index, &depth): (&Int, &usize)| {
            [
                Fraction::new(index * 2 + 1, Int::ONE << (depth + 1)),
                Fraction::new(2.into(), Int::ONE << depth.max(PLACING)),
            ]
        };
        self.index.iter().zip(&self.depth).map(along).collect()
    }
}

/// The coefficients of a polynomial with the same zeros, each factor taken once. With x = t/(1 − t)
/// on each axis, Bernstein coefficients are ordinary ones but for binomials.
fn square_free(cells: &[Int], layout: &Layout, budget: &mut Budget) -> Result<(Vec<Int>, Layout)> {
    let monomials = layout.indices().map(|index| Monomial::new(index.into_iter().map(|i| i as u32)));
    let polynomial: Polynomial = monomials
        .zip(cells.iter().zip(bernstein_factors(layout)))
        .map(|(m, (c, factor))| (m, (c * factor).into()))
        .collect();
    let (_, polynomial) = polynomial.into_primitive(budget)?;
    let axes = layout.degree().len();
    let mut repeated = polynomial.clone();
    for axis in (0..axes).filter(|&axis| layout.degree()[axis] > 0) {
        let derivative = polynomial.terms().filter_map(|(monomial, coefficient)| {
            let exponent = monomial.exponent(axis);
            Some((
                monomial.with_exponent(axis, exponent.checked_sub(1)?),
                coefficient * &i64::from(exponent).into(),
            ))
        });
        repeated = gcd(&repeated, &derivative.collect(), budget)?;
    }
    let simple = polynomial.over_factor(&repeated, budget)?;

    let degrees = simple.degrees();
    let layout = Layout::boxed((0..axes).map(|axis| degrees.exponent(axis) as usize).collect());
    let common: Int = layout
        .degree()
        .iter()
        .map(|&n| binomials(n).iter().fold(Int::ONE, |lcm, b| lcm.lcm_with(b)))
        .product();
    let (factors, mut cells) = (bernstein_factors(&layout), vec![Int::ZERO; layout.len()]);
    for (monomial, coefficient) in simple.terms() {
        let at = layout.position_with(|axis| monomial.exponent(axis) as usize);
        cells[at] = coefficient.numerator() * (&common / &factors[at]);
    }
    Ok((cells, layout))
}
