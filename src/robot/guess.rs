//! Masses for a robot whose file gives none.

use super::{Geometry, Inertia, Robot};

/// In kg/m³. Taken over their outer shapes, arms are about as dense as water.
const DENSITY: f64 = 1000.0;
/// In m/s².
const GRAVITY: f64 = 9.81;

impl Robot {
    /// Shares `mass` among the moving links that have none, as solids of one density. Tells whether there were any.
    pub(crate) fn guess_mass(&mut self, mass: f64) -> bool {
        let solids = self.massless_solids();
        let volume: f64 = solids.iter().map(|solid| solid.mass).sum();
        for (link, solid) in self.links.iter_mut().zip(solids) {
            if solid.mass > 0.0 {
                link.inertia = solid.scaled(mass / volume);
            }
        }
        volume > 0.0
    }

    /// A round mass for [`Self::guess_mass`], if the robot has no dynamics without one and has them with it.
    ///
    /// It is that of the shapes filled with water, or less if the motors could not hold that out with half their effort.
    pub(crate) fn sensible_guess(&self) -> Option<f64> {
        if self.massless_joints().is_empty() {
            return None;
        }
        let solids = self.massless_solids();
        let volume: f64 = solids.iter().map(|solid| solid.mass).sum();
        let mass = (volume * DENSITY.min(self.densest_held(&solids))).clamp(0.01, 1e4);
        let round = format!("{mass:.1e}").parse().ok()?;
        let mut guessed = self.clone();
        guessed.guess_mass(round);
        guessed.massless_joints().is_empty().then_some(round)
    }

    /// Each moving link that has no mass, as a solid of density 1. For the other links, nothing.
    fn massless_solids(&self) -> Vec<Inertia> {
        let bodies = self.bodies().split_off(1);
        let mut filled = self.clone();
        let mut solids = vec![Inertia::default(); self.links.len()];
        for &(link, _) in bodies.iter().flat_map(|body| &body.members) {
            if self.links[link].inertia.mass == 0.0 {
                solids[link] = solid(self.links[link].solids());
                filled.links[link].inertia = solids[link];
            }
        }
        // Where the shapes leave a joint with nothing to move, bodies that have no shape are taken for rods.
        if !filled.massless_joints().is_empty() {
            for body in filled.bodies().iter().skip(1).filter(|body| body.inertia.mass == 0.0) {
                for &(link, _) in &body.members {
                    solids[link] = solid(&self.rods(link, 0.01 * self.reach()));
                }
            }
        }
        solids
    }

    /// The density at which `solids`, stretched out level, would take half the effort of some joint.
    fn densest_held(&self, solids: &[Inertia]) -> f64 {
        // For each link: the volume that it carries, and the sum of each part of that times its distance.
        let mut volumes: Vec<f64> = solids.iter().map(|solid| solid.mass).collect();
        let mut moments: Vec<f64> = solids.iter().map(|solid| solid.mass * solid.centre.norm()).collect();
        for (index, link) in self.links.iter().enumerate().rev() {
            if let Some(parent) = link.parent {
                moments[parent] +=
                    moments[index] + volumes[index] * link.joint.parent_from_joint.translation.vector.norm();
                volumes[parent] += volumes[index];
            }
        }
        let mut densest = f64::INFINITY;
        for (index, joint) in self.coordinates.iter().enumerate() {
            let load = if self.slides(index) { volumes[joint.link] } else { moments[joint.link] };
            densest = densest.min(0.5 * joint.effort / (GRAVITY * load));
        }
        densest
    }
}

/// Shapes welded together, at a density of 1.
fn solid(shapes: &[Geometry]) -> Inertia {
    let mut whole = Inertia::default();
    for part in shapes {
        whole = whole.joined(&part.shape.unit_inertia().transformed(&part.link_from_shape));
    }
    whole
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use nalgebra::Vector3;
    use proptest::prelude::*;
    use rand::SeedableRng;
    use rand_chacha::ChaCha8Rng;

    use super::*;
    use crate::input::Text;
    use crate::robot::random_tree;
    use crate::robot::testing::seeded;

    /// A bar 0.5 m long and 4 cm square with no mass, on a base that has a shape too.
    fn bar(effort: f64) -> Robot {
        let shape = "<visual><origin xyz='0.25 0 0'/><geometry><box size='0.5 0.04 0.04'/></geometry></visual>";
        let urdf = format!(
            "<robot name='r'><link name='base'>{shape}</link><link name='bar'>{shape}</link>
            <joint name='j' type='continuous'><parent link='base'/><child link='bar'/><axis xyz='0 1 0'/>
            <limit effort='{effort}'/></joint></robot>"
        );
        Robot::from_urdf(&Text::new("bar", urdf), Path::new("")).unwrap()
    }

    #[test]
    fn a_guessed_bar_has_the_inertia_of_a_uniform_one() {
        let mut robot = bar(20.0);
        assert!(robot.guess_mass(2.0));
        let about_joint = 2.0 * (0.25_f64.powi(2) + (0.5_f64.powi(2) + 0.04_f64.powi(2)) / 12.0);
        assert!((robot.links[1].inertia.about(&Vector3::zeros()).m22 - about_joint).abs() < 1e-12);
        assert_eq!(robot.links[0].inertia.mass, 0.0);
        assert!(!robot.guess_mass(5.0), "no link is left to take it");
    }

    #[test]
    fn the_guess_is_the_shapes_in_water_or_what_half_the_effort_holds() {
        assert_eq!(bar(20.0).sensible_guess(), Some(0.8));
        // 0.5 N·m holds 0.204 kg at 0.25 m.
        assert_eq!(bar(1.0).sensible_guess(), Some(0.2));
        assert_eq!(Robot::load("ur5").unwrap().sensible_guess(), None);
    }

    #[test]
    fn no_guess_is_offered_where_it_would_not_help() {
        let mut robot = bar(20.0);
        robot.links[1].inertia = Inertia::point(1.0, Vector3::zeros());
        assert_eq!((robot.massless_joints(), robot.sensible_guess()), (vec![0], None));
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn a_guess_adds_its_mass_keeps_what_is_given_and_loads_every_joint(seed: u64, massless: u16, shapeless: u16) {
            let mut given = random_tree(&mut ChaCha8Rng::seed_from_u64(seed), 5, true);
            for (index, link) in given.links.iter_mut().enumerate() {
                if massless >> index & 1 == 1 {
                    link.inertia = Inertia::default();
                }
                if shapeless >> index & 1 == 1 {
                    link.collisions.clear();
                }
            }
            let mut guessed = given.clone();
            let expected = if guessed.guess_mass(3.0) { 3.0 } else { 0.0 };
            let mut added = 0.0;
            for (before, after) in given.links.iter().zip(&guessed.links) {
                prop_assert!(before.inertia.mass == 0.0 || before.inertia == after.inertia);
                added += after.inertia.mass - before.inertia.mass;
            }
            prop_assert!((added - expected).abs() < 1e-12);
            prop_assert!(guessed.massless_joints().is_empty());
        }
    }
}
