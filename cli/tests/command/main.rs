//! The command, run as a user would run it, on the files in `examples/`.

mod calibration;
mod desk;
mod explaining;
mod layouts;
mod models;
mod overwriting;
mod positions;
mod reading;
mod reading_back;
mod released;
mod scenarios;
mod term_sheets;
mod totals;
mod workbooks;
mod writing;

use std::collections::HashMap;
use std::fs;
use std::process::Command;

use bermudan::{Curve, Date, Model, Pricer, Trade, Vols};
use tempfile::TempDir;

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/..");
const CURVES: &str = "--curves examples/curves.csv";
const VOLS: &str = "--vols examples/vols.csv --vol-type normal";
const DESK: &str = "--trades examples/desk.csv --cashflows examples/cashflows.csv \
    --fixings examples/fixings.csv --set mean_reversion=0.03";
/// That of [`Scratch::desk`].
const MARKET: &str = "--curves @curves.csv --vols @vols.csv --vol-type normal";

struct Run {
    status: i32,
    out: String,
    errors: String,
}

impl Run {
    #[track_caller]
    fn assert_says(&self, status: i32, words: &str) {
        assert!(self.status == status && self.errors.contains(words), "{words}: {}", self.errors);
    }
}

/// A folder of files, which a command line calls `@name`. Text between apostrophes is one word.
struct Scratch(TempDir);

