//! Gives memory back to the system when a crowd has left. The GNU allocator would keep it.

use std::time::Duration;

use goldkey_lines::Admission;

const PAUSE: Duration = Duration::from_secs(1);

pub async fn give_back(admission: Admission) {
    allocator::map_large_blocks();
    // Twice after each ebb, since lines take a moment to close once their places are free.
    let mut had_ebbed = false;
    loop {
        tokio::time::sleep(PAUSE).await;
        if std::mem::replace(&mut had_ebbed, admission.has_ebbed()) || had_ebbed {
            let _ = tokio::task::spawn_blocking(allocator::trim).await;
        }
    }
}

#[cfg(target_env = "gnu")]
#[allow(unsafe_code)]
mod allocator {
    use std::ffi::c_int;

    // SAFETY: these are their declarations in <malloc.h>, and neither takes a pointer.
    unsafe extern "C" {
        safe fn mallopt(parameter: c_int, value: c_int) -> c_int;
        safe fn malloc_trim(pad: usize) -> c_int;
    }

    /// Left to adjust this itself, the allocator keeps a password check's 19 MiB in every arena.
    pub fn map_large_blocks() {
        const M_MMAP_THRESHOLD: c_int = -3;
        mallopt(M_MMAP_THRESHOLD, 1 << 20);
    }

    pub fn trim() {
        malloc_trim(0);
    }
}

#[cfg(not(target_env = "gnu"))]
mod allocator {
    pub fn map_large_blocks() {}

    pub fn trim() {}
}
