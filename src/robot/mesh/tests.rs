use nalgebra::Vector3;

use super::*;

/// A pyramid on the unit square, 3 high, so its volume is 1.
const CORNERS: [[f32; 3]; 5] = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [1.0, 1.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 3.0]];
const FACES: [[usize; 3]; 6] = [[0, 3, 2], [0, 2, 1], [0, 1, 4], [1, 2, 4], [2, 3, 4], [3, 0, 4]];

pub const OBJ: &str = "# pyramid\nv 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nv 0 0 3\nvn 0 0 1\n\
    f 1//1 4//1 3//1 2//1\nf 1 2 -1\nf 2/1 3/1 \\\n5/1\nf 3 4 5 # side\nf 4 1 5\n";

fn collada(unit: f32, scene: &str) -> String {
    format!(
        "<COLLADA xmlns='http://www.collada.org/2005/11/COLLADASchema'><asset><unit meter='{unit}'/></asset>
        <library_geometries><geometry id='g'><mesh>
          <source id='s'><float_array>0 0 0 1 0 0 1 1 0 0 1 0 0 0 3</float_array></source>
          <vertices id='v'><input semantic='POSITION' source='#s'/></vertices>
          <polylist><input semantic='NORMAL' offset='0'/><input semantic='VERTEX' source='#v' offset='1'/>
            <vcount>4 3</vcount><p>9 0 9 3 9 2 9 1  9 0 9 1 9 4</p></polylist>
          <triangles><input semantic='VERTEX' source='#v' offset='0'/><p>1 2 4 2 3 4 3 0 4</p></triangles>
        </mesh></geometry></library_geometries>
        <library_nodes><node id='n'><instance_geometry url='#g'/></node></library_nodes>
        <library_visual_scenes><visual_scene id='w'>{scene}</visual_scene></library_visual_scenes>
        <scene><instance_visual_scene url='#w'/></scene></COLLADA>"
    )
}

/// The pyramid in every format, each with a file name.
pub fn samples() -> [(&'static str, Vec<u8>); 4] {
    let mut binary = [b"solid but binary".as_slice(), &[b' '; 64], &6_u32.to_le_bytes()].concat();
    let mut ascii = "solid pyramid\r\n".to_owned();
    for face in FACES.map(|face| face.map(|corner| CORNERS[corner])) {
        binary
            .extend([0; 12].into_iter().chain(face.as_flattened().iter().flat_map(|x| x.to_le_bytes())).chain([0; 2]));
        let corners = face.map(|[x, y, z]| format!("  vertex {x:e} {y} {z}\r\n")).concat();
        ascii += &format!("facet normal 0 0 0\r\n outer loop\r\n{corners} endloop\r\nendfacet\r\n");
    }
    let dae = collada(1.0, "<node><rotate>0 0 1 0</rotate><instance_node url='#n'/></node>");
    [("a.STL", binary), ("a.stl", ascii.into()), ("a.obj", OBJ.into()), ("a.DAE", dae.into())]
}

/// By the divergence theorem. Negative if the faces point inwards.
fn volume(mesh: &Mesh) -> f32 {
    let corners = mesh.triangles.iter().map(|face| face.map(|corner| Vector3::from(mesh.vertices[corner as usize])));
    corners.map(|[a, b, c]| a.dot(&b.cross(&c)) / 6.0).sum()
}

#[test]
fn every_format_gives_the_same_solid_and_a_mirror_keeps_it_right_side_out() {
    for (name, bytes) in samples() {
        let mesh = Mesh::parse(Path::new(name), bytes).unwrap();
        assert_eq!((mesh.vertices.len(), mesh.triangles.len(), volume(&mesh)), (5, 6, 1.0), "{name}");
        assert_eq!(volume(&mesh.scaled([-2.0, 1.0, 3.0]).unwrap()), 6.0);
    }
}

#[test]
fn collada_nodes_apply_from_the_inside_out_and_then_the_unit() {
    let scene = "<node><translate>10 0 0</translate><rotate>0 1 0 90</rotate>
        <node><matrix>2 0 0 0  0 1 0 5  0 0 1 0  0 0 0 1</matrix><instance_node url='#n'/></node></node>
        <node><scale>-1 1 1</scale><instance_geometry url='#g'/></node>";
    let mesh = Mesh::parse(Path::new("a.dae"), collada(0.5, scene).into()).unwrap();
    assert!((volume(&mesh) - 3.0 / 8.0).abs() < 1e-4);
    let apex = Vector3::new(13.0, 5.0, 0.0) / 2.0;
    assert!(mesh.vertices.iter().any(|&vertex| (Vector3::from(vertex) - apex).norm() < 1e-5));
}

#[test]
fn a_broken_or_endless_mesh_is_refused() {
    let [(_, binary), ..] = samples();
    let claiming = [&binary[..80], &9_000_000_u32.to_le_bytes()].concat();
    for (name, bytes, cause) in [
        ("a.stl", binary[..200].to_vec(), "cut short"),
        ("a.stl", claiming, "limit"),
        ("a.obj", b"v 0 0 0\nf 1 2 3".to_vec(), "not there"),
        ("a.obj", b"v 0 0 nan\nf 1 1 1".to_vec(), "not a number"),
        ("a.dae", collada(1.0, "<node id='me'><instance_node url='#me'/></node>").into(), "limit"),
        ("a.glb", b"glTF".to_vec(), "STL, OBJ and DAE"),
    ] {
        assert!(Mesh::parse(Path::new(name), bytes).unwrap_err().to_string().contains(cause), "{cause}");
    }
}

#[test]
fn a_mesh_of_a_box_has_the_inertia_of_the_box_however_its_faces_point() {
    let corners = (0..8).map(|i| format!("v {} {} {}\n", 5 + i % 2, i / 2 % 2 * 2, i / 4 * 3)).collect::<String>();
    let obj = corners + "f 1 3 4 2\nf 5 6 8 7\nf 1 2 6 5\nf 3 7 8 4\nf 1 5 7 3\nf 2 4 8 6";
    let exact = crate::robot::Shape::Box { size: Vector3::new(1.0, 2.0, 3.0) }.unit_inertia();
    assert!((exact.about_centre.diagonal() - Vector3::new(6.5, 5.0, 2.5)).norm() < 1e-12);
    for first_turned in [12, 0, 6] {
        let mut mesh = Mesh::parse(Path::new("box.obj"), obj.clone().into()).unwrap();
        assert!((mesh.shell().mass - 22.0).abs() < 1e-12);
        mesh.turn_inside_out(first_turned);
        let found = crate::robot::Shape::Mesh(mesh.into()).unit_inertia();
        assert!((found.mass - 6.0).abs() < 1e-12 && (found.centre - Vector3::new(5.5, 1.0, 1.5)).norm() < 1e-12);
        assert!((found.about_centre - exact.about_centre).norm() < 1e-12);
    }
}
