#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod heap;

/// The C libraries of these systems allocate slowly.
#[cfg(all(feature = "mimalloc", not(all(target_os = "linux", target_env = "gnu"))))]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    heap::use_huge_pages();
    nexasm::run_command_line()
}
