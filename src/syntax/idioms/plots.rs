//! Plot calls. Their formulas and ranges are taken, and their styling is passed over.

use super::Rewriter;
use super::item::{Item, cut, list};
use crate::error::{Error, ErrorKind, Result, Span};
use crate::syntax::tokens::{Bracket, TokenKind as Tok};

#[derive(Clone, Copy, PartialEq)]
enum Plot {
    /// Its formulas are the coordinates. A single one is a graph over the parameters.
    Cartesian,
    /// The same, over −5..5 unless it says otherwise.
    Matlab,
    /// Its formula is a radius. In the pattern for its point, that is `#0`, and the angles follow.
    Radial(usize, &'static str),
}

const POLAR: &str = "#0*(cos#1, sin#1)";

/// Names ignore letter case and underscores.
const PLOTS: &[(&[&str], Plot)] = &[
    (
        &[
            "plot",
            "plot3d",
            "parametricplot",
            "parametricplot3d",
            "plotparametric",
            "plot3dparametricline",
            "plot3dparametricsurface",
            "spacecurve",
            "curve",
            "surface",
            "plot3",
            "surf",
            "mesh",
            "plotsurface",
        ],
        Plot::Cartesian,
    ),
    (&["fplot", "fplot3", "fsurf", "fmesh"], Plot::Matlab),
    (&["polarplot"], Plot::Radial(1, POLAR)),
    (&["sphericalplot3d"], Plot::Radial(2, "#0*(sin#1*cos#2, sin#1*sin#2, cos#1)")),
];

/// Options that change the shape, and so cannot be passed over.
const SHAPING: [&str; 7] =
    ["RegionFunction", "ScalingFunctions", "coords", "transformation", "region", "polar", "scale"];

fn find(word: &str) -> Option<Plot> {
    let word =
        ["plt.", "ax.", "sp.", "sympy."].iter().find_map(|module| word.strip_prefix(module)).unwrap_or(word);
    let letters = || word.bytes().filter(|&byte| byte != b'_').map(|byte| byte.to_ascii_lowercase());
    PLOTS.iter().find(|(names, _)| names.iter().any(|name| name.bytes().eq(letters()))).map(|&(_, plot)| plot)
}

pub(super) fn knows(word: &str) -> bool {
    find(word).is_some()
}

#[derive(Default)]
struct Call<'i> {
    formulas: Vec<&'i [Item]>,
    /// Each one's parameter, which may be empty, and its ends.
    ranges: Vec<[&'i [Item]; 3]>,
}

impl Rewriter<'_, '_> {
    /// The statements that a line stands for, if it is a plot call.
    pub(super) fn plot(&mut self, line: &[Item], earlier: &[Item]) -> Result<Option<Vec<Item>>> {
        let line = match line {
            [name, mark, call @ ..]
                if name.name().is_some() && matches!(mark.kind, Tok::Equals | Tok::Colon) =>
            {
                call
            }
            _ => line,
        };
        let [name, arguments] = line else { return Ok(None) };
        let Some(plot) = find(self.word(name)).filter(|_| arguments.is_group()) else { return Ok(None) };
        let (span, call) = (name.span, self.arguments(arguments, plot)?);
        if call.formulas.is_empty() {
            return Err(Error::new(ErrorKind::Syntax, "this plot has no formula").at(span));
        }
        let mut parameters =
            list(call.ranges.iter().map(|range| range[0]).filter(|name| !name.is_empty()), span);
        let formulas = self.bodies(&call.formulas, &mut parameters, earlier)?;
        let names: Vec<_> = super::item::elements(&parameters);

        let mut statements = Vec::new();
        for [name, from, to] in &call.ranges {
            statements.extend(self.fill(
                if name.is_empty() { "#1…#2;" } else { "$0 = #1…#2;" },
                &[name, from, to],
                span,
            )?);
        }
        if call.ranges.is_empty() && plot == Plot::Matlab {
            statements.extend(self.fill("(-5)…5;", &[], span)?);
        }
        if !names.is_empty() {
            statements.extend(self.fill("#0 →", &[&parameters], span)?);
        }
        let all = list(formulas.iter().map(Vec::as_slice), span);
        // GeoGebra's polar point, (r; θ).
        let polar = if let [group] = &all[..] {
            cut(&group.inner, |item| self.text(item) == ";")
                .filter(|_| group.bracket() == Some(Bracket::Round))
        } else {
            None
        };
        statements.extend(match (plot, polar) {
            (Plot::Radial(angles, pattern), _) if formulas.len() == 1 && names.len() == angles => {
                self.fill(pattern, &[&[&all[..]], &names[..]].concat(), span)?
            }
            (Plot::Radial(..), _) => {
                return Err(Error::new(
                    ErrorKind::Syntax,
                    "this plot needs one radius, and a range for each angle",
                )
                .at(span));
            }
            (_, Some((radius, angle))) => self.fill(POLAR, &[radius, angle], span)?,
            _ if formulas.len() == 1 && !names.is_empty() && self.is_graph(name, &all, &call) => {
                self.fill("($0, $1)", &[&parameters, &all], span)?
            }
            _ => self.fill("#0", &[&all], span)?,
        });
        Ok(Some(statements))
    }

