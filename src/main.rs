fn main() -> std::process::ExitCode {
    nexasm::run_command_line()
}
