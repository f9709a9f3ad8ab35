//! Finding links whose inertia cannot fit inside their shapes, as when a file has the wrong unit or a placeholder.
//!
//! About any axis I = ∫ r² dm, which is at most m·R² if no mass is farther from the axis than R. So the radius of
//! gyration √(I/m) of a real link is no more than the reach of its shapes from that axis.

use nalgebra::{Isometry3, Point3, Vector3};

use super::{Geometry, Inertia, Robot, Shape};
use crate::output::short_number;

/// A link's mass may reach this many times as far as its shapes. Shapes are often simplified, and an inertia that was
/// identified from motion is loose about the axes that the link never turns on: the Panda's first link needs 1.9.
const SLACK: f64 = 2.0;
/// A centre of mass may be this share of its shapes' size outside them.
const CENTRE_SLACK: f64 = 0.25;

/// A shape that is smaller than this share of the arm's reach only marks a frame.
const MARKER: f64 = 0.02;
const MOST_NAMED: usize = 8;

/// A shape lies within the convex hull of a few of these.
struct Ball {
    centre: Vector3<f64>,
    radius: f64,
}

impl Robot {
    /// A warning for each such link. A file may put a link's shapes on others that are welded to it, so those count.
    pub(crate) fn misfit_inertias(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        for body in self.bodies() {
            if body.members.iter().any(|(link, _)| self.made_up_shapes.contains(link)) {
                continue;
            }
            let mut hull = Vec::new();
            for (link, body_from_link) in &body.members {
                for part in self.links[*link].visuals.iter().chain(&self.links[*link].collisions) {
                    hull.extend(balls(part, body_from_link));
                }
            }
            for (link, body_from_link) in &body.members {
                let link = &self.links[*link];
                // Files give a bare frame a token inertia, as some simulators drop a link that has none.
                let is_token = link.solids().is_empty() && link.inertia.mass < 0.01 * body.inertia.mass;
                if hull.is_empty() || link.inertia.mass == 0.0 || is_token {
                    continue;
                }
                let inertia = link.inertia.transformed(body_from_link);
                let faults: Vec<String> =
                    too_spread(&inertia, &hull).into_iter().chain(centre_outside(&inertia, &hull)).collect();
                if !faults.is_empty() {
                    let how = faults.join("; ");
                    warnings
                        .push(format!("link `{}` has an inertia that cannot fit inside its shapes: {how}", link.name));
                }
            }
        }
        warnings
    }

    /// A warning that names the moving links that have a shape but no mass, as when an `<inertial>` was forgotten.
    pub(crate) fn weightless_shapes(&self) -> Option<String> {
        let marker = MARKER * self.reach();
        let mut names = Vec::new();
        for body in self.bodies().iter().skip(1) {
            for &(index, _) in &body.members {
                let link = &self.links[index];
                let is_a_part = !self.made_up_shapes.contains(&index)
                    && link.solids().iter().any(|solid| solid.shape.bounding_radius() > marker);
                if link.inertia.mass == 0.0 && !link.solids().is_empty() && (is_a_part || body.inertia.mass == 0.0) {
                    names.push(format!("`{}`", link.name));
                }
            }
        }
        let more = if names.len() > MOST_NAMED { format!(" and {} more", names.len() - MOST_NAMED) } else { "".into() };
        names.truncate(MOST_NAMED);
        (!names.is_empty()).then(|| {
            format!(
                "these links have a shape but no mass, so the torques leave them out: {}{more}. Give each an \
                 <inertial>, or set `robot.guess_mass`",
                names.join(", ")
            )
        })
    }
}

/// A centre of mass is inside any box that holds the mass.
fn centre_outside(inertia: &Inertia, hull: &[Ball]) -> Option<String> {
    let mut low = Vector3::repeat(f64::INFINITY);
    let mut high = Vector3::repeat(f64::NEG_INFINITY);
    for ball in hull {
        low = low.inf(&ball.centre.add_scalar(-ball.radius));
        high = high.sup(&ball.centre.add_scalar(ball.radius));
    }
    let outside = (inertia.centre - inertia.centre.sup(&low).inf(&high)).norm();
    (outside > CENTRE_SLACK * (high - low).norm())
        .then(|| format!("its centre of mass is {} m outside them", short_number(outside)))
}

/// Compares √(I/m) with R about each principal axis, and tells of the worst.
fn too_spread(inertia: &Inertia, hull: &[Ball]) -> Option<String> {
    let principal = inertia.about_centre.symmetric_eigen();
    let mut worst = None;
    let mut worst_ratio = SLACK;
    for (moment, axis) in principal.eigenvalues.iter().zip(principal.eigenvectors.column_iter()) {
        let gyration = (moment.max(0.0) / inertia.mass).sqrt();
        let from_axis = |ball: &Ball| (ball.centre - inertia.centre).cross(&axis).norm() + ball.radius;
        let reach = hull.iter().map(from_axis).fold(0.0, f64::max);
        if gyration > worst_ratio * reach {
            worst_ratio = gyration / reach;
            worst = Some([gyration, reach].map(short_number));
        }
    }
    worst.map(|[gyration, reach]| format!("it needs mass {gyration} m from an axis, and they reach {reach} m from it"))
}