    /// A list in a plain `Plot` is several graphs, except in Maple.
    fn is_graph(&self, name: &Item, formula: &[Item], call: &Call) -> bool {
        let is_list = matches!(formula, [group] if group.elements().len() > 1);
        let word = self.word(name).to_lowercase();
        let is_maple = is_list
            && self.text(&formula[0]) == "["
            && call.ranges.iter().all(|[name, ..]| {
                name.last().is_some_and(|name| {
                    self.lexicon.text[name.span.end as usize..].trim_start().starts_with('=')
                })
            });
        word.starts_with('f')
            || (["plot", "plot3d", "sp.plot", "sympy.plot"].contains(&word.as_str())
                && !(is_maple && word == "plot3d"))
    }

    fn arguments<'i>(&self, arguments: &'i Item, plot: Plot) -> Result<Call<'i>> {
        let (mut call, mut all) = (Call::default(), arguments.elements());
        // Maple's `plot([x, y, t = 0..1])`.
        if let Some([first]) = all.first().copied()
            && first.inner.iter().any(|item| item.kind == Tok::Dots)
        {
            all.splice(..1, first.elements());
        }
        for argument in all {
            let named = cut(argument, |item| matches!(item.kind, Tok::Equals | Tok::MapsTo))
                .filter(|_| self.lambda(argument).is_none());
            let inner = if let [group] = argument { group.elements() } else { Vec::new() };
            match (named, &inner[..]) {
                (Some((name, value)), _) => match cut(value, |item| item.kind == Tok::Dots) {
                    _ if name.iter().any(|name| SHAPING.contains(&self.word(name))) => {
                        return Err(shaping(name[0].span));
                    }
                    Some((from, to))
                        if call.ranges.len() < 2
                            && !name.iter().any(|name| ["view", "color"].contains(&self.word(name))) =>
                    {
                        call.ranges.push([name, from, to])
                    }
                    _ => {}
                },
                // In MATLAB, everything from the first string on is styling.
                _ if argument[0].kind == Tok::Prime
                    || (self.text(&argument[0]).starts_with(['"', '\''])
                        && !self.word(&argument[0]).is_empty()) =>
                {
                    break;
                }
                _ if call.formulas.is_empty() => call.formulas.push(argument),
                _ if plot == Plot::Matlab
                    && argument.len() == 1
                    && argument[0].bracket() == Some(Bracket::Square) =>
                {
                    let ends = if inner.len() > 1 { inner } else { spaced(&argument[0].inner) };
                    if ![2, 4].contains(&ends.len()) {
                        return Err(Error::new(ErrorKind::Frame, "this is not two or four ends of ranges")
                            .at(argument[0].whole()));
                    }
                    call.ranges.extend(ends.chunks(2).map(|ends| [&[][..], ends[0], ends[1]]));
                }
                (_, &[name @ [parameter], from, to]) if parameter.name().is_some() => {
                    call.ranges.push([name, from, to])
                }
                (_, &[from, to]) => call.ranges.push([&[], from, to]),
                _ => call.formulas.push(argument),
            }
        }
        // GeoGebra and Sage list a parameter and its ends after the formulas, without brackets.
        let has_ranges = !call.ranges.is_empty() || plot == Plot::Matlab;
        while !has_ranges
            && let [_, .., name @ [parameter], from, to] = call.formulas[..]
            && parameter.name().is_some()
        {
            call.ranges.insert(0, [name, from, to]);
            call.formulas.truncate(call.formulas.len() - 3);
        }
        if call.ranges.is_empty()
            && call.formulas.len() > 2
            && call.formulas[1..].iter().all(|formula| {
                formula
                    .iter()
                    .all(|item| self.word(item) == "pi" || !item.holds(&|item| item.name().is_some()))
            })
            && let [formula, from, to] = call.formulas[..]
        {
            (call.formulas, call.ranges) = (vec![formula], vec![[&[], from, to]]);
        }
        Ok(call)
    }

    /// The formulas in one set of parameters, where some are functions with arguments of their own.
    fn bodies(
        &mut self,
        formulas: &[&[Item]],
        parameters: &mut Vec<Item>,
        earlier: &[Item],
    ) -> Result<Vec<Vec<Item>>> {
        let mut bodies = Vec::new();
        for &formula in formulas {
            self.budget.spend(5.0 * earlier.len() as f64)?;
            let head = |parts: &&[Item]| {
                formula.len() == 1
                    && parts[0].kind == formula[0].kind
                    && parts[1].is_group()
                    && parts[2].kind == Tok::Equals
            };
            let handle = earlier.windows(3).find(head).map(|parts| &parts[1].inner[..]);
            let lambda = self.lambda(formula);
            if let Some(formals) =
                handle.or(lambda.map(|(formals, _)| formals)).filter(|_| parameters.is_empty())
            {
                *parameters = formals.to_vec();
            }
            bodies.push(match (handle, lambda) {
                (Some(_), _) => self.fill("$0#1", &[formula, parameters], formula[0].span)?,
                (_, Some((formals, body))) => renamed(body, formals, parameters),
                _ => formula.to_vec(),
            });
        }
        Ok(bodies)
    }
}

