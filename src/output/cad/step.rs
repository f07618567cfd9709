//! STEP (AP214): a curve as one edge, a surface as one face, and a closed surface as a solid.
//!
//! No text of the user's goes into the file, and no date, so the bytes depend on the shape alone.

use std::fmt::{self, Display, Write};

use super::Unit;
use crate::advice::{Setting, advice};
use crate::error::{Error, ErrorKind, Result};
use crate::mesh::{Axis, Ends, Spline, Vector, representatives};
use crate::nurbs::Nurbs;
use crate::wording::join;

pub(super) fn write(nurbs: &Nurbs, unit: Unit) -> Result<String> {
    let spline = &Spline::new(nurbs)?;
    spline.check_storable()?;
    check_scale(spline, unit)?;
    let mut file = Exchange { spline, text: HEADER.into(), entities: 0, points: Vec::new() };
    let context = file.context(unit);
    file.points = spline.points.iter().map(|&point| file.point(point)).collect();
    let (representation, item) = match &spline.axes[..] {
        [axis] => {
            let curve = file.curve(axis, &(0..spline.points.len()).collect::<Vec<_>>());
            ("GEOMETRICALLY_BOUNDED_WIREFRAME", file.add(format!("GEOMETRIC_CURVE_SET('',({curve}))")))
        }
        _ => match spline.faces_outwards(nurbs)? {
            Some(outwards) => {
                let face = file.face(outwards, doubles_back(nurbs, spline)?);
                let shell = file.add(format!("CLOSED_SHELL('',({face}))"));
                ("ADVANCED_BREP", file.add(format!("MANIFOLD_SOLID_BREP('',{shell})")))
            }
            None => {
                let face = file.face(true, doubles_back(nurbs, spline)?);
                let shell = file.add(format!("OPEN_SHELL('',({face}))"));
                ("MANIFOLD_SURFACE", file.add(format!("SHELL_BASED_SURFACE_MODEL('',({shell}))")))
            }
        },
    };
    let shape = file.add(format!("{representation}_SHAPE_REPRESENTATION('',({item}),{context})"));
    file.product(shape);
    Ok(file.text + "ENDSEC;\nEND-ISO-10303-21;\n")
}

/// Readers take points within 1e-7 mm for one, and parameters within 1e-9.
fn check_scale(spline: &Spline, unit: Unit) -> Result<()> {
    let [low, high] = Vector::bounds(spline.points.iter().copied());
    let (message, help) = if (high - low).reach() * unit.millimetres() < 1e-6 {
        (
            "the shape is smaller than readers of .step can resolve",
            advice!["scale the formula up, or use a larger ", Setting::named("unit")],
        )
    } else if spline.axes.iter().map(range).any(|[from, to]| to - from < 1e-8) {
        (
            "a range is shorter than readers of .step can resolve",
            "scale the parameter so that its range is near 1".into(),
        )
    } else {
        return Ok(());
    };
    Err(Error::new(ErrorKind::Format, message).with_help(help))
}

/// Whether a border curve is at the same point at its start, middle and end, as on the Roman surface.
/// OpenCASCADE takes such an edge for a point, drops it, and loses the face.
fn doubles_back(nurbs: &Nurbs, spline: &Spline) -> Result<bool> {
    let [low, high] = Vector::bounds(spline.points.iter().copied());
    for (axis, end) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
        let (fixed, [from, to]) = (range(&spline.axes[axis])[end], range(&spline.axes[1 - axis]));
        let at = [from, from.midpoint(to), to]
            .map(|value| if axis == 0 { [fixed, value] } else { [value, fixed] });
        let points = nurbs.evaluate_f64(at.as_flattened())?;
        let [near, far] = Vector::bounds(points.chunks_exact(nurbs.coordinates().len()).map(Vector::padded));
        let is_collapsed = matches!(spline.ends(axis), Ends::Apart(collapsed) if collapsed[end]);
        if !is_collapsed && (far - near).reach() < 1e-9 * (high - low).reach() {
            return Ok(true);
        }
    }
    Ok(false)
}

