//! Any bytes as the sheet inside a sound workbook, as a changed archive seldom passes its checksum.
//! The first byte picks the reader.
#![no_main]

use std::io::{Cursor, Write};

use zip::CompressionMethod::Stored;
use zip::write::{SimpleFileOptions, ZipWriter};

const TYPES: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

fn workbook(sheet: &[u8]) -> Vec<u8> {
    let link = |kind: &str, target: &str| {
        let link = format!(r#"<Relationship Id="rId1" Type="{TYPES}/{kind}" Target="{target}"/>"#);
        format!("<Relationships>{link}</Relationships>")
    };
    let sheets = r#"<sheets><sheet name="a" sheetId="1" r:id="rId1"/></sheets>"#;
    let parts: [(&str, Vec<u8>); 6] = [
        ("_rels/.rels", link("officeDocument", "xl/workbook.xml").into()),
        ("xl/workbook.xml", format!(r#"<workbook xmlns:r="{TYPES}">{sheets}</workbook>"#).into()),
        ("xl/_rels/workbook.xml.rels", link("worksheet", "worksheets/sheet1.xml").into()),
        // The second style is a date's.
        (
            "xl/styles.xml",
            r#"<styleSheet><cellXfs><xf/><xf numFmtId="14"/></cellXfs></styleSheet>"#.into(),
        ),
        ("xl/sharedStrings.xml", "<sst><si><t>date</t></si><si><t>EUR-ESTR</t></si></sst>".into()),
        ("xl/worksheets/sheet1.xml", sheet.into()),
    ];
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in parts {
        archive.start_file(name, SimpleFileOptions::default().compression_method(Stored)).unwrap();
        archive.write_all(&content).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Some((&reader, sheet)) = bytes.split_first() {
        bermudan_fuzz::read_file(reader, &workbook(sheet));
    }
});
