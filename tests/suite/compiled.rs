//! Builds the programs of `ctests/` against the library that was just built, and runs them.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const WARNINGS: [&str; 6] =
    ["-Wall", "-Wextra", "-Wpedantic", "-Wshadow", "-Wconversion", "-Werror"];

fn run(command: &mut Command) -> String {
    let output = command.current_dir(ROOT).output().unwrap_or_else(|e| panic!("{command:?}: {e}"));
    let [out, errors] =
        [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    assert!(output.status.success(), "{command:?} failed:\n{out}{errors}");
    out.into()
}

fn compiler(variable: &str, usual: &str) -> Command {
    Command::new(env::var(variable).unwrap_or_else(|_| usual.into()))
}

/// Cargo puts the libraries beside the tests.
fn libraries() -> PathBuf {
    env::current_exe().unwrap().parent().unwrap().into()
}

fn shared_library() -> Vec<String> {
    let folder = libraries().display().to_string();
    vec![format!("-L{folder}"), "-lbermudan".into(), format!("-Wl,-rpath,{folder}")]
}

fn build(compiler: &mut Command, name: &str, library: &[String]) -> Command {
    let program = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    run(compiler
        .args(WARNINGS)
        .args(["-g", "-Iinclude"])
        .args(library)
        .args(["-lm", "-o"])
        .arg(&program));
    let mut command = Command::new(program);
    // Cargo's search path may hold an older build of the library.
    command.env_remove("LD_LIBRARY_PATH");
    command
}

pub fn harness(name: &str, library: Option<Vec<String>>) -> Command {
    let files =
        Path::new(ROOT).join("ctests").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let sources = files.filter(|path| path.extension().is_some_and(|extension| extension == "c"));
    let library = library.unwrap_or_else(shared_library);
    let mut program = build(compiler("CC", "cc").arg("-std=c99").args(sources), name, &library);
    program.arg("tests/data/gaussian.json");
    program
}

pub fn assert_passes(program: &mut Command, expected: &str) {
    let output = run(program);
    assert!(
        output.contains(expected) && output.trim_end().ends_with(" passed, 0 failed"),
        "{output}"
    );
}

#[test]
fn the_c_harness_passes_against_the_shared_library() {
    assert_passes(&mut harness("harness", None), "43 cases");
}

#[test]
#[cfg(target_os = "linux")]
fn the_c_harness_passes_against_the_static_library() {
    let archive = libraries().join("libbermudan.a").display().to_string();
    let library = vec![archive, "-lpthread".into(), "-ldl".into()];
    assert_passes(&mut harness("harness-static", Some(library)), "43 cases");
}

#[test]
fn the_cpp_wrapper_passes() {
    // The tests ask only for a C compiler. CI insists on this one too.
    if compiler("CXX", "c++").arg("--version").output().is_err() && env::var_os("CI").is_none() {
        return eprintln!("no C++ compiler was found, so ctests/wrapper.cpp was not run");
    }
    let mut compiler = compiler("CXX", "c++");
    let mut program =
        build(compiler.args(["-std=c++17", "ctests/wrapper.cpp"]), "wrapper", &shared_library());
    assert_passes(&mut program, "bermudan");
}

#[test]
#[cfg(target_os = "linux")]
fn the_header_documents_exactly_what_the_library_exports() {
    let header = std::fs::read_to_string(Path::new(ROOT).join("include/bermudan.h")).unwrap();
    let lines: Vec<&str> = header.lines().collect();
    let mut declared = Vec::new();
    for pair in lines.windows(2) {
        let name = pair[1].strip_prefix("berm_status ").or(pair[1].strip_prefix("const char *"));
        if let Some((name, _)) = name.and_then(|rest| rest.split_once('(')) {
            assert_eq!(pair[0], " */", "{name} has no comment");
            declared.push(name);
        }
    }
    let symbols = run(Command::new("nm")
        .args(["-D", "--defined-only"])
        .arg(libraries().join("libbermudan.so")));
    let mut exported: Vec<&str> =
        symbols.lines().filter_map(|line| line.split(' ').next_back()).collect();
    exported.sort_unstable();
    declared.sort_unstable();
    assert_eq!(exported, declared);
}

#[cfg(target_os = "linux")]
fn endurance(trial: &str) -> Command {
    let mut compiler = compiler("CC", "cc");
    compiler.args(["-std=c11", "-pthread", "ctests/posix/endurance.c", "ctests/harness.c"]);
    let mut program = build(&mut compiler, &format!("endurance-{trial}"), &shared_library());
    program.arg(trial);
    program
}

#[test]
#[cfg(target_os = "linux")]
fn threads_may_create_price_and_free_shared_handles_at_random() {
    assert_passes(&mut endurance("threads"), "refused");
}

#[test]
#[cfg(target_os = "linux")]
fn a_million_cycles_leave_memory_flat() {
    assert_passes(&mut endurance("cycles"), "the peak of memory");
}

#[test]
#[cfg(target_os = "linux")]
fn the_child_of_a_fork_among_busy_threads_can_use_the_library() {
    assert_passes(&mut endurance("fork"), "passed");
}

#[cfg(target_os = "linux")]
fn under_caps(trial: &str) -> Command {
    let mut compiler = compiler("CC", "cc");
    let sources = ["ctests/posix/memory.c", "ctests/posix/workloads.c", "ctests/harness.c"];
    compiler.args(["-std=c11", "-pthread"]).args(sources);
    let mut program = build(&mut compiler, &format!("memory-{trial}"), &shared_library());
    program.arg(trial);
    program
}

#[test]
#[cfg(target_os = "linux")]
fn under_a_cap_on_memory_every_model_and_method_finishes_or_returns_a_status() {
    assert_passes(&mut under_caps("methods"), "refused");
}

#[test]
#[cfg(target_os = "linux")]
fn under_a_cap_on_memory_large_inputs_are_taken_or_return_a_status() {
    assert_passes(&mut under_caps("inputs"), "refused");
}

#[test]
#[cfg(target_os = "linux")]
fn calls_that_fit_in_memory_only_one_at_a_time_all_succeed() {
    assert_passes(&mut under_caps("sharing"), "passed");
}

#[test]
#[cfg(target_os = "linux")]
fn worker_threads_may_load_and_unload_the_library_5000_times() {
    let source = ["-std=c99", "-pthread", "ctests/loading/reload.c"];
    let mut program = build(compiler("CC", "cc").args(source), "reload", &["-ldl".into()]);
    assert_passes(program.arg(libraries().join("libbermudan.so")), "5000 loads");
}

#[test]
#[cfg(all(target_os = "linux", target_env = "gnu"))]
fn a_locale_with_a_decimal_comma_changes_nothing() {
    // Few machines have such a locale, so this makes the one part of it that matters.
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR"));
    let characters: String =
        (0..128).map(|code| format!("<U{code:04X}> \\x{code:02x}\n")).collect();
    let map = format!("<code_set_name> ANSI_X3.4-1968\nCHARMAP\n{characters}END CHARMAP\n");
    let numbers =
        "LC_NUMERIC\ndecimal_point \",\"\nthousands_sep \".\"\ngrouping 3\nEND LC_NUMERIC\n";
    std::fs::write(folder.join("comma.map"), map).unwrap();
    std::fs::write(folder.join("comma.def"), numbers).unwrap();
    // It complains of the missing parts. The program checks that the locale took.
    let arguments = ["-c", "-f", "./comma.map", "-i", "./comma.def", "./comma"];
    Command::new("localedef").current_dir(folder).args(arguments).output().unwrap();
    assert_passes(endurance("locale").env("LOCPATH", folder).env("LC_ALL", "comma"), "passed");
}
