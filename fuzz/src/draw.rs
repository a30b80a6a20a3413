//! Arguments drawn from the fuzzer's bytes. Most are sensible, so that a call gets past its checks.

use arbitrary::{Arbitrary, Unstructured};
use bermudan::Date;
use bermudan::vocabulary::{Term, topic};

pub struct Draw<'a>(Unstructured<'a>);

const EDGES: [f64; 16] = [
    0.0,
    -0.0,
    1.0,
    -1.0,
    5e-324,
    1e-300,
    1e-160,
    1e-30,
    1e-12,
    1e-6,
    150.0,
    1e18,
    1e300,
    f64::MAX,
    f64::INFINITY,
    f64::NAN,
];
const WORDS: [&str; 8] =
    ["fit", "target", "london+new-york", "tokyo", "weekends", "us-sofr", "zurich", "none"];

impl<'a> Draw<'a> {
    /// 2026-01-15.
    pub const TODAY: i32 = 46_037;

    pub fn new(bytes: &'a [u8]) -> Self {
        Self(Unstructured::new(bytes))
    }

    pub fn is_spent(&self) -> bool {
        self.0.is_empty()
    }

    /// Zero, or empty, once the bytes are spent.
    pub fn any<T: Arbitrary<'a> + Default>(&mut self) -> T {
        self.0.arbitrary().unwrap_or_default()
    }

    pub fn below(&mut self, count: usize) -> usize {
        usize::from(self.any::<u8>()) % count
    }

    pub fn rarely(&mut self) -> bool {
        self.below(16) == 15
    }

    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }

    pub fn number(&mut self, usual: f64) -> f64 {
        match self.any::<u8>() {
            byte @ ..208 => usual * (1.0 + f64::from(byte) / 100.0),
            208..224 => usual * f64::from(self.any::<i8>()) / 4.0,
            224..232 => usual * 10f64.powi(self.any::<i8>().into()),
            232..248 => self.pick(&EDGES),
            _ => self.any(),
        }
    }

    /// The serial number of a date that is usually a whole number of quarters after `earlier`.
    pub fn date(&mut self, earlier: i32) -> i32 {
        match self.any::<u8>() {
            byte @ ..208 => earlier.wrapping_add((i32::from(byte % 48) + 1) * 1461 / 16),
            208..232 => earlier.wrapping_add(self.any::<i8>().into()),
            232..248 => earlier.wrapping_add(self.any::<i16>().into()),
            248..252 => self.pick(&[61, 62, 109_573, 109_574]),
            _ => self.any(),
        }
    }

    pub fn numbers(&mut self, count: usize, usual: f64) -> Vec<f64> {
        (0..count).map(|_| self.number(usual)).collect()
    }

    /// They usually rise, by about `step`.
    pub fn times(&mut self, count: usize, step: f64) -> Vec<f64> {
        let next = |last: &mut f64, _| {
            *last += self.number(step);
            Some(*last)
        };
        (0..count).scan(0.0, next).collect()
    }

    /// They usually rise from `start`.
    pub fn dates(&mut self, count: usize, start: i32) -> Vec<i32> {
        let next = |last: &mut i32, _| {
            *last = self.date(*last);
            Some(*last)
        };
        (0..count).scan(start, next).collect()
    }

    pub fn date_text(&mut self) -> String {
        let serial = self.date(Self::TODAY);
        Date::from_serial(serial).map_or(serial.to_string(), |date| date.to_string())
    }

    pub fn tenor(&mut self) -> String {
        let count = if self.rarely() { self.any::<u16>().into() } else { self.below(12) + 1 };
        format!("{count}{}", self.pick(&["M", "Y", "D", "W", "Y6M"]))
    }

    /// Some options of a topic of the vocabulary, and those of `required` that they do not replace.
    pub fn options(&mut self, name: &str, required: &[&str]) -> String {
        let terms = terms(name);
        let mut chosen: Vec<&Term> = Vec::new();
        let mut pairs: Vec<String> = Vec::new();
        for _ in 0..if terms.is_empty() { 0 } else { self.below(6) } {
            let term = self.pick(&terms);
            if chosen.iter().all(|known| known.name() != term.name()) {
                chosen.push(term);
                pairs.push(format!("{}={}", term.name(), self.value(term)));
            }
        }
        let is_chosen =
            |pair: &str| chosen.iter().any(|t| pair.split('=').next() == Some(t.name()));
        pairs.extend(required.iter().filter(|pair| !is_chosen(pair)).map(|pair| pair.to_string()));
        if self.rarely() {
            pairs.push(self.any());
        }
        pairs.join(";")
    }

    fn value(&mut self, term: &Term) -> String {
        if !term.choices().is_empty() && !self.rarely() {
            return self.pick(term.choices()).into();
        }
        match self.below(8) {
            0 => self.number(term.default().parse().unwrap_or(0.0)).to_string(),
            1 => format!("{:e}", self.number(0.02)),
            2 => (i32::from(self.any::<i8>()) << self.pick(&[0, 0, 4, 9])).to_string(),
            3 => self.tenor(),
            4 => self.date_text(),
            5 => format!("{}:{:e}", self.date_text(), self.number(0.02)),
            6 => self.pick(&WORDS).into(),
            _ => self.any(),
        }
    }

    pub fn measures(&mut self) -> String {
        let terms = terms("measures");
        (0..=self.below(3)).map(|_| self.pick(&terms).name()).collect::<Vec<_>>().join(",")
    }

    /// A list of instruments for a bootstrap.
    pub fn instruments(&mut self, count: usize) -> String {
        let instrument = |_| {
            let plain = match self.below(8) {
                0..4 => format!("{} {}", self.pick(&["swap", "ois"]), self.tenor()),
                4 => format!("deposit {}", self.pick(&["3M", "ON", "TN", "SN", "1W"])),
                5 => format!("fra {}x{}", self.below(30), self.below(40)),
                6 => format!("future {}", self.date_text()),
                _ => self.any(),
            };
            format!("{plain} {}", self.options("instrument", &[]).replace(';', " "))
        };
        (0..count).map(instrument).collect::<Vec<_>>().join(",")
    }
}

fn terms(name: &str) -> Vec<&'static Term> {
    topic(name).expect("a topic of the vocabulary").terms().collect()
}
