//! The `<visual>` and `<collision>` shapes of links.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use nalgebra::{Isometry3, Translation3, UnitQuaternion, Vector3};

use super::element::Element;
use super::tree::Branch;
use crate::input::{Error, Result};
use crate::robot::lookup::find_file;
use crate::robot::mesh::check_count;
use crate::robot::source::Detail;
use crate::robot::{Geometry, Mesh, Robot, Shape};

const MAX_MESHES: usize = 2048;

/// Gives each link of `robot` the shapes of its element in `tree`.
pub fn add(robot: &mut Robot, file: Element, tree: &[Branch], folder: &Path, detail: Detail) -> Result<()> {
    // A material may be defined at the top of the file, or inside any link that uses it.
    let visuals = file.children("link").flat_map(|link| link.children("visual"));
    let materials = visuals.chain([file]).flat_map(|parent| parent.children("material"));
    let materials = materials.filter_map(|material| Some((material.attribute("name")?, colour(material)?))).collect();
    let mut reader = Reader { folder, materials, meshes: HashMap::new(), triangles: 0, warnings: Vec::new() };
    let thickness = robot.reach() / 30.0;
    for (index, branch) in tree.iter().enumerate() {
        let mut collisions = reader.read(branch.link, "collision")?;
        if detail == Detail::Solids && collisions.is_usable() {
            robot.links[index].collisions = collisions.shapes;
            continue;
        }
        let mut visuals = reader.read(branch.link, "visual")?;
        if !(visuals.complete && collisions.complete || visuals.is_usable() || collisions.is_usable()) {
            robot.made_up_shapes.push(index);
        }
        let stand_in = || stand_in(robot, index, thickness);
        visuals.make_up_from(&collisions, stand_in);
        collisions.make_up_from(&visuals, stand_in);
        (robot.links[index].visuals, robot.links[index].collisions) = (visuals.shapes, collisions.shapes);
    }
    robot.warnings.extend(reader.warnings);
    Ok(())
}

/// A link's shapes of one kind.
struct Set {
    shapes: Vec<Geometry>,
    complete: bool,
}

impl Set {
    fn is_usable(&self) -> bool {
        self.complete && !self.shapes.is_empty()
    }

    /// The best stand-in for a missing shape is the link's other set.
    fn make_up_from(&mut self, other: &Self, stand_in: impl Fn() -> Vec<Geometry>) {
        if !self.complete {
            self.shapes.extend(if other.is_usable() { other.shapes.clone() } else { stand_in() });
        }
    }
}

/// A ball at the link's joint, and a rod from there to each joint that it carries, or else through its mass.
fn stand_in(robot: &Robot, link: usize, radius: f64) -> Vec<Geometry> {
    let children = robot.links.iter().filter(|child| child.parent == Some(link));
    let mut ends: Vec<_> = children.map(|child| child.joint.parent_from_joint.translation.vector).collect();
    if ends.is_empty() {
        ends.push(2.0 * robot.links[link].inertia.centre);
    }
    let rods = ends.into_iter().filter(|end| end.norm() > radius).map(|end| {
        let along = UnitQuaternion::rotation_between(&Vector3::z(), &end).unwrap_or_default();
        (Isometry3::from_parts((end / 2.0).into(), along), Shape::Cylinder { radius, length: end.norm() })
    });
    let parts = rods.chain([(Isometry3::identity(), Shape::Sphere { radius })]);
    parts.map(|(link_from_shape, shape)| Geometry { link_from_shape, shape, colour: None }).collect()
}

/// A mesh's file name, and the bits of its scale.
type MeshKey = (String, [u32; 3]);

struct Reader<'a> {
    folder: &'a Path,
    materials: HashMap<&'a str, [f32; 4]>,
    /// Each is read once. `None` has been warned of.
    meshes: HashMap<MeshKey, Option<Arc<Mesh>>>,
    triangles: usize,
    warnings: Vec<String>,
}

