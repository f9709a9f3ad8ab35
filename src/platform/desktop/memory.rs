//! How much memory there is, so that a job which cannot fit is refused before it starts.

use sysinfo::{ProcessRefreshKind, ProcessesToUpdate, System, get_current_pid};

/// The bytes that this process has now, or 0 where that cannot be told.
pub fn in_use() -> u64 {
    let (Ok(own), Ok(mut system)) = (get_current_pid(), System::new()) else { return 0 };
    let memory = ProcessRefreshKind::nothing().with_memory();
    system.refresh_processes_specifics(ProcessesToUpdate::Some(&[own]), false, memory);
    system.process(own).map_or(0, |process| process.memory())
}

/// Whether the machine, a container's limit and `ulimit` all leave this many more bytes.
pub fn has_room_for(bytes: u64) -> bool {
    let free = System::new().map_or(u64::MAX, |mut system| {
        system.refresh_memory();
        let in_container = system.cgroup_limits().map(|limits| limits.total_memory.saturating_sub(limits.rss));
        system.available_memory().min(in_container.unwrap_or(u64::MAX))
    });
    let mut trial = Vec::<u8>::new();
    let may_reserve = usize::try_from(bytes).is_ok_and(|bytes| trial.try_reserve_exact(bytes).is_ok());
    // An allocation that nothing looks at may be optimised away.
    std::hint::black_box(&trial);
    may_reserve && bytes <= free
}
