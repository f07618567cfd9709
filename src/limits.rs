//! The limits, and the budget that holds a computation to them before each step is taken.

use crate::advice::{Setting, advice};
use crate::error::{Error, ErrorKind, Result};
use crate::wording::brief;

/// How large a job is admitted. With the defaults, whatever is admitted finishes in about a minute
/// within 2 GiB.
///
/// ```
/// use polarform::{Formula, Limits, Options};
///
/// let mut limits = Limits::default();
/// limits.degree = 10_000;
/// assert!(Formula::parse("t^6000").is_err());
/// assert!(Formula::parse_with("t^6000", &Options::new().limits(limits)).is_ok());
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// The length of the text, in MiB. Default 16.
    pub text: usize,
    /// How deep brackets may nest. Default 256.
    pub nesting: usize,
    /// The number of parameters. Default 16.
    pub parameters: usize,
    /// The degree in any one parameter. Default 5,000.
    pub degree: usize,
    /// The estimated memory, in MiB. Default 2,048.
    pub size: usize,
    /// The estimated work, in seconds of one current core. Default 60. It is counted from the sizes
    /// of the operands and not timed, so a job is admitted or refused alike on every machine.
    pub work: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self { text: 16, nesting: 256, parameters: 16, degree: 5000, size: 2048, work: 60 }
    }
}

pub(crate) const MIB: usize = 1 << 20;

impl Limits {
    /// Sets the limit with this field name.
    pub fn set(&mut self, name: &str, value: usize) -> Result<()> {
        *match name {
            "text" => &mut self.text,
            "nesting" => &mut self.nesting,
            "parameters" => &mut self.parameters,
            "degree" => &mut self.degree,
            "size" => &mut self.size,
            "work" => &mut self.work,
            _ => {
                return Err(Error::new(ErrorKind::Argument, format!("no limit is named `{}`", brief(name)))
                    .with_help("the limits are text, nesting, parameters, degree, size and work"));
            }
        } = value;
        Ok(())
    }

    pub(crate) fn check_text(&self, bytes: usize) -> Result<()> {
        // Spans are 32 bits wide, whatever the limit.
        let most = self.text.min(4000);
        check(bytes <= most * MIB, || past("the text is", "text", most, " MiB"))
    }

    pub(crate) fn check_nesting(&self, depth: usize) -> Result<()> {
        check(depth <= self.nesting, || past("the brackets go", "nesting", self.nesting, " levels"))
    }

    pub(crate) fn check_parameters(&self, count: usize) -> Result<()> {
        let subject = || format!("{count} parameters are");
        check(count <= self.parameters, || past(&subject(), "parameters", self.parameters, ""))
    }

    pub(crate) fn check_degree(&self, degree: f64) -> Result<()> {
        // Exponents are 32 bits wide, and two of them must add without overflow.
        let most = self.degree.min(1 << 30);
        check(degree <= most as f64, || {
            let subject = if degree < 1e15 { format!("degree {degree} is") } else { "the degree is".into() };
            let error = past(&subject, "degree", most, "");
            let twice_is_too_little = degree > 2.0 * most as f64 && degree < 1e6;
            if twice_is_too_little {
                error.with_help(advice!["raise the limit with ", Setting::limit("degree", degree)])
            } else {
                error
            }
        })
    }

    pub(crate) fn check_size(&self, bytes: f64) -> Result<()> {
        check(bytes <= self.size as f64 * MIB as f64, || past("this would grow", "size", self.size, " MiB"))
    }

    /// One number may take a thousandth of the memory: printing or reducing a longer one takes too long.
    pub(crate) fn check_number(&self, bits: f64) -> Result<()> {
        self.check_size(bits / 8.0 * 1024.0)
    }

    pub(crate) fn check_work(&self, nanoseconds: f64) -> Result<()> {
        check(nanoseconds <= self.work as f64 * 1e9, || past("this would run", "work", self.work, " seconds"))
    }
}

#[inline]
fn check(within: bool, error: impl FnOnce() -> Error) -> Result<()> {
    if within { Ok(()) } else { Err(error()) }
}

#[cold]
fn past(subject: &str, name: &str, limit: usize, unit: &str) -> Error {
    Error::new(ErrorKind::Limit, format!("{subject} past the {name} limit of {limit}{unit}"))
        .with_help(advice!["raise the limit with ", Setting::limit(name, limit.saturating_mul(2).max(1))])
}

/// Running totals for a computation whose steps are only known one at a time.
pub(crate) struct Budget {
    pub limits: Limits,
    work: f64,
    kept: f64,
}

impl Budget {
    /// The part of the limits that one such computation gets, which leaves room for the later stages.
    const SHARE: f64 = 0.25;

    pub fn new(limits: Limits) -> Self {
        Self { limits, work: 0.0, kept: 0.0 }
    }

    /// Accounts for a step of about this duration, before it is taken.
    #[inline]
    pub fn spend(&mut self, nanoseconds: f64) -> Result<()> {
        self.work += nanoseconds;
        self.limits.check_work(self.work / Self::SHARE)
    }

    /// Checks that there is room for a passing value.
    pub fn fit(&self, bytes: f64) -> Result<()> {
        self.limits.check_size((self.kept + bytes) / Self::SHARE)
    }

    /// Accounts for a value that stays in memory.
    pub fn keep(&mut self, bytes: f64) -> Result<()> {
        self.kept += bytes;
        self.fit(0.0)
    }
}
