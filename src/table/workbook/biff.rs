//! The records of Excel's binary formats, and their fields.

use encoding_rs::Encoding;

use super::damaged;
use crate::base::error::{Error, Result};

const CONTINUE: u16 = 0x3c;

/// What is left of a record.
pub struct Fields<'a> {
    bytes: &'a [u8],
    /// The records of an xls that carry on this one, with their headers.
    continued: &'a [u8],
}

/// How an xls writes text.
#[derive(Clone, Copy)]
pub enum Letters {
    Unicode,
    /// Before Excel 97.
    CodePage(&'static Encoding),
}

fn short() -> Error {
    damaged("a record is cut short")
}

/// Takes the kind and the body of an xls record off the front of `stream`.
fn split<'a>(stream: &mut &'a [u8]) -> Result<(u16, &'a [u8])> {
    // Not through `Fields`: it calls this when its bytes run out, so a short header would recurse.
    let (&[a, b, c, d], rest) = stream.split_first_chunk().ok_or_else(short)?;
    let (kind, length) = (u16::from_le_bytes([a, b]), u16::from_le_bytes([c, d]));
    let body;
    (body, *stream) = rest.split_at_checked(length.into()).ok_or_else(short)?;
    Ok((kind, body))
}

/// Takes the next record of an xls, with those that carry it on.
pub fn record<'a>(stream: &mut &'a [u8]) -> Result<(u16, Fields<'a>)> {
    let (kind, bytes) = split(stream)?;
    let after = *stream;
    while stream.starts_with(&CONTINUE.to_le_bytes()) {
        split(stream)?;
    }
    Ok((kind, Fields { bytes, continued: &after[..after.len() - stream.len()] }))
}

impl<'a> Fields<'a> {
    pub fn of(bytes: &'a [u8]) -> Self {
        Self { bytes, continued: &[] }
    }

    /// The bytes before the next break.
    pub fn left(&self) -> usize {
        self.bytes.len()
    }

    pub fn is_spent(&self) -> bool {
        self.bytes.is_empty() && self.continued.is_empty()
    }

    pub fn u8(&mut self) -> Result<u8> {
        loop {
            match self.bytes.split_off_first() {
                Some(&byte) => return Ok(byte),
                None => self.bytes = split(&mut self.continued)?.1,
            }
        }
    }

    pub fn array<const N: usize>(&mut self) -> Result<[u8; N]> {
        let mut array = [0; N];
        for byte in &mut array {
            *byte = self.u8()?;
        }
        Ok(array)
    }

    pub fn u16(&mut self) -> Result<u16> {
        self.array().map(u16::from_le_bytes)
    }

    pub fn u32(&mut self) -> Result<u32> {
        self.array().map(u32::from_le_bytes)
    }

    pub fn skip(&mut self, count: u32) -> Result<&mut Self> {
        (0..count).try_for_each(|_| self.u8().map(drop))?;
        Ok(self)
    }

    /// An RkNumber: an integer or the top of a float, perhaps in hundredths.
    pub fn short_number(&mut self) -> Result<f64> {
        let bits = self.u32()?;
        let number = match bits & 2 {
            0 => f64::from_bits(u64::from(bits & !3) << 32),
            _ => f64::from(bits.cast_signed() >> 2),
        };
        Ok(if bits & 1 == 0 { number } else { number / 100.0 })
    }

    /// A string of an xls, after its length. Its formatting and phonetics are passed over.
    pub fn text(&mut self, length: u16, letters: Letters) -> Result<String> {
        if let Letters::CodePage(encoding) = letters {
            let bytes: Vec<u8> = (0..length).map(|_| self.u8()).collect::<Result<_>>()?;
            return Ok(encoding.decode_without_bom_handling(&bytes).0.into());
        }
        // Some writers give empty text no flags.
        let flags = if length == 0 && self.is_spent() { 0 } else { self.u8()? };
        let runs = if flags & 8 == 0 { 0 } else { self.u16()? };
        let phonetics = if flags & 4 == 0 { 0 } else { self.u32()? };
        let (mut is_wide, mut units) = (flags & 1 != 0, Vec::new());
        for _ in 0..length {
            // After a break, the width is given again.
            while self.bytes.is_empty() {
                is_wide = self.u8()? & 1 != 0;
            }
            units.push(if is_wide { self.u16()? } else { self.u8()?.into() });
        }
        self.skip(4 * u32::from(runs))?.skip(phonetics)?;
        Ok(String::from_utf16_lossy(&units))
    }
}
