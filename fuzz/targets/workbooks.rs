//! Any bytes as one part of a sound workbook, as a changed archive seldom passes its checksum.
//! The first byte picks the reader, and the second the format and the part.
#![no_main]

use std::io::{Cursor, Read, Write};
use std::sync::LazyLock;

use zip::CompressionMethod::Stored;
use zip::ZipArchive;
use zip::write::{SimpleFileOptions, ZipWriter};

const TYPES: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

type Parts = Vec<(&'static str, Vec<u8>)>;

static XLSX: LazyLock<Parts> = LazyLock::new(|| {
    let link = |kind: &str, target: &str| {
        let link = format!(r#"<Relationship Id="rId1" Type="{TYPES}/{kind}" Target="{target}"/>"#);
        format!("<Relationships>{link}</Relationships>")
    };
    let sheets = r#"<sheets><sheet name="a" sheetId="1" r:id="rId1"/></sheets>"#;
    vec![
        ("_rels/.rels", link("officeDocument", "xl/workbook.xml").into()),
        ("xl/workbook.xml", format!(r#"<workbook xmlns:r="{TYPES}">{sheets}</workbook>"#).into()),
        ("xl/_rels/workbook.xml.rels", link("worksheet", "worksheets/sheet1.xml").into()),
        // The second style is a date's.
        (
            "xl/styles.xml",
            r#"<styleSheet><cellXfs><xf/><xf numFmtId="14"/></cellXfs></styleSheet>"#.into(),
        ),
        ("xl/sharedStrings.xml", "<sst><si><t>date</t></si><si><t>EUR-ESTR</t></si></sst>".into()),
        ("xl/worksheets/sheet1.xml", include_bytes!("../seeds/workbooks/curves.txt")[2..].into()),
    ]
});

static XLSB: LazyLock<Parts> = LazyLock::new(|| {
    let file = include_bytes!("../../tests/data/workbooks/desk_1900.xlsb");
    let mut archive = ZipArchive::new(Cursor::new(file)).unwrap();
    let names = [
        "xl/workbook.bin",
        "xl/_rels/workbook.bin.rels",
        "xl/styles.bin",
        "xl/sharedStrings.bin",
        "xl/worksheets/sheet2.bin",
    ];
    let part = |name| {
        let mut content = Vec::new();
        archive.by_name(name).unwrap().read_to_end(&mut content).unwrap();
        (name, content)
    };
    names.map(part).into()
});

fn zipped(parts: &[(&str, Vec<u8>)], changed: &str, content: &[u8]) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    let others = parts.iter().filter(|part| part.0 != changed).map(|part| (part.0, &part.1[..]));
    for (name, content) in others.chain([(changed, content)]) {
        archive.start_file(name, SimpleFileOptions::default().compression_method(Stored)).unwrap();
        archive.write_all(content).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn compound(stream: &[u8]) -> Vec<u8> {
    let mut file = cfb::CompoundFile::create(Cursor::new(Vec::new())).unwrap();
    file.create_stream("Workbook").unwrap().write_all(stream).unwrap();
    file.into_inner().into_inner()
}

/// The digits 0 to 7 pick the parts in this order.
fn workbook(pick: u8, part: &[u8]) -> Vec<u8> {
    match pick % 8 {
        0 => zipped(&XLSX, "xl/worksheets/sheet1.xml", part),
        1 => zipped(&XLSX, "xl/workbook.xml", part),
        2 => zipped(&[], "content.xml", part),
        3 => compound(part),
        4 => zipped(&XLSB, "xl/worksheets/sheet2.bin", part),
        5 => zipped(&XLSB, "xl/workbook.bin", part),
        6 => zipped(&XLSB, "xl/styles.bin", part),
        // A whole file, so that the archive itself is changed.
        _ => part.into(),
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let [reader, pick, part @ ..] = bytes {
        bermudan_fuzz::read_file(*reader, &workbook(*pick, part));
    }
});
