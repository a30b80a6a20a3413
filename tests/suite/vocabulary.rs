//! The vocabulary against its docs page and its record. `BERMUDAN_WRITE=1` renews both.

use std::fmt::Write;

use bermudan::vocabulary::{Term, topic, topics};

use crate::support::*;

const INTRODUCTION: &str = "# Options and measures

Options are `name=value` pairs separated by `;`, in any letter case. A number may be `0.03`, `0,03`, `3%` or `300bp`.
An unknown name is refused with the nearest valid one, and so is an option that would be ignored.
A **bold** option has no default. This page is generated from `src/options/` and the models' own options.
";

fn row(term: &Term) -> String {
    let name = format!("`{}`", term.name());
    let name = if term.default().is_empty() { format!("**{name}**") } else { name };
    let choices: Vec<String> = term.choices().iter().map(|choice| format!("`{choice}`")).collect();
    format!("| {name} | {} | {} | {} |\n", choices.join(", "), term.default(), term.help())
}

fn page() -> String {
    let (mut page, mut seen) = (String::from(INTRODUCTION), Vec::<&str>::new());
    // Swaptions come first, as others borrow their conventions.
    let mut order = topics().to_vec();
    order.sort_by_key(|topic| topic.name() != "swaption");
    for topic in order {
        write!(page, "\n## {}\n", topic.name()).unwrap();
        if topic.name() == "measures" {
            page += "\n| Measure | Meaning |\n| --- | --- |\n";
            topic.terms().for_each(|term| {
                writeln!(page, "| `{}` | {} |", term.name(), term.help()).unwrap()
            });
            continue;
        }
        let (old, new): (Vec<&Term>, Vec<&Term>) =
            topic.terms().partition(|term| seen.contains(&term.help()));
        seen.extend(new.iter().map(|term| term.help()));
        if !new.is_empty() {
            page += "\n| Option | Values | Default | Meaning |\n| --- | --- | --- | --- |\n";
            page.extend(new.iter().map(|term| row(term)));
        }
        let old: Vec<String> = old.iter().map(|term| format!("`{}`", term.name())).collect();
        match (old.is_empty(), new.is_empty()) {
            (true, true) => page += "\nNo options.\n",
            (false, _) => write!(page, "\nAs above: {}.\n", old.join(", ")).unwrap(),
            _ => {}
        }
    }
    page
}

#[test]
fn the_page_of_options_is_current() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/options.md");
    if std::env::var_os("BERMUDAN_WRITE").is_some() {
        std::fs::write(path, page()).unwrap();
    }
    assert!(
        std::fs::read_to_string(path).unwrap().replace('\r', "") == page(),
        "run with BERMUDAN_WRITE=1"
    );
}

#[test]
fn every_listed_choice_of_a_swaption_prices() {
    let model = hull_white(&flat_curve(0.04));
    for term in topic("swaption").unwrap().terms().filter(|term| term.name() != "side") {
        let is_for_bonds =
            |choice: &str| choice.starts_with("us-") || choice.ends_with("-corporate");
        for choice in term.choices().iter().filter(|choice| !is_for_bonds(choice)) {
            let needed = if term.name() == "observation_shift" {
                "float_rate=compounded; lookback=2"
            } else {
                ""
            };
            let trade = one_into_nine(&format!(
                "side=payer; {}={}; {needed}",
                term.name(),
                choice.to_uppercase()
            ));
            let price = pricer(1e-4).price(&model, &trade).unwrap();
            let sign = if *choice == "short" { -1.0 } else { 1.0 };
            assert!((0.02..0.06).contains(&(sign * price)));
        }
    }
}

/// Each declaration of the header, each option with each of its choices, and each measure.
fn interface() -> Vec<String> {
    let code = include_str!("../../include/bermudan.h").lines().map(str::trim);
    let (constants, rest): (Vec<&str>, Vec<&str>) = code
        .filter(|line| !line.starts_with(['*', '/', '}']) && !line.starts_with("extern"))
        .partition(|line| line.starts_with('#'));
    let mut items: Vec<String> =
        rest.join(" ").split(';').map(|item| item.trim().to_string()).collect();
    items.extend(
        constants.into_iter().filter(|line| line.starts_with("#define BERM_")).map(String::from),
    );
    for (topic, term) in
        topics().iter().flat_map(|topic| topic.terms().map(|term| (topic.name(), term)))
    {
        let choices =
            term.choices().iter().map(|choice| format!("{topic}: {}={choice}", term.name()));
        items.extend([format!("{topic}: {}", term.name())].into_iter().chain(choices));
    }
    items.retain(|item| !item.is_empty());
    items
}

/// Programs rely on all that was ever released, so the record only grows.
#[test]
fn nothing_in_the_recorded_interface_is_removed_or_changed() {
    let (path, current) =
        (concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/interface.txt"), interface());
    let recorded = std::fs::read_to_string(path).unwrap();
    let lost: Vec<&str> =
        recorded.lines().filter(|line| !current.iter().any(|item| item == line)).collect();
    assert!(lost.is_empty(), "these were released, and must stay: {lost:#?}");
    if std::env::var_os("BERMUDAN_WRITE").is_some() {
        return std::fs::write(path, current.join("\n") + "\n").unwrap();
    }
    assert_eq!(
        recorded.lines().count(),
        current.len(),
        "record the additions with BERMUDAN_WRITE=1"
    );
}
