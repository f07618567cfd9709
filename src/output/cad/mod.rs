//! Files for CAD programs and viewers, chosen by their extension.

mod dxf;
mod obj;
mod step;
mod stl;
mod vtu;

use std::path::Path;
use std::str::FromStr;

use super::file;
use crate::convert::{Purpose, convert};
use crate::error::{Error, ErrorKind, Result, Warning};
use crate::fit::Tolerance;
use crate::formula::Accuracy;
use crate::mesh::Mesh;
use crate::nurbs::Model;
use crate::options::Options;
use crate::wording::{brief, count};

/// The length that 1 stands for in a STEP or DXF file. It labels the numbers and does not scale them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Unit {
    /// `um`
    Micrometre,
    /// `mm`
    #[default]
    Millimetre,
    /// `cm`
    Centimetre,
    /// `m`
    Metre,
    /// `in`
    Inch,
    /// `ft`
    Foot,
}

impl Unit {
    fn millimetres(self) -> f64 {
        match self {
            Self::Micrometre => 0.001,
            Self::Millimetre => 1.0,
            Self::Centimetre => 10.0,
            Self::Metre => 1000.0,
            Self::Inch => 25.4,
            Self::Foot => 304.8,
        }
    }
}

impl FromStr for Unit {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Ok(match name.to_lowercase().trim_end_matches('s').replace("meter", "metre").as_str() {
            "um" | "µm" | "μm" | "micron" | "micrometre" => Self::Micrometre,
            "mm" | "millimetre" => Self::Millimetre,
            "cm" | "centimetre" => Self::Centimetre,
            "m" | "metre" => Self::Metre,
            "in" | "inch" | "inche" => Self::Inch,
            "ft" | "foot" | "feet" => Self::Foot,
            _ => {
                let message = format!("`{}` is not a unit: use um, mm, cm, m, in or ft", brief(name));
                return Err(Error::new(ErrorKind::Argument, message));
            }
        })
    }
}

/// How to write a CAD file or a mesh.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[must_use]
pub struct ExportOptions {
    unit: Unit,
    tolerance: Option<f64>,
}

impl ExportOptions {
    /// Millimetres, and meshes within a thousandth of the diagonal of the shape's bounding box.
    pub fn new() -> Self {
        Self::default()
    }

    /// The unit of STEP and DXF files.
    pub fn unit(self, unit: Unit) -> Self {
        Self { unit, ..self }
    }

    /// How far an OBJ or STL mesh may stray from the shape, in the formula's own units. For
    /// [`export`](crate::export) it is a fit's tolerance too.
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance: Some(tolerance), ..self }
    }
}

/// What [`export`](crate::export) wrote. `Display` says in a few words how it stands to the formula.
#[derive(Clone, Debug)]
pub struct Written {
    accuracy: Accuracy,
    warnings: Vec<Warning>,
}

impl Written {
    /// As for [`Nurbs::is_exact`](crate::Nurbs::is_exact). A mesh is made from the spline that this is about.
    pub fn is_exact(&self) -> bool {
        self.accuracy == Accuracy::Exact
    }

    /// As for [`Nurbs::error_bound`](crate::Nurbs::error_bound).
    pub fn error_bound(&self) -> Option<f64> {
        self.accuracy.bound()
    }

    /// As for [`Nurbs::is_proven`](crate::Nurbs::is_proven).
    pub fn is_proven(&self) -> bool {
        self.accuracy.is_proven()
    }

    /// The formula's warnings.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}

impl std::fmt::Display for Written {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.accuracy.fmt(f)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum FileType {
    Step,
    Dxf,
    Vtu,
    Obj,
    Stl,
}

impl FileType {
    fn of(path: &Path) -> Result<Self> {
        Ok(match file::extension(path).as_str() {
            "step" | "stp" => Self::Step,
            "dxf" => Self::Dxf,
            "vtu" => Self::Vtu,
            "obj" => Self::Obj,
            "stl" => Self::Stl,
            _ => {
                return Err(Error::new(ErrorKind::Format, format!("the extension of {} names no format to export", path.display()))
                    .with_help("use .step, .dxf, .vtu, .obj or .stl; `plot` writes .svg and .png, and `nurbs` writes .json"));
            }
        })
    }

