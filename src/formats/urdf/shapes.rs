//! The `<visual>` and `<collision>` shapes of links.

use std::collections::HashMap;
use std::path::Path;

use nalgebra::Translation3;

use super::element::Element;
use super::tree::Branch;
use crate::formats::lookup::find_file;
use crate::formats::mesh::{self, Colour, MAX_MESHES, Parts, check_count};
use crate::formats::shape_sets::{self, Purpose, Set};
use crate::formats::source::Detail;
use crate::input::{Error, Result};
use crate::platform::parallel;
use crate::robot::capsule;
use crate::robot::{Geometry, Robot, Shape};

/// Gives each link of `robot` the shapes of its element in `tree`.
pub fn add(robot: &mut Robot, file: Element, tree: &[Branch], folder: &Path, detail: Detail) -> Result<()> {
    // A material may be defined at the top of the file, or inside any link that uses it.
    let visuals = file.children("link").flat_map(|link| link.children("visual"));
    let materials = visuals.chain([file]).flat_map(|parent| parent.children("material"));
    let materials = materials.filter_map(|material| Some((material.attribute("name")?, colour(material)?))).collect();
    let mut reader = Reader { folder, materials, meshes: HashMap::new(), triangles: 0, slips: 0, warnings: Vec::new() };
    reader.read_ahead(tree);
    shape_sets::fill(robot, detail, |link, purpose| reader.read(tree[link].link, purpose))?;
    robot.warnings.extend(reader.warnings);
    Ok(())
}

/// A mesh's file name, and the bits of its scale.
type MeshKey = (String, [u32; 3]);
/// More warnings of shapes than this would hide the others.
const MOST_SLIPS: usize = 20;
const UNSCALED: [f32; 3] = [1.0; 3];

struct Reader<'a> {
    folder: &'a Path,
    materials: HashMap<&'a str, Colour>,
    /// Each is read once. `None` has been warned of.
    meshes: HashMap<MeshKey, Option<Parts>>,
    triangles: usize,
    slips: usize,
    warnings: Vec<String>,
}

