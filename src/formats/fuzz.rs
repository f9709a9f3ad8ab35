//! Damaged copies of sound files must be read or refused, and never panic or give a model that breaks its promises.

use std::path::Path;

use nalgebra::Vector3;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::source::Detail;
use super::xacro::{self, Context};
use super::{dh, mesh, mjcf, urdf_text};
use crate::input::{Result, Table, Text, tidy_xml};
use crate::robot::testing::tip_pose;
use crate::robot::{Mesh, Robot};

const ROUNDS: u64 = 1500;

const SPLINTERS: &str = "0 -1 1e308 -1e-320 nan inf 99999999999999999999 é 𝄞 < > / \" ' ${ } $( ) [ ] ** , ; . : = # * \\ \n \
    \u{feff} <!-- --> & fixed prismatic";

/// Calls `read` on damaged copies, and requires that it both accepts and refuses some, so that both paths are tried.
fn fuzz(sound: &[u8], read: impl Fn(Vec<u8>) -> Result<()>) {
    read(sound.to_vec()).unwrap();
    let splinters: Vec<&str> = SPLINTERS.split(' ').collect();
    let accepted = (0..ROUNDS).filter(|&seed| {
        let (mut rng, mut bytes) = (ChaCha8Rng::seed_from_u64(seed), sound.to_vec());
        for _ in 0..rng.random_range(1..=2) {
            let mut span = |longest: usize| {
                let start = rng.random_range(0..=bytes.len());
                start..bytes.len().min(start + rng.random_range(0..=longest))
            };
            let (damaged, copied) = (span(3), span(40));
            let patch = match rng.random_range(0..4) {
                0 => bytes[copied].to_vec(),
                1 => damaged.clone().map(|_| rng.random()).collect(),
                _ => splinters.choose(&mut rng).unwrap().as_bytes().to_vec(),
            };
            bytes.splice(damaged, patch);
        }
        read(bytes).is_ok()
    });
    assert!((1..ROUNDS as usize).contains(&accepted.count()));
}

fn text(bytes: Vec<u8>) -> Result<Text> {
    Text::decode("damaged".into(), bytes)
}

fn use_robot(urdf: &Text) -> Result<()> {
    Robot::from_urdf(urdf, Path::new("no such folder")).map(keeps_its_promises)
}

fn keeps_its_promises(robot: Robot) {
    assert!(tip_pose(&robot, &robot.default_pose()).to_matrix().iter().all(|entry| entry.is_finite()));
    assert!(robot.reach().is_finite() && robot.bodies().len() > robot.dof());
    assert!(robot.massless_joints().len() <= robot.dof());
    assert!(robot.misfit_inertias().len() <= robot.links.len());
    assert!(robot.sensible_guess().is_none_or(|mass| mass > 0.0 && mass.is_finite()));
}

#[test]
fn damaged_urdf_is_read_or_refused() {
    fuzz(urdf_text("rpr").unwrap().0.content.as_bytes(), |bytes| use_robot(&tidy_xml(text(bytes)?)));
}

