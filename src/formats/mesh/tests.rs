use base64::prelude::{BASE64_STANDARD, Engine};
use proptest::prelude::*;

use super::*;
use crate::robot::testing::seeded;
use crate::robot::{Mesh, Robot};

/// A pyramid on the unit square, 3 high, so its volume is 1.
const CORNERS: [[f32; 3]; 5] = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [1.0, 1.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 3.0]];
const FACES: [[usize; 3]; 6] = [[0, 3, 2], [0, 2, 1], [0, 1, 4], [1, 2, 4], [2, 3, 4], [3, 0, 4]];

pub const OBJ: &str = "# pyramid\nv 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nv 0 0 3\nvn 0 0 1\n\
    f 1//1 4//1 3//1 2//1\nf 1 2 -1\nf 2/1 3/1 \\\n5/1\nf 3 4 5 # side\nf 4 1 5\n";

fn collada(unit: f32, scene: &str) -> String {
    format!(
        "<COLLADA xmlns='http://www.collada.org/2005/11/COLLADASchema'><asset><unit meter='{unit}'/></asset>
        <library_effects><effect id='e'><profile_COMMON><technique><phong><emission><color>0 0 0 1</color></emission>
          <diffuse><color>1 0.5 0 1</color></diffuse></phong></technique></profile_COMMON></effect></library_effects>
        <library_materials><material id='orange'><instance_effect url='#e'/></material></library_materials>
        <library_geometries><geometry id='g'><mesh>
          <source id='s'><float_array>0 0 0 1 0 0 1 1 0 0 1 0 0 0 3</float_array></source>
          <vertices id='v'><input semantic='POSITION' source='#s'/></vertices>
          <polylist><input semantic='NORMAL' offset='0'/><input semantic='VERTEX' source='#v' offset='1'/>
            <vcount>4 3</vcount><p>9 0 9 3 9 2 9 1  9 0 9 1 9 4</p></polylist>
          <triangles material='sides'><input semantic='VERTEX' source='#v' offset='0'/><p>1 2 4 2 3 4 3 0 4</p></triangles>
        </mesh></geometry></library_geometries>
        <library_nodes><node id='n'><instance_geometry url='#g'><bind_material><technique_common>
          <instance_material symbol='sides' target='#orange'/></technique_common></bind_material></instance_geometry>
        </node></library_nodes>
        <library_visual_scenes><visual_scene id='w'>{scene}</visual_scene></library_visual_scenes>
        <scene><instance_visual_scene url='#w'/></scene></COLLADA>"
    )
}

/// The pyramid with y up: its corners, each followed by four spare bytes, and then its faces.
fn gltf_buffer() -> Vec<u8> {
    let corners = CORNERS.into_iter().flat_map(|[x, y, z]| [x, z, -y, 9.0]).flat_map(f32::to_le_bytes);
    corners.chain(FACES.as_flattened().iter().flat_map(|&corner| (corner as u16).to_le_bytes())).collect()
}

/// `nodes` may use the pyramid as mesh 0. Its last three faces are orange.
fn gltf_json(uri: &str, nodes: &str) -> String {
    format!(
        r#"{{"asset": {{"version": "2.0"}}, "scenes": [{{"nodes": [0]}}], "nodes": [{nodes}],
        "meshes": [{{"primitives": [{{"attributes": {{"POSITION": 0}}, "indices": 1}},
          {{"attributes": {{"POSITION": 0}}, "indices": 2, "material": 0}}]}}],
        "materials": [{{"pbrMetallicRoughness": {{"baseColorFactor": [1, 0.21404114, 0, 1]}}}}],
        "accessors": [{{"bufferView": 0, "componentType": 5126, "count": 5, "type": "VEC3"}},
          {{"bufferView": 1, "componentType": 5123, "count": 9, "type": "SCALAR"}},
          {{"bufferView": 1, "byteOffset": 18, "componentType": 5123, "count": 9, "type": "SCALAR"}}],
        "bufferViews": [{{"buffer": 0, "byteLength": 80, "byteStride": 16}},
          {{"buffer": 0, "byteOffset": 80, "byteLength": 36}}],
        "buffers": [{{{uri} "byteLength": 116}}]}}"#
    )
}