impl Reader<'_> {
    /// Reads the collision meshes several at a time, on all cores, but never far past the limits.
    fn read_ahead(&mut self, tree: &[Branch]) {
        let forms = tree.iter().flat_map(|branch| branch.link.children("collision")).filter_map(form_of);
        let mut filenames = Vec::new();
        for filename in forms.filter(|form| form.tag() == "mesh").filter_map(|form| form.attribute("filename")) {
            if filenames.len() < MAX_MESHES && !filenames.contains(&filename) {
                filenames.push(filename);
            }
        }
        let (folder, mut triangles) = (self.folder, 0);
        for batch in filenames.chunks(8) {
            for (filename, mesh) in batch.iter().zip(parallel::map(batch, |filename| read_mesh(filename, folder))) {
                triangles += self.keep(filename, UNSCALED, mesh).map_or(0, |mesh| mesh.whole.triangles.len());
            }
            if check_count(triangles).is_err() {
                return;
            }
        }
    }

    fn read(&mut self, link: Element, purpose: Purpose) -> Result<Set> {
        let mut set = Set::default();
        for part in link.children(if purpose == Purpose::Seen { "visual" } else { "collision" }) {
            let Some(form) = form_of(part) else { continue };
            if let Err(cause) = self.add(part, form, &mut set) {
                // As in other programs, a slip in one shape does not stop the robot from loading.
                set.has_gap = true;
                self.slips += 1;
                if self.slips <= MOST_SLIPS {
                    let cause = cause.to_string().split_whitespace().collect::<Vec<_>>().join(" ");
                    self.warnings.push(format!("a simple shape stands in for one that cannot be read: {cause}"));
                }
            }
            if self.meshes.len() > MAX_MESHES {
                return Err(form.error(format!("more meshes than the limit of {MAX_MESHES}")));
            }
            check_count(self.triangles).map_err(|cause| form.error(cause).help("simplify the meshes"))?;
        }
        Ok(set)
    }

    fn add(&mut self, part: Element, form: Element, set: &mut Set) -> Result<()> {
        let colour = part
            .child("material")
            .and_then(|material| colour(material).or_else(|| self.materials.get(material.attribute("name")?).copied()));
        let link_from_part = part.origin()?;
        if form.tag().eq_ignore_ascii_case("mesh") {
            match self.mesh(form)? {
                Some(mesh) => set.add_mesh(link_from_part, &mesh, colour),
                None => set.has_gap = true,
            }
            return Ok(());
        }
        let shapes = self.shapes(form)?;
        set.has_gap |= shapes.is_empty();
        // Files give a link a shape of no size to mean that it has none.
        for (z, shape) in shapes.into_iter().filter(|(_, shape)| shape.bounding_radius() > 0.0) {
            set.add(Geometry { link_from_shape: link_from_part * Translation3::new(0.0, 0.0, z), shape, colour });
        }
        Ok(())
    }

    /// Shapes, each with its offset along z; none if the form cannot be read.
    fn shapes(&mut self, form: Element) -> Result<Vec<(f64, Shape)>> {
        let size = |name| form.not_negative(name)?.ok_or_else(|| form.missing(name));
        Ok(match form.tag().to_lowercase().as_str() {
            "box" => vec![(0.0, Shape::Box { size: form.vector("size")?.ok_or_else(|| form.missing("size"))?.abs() })],
            "cylinder" => vec![(0.0, Shape::Cylinder { radius: size("radius")?, length: size("length")? })],
            "sphere" => vec![(0.0, Shape::Sphere { radius: size("radius")? })],
            "capsule" => capsule(size("radius")?, size("length")?).to_vec(),
            other => {
                self.warnings.push(format!("the shape <{other}> is unknown, so a simple one stands in"));
                Vec::new()
            }
        })
    }

    fn mesh(&mut self, form: Element) -> Result<Option<Parts>> {
        let filename = form.attribute("filename").unwrap_or_default();
        let uniform = form.number("scale").ok().flatten().map(|scale| [scale; 3]);
        let scale = uniform.map_or_else(|| form.numbers("scale"), |scale| Ok(Some(scale)))?;
        let mesh = self.cached(filename, scale.map_or(UNSCALED, |scale| scale.map(|factor| factor as f32)));
        self.triangles += mesh.as_ref().map_or(0, |mesh| mesh.whole.triangles.len());
        Ok(mesh)
    }

    fn cached(&mut self, filename: &str, scale: [f32; 3]) -> Option<Parts> {
        if let Some(known) = self.meshes.get(&(filename.to_owned(), scale.map(f32::to_bits))) {
            return known.clone();
        }
        let mesh = if scale == UNSCALED {
            read_mesh(filename, self.folder)
        } else {
            self.cached(filename, UNSCALED)?.changed(|mesh| mesh.scaled(scale))
        };
        self.keep(filename, scale, mesh)
    }

    fn keep(&mut self, filename: &str, scale: [f32; 3], mesh: Result<Parts>) -> Option<Parts> {
        if let Err(cause) = &mesh {
            self.warnings.push(format!("a simple shape stands in for the mesh `{filename}`: {cause}"));
        }
        self.meshes.entry((filename.to_owned(), scale.map(f32::to_bits))).or_insert(mesh.ok()).clone()
    }
}

fn form_of(part: Element) -> Option<Element> {
    part.child("geometry")?.elements().next()
}

fn read_mesh(filename: &str, folder: &Path) -> Result<Parts> {
    let path = find_file(filename, folder).ok_or_else(|| Error::new("it was not found"))?;
    mesh::read(&path)
}

fn colour(material: Element) -> Option<Colour> {
    Some(material.child("color")?.numbers::<4>("rgba").ok()??.map(|part| part.clamp(0.0, 1.0) as f32))
}
