//! What an arm stands on: the floor, or a table of its own file.

use nalgebra::Point3;

use super::{Geometry, Robot};

impl Robot {
    /// The height of the top of the table that lies under the first joint, or else 0. A table is wider than half the
    /// arm's reach, which a pillar is not.
    pub(crate) fn ground(&self) -> f64 {
        if self.scenery.solids.is_empty() {
            return 0.0;
        }
        let bodies = self.bodies();
        let Some(first) = bodies.get(1) else { return 0.0 };
        let shoulder = bodies[0].parent_from_joint * first.parent_from_joint * Point3::origin();
        let is_a_table = |solid: &Geometry| {
            let (world_from_box, size) = solid.bounding_box();
            let under = world_from_box.inverse_transform_point(&shoulder);
            let upright = world_from_box.inverse_transform_vector(&nalgebra::Vector3::z()).iamax();
            let spans = |axis: usize| under[axis].abs() < size[axis] / 2.0 && size[axis] > self.reach() / 2.0;
            solid.top() <= shoulder.z && (0..3).all(|axis| axis == upright || spans(axis))
        };
        self.in_the_world(&self.scenery.solids).filter(is_a_table).map(|table| table.top()).fold(0.0, f64::max)
    }
}
