//! A tick's dynamics and control never touch the heap.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use armlab::{Scene, Simulation};

thread_local!(static ALLOCATIONS: Cell<u64> = const { Cell::new(0) });

struct Counting;

// SAFETY: every call goes straight to the system's allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static COUNTING: Counting = Counting;

#[test]
fn a_tick_of_the_exact_engine_allocates_nothing_whatever_the_task_law_or_flaw() {
    let variants = [
        "task = { kind = 'sine', amplitude = 0.1, frequency = 1 }",
        "task = { kind = 'follow', to = [0.4, 0.1, 0.4] }\ncontroller.kind = 'feedforward'",
        "task = { kind = 'sine', amplitude = 0.1, frequency = 1 }\ncontroller.dynamics = 'lagrange'",
        "controller = { kind = 'impedance', observer = 50 }\ntask = { kind = 'step', to = 0.1, shaper.wn = 40 }",
        "controller.kind = 'adaptive'\ntask = { kind = 'sine', amplitude = 0.1, frequency = 1 }",
        "controller = { kind = 'formula', formula = 'tau = g - (C + inv(inv(M))) @ lowpass(v, 1) + M @ pinv(J) @ (p_ref - p)' }",
        "reality = { friction = 1, backlash = 0.01, flex = 9000, delay = 0.003, noise = 1e-5, damping = 900 }",
    ];
    for (robot, variant) in ["ur5", "panda"].into_iter().flat_map(|robot| variants.map(|variant| (robot, variant))) {
        let scene = Scene::parse(&format!("world.engine = 'exact'\nrobot.source = '{robot}'\n{variant}")).unwrap();
        let mut lane = Simulation::new(&scene, "main").unwrap();
        assert!((0..5).all(|_| lane.step()));
        let before = ALLOCATIONS.get();
        assert!((0..200).all(|_| lane.step()));
        assert_eq!(ALLOCATIONS.get() - before, 0, "{robot}: {variant}");
    }
}
