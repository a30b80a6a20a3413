//! No output replaces an input, however its path is spelt.

use std::fs;

use crate::{MARKET, Scratch};

#[track_caller]
fn assert_kept(desk: &Scratch, input: &str, line: &str) {
    let path = desk.0.path().join(input);
    let before = fs::read(&path).unwrap();
    desk.run(line).assert_says(2, "would overwrite");
    assert_eq!(fs::read(&path).unwrap(), before, "{line}");
}

#[test]
fn no_input_of_any_subcommand_is_overwritten() {
    let desk = Scratch::desk();
    desk.write("shifts.csv", "scenario,type,shift\nup,curve,1bp\n");
    let book = format!("{MARKET} --trades @one.csv");
    for (line, input) in [
        (format!("price {book}"), "one.csv"),
        (format!("risk {book}"), "vols.csv"),
        (format!("implied {book}"), "curves.csv"),
        (format!("compare {book}"), "one.csv"),
        (format!("scenarios {book} --scenarios @shifts.csv"), "shifts.csv"),
        (format!("price {book} --fixings @all_in_one.xlsx#Fixings"), "all_in_one.xlsx"),
        (format!("smiles {MARKET} --discount OIS"), "vols.csv"),
        ("curves --quotes @quotes.csv --valuation 2026-01-15".into(), "quotes.csv"),
    ] {
        assert_kept(&desk, input, &format!("{line} --output @./{input}"));
    }
    desk.write("book", desk.read("one.csv"));
    assert_kept(&desk, "book", &format!("explain {MARKET} --trades @book --svg @book"));
}

#[test]
#[cfg(unix)]
fn a_link_or_a_detour_is_the_same_file() {
    let desk = Scratch::desk();
    let at = |name: &str| desk.0.path().join(name);
    fs::create_dir(at("folder")).unwrap();
    fs::hard_link(at("one.csv"), at("hard.csv")).unwrap();
    std::os::unix::fs::symlink("one.csv", at("soft.csv")).unwrap();
    std::os::unix::fs::symlink(".", at("here")).unwrap();
    for other in ["hard.csv", "soft.csv", "here/one.csv", "folder/../one.csv"] {
        for (input, output) in [("one.csv", other), (other, "one.csv")] {
            let line = format!("price {MARKET} --trades @{input} --output @{output}");
            assert_kept(&desk, "one.csv", &line);
        }
    }
}

#[test]
#[cfg(unix)]
fn a_redirection_counts_as_the_file() {
    let desk = Scratch::desk();
    let (before, path) = (desk.read("one.csv"), desk.0.path().join("one.csv"));
    let mut from_input = desk.command(&format!("price {MARKET} --trades - --output @one.csv"));
    from_input.stdin(fs::File::open(&path).unwrap());
    let mut appending = desk.command(&format!("price {MARKET} --trades @one.csv"));
    appending.stdout(fs::File::options().append(true).open(&path).unwrap());
    for mut command in [from_input, appending] {
        assert_eq!(command.output().unwrap().status.code(), Some(2));
        assert_eq!(desk.read("one.csv"), before);
    }
}
