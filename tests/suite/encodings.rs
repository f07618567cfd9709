//! A formula file reads the same however it was saved.

use polarform::{ErrorKind, Formula, decode};

const TEXT: &str = "# café\nx = 2·t²\n\n\ty = t³ – 1\u{a0}\n";

#[test]
fn every_encoding_and_line_ending_reads_alike() {
    let expected: Formula = "2*t^2, t^3 - 1".parse().unwrap();
    for text in ["\n", "\r\n", "\r"].map(|ending| TEXT.replace('\n', ending)) {
        let marked = format!("\u{feff}{text}");
        let utf16 =
            |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<_>>();
        for bytes in [
            text.clone().into_bytes(),
            marked.replace('=', "\u{200b}=\u{2060}").into_bytes(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(&text, u16::to_le_bytes),
            utf16(&text, u16::to_be_bytes),
            text.chars().map(|c| if c == '–' { 0x96 } else { c as u8 }).collect(),
        ] {
            assert_eq!(decode(&bytes).unwrap().parse::<Formula>().unwrap(), expected, "{bytes:?}");
        }
    }
}

#[test]
fn other_bytes_are_refused_by_name() {
    for (bytes, words) in [
        (&b"\xff\xfe\0\0t\0\0\0"[..], "UTF-32"),
        (b"\xff\xfet\0^", "cut short"),
        (b"t\xc2\xb2 +\n t\xb3", "line 2"),
        (b"\x89PNG\r\n\x1a\n\0", "not text"),
    ] {
        let error = decode(bytes).unwrap_err();
        assert!(error.kind() == ErrorKind::Encoding && error.to_string().contains(words), "{error}");
    }
}
