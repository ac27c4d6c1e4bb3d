//! Character sets, shifts, soft fonts and UTF-8.

use goldkey_termdb::Charset;

use super::{SMALL, bytes, check, fed, rows};
use crate::support::sized;

fn in_set(terminal: &str, charset: Charset, sent: &[u8]) -> String {
    rows(&fed(|| sized(terminal, SMALL).with_charset(charset), sent).screen())
}

#[test]
fn sets_are_designated_and_shifted_in() {
    check("vt100 vt220 xterm", &[("^(0lq^(Bq^)A#\x0e#\x0f#", "┌─q#£#"), ("^(0^(?q", "─")]);
    check(
        "vt220",
        &[
            ("\u{e9}\u{d7}\u{a4}\u{ff}", "éŒ⸮"),
            ("^*0^Nqq^+<\u{8f}ii", "─qéi"),
            ("^*0^+A^nq^o#\x0fq", "─£q"),
            ("^)0^~\u{f1}^}\u{f1}^+A^|\u{a3}", "─ñ£"),
        ],
    );
    check("vt220", &[("^-A\x0eW", "W")]);
    check("vt320", &[("^-A\x0eW^~\u{ff}", "×ÿ")]);
}

#[test]
fn national_sets_need_national_mode() {
    check("vt220", &[("^(K[^[?42h^(K[^(7@^[?42l[", "[ÄÉ[")]);
    check("vt100", &[("^[?42h^(K[", "[")]);
    assert_eq!(in_set("vt220", Charset::German, &bytes("[^(B[^c[")), "Ä");
    assert_eq!(in_set("vt100", Charset::British, b"#"), "£");
}

#[test]
fn a_soft_font_is_shown_as_a_substitute() {
    let load = "^P1;1;1{ @ogcacgo/B?????B^\\";
    check(
        "vt220",
        &[
            (&format!("{load}^( @a b^(Bc"), "▒ ▒c"),
            (&format!("{load}^P1;1;2{{ @^\\^( @a"), "a"),
            (&format!("{load}^c^( @a"), "a"),
            (&format!("^P1;1;1{{&%c{}^\\^)&%c\x0ea", "ogcacgo/B?????B;".repeat(400)), "▒"),
        ],
    );
}

#[test]
fn utf8_is_decoded_however_it_is_split() {
    for (sent, wanted) in [
        ("éaé日😀", "éaé日😀"),
        ("e\u{301}x\u{301}\u{200d}か\u{3099}", "éxが"),
        ("012345678日", "012345678|日"),
        ("012345678e\u{301}", "012345678é"),
        ("日本語\r\x1b[Ca\x1b[C\x1b[P", " a 語"),
        ("日本語日本\r\x1b[@", " 日本語日"),
        ("\u{9b}2Ca\x1b]0;\u{271c}x\x07", "2Ca"),
    ] {
        assert_eq!(in_set("xterm", Charset::Utf8, sent.as_bytes()), wanted);
    }
    assert_eq!(in_set("vt100", Charset::Utf8, "é".as_bytes()), "é");
    assert_eq!(in_set("xterm", Charset::Latin1, b"\xe9\xd7\x9bCa"), "é× a");
}

#[test]
fn broken_utf8_is_replaced_as_the_standard_library_replaces_it() {
    for sent in
        [b"\xc3a".as_slice(), b"\xc0\x80", b"\xed\xa0\x80", b"\xf0\x9f\x98a", b"\xff\xf4\x90a"]
    {
        assert_eq!(in_set("xterm", Charset::Utf8, sent), String::from_utf8_lossy(sent));
    }
}
