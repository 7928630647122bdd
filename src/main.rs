fn main() -> std::process::ExitCode {
    anthem_tui::main()
}
