//! glTF 2, as JSON (.gltf) or packed (.glb): meshes of binary arrays, placed by a tree of nodes.
//!
//! The `gltf` crate parses the file. Its checks and array readers panic on some broken files, so every index and range
//! is checked here, where it is used.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::f64::consts::FRAC_PI_2;
use std::path::Path;

use base64::prelude::{BASE64_STANDARD_NO_PAD, Engine};
use gltf::json::accessor::{ComponentType, GenericComponentType, Type};
use gltf::json::mesh::{Mode, Primitive, Semantic};
use gltf::json::root::Get;
use gltf::json::validation::Checked::Valid;
use gltf::json::{Accessor, Buffer, Index, Node, Root};
use nalgebra::{Matrix4, Quaternion, UnitQuaternion, Vector3};

use super::paint::{Colour, Painted, opaque};
use super::triangles::{MAX_FILE_SIZE, check_count, check_visits};
use crate::formats::lookup::find_source;
use crate::input::{Error, Result, Text, read_bytes};
use crate::robot::Mesh;

/// A value of a few bytes in the file takes hundreds in memory.
const MAX_VALUES: usize = 1_000_000;

pub fn read(name: String, bytes: Vec<u8>, folder: &Path) -> Result<Painted> {
    let (json, packed) = if bytes.starts_with(b"glTF") { unpack(&bytes)? } else { (bytes, None) };
    let root = parse(&Text::decode(name, json)?)?;
    let mut file = File { root: &root, folder, packed, buffers: HashMap::new(), room: MAX_FILE_SIZE };

    // glTF has y up, and robots have z up.
    let z_up = Matrix4::from_axis_angle(&Vector3::x_axis(), FRAC_PI_2);
    let scene = root.scenes.get(root.scene.map_or(0, |scene| scene.value()));
    let scene = scene.ok_or_else(|| Error::new("it has no scene"))?;
    let mut waiting: Vec<_> = scene.nodes.iter().map(|&node| (node, z_up)).collect();
    let mut whole = Painted::from(Mesh::empty());
    let mut visits = 0;
    while let Some((index, file_from_parent)) = waiting.pop() {
        let node = item(&root, index)?;
        let children = node.children.as_deref().unwrap_or_default();
        let primitives = node.mesh.map(|mesh| item(&root, mesh)).transpose()?.map_or(&[][..], |it| &it.primitives);
        visits += children.len() + primitives.len();
        check_visits(visits)?;
        let file_from_node = file_from_parent * transform(node);
        waiting.extend(children.iter().map(|&child| (child, file_from_node)));
        for primitive in primitives {
            if let Some(piece) = file.triangles(primitive)? {
                whole.paint_from(whole.mesh.triangles.len(), colour(&root, primitive));
                whole.mesh.append(&piece, &file_from_node.cast())?;
            }
        }
    }
    Ok(whole)
}

/// The JSON of a .glb, and its binary buffer.
fn unpack(bytes: &[u8]) -> Result<(Vec<u8>, Option<Vec<u8>>)> {
    const HEADER: usize = 12;
    if bytes.get(8..HEADER).is_none_or(|length| little_endian(length) < HEADER as u32) {
        return Err(Error::new("it is cut short"));
    }
    let glb = gltf::Glb::from_slice(bytes).map_err(|cause| Error::new(format!("it is broken: {cause}")))?;
    Ok((glb.json.into_owned(), glb.bin.map(|bin| bin.into_owned())))
}

fn parse(json: &Text) -> Result<Root> {
    if json.content.bytes().filter(|byte| b",[{".contains(byte)).count() > MAX_VALUES {
        return Err(Error::new(format!("its JSON has more values than the limit of {MAX_VALUES}")));
    }
    let root = Root::from_str(&json.content).map_err(|cause| Error::new(format!("its JSON is broken: {cause}")))?;
    let is_for_looks = |name: &str| ["material", "texture", "light"].iter().any(|word| name.contains(word));
    match root.extensions_required.iter().find(|name| !is_for_looks(name)) {
        Some(name) => Err(Error::new(format!("it needs the extension `{name}`; export it without compression"))),
        None => Ok(root),
    }
}

fn item<T>(root: &Root, index: Index<T>) -> Result<&T>
where
    Root: Get<T>,
{
    root.get(index).ok_or_else(|| Error::new(format!("it refers to a part number {index} that is not there")))
}

fn transform(node: &Node) -> Matrix4<f64> {
    if let Some(columns) = node.matrix {
        return Matrix4::from_column_slice(&columns.map(f64::from));
    }
    let translation = Vector3::from(node.translation.unwrap_or_default().map(f64::from));
    let xyzw = Quaternion::from(node.rotation.unwrap_or_default().0.map(f64::from));
    let rotation = UnitQuaternion::try_new(xyzw, 1e-12).unwrap_or_default();
    let scale = Vector3::from(node.scale.unwrap_or([1.0; 3]).map(f64::from));
    Matrix4::new_translation(&translation) * rotation.to_homogeneous() * Matrix4::new_nonuniform_scaling(&scale)
}

