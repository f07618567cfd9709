//! What to say about a character or a command that the language does not have, or a doubtful comment.

use super::tokens::TokenKind;
use crate::error::{Error, ErrorKind, Result, Span};
use crate::wording::brief;

pub(super) fn error(text: &str, span: Span) -> Error {
    let not_rational = |what: &str| Error::new(ErrorKind::NotRational, format!("{what} is not rational"));
    let syntax = |message: String| Error::new(ErrorKind::Syntax, message);
    let error = match text {
        "|" | "‖" | "\\|" | "\\vert" | "\\lvert" => not_rational("an absolute value")
            .with_help("convert each side of the sign change on its own; between coordinates, write a comma"),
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

/// Refuses a comment that would swallow what was likelier meant as mathematics.
pub(super) fn check_comment(text: &str, span: Span, previous: Option<TokenKind>) -> Result<()> {
    let mark = |length| Span { end: span.start + length, ..span };
    let after_operand = previous.is_some_and(TokenKind::ends_operand);
    let reads_as_words = |rest: &str| rest.split(|c: char| !c.is_alphabetic()).any(|word| word.len() > 1);
    if let Some(rest) = text.strip_prefix("//") {
        let arithmetic = rest.trim_start().starts_with(|c: char| c.is_ascii_digit() || c == '(');
        if after_operand && arithmetic && !reads_as_words(rest) {
            return Err(Error::new(
                ErrorKind::Ambiguous,
                "`//` starts a comment, but this looks like a division",
            )
            .at(mark(2))
            .with_help("write `/` to divide, or `#` for a comment"));
        }
    } else if let Some(rest) = text.strip_prefix('%') {
        let is_prose = reads_as_words(rest) && rest.trim_start().starts_with(char::is_alphabetic);
        let is_percentage = rest.trim().is_empty() && previous == Some(TokenKind::Number);
        // Maxima and Scilab write π as `%pi`.
        let is_constant = rest.strip_prefix("pi").is_some_and(|rest| !rest.starts_with(char::is_alphabetic));
        if is_constant || is_percentage || (after_operand && !rest.trim().is_empty() && !is_prose) {
            return Err(Error::new(
                ErrorKind::Ambiguous,
                "`%` may start a comment, or be a remainder, a percentage or part of `%pi`",
            )
            .at(mark(1))
            .with_help("write `#` for a comment, and `/100` or `pi` for the last two"));
        }
    } else if !text.starts_with('#') {
        let end = if text.starts_with('/') { "*/" } else { "*)" };
        if !text[2..].ends_with(end) {
            return Err(Error::new(
                ErrorKind::Syntax,
                format!("`{}` starts a comment that never ends", &text[..2]),
            )
            .at(mark(2))
            .with_help(format!("end it with `{end}`, or remove the `*`")));
        }
    }
    Ok(())
}
