//! Parsing the command line, in which a formula or a range may begin with a minus sign.

use std::ffi::OsString;

use clap::{CommandFactory, Parser};

use super::arguments::Arguments;

/// Parses the command line. A formula may begin with a minus sign, and yet a mistyped option is
/// reported as one: what looks like a formula is moved behind `--`.
pub(super) fn parse(arguments: impl IntoIterator<Item = OsString>) -> Result<Arguments, clap::Error> {
    let mut arguments: Vec<OsString> = arguments.into_iter().collect();
    let command = Arguments::command();
    let options = || command.get_subcommands().flat_map(clap::Command::get_arguments);
    let takes_value = |word: &OsString| {
        let long = word.to_str().and_then(|word| word.strip_prefix("--"));
        options()
            .any(|option| long.is_some() && option.get_long() == long && option.is_allow_hyphen_values_set())
    };
    let is_formula = |word: &OsString| match word.as_encoded_bytes() {
        [b'-', b'-', rest @ ..] => !rest.first().is_none_or(u8::is_ascii_alphabetic),
        [b'-', b'f' | b'o' | b'h'] => false,
        [b'-', b'f' | b'o', b'=' | b'.' | b'/' | b'a'..=b'z' | b'A'..=b'Z', ..] => false,
        [b'-', b'f', b'-'] | [b'-'] => false,
        [first, ..] => *first == b'-',
        [] => false,
    };
    // `--triangle '(0,0), …'` is unmistakable where the formula is elsewhere.
    if let Some(at) = arguments.iter().position(|word| word == "--triangle")
        && arguments.get(at + 1).and_then(|word| word.to_str()).is_some_and(looks_like_vertices)
    {
        let vertices = arguments.remove(at + 1);
        arguments[at].extend(["=".into(), vertices]);
    }
    if !arguments.iter().any(|word| word == "--")
        && let Some(at) =
            (2..arguments.len()).find(|&at| is_formula(&arguments[at]) && !takes_value(&arguments[at - 1]))
    {
        let formula = arguments.remove(at);
        arguments.extend(["--".into(), formula]);
    }
    Arguments::try_parse_from(arguments)
}

fn looks_like_vertices(word: &str) -> bool {
    word.starts_with('(') && !word.contains(char::is_alphabetic)
}
