//! The `snobgrep` command.

fn main() -> std::process::ExitCode {
    snobgrep::main()
}