/// glTF's colours are linear. With a texture the base colour is only a tint, and is not used.
fn colour(root: &Root, primitive: &Primitive) -> Option<Colour> {
    let surface = &root.get(primitive.material?)?.pbr_metallic_roughness;
    let [red, green, blue, _] = surface.base_color_factor.0;
    let to_srgb =
        |linear: f32| if linear <= 0.003_130_8 { 12.92 * linear } else { 1.055 * linear.powf(1.0 / 2.4) - 0.055 };
    opaque([red, green, blue].map(to_srgb)).filter(|_| surface.base_color_texture.is_none())
}

fn little_endian(bytes: &[u8]) -> u32 {
    bytes.iter().rev().fold(0, |value, &byte| value << 8 | u32::from(byte))
}

struct File<'a> {
    root: &'a Root,
    folder: &'a Path,
    packed: Option<Vec<u8>>,
    buffers: HashMap<usize, Vec<u8>>,
    /// How many more bytes may be read from other files.
    room: u64,
}

impl File<'_> {
    /// `None` for points and lines.
    fn triangles(&mut self, primitive: &Primitive) -> Result<Option<Mesh>> {
        let Valid(mode @ (Mode::Triangles | Mode::TriangleStrip | Mode::TriangleFan)) = primitive.mode else {
            return Ok(None);
        };
        let Some(&positions) = primitive.attributes.get(&Valid(Semantic::Positions)) else { return Ok(None) };
        let mut piece = Mesh::empty();
        piece.vertices = self.positions(item(self.root, positions)?)?;
        let corners = match primitive.indices {
            Some(indices) => self.indices(item(self.root, indices)?)?,
            None => (0..piece.vertices.len() as u32).collect(),
        };
        match mode {
            Mode::TriangleStrip => piece.add_strip(&corners)?,
            Mode::TriangleFan => piece.add_polygon(&corners)?,
            _ => piece.triangles = corners.as_chunks().0.to_vec(),
        }
        piece.checked().map(Some)
    }

    fn positions(&mut self, array: &Accessor) -> Result<Vec<[f32; 3]>> {
        let (Valid(Type::Vec3), Valid(GenericComponentType(ComponentType::F32))) = (array.type_, array.component_type)
        else {
            return Err(Error::new("its positions are not three floats each"));
        };
        let position = |bytes: &[u8]| [0, 1, 2].map(|axis| f32::from_le_bytes(bytes.as_chunks().0[axis]));
        Ok(self.elements(array, 12)?.map(position).collect())
    }

    fn indices(&mut self, array: &Accessor) -> Result<Vec<u32>> {
        use ComponentType::{U8, U16, U32};
        let (Valid(Type::Scalar), Valid(GenericComponentType(kind @ (U8 | U16 | U32)))) =
            (array.type_, array.component_type)
        else {
            return Err(Error::new("its indices are not whole numbers"));
        };
        Ok(self.elements(array, kind.size())?.map(little_endian).collect())
    }

    /// The `size` bytes of each element of an array.
    fn elements<'a>(&'a mut self, array: &Accessor, size: usize) -> Result<impl Iterator<Item = &'a [u8]> + use<'a>> {
        let length = |value: u64| usize::try_from(value).unwrap_or(usize::MAX);
        let count = length(array.count.0);
        check_count(count / 3)?;
        let view = array.buffer_view.filter(|_| array.sparse.is_none());
        let view = item(self.root, view.ok_or_else(|| Error::new("its arrays are sparse or compressed"))?)?;
        let stride = view.byte_stride.map_or(size, |stride| stride.0).max(size);
        let bytes = self
            .buffer(view.buffer)?
            .get(length(view.byte_offset.unwrap_or_default().0)..)
            .and_then(|rest| rest.get(length(array.byte_offset.unwrap_or_default().0)..length(view.byte_length.0)));
        let elements = bytes.unwrap_or_default().windows(size).step_by(stride).take(count);
        if elements.len() == count { Ok(elements) } else { Err(Error::new("it is cut short")) }
    }

    fn buffer(&mut self, index: Index<Buffer>) -> Result<&[u8]> {
        let unread = match self.buffers.entry(index.value()) {
            Entry::Occupied(read) => return Ok(read.into_mut()),
            Entry::Vacant(unread) => unread,
        };
        let bytes = match item(self.root, index)?.uri.as_deref() {
            None => self.packed.take().ok_or_else(|| Error::new("a buffer has no data"))?,
            Some(uri) if uri.starts_with("data:") => {
                let encoded = uri.split_once(',').map_or("", |(_, encoded)| encoded.trim_end_matches('='));
                BASE64_STANDARD_NO_PAD.decode(encoded).map_err(|_| Error::new("a buffer is not sound base64"))?
            }
            Some(uri) => {
                let path = find_source(uri, self.folder).and_then(|mut found| found.paths.pop());
                let path = path.ok_or_else(|| Error::new(format!("its buffer `{uri:.200}` was not found")))?;
                let bytes = read_bytes(&path, self.room)?;
                self.room -= bytes.len() as u64;
                bytes
            }
        };
        Ok(unread.insert(bytes))
    }
}