    /// Its name, the numbers of parameters that it takes, and the highest degree that its readers do.
    fn capacity(self) -> (&'static str, &'static [usize], usize) {
        match self {
            Self::Step => (".step", &[1, 2], 25),
            Self::Dxf => (".dxf", &[1], 10),
            Self::Vtu => (".vtu", &[1, 2, 3], usize::MAX),
            Self::Obj => (".obj", &[1, 2], usize::MAX),
            Self::Stl => (".stl", &[2], usize::MAX),
        }
    }

    fn check(self, parameters: usize, degree: usize) -> Result<()> {
        let takes = |kind: &Self| kind.capacity().1.contains(&parameters) && degree <= kind.capacity().2;
        let (name, shapes, highest) = self.capacity();
        let message = match parameters {
            _ if takes(&self) => return Ok(()),
            _ if shapes.contains(&parameters) => {
                format!("the degree is {degree}, and readers of {name} take at most {highest}")
            }
            1 | 2 => format!("{name} cannot hold a {}", ["curve", "surface"][parameters - 1]),
            _ => format!("{name} cannot hold a shape with {}", count(parameters, "parameter")),
        };
        let others: Vec<_> = [Self::Step, Self::Dxf, Self::Vtu, Self::Obj, Self::Stl]
            .iter()
            .filter(|kind| takes(kind))
            .map(|kind| kind.capacity().0)
            .collect();
        let help = if others.is_empty() {
            "a NURBS in JSON would work".into()
        } else {
            format!("{} would work", others.join(" or "))
        };
        Err(Error::new(ErrorKind::Format, message).with_help(help))
    }
}

/// The shape to write for a formula, and the options to write it with.
pub(crate) fn prepare(
    formula: &str,
    options: &Options,
    path: &Path,
    export: &ExportOptions,
) -> Result<(Model, ExportOptions)> {
    let mut options = export.tolerance.into_iter().fold(options.clone(), Options::tolerance);
    options.settings.micrometres = Some((1000.0 * export.unit.millimetres()).round() as u32);
    let purpose = match FileType::of(path)? {
        FileType::Obj | FileType::Stl => Purpose::MESH,
        kind => Purpose { in_space: true, highest_degree: kind.capacity().2, ..Purpose::SPLINE },
    };
    Ok((convert(formula, &options, purpose)?, ExportOptions { tolerance: options.distance()?, ..*export }))
}

pub(crate) fn encode_formula(
    formula: &str,
    options: &Options,
    path: &Path,
    export: &ExportOptions,
) -> Result<(Vec<u8>, Written)> {
    let (model, export) = prepare(formula, options, path, export)?;
    let written = Written { accuracy: model.labels().accuracy, warnings: model.labels().warnings.clone() };
    Ok((encode(model, path, &export)?, written))
}

/// The contents of the file that this path's extension asks for.
pub(crate) fn encode(model: Model, path: &Path, options: &ExportOptions) -> Result<Vec<u8>> {
    let kind = FileType::of(path)?;
    let distance = options.tolerance.into_iter().fold(Options::new(), Options::tolerance).distance()?;
    let tolerance = distance.map_or(Purpose::MESH.tolerance, Tolerance::Absolute);
    let model = model.in_space()?;
    kind.check(model.labels().parameters.len(), model.highest_degree())?;
    let mesh = |storage| Mesh::new(&model.nurbs()?, tolerance, storage);
    match kind {
        FileType::Step => step::write(&model.nurbs()?, options.unit).map(String::into_bytes),
        FileType::Dxf => dxf::write(&model.nurbs()?, options.unit).map(String::into_bytes),
        FileType::Vtu => vtu::write(&model).map(String::into_bytes),
        FileType::Obj => obj::write(&mesh(0.0)?).map(String::into_bytes),
        FileType::Stl => stl::write(&mesh(f32::EPSILON.into())?),
    }
}

fn no_area() -> Error {
    Error::new(ErrorKind::Format, "the surface has no area, so it has no mesh")
        .with_help("leave out the parameter that nothing depends on")
}
