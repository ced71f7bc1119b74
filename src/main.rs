//! The `interlayer` binary.

use interlayer_study::CountingAllocator;
use std::process::ExitCode;

#[global_allocator]
static ALLOCATOR: CountingAllocator = CountingAllocator;

fn main() -> ExitCode {
    interlayer::command(std::env::args_os(), None).into()
}