impl Reader<'_> {
    fn read(&mut self, link: Element, tag: &'static str) -> Result<Set> {
        let mut set = Set { shapes: Vec::new(), complete: true };
        for part in link.children(tag) {
            let Some(form) = part.child("geometry").and_then(|geometry| geometry.elements().next()) else { continue };
            let colour = part.child("material").and_then(|material| {
                colour(material).or_else(|| self.materials.get(material.attribute("name")?).copied())
            });
            let (link_from_part, shapes) = (part.origin()?, self.shapes(form)?);
            set.complete &= !shapes.is_empty();
            set.shapes.extend(shapes.into_iter().filter(|(_, shape)| has_size(shape)).map(|(z, shape)| Geometry {
                link_from_shape: link_from_part * Translation3::new(0.0, 0.0, z),
                shape,
                colour,
            }));
        }
        Ok(set)
    }

    /// Shapes, each with its offset along z; none if the form cannot be read.
    fn shapes(&mut self, form: Element) -> Result<Vec<(f64, Shape)>> {
        let size = |name| form.not_negative(name)?.ok_or_else(|| form.missing(name));
        let cylinder = || Ok((0.0, Shape::Cylinder { radius: size("radius")?, length: size("length")? }));
        let sphere = |z| Ok((z, Shape::Sphere { radius: size("radius")? }));
        Ok(match form.tag().to_lowercase().as_str() {
            "box" => vec![(0.0, Shape::Box { size: form.vector("size")?.ok_or_else(|| form.missing("size"))?.abs() })],
            "cylinder" => vec![cylinder()?],
            "sphere" => vec![sphere(0.0)?],
            "capsule" => vec![cylinder()?, sphere(size("length")? / 2.0)?, sphere(size("length")? / -2.0)?],
            "mesh" => Vec::from_iter(self.mesh(form)?.map(|mesh| (0.0, Shape::Mesh(mesh)))),
            other => {
                self.warnings.push(format!("the shape <{other}> is unknown, so a simple one stands in"));
                Vec::new()
            }
        })
    }

    fn mesh(&mut self, form: Element) -> Result<Option<Arc<Mesh>>> {
        if self.meshes.len() > MAX_MESHES {
            return Err(form.error(format!("more meshes than the limit of {MAX_MESHES}")));
        }
        let filename = form.attribute("filename").unwrap_or_default();
        let uniform = form.number("scale").ok().flatten().map(|scale| [scale; 3]);
        let scale = uniform.map_or_else(|| form.numbers("scale"), |scale| Ok(Some(scale)))?;
        let mesh = self.cached(filename, scale.map_or([1.0; 3], |scale| scale.map(|factor| factor as f32)));
        self.triangles += mesh.as_ref().map_or(0, |mesh| mesh.triangles.len());
        check_count(self.triangles).map_err(|cause| form.error(cause).help("simplify the meshes")).map(|()| mesh)
    }

    fn cached(&mut self, filename: &str, scale: [f32; 3]) -> Option<Arc<Mesh>> {
        let key = (filename.to_owned(), scale.map(f32::to_bits));
        if let Some(known) = self.meshes.get(&key) {
            return known.clone();
        }
        let mesh = if scale == [1.0; 3] {
            let path = find_file(filename, self.folder).ok_or_else(|| Error::new("it was not found"));
            path.and_then(|path| Mesh::read(&path))
        } else {
            self.cached(filename, [1.0; 3])?.scaled(scale)
        };
        if let Err(cause) = &mesh {
            self.warnings.push(format!("a simple shape stands in for the mesh `{filename}`: {cause}"));
        }
        self.meshes.entry(key).or_insert(mesh.ok().map(Arc::new)).clone()
    }
}

fn colour(material: Element) -> Option<[f32; 4]> {
    Some(material.child("color")?.numbers::<4>("rgba").ok()??.map(|part| part.clamp(0.0, 1.0) as f32))
}

/// Files give a link a shape of no size to mean that it has none.
fn has_size(shape: &Shape) -> bool {
    matches!(shape, Shape::Mesh(_)) || shape.bounding_radius() > 0.0
}
