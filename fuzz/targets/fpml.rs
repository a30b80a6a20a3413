//! Any bytes as an FpML file. They also pick changes to a sound one, which reach further than its syntax.
#![no_main]

use bermudan::Input;
use bermudan_fuzz::read_fpml;

const SOUND: [&str; 2] = [
    include_str!("../../examples/fpml/swaption.xml"),
    include_str!("../../examples/fpml/cancellable.xml"),
];
const VALUES: &str = "0 1 -1 2 -5000 5000 1e18 31 true D W M Y T NONE EOM IMM Calendar PRECEDING GBLO 1900-03-01 2199-12-31 \
    2027-01-30 2031-01-20 2036-02-29 EUR-EuroSTR ACT/ACT.ICMA";

fn changed(bytes: &[u8]) -> String {
    let mut lines: Vec<String> = SOUND[bytes.len() % 2].lines().map(String::from).collect();
    let values: Vec<&str> = VALUES.split(' ').collect();
    for &[kind, line, other] in bytes.as_chunks::<3>().0.iter().take(6) {
        let (line, other) = (usize::from(line) % lines.len(), usize::from(other));
        match (kind % 4, lines[line].find('>'), lines[line].rfind("</")) {
            (0, ..) => lines[line].clear(),
            (1, ..) => lines.insert(line, lines[other % lines.len()].clone()),
            (_, Some(start), Some(end)) if start < end => {
                lines[line].replace_range(start + 1..end, values[other % values.len()])
            }
            _ => {}
        }
    }
    lines.join("\n")
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let content = if bytes.starts_with(b"<") { bytes.into() } else { changed(bytes).into() };
    read_fpml(Input::from_bytes("file", content, "party=us"));
});
