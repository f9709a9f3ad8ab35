//! A right hand, reaching along +x with its back towards +z, sized to a ball of radius 1.

use glam::vec3;

use crate::render::{Solid, egg, limb};

/// Where each finger starts across the palm, how long it is, and how far it fans out, in radians.
const FINGERS: [(f32, f32, f32); 4] =
    [(0.33, 0.84, 0.17), (0.11, 0.92, 0.04), (-0.11, 0.85, -0.08), (-0.32, 0.68, -0.24)];

pub fn skin() -> Vec<Solid> {
    let mut parts =
        vec![egg(vec3(-0.3, 0.0, 0.02), vec3(0.62, 0.46, 0.21)), egg(vec3(-0.5, 0.25, -0.05), vec3(0.36, 0.27, 0.19))];
    for (across, length, fan) in FINGERS {
        let mut joint = vec3(0.12 - 0.25 * across * across, across, 0.05);
        parts.extend(limb(vec3(-0.7, across * 0.55, 0.02), joint, 0.14));
        // Three bones, each shorter, thinner and more curled than the last.
        for (share, radius, curl) in [(0.44, 0.108, 0.1), (0.31, 0.1, 0.35), (0.25, 0.092, 0.6_f32)] {
            let next = joint + vec3(fan.cos() * curl.cos(), fan.sin(), -curl.sin()) * length * share;
            parts.extend(limb(joint, next, radius));
            joint = next;
        }
    }
    let thumb = [vec3(-0.62, 0.25, -0.04), vec3(-0.33, 0.57, -0.1), vec3(-0.05, 0.73, -0.17), vec3(0.17, 0.78, -0.24)];
    parts.extend(thumb.windows(2).zip([0.16, 0.125, 0.11]).flat_map(|(bone, radius)| limb(bone[0], bone[1], radius)));
    parts.extend(
        limb(vec3(-0.85, 0.0, 0.0), vec3(-1.7, 0.0, 0.0), 0.31).map(|solid| solid.scaled(vec3(1.0, 1.0, 0.75))),
    );
    parts
}
