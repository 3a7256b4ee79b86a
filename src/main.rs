/// It takes memory in huge pages, where page faults are otherwise a fifth of a build's time.
#[cfg(feature = "mimalloc")]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    nexasm::run_command_line()
}
