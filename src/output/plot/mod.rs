//! Pictures of curves and surfaces. A `scene` is composed once, and written as SVG or PNG.

mod axes;
mod camera;
mod curve;
mod png;
mod raster;
mod scene;
mod surface;
mod svg;

use std::path::Path;
use std::str::FromStr;

use super::file;
use crate::advice::{Setting, advice};
use crate::error::{Error, ErrorKind, Result, Warning};
use crate::nurbs::Model;
use crate::wording::{brief, count};
use scene::Scene;

/// The direction from which space is seen, without perspective.
///
/// It parses from `AZIMUTH,ELEVATION` in degrees, or from `top`, `front`, `side` or `iso`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Viewpoint {
    azimuth: f64,
    elevation: f64,
}

impl Viewpoint {
    /// In degrees: the azimuth from the x axis towards the y axis, and the elevation towards the z axis.
    pub fn new(azimuth: f64, elevation: f64) -> Result<Self> {
        if azimuth.is_finite() && elevation.abs() <= 90.0 {
            return Ok(Self { azimuth, elevation });
        }
        Err(Error::new(
            ErrorKind::Argument,
            "a view needs a finite azimuth, and an elevation from -90 to 90 degrees",
        ))
    }
}

impl Default for Viewpoint {
    fn default() -> Self {
        Self { azimuth: -55.0, elevation: 27.0 }
    }
}

impl FromStr for Viewpoint {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let angles = match text.trim() {
            "top" => Some((-90.0, 90.0)),
            "front" => Some((-90.0, 0.0)),
            "side" => Some((0.0, 0.0)),
            "iso" => Some((-45.0, 0.5f64.sqrt().atan().to_degrees())),
            pair => pair.split_once(',').and_then(|(a, b)| a.trim().parse().ok().zip(b.trim().parse().ok())),
        };
        let message = || {
            format!(
                "`{}` is not a view: give AZIMUTH,ELEVATION in degrees, or top, front, side or iso",
                brief(text)
            )
        };
        angles.map_or_else(
            || Err(Error::new(ErrorKind::Argument, message())),
            |(azimuth, elevation)| Self::new(azimuth, elevation),
        )
    }
}

/// How to draw a picture.
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct PlotOptions {
    view: Option<Viewpoint>,
    net: Option<bool>,
    axes: bool,
    size: [u32; 2],
}

impl Default for PlotOptions {
    fn default() -> Self {
        Self { view: None, net: None, axes: true, size: [640, 560] }
    }
}

impl PlotOptions {
    /// Axes, a curve's control polygon but not a surface's net, in at most 640 by 560 points.
    pub fn new() -> Self {
        Self::default()
    }

    /// The direction to look from. By default a shape in two coordinates is seen from the top.
    pub fn view(self, view: Viewpoint) -> Self {
        Self { view: Some(view), ..self }
    }

    /// Whether to draw the control polygon or net. By default only a curve that is not fitted and has no pole has it.
    pub fn net(self, net: bool) -> Self {
        Self { net: Some(net), ..self }
    }

    /// Whether to draw axes.
    pub fn axes(self, axes: bool) -> Self {
        Self { axes, ..self }
    }

    /// The width and height, each from 200 to 2,000 points. A PNG has two pixels to the point.
    pub fn size(self, width: u32, height: u32) -> Self {
        Self { size: [width, height], ..self }
    }
}

/// A drawing of a curve or a surface.
///
/// ```
/// let picture = polarform::plot("t, 1/t; t = -2..2", &Default::default(), &Default::default())?;
/// assert!(picture.to_svg().starts_with("<svg"));
/// # Ok::<(), polarform::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Picture {
    scene: Scene,
    warnings: Vec<Warning>,
}

impl Picture {
    pub(crate) fn new(model: Model, options: &PlotOptions) -> Result<Self> {
        if !options.size.iter().all(|side| (200..=2000).contains(side)) {
            return Err(Error::new(
                ErrorKind::Argument,
                "a picture's width and height must be from 200 to 2000",
            ));
        }
        let model = model.in_space()?;
        let labels = model.labels();
        let scene = match labels.parameters.len() {
            1 => curve::draw(&model, options)?,
            2 => surface::draw(&model, options)?,
            n => {
                let message =
                    format!("only curves and surfaces can be drawn, and this has {}", count(n, "parameter"));
                return Err(Error::new(ErrorKind::Dimension, message)
                    .with_help(advice!["give a parameter a value with ", Setting::named("let")]));
            }
        };
        Ok(Self { scene, warnings: labels.warnings.clone() })
    }

    /// The picture as SVG. Lines and text are vectors, and a surface's shading is an embedded image.
    pub fn to_svg(&self) -> String {
        svg::write(&self.scene)
    }

    /// The picture as the bytes of a PNG file.
    pub fn to_png(&self) -> Vec<u8> {
        png::write(&self.scene)
    }

    /// Writes the picture as `.svg` or `.png`, by the path's extension.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        file::write(path.as_ref(), &self.encode(path.as_ref())?)
    }

    pub(crate) fn encode(&self, path: &Path) -> Result<Vec<u8>> {
        match file::extension(path).as_str() {
            "svg" => Ok(self.to_svg().into_bytes()),
            "png" => Ok(self.to_png()),
            _ => Err(Error::new(
                ErrorKind::Format,
                format!("the extension of {} names no format for a picture", path.display()),
            )
            .with_help("use .svg or .png")),
        }
    }

    /// The formula's warnings.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}
