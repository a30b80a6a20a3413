//! An XML document as a tree that remembers which elements were read.

use std::cell::Cell;
use std::collections::HashMap;
use std::fmt::Display;
use std::str::FromStr;

use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use crate::base::error::{Error, Quoted, Result, error, refuse};
use crate::base::limits::{XML_BYTES, XML_DEPTH};
use crate::base::memory;
use crate::dates::Date;
use crate::table::lines::CELLS;

const BYTES_AN_ELEMENT: u64 = 300;

pub struct Document {
    /// In the order of the text.
    nodes: Vec<Node>,
    ids: HashMap<String, usize>,
    /// The root's `fpmlVersion`.
    pub version: Option<String>,
    _claim: memory::Claim,
}

struct Node {
    name: String,
    text: String,
    id: Option<String>,
    href: Option<String>,
    line: u64,
    /// The first node that is not inside it.
    end: usize,
    is_read: Cell<bool>,
}

#[derive(Clone, Copy)]
pub struct Element<'a> {
    document: &'a Document,
    index: usize,
}

pub fn check_size(bytes: usize) -> Result<()> {
    if bytes > XML_BYTES {
        refuse!(
            LimitExceeded,
            "it is larger than the limit of {} MB for an FpML file; split it",
            XML_BYTES >> 20
        );
    }
    Ok(())
}

impl Document {
    /// Nothing outside the text is ever read: a document type, which could declare entities, is refused.
    pub fn parse(text: &str) -> Result<Self> {
        check_size(text.len())?;
        let elements = text.matches('<').count() - text.matches("</").count();
        let _claim = memory::claim(BYTES_AN_ELEMENT * elements as u64 + text.len() as u64, &CELLS)?;
        let mut document = Self { nodes: Vec::new(), ids: HashMap::new(), version: None, _claim };
        let (mut reader, mut open, mut line, mut counted) =
            (Reader::from_str(text), Vec::<usize>::new(), 1, 0);
        reader.config_mut().expand_empty_elements = true;
        loop {
            let reached = (reader.buffer_position() as usize).clamp(counted, text.len());
            line += text.as_bytes()[counted..reached].iter().filter(|&&byte| byte == b'\n').count()
                as u64;
            counted = reached;
            match reader.read_event().map_err(|cause| unsound(line, cause))? {
                Event::Start(_) if open.len() == XML_DEPTH => {
                    refuse!(
                        LimitExceeded,
                        "line {line}: elements are nested deeper than the limit of {XML_DEPTH}; export it again"
                    )
                }
                Event::Start(_) if open.is_empty() && !document.nodes.is_empty() => {
                    refuse!(
                        "line {line}: a second document starts; save each in its own file, and pass their folder"
                    )
                }
                Event::Start(tag) => open.push(document.add(&tag, line)?),
                Event::End(_) => {
                    let end = document.nodes.len();
                    open.pop().into_iter().for_each(|own| document.nodes[own].end = end);
                }
                Event::Text(more) => document.add_text(&open, &more),
                Event::CData(more) => document.add_text(&open, &more),
                Event::GeneralRef(name) => document.add_text(
                    &open,
                    &unescape(&format!("&{};", &*name)).map_err(|cause| unsound(line, cause))?,
                ),
                Event::DocType(_) => {
                    refuse!("line {line}: it has a DOCTYPE, whose entities are not read; remove it")
                }
                Event::Eof if open.is_empty() && !document.nodes.is_empty() => return Ok(document),
                Event::Eof => return Err(unsound(line, "it ends too soon")),
                _ => {}
            }
        }
    }

    fn add(&mut self, tag: &BytesStart, line: u64) -> Result<usize> {
        let (index, mut id, mut href) = (self.nodes.len(), None, None);
        // The search for repeated attributes would take time by the square of their number.
        for attribute in tag.attributes().with_checks(false) {
            let attribute = attribute.map_err(|cause| unsound(line, cause))?;
            let place = match attribute.key.as_ref() {
                "id" => &mut id,
                "href" => &mut href,
                "fpmlVersion" if index == 0 => &mut self.version,
                _ => continue,
            };
            let value = attribute
                .normalized_value(XmlVersion::Implicit1_0)
                .map_err(|cause| unsound(line, cause))?;
            *place = Some(value.trim().to_string());
        }
        if let Some(id) = &id
            && self.ids.insert(id.clone(), index).is_some()
        {
            refuse!("line {line}: two elements have the id {}; rename one", Quoted(id));
        }
        let (name, text) = (tag.local_name().as_ref().into(), String::new());
        self.nodes.push(Node { name, text, id, href, line, end: index + 1, is_read: false.into() });
        Ok(index)
    }

    fn add_text(&mut self, open: &[usize], text: &str) {
        if let Some(&own) = open.last() {
            self.nodes[own].text.push_str(text);
        }
    }

