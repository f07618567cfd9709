//! The `polarform` command, as a function, so that the Python package can offer it too.

mod arguments;
mod ticker;

use std::ffi::OsString;
use std::io::{self, Read, Write};
use std::path::Path;

use crate::algebra::Fraction;
use crate::error::{Error, ErrorKind, Remark, Result, Warning};
use crate::formula::read_list;
use crate::limits::{Limits, MIB};
use crate::output::diagnostic::{Canvas, Severity};
use crate::output::file;
use crate::{Formula, Frame, Options, Plan, Tree};
use arguments::{Command, Input};

/// Runs the command with these arguments, the program's name first, and returns its exit status.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let command = match arguments::parse(arguments) {
        Ok(arguments) => arguments.command,
        Err(usage) => {
            _ = usage.print();
            return if usage.use_stderr() { 2 } else { 0 };
        }
    };
    let (input, destination) = match &command {
        Command::Net { input, printing } | Command::Polar { input, printing, .. } => {
            (input, printing.output.as_deref())
        }
        Command::Explain { input, output } => (input, output.as_deref()),
    };
    let file = input
        .file
        .as_ref()
        .map(|path| if path == Path::new("-") { "<stdin>".into() } else { path.to_string_lossy() });
    let report = |formula: &str, severity, remark: &Remark| {
        // The stream drops the colours where it is not a terminal.
        let drawn = Canvas { formula, file: file.as_deref(), colour: true }.draw(severity, remark);
        _ = anstream::stderr().write_all(drawn.as_bytes());
    };

    let mut formula = String::new();
    let outcome = input.options().and_then(|options| {
        formula = read_formula(input, &options.limits)?;
        let mut warnings = Vec::new();
        let bytes = ticker::during(|| execute(&command, &formula, &options, &mut warnings));
        warnings.iter().for_each(|warning| report(&formula, Severity::Warning, &warning.remark));
        deliver(&bytes?, destination)
    });
    outcome.inspect_err(|error| report(&formula, Severity::Error, &error.remark)).map_or(1, |()| 0)
}

fn execute(command: &Command, text: &str, options: &Options, warnings: &mut Vec<Warning>) -> Result<Vec<u8>> {
    let mut lower = |tree: &Tree| {
        let formula = Formula::from_tree(tree)?;
        warnings.extend_from_slice(formula.warnings());
        Ok((Plan::with_options(&formula, options)?, formula))
    };
    let text = match command {
        Command::Net { printing, .. } => {
            let (plan, formula) = lower(&Tree::parse_with(text, options)?)?;
            plan.net(&Frame::of(&formula, options)?)?.to_text(printing.format(), printing.view())?
        }
        Command::Explain { .. } => {
            let tree = Tree::parse_with(text, options)?;
            let (plan, formula) = lower(&tree)?;
            format!("# Tree\n{tree}\n# Monomial maps\n{formula}\n# Plan\n{plan}")
        }
        Command::Polar { at, method, printing, .. } => {
            let (plan, _) = lower(&Tree::parse_with(text, options)?)?;
            let arguments = polar_arguments(&plan, read_list("--at", at, options.limits)?);
            plan.polar(&arguments, (*method).into())?.to_text(printing.format(), printing.view())?
        }
    };
    Ok(text.into_bytes())
}

/// Groups `--at` into a triangle's points, or into a list for each parameter of a box.
fn polar_arguments(plan: &Plan, items: Vec<(Vec<Fraction>, bool)>) -> Vec<Vec<Fraction>> {
    let has_tuples = items.iter().any(|(numbers, _)| numbers.len() > 1);
    let mut lists: Vec<Vec<Fraction>> = Vec::new();
    for (numbers, after_comma) in items {
        match lists.last_mut() {
            Some(list) if after_comma && !has_tuples => list.extend(numbers),
            _ => lists.push(numbers),
        }
    }
    let lengths = lists.iter().map(Vec::len);
    let degree = plan.degree().iter().copied();
    // One flat list is unambiguous too, and a parameter of degree 0 has no list to write.
    let fits =
        lengths.clone().eq(degree.clone().filter(|&n| n > 0)) || lengths.eq([degree.clone().sum::<usize>()]);
    if plan.layout.is_triangle() || !fits {
        return lists;
    }
    let mut numbers = lists.into_iter().flatten();
    degree.map(|n| numbers.by_ref().take(n).collect()).collect()
}

fn read_formula(input: &Input, limits: &Limits) -> Result<String> {
    let Some(path) = &input.file else { return Ok(input.formula.clone().unwrap_or_default()) };
    // UTF-16 takes two bytes for a character, and an endless stream must not be read to its end.
    let most = limits.text.min(4000) as u64 * 2 * MIB as u64 + 4;
    let mut bytes = Vec::new();
    let read = if path == Path::new("-") {
        io::stdin().take(most).read_to_end(&mut bytes)
    } else {
        std::fs::File::open(path).and_then(|file| file.take(most).read_to_end(&mut bytes))
    };
    read.map_err(|cause| Error::new(ErrorKind::Io, format!("cannot read {}: {cause}", path.display())))?;
    limits.check_text(bytes.len().saturating_sub(2) / 2)?;
    crate::decode(&bytes)
}

fn deliver(bytes: &[u8], destination: Option<&Path>) -> Result<()> {
    if let Some(path) = destination.filter(|&path| path != Path::new("-")) {
        return file::write(path, bytes);
    }
    let mut stdout = io::stdout().lock();
    match stdout.write_all(bytes).and_then(|()| stdout.flush()) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::new(ErrorKind::Io, format!("cannot write to standard output: {cause}")))
        }
        _ => Ok(()),
    }
}