#[test]
fn damaged_xacro_is_read_or_refused() {
    let sound = r#"<robot xmlns:xacro="x"><xacro:arg name="n" default="2"/><link name="l0"/>
        <xacro:property name="y" value="${xacro.load_yaml('y')}"/>
        <xacro:macro name="m" params="i at:='0 0 1' y:=^|0 *b"><link name="l${i}"/>
          <joint name="j${str(i)[-1:]}" type="${'revolute' if i % 2 == 1 and 'a' in y else 'prismatic'}">
            <parent link="l${i - 1}"/><child link="l${i}"/><xacro:insert_block name="b"/>
            <a b="${['%5.2f' % (k // 3) for k in range(1, 9, 2) if 1 != k > 0][::-1]} ${'a b'.split(' ', 1)[0].center(7)}"
               c="${sorted(map(lambda k: gamma(k) + comb(k, 2), (2, 3) * 2)).pop(0)} ${round(25, -1)} ${'é'.find('é', -1)}"/>
            <origin xyz="${at}" rpy="${y.a[0] ** -2 // 1} ${max(1, y['b'].c)} $(eval round(sin(pi / 3), 2))"/></joint>
          <xacro:if value="${i == $(arg n) - 1}"><xacro:m i="${i + 1}"><mimic joint="j1"/></xacro:m></xacro:if>
        </xacro:macro><xacro:m i="1"><axis xyz="0 1 0"/></xacro:m></robot>"#;
    let yaml = "a: &a [0.5, 'two', ~]\nb:\n  c: !degrees 90\n  d: *a\n  <<: [{e: 0x1F, f: 1:30.5}]\n";
    let read = |xacro: Text, yaml: &str| {
        use_robot(&xacro::expand(xacro, Path::new(""), &Context { embedded: &[("y", yaml)], arguments: &[] })?.text)
    };
    fuzz(sound.as_bytes(), |bytes| read(text(bytes)?, yaml));
    fuzz(yaml.as_bytes(), |bytes| read(Text::new("sound", sound), &text(bytes)?.content));
}

#[test]
fn a_damaged_dh_table_is_read_or_refused() {
    let sound = "convention = 'modified'\ntool = [0, 0, 0.1]\n[[joint]]\na = 1\nalpha = '90 deg'\nmass = 1\n\
        inertia = [1, 1, 1]\n[[joint]]\nname = 'out'\nkind = 'prismatic'\nd = 0.5\nlimits = [0, 1]\n";
    fuzz(sound.as_bytes(), |bytes| dh::read(&text(bytes)?).map(keeps_its_promises));
}

#[test]
fn damaged_mjcf_is_read_or_refused() {
    fuzz(mjcf::tests::SAMPLE.as_bytes(), |bytes| {
        let (robot, _) = mjcf::read(&tidy_xml(text(bytes)?), Path::new("no such folder"), Detail::Everything)?;
        assert!(robot.links.iter().all(|link| link.inertia.about(&Vector3::zeros()).norm().is_finite()));
        assert!(robot.coordinates.iter().all(|joint| joint.effort > 0.0 && joint.lower <= joint.upper));
        keeps_its_promises(robot);
        Ok(())
    });
}

#[test]
fn a_damaged_material_library_gives_sound_colours_or_none() {
    fuzz(mesh::tests::MTL.as_bytes(), |bytes| {
        let library = text(bytes)?;
        assert!(mesh::diffuse_colours(&library).values().flatten().all(|part| (0.0..=1.0).contains(part)));
        Ok(())
    });
}

#[test]
fn a_damaged_mesh_is_read_or_refused() {
    for (name, sound) in mesh::tests::samples() {
        fuzz(&sound, |bytes| {
            let parts = mesh::parse(Path::new(name), bytes)?;
            for part in parts.by_colour.iter().map(|(part, _)| part).chain([&parts.whole]) {
                let Mesh { vertices, triangles } = &**part;
                let corners = triangles.as_flattened().iter().flat_map(|&corner| vertices[corner as usize]);
                assert!(!triangles.is_empty() && corners.into_iter().all(f32::is_finite));
            }
            Ok(())
        });
    }
}

#[test]
fn a_damaged_table_is_read_or_refused() {
    for sound in ["t,q.a,note\n0,1.5,\"a, b\"\n0.1,-2e-3,\n", "sep=;\nLab 2\n\nt;x\n[s];[m]\n0,5;1,250\n;\n1;2\n"] {
        fuzz(sound.as_bytes(), |bytes| {
            let table = Table::parse(&text(bytes)?)?;
            let values = table.numbers(table.column("t")?)?;
            assert!(values.iter().all(|value| value.is_finite()) && table.line(values.len() - 1) > values.len());
            Ok(())
        });
    }
}