const HEADER: &str = "\
ISO-10303-21;
HEADER;
FILE_DESCRIPTION(('A B-spline from a formula'),'2;1');
FILE_NAME('','1970-01-01T00:00:00',(''),(''),'polarform','polarform','');
FILE_SCHEMA(('AUTOMOTIVE_DESIGN { 1 0 10303 214 1 1 1 1 }'));
ENDSEC;
DATA;
";

#[derive(Clone, Copy)]
struct Id(usize);

impl Display for Id {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{}", self.0)
    }
}

/// A real has a decimal point, and a capital E: `1.0`, `1.E-7`.
fn real(value: f64) -> String {
    let text = format!("{value:?}");
    match text.split_once('e') {
        Some((mantissa, exponent)) => {
            format!("{mantissa}{}E{exponent}", if mantissa.contains('.') { "" } else { "." })
        }
        None => text,
    }
}

/// Lines break after commas, since some readers take only short ones.
fn list<T: Display>(items: impl IntoIterator<Item = T>) -> String {
    let (mut text, mut line_start) = (String::from("("), 0);
    for (position, item) in items.into_iter().enumerate() {
        text += if position == 0 { "" } else { "," };
        if text.len() - line_start > 72 {
            text += "\n  ";
            line_start = text.len();
        }
        _ = write!(text, "{item}");
    }
    text + ")"
}

fn repeats(axis: &Axis) -> String {
    list(axis.knots.iter().map(|&(_, repeats)| repeats))
}

fn knots(axis: &Axis) -> String {
    list(axis.knots.iter().map(|&(knot, _)| real(knot)))
}

fn range(axis: &Axis) -> [f64; 2] {
    [axis.knots[0].0, axis.knots[axis.knots.len() - 1].0]
}

fn logical(value: bool) -> &'static str {
    if value { ".T." } else { ".F." }
}

struct Exchange<'a> {
    spline: &'a Spline,
    text: String,
    entities: usize,
    /// The control points.
    points: Vec<Id>,
}

