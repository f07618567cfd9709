//! Numbers that are given as text apart from a formula: vertices, polar arguments and ranges.

use std::fmt::Display;

use super::definitions::Definitions;
use super::expand::Expander;
use super::program::{check_constant, ranges};
use super::wiring::Wiring;
use crate::algebra::Fraction;
use crate::error::{Error, ErrorKind, Result};
use crate::limits::Limits;
use crate::options::Options;
use crate::syntax::{Statement, Tree};
use crate::wording::{brief, quoted_list};

/// Reads a list of numbers and tuples, in which a number counts as a tuple of one. Each comes with
/// whether a comma, and not a semicolon, joins it to the one before.
pub(crate) fn read_list(
    option: &'static str,
    text: &str,
    limits: Limits,
) -> Result<Vec<(Vec<Fraction>, bool)>> {
    let tree = Tree::parse_list(option, text, limits)?;
    let evaluate = || {
        let definitions = Definitions::new(&tree)?;
        let mut wiring = Wiring::new(&tree, &definitions)?;
        let mut wires = Vec::new();
        for statement in &tree.statements {
            let Statement::Expression { value, after_comma } = statement else { continue };
            let wire = wiring.wire(value, None)?;
            check_constant(&wiring, wire)?;
            wires.push((wiring.circuit.elements(wire), *after_comma));
        }
        let mut expander = Expander::new(&wiring.circuit, &[]);
        wires
            .iter()
            .map(|(wire, joined)| {
                Ok((expander.constants(&wiring.circuit, wire, &mut wiring.budget)?, *joined))
            })
            .collect::<Result<_>>()
    };
    evaluate().map_err(|error| tree.locate(exact_only(error)))
}

/// Nothing rounds these numbers, so the advice to use `nurbs` would lead nowhere.
fn exact_only(error: Error) -> Error {
    if error.kind() == ErrorKind::NotRational {
        error.with_help("write a fraction or a decimal here")
    } else {
        error
    }
}

/// Reads anything that displays as one constant.
pub(crate) fn read_number(number: impl Display) -> Result<Fraction> {
    let text = number.to_string();
    if let Some(number) = Fraction::parse(&text) {
        return Ok(number);
    }
    match &read_list("argument", &text, Limits::default())?[..] {
        [(numbers, _)] if numbers.len() == 1 => Ok(numbers[0].clone()),
        _ => Err(Error::new(ErrorKind::Argument, format!("`{}` is not one number", brief(&text)))),
    }
}

pub(crate) fn read_numbers(numbers: &[impl Display]) -> Result<Vec<Fraction>> {
    numbers.iter().map(read_number).collect()
}

/// The range that the options give each of these parameters.
pub(crate) fn read_ranges(parameters: &[String], options: &Options) -> Result<Vec<Option<[Fraction; 2]>>> {
    let tree = Tree::parse_with("", &options.clone().vars(parameters))?;
    let evaluate = || {
        let ids: Vec<_> = parameters.iter().filter_map(|name| tree.names.find(name)).collect();
        if ids.len() != parameters.len() {
            return Err(Error::new(ErrorKind::Name, "a parameter's name is not one that a formula can have"));
        }
        for statement in &tree.statements {
            let Statement::Range { names, .. } = statement else { continue };
            if let Some(unknown) = names.iter().find(|named| !ids.contains(&named.name)) {
                let message = format!(
                    "`{}` has a range but is not a parameter",
                    brief(tree.names.spelling(unknown.name))
                );
                let help = format!("the parameters are {}", quoted_list(parameters));
                return Err(Error::new(ErrorKind::Name, message).at(unknown.span).with_help(help));
            }
        }
        let definitions = Definitions::new(&tree)?;
        let mut wiring = Wiring::new(&tree, &definitions)?;
        let ends = ranges(&mut wiring, &ids)?;
        super::evaluate_ranges(
            &mut Expander::new(&wiring.circuit, &[]),
            &wiring.circuit,
            &ends,
            &mut wiring.budget,
        )
    };
    evaluate().map_err(|error| tree.locate(exact_only(error)))
}
