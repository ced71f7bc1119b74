//! The allocator, which counts the most memory that a solve holds.

#![expect(unsafe_code, reason = "a global allocator is an unsafe trait; this one forwards every call")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// Smaller blocks are not counted, so that threads do not contend for the counters.
const SMALLEST: usize = 4096;

static HELD: AtomicUsize = AtomicUsize::new(0);
static PEAK: AtomicUsize = AtomicUsize::new(0);

/// The system's allocator, counting. With it as the global allocator, reports give each solve's peak memory.
pub struct CountingAllocator;

fn counted(size: usize) -> Option<usize> {
    (size >= SMALLEST).then_some(size)
}

fn count(freed: usize, taken: usize) {
    counted(freed).inspect(|&size| _ = HELD.fetch_sub(size, Relaxed));
    counted(taken).inspect(|&size| _ = PEAK.fetch_max(HELD.fetch_add(size, Relaxed) + size, Relaxed));
}

/// Asks Linux for huge pages within a large block. Touching a fine mesh's vectors for the first time is then far faster.
#[cfg(target_os = "linux")]
fn with_huge_pages(block: *mut u8, size: usize) -> *mut u8 {
    const HUGE_PAGE: usize = 2 << 20;
    if size >= 2 * HUGE_PAGE && !block.is_null() {
        let before = block.addr().next_multiple_of(HUGE_PAGE) - block.addr();
        let whole = (size - before) / HUGE_PAGE * HUGE_PAGE;
        // SAFETY: the range lies within the block, and this advice changes none of its contents.
        unsafe { nix::libc::madvise(block.wrapping_add(before).cast(), whole, nix::libc::MADV_HUGEPAGE) };
    }
    block
}

#[cfg(not(target_os = "linux"))]
fn with_huge_pages(block: *mut u8, _size: usize) -> *mut u8 {
    block
}

/// glibc keeps what a thread has freed for that thread alone. The report's memory would else come on top of the solve's.
pub fn release_free_pages() {
    // SAFETY: it takes the allocator's own locks, and touches no block that is in use.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    unsafe {
        nix::libc::malloc_trim(0);
    }
}

// SAFETY: each method passes its arguments unchanged to `System` and returns what that returns.
unsafe impl GlobalAlloc for CountingAllocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(0, layout.size());
        with_huge_pages(unsafe { System.alloc(layout) }, layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        count(0, layout.size());
        with_huge_pages(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        count(layout.size(), 0);
        unsafe { System.dealloc(block, layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        count(layout.size(), size);
        unsafe { System.realloc(block, layout, size) }
    }
}

/// Runs `work`, and returns the most bytes that it held at once. None without the counting allocator.
pub fn with_peak<T>(work: impl FnOnce() -> T) -> (T, Option<usize>) {
    let before = HELD.load(Relaxed);
    PEAK.store(before, Relaxed);
    let result = work();
    release_free_pages();
    (result, Some(PEAK.load(Relaxed).saturating_sub(before)).filter(|&peak| peak > 0))
}
