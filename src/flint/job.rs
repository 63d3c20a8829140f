//! The stop flag and the memory account of one computation, both kept by the C shim.
//!
//! A thread works for at most one job. Algorithms call [`checkpoint`], which reads the flag of
//! the calling thread's job, so limits need no parameter of their own.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::RefCell;
use std::ffi::c_int;
use std::ptr::{self, NonNull};
use std::sync::{Arc, Mutex, Once, PoisonError};

use super::bindings as shim;

/// Why a computation ended before its answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u32)]
pub(crate) enum Stop {
    Timeout = shim::CADLIFT_TIMEOUT,
    CellLimit = shim::CADLIFT_CELL_LIMIT,
    MemoryLimit = shim::CADLIFT_MEMORY_LIMIT,
    Cancelled = shim::CADLIFT_CANCELLED,
    FlintError = shim::CADLIFT_FLINT_ERROR,
    /// One attempt has used up its share of work. The job goes on.
    OverBudget = 100,
    /// A result does not pass the check that is made of it.
    FailedCheck,
}

impl Stop {
    /// For a condition that holds unless cadlift or FLINT has a bug.
    pub(crate) fn unless(holds: bool, what: &str) -> Result<(), Self> {
        if holds {
            return Ok(());
        }
        log::error!("this check has failed: {what}");
        Err(Self::FailedCheck)
    }

    pub(super) fn check(code: c_int) -> Result<(), Self> {
        match code as u32 {
            shim::CADLIFT_RUNNING => Ok(()),
            shim::CADLIFT_TIMEOUT => Err(Self::Timeout),
            shim::CADLIFT_CELL_LIMIT => Err(Self::CellLimit),
            shim::CADLIFT_MEMORY_LIMIT => Err(Self::MemoryLimit),
            shim::CADLIFT_CANCELLED => Err(Self::Cancelled),
            _ => Err(Self::FlintError),
        }
    }
}

/// Fails once the calling thread's job has been stopped. A [paced](super::meter) thread may wait
/// here for its turn, and fails once it has lost.
#[inline]
pub(crate) fn checkpoint() -> Result<(), Stop> {
    super::meter::check()?;
    // SAFETY: `ATTACHED` keeps alive the job that the shim reads.
    Stop::check(unsafe { shim::cadlift_reason() })
}

/// Stops the calling thread's job, so that its other threads give up too.
pub(crate) fn stop_current(reason: Stop) -> Stop {
    // SAFETY: as in `checkpoint`.
    unsafe { shim::cadlift_stop(reason as c_int) };
    reason
}

/// Runs a short task during which a memory limit does not park the calling thread.
pub(crate) fn sheltered<R>(task: impl FnOnce() -> R) -> R {
    struct Shelter;
    impl Drop for Shelter {
        fn drop(&mut self) {
            // SAFETY: this only changes a count of the calling thread.
            unsafe { shim::cadlift_shelter(-1) }
        }
    }
    // SAFETY: as above.
    unsafe { shim::cadlift_shelter(1) };
    let _shelter = Shelter;
    task()
}

/// A value that several jobs use. A thread that is parked for good must not hold its lock.
#[derive(Default)]
pub(crate) struct Shared<T>(Mutex<T>);

impl<T> Shared<T> {
    pub(crate) const fn new(value: T) -> Self {
        Self(Mutex::new(value))
    }

    /// The task must be short, and take little memory.
    pub(crate) fn with<R>(&self, task: impl FnOnce(&mut T) -> R) -> R {
        sheltered(|| task(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner)))
    }
}

pub(crate) struct Job(NonNull<shim::cadlift_job>, Option<u64>);

// SAFETY: the shim changes a job only through atomics.
unsafe impl Send for Job {}
// SAFETY: as for `Send`.
unsafe impl Sync for Job {}

struct Attachment(Arc<Job>);

thread_local! {
    static ATTACHED: RefCell<Option<Attachment>> = const { RefCell::new(None) };
}

impl Job {
    pub(crate) fn new(memory_limit: Option<u64>) -> Result<Arc<Self>, Stop> {
        static INSTALL: Once = Once::new();
        // SAFETY: the hooks are compatible with the allocator that they replace, so a thread that
        // is inside FLINT meanwhile may use either.
        INSTALL.call_once(|| unsafe { shim::cadlift_install() });
        let limit = memory_limit.map_or(0, |bytes| bytes.clamp(1, 1 << 62) as i64);
        // SAFETY: any limit is valid.
        let job = NonNull::new(unsafe { shim::cadlift_job_new(limit) });
        job.map(|job| Arc::new(Self(job, memory_limit))).ok_or(Stop::MemoryLimit)
    }