    pub fn root(&self) -> Element<'_> {
        Element { document: self, index: 0 }
    }
}

fn unsound(line: u64, cause: impl Display) -> Error {
    error!(
        InvalidArgument,
        "line {line}: it is not sound XML ({:.200}); export it again",
        cause.to_string()
    )
}

impl PartialEq for Element<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.index == other.index
    }
}

impl<'a> Element<'a> {
    fn node(self) -> &'a Node {
        &self.document.nodes[self.index]
    }

    fn at(self, index: usize) -> Self {
        Self { index, ..self }
    }

    fn read(self) -> Self {
        self.node().is_read.set(true);
        self
    }

    pub fn name(self) -> &'a str {
        &self.node().name
    }

    pub fn id(self) -> Option<&'a str> {
        self.node().id.as_deref()
    }

    pub fn line(self) -> u64 {
        self.node().line
    }

    pub fn text(self) -> &'a str {
        self.node().text.trim()
    }

    /// Looking at these does not count as reading them.
    pub fn children(self) -> impl Iterator<Item = Self> {
        let inside = move |index: usize| (index < self.node().end).then(|| self.at(index));
        std::iter::successors(inside(self.index + 1), move |own| inside(own.node().end))
    }

    /// Nor at these.
    pub fn descendants(self) -> impl Iterator<Item = Self> {
        (self.index + 1..self.node().end).map(move |index| self.at(index))
    }

    pub fn all(self, name: &'static str) -> impl Iterator<Item = Self> {
        self.children().filter(move |own| own.name() == name).map(Self::read)
    }

    pub fn find(self, name: &'static str) -> Option<Self> {
        self.all(name).next()
    }

    pub fn any_of(self, names: &[&'static str]) -> Option<Self> {
        names.iter().find_map(|name| self.find(name))
    }

    pub fn get(self, name: &'static str) -> Result<Self> {
        self.find(name).ok_or_else(|| self.refusal(format_args!("has no <{name}>")))
    }

    /// What its `href` points to, in this document.
    pub fn target(self) -> Result<Self> {
        let href = self.node().href.as_deref().unwrap_or_default();
        let found = self.document.ids.get(href).map(|&index| self.at(index));
        found.ok_or_else(|| {
            self.refusal(format_args!("points to {}, which is not in this file", Quoted(href)))
        })
    }

    /// Counts it as read, with all that it holds.
    pub fn skip(self) {
        self.descendants().chain([self]).for_each(|own| _ = own.read());
    }

    /// The first element inside it that was not read, and is not one of those that change no value.
    pub fn unread(self, ignored: &dyn Fn(&str) -> bool) -> Option<Self> {
        let mut counted = self.children().filter(|own| !ignored(own.name()));
        counted
            .find_map(|own| if own.node().is_read.get() { own.unread(ignored) } else { Some(own) })
    }

    /// `problem` follows its name.
    pub fn refusal(self, problem: impl Display) -> Error {
        error!(Unsupported, "<{:.60}> on line {} {problem}", self.name(), self.line())
    }

    /// Of its text.
    pub fn unknown(self) -> Error {
        self.refusal(format_args!("is {}, which is not supported", Quoted(self.text())))
    }

    fn parsed<T: FromStr>(self, text: &str, kind: &str) -> Result<T> {
        text.parse().map_err(|_| {
            self.refusal(format_args!("is {}, which is not {kind}", Quoted(self.text())))
        })
    }

    pub fn number(self) -> Result<f64> {
        Some(self.parsed(self.text(), "a number")?)
            .filter(|own: &f64| own.is_finite())
            .ok_or_else(|| self.unknown())
    }

    pub fn whole(self) -> Result<i32> {
        Some(self.parsed(self.text(), "a whole number")?)
            .filter(|own| (-5000..=5000).contains(own))
            .ok_or_else(|| self.unknown())
    }

    pub fn flag(self) -> Result<bool> {
        match self.text() {
            "1" => Ok(true),
            "0" => Ok(false),
            text => self.parsed(text, "true or false"),
        }
    }

    /// XML lets a time zone follow it.
    pub fn date(self) -> Result<Date> {
        let day = self.text().split_at_checked(10).filter(|own| own.1.starts_with(['Z', '+', '-']));
        self.parsed(day.map_or(self.text(), |own| own.0), "a date")
    }

    /// What its text stands for.
    pub fn one_of<T: Copy>(self, known: &[(&str, T)]) -> Result<T> {
        known
            .iter()
            .find(|own| own.0.eq_ignore_ascii_case(self.text()))
            .map(|own| own.1)
            .ok_or_else(|| self.unknown())
    }

    /// Refuses a child of this name that has any other text.
    pub fn expect(self, name: &'static str, text: &str) -> Result<()> {
        self.find(name).map_or(Ok(()), |own| own.one_of(&[(text, ())]))
    }
}
