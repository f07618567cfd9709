//! The one reduction to lowest terms, which can cost more than the kernel if it is done naively.

use dashu_int::Word;

use crate::algebra::integer::word_gcd;
use crate::algebra::{Fraction, Int, IntExt};

/// Says that every prime factor of a net's divisors is at most `degree`, or divides one of `others`.
#[derive(Clone, Debug)]
pub(crate) struct Smooth {
    degree: usize,
    others: Vec<Word>,
}

impl Smooth {
    /// `None` if one of the others is longer than a limb.
    pub fn new<'a>(degree: usize, others: impl IntoIterator<Item = &'a Int>) -> Option<Self> {
        let others =
            others.into_iter().filter(|other| !other.is_one()).map(|other| Word::try_from(other).ok());
        Some(Self { degree, others: others.collect::<Option<_>>()? })
    }

    /// The possible factors, multiplied together into as few limbs as they fit in.
    fn moduli(&self) -> Vec<Word> {
        let is_prime = |&n: &Word| (2..).take_while(|d| d * d <= n).all(|d| n % d != 0);
        let mut moduli: Vec<Word> = Vec::new();
        for factor in (2..=self.degree as Word).filter(is_prime).chain(self.others.iter().copied()) {
            match moduli.last_mut().and_then(|last| Some((last.checked_mul(factor)?, last))) {
                Some((product, last)) => *last = product,
                None => moduli.push(factor),
            }
        }
        moduli
    }
}

#[derive(Default)]
pub(crate) struct Reducer {
    moduli: Option<Vec<Word>>,
}

impl Reducer {
    pub fn new(smooth: Option<&Smooth>, divisors: &[Int]) -> Self {
        let long = divisors.iter().any(|divisor| divisor.limbs().len() > 1);
        Self { moduli: smooth.filter(|_| long).map(Smooth::moduli) }
    }

    /// Appends each numerator over one of the net's divisors.
    pub fn over_divisor<'a>(
        &self,
        numerators: impl ExactSizeIterator<Item = &'a Int> + Clone,
        divisor: &Int,
        row: &mut Vec<Fraction>,
    ) {
        match &self.moduli {
            Some(moduli) if divisor.limbs().len() > 1 => {
                row.extend(
                    numerators.map(|numerator| cancel_known(numerator.clone(), divisor.clone(), moduli)),
                );
            }
            _ => Self::over_any(numerators, divisor, row),
        }
    }

    /// Appends each numerator over a denominator of which nothing is known.
    pub fn over_any<'a>(
        numerators: impl ExactSizeIterator<Item = &'a Int> + Clone,
        denominator: &Int,
        row: &mut Vec<Fraction>,
    ) {
        if numerators.len() == 1 || denominator.limbs().len() <= 2 {
            return row
                .extend(numerators.map(|numerator| Fraction::new(numerator.clone(), denominator.clone())));
        }
        // Whatever a numerator shares with the denominator, their product shares too. That takes one
        // long gcd for the point, and leaves a short one for each coordinate.
        let product = numerators
            .clone()
            .filter(|n| !n.is_zero())
            .fold(Int::ONE, |product, n| product * n % denominator);
        let shared = product.gcd_with(denominator);
        row.extend(numerators.map(|numerator| match numerator.gcd_with(&shared) {
            _ if numerator.is_zero() => Fraction::ZERO,
            common if common.is_one() => Fraction::from_coprime(numerator.clone(), denominator.clone()),
            common => Fraction::from_coprime(numerator / &common, denominator / &common),
        }));
    }
}

/// Cancels a fraction in which only the primes of the moduli can be common.
fn cancel_known(mut numerator: Int, mut denominator: Int, moduli: &[Word]) -> Fraction {
    if numerator.is_zero() {
        return Fraction::ZERO;
    }
    let common_part = |value: &Int, modulus: Word| {
        word_gcd((value % Int::from(modulus)).limbs().first().copied().unwrap_or(0), modulus)
    };
    for &modulus in moduli {
        let mut suspect = modulus;
        loop {
            let common = match common_part(&numerator, suspect) {
                1 => break,
                divides_numerator => common_part(&denominator, divides_numerator),
            };
            if common == 1 {
                break;
            }
            numerator /= common;
            denominator /= common;
            // Higher powers of the same primes may be left.
            suspect = common.checked_mul(common).unwrap_or(common);
        }
    }
    Fraction::from_coprime(numerator, denominator)
}
