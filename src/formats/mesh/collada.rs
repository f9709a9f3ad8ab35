//! COLLADA (.dae): geometries, placed by a tree of nodes, in the file's own unit.
//!
//! `<up_axis>` is ignored, as RViz ignores it: robot descriptions are drawn to look right there.

use std::collections::HashMap;

use nalgebra::{Matrix4, Rotation3, Vector3};
use roxmltree::Node;

use super::paint::{Colour, Painted, opaque};
use super::triangles::{check_visits, coordinate, vertex};
use crate::input::{Error, Result, Text, parse_xml};
use crate::robot::Mesh;

type Element<'a> = Node<'a, 'a>;
type Ids<'a> = HashMap<(&'a str, &'a str), Element<'a>>;

/// A geometry, and the first triangle of each run of faces with the name that they know their material by.
struct Piece<'a> {
    mesh: Mesh,
    runs: Vec<(usize, &'a str)>,
}

pub fn read(text: &Text) -> Result<Painted> {
    let document = parse_xml(text)?;
    let root = document.root_element();
    let ids: Ids =
        root.descendants().filter_map(|it| Some(((it.tag_name().name(), it.attribute("id")?), it))).collect();
    let unit = child(root, "asset").and_then(|asset| coordinate(child(asset, "unit")?.attribute("meter")?.trim()));
    let chosen =
        child(root, "scene").and_then(|it| target(&ids, "visual_scene", child(it, "instance_visual_scene")?, "url"));
    let scene = chosen.or_else(|| root.descendants().find(|it| it.has_tag_name("visual_scene")));
    // With no scene, every geometry is taken as it is.
    let start = scene.or_else(|| child(root, "library_geometries"));

    let mut waiting = Vec::from_iter(start.map(|start| (start, Matrix4::new_scaling(unit.unwrap_or(1.0)))));
    let colours = material_colours(root);
    let mut whole = Painted::from(Mesh::empty());
    let mut geometries = HashMap::new();
    let mut visits = 0;
    while let Some((node, mut file_from_node)) = waiting.pop() {
        for part in node.children() {
            visits += 1;
            check_visits(visits)?;
            let geometry = match part.tag_name().name() {
                "geometry" => Some(part),
                "instance_geometry" => target(&ids, "geometry", part, "url"),
                tag => {
                    match tag {
                        "node" => waiting.push((part, file_from_node)),
                        "instance_node" => {
                            waiting.extend(target(&ids, "node", part, "url").map(|it| (it, file_from_node)))
                        }
                        _ => file_from_node *= transform(part)?,
                    }
                    None
                }
            };
            if let Some(geometry) = geometry {
                let piece = geometries.entry(geometry.id()).or_insert_with(|| read_geometry(geometry));
                let piece = piece.as_ref().map_err(Error::clone)?;
                let bindings = child(part, "bind_material");
                visits += bindings.map_or(0, |bindings| bindings.descendants().count());
                let materials = bindings.map(bound_materials).unwrap_or_default();
                for &(first, symbol) in &piece.runs {
                    let material = materials.get(symbol).unwrap_or(&symbol);
                    whole.paint_from(whole.mesh.triangles.len() + first, colours.get(material).copied());
                }
                whole.mesh.append(&piece.mesh, &file_from_node)?;
            }
        }
    }
    Ok(whole)
}

fn child<'a>(parent: Element<'a>, tag: &str) -> Option<Element<'a>> {
    parent.children().find(|child| child.has_tag_name(tag))
}

/// The element that an attribute such as `url="#id"` points to.
fn target<'a>(ids: &Ids<'a>, tag: &'a str, from: Element<'a>, attribute: &str) -> Option<Element<'a>> {
    ids.get(&(tag, from.attribute(attribute)?.trim_start_matches('#'))).copied()
}

fn broken(element: Element) -> Error {
    Error::new(format!("its <{}> is broken", element.tag_name().name()))
}

/// Every `step`th word of an element's text from the `first`, parsed.
fn list<T>(element: Element, first: usize, step: usize, parse: impl Fn(&str) -> Option<T>) -> Result<Vec<T>> {
    let words = element.text().unwrap_or("").split_ascii_whitespace().skip(first).step_by(step);
    words.map(parse).collect::<Option<_>>().ok_or_else(|| broken(element))
}

