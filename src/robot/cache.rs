//! What is worked out from shapes, such as a hull or the capsules round a link. For a fine mesh that takes longer than a
//! short run does, so lanes, sweeps and sliders share it.

use std::any::Any;
use std::collections::VecDeque;
use std::sync::{Arc, Mutex, OnceLock, PoisonError, Weak};

use nalgebra::{Isometry3, Vector3};

use super::{Geometry, Mesh, Shape};

const MOST_ENTRIES: usize = 4096;

/// A shape, told from others without keeping its mesh alive.
enum Key {
    Box(Vector3<f64>),
    Cylinder(f64, f64),
    Sphere(f64),
    Mesh(Weak<Mesh>),
}

struct Entry {
    shapes: Vec<(Isometry3<f64>, Key)>,
    /// A `OnceLock` of the result.
    cell: Arc<dyn Any + Send + Sync>,
}

/// What `make` gives, if these `shapes` have not yet been made into a `T`. It must depend on them alone.
pub fn cached<T: Clone + Send + Sync + 'static>(shapes: &[Geometry], make: impl FnOnce() -> T) -> T {
    // Only those who want this very result wait for it.
    cell_for::<T>(shapes).get_or_init(make).clone()
}

fn cell_for<T: Send + Sync + 'static>(shapes: &[Geometry]) -> Arc<OnceLock<T>> {
    static ENTRIES: Mutex<VecDeque<Entry>> = Mutex::new(VecDeque::new());
    let mut entries = ENTRIES.lock().unwrap_or_else(PoisonError::into_inner);
    let mut same = entries.iter().filter(|entry| entry.is_for(shapes));
    if let Some(cell) = same.find_map(|entry| entry.cell.clone().downcast().ok()) {
        return cell;
    }
    let cell = Arc::new(OnceLock::new());
    entries.retain(Entry::can_be_asked_for);
    let shapes = shapes.iter().map(|it| (it.link_from_shape, Key::of(&it.shape))).collect();
    entries.push_front(Entry { shapes, cell: cell.clone() });
    entries.truncate(MOST_ENTRIES);
    cell
}

impl Key {
    fn of(shape: &Shape) -> Self {
        match shape {
            Shape::Box { size } => Self::Box(*size),
            Shape::Cylinder { radius, length } => Self::Cylinder(*radius, *length),
            Shape::Sphere { radius } => Self::Sphere(*radius),
            Shape::Mesh(mesh) => Self::Mesh(Arc::downgrade(mesh)),
        }
    }

    fn is(&self, shape: &Shape) -> bool {
        match (self, shape) {
            (Self::Box(known), Shape::Box { size }) => known == size,
            (Self::Cylinder(r, l), Shape::Cylinder { radius, length }) => r == radius && l == length,
            (Self::Sphere(known), Shape::Sphere { radius }) => known == radius,
            (Self::Mesh(known), Shape::Mesh(mesh)) => known.as_ptr() == Arc::as_ptr(mesh),
            _ => false,
        }
    }
}

impl Entry {
    fn is_for(&self, shapes: &[Geometry]) -> bool {
        self.shapes.len() == shapes.len()
            && self
                .shapes
                .iter()
                .zip(shapes)
                .all(|((place, key), it)| *place == it.link_from_shape && key.is(&it.shape))
    }

    fn can_be_asked_for(&self) -> bool {
        !self.shapes.iter().any(|(_, key)| matches!(key, Key::Mesh(mesh) if mesh.strong_count() == 0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_result_is_made_once_for_each_list_of_shapes_and_each_type() {
        let rod = |length, x| {
            let shape = Shape::Cylinder { radius: 0.123, length };
            Geometry { link_from_shape: Isometry3::translation(x, 0.0, 0.0), shape, colour: None }
        };
        let lists = [vec![rod(1.0, 0.0)], vec![rod(2.0, 0.0)], vec![rod(1.0, 0.5)], vec![rod(1.0, 0.0); 2]];
        for (index, shapes) in lists.iter().enumerate() {
            assert_eq!(cached(shapes, || index), index);
            assert_eq!(cached(shapes, || "another type"), "another type");
            assert_eq!(cached(shapes, || usize::MAX), index);
        }
    }
}
