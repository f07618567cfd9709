//! The one reduction to lowest terms, which can cost more than the kernel if it is done naively.

use dashu_int::Word;
use smallvec::SmallVec;

use crate::number::integer::{dot, word_gcd};
use crate::number::{Fraction, Int, IntExt};

/// Moduli stay below this, so that [`dot`] cannot overflow on numbers of up to `LONGEST` limbs.
const MODULUS_BOUND: u64 = 1 << 54;
const LONGEST: usize = 1000;

/// Says that every prime factor of a net's divisors is at most `degree`, or divides one of `others`.
#[derive(Clone, Debug)]
pub(crate) struct Smooth {
    degree: usize,
    others: Vec<u64>,
}

impl Smooth {
    /// `None` if one of the others is too long to be a modulus.
    pub fn new<'a>(degree: usize, others: impl IntoIterator<Item = &'a Int>) -> Option<Self> {
        let odd = others
            .into_iter()
            .filter(|other| !other.is_one())
            .map(|other| other >> other.trailing_zeros().unwrap_or(0));
        let others = odd.map(|other| u64::try_from(other).ok().filter(|&other| other < MODULUS_BOUND));
        Some(Self { degree, others: others.collect::<Option<_>>()? })
    }

    /// The possible odd factors, multiplied together into few moduli. Small primes go in as powers,
    /// so that one round of cancelling is usually enough.
    fn moduli(&self) -> Vec<u64> {
        let is_prime = |&n: &u64| (2..).take_while(|d| d * d <= n).all(|d| n % d != 0);
        let primes = (3..=self.degree as u64)
            .filter(is_prime)
            .map(|p| if p < 12 { p.pow(1000u64.ilog(p)) } else { p });
        let mut moduli: Vec<u64> = Vec::new();
        for factor in self.others.iter().copied().filter(|&other| other > self.degree as u64).chain(primes) {
            match moduli.last_mut() {
                Some(last) if last.saturating_mul(factor) < MODULUS_BOUND => *last *= factor,
                _ => moduli.push(factor),
            }
        }
        moduli
    }
}

struct Modulus {
    value: u64,
    /// The residue of each limb's place value.
    places: Vec<u64>,
}

impl Modulus {
    fn new(value: u64, limbs: usize) -> Self {
        let next = |&place: &u64| Some(((u128::from(place) << Word::BITS) % u128::from(value)) as u64);
        Self { value, places: std::iter::successors(Some(1), next).take(limbs).collect() }
    }

    /// The residue of the magnitude modulo a factor of this modulus.
    fn residue(&self, number: &Int, factor: u64) -> u64 {
        (dot(number.limbs(), &self.places) % u128::from(factor)) as u64
    }
}

#[derive(Default)]
pub(crate) struct Reducer {
    moduli: Option<Vec<Modulus>>,
}

impl Reducer {
    /// For numbers of up to this many limbs.
    pub fn new(smooth: Option<&Smooth>, limbs: usize) -> Self {
        let smooth = smooth.filter(|_| (2..=LONGEST).contains(&limbs));
        Self {
            moduli: smooth
                .map(|smooth| smooth.moduli().into_iter().map(|value| Modulus::new(value, limbs)).collect()),
        }
    }

    /// Appends each numerator over one of the net's divisors.
    pub fn over_divisor<'a>(
        &self,
        numerators: impl ExactSizeIterator<Item = &'a Int> + Clone,
        divisor: &Int,
        row: &mut Vec<Fraction>,
    ) {
        let Some(moduli) = &self.moduli else { return Self::over_any(numerators, divisor, row) };
        // The part of each modulus that the divisor shares, where the numerators' product shares any of that.
        let shared = |modulus: &Modulus| {
            let shared = word_gcd(modulus.residue(divisor, modulus.value), modulus.value);
            let times = |product: u64, numerator| {
                (u128::from(product) * u128::from(modulus.residue(numerator, shared)) % u128::from(shared))
                    as u64
            };
            if shared == 1 || numerators.len() == 1 {
                shared
            } else {
                word_gcd(numerators.clone().fold(1, times), shared)
            }
        };
        let suspects: SmallVec<[_; 8]> = moduli
            .iter()
            .map(|modulus| (modulus, shared(modulus)))
            .filter(|&(_, shared)| shared > 1)
            .collect();
        row.extend(numerators.map(|numerator| cancel_known(numerator, divisor, &suspects)));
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

/// Cancels a fraction in which only 2 and the primes of the suspects can be common.
fn cancel_known(numerator: &Int, denominator: &Int, suspects: &[(&Modulus, u64)]) -> Fraction {
    let Some(twos) = numerator.trailing_zeros().min(denominator.trailing_zeros()) else {
        return Fraction::ZERO;
    };
    let (mut numerator, mut denominator) = (numerator >> twos, denominator >> twos);
    for &(modulus, mut suspect) in suspects {
        loop {
            let mut common = word_gcd(modulus.residue(&numerator, suspect), suspect);
            if common > 1 {
                common = word_gcd(modulus.residue(&denominator, common), common);
            }
            if common == 1 {
                break;
            }
            numerator = numerator.over_factor(common);
            denominator = denominator.over_factor(common);
            // Higher powers of the same primes may be left.
            suspect = common;
        }
    }
    Fraction::from_coprime(numerator, denominator)
}