fn transform(step: Element) -> Result<Matrix4<f32>> {
    let tag = step.tag_name().name();
    if !["matrix", "translate", "scale", "rotate"].contains(&tag) {
        return Ok(Matrix4::identity());
    }
    if step.text().is_some_and(|text| text.len() > 1000) {
        return Err(broken(step));
    }
    Ok(match (tag, &list(step, 0, 1, coordinate)?[..]) {
        ("matrix", rows) if rows.len() == 16 => Matrix4::from_row_slice(rows),
        ("translate", &[x, y, z]) => Matrix4::new_translation(&Vector3::new(x, y, z)),
        ("scale", &[x, y, z]) => Matrix4::new_nonuniform_scaling(&Vector3::new(x, y, z)),
        ("rotate", &[x, y, z, degrees]) => {
            let axis = Vector3::new(x, y, z).try_normalize(0.0).unwrap_or_default();
            Rotation3::new(axis * degrees.to_radians()).to_homogeneous()
        }
        _ => return Err(broken(step)),
    })
}

/// The diffuse colour of each material's effect, by the material's id. One with a texture has none.
fn material_colours(root: Element<'_>) -> HashMap<&str, Colour> {
    let all = |tag: &'static str| root.descendants().filter(move |it| it.has_tag_name(tag));
    let diffuse = |effect: Element| {
        let colour = child(effect.descendants().find(|it| it.has_tag_name("diffuse"))?, "color")?;
        opaque(vertex(&mut colour.text()?.split_ascii_whitespace()).ok()?)
    };
    let effects: HashMap<_, _> = all("effect").filter_map(|it| Some((it.attribute("id")?, diffuse(it)?))).collect();
    let colour = |material: Element| {
        effects.get(child(material, "instance_effect")?.attribute("url")?.trim_start_matches('#')).copied()
    };
    all("material").filter_map(|it| Some((it.attribute("id")?, colour(it)?))).collect()
}

/// The id of the material that one use of a geometry means by each name.
fn bound_materials(bindings: Element<'_>) -> HashMap<&str, &str> {
    let pairs = bindings.descendants().filter_map(|it| it.attribute("symbol").zip(it.attribute("target")));
    pairs.map(|(symbol, target)| (symbol, target.trim_start_matches('#'))).collect()
}

fn read_geometry(geometry: Element<'_>) -> Result<Piece<'_>> {
    let mut piece = Piece { mesh: Mesh::empty(), runs: Vec::new() };
    let Some(mesh) = child(geometry, "mesh") else { return Ok(piece) };
    for faces in mesh.children() {
        let first = piece.mesh.triangles.len();
        if ["triangles", "polylist", "polygons", "trifans", "tristrips"].contains(&faces.tag_name().name()) {
            add_faces(&mut piece.mesh, faces)?;
        }
        if piece.mesh.triangles.len() > first {
            piece.runs.push((first, faces.attribute("material").unwrap_or_default()));
        }
    }
    if piece.runs.is_empty() {
        return Ok(piece);
    }
    let positions = child(mesh, "vertices").and_then(|vertices| input(vertices, "POSITION")?.attribute("source"));
    let source = mesh.children().find(|it| positions.is_some_and(|id| it.attribute("id") == id.strip_prefix('#')));
    let array = source.and_then(|source| child(source, "float_array")).ok_or_else(|| broken(mesh))?;
    piece.mesh.vertices = list(array, 0, 1, coordinate)?.as_chunks().0.to_vec();
    Ok(Piece { mesh: piece.mesh.checked()?, ..piece })
}

fn input<'a>(parent: Element<'a>, semantic: &str) -> Option<Element<'a>> {
    parent.children().find(|child| child.attribute("semantic") == Some(semantic))
}

/// Each corner has an index for its vertex, its normal and so on, each at its input's `offset`.
fn add_faces(piece: &mut Mesh, faces: Element) -> Result<()> {
    let offset = |input: Element| input.attribute("offset")?.parse::<u8>().ok().map(usize::from);
    let first = input(faces, "VERTEX").and_then(offset).ok_or_else(|| broken(faces))?;
    let step = faces.children().filter_map(offset).max().unwrap_or(0) + 1;
    let counts =
        child(faces, "vcount").map_or(Ok(Vec::new()), |it| list(it, 0, 1, |word| word.parse::<usize>().ok()))?;
    let mut counts = counts.into_iter();
    for indices in faces.children().filter(|child| child.has_tag_name("p")) {
        let corners: Vec<u32> = list(indices, first, step, |word| word.parse().ok())?;
        match faces.tag_name().name() {
            "triangles" => corners.chunks_exact(3).try_for_each(|triangle| piece.add_polygon(triangle))?,
            "tristrips" => piece.add_strip(&corners)?,
            "polylist" => {
                let mut rest = &corners[..];
                for count in &mut counts {
                    piece.add_polygon(rest.split_off(..count).ok_or_else(|| broken(faces))?)?;
                }
            }
            _ => piece.add_polygon(&corners)?,
        }
    }
    Ok(())
}
