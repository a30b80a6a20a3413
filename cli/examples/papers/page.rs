//! A docs page, whose tables lie between marks.

use std::fs;

use anyhow::{Context, Result};

const DOCS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs");

pub struct Page {
    path: String,
    text: String,
}

impl Page {
    pub fn open(name: &str) -> Result<Self> {
        let path = format!("{DOCS}/{name}.md");
        Ok(Self { text: fs::read_to_string(&path)?, path })
    }

    /// Prints a table, and puts it after the mark `<!-- name -->`.
    pub fn table(&mut self, name: &str, headings: &[&str], rows: &[Vec<String>]) -> Result<()> {
        let lines = [headings.join(" | "), vec!["---"; headings.len()].join(" | ")];
        let lines = lines.into_iter().chain(rows.iter().map(|row| row.join(" | ")));
        let (table, mark): (String, _) =
            (lines.map(|line| format!("| {line} |\n")).collect(), format!("<!-- {name} -->\n"));
        println!("{name}\n{table}");
        let start =
            self.text.find(&mark).with_context(|| format!("the page has no mark for {name}"))?
                + mark.len();
        let old: usize = self.text[start..]
            .lines()
            .take_while(|line| line.starts_with('|'))
            .map(|line| line.len() + 1)
            .sum();
        self.text.replace_range(start..start + old, &table);
        Ok(())
    }

    pub fn picture(&self, name: &str, svg: String) -> Result<()> {
        Ok(fs::write(format!("{DOCS}/images/{name}.svg"), svg)?)
    }

    pub fn save(self) -> Result<()> {
        Ok(fs::write(self.path, self.text)?)
    }
}
