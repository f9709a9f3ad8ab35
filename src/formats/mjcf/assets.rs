//! `<asset>`: materials, and meshes, which are read only when they are needed.

use std::collections::HashMap;
use std::path::Path;
use std::rc::Rc;

use nalgebra::{Matrix4, Vector3};

use super::compiler::{Compiler, quaternion};
use super::defaults::{Defaults, Element};
use super::document::{Node, file_name};
use crate::formats::mesh::{self, Colour, MAX_MESHES, MeshFile, Parts, check_count};
use crate::input::{Error, Result, did_you_mean};
use crate::platform::files;
use crate::robot::{Inertia, Mesh};

/// A geom that has this colour is taken to have been given none.
const DEFAULT_RGBA: [f64; 4] = [0.5, 0.5, 0.5, 1.0];

pub struct Assets<'a> {
    folder: &'a Path,
    compiler: &'a Compiler<'a>,
    colours: HashMap<&'a str, Colour>,
    meshes: HashMap<&'a str, Rc<Element<'a>>>,
    read: HashMap<&'a str, Result<Parts>>,
    weighed: HashMap<&'a str, Inertia>,
    triangles: usize,
    /// The OBJ meshes that have objects after their first, which MuJoCo does not read.
    pub weighed_in_part: Vec<&'a str>,
    /// Those that are weighed by their hull, though the file asks for a coarser one.
    pub coarse_hulls: Vec<&'a str>,
    /// The meshes that are a whole file, scaled.
    pub files: Vec<MeshFile>,
}

impl<'a> Assets<'a> {
    pub fn read(root: &'a Node, folder: &'a Path, compiler: &'a Compiler, defaults: &Defaults<'a>) -> Result<Self> {
        let mut colours = HashMap::new();
        let mut meshes = HashMap::new();
        for node in root.entries("asset") {
            if node.tag == "material" {
                let rgba = defaults.apply(node, &["material"], "main")?.numbers("rgba")?;
                colours.insert(node.required("name")?, colour(rgba.unwrap_or([1.0; 4])));
            } else if node.tag == "mesh" {
                let name = node.asset_name().map_or_else(|| node.required("file"), Ok)?;
                if meshes.insert(name, Rc::new(defaults.apply(node, &["mesh"], "main")?)).is_some() {
                    return Err(node.error(format!("another mesh is named `{name}`")));
                }
                if meshes.len() > MAX_MESHES {
                    return Err(node.error(format!("more meshes than the limit of {MAX_MESHES}")));
                }
            }
        }
        let (read, weighed) = (HashMap::new(), HashMap::new());
        Ok(Self {
            folder,
            compiler,
            colours,
            meshes,
            read,
            weighed,
            triangles: 0,
            weighed_in_part: Vec::new(),
            coarse_hulls: Vec::new(),
            files: Vec::new(),
        })
    }

    /// A geom's own colour, or else that of its material, or of its mesh's.
    pub fn colour(&self, geom: &Element) -> Result<Option<Colour>> {
        let own = geom.numbers("rgba")?.filter(|&rgba| rgba != DEFAULT_RGBA).map(colour);
        let material = geom.text("material").or_else(|| self.meshes.get(geom.text("mesh")?)?.text("material"));
        Ok(own.or_else(|| self.colours.get(material?).copied()))
    }