impl Exchange<'_> {
    fn add(&mut self, entity: impl Display) -> Id {
        self.entities += 1;
        _ = writeln!(self.text, "#{} = {entity};", self.entities);
        Id(self.entities)
    }

    fn point(&mut self, point: Vector) -> Id {
        self.add(format!("CARTESIAN_POINT('',{})", list(point.0.map(real))))
    }

    fn context(&mut self, unit: Unit) -> Id {
        let prefix = match unit {
            Unit::Micrometre => ".MICRO.",
            Unit::Centimetre => ".CENTI.",
            Unit::Metre => "$",
            Unit::Millimetre | Unit::Inch | Unit::Foot => ".MILLI.",
        };
        let mut length = self.add(format!("(LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT({prefix},.METRE.))"));
        if let Unit::Inch | Unit::Foot = unit {
            let (name, millimetres) =
                (if unit == Unit::Inch { "INCH" } else { "FOOT" }, real(unit.millimetres()));
            let measure =
                self.add(format!("LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE({millimetres}),{length})"));
            let exponents = self.add("DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.)");
            length = self.add(format!(
                "(CONVERSION_BASED_UNIT('{name}',{measure}) LENGTH_UNIT() NAMED_UNIT({exponents}))"
            ));
        }
        let angle = self.add("(NAMED_UNIT(*) PLANE_ANGLE_UNIT() SI_UNIT($,.RADIAN.))");
        let solid_angle = self.add("(NAMED_UNIT(*) SI_UNIT($,.STERADIAN.) SOLID_ANGLE_UNIT())");
        let uncertainty = self.add(format!(
            "UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE(1.E-7),{length},'distance_accuracy_value','')"
        ));
        self.add(format!(
            "(GEOMETRIC_REPRESENTATION_CONTEXT(3) GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT(({uncertainty}))\n  \
             GLOBAL_UNIT_ASSIGNED_CONTEXT(({length},{angle},{solid_angle})) REPRESENTATION_CONTEXT('','3D'))"
        ))
    }

    /// Without this chain a reader finds nothing.
    fn product(&mut self, shape: Id) {
        let application =
            self.add("APPLICATION_CONTEXT('core data for automotive mechanical design processes')");
        self.add(format!(
            "APPLICATION_PROTOCOL_DEFINITION('international standard','automotive_design',2000,{application})"
        ));
        let context = self.add(format!("PRODUCT_CONTEXT('',{application},'mechanical')"));
        let product = self.add(format!("PRODUCT('polarform','polarform','',({context}))"));
        self.add(format!("PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,({product}))"));
        let formation = self.add(format!("PRODUCT_DEFINITION_FORMATION('','',{product})"));
        let context =
            self.add(format!("PRODUCT_DEFINITION_CONTEXT('part definition',{application},'design')"));
        let definition = self.add(format!("PRODUCT_DEFINITION('design','',{formation},{context})"));
        let definition = self.add(format!("PRODUCT_DEFINITION_SHAPE('','',{definition})"));
        self.add(format!("SHAPE_DEFINITION_REPRESENTATION({definition},{shape})"));
    }

    /// The curve on the control points at these positions.
    fn curve(&mut self, axis: &Axis, positions: &[usize]) -> Id {
        let points = list(positions.iter().map(|&at| self.points[at]));
        let closed =
            logical(self.spline.points[positions[0]] == self.spline.points[positions[positions.len() - 1]]);
        let net = format!("{},{points},.UNSPECIFIED.,{closed},.U.", axis.degree);
        let knots = format!("{},\n  {},.UNSPECIFIED.", repeats(axis), knots(axis));
        match &self.spline.weights {
            None => self.add(format!("B_SPLINE_CURVE_WITH_KNOTS('',{net},\n  {knots})")),
            Some(weights) => self.add(format!(
                "(BOUNDED_CURVE() B_SPLINE_CURVE({net})\n  B_SPLINE_CURVE_WITH_KNOTS({knots}) CURVE()\n  \
                 GEOMETRIC_REPRESENTATION_ITEM() RATIONAL_B_SPLINE_CURVE({})\n  REPRESENTATION_ITEM(''))",
                list(positions.iter().map(|&at| real(weights[at])))
            )),
        }
    }

    fn surface(&mut self, ends: [Ends; 2]) -> Id {
        let [u, v] = [0, 1].map(|axis| &self.spline.axes[axis]);
        let points = join(self.points.chunks(v.point_count).map(list), ",\n  ");
        let [u_closed, v_closed] = ends.map(|ends| logical(ends == Ends::Seam));
        let net =
            format!("{},{},(\n  {points}),\n  .UNSPECIFIED.,{u_closed},{v_closed},.U.", u.degree, v.degree);
        let knots = format!("{},{},\n  {},\n  {},.UNSPECIFIED.", repeats(u), repeats(v), knots(u), knots(v));
        match &self.spline.weights {
            None => self.add(format!("B_SPLINE_SURFACE_WITH_KNOTS('',{net},{knots})")),
            Some(weights) => self.add(format!(
                "(BOUNDED_SURFACE() B_SPLINE_SURFACE({net})\n  B_SPLINE_SURFACE_WITH_KNOTS({knots})\n  \
                 GEOMETRIC_REPRESENTATION_ITEM() RATIONAL_B_SPLINE_SURFACE((\n  {}))\n  REPRESENTATION_ITEM('') SURFACE())",
                join(weights.chunks(v.point_count).map(|row| list(row.iter().map(|&weight| real(weight)))), ",\n  ")
            )),
        }
    }

    /// The whole surface, bounded by its border curves. A collapsed border has no edge, and the two
    /// sides of a seam share one. Without edges, a reader bounds the face by the surface's own borders.
    fn face(&mut self, same_sense: bool, without_edges: bool) -> Id {
        let ends = [0, 1].map(|axis| self.spline.ends(axis));
        let surface = self.surface(ends);
        let plane = self.add("(GEOMETRIC_REPRESENTATION_CONTEXT(2) PARAMETRIC_REPRESENTATION_CONTEXT() REPRESENTATION_CONTEXT('','2D'))");
        let vertices = self.vertices(ends);

        // The edges at each end of each axis, which run along the other.
        let mut edges = [[None; 2]; 2];
        for (axis, end) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            edges[axis][end] = match (ends[axis], end) {
                _ if without_edges => None,
                (Ends::Apart(collapsed), _) if collapsed[end] => None,
                (Ends::Seam, 1) => edges[axis][0],
                (kind, _) => {
                    let curve = self.curve(&self.spline.axes[1 - axis], &self.spline.border(axis, end));
                    let (entity, sides) = if kind == Ends::Seam {
                        ("SEAM_CURVE", &[0, 1][..])
                    } else {
                        ("SURFACE_CURVE", &[end][..])
                    };
                    let lines =
                        list(sides.iter().map(|&side| self.parameter_line(surface, plane, axis, side)));
                    let curve = self.add(format!("{entity}('',{curve},{lines},.CURVE_3D.)"));
                    let [from, to] = [0, 1].map(|other| vertices[corner(axis, end, other)]);
                    Some(self.add(format!("EDGE_CURVE('',{from},{to},{curve},.T.)")))
                }
            };
        }
        let anticlockwise =
            [(edges[1][0], true), (edges[0][1], true), (edges[1][1], false), (edges[0][0], false)];
        let oriented = anticlockwise.into_iter().filter_map(|(edge, forwards)| {
            Some(self.add(format!("ORIENTED_EDGE('',*,*,{},{})", edge?, logical(forwards))))
        });
        let border = match oriented.collect::<Vec<_>>() {
            oriented if oriented.is_empty() => self.add(format!("VERTEX_LOOP('',{})", vertices[0])),
            oriented => self.add(format!("EDGE_LOOP('',{})", list(oriented))),
        };
        let bound = self.add(format!("FACE_OUTER_BOUND('',{border},{})", logical(same_sense)));
        self.add(format!("ADVANCED_FACE('',({bound}),{surface},{})", logical(same_sense)))
    }

    /// The vertex at each corner. Corners that a seam or a collapsed border joins share one.
    fn vertices(&mut self, ends: [Ends; 2]) -> Vec<Id> {
        let mut pairs = Vec::new();
        for (axis, k) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            match ends[axis] {
                Ends::Seam => pairs.push([0, 1].map(|end| corner(axis, end, k))),
                Ends::Apart(collapsed) if collapsed[k] => {
                    pairs.push([0, 1].map(|other| corner(axis, k, other)))
                }
                _ => {}
            }
        }
        let mut vertices: Vec<Id> = Vec::new();
        for (corner, first) in representatives(4, pairs).into_iter().enumerate() {
            let border = self.spline.border(0, corner / 2);
            let point = self.points[border[corner % 2 * (border.len() - 1)]];
            vertices.push(if first < corner {
                vertices[first]
            } else {
                self.add(format!("VERTEX_POINT('',{point})"))
            });
        }
        vertices
    }

    /// A border in the surface's own parameters, so that a reader need not find it by projection.
    fn parameter_line(&mut self, surface: Id, plane: Id, axis: usize, end: usize) -> Id {
        let (fixed, along) = (range(&self.spline.axes[axis])[end], range(&self.spline.axes[1 - axis]));
        let points = along.map(|value| {
            let [u, v] = if axis == 0 { [fixed, value] } else { [value, fixed] };
            self.add(format!("CARTESIAN_POINT('',({},{}))", real(u), real(v)))
        });
        let line = self.add(format!(
            "B_SPLINE_CURVE_WITH_KNOTS('',1,{},.UNSPECIFIED.,.F.,.F.,(2,2),{},.UNSPECIFIED.)",
            list(points),
            list(along.map(real))
        ));
        let definition = self.add(format!("DEFINITIONAL_REPRESENTATION('',({line}),{plane})"));
        self.add(format!("PCURVE('',{surface},{definition})"))
    }
}

/// The number of the corner at one end of an axis and the `other` end of the other axis.
fn corner(axis: usize, end: usize, other: usize) -> usize {
    if axis == 0 { 2 * end + other } else { 2 * other + end }
}
