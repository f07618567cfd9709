//! The functions and constants that the language knows by name.

/// An entry of [`TABLE`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Builtin(u8);

#[derive(Clone, Copy, Debug)]
pub(crate) enum Role {
    Pi,
    E,
    /// sin^sine · cos^cosine.
    Circular {
        sine: i8,
        cosine: i8,
    },
    /// The root of this order.
    Root(u8),
    /// Any other function of one number, with its value in doubles.
    Real(fn(f64) -> f64),
    /// A function that is recognised only so that it can be named as the cause.
    Unsupported,
    /// `pow(a, b)`.
    Power,
    /// `Rational(a, b)`.
    Ratio,
    /// `np.array([…])` and the like, which only wrap a tuple.
    Wrapper,
}

/// The first name is the one shown.
const TABLE: &[(&[&str], Role)] = &[
    (&["pi", "π", "m_pi"], Role::Pi),
    (&["sqrt"], Role::Root(2)),
    (&["e"], Role::E),
    (&["sin"], Role::Circular { sine: 1, cosine: 0 }),
    (&["cos"], Role::Circular { sine: 0, cosine: 1 }),
    (&["tan"], Role::Circular { sine: 1, cosine: -1 }),
    (&["cot"], Role::Circular { sine: -1, cosine: 1 }),
    (&["sec"], Role::Circular { sine: 0, cosine: -1 }),
    (&["csc", "cosec"], Role::Circular { sine: -1, cosine: 0 }),
    (&["cbrt"], Role::Root(3)),
    (&["exp"], Role::Real(f64::exp)),
    (&["log", "ln"], Role::Real(f64::ln)),
    (&["log2"], Role::Real(f64::log2)),
    (&["log10"], Role::Real(f64::log10)),
    (&["sinh"], Role::Real(f64::sinh)),
    (&["cosh"], Role::Real(f64::cosh)),
    (&["tanh"], Role::Real(f64::tanh)),
    (&["coth"], Role::Real(|x| x.tanh().recip())),
    (&["sech"], Role::Real(|x| x.cosh().recip())),
    (&["csch"], Role::Real(|x| x.sinh().recip())),
    (&["arcsin", "asin"], Role::Real(f64::asin)),
    (&["arccos", "acos"], Role::Real(f64::acos)),
    (&["arctan", "atan"], Role::Real(f64::atan)),
    (&["arsinh", "asinh", "arcsinh"], Role::Real(f64::asinh)),
    (&["arcosh", "acosh", "arccosh"], Role::Real(f64::acosh)),
    (&["artanh", "atanh", "arctanh"], Role::Real(f64::atanh)),
    (&["abs", "fabs"], Role::Unsupported),
    (&["sign", "sgn"], Role::Unsupported),
    (&["floor"], Role::Unsupported),
    (&["ceil", "ceiling"], Role::Unsupported),
    (&["round"], Role::Unsupported),
    (&["min"], Role::Unsupported),
    (&["max"], Role::Unsupported),
    (&["mod", "fmod"], Role::Unsupported),
    (&["atan2", "arctan2"], Role::Unsupported),
    (&["hypot"], Role::Unsupported),
    (&["erf"], Role::Unsupported),
    (&["sinc"], Role::Unsupported),
    (&["lg"], Role::Unsupported),
    (&["pow", "power", "powf"], Role::Power),
    (&["rational", "fraction"], Role::Ratio),
    (&["array", "vector", "vec2", "vec3", "vec4", "matrix"], Role::Wrapper),
];

impl Builtin {
    pub const PI: Self = Self(0);
    pub const SQRT: Self = Self(1);

    /// Built-in names ignore letter case.
    pub fn find(name: &str) -> Option<Self> {
        // Most names are one letter, and only one of those is built in.
        if name.len() == 1 && !name.eq_ignore_ascii_case("e") {
            return None;
        }
        let matches =
            |(names, _): &(&[&str], Role)| names.iter().any(|known| known.eq_ignore_ascii_case(name));
        TABLE.iter().position(matches).map(|index| Self(index as u8))
    }

    pub fn name(self) -> &'static str {
        TABLE[usize::from(self.0)].0[0]
    }

    pub fn role(self) -> Role {
        TABLE[usize::from(self.0)].1
    }

    pub fn is_constant(self) -> bool {
        matches!(self.role(), Role::Pi | Role::E)
    }

    pub fn is_circular(self) -> bool {
        matches!(self.role(), Role::Circular { .. })
    }
}