fn renamed(items: &[Item], old: &[Item], new: &[Item]) -> Vec<Item> {
    let rename = |item: &Item| match old
        .iter()
        .zip(new)
        .find(|(old, _)| old.name().is_some() && old.kind == item.kind)
    {
        Some((_, new)) => Item::new(new.kind, item.span),
        None => item.with(renamed(&item.inner, old, new)),
    };
    items.iter().map(rename).collect()
}

/// The elements of MATLAB's `[-pi 2*pi]`.
fn spaced(items: &[Item]) -> Vec<&[Item]> {
    let begins = |&at: &usize| {
        let is_sign = matches!(items[at].kind, Tok::Plus | Tok::Minus)
            && items.get(at + 1).is_some_and(|next| items[at].touches(next));
        items[at - 1].ends_operand()
            && !items[at - 1].touches(&items[at])
            && (is_sign || !items[at].kind.is_operator())
    };
    let cuts: Vec<_> = [0].into_iter().chain((1..items.len()).filter(begins)).chain([items.len()]).collect();
    cuts.windows(2).map(|ends| &items[ends[0]..ends[1]]).collect()
}

fn shaping(span: Span) -> Error {
    Error::new(ErrorKind::Syntax, "this option changes the shape, so it cannot be passed over")
        .at(span)
        .with_help("write what it does into the formula or the ranges")
}
