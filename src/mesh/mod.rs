//! Geometry in doubles, for CAD files, meshes and pictures.

mod grid;
mod patch;
mod spline;
mod vector;

use crate::advice::{Setting, advice};
use crate::error::{Error, ErrorKind, Result};
use crate::fit::Tolerance;
use crate::limits::Budget;
use crate::nurbs::Nurbs;
use crate::wording::roughly;
use grid::{Quilt, Stretch};
pub(crate) use patch::past_doubles;
#[cfg(feature = "plot")]
pub(crate) use patch::{SpacePatch, pieces_in_doubles};
pub(crate) use spline::{Axis, Ends, Spline, check_weights, rounded};
pub(crate) use vector::Vector;

/// A grid of nodes on a surface, or a row of them on a curve, with the second axis running fastest.
pub(crate) struct Mesh {
    /// The number of nodes along each axis.
    pub size: [usize; 2],
    pub positions: Vec<Vector>,
    /// A surface's unit normals. A closed surface's point outwards.
    pub normals: Vec<Vector>,
    /// For each node, the first of those that are the same point, on a seam or a collapsed edge.
    pub vertices: Vec<usize>,
    /// Nodes, anticlockwise around the normal.
    pub triangles: Vec<[usize; 3]>,
    pub tolerance: f64,
}

impl Mesh {
    /// Every point of the mesh is within the tolerance of the shape, and the other way round. For a fit,
    /// that is the formula's. `storage` is the relative error of the numbers that the mesh will be written in.
    pub fn new(nurbs: &Nurbs, tolerance: Tolerance, storage: f64) -> Result<Self> {
        Self::make(nurbs, tolerance, storage, false)
    }

    /// Within a share of the spline's size, as far as a fraction of a second allows.
    #[cfg(feature = "plot")]
    pub fn sketch(nurbs: &Nurbs, share: f64) -> Result<Self> {
        Self::make(nurbs, Tolerance::Relative(share), 0.0, true)
    }

    fn make(nurbs: &Nurbs, tolerance: Tolerance, storage: f64, is_sketch: bool) -> Result<Self> {
        let spline = Spline::new(nurbs)?;
        let budget = &mut Budget::new(nurbs.limits);
        let quilt = Quilt::new(nurbs, budget)?;
        let fitting = nurbs.error_bound().filter(|_| !is_sketch).unwrap_or(0.0);
        let size = quilt.size(budget)?;
        let tolerance = match tolerance {
            _ if !size.is_finite() => return Err(past_doubles()),
            Tolerance::Absolute(tolerance) => tolerance,
            Tolerance::Relative(share) => (share * size).max(2.0 * fitting),
        };
        if tolerance < 1.2 * fitting {
            let message = format!(
                "the fit is only within {} of the formula, which leaves too little of the tolerance for a mesh",
                roughly(fitting)
            );
            let help = advice![
                "use ",
                Setting::to("tolerance", roughly(2.0 * fitting)),
                ", or fit the formula more closely"
            ];
            return Err(Error::new(ErrorKind::Tolerance, message).with_help(help));
        }
        let rounding = storage * (quilt.patches[0].corner_points()[0].length() + size);
        if storage > 0.0 && tolerance - fitting < 2.0 * rounding {
            return Err(Error::new(
                ErrorKind::Format,
                "single precision cannot place this shape to within the tolerance",
            )
            .with_help(advice![
                "write .obj, which holds doubles, or use a larger ",
                Setting::named("tolerance")
            ]));
        }
        let is_surface = spline.axes.len() == 2;
        let ends = [0, 1].map(|axis| if is_surface { spline.ends(axis) } else { Ends::Apart([false; 2]) });
        let mirrored = [1, 0].map(|other| ends[other] == Ends::Twisted);
        let [us, vs] = quilt.stretches(tolerance - fitting - rounding, mirrored, is_sketch, budget)?;

        let mut mesh = Self::sample(&quilt, &us, &vs, tolerance);
        if is_surface {
            mesh.weld(ends);
            mesh.triangulate(spline.faces_outwards(nurbs)? == Some(false));
        }
        Ok(mesh)
    }