    /// The name of the mesh that a geom uses, if the file defines it.
    pub fn mesh_of(&self, geom: &Element<'a>) -> Result<&'a str> {
        let name = geom.text("mesh").ok_or_else(|| geom.node.error("it has no `mesh`"))?;
        if self.meshes.contains_key(name) {
            return Ok(name);
        }
        let mut known: Vec<_> = self.meshes.keys().collect();
        known.sort();
        Err(geom.node.error(format!("there is no mesh `{name}`")).help(did_you_mean(name, known)))
    }

    /// The outer error is a mistake in the model. The inner one says why the mesh itself cannot be read.
    pub fn mesh(&mut self, name: &'a str) -> Result<Result<Parts>> {
        if !self.read.contains_key(name) {
            let asset = self.meshes[name].clone();
            let mesh = self.load(&asset)?;
            self.triangles += mesh.as_ref().map_or(0, |mesh| mesh.whole.triangles.len());
            check_count(self.triangles).map_err(|cause| asset.node.error(cause).help("simplify the meshes"))?;
            self.read.insert(name, mesh);
        }
        Ok(self.read[name].clone())
    }

    /// The mesh at a density of 1, weighed in the way that its `inertia` asks for.
    pub fn unit_inertia(&mut self, name: &'a str) -> Result<Result<Inertia>> {
        if let Some(&known) = self.weighed.get(name) {
            return Ok(Ok(known));
        }
        let method = self.meshes[name].word("inertia", &["legacy", "exact", "convex", "shell"])?;
        let inertia = self.mesh(name)?.and_then(|Parts { whole, second_object, .. }| {
            if method == "convex" {
                self.coarse_hulls
                    .extend(self.meshes[name].text("maxhullvert").filter(|&most| most != "-1").map(|_| name));
                return Mesh::hull(&whole.vertices).map(|hull| hull.enclosed());
            }
            let triangles = whole.triangles[..second_object.unwrap_or(whole.triangles.len())].to_vec();
            let weighed = Mesh { vertices: whole.vertices.clone(), triangles };
            self.weighed_in_part.extend(second_object.map(|_| name));
            match method {
                "legacy" => Ok(weighed.swept()),
                "shell" => Ok(weighed.shell()),
                _ => Some(weighed.enclosed()).filter(|it| it.mass >= 0.0).ok_or_else(|| Error::new("it is inside out")),
            }
        });
        match &inertia {
            Ok(inertia) => _ = self.weighed.insert(name, *inertia),
            Err(cause) => _ = self.read.insert(name, Err(cause.clone())),
        }
        Ok(inertia)
    }

    /// A vertex v of the file becomes scale · refquat⁻¹ · (v − refpos).
    fn load(&mut self, asset: &Element) -> Result<Result<Parts>> {
        let scale = asset.vector("scale")?.unwrap_or(Vector3::repeat(1.0));
        let shift = Matrix4::new_translation(&-asset.vector("refpos")?.unwrap_or_default());
        let reference_from_file = quaternion(asset, "refquat")?.inverse().to_homogeneous() * shift;
        let place = |mesh: &Mesh| mesh.transformed(&reference_from_file.cast())?.scaled(scale.cast().into());
        let placed = |mesh: Parts| mesh.changed(place);
        let Some(file) = asset.text("file") else {
            let (vertices, faces) = (asset.node.list("vertex")?, asset.node.list("face")?);
            return Ok(listed(vertices, faces).and_then(Parts::plain).and_then(placed));
        };
        let compiler = self.compiler.of(asset.node);
        let file = if compiler.strip_path { file_name(file) } else { file };
        let in_folder = Path::new(compiler.mesh_folder.unwrap_or_default()).join(file).display().to_string();
        let Some(found) = asset.node.find(&in_folder).or_else(|| asset.node.find(file)) else {
            return Ok(Err(Error::new(format!("`{in_folder:.200}` was not found"))));
        };
        let mesh = mesh::read(&found).and_then(placed);
        if let Some(mesh) = mesh.clone().ok().filter(|_| reference_from_file == Matrix4::identity()) {
            let home = files::canonical(&Path::new(".").join(self.folder)).unwrap_or_default();
            let path = found.strip_prefix(home).unwrap_or(&found).display().to_string();
            self.files.push(MeshFile { mesh, path, scale });
        }
        Ok(mesh)
    }
}

/// A mesh that is written out in the model. Without faces, it is the hull of its vertices.
fn listed(coordinates: Option<Vec<f64>>, corners: Option<Vec<f64>>) -> Result<Mesh> {
    let coordinates = coordinates.ok_or_else(|| Error::new("it has neither `file` nor `vertex`"))?;
    let (vertices, []) = coordinates.as_chunks::<3>() else { return Err(Error::new("a vertex needs three numbers")) };
    let vertices: Vec<[f32; 3]> = vertices.iter().map(|vertex| vertex.map(|along| along as f32)).collect();
    let Some(corners) = corners else { return Mesh::hull(&vertices) };
    let are_indices = corners.iter().all(|&corner| corner >= 0.0 && corner.fract() == 0.0);
    match corners.as_chunks::<3>() {
        (faces, []) if are_indices => {
            Ok(Mesh { vertices, triangles: faces.iter().map(|face| face.map(|corner| corner as u32)).collect() })
        }
        _ => Err(Error::new("a face needs three vertex numbers")),
    }
}

fn colour(rgba: [f64; 4]) -> Colour {
    rgba.map(|part| part.clamp(0.0, 1.0) as f32)
}
