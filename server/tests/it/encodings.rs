//! Files as editors save them.

use serde_json::{Value, json};

use crate::support::{descent, folder_with, strings};

const PROGRAM: &str = "-- é\ncafé = λx. x\n\tx\nf n = λ_. f (café n) n\n";

fn checked(bytes: &[u8]) -> Value {
    let folder = folder_with(&[]);
    std::fs::write(folder.path().join("a.lam"), bytes).unwrap();
    descent(folder.path(), &["check", "--format", "json", "a.lam"], "").json()["files"][0].take()
}

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

#[test]
fn every_way_of_saving_gives_the_same_report() {
    let (expected, marked) = (checked(PROGRAM.as_bytes()), format!("\u{feff}{PROGRAM}"));
    assert_eq!(json!([expected["diagnostics"][0]["line"], expected["diagnostics"][0]["column"]]), json!([4, 11]));
    let texts = [
        marked.clone(),
        PROGRAM.replace('\n', "\r\n"),
        PROGRAM.replace('\n', "\r"),
        PROGRAM.replace(' ', "\u{a0}"),
        PROGRAM.trim_end().into(),
    ];
    let wide = [
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(PROGRAM, u16::to_le_bytes),
        utf16(PROGRAM, u16::to_be_bytes),
    ];
    for bytes in texts.map(String::into_bytes).into_iter().chain(wide) {
        assert_eq!(checked(&bytes), expected, "{bytes:?}");
    }
}

#[test]
fn a_legacy_code_page_is_read_and_named() {
    for (bytes, encoding) in [
        (&b"caf\xe9 = \\x. x -- \xa9\n"[..], "windows-1252"),
        (b"f = \xebx. x\n", "windows-1253"),
        (b"no\xebl = 1\n", "windows-1252"),
        (b"f = \x83\xc9x. x\n", "Shift_JIS"),
        (b"-- \xce\xbb\xd6\xc3\nf = \xa6\xcbx. x\n", "GBK"),
        (b"f = \xa5\xebx. x\n", "EUC-KR"),
        (b"f = \xce\xbbx. x -- \xe9\n", "UTF-8"),
    ] {
        let report = checked(bytes);
        assert_eq!(
            (strings(&report["results"], "verdict"), strings(&report["diagnostics"], "severity")),
            (vec!["terminates"], vec!["info"]),
            "{encoding}"
        );
        assert!(strings(&report["diagnostics"], "message")[0].contains(encoding), "{report}");
    }
}

#[test]
fn what_is_not_text_gets_one_message_that_names_the_cause() {
    for (bytes, cause) in [
        (&b"\x7fELF\x02\x01\0\0\x90\x91\x92"[..], "binary"),
        (b"\xff\xfe\0\0f\0\0\0", "UTF-32"),
        (b"ok = 1\nf = \xce\xbbx. \xff", "not valid"),
    ] {
        let report = checked(bytes);
        assert_eq!(strings(&report["diagnostics"], "code"), ["encoding"]);
        assert!(strings(&report["diagnostics"], "message")[0].contains(cause), "{report}");
    }
}

#[test]
fn formatting_keeps_the_encoding_and_the_line_ends() {
    let wide = |text: &str| utf16(&format!("\u{feff}{text}"), u16::to_be_bytes);
    let cases = [
        (wide("f=λx.x\r\ng=f"), wide("f = λx. x\r\ng = f\r\n"), 0),
        (b"caf\xe9=1\r".to_vec(), b"caf\xe9 = 1\r".to_vec(), 0),
        (b"f=\xce\xbbx.x --\xff".to_vec(), b"f=\xce\xbbx.x --\xff".to_vec(), 2),
    ];
    for (before, after, status) in cases {
        let folder = folder_with(&[]);
        std::fs::write(folder.path().join("a.lam"), before).unwrap();
        assert_eq!(descent(folder.path(), &["fmt", "a.lam"], "").status, status);
        assert_eq!(std::fs::read(folder.path().join("a.lam")).unwrap(), after);
    }
}

fn formatted(bytes: &[u8]) -> (i32, Vec<u8>) {
    let folder = folder_with(&[]);
    std::fs::write(folder.path().join("a.lam"), bytes).unwrap();
    (descent(folder.path(), &["fmt", "a.lam"], "").status, std::fs::read(folder.path().join("a.lam")).unwrap())
}

#[test]
fn formatting_keeps_every_byte_of_a_comment() {
    // Shift_JIS, GBK, UTF-8 beside Latin-1, and UTF-8. To Windows-1252 the byte A0 is a space.
    for comment in [&b"\x82\xb3\x82\xa0"[..], b"\xc4\xa3\xb9\xa0", b"\xe9 voil\xc3\xa0", b"a\xc2\xa0\xe3\x80\x80"] {
        let with = |code: &[u8]| [b"-- ", comment, code].concat();
        assert_eq!(formatted(&with(b" \nf=1")), (0, with(b"\nf = 1\n")));
    }
}

#[test]
fn formatting_stands_back_where_a_guessed_code_page_could_cost_a_character() {
    for bytes in [
        // UTF-8 names, which Windows-1252 would cut short and cut in two.
        &b"-- \xe9\nvoil\xc3\xa0=1\n"[..],
        b"-- \xe9\nf=caf\xc3\xa9\n",
        // Shift_JIS has two spellings of this character, and would write the other.
        b"-- \xed\x40\nf=\x83\xc9x.x\n",
    ] {
        assert_eq!(formatted(bytes), (2, bytes.to_vec()));
    }
}

#[test]
fn a_pragma_may_end_in_any_white_space() {
    assert_eq!(checked("-- descent: by-name\u{3000}\nY (λf. 0)".as_bytes())["diagnostics"], json!([]));
}