/// In the body's frame.
fn balls(part: &Geometry, body_from_link: &Isometry3<f64>) -> Vec<Ball> {
    let body_from_shape = body_from_link * part.link_from_shape;
    let ball = |centre: Vector3<f64>, radius| Ball { centre: (body_from_shape * Point3::from(centre)).coords, radius };
    match &part.shape {
        Shape::Box { size } => {
            let side = |corner: usize, axis: usize| if corner >> axis & 1 == 0 { -0.5 } else { 0.5 };
            (0..8).map(|corner| ball(Vector3::from_fn(|axis, _| side(corner, axis) * size[axis]), 0.0)).collect()
        }
        Shape::Cylinder { radius, length } => [-0.5, 0.5].map(|end| ball(Vector3::z() * end * *length, *radius)).into(),
        Shape::Sphere { radius } => vec![ball(Vector3::zeros(), *radius)],
        Shape::Mesh(mesh) => mesh.vertices.iter().map(|&vertex| ball(Vector3::from(vertex).cast(), 0.0)).collect(),
    }
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use proptest::prelude::*;
    use rand::SeedableRng;
    use rand_chacha::ChaCha8Rng;

    use super::*;
    use crate::formats::BUILT_IN;
    use crate::input::Text;
    use crate::robot::random_tree;
    use crate::robot::testing::seeded;

    const CAN: &str = "<cylinder radius='0.06' length='0.1'/>";

    fn misfits(centre: &str, moment: f64, shape: &str) -> Vec<String> {
        let urdf = format!(
            "<robot name='r'><link name='base'/><link name='wrist'><visual><geometry>{shape}</geometry></visual>
            <inertial><origin xyz='{centre}'/><mass value='2'/><inertia ixx='{0}' iyy='{0}' izz='{moment}'/></inertial>
            </link><joint name='j' type='continuous'><parent link='base'/><child link='wrist'/></joint></robot>",
            moment / 2.0
        );
        Robot::from_urdf(&Text::new("wrist", urdf), Path::new("")).unwrap().misfit_inertias()
    }

    #[test]
    fn a_ring_fits_its_can_and_a_wider_one_or_one_beside_it_does_not() {
        assert_eq!(misfits("0 0 0", 2.0 * 0.06 * 0.06, CAN), [""; 0]);
        let wide = &misfits("0 0 0", 2.0 * 0.6 * 0.6, CAN)[0];
        assert!(wide.contains("`wrist`") && wide.contains("mass 0.6 m") && wide.contains("reach 0.06 m"), "{wide}");
        assert!(misfits("1.06 0 0", 1e-4, CAN)[0].contains("1 m outside"));
    }

    #[test]
    fn a_shape_that_stands_in_for_a_missing_mesh_proves_nothing() {
        assert_eq!(misfits("0 0 0", 1.0, "<mesh filename='missing.stl'/>"), [""; 0]);
    }

    #[test]
    fn every_built_in_fits_its_shapes() {
        for robot in BUILT_IN {
            assert_eq!(Robot::load(robot.name).unwrap().misfit_inertias(), [""; 0], "{}", robot.name);
            assert_eq!(Robot::load(robot.name).unwrap().weightless_shapes(), None);
        }
    }

    #[test]
    fn a_moving_link_with_a_shape_and_no_mass_is_named_unless_the_shape_only_marks_a_frame() {
        let mut robot = Robot::load("ur5").unwrap();
        let (elbow, tool) = (robot.coordinates[2].link, robot.tip);
        let ball =
            |radius| Geometry { link_from_shape: Isometry3::identity(), shape: Shape::Sphere { radius }, colour: None };
        robot.links[0].inertia = Inertia::default();
        robot.links[tool].collisions = vec![ball(0.005)];
        assert_eq!(robot.weightless_shapes(), None);
        robot.links[tool].collisions = vec![ball(0.05)];
        robot.links[elbow].inertia = Inertia::default();
        assert!(robot.weightless_shapes().unwrap().contains(&format!(": `{}`, `tool`.", robot.links[elbow].name)));
        robot.guess_mass(1.0);
        assert_eq!(robot.weightless_shapes(), None);
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn links_that_are_their_shapes_fit_and_not_in_the_wrong_unit(seed: u64) {
            let mut robot = random_tree(&mut ChaCha8Rng::seed_from_u64(seed), 5, true);
            for link in &mut robot.links {
                let part = &link.collisions[0];
                link.inertia = part.shape.unit_inertia().transformed(&part.link_from_shape);
            }
            prop_assert!(robot.misfit_inertias().is_empty());
            robot.links[1].inertia.about_centre *= 1e6;
            prop_assert_eq!(robot.misfit_inertias().len(), 1);
        }
    }
}
