//! Any bytes as the file of any kind of table. The first byte picks the reader.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Some((&reader, content)) = bytes.split_first() {
        bermudan_fuzz::read_file(reader, content);
    }
});