fn embedded_gltf(nodes: &str) -> String {
    gltf_json(&format!(r#""uri": "data:;base64,{}","#, BASE64_STANDARD.encode(gltf_buffer())), nodes)
}

fn glb() -> Vec<u8> {
    let chunk = |kind: &[u8], data: &[u8]| [&(data.len() as u32).to_le_bytes(), kind, data].concat();
    let json = gltf_json("", r#"{"mesh": 0}"#);
    let chunks = [chunk(b"JSON", json.as_bytes()), chunk(b"BIN\0", &gltf_buffer())].concat();
    [b"glTF".as_slice(), &2_u32.to_le_bytes(), &(12 + chunks.len() as u32).to_le_bytes(), &chunks].concat()
}

fn whole(name: &str, bytes: Vec<u8>) -> Result<Mesh> {
    parse(Path::new(name), bytes)?.whole.scaled([1.0; 3])
}

/// The pyramid in every format, each with a file name.
pub fn samples() -> [(&'static str, Vec<u8>); 6] {
    let mut binary = [b"solid but binary".as_slice(), &[b' '; 64], &6_u32.to_le_bytes()].concat();
    let mut ascii = "solid pyramid\r\n".to_owned();
    for face in FACES.map(|face| face.map(|corner| CORNERS[corner])) {
        binary
            .extend([0; 12].into_iter().chain(face.as_flattened().iter().flat_map(|x| x.to_le_bytes())).chain([0; 2]));
        let corners = face.map(|[x, y, z]| format!("  vertex {x:e} {y} {z}\r\n")).concat();
        ascii += &format!("facet normal 0 0 0\r\n outer loop\r\n{corners} endloop\r\nendfacet\r\n");
    }
    let dae = collada(1.0, "<node><rotate>0 0 1 0</rotate><instance_node url='#n'/></node>");
    let gltf = embedded_gltf(r#"{"children": [1], "scale": [1, 1, 1]}, {"mesh": 0}"#);
    [
        ("a.STL", binary),
        ("a.stl", ascii.into()),
        ("a.obj", OBJ.into()),
        ("a.DAE", dae.into()),
        ("a.gltf", gltf.into()),
        ("a.glb", glb()),
    ]
}

/// By the divergence theorem. Negative if the faces point inwards.
fn volume(mesh: &Mesh) -> f32 {
    let corners = mesh.triangles.iter().map(|face| face.map(|corner| Vector3::from(mesh.vertices[corner as usize])));
    corners.map(|[a, b, c]| a.dot(&b.cross(&c)) / 6.0).sum()
}

#[test]
fn every_format_gives_the_same_solid_and_a_mirror_keeps_it_right_side_out() {
    for (name, bytes) in samples() {
        let mesh = whole(name, bytes).unwrap();
        assert_eq!((mesh.triangles.len(), volume(&mesh)), (6, 1.0), "{name}");
        assert!(name.contains(".gl") || mesh.vertices.len() == 5, "{name}");
        assert!((mesh.enclosed().centre - Vector3::new(0.375, 0.375, 0.75)).norm() < 1e-12, "{name}");
        assert_eq!(volume(&mesh.scaled([-2.0, 1.0, 3.0]).unwrap()), 6.0);
    }
}

#[test]
fn collada_nodes_apply_from_the_inside_out_and_then_the_unit() {
    let scene = "<node><translate>10 0 0</translate><rotate>0 1 0 90</rotate>
        <node><matrix>2 0 0 0  0 1 0 5  0 0 1 0  0 0 0 1</matrix><instance_node url='#n'/></node></node>
        <node><scale>-1 1 1</scale><instance_geometry url='#g'/></node>";
    let mesh = whole("a.dae", collada(0.5, scene).into()).unwrap();
    assert!((volume(&mesh) - 3.0 / 8.0).abs() < 1e-4);
    let apex = Vector3::new(13.0, 5.0, 0.0) / 2.0;
    assert!(mesh.vertices.iter().any(|&vertex| (Vector3::from(vertex) - apex).norm() < 1e-5));
}

#[test]
fn a_broken_or_endless_mesh_is_refused() {
    let [(_, binary), ..] = samples();
    let gltf_with = |old: &str, new: &str| embedded_gltf(r#"{"mesh": 0}"#).replace(old, new).into_bytes();
    let claiming = [&binary[..80], &9_000_000_u32.to_le_bytes()].concat();
    for (name, bytes, cause) in [
        ("a.stl", binary[..200].to_vec(), "cut short"),
        ("a.stl", claiming, "limit"),
        ("a.obj", b"v 0 0 0\nf 1 2 3".to_vec(), "not there"),
        ("a.obj", b"v 0 0 nan\nf 1 1 1".to_vec(), "not a number"),
        ("a.dae", collada(1.0, "<node id='me'><instance_node url='#me'/></node>").into(), "limit"),
        ("a.ply", b"ply".to_vec(), "STL, OBJ, DAE and glTF"),
        ("a.stl", Vec::new(), "empty"),
        ("a.stl", vec![0; 80], "empty"),
        ("a.stl", vec![0; 84], "empty"),
        ("a.stl", b"solid a\nendsolid a".to_vec(), "empty"),
        ("a.glb", b"glTF\x02\0\0\0\0\0\0\0".to_vec(), "cut short"),
        ("a.gltf", embedded_gltf(r#"{"children": [0]}"#).into(), "limit"),
        ("a.gltf", "[".repeat(2_000_000).into(), "limit"),
        ("a.gltf", gltf_with(r#""count": 5"#, &format!(r#""min": {}, "count": 5"#, "[".repeat(9999))), "limit"),
        ("a.gltf", gltf_with(r#""count": 5"#, r#""count": 99999999999"#), "limit"),
        ("a.gltf", gltf_with(r#""count": 5"#, r#""count": 6"#), "cut short"),
        ("a.gltf", gltf_with(r#""POSITION": 0"#, r#""POSITION": 7"#), "not there"),
        ("a.gltf", gltf_with(r#""scenes""#, r#""extensionsRequired": ["KHR_draco"], "scenes""#), "KHR_draco"),
    ] {
        assert!(whole(name, bytes).unwrap_err().to_string().contains(cause), "{cause}");
    }
}

#[test]
fn a_mesh_of_a_box_has_the_inertia_of_the_box_however_its_faces_point() {
    let corners = (0..8).map(|i| format!("v {} {} {}\n", 5 + i % 2, i / 2 % 2 * 2, i / 4 * 3)).collect::<String>();
    let obj = corners + "f 1 3 4 2\nf 5 6 8 7\nf 1 2 6 5\nf 3 7 8 4\nf 1 5 7 3\nf 2 4 8 6";
    let exact = crate::robot::Shape::Box { size: Vector3::new(1.0, 2.0, 3.0) }.unit_inertia();
    assert!((exact.about_centre.diagonal() - Vector3::new(6.5, 5.0, 2.5)).norm() < 1e-12);
    for first_turned in [12, 0, 6] {
        let mut mesh = whole("box.obj", obj.clone().into()).unwrap();
        assert!((mesh.shell().mass - 22.0).abs() < 1e-12);
        mesh.turn_inside_out(first_turned);
        let found = crate::robot::Shape::Mesh(mesh.into()).unit_inertia();
        assert!((found.mass - 6.0).abs() < 1e-12 && (found.centre - Vector3::new(5.5, 1.0, 1.5)).norm() < 1e-12);
        assert!((found.about_centre - exact.about_centre).norm() < 1e-12);
    }
}

#[test]
fn a_concave_face_is_cut_into_triangles_that_cover_it_once() {
    let corners = "v 0 0 0\nv 3 0 0\nv 3 1 0\nv 1 1 0\nv 1 3 0\nv 0 3 0\n";
    for first in 0..6 {
        let face: Vec<String> = (0..6).map(|corner| (1 + (first + corner) % 6).to_string()).collect();
        let mesh = whole("l.obj", format!("{corners}f {}", face.join(" ")).into()).unwrap();
        assert!((mesh.shell().mass - 5.0).abs() < 1e-12, "from corner {first}");
    }
}

#[test]
fn gltf_nodes_scale_then_turn_then_move_and_a_buffer_may_be_a_file() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("the data.bin"), gltf_buffer()).unwrap();
    let nodes = r#"{"matrix": [1,0,0,0, 0,1,0,0, 0,0,1,0, 0,0,5,1], "children": [1]},
        {"translation": [10, 0, 0], "rotation": [0, 0, 0.70710678, 0.70710678], "scale": [-1, 2, 1], "mesh": 0}"#;
    let json = gltf_json(r#""uri": "the%20data.bin","#, nodes);
    let mesh = parse(&folder.path().join("a.gltf"), json.into()).unwrap().whole;
    assert!((volume(&mesh) - 2.0).abs() < 1e-4);
    // The apex goes from (0, 3, 0) to (0, 6, 0), (−6, 0, 0), (4, 0, 0) and (4, 0, 5), and then z is made up.
    assert!((Vector3::from(mesh.vertices[4]) - Vector3::new(4.0, -5.0, 0.0)).norm() < 1e-5);
}

pub const MTL: &str = "newmtl bright orange\nKd 1 0.5 0\nnewmtl wood\nKd 1 1 1\nmap_Kd wood.png\n";

#[test]
fn a_mesh_is_drawn_in_its_own_colours_and_felt_whole() {
    let folder = tempfile::tempdir().unwrap();
    let save = |name: &str, bytes: &[u8]| std::fs::write(folder.path().join(name), bytes).unwrap();
    save("a b.mtl", MTL.as_bytes());
    let obj = "mtllib a b.mtl\nusemtl wood\n".to_owned() + &OBJ.replace("f 2/1", "usemtl bright orange\nf 2/1");
    let [.., dae, gltf, glb] = samples();
    for (name, bytes) in [("a.obj", obj.into_bytes()), dae, gltf, glb] {
        save(name, &bytes);
        let urdf = format!(
            "<robot><link name='a'/><joint name='j' type='continuous'><parent link='a'/><child link='b'/></joint>
            <link name='b'><visual><geometry><mesh filename='{name}' scale='2'/></geometry>
            <material><color rgba='0 0 1 1'/></material></visual></link></robot>"
        );
        save("a.urdf", urdf.as_bytes());
        let robot = Robot::load(folder.path().join("a.urdf")).unwrap();
        let colours: Vec<_> = robot.links[1].looks().iter().map(|part| part.colour.unwrap()).collect();
        let eight_bit: Vec<_> = colours.iter().map(|colour| colour.map(|part| (part * 254.0).round() as u8)).collect();
        assert_eq!(eight_bit, [[0, 0, 254, 254], [254, 127, 0, 254]], "{name}");
        let crate::robot::Shape::Mesh(sides) = &robot.links[1].looks()[1].shape else { panic!() };
        assert!(sides.triangles.len() == 3 && (sides.shell().mass - 4.0 * (10_f64.sqrt() + 1.5)).abs() < 1e-5);
        assert!(matches!(robot.links[1].solids(), [solid] if (solid.shape.unit_inertia().mass - 8.0).abs() < 1e-5));
    }
}

proptest! {
    #![proptest_config(seeded())]

    /// Points on a coarse grid, so that many are equal, in a line or in a plane.
    #[test]
    fn a_hull_is_closed_and_has_every_point_under_every_face(grid in prop::collection::vec([0..5_u8, 0..5, 0..5], 20..80)) {
        let points: Vec<[f32; 3]> = grid.iter().map(|point| point.map(f32::from)).collect();
        let hull = Mesh::hull(&points).unwrap();
        let mut outwards = Vector3::zeros();
        for face in &hull.triangles {
            let [a, b, c] = face.map(|corner| Vector3::from(hull.vertices[corner as usize]));
            let normal = (b - a).cross(&(c - a));
            prop_assert!(points.iter().all(|&point| normal.dot(&(Vector3::from(point) - a)) <= 0.0));
            outwards += normal;
        }
        prop_assert!(outwards.norm() == 0.0 && volume(&hull) > 0.0);
        let flattened: Vec<_> = points.iter().map(|&[x, y, _]| [x, y, x]).collect();
        prop_assert!(Mesh::hull(&flattened).is_err());

        // Turned, the points of a plane are only nearly in one.
        let turn = nalgebra::UnitQuaternion::from_euler_angles(0.3, 0.7, 1.1);
        let turned: Vec<[f32; 3]> = points.iter().map(|&point| (turn * Vector3::from(point)).into()).collect();
        prop_assert!((Mesh::hull(&turned).unwrap().enclosed().mass / hull.enclosed().mass - 1.0).abs() < 1e-5);
    }
}
