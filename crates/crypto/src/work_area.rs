//! Argon2's work memory. The library would neither wipe it nor ask for huge pages.

use std::fs;

use argon2::Block;
use memmap2::MmapMut;
use rayon::{iter::ParallelIterator, slice::ParallelSliceMut};

use crate::{Error, scrub_stack};

const HUGE_PAGE: usize = 2 << 20;

pub(crate) struct WorkArea(MmapMut);

impl WorkArea {
    pub(crate) fn new(blocks: usize) -> Result<Self, Error> {
        let pages = blocks
            .checked_mul(Block::SIZE)
            .and_then(|length| MmapMut::map_anon(length).ok())
            .ok_or(Error::OutOfMemory((blocks / 1024) as u32))?;
        // Only advice: without huge pages the result is the same, and slower.
        #[cfg(target_os = "linux")]
        let _ = pages.advise(memmap2::Advice::HugePage);
        Ok(Self(pages))
    }

    /// Linux grants more than it has, and kills whoever then uses it, so what is free counts too.
    pub(crate) fn would_fit(kib: u64) -> bool {
        let read = |path: &str| fs::read_to_string(path).unwrap_or_default();
        let number = |text: &str| text.split_whitespace().next()?.parse::<u64>().ok();
        let free =
            read("/proc/meminfo").split_once("MemAvailable:").and_then(|(_, rest)| number(rest));
        let groups = read("/proc/self/cgroup");
        let group = groups.lines().find_map(|line| line.strip_prefix("0::")).unwrap_or_default();
        let allowed =
            number(&read(&format!("/sys/fs/cgroup{group}/memory.max"))).map(|bytes| bytes >> 10);
        [free, allowed].into_iter().flatten().all(|limit| kib < limit)
            && usize::try_from(kib << 10).is_ok_and(|length| MmapMut::map_anon(length).is_ok())
    }

    #[allow(unsafe_code)]
    pub(crate) fn blocks(&mut self) -> &mut [Block] {
        // SAFETY: the system hands out pages as bytes only. A `Block` is 128 plain integers, so
        // any bytes are a valid one, and `align_to_mut` takes care of alignment and length.
        let (_, blocks, _) = unsafe { self.0.align_to_mut::<Block>() };
        blocks
    }
}

impl Drop for WorkArea {
    fn drop(&mut self) {
        self.0.par_chunks_mut(HUGE_PAGE).for_each(|chunk| {
            chunk.fill(0);
            zeroize::optimization_barrier(chunk);
        });
        // Lanes ran on the pool's threads, whose stacks still hold blocks.
        rayon::broadcast(|_| scrub_stack());
    }
}
