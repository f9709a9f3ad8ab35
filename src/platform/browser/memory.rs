//! A page is not told how much memory there is.

pub fn in_use() -> u64 {
    0
}

pub fn has_room_for(bytes: u64) -> bool {
    usize::try_from(bytes).is_ok()
}
