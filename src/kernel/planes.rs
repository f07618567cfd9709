//! A row of long integers as planes of digits, for long shifts by a small multiplier.
//!
//! A shift is linear, so each digit position can be shifted on its own, with vector instructions
//! along the row. The digits are 32-bit integers held in doubles, where they stay exact while they
//! grow by 21 bits, so carries are needed only once in several sweeps.

use std::ops::Range;

use dashu_int::{Sign, Word};
use multiversion::multiversion;

use super::integer::{Row, bounds};
use crate::number::{Int, IntExt};

const DIGIT_BITS: usize = 32;
const HEADROOM: f64 = 21.0;
const RADIX: f64 = (1u64 << DIGIT_BITS) as f64;
const DIGITS_PER_LIMB: usize = Word::BITS as usize / DIGIT_BITS;

pub(super) struct PlaneRow {
    /// Each plane's digit of every cell. After a carry, a digit is at most half the radix in magnitude.
    digits: Vec<f64>,
    /// The planes in use from the sweep that starts at each cell on.
    heights: Vec<usize>,
    multiplier: f64,
    /// How many sweeps fit in the headroom, and the ones that are waiting to be done together.
    batch: usize,
    waiting: Range<usize>,
    carries: Vec<f64>,
}

impl PlaneRow {
    /// Whether this is quicker than a row of limbs: the vectors are well filled and carries are rare.
    pub fn suits(degree: usize, multiplier: Word) -> bool {
        degree >= 80 && multiplier < 1 << 10
    }

    pub fn load(line: &[Int], by: &Int, result_bits: f64) -> Self {
        let (length, multiplier) = (line.len(), by.to_f64().value());
        let growth = (multiplier.abs() + 1.0).log2();
        let heights = bounds(line, growth, result_bits, DIGIT_BITS);
        let mut digits = vec![0.0; heights[0] * length];
        for (cell, value) in line.iter().enumerate() {
            let sign = if value.is_negative() { -1.0 } else { 1.0 };
            let parts = value
                .limbs()
                .iter()
                .flat_map(|limb| (0..DIGITS_PER_LIMB).map(move |k| (limb >> (k * DIGIT_BITS)) as u32));
            digits[cell..]
                .iter_mut()
                .step_by(length)
                .zip(parts)
                .for_each(|(digit, part)| *digit = sign * f64::from(part));
        }
        let mut carries = vec![0.0; length];
        sweep_planes(&mut digits, &mut carries, 0..0, multiplier);
        Self {
            digits,
            heights,
            multiplier,
            batch: (HEADROOM / growth) as usize,
            waiting: length - 1..length - 1,
            carries,
        }
    }

    pub fn store(self, line: &mut [Int]) {
        let length = line.len();
        let mut limbs: Vec<Word> = Vec::new();
        for (cell, value) in line.iter_mut().enumerate() {
            let digits = self.digits[cell..].iter().step_by(length).map(|&digit| digit as i64);
            let sign = digits.clone().rfind(|&digit| digit != 0).map_or(1, i64::signum);
            limbs.clear();
            limbs.resize(digits.len().div_ceil(DIGITS_PER_LIMB), 0);
            let mut carry = 0;
            for (k, digit) in digits.enumerate() {
                let sum = sign * digit + carry;
                limbs[k / DIGITS_PER_LIMB] |= Word::from(sum as u32) << (k % DIGITS_PER_LIMB * DIGIT_BITS);
                carry = sum >> DIGIT_BITS;
            }
            *value = Int::from_sign_words(Sign::from(sign < 0), &limbs);
        }
    }
}

impl Row for PlaneRow {
    fn sweep(&mut self, first: usize) {
        self.waiting.start = first;
        if self.waiting.len() == self.batch || first == 0 {
            let planes = &mut self.digits[..self.heights[first] * self.carries.len()];
            sweep_planes(
                planes,
                &mut self.carries,
                std::mem::replace(&mut self.waiting, first..first),
                self.multiplier,
            );
        }
    }
}

/// Does the sweeps on each plane while it is in the cache, and carries its excess into the next.
/// The last plane's carry is dropped, which is harmless as long as the results fit.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2", "x86_64+avx"))]
fn sweep_planes(planes: &mut [f64], carries: &mut [f64], firsts: Range<usize>, multiplier: f64) {
    // Adding and subtracting this rounds to a multiple of the radix.
    const ROUNDER: f64 = 1.5 * (1u128 << (52 + DIGIT_BITS)) as f64;
    let (twice, squared) = (2.0 * multiplier, multiplier * multiplier);
    carries.fill(0.0);
    for plane in planes.chunks_exact_mut(carries.len()) {
        let last = plane.len() - 1;
        let mut next = firsts.end;
        if firsts.len() % 2 == 1 {
            next -= 1;
            (next..last).for_each(|at| plane[at] += multiplier * plane[at + 1]);
        }
        // Two sweeps in one pass, the first from `next + 1` and the second from `next`.
        while next > firsts.start {
            next -= 2;
            plane[next] += multiplier * plane[next + 1] + squared * plane[next + 2];
            let cells = &mut plane[next + 1..];
            for at in 0..cells.len() - 2 {
                cells[at] += twice * cells[at + 1] + squared * cells[at + 2];
            }
            plane[last - 1] += twice * plane[last];
        }
        for (digit, carry) in plane[firsts.start..].iter_mut().zip(&mut carries[firsts.start..]) {
            let sum = *digit + *carry;
            let excess = (sum + ROUNDER) - ROUNDER;
            (*digit, *carry) = (sum - excess, excess * (1.0 / RADIX));
        }
    }
}