    fn sample(quilt: &Quilt, us: &[Stretch], vs: &[Stretch], tolerance: f64) -> Self {
        let stations = |stretches: &[Stretch]| {
            let last = stretches.last().map(|&stretch| (stretch, stretch.to));
            stretches.iter().map(|&stretch| (stretch, stretch.from)).chain(last).collect::<Vec<_>>()
        };
        let (us, mut vs) = (stations(us), stations(vs));
        if quilt.patches[0].bidegree()[1] == 0 {
            vs.truncate(1);
        }
        let (mut positions, mut normals) = (Vec::new(), Vec::new());
        for &(across, u) in &us {
            for stations in vs.chunk_by(|a, b| a.0.piece == b.0.piece) {
                let patch = quilt.patch(&across, &stations[0].0);
                let strip = patch.tangent(0, u);
                for &(_, v) in stations {
                    let [position, du, dv] = strip.jet(u, v, patch.bidegree());
                    let (du_length, dv_length) = (du.length(), dv.length());
                    // Where a derivative vanishes its direction is noise, and the triangles around decide.
                    let is_regular = du_length.min(dv_length) > 1e-9 * du_length.max(dv_length);
                    let normal = du
                        .unit()
                        .zip(dv.unit())
                        .map(|(du, dv)| du.cross(dv))
                        .filter(|normal| is_regular && normal.length() > 1e-9);
                    positions.push(position);
                    normals.push(normal.and_then(Vector::unit).unwrap_or_default());
                }
            }
        }
        let vertices = (0..positions.len()).collect();
        Self { size: [us.len(), vs.len()], positions, normals, vertices, triangles: Vec::new(), tolerance }
    }

    /// The node that is `along` the way on one axis and `across` on the other.
    pub fn node(&self, axis: usize, along: usize, across: usize) -> usize {
        if axis == 0 { along * self.size[1] + across } else { across * self.size[1] + along }
    }

    fn weld(&mut self, ends: [Ends; 2]) {
        let mut pairs = Vec::new();
        for (axis, ends) in ends.into_iter().enumerate() {
            let (last, count) = (self.size[axis] - 1, self.size[1 - axis]);
            for k in 0..count {
                match ends {
                    Ends::Seam => pairs.push([self.node(axis, 0, k), self.node(axis, last, k)]),
                    Ends::Twisted => {
                        pairs.push([self.node(axis, 0, k), self.node(axis, last, count - 1 - k)])
                    }
                    Ends::Apart(collapsed) => {
                        let points = [0, last].into_iter().zip(collapsed).filter(|&(_, collapsed)| collapsed);
                        pairs.extend(
                            points.map(|(end, _)| [self.node(axis, end, 0), self.node(axis, end, k)]),
                        );
                    }
                }
            }
        }
        self.vertices = representatives(self.positions.len(), pairs);
        self.positions = self.vertices.iter().map(|&vertex| self.positions[vertex]).collect();
    }

    fn triangulate(&mut self, flip: bool) {
        let [rows, columns] = self.size;
        for a in (0..(rows - 1) * columns).filter(|node| (node + 1) % columns != 0) {
            let (b, c, d) = (a + columns, a + columns + 1, a + 1);
            let length = |from: usize, to: usize| (self.positions[from] - self.positions[to]).length();
            let halves = if length(a, c) <= length(b, d) * (1.0 + 1e-9) {
                [[a, b, c], [a, c, d]]
            } else {
                [[a, b, d], [b, c, d]]
            };
            let is_proper = |nodes: &[usize; 3]| {
                (0..3).all(|k| self.vertices[nodes[k]] != self.vertices[nodes[(k + 1) % 3]])
            };
            self.triangles.extend(
                halves
                    .into_iter()
                    .filter(is_proper)
                    .map(|[a, b, c]| if flip { [a, c, b] } else { [a, b, c] }),
            );
        }
        let mut around = vec![Vector::default(); self.positions.len()];
        for triangle in &self.triangles {
            let normal = self.facet_normal(triangle);
            triangle
                .iter()
                .for_each(|&node| around[self.vertices[node]] = around[self.vertices[node]] + normal);
        }
        for (normal, &vertex) in self.normals.iter_mut().zip(&self.vertices) {
            let own = (*normal * if flip { -1.0 } else { 1.0 }).unit();
            *normal = own.or(around[vertex].unit()).unwrap_or(Vector([0.0, 0.0, 1.0]));
        }
    }

    /// A unit vector, or zero for a triangle without area.
    pub fn facet_normal(&self, triangle: &[usize; 3]) -> Vector {
        let [a, b, c] = triangle.map(|node| self.positions[node]);
        (b - a).unit().zip((c - a).unit()).and_then(|(ab, ac)| ab.cross(ac).unit()).unwrap_or_default()
    }
}

/// For each of `count` items, the first of those that the pairs link it to.
pub(crate) fn representatives(count: usize, pairs: impl IntoIterator<Item = [usize; 2]>) -> Vec<usize> {
    let mut firsts: Vec<usize> = (0..count).collect();
    for pair in pairs {
        let root = |mut item: usize| {
            while firsts[item] != item {
                item = firsts[item];
            }
            item
        };
        let [a, b] = pair.map(root);
        firsts[a.max(b)] = a.min(b);
    }
    (0..count).for_each(|item| firsts[item] = firsts[firsts[item]]);
    firsts
}
