//! A shaded surface with its parameter lines, outline and control net, less what it hides of them.

use std::collections::BTreeMap;

use super::PlotOptions;
use super::camera::{Camera, control_points, flat, with_nearby};
use super::raster::{Projected, Raster};
use super::scene::{CONTROL, Element, Pen, Scene};
use crate::bernstein::Layout;
use crate::error::Result;
use crate::mesh::{Ends, Mesh, Spline, Vector};
use crate::nurbs::{Model, grid};

const OUTLINE: Pen = Pen::new([22, 36, 66], 1.15);
const PARAMETER_LINES: Pen = Pen { opacity: 0.42, ..Pen::new([22, 36, 66], 0.55) };
/// About how far apart the parameter lines are on the page.
const SPACING: f64 = 24.0;

pub(super) fn draw(model: &Model, options: &PlotOptions) -> Result<Scene> {
    let nurbs = model.nurbs()?;
    let side = f64::from(options.size[0].max(options.size[1]));
    let mesh = Mesh::sketch(&nurbs, 0.12 / side)?;
    // A net is drawn as it was given, and a model of several pieces with the knots that it needs.
    let (layout, points) = match model {
        Model::Patch(net) => (net.layout.clone(), &net.points),
        Model::Spline(_) => (grid(&nurbs.axes), &nurbs.points),
    };
    let controls = if options.net == Some(true) { control_points(points) } else { Vec::new() };
    let names = nurbs.coordinates();
    let camera = Camera::new(
        &with_nearby(mesh.positions.clone(), controls.iter().flatten().copied()),
        names.len(),
        options,
    )?;
    let mut scene = camera.scene(names, options);

    let node = |(&position, &normal)| Projected {
        place: camera.project(position),
        normal: camera.project_normal(normal),
    };
    let nodes: Vec<Projected> = mesh.positions.iter().zip(&mesh.normals).map(node).collect();
    let mut shading = scene.blank_pixmap();
    let mut raster = Raster::new(&shading);
    mesh.triangles.iter().for_each(|triangle| raster.fill(triangle.map(|node| nodes[node])));
    let spline = Spline::new(&nurbs)?;
    let ends = [0, 1].map(|axis| spline.ends(axis));
    raster.shade(&mut shading, ends.contains(&Ends::Twisted));
    scene.elements.push(Element::Shading(shading));

    let mut draw_seen = |lines: Vec<Vec<Vector>>, pen: Pen, hidden_pen: Option<Pen>| {
        let mut parts = [Vec::new(), Vec::new()];
        lines.iter().for_each(|line| raster.sort_line(line, &mut parts));
        let [seen, hidden] = parts;
        hidden_pen.into_iter().zip([hidden]).for_each(|(pen, hidden)| scene.lines(hidden, pen));
        scene.lines(seen, pen);
    };
    draw_seen((0..2).flat_map(|axis| parameter_lines(&mesh, &nodes, axis)).collect(), PARAMETER_LINES, None);
    draw_seen([borders(&mesh, &nodes, ends), silhouette(&mesh, &nodes)].concat(), OUTLINE, None);
    if !controls.is_empty() {
        let edges = net_edges(&layout)
            .into_iter()
            .filter_map(|[from, to]| camera.clip(controls[from]?, controls[to]?));
        let faint = Pen { opacity: 0.25, ..Pen::new(CONTROL, 0.7) };
        draw_seen(
            edges.map(|edge| edge.map(|point| camera.project(point)).into()).collect(),
            Pen::new(CONTROL, 1.0),
            Some(faint),
        );
        let dots = controls
            .iter()
            .flatten()
            .filter(|&&point| camera.contains(point))
            .map(|&point| camera.project(point));
        scene.elements.push(Element::Dots(
            dots.filter(|&dot| raster.sees(dot)).map(flat).collect(),
            2.6,
            Pen::new(CONTROL, 1.1),
        ));
    }
    Ok(scene)
}