impl Scratch {
    fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// With a copy of the files in `tests/data/desk`.
    fn desk() -> Self {
        let scratch = Self::new();
        for file in fs::read_dir(format!("{ROOT}/tests/data/desk")).unwrap().map(Result::unwrap) {
            fs::copy(file.path(), scratch.0.path().join(file.file_name())).unwrap();
        }
        scratch
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        fs::write(self.0.path().join(name), content).unwrap();
        self
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    fn command(&self, line: &str) -> Command {
        let word = |word: &str| {
            word.strip_prefix('@').map_or(word.into(), |name| self.0.path().join(name))
        };
        let mut command = Command::new(env!("CARGO_BIN_EXE_bermudan"));
        command.current_dir(ROOT);
        for (i, part) in line.split('\'').enumerate() {
            match i % 2 {
                0 => command.args(part.split_whitespace().map(word)),
                _ => command.arg(word(part)),
            };
        }
        command
    }

    fn run(&self, line: &str) -> Run {
        let output = self.command(line).output().unwrap();
        let [out, errors] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Run { status: output.status.code().unwrap(), out, errors }
    }

    /// The rows of a run that succeeds.
    fn rows(&self, line: &str) -> Vec<HashMap<String, String>> {
        let run = self.run(&format!("{line} --format csv"));
        assert_eq!(run.status, 0, "{line}: {}", run.errors);
        csv::Reader::from_reader(run.out.as_bytes()).deserialize().map(Result::unwrap).collect()
    }

    fn numbers(&self, line: &str, column: &str) -> Vec<f64> {
        self.rows(line).iter().filter_map(|row| row[column].parse().ok()).collect()
    }
}

#[track_caller]
fn assert_near(found: &[f64], expected: &[f64], tolerance: f64) {
    let is_near = |(a, b): (&f64, &f64)| (a - b).abs() <= tolerance * b.abs();
    assert!(
        !found.is_empty()
            && found.len() == expected.len()
            && found.iter().zip(expected).all(is_near),
        "{found:?} against {expected:?}"
    );
}

fn example(name: &str) -> String {
    fs::read_to_string(format!("{ROOT}/examples/{name}")).unwrap()
}

const ONE_TRADE: &str = "id,discount,side,notional,rate,start,end,mean_reversion\n\
    é,EUR-ESTR,payer,1000000,0.031,2027-04-13,2036-04-13,0.03\n";

/// That trade with the ids `0`, `1` and so on, and a notional that rises with them.
fn many_trades(count: usize) -> String {
    let (headings, row) = ONE_TRADE.split_once('\n').unwrap();
    let trade =
        |i: usize| row.replace("1000000", &(i + 1).to_string()).replace('é', &i.to_string());
    format!("{headings}\n{}", (0..count).map(trade).collect::<String>())
}

#[test]
fn the_price_is_the_librarys_to_the_last_digit_in_every_format() {
    let day = |text: &str| text.parse::<Date>().unwrap();
    let curve = Curve::new(day("2026-01-15"), &[day("2046-01-15")], &[0.55], "").unwrap();
    let vols = Vols::new(
        &[0.5, 0.5, 5.0],
        &[1.0, 10.0, 10.0],
        None,
        &[0.006, 0.007, 0.008],
        "type=normal",
    )
    .unwrap();
    let trade =
        Trade::swaption(day("2027-04-13"), day("2036-04-13"), &[1e6], &[0.031], None, "side=payer")
            .unwrap();
    let model = Model::calibrate(&curve, None, &vols, &trade, "mean_reversion=0.03").unwrap();
    let price = Pricer::new("").unwrap().price(&model, &trade).unwrap();

    let scratch = Scratch::new();
    scratch
        .write("curves.csv", "date,EUR-ESTR\n2026-01-15,1\n2046-01-15,0.55\n")
        .write("book.csv", ONE_TRADE);
    scratch.write("vols.csv", "expiry,1Y,10Y\n6M,0.006,0.007\n5Y,,0.008\n");
    let line = "price --curves @curves.csv --vols @vols.csv --vol-type normal --trades @book.csv";
    assert_eq!(scratch.numbers(line, "price"), [price]);
    assert!(
        scratch
            .run(&format!("{line} --format json"))
            .out
            .contains(&format!("\"id\": \"é\", \"price\": {price}"))
    );
    assert!(scratch.run(line).out.replace(',', "").contains(&format!("{price:.2}")));
    assert_eq!(scratch.run(&format!("{line} --output @out.xlsx")).status, 0);
    let mut workbook = calamine::open_workbook_auto(scratch.0.path().join("out.xlsx")).unwrap();
    assert_eq!(calamine::Reader::worksheet_range(&mut workbook, "Results").unwrap()[(1, 1)], price);
}

#[test]
fn a_book_as_people_save_it_gives_the_clean_result() {
    let scratch = Scratch::new();
    let priced = |content: Vec<u8>| {
        scratch.write("book", content).rows(&format!("price {CURVES} {VOLS} --trades @book"))
    };
    let german = "Book;Rates\r\n\r\nID;Discount;Side;Notional;Rate;Start;End;Mean Reversion;Notes\r\n\
        é;eur-estr;PAYER;1.000.000;3,1 %;13.04.2027;13.04.36;0,03;a, b\r\n;;;;;;;\r\n";
    let american = ONE_TRADE
        .replace("1000000", "\"$1,000,000.00\"")
        .replace("2027-04-13", "4/13/27")
        .replace("2036-04-13", "13-Apr-2036");
    let mut workbook = rust_xlsxwriter::Workbook::new();
    let sheet = workbook.add_worksheet();
    sheet.write_row(2, 1, ONE_TRADE.lines().next().unwrap().split(',')).unwrap();
    sheet
        .write_row(3, 1, ["é", "EUR-ESTR", "payer"])
        .unwrap()
        .write_row(3, 4, [1e6, 0.031, 46490.0, 0.0, 0.03])
        .unwrap();
    sheet
        .write_number_with_format(
            3,
            7,
            49778,
            &rust_xlsxwriter::Format::new().set_num_format("dd/mm/yyyy"),
        )
        .unwrap();
    let clean = priced(ONE_TRADE.into());
    for content in [
        format!("\u{feff}{german}").into_bytes(),
        encoding_rs::WINDOWS_1252.encode(german).0.into(),
        format!("\u{feff}{}", ONE_TRADE.replace(',', "\t"))
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect(),
        american.into(),
        workbook.save_to_buffer().unwrap(),
    ] {
        assert_eq!(priced(content), clean);
    }
}

#[test]
fn what_is_ambiguous_is_refused_with_the_flag_that_settles_it() {
    let (scratch, line) = (Scratch::new(), format!("price {CURVES} {VOLS} --trades @book"));
    let dates = ONE_TRADE.replace("2027-04-13", "03/04/2027").replace("2036-04-13", "03/04/2036");
    let amounts = ONE_TRADE
        .replace(',', ";")
        .replace("1000000", "1.000")
        .replace("0.031", "310bp")
        .replace("0.03", "3%");
    for (book, flag, clean) in [
        (dates, "--date-order month-first", ONE_TRADE.replace("04-13", "03-04")),
        (amounts, "--decimal comma", ONE_TRADE.replace("1000000", "1000")),
    ] {
        let run = scratch.write("book", book).run(&line);
        assert!(run.status == 1 && run.errors.contains(flag), "{}", run.errors);
        assert_eq!(
            scratch.rows(&format!("{line} {flag}")),
            scratch.write("book", clean).rows(&line)
        );
    }
}

#[test]
fn a_bad_row_is_located_and_the_others_are_priced() {
    let (scratch, good) = (Scratch::new(), ONE_TRADE.lines().nth(1).unwrap());
    let bad = [
        ("0.031", "3.1"),
        ("EUR-ESTR", "EUR-ESTER"),
        ("payer", "buyer"),
        ("0.031", "0,031"),
        ("2036", "2096"),
    ];
    let rows: String = bad
        .iter()
        .enumerate()
        .map(|(i, (from, to))| format!("{i}{}\n", good.replace(from, to)))
        .collect();
    let run = scratch
        .write("book", format!("{ONE_TRADE}\n{rows}{good}\n"))
        .run(&format!("price {CURVES} {VOLS} --trades @book --format csv"));
    assert_eq!(
        (run.status, run.out.lines().count(), run.out.matches("error: ").count()),
        (1, 8, 6)
    );
    for words in [
        "line 4, column rate: '3.1' cannot be read: it is too large for a decimal",
        "line 5, column discount: there is no curve 'EUR-ESTER'; the nearest is EUR-ESTR",
        "line 6, column side: side is 'buyer'",
        "line 7, column 9: '0.03' is under no heading",
        "line 8: curve ends 2066-01-15 but the trade pays on 2096-04-13; extend it or set extrapolate=true in --curve-options",
        "line 9, column id: 'é' is also the id on line 2",
    ] {
        assert!(run.errors.contains(words), "{words} is not in {}", run.errors);
    }
}

#[test]
fn a_run_that_cannot_start_leaves_the_old_output_alone() {
    let scratch = Scratch::new();
    scratch
        .write("book", ONE_TRADE.replace("mean_reversion", "mean_reversoin"))
        .write("out.csv", "old");
    let run = scratch.run(&format!("price {CURVES} {VOLS} --trades @book --output @out.csv"));
    assert!(
        run.status == 2 && run.errors.contains("the nearest is mean_reversion"),
        "{}",
        run.errors
    );
    assert_eq!(
        (scratch.read("out.csv").as_str(), scratch.0.path().read_dir().unwrap().count()),
        ("old", 2)
    );
}

#[test]
fn a_held_variance_is_said_on_the_command_line_and_in_the_file() {
    let scratch = Scratch::new();
    scratch.write("book", ONE_TRADE).write("vols", "expiry,5Y\n2Y,0.01\n3Y,0.005\n");
    let run = scratch
        .run(&format!("price {CURVES} --vols @vols --vol-type normal --trades @book --format csv"));
    assert!(
        run.status == 0
            && run.errors.starts_with("warning: é: the variance")
            && run.out.contains("so it is held")
    );
}

#[test]
fn an_id_stays_text_in_a_spreadsheet_and_a_picture() {
    let scratch = Scratch::new();
    let files = format!("{CURVES} {VOLS} --trades @book");
    assert_eq!(
        scratch.write("book", ONE_TRADE.replace('é', "=1+1<b>&")).rows(&format!("price {files}"))
            [0]["id"],
        "'=1+1<b>&"
    );
    let run = scratch.run(&format!("explain {files} --svg @chart.svg"));
    for section in ["Cash flows", "Calibration", "european", "probability", "boundary"] {
        assert!(run.out.contains(section), "{}{}", run.out, run.errors);
    }
    let svg = scratch.read("chart.svg");
    assert!(
        svg.contains("=1+1&lt;b&gt;&amp;")
            && svg.matches("<circle").count() == 18
            && svg.contains("Gamma")
    );
    assert!(svg.contains("Strike") && svg.contains("Forward"));
    assert_eq!(svg.contains("Exercise above"), ONE_TRADE.contains("payer"));
    assert_eq!(svg.contains("Exercise below"), ONE_TRADE.contains("receiver"));
}

#[test]
fn the_ladders_add_up_to_a_parallel_shift_of_the_quotes() {
    let scratch = Scratch::new();
    let files =
        format!("--quotes @quotes --valuation 2026-01-15 {VOLS} {DESK} --set accuracy=1e-11");
    let shifted = |shift: f64| {
        let cell =
            |cell: &str| cell.parse::<f64>().map_or(cell.into(), |rate| (rate + shift).to_string());
        let lines: Vec<String> = example("quotes.csv")
            .lines()
            .map(|line| line.split(',').map(cell).collect::<Vec<_>>().join(","))
            .collect();
        scratch
            .write("quotes", lines.join("\n"))
            .numbers(&format!("price {files}"), "price")
            .iter()
            .sum::<f64>()
    };
    let bumped = (shifted(1e-6) - shifted(-1e-6)) * 50.0;
    shifted(0.0);
    let rows = scratch.rows(&format!("risk {files}"));
    let total: f64 = rows
        .iter()
        .filter(|row| row["measure"].starts_with("par_delta"))
        .map(|row| row["value"].parse::<f64>().unwrap())
        .sum();
    assert!((total / bumped - 1.0).abs() < 1e-4, "{total} against {bumped}");
    assert!(scratch.run(&format!("risk {files}")).out.contains("swap 10Y"));
}

#[test]
fn implied_volatilities_and_spreads_give_back_the_market_prices() {
    let scratch = Scratch::new();
    let [vol, spread] = ["implied_vol", "credit_spread"]
        .map(|column| scratch.numbers(&format!("implied {CURVES} {VOLS} {DESK}"), column)[0]);
    let with_spread = scratch
        .numbers(&format!("price {CURVES} {VOLS} {DESK} --set credit_spread={spread}"), "price");
    scratch.write("flat", format!("expiry,10Y\n2Y,{vol}\n"));
    let with_vol =
        scratch.numbers(&format!("price {CURVES} --vols @flat --vol-type normal {DESK}"), "price");
    assert!((with_vol[2] - 335_000.0).abs() < 1e-4 && (with_spread[4] - 5_250_000.0).abs() < 0.05);
}

#[test]
fn the_files_that_the_command_writes_can_be_read_back() {
    let (scratch, quotes) = (Scratch::new(), "--quotes examples/quotes.csv --valuation 2026-01-15");
    assert_eq!(scratch.run(&format!("curves {quotes} --output @curves.csv")).status, 0);
    let [direct, by_file] = [quotes, "--curves @curves.csv"]
        .map(|curves| scratch.numbers(&format!("price {curves} {VOLS} {DESK}"), "price"));
    assert!(direct.len() == 6 && direct.iter().zip(by_file).all(|(a, b)| (a - b).abs() < 1e-5));

    let caps = "--vols examples/caps.csv --vol-type normal --cap-tenor 6M --vol-options quotes=cap;strikes=absolute";
    assert_eq!(
        scratch
            .run(&format!("caplets {CURVES} --discount EUR-ESTR {caps} --output @caplets.csv"))
            .status,
        0
    );
    scratch.write("book", ONE_TRADE);
    let caplets =
        "--vols @caplets.csv --vol-type normal --vol-options quotes=caplet;strikes=absolute";
    let [by_cap, by_caplet] = [caps, caplets]
        .map(|vols| scratch.numbers(&format!("price {CURVES} {vols} --trades @book"), "price")[0]);
    assert!((by_cap / by_caplet - 1.0).abs() < 0.03, "{by_cap} against {by_caplet}");
}

#[test]
fn a_smile_raises_a_high_strike_and_a_basket_is_the_users() {
    let (scratch, files) = (Scratch::new(), format!("{CURVES} {VOLS} --trades @book"));
    scratch.write("book", ONE_TRADE.replace("0.031", "0.045"));
    let [flat, smiling] = ["", "--smile-spreads examples/smile_spreads.csv"]
        .map(|smile| scratch.numbers(&format!("price {files} {smile}"), "price")[0]);
    assert!((1.1..1.6).contains(&(smiling / flat)), "{smiling} against {flat}");
    let explained = scratch
        .run(&format!("explain {files} --basket examples/basket.csv --set volatility=constant"))
        .out;
    let fit = explained.split("\n\n").find(|part| part.starts_with("Calibration")).unwrap();
    assert!(fit.lines().count() == 7 && explained.contains("throughout"), "{explained}");
}

#[test]
#[ignore = "needs BERMUDAN_SHARED"]
fn the_euro_reference_trade_prices_from_its_market_files() {
    let (scratch, shared) = (Scratch::new(), std::env::var("BERMUDAN_SHARED").unwrap());
    let cases: serde_json::Value =
        serde_json::from_slice(&fs::read(format!("{shared}/reference/market.json")).unwrap())
            .unwrap();
    let book = "id,discount,forward,notional,rate,start,end,side,convention,mean_reversion\n\
        EUR,EUR-EONIA,EUR-EURIBOR-6M,100000000,0.008,2017-02-09,2026-02-09,receiver,eur-euribor-6m,0.03\n";
    for (copy, name) in [("curves", "discount"), ("vols", "eur_swaption_atm_normal")] {
        scratch
            .write(copy, fs::read(format!("{shared}/market/ore_2016-02-05_{name}.csv")).unwrap());
    }
    let price = scratch
        .write("book", book)
        .numbers("price --curves @curves --vols @vols --vol-type normal --trades @book", "price")
        [0];
    assert!((price - cases[0]["price"].as_f64().unwrap()).abs() < 1.0, "{price}");
}

#[test]
fn a_cash_flow_with_a_slip_in_its_id_is_never_left_out() {
    let (scratch, line) = (Scratch::new(), format!("price {CURVES} {VOLS} {DESK}"));
    let own = line.replace("examples/cashflows.csv", "@flows");
    scratch.write("flows", example("cashflows.csv").replacen("own flows", "own\u{a0}flows", 1));
    assert_eq!(scratch.rows(&own), scratch.rows(&line));
    let run = scratch
        .write("flows", example("cashflows.csv").replacen("own flows", "own flow", 1))
        .run(&own);
    assert!(
        run.status == 2 && run.errors.contains("line 2, column id: 'own flow' is not a trade"),
        "{}",
        run.errors
    );
}
