//! The command line's shape.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{Args, CommandFactory, Parser, Subcommand, ValueEnum};

use crate::{Format, Limits, Method, Options, View};

const EXAMPLES: &str = "\
Examples:
  polarform net '(1 - t^2, 2t)/(1 + t^2)'
  polarform net 'u, v, u^2 - v^2' --over -2..2 --format json
  polarform net 'u, v, a*u*v' --let a=3/2 --triangle
  polarform polar 't, t^3' --at 0,1,1/2";

/// Exact Bézier control nets from formulas typed as plain mathematics.
#[derive(Parser)]
#[command(name = "polarform", bin_name = "polarform", version, after_help = EXAMPLES, max_term_width = 100)]
pub(super) struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Print the control net
    Net {
        #[command(flatten)]
        input: Input,
        #[command(flatten)]
        printing: Printing,
    },
    /// Print the syntax tree, the monomial maps and the plan
    Explain {
        #[command(flatten)]
        input: Input,
        /// Write to a file in place of standard output
        #[arg(short, long, value_name = "FILE")]
        output: Option<PathBuf>,
    },
    /// Print one polar value (blossom)
    Polar {
        #[command(flatten)]
        input: Input,
        /// As many arguments as the degree: '0,1,1' for a curve, '0,1; 1/2,1' for a rectangle,
        /// '(1,0), (0,1)' for a triangle
        #[arg(long, value_name = "ARGUMENTS", allow_hyphen_values = true)]
        at: String,
        /// How to compute it
        #[arg(long, value_enum, default_value = "sigma")]
        method: MethodName,
        #[command(flatten)]
        printing: Printing,
    },
}

#[derive(Args)]
pub(super) struct Input {
    /// The formula, such as 'u, v, u^2 - v^2'
    #[arg(required_unless_present = "file", conflicts_with = "file")]
    pub formula: Option<String>,
    /// Read the formula from a file; '-' is standard input
    #[arg(short, long, value_name = "FILE")]
    pub file: Option<PathBuf>,
    /// Ranges by name, 'u=-2..2, v=0..1/3', or one for every parameter, '-2..2' [default: 0..1]
    #[arg(long, value_name = "RANGES", allow_hyphen_values = true, conflicts_with = "triangle")]
    over: Vec<String>,
    /// A triangular net, over (1,0), (0,1), (0,0) or over --triangle='(0,0), (2,0), (0,2)'
    #[arg(long, value_name = "VERTICES", num_args = 0..=1, require_equals = true)]
    triangle: Option<Option<String>>,
    /// Raise the degree: '5' for every parameter, or '3,4'
    #[arg(long, value_name = "DEGREE", value_delimiter = ',')]
    degree: Option<Vec<usize>>,
    /// Give a name a value, as in a=3/2 (repeatable)
    #[arg(long = "let", value_name = "NAME=VALUE")]
    values: Vec<String>,
    /// The parameters and their order, as in u,v
    #[arg(long, value_name = "NAMES")]
    vars: Option<String>,
    /// Change a limit: text (MiB), nesting, parameters, degree, size (MiB) or work (seconds)
    #[arg(long, value_name = "NAME=VALUE", value_delimiter = ',', value_parser = limit)]
    limit: Vec<(String, usize)>,
}

fn limit(text: &str) -> Result<(String, usize), String> {
    let (name, value) = text.split_once('=').ok_or("write it as degree=10000")?;
    let value = value.trim().parse().map_err(|_| "the value must be a whole number")?;
    Limits::default()
        .set(name.trim(), value)
        .map_err(|error| format!("{error}: {}", error.help().unwrap_or_default()))?;
    Ok((name.trim().to_owned(), value))
}

impl Input {
    pub fn options(&self) -> crate::Result<Options> {
        let mut limits = Limits::default();
        self.limit.iter().try_for_each(|(name, value)| limits.set(name, *value))?;
        let mut options = Options::new().limits(limits);
        options = self.over.iter().fold(options, Options::over);
        options = self.values.iter().fold(options, Options::values);
        options = self.vars.iter().fold(options, |options, names| options.vars([names]));
        options = self.degree.iter().cloned().fold(options, Options::degree);
        Ok(match &self.triangle {
            Some(Some(vertices)) => options.triangle_over(vertices),
            Some(None) => options.triangle(),
            None => options,
        })
    }
}

#[derive(Args)]
pub(super) struct Printing {
    /// The text format [default: table, or by the output file's extension]
    #[arg(long, value_enum)]
    format: Option<FormatName>,
    /// Show each point multiplied by its weight
    #[arg(long)]
    homogeneous: bool,
    /// Show correctly rounded doubles in place of fractions
    #[arg(long)]
    float: bool,
    /// Write to a file in place of standard output
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

impl Printing {
    pub fn format(&self) -> Format {
        let extension =
            self.output.as_ref().and_then(|path| path.extension()?.to_str()).map(str::to_lowercase);
        match (self.format, extension.as_deref()) {
            (Some(FormatName::Json), _) | (None, Some("json")) => Format::Json,
            (Some(FormatName::Csv), _) | (None, Some("csv")) => Format::Csv,
            (Some(FormatName::Mathematica), _) | (None, Some("wl")) => Format::Mathematica,
            (Some(FormatName::Table) | None, _) => Format::Table,
        }
    }

    pub fn view(&self) -> View {
        View::default().homogeneous(self.homogeneous).float(self.float)
    }
}

#[derive(Clone, Copy, ValueEnum)]
enum FormatName {
    Table,
    Json,
    Csv,
    Mathematica,
}

#[derive(Clone, Copy, ValueEnum)]
pub(super) enum MethodName {
    /// The recurrence for the scaled polar values
    Sigma,
    /// The recurrence for the polar values themselves
    Direct,
    /// Sums of binomials, for the arguments of a control point
    #[value(alias = "closed-form")]
    Closed,
}

impl From<MethodName> for Method {
    fn from(name: MethodName) -> Self {
        match name {
            MethodName::Sigma => Self::Sigma,
            MethodName::Direct => Self::Direct,
            MethodName::Closed => Self::ClosedForm,
        }
    }
}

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
