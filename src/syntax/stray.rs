//! What to say about a character or a command that the language does not have.

use crate::error::{Error, ErrorKind, Span};
use crate::wording::brief;

pub(super) fn error(text: &str, span: Span) -> Error {
    let not_rational = |what: &str| Error::new(ErrorKind::NotRational, format!("{what} is not rational"));
    let syntax = |message: String| Error::new(ErrorKind::Syntax, message);
    let error = match text {
        "|" | "‖" | "\\|" | "\\vert" | "\\lvert" => not_rational("an absolute value")
            .with_help("split the range where the sign changes, and convert each part"),
        "⌊" | "⌈" | "\\lfloor" | "\\lceil" => not_rational("rounding to a whole number"),
        "!" => syntax("factorials are not supported".into()).with_help("write the value, as in `6` for `3!`"),
        "\\binom" | "\\choose" | "\\tbinom" | "\\dbinom" => {
            syntax("binomial coefficients are not supported".into()).with_help("write the value")
        }
        "\\sum" | "\\prod" | "∑" | "∏" => {
            syntax(format!("`{text}` is not supported")).with_help("write the terms out")
        }
        "±" | "∓" | "\\pm" | "\\mp" => {
            Error::new(ErrorKind::Ambiguous, format!("`{text}` stands for two formulas"))
                .with_help("choose `+` or `-`")
        }
        "∞" | "\\infty" | "\\mathbb" => Error::new(ErrorKind::Frame, "a control net needs a finite range")
            .with_help("give both ends, as in `t = -2..2`"),
        "'" | "′" | "’" => {
            syntax("a prime is not part of a name, and derivatives are not supported".into())
                .with_help("use a digit or a subscript, as in `x1`")
        }
        "\"" | "“" | "”" => {
            syntax("quotation marks are not part of a formula".into()).with_help("remove them")
        }
        "@" => syntax("`@` is not part of a formula".into()).with_help("write a function as `f(t) = …`"),
        "_" => syntax("this subscript has no name before it".into()),
        "\\left" | "\\right" => {
            syntax(format!("`{text}` must be followed by a round, square or curly bracket"))
        }
        "\u{fffd}" => {
            Error::new(ErrorKind::Encoding, "a character was lost here when the text was copied or saved")
                .with_help("type it again")
        }
        _ if text.starts_with('\\') => {
            syntax(format!("the LaTeX command `{}` is not supported", brief(text)))
        }
        _ => {
            let c = text.chars().next().unwrap_or(' ');
            let shown = if c.is_control() { String::new() } else { format!("`{c}` ") };
            syntax(format!("the character {shown}(U+{:04X}) has no meaning in a formula", c as u32))
        }
    };
    error.at(span)
}