fn net_edges(layout: &Layout) -> Vec<[usize; 2]> {
    let edges = |index: Vec<usize>| {
        let (i, j) = (index[0], index[1]);
        let pairs = [[[i, j], [i + 1, j]], [[i, j], [i, j + 1]], [[i + 1, j], [i, j + 1]]];
        let pairs = pairs.into_iter().take(if layout.is_triangle() { 3 } else { 2 });
        pairs.filter_map(|[from, to]| Some([layout.position(&from)?, layout.position(&to)?]))
    };
    layout.indices().flat_map(edges).collect()
}

/// The borders that are not joined to another.
fn borders(mesh: &Mesh, nodes: &[Projected], ends: [Ends; 2]) -> Vec<Vec<Vector>> {
    let mut open = Vec::new();
    for axis in (0..2).filter(|&axis| matches!(ends[axis], Ends::Apart(_))) {
        for end in [0, mesh.size[axis] - 1] {
            open.push((0..mesh.size[1 - axis]).map(|k| nodes[mesh.node(axis, end, k)].place).collect());
        }
    }
    open
}

/// Lines on which one parameter is constant, evenly spaced by their mean distance on the surface.
fn parameter_lines(mesh: &Mesh, nodes: &[Projected], axis: usize) -> Vec<Vec<Vector>> {
    let across = mesh.size[1 - axis];
    let place = |along: usize, k: usize| nodes[mesh.node(axis, along, k)].place;
    let mut distances = vec![0.0];
    for along in 1..mesh.size[axis] {
        let step: f64 = (0..across).map(|k| (place(along, k) - place(along - 1, k)).length()).sum();
        distances.push(distances[along - 1] + step / across as f64);
    }
    let total = distances[distances.len() - 1];
    // A multiple of four puts lines on the planes of symmetry of most closed surfaces.
    let count = 4 * ((total / SPACING / 4.0).round() as usize).clamp(1, 24);
    let line = |number: usize| {
        let wanted = total * number as f64 / count as f64;
        let after = distances.partition_point(|&distance| distance <= wanted).clamp(1, distances.len() - 1);
        let share = (wanted - distances[after - 1])
            / (distances[after] - distances[after - 1]).max(f64::MIN_POSITIVE);
        (0..across).map(|k| place(after - 1, k) * (1.0 - share) + place(after, k) * share).collect()
    };
    (0..count).map(line).collect()
}

/// The lines along which the surface turns away from the viewer.
fn silhouette(mesh: &Mesh, nodes: &[Projected]) -> Vec<Vec<Vector>> {
    let facing = |node: usize| nodes[node].normal.0[2];
    // Each edge of the mesh that the silhouette crosses, and the edges that it goes on to.
    let mut links = BTreeMap::<[usize; 2], Vec<[usize; 2]>>::new();
    for &[a, b, c] in &mesh.triangles {
        // Normals that flip outright mark a fold or a pinch of the parameters, not a turn of the surface.
        let is_crossed = |&[p, q]: &[usize; 2]| {
            (facing(p) < 0.0) != (facing(q) < 0.0) && nodes[p].normal.dot(nodes[q].normal) > -0.5
        };
        let mut crossed =
            [[a, b], [b, c], [c, a]].into_iter().filter(is_crossed).map(|[p, q]| [p.min(q), p.max(q)]);
        if let (Some(first), Some(second)) = (crossed.next(), crossed.next()) {
            links.entry(first).or_default().push(second);
            links.entry(second).or_default().push(first);
        }
    }
    let crossing = |[p, q]: [usize; 2]| {
        nodes[p].place + (nodes[q].place - nodes[p].place) * (facing(p) / (facing(p) - facing(q)))
    };
    let mut lines = Vec::new();
    while let Some((start, neighbours)) = links.pop_first() {
        let mut halves = neighbours.into_iter().map(|neighbour| {
            let (mut half, mut edge) = (vec![crossing(start)], Some(neighbour));
            while let Some(here) = edge {
                half.push(crossing(here));
                edge = links
                    .remove(&here)
                    .and_then(|next| next.into_iter().find(|edge| links.contains_key(edge)));
            }
            half
        });
        lines.extend(halves.by_ref());
    }
    lines
}