    /// The job that the calling thread works for.
    pub(crate) fn current() -> Option<Arc<Self>> {
        ATTACHED.with_borrow(|attached| attached.as_ref().map(|own| Arc::clone(&own.0)))
    }

    /// In bytes.
    pub(crate) fn memory_limit(&self) -> Option<u64> {
        self.1
    }

    pub(crate) fn stop(&self, reason: Stop) {
        // SAFETY: the job is alive.
        unsafe { shim::cadlift_job_stop(self.0.as_ptr(), reason as c_int) }
    }

    pub(crate) fn status(&self) -> Result<(), Stop> {
        // SAFETY: the job is alive.
        Stop::check(unsafe { shim::cadlift_job_reason(self.0.as_ptr()) })
    }

    /// Makes the calling thread work for this job until the thread ends.
    pub(crate) fn attach(self: &Arc<Self>) {
        ATTACHED.set(Some(Attachment(Arc::clone(self))));
        // SAFETY: the attachment keeps the job alive, and detaches the thread when it is dropped.
        unsafe { shim::cadlift_attach(self.0.as_ptr()) }
    }
}

impl Drop for Attachment {
    fn drop(&mut self) {
        // SAFETY: no FLINT call is under way on this thread. Values that it made stay valid after
        // `flint_cleanup`, which frees only its caches.
        unsafe {
            shim::cadlift_attach(ptr::null_mut());
            flint3_sys::flint_cleanup();
        }
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        // SAFETY: no thread is attached, since each holds a reference.
        unsafe { shim::cadlift_job_free(self.0.as_ptr()) }
    }
}

/// A global allocator that charges Rust's allocations to the running computation.
///
/// Without it a memory limit counts only what FLINT and GMP allocate.
///
/// ```
/// #[global_allocator]
/// static ALLOCATOR: cadlift::Allocator = cadlift::Allocator;
/// # fn main() {}
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct Allocator;

/// Whether `malloc` aligns a block of this layout well enough.
fn fits_malloc(align: usize, size: usize) -> bool {
    align <= 2 * size_of::<usize>() && align <= size
}

// SAFETY: both routes end in the C allocator, and a block's layout decides its route.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller gives a layout of non-zero size.
        unsafe {
            match fits_malloc(layout.align(), layout.size()) {
                true => shim::cadlift_malloc(layout.size()).cast(),
                false => System.alloc(layout),
            }
        }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as in `alloc`.
        unsafe {
            match fits_malloc(layout.align(), layout.size()) {
                true => shim::cadlift_calloc(layout.size()).cast(),
                false => System.alloc_zeroed(layout),
            }
        }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller gives a block from this allocator with its layout.
        unsafe {
            match fits_malloc(layout.align(), layout.size()) {
                true => shim::cadlift_free(block.cast()),
                false => System.dealloc(block, layout),
            }
        }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as in `dealloc`; the caller vouches that the new size suits the alignment.
        unsafe {
            if fits_malloc(layout.align(), layout.size().min(size)) {
                return shim::cadlift_realloc(block.cast(), size).cast();
            }
            let moved = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
            if !moved.is_null() {
                ptr::copy_nonoverlapping(block, moved, layout.size().min(size));
                self.dealloc(block, layout);
            }
            moved
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A thread with a job keeps some freed blocks of up to 1 KB. These are more, and some are larger.
    /// Two live blocks that overlap would spoil each other's bytes.
    #[test]
    fn blocks_that_are_used_again_keep_their_bytes() {
        let churn = || {
            Job::new(None).unwrap().attach();
            let (mut rng, mut live) = (fastrand::Rng::with_seed(1), Vec::new());
            let layout = |size| Layout::from_size_align(size, 1).unwrap();
            // SAFETY: each block is used within its size, and is given back once, with its layout.
            unsafe {
                let holds = |block, size, byte| {
                    std::slice::from_raw_parts(block, size).iter().all(|&own: &u8| own == byte)
                };
                for _ in 0..4 {
                    for _ in 0..5000 {
                        let (first, size, byte) =
                            (rng.usize(1..1200), rng.usize(1..1200), rng.u8(1..));
                        let block = Allocator.alloc_zeroed(layout(first));
                        assert!(holds(block, first, 0));
                        block.write_bytes(byte, first);
                        let block = Allocator.realloc(block, layout(first), size);
                        assert!(holds(block, size.min(first), byte));
                        block.write_bytes(byte, size);
                        live.push((block, size, byte));
                    }
                    for (block, size, byte) in live.drain(..) {
                        assert!(holds(block, size, byte));
                        Allocator.dealloc(block, layout(size));
                    }
                }
            }
        };
        std::thread::spawn(churn).join().unwrap();
    }
}
