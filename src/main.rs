//! The `polarform` command.

fn main() -> std::process::ExitCode {
    polarform::cli::run(std::env::args_os()).into()
}
