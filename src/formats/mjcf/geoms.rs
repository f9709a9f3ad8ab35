//! A body's geoms, as mass and as shapes.

use std::collections::HashSet;

use nalgebra::{Isometry3, Rotation3, Translation3, Vector3};

use super::assets::Assets;
use super::bodies::Framed;
use super::compiler::{Compiler, TINY, ends};
use super::defaults::Element;
use super::primitive::{Form, Primitive};
use super::warnings::Warnings;
use crate::formats::mesh::check_count;
use crate::formats::shape_sets::{Purpose, Set};
use crate::input::Result;
use crate::robot::{Geometry, Inertia, Shape};

/// Of water, in kg/m³.
const DEFAULT_DENSITY: f64 = 1000.0;
/// MuJoCo draws the groups up to this one. Models keep their collision shapes in later ones.
const LAST_SEEN_GROUP: f64 = 2.0;

enum Kind<'a> {
    Primitive(Primitive),
    Mesh(&'a str),
    /// A primitive that takes its size and place from a mesh.
    Fitted(Form, &'a str),
    Plane,
    /// A height field, which cannot move, or a shape that a plugin gives.
    Unread(&'static str),
}

pub struct Geoms<'a> {
    compiler: &'a Compiler<'a>,
    pub assets: Assets<'a>,
    /// Whether a mesh that cannot be read is replaced, as a link's is.
    pub has_stand_ins: bool,
    triangles: usize,
    /// The meshes that have been warned of.
    missing: HashSet<&'a str>,
}

impl<'a> Geoms<'a> {
    pub fn new(compiler: &'a Compiler, assets: Assets<'a>) -> Self {
        Self { compiler, assets, has_stand_ins: true, triangles: 0, missing: HashSet::new() }
    }

    /// In the body's frame.
    pub fn inertia(&mut self, geom: &Framed<'a>) -> Result<Inertia> {
        let element = &geom.element;
        let [first, last] = self.compiler.of(element.node).inertia_groups;
        let mass = element.not_negative("mass")?;
        let density = element.not_negative("density")?.unwrap_or(DEFAULT_DENSITY);
        if !(first..=last).contains(&group(element)?) || mass.unwrap_or(density) == 0.0 {
            return Ok(Inertia::default());
        }
        let is_shell = element.word("shellinertia", &["false", "true"])? == "true";
        let weigh = |primitive: Primitive| if is_shell { primitive.shell() } else { primitive.solid() };
        let unknown = |name, cause| {
            let message = format!("its body's mass comes from the mesh `{name}`, which cannot be used: {cause}");
            element.node.error(message).help("mend the mesh, or give the body an <inertial>")
        };
        let unit = match self.kind(element)? {
            Kind::Primitive(primitive) => weigh(primitive),
            Kind::Mesh(name) => self.assets.unit_inertia(name)?.map_err(|cause| unknown(name, cause))?,
            Kind::Fitted(form, name) => {
                let mesh = self.assets.unit_inertia(name)?.map_err(|cause| unknown(name, cause))?;
                let (geom_from_primitive, primitive) = fit(element, form, &mesh)?;
                weigh(primitive).transformed(&geom_from_primitive)
            }
            Kind::Unread("sdf") => {
                return Err(element.node.error("its mass is not known; give its body an <inertial>"));
            }
            Kind::Plane | Kind::Unread(_) => Inertia::default(),
        };
        if unit.mass > TINY {
            Ok(unit.scaled(mass.map_or(density, |mass| mass / unit.mass)).transformed(&geom.pose(self.compiler)?))
        } else {
            Ok(Inertia::default())
        }
    }

    pub fn shapes(&mut self, geoms: &[Framed<'a>], purpose: Purpose, warnings: &mut Warnings) -> Result<Set> {
        let mut set = Set::default();
        for geom in geoms {
            let element = &geom.element;
            let colour = self.assets.colour(element)?;
            let is_wanted = match purpose {
                Purpose::Seen => group(element)? <= LAST_SEEN_GROUP && colour.is_none_or(|[.., alpha]| alpha > 0.0),
                Purpose::Felt => element.number("contype")? != Some(0.0) || element.number("conaffinity")? != Some(0.0),
            };
            if !is_wanted {
                continue;
            }
            let mut body_from_shape = geom.pose(self.compiler)?;
            let shapes = match self.kind(element)? {
                Kind::Primitive(primitive) => primitive.shapes(),
                Kind::Fitted(form, name) => {
                    let mesh = self.assets.unit_inertia(name)?;
                    let Some(mesh) = self.or_gap(name, mesh, &mut set, warnings) else { continue };
                    let (geom_from_primitive, primitive) = fit(element, form, &mesh)?;
                    body_from_shape *= geom_from_primitive;
                    primitive.shapes()
                }
                Kind::Mesh(name) => {
                    let mesh = self.assets.mesh(name)?;
                    let Some(mesh) = self.or_gap(name, mesh, &mut set, warnings) else { continue };
                    // A colour in the model covers the mesh's own.
                    if colour.is_none() {
                        self.count(element, mesh.whole.triangles.len())?;
                        set.add_mesh(body_from_shape, &mesh, None);
                        continue;
                    }
                    vec![(0.0, Shape::Mesh(mesh.whole))]
                }
                Kind::Plane => vec![slab(element, purpose)?],
                Kind::Unread(kind) => {
                    warnings.unused(format!("<geom type=\"{kind}\">"));
                    continue;
                }
            };
            for (z, shape) in shapes {
                if let Shape::Mesh(mesh) = &shape {
                    self.count(element, mesh.triangles.len())?;
                }
                set.add(Geometry { link_from_shape: body_from_shape * Translation3::new(0.0, 0.0, z), shape, colour });
            }
        }
        Ok(set)
    }

    fn or_gap<T>(&mut self, name: &'a str, mesh: Result<T>, set: &mut Set, warnings: &mut Warnings) -> Option<T> {
        if let Err(cause) = &mesh {
            set.has_gap = true;
            if self.missing.insert(name) {
                let instead = if self.has_stand_ins { "a simple shape" } else { "nothing" };
                warnings.say(format!("{instead} stands in for the mesh `{name}`: {cause}"));
            }
        }
        mesh.ok()
    }

    fn count(&mut self, geom: &Element, triangles: usize) -> Result<()> {
        self.triangles += triangles;
        check_count(self.triangles).map_err(|cause| geom.node.error(cause).help("simplify the meshes"))
    }

    fn kind(&self, geom: &Element<'a>) -> Result<Kind<'a>> {
        const TYPES: [&str; 9] =
            ["sphere", "capsule", "cylinder", "ellipsoid", "box", "mesh", "plane", "hfield", "sdf"];
        let form = match geom.word("type", &TYPES)? {
            "sphere" => Form::Sphere,
            "capsule" => Form::Capsule,
            "cylinder" => Form::Cylinder,
            "ellipsoid" => Form::Ellipsoid,
            "box" => Form::Box,
            "mesh" => return self.assets.mesh_of(geom).map(Kind::Mesh),
            "plane" => return Ok(Kind::Plane),
            other => return Ok(Kind::Unread(other)),
        };
        if geom.text("mesh").is_some() {
            return Ok(Kind::Fitted(form, self.assets.mesh_of(geom)?));
        }
        let mut size = Vector3::from(geom.leading("size", [0.0; 3])?);
        if let Some([from, to]) = ends(geom)? {
            let half = (to - from).norm() / 2.0;
            size = if form.sizes() == 3 { Vector3::new(size.x, size.x, half) } else { Vector3::new(size.x, half, 0.0) };
        }
        if size.iter().take(form.sizes()).any(|&size| size <= 0.0) {
            return Err(geom.node.error(format!("its type needs a `size` of {} positive numbers", form.sizes())));
        }
        size.as_mut_slice()[form.sizes()..].fill(0.0);
        Ok(Kind::Primitive(Primitive { form, size }))
    }
}

/// A plane, as a box under it. Its `size` is only for looks: it is felt far and wide, and as deep as a push can go.
fn slab(plane: &Element, purpose: Purpose) -> Result<(f64, Shape)> {
    const WIDE: f64 = 20.0;
    let [x, y, _] = plane.leading("size", [0.0; 3])?.map(|half| if half > 0.0 { 2.0 * half } else { WIDE });
    let size =
        if purpose == Purpose::Seen { Vector3::new(x, y, 0.01) } else { Vector3::new(x.max(WIDE), y.max(WIDE), 1.0) };
    Ok((-size.z / 2.0, Shape::Box { size }))
}

fn group(geom: &Element) -> Result<f64> {
    Ok(geom.number("group")?.unwrap_or(0.0))
}

/// A primitive at a mesh's centre of mass and along its principal axes, with z the longest.
/// A box of half-widths a, b and c has the moment Iₐ = m(b² + c²)/3, so a² = 3(trace(I)/2 − Iₐ)/m.
fn fit(geom: &Element, form: Form, mesh: &Inertia) -> Result<(Isometry3<f64>, Primitive)> {
    let principal = mesh.about_centre.symmetric_eigen();
    let moments = principal.eigenvalues;
    let mut order = [0, 1, 2];
    order.sort_by(|&a, &b| moments[b].total_cmp(&moments[a]));
    let half_width = |axis: usize| (3.0 * (moments.sum() / 2.0 - moments[axis]) / mesh.mass.max(TINY)).max(0.0).sqrt();
    let half = geom.not_negative("fitscale")?.unwrap_or(1.0) * Vector3::from(order.map(half_width));
    let [x, y, _] = order.map(|axis| principal.eigenvectors.column(axis).into_owned());
    let rotation = Rotation3::from_basis_unchecked(&[x, y, x.cross(&y)]);
    Ok((Isometry3::from_parts(mesh.centre.into(), rotation.into()), Primitive::fitted(form, half)))
}
