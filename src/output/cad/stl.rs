//! Binary STL.

use crate::error::{Error, ErrorKind, Result};
use crate::mesh::Mesh;

pub(super) fn write(mesh: &Mesh) -> Result<Vec<u8>> {
    if mesh.triangles.is_empty() {
        return Err(super::no_area());
    }
    let reach = mesh.positions.iter().map(|position| position.reach()).fold(0.0, f64::max);
    let Some(count) = u32::try_from(mesh.triangles.len()).ok().filter(|_| (reach as f32).is_normal()) else {
        return Err(Error::new(ErrorKind::Format, "the shape is past the single precision of .stl")
            .with_help(".obj would work"));
    };
    // A header that began with "solid" would pass for the text form.
    let mut bytes = format!("{:80}", "polarform mesh").into_bytes();
    bytes.extend(count.to_le_bytes());
    for triangle in &mesh.triangles {
        let vectors =
            [mesh.facet_normal(triangle)].into_iter().chain(triangle.map(|node| mesh.positions[node]));
        bytes.extend(vectors.flat_map(|vector| vector.0).flat_map(|x| (x as f32).to_le_bytes()));
        bytes.extend([0, 0]);
    }
    Ok(bytes)
}
