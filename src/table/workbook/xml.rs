//! XML, a piece at a time.

use std::borrow::Cow;
use std::io::{BufReader, Read, Take};

use quick_xml::Reader;
use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};

use super::damaged;
use crate::base::error::Result;
use crate::base::limits::FILE_BYTES;

/// Of one tag or one run of text, which may be a picture.
const LONGEST: u64 = FILE_BYTES as u64 / 4;

pub struct Xml<R> {
    reader: Reader<BufReader<Take<R>>>,
    buffer: Vec<u8>,
}

impl<R: Read> Xml<R> {
    pub fn new(part: R) -> Self {
        let mut reader = Reader::from_reader(BufReader::new(part.take(LONGEST)));
        let config = reader.config_mut();
        config.expand_empty_elements = true;
        config.check_end_names = false;
        // A sheet of an ods is read from the middle of its part.
        config.allow_unmatched_ends = true;
        Self { reader, buffer: Vec::new() }
    }

    /// The bytes that have been read, without any byte order mark.
    pub fn position(&self) -> u64 {
        self.reader.buffer_position()
    }

    pub fn next(&mut self) -> Result<Event<'_>> {
        self.buffer.clear();
        self.reader.get_mut().get_mut().set_limit(LONGEST);
        let event = self.reader.read_event_into(&mut self.buffer);
        if self.reader.get_ref().get_ref().limit() == 0 {
            return Err(damaged("a piece of its text is too long"));
        }
        event.map_err(damaged)
    }

    /// Gives `take` each opening tag, with its name less any prefix.
    pub fn each_tag(
        &mut self,
        mut take: impl FnMut(&str, &BytesStart) -> Result<()>,
    ) -> Result<()> {
        loop {
            match self.next()? {
                Event::Start(tag) => take(tag.local_name().as_ref(), &tag)?,
                Event::Eof => return Ok(()),
                _ => {}
            }
        }
    }

    /// Passes over the rest of the element that has just opened.
    pub fn skip(&mut self) -> Result<()> {
        let mut depth = 1_u64;
        while depth > 0 {
            match self.next()? {
                Event::Start(_) => depth += 1,
                Event::End(_) => depth -= 1,
                Event::Eof => return Err(damaged("it is cut short")),
                _ => {}
            }
        }
        Ok(())
    }
}

/// A name with no prefix matches any.
pub fn attribute<'a>(tag: &'a BytesStart, name: &str) -> Result<Option<Cow<'a, str>>> {
    for found in tag.attributes().with_checks(false) {
        let found = found.map_err(damaged)?;
        if found.key.as_ref() == name || found.key.local_name().as_ref() == name {
            return Ok(Some(match found.value {
                value if value.contains('&') => {
                    unescape(&value).map_err(damaged)?.to_string().into()
                }
                value => value,
            }));
        }
    }
    Ok(None)
}

pub fn flag(tag: &BytesStart, name: &str) -> Result<Option<bool>> {
    Ok(attribute(tag, name)?.map(|value| value == "1" || value.eq_ignore_ascii_case("true")))
}

pub fn count(tag: &BytesStart, name: &str) -> Result<Option<u32>> {
    let read = |text: Cow<str>| {
        text.trim().parse().map_err(|_| damaged(format_args!("{name} is '{text:.20}'")))
    };
    attribute(tag, name)?.map(read).transpose()
}
