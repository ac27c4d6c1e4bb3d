//! What is kept of a file, and which files are refused.

use goldkey_engine::form_editor::{Draft, Effect};

use crate::author::{AWKWARD, Author, EXPORTED, draft, edited, samples, vt100};

#[test]
fn every_sample_is_saved_byte_for_byte_after_a_visit_to_each_phase() {
    assert!(samples().len() > 20);
    for (name, file) in samples() {
        let mut author = Author::try_open(draft(&name, &file), vt100()).unwrap();
        author.types("f<RETURN><RETURN>l<RETURN>^Mo<RETURN>^Mt<RETURN>^Ma<RETURN>^N^N^N^M");
        assert_eq!(author.save(), file, "{name}");
    }
}

#[test]
fn typing_and_erasing_again_leaves_no_trace() {
    assert_eq!(edited(AWKWARD, "l<RETURN><15 DOWN>abc<3 DELETE>"), AWKWARD);
}

#[test]
fn an_edit_changes_only_its_own_words() {
    let part = "LAYOUT
| +-----------------+
| | Code  _______   |
| | Name  ________  |
| +-----------------+
;
FIELD NAME='NUMBER' PICTURE='AA-9999' UPPERCASE MUST_FILL  ! as on the label
    HELP='Such as VT-0220';
field name=name;
";
    type Changes<'a> = &'a [(&'a str, &'a str)];
    let cases: &[(&str, &str, Changes)] = &[
        (part, "l<RETURN><2 DOWN><3 RIGHT>Title", &[("| Name ", "| Title")]),
        (part, "a<RETURN><CTRL-U>code^M", &[("NAME='NUMBER'", "NAME=CODE")]),
        (part, "a<RETURN><9 TAB>n^M", &[("UPPERCASE MUST_FILL", "UPPERCASE")]),
        (part, "l<RETURN><TAB>^X<2 RIGHT>^V", &[("Code  _______  ", "Code    _______")]),
        (
            EXPORTED,
            "l<RETURN><DOWN>Code",
            &[("TEXT (2,1) 'Name'\n    REVERSE \n    ;", "TEXT (2,1) 'Code' REVERSE;")],
        ),
        (EXPORTED, "l<RETURN><2 TAB>^X<DOWN>^V", &[("(3,8)", "(4,8)")]),
        (
            EXPORTED,
            "o<RETURN><TAB><TAB> ",
            &[("\nORDER BEGIN_WITH = 1\n    NAME='B' \n    NAME='A' \n    ;\n", "\n")],
        ),
        (EXPORTED, "f<RETURN><TAB><CTRL-U>1<RETURN>", &[("WIDTH=80", "WIDTH=132")]),
        (
            AWKWARD,
            "l<RETURN><11 RIGHT>#",
            &[(
                "text (1,12) '#1 ! no comment' ! c4\n ;",
                "! c4\nTEXT (1,12) '#1 ! no comment' CHARACTER_SET=US;",
            )],
        ),
    ];
    for (file, script, changes) in cases {
        let wanted = changes.iter().fold(file.to_string(), |file, (old, new)| {
            assert!(file.contains(old), "{old}");
            file.replacen(old, new, 1)
        });
        assert_eq!(edited(file, script), wanted, "{script}");
    }
}

#[test]
fn comments_outlive_what_they_stood_beside() {
    let file = "TEXT (1,1) 'a';\n! above\nFIELD NAME=X (2,1) ! within\n PICTURE='X'; ! after\n";
    assert_eq!(
        edited(file, "l<RETURN><TAB><CTRL-U>"),
        "TEXT (1,1) 'a';\n! above\n! within\n! after\n"
    );
}

#[test]
fn a_file_keeps_its_encoding_and_its_line_ends() {
    let stores: [fn(&str) -> Vec<u8>; 5] = [
        |text| text.replace('\n', "\r\n").into(),
        |text| format!("\u{FEFF}{text}").into(),
        |text| text.replace('\n', "\r").chars().map(|c| c as u8).collect(),
        |text| format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| [text.as_bytes(), b"\x1A\0\0"].concat(),
    ];
    for store in stores {
        let mut author = Author::open(store("! é\nTEXT (1,1) 'Café';\n"));
        let saved = author.types("l<RETURN>K").try_save();
        assert_eq!(saved, Ok(store("! é\nTEXT (1,1) 'Kafé';\n")));
    }
    let mut latin = Author::open(b"TEXT (1,1) '\xE9';\r\n");
    assert_eq!(latin.types("l<RETURN><RIGHT>日").save(), "TEXT (1,1) 'é';\r\nTEXT (1,2) '日';\r\n");
    let counted = b"\x0F\0TEXT (1,1) 'a';\0";
    assert_eq!(Author::open(counted).try_save().unwrap(), counted);
}

#[test]
fn a_new_or_replaced_form_leaves_the_others_alone() {
    let file = "FORM NAME=G; TEXT (1,1) 'g';\n! about F\nFORM NAME=F; TEXT (1,1) 'old';\n! end";
    let new = "FORM NAME=F;\n\nTEXT (1,1) 'x';\n\nEND_OF_FORM;\n";
    let saved = |draft| Author::try_open(draft, vt100()).unwrap().types("l<RETURN>x").save();
    let replaced = saved(Draft { afresh: true, ..draft("f", file) });
    assert_eq!(replaced, format!("FORM NAME=G; TEXT (1,1) 'g';\n! about F\n{new}! end"));
    assert_eq!(saved(draft("H", file)), format!("{file}\n\n{}", new.replace("=F", "=H")));
    assert_eq!(saved(Draft { afresh: true, ..draft("F", "FIELD ((") }), new);
}

#[test]
fn a_file_that_cannot_be_edited_is_refused_with_its_cause() {
    let long = format!("!{}\nTEXT (1,1) 'a';", "x".repeat(300_000));
    for (file, cause) in [
        ("FIELD NAME=A (1,1);", "%FDU-E-NOPICTURE"),
        ("FORM NAME=F; TEXT (1,1) 'a'; FORM NAME=G; TEXT;", "%FED-E-FAULTY"),
        ("one\0two, and more", "%FED-E-UNREADABLE"),
        (&long, "%FED-E-TOOBIG"),
    ] {
        let shown = Author::try_open(draft("F", file), vt100()).err().unwrap();
        assert!(shown.contains(cause), "{shown}");
    }
}

#[test]
fn a_save_that_fails_keeps_the_work() {
    let mut author = Author::open("");
    assert!(author.try_save().unwrap_err().contains("neither text nor fields"));
    author.types("^Ml<RETURN>work").disk.lock().unwrap().is_full = true;
    let said = author.try_save().unwrap_err();
    assert!(said.contains("no room") && said.contains("kept in f.unsaved"), "{said}");
    assert!(author.files().read_text("f.unsaved".as_ref()).unwrap().contains("'work'"));
    author.disk.lock().unwrap().is_full = false;
    assert!(author.save().contains("'work'"));
    assert!(author.files().read("f.unsaved".as_ref()).is_err());
}

#[test]
fn nothing_is_written_unless_the_answer_is_yes() {
    for leaving in ["^Qn<RETURN>", "<CTRL-C><CTRL-C>"] {
        let mut author = Author::open(EXPORTED);
        assert_eq!(author.types("l<RETURN>x").types(leaving).effect, Some(Effect::Quit));
        assert_eq!(author.disk.lock().unwrap().saved, None);
    }
}

#[test]
fn control_y_keeps_changes_apart_and_the_next_session_is_told() {
    let file = "TEXT (1,1) 'a'; ! kept\n";
    let mut first = Author::open(file);
    let files = first.types("l<RETURN><CTRL-Y>").files().clone();
    let kept = |name: &str| files.read_text(name.as_ref()).ok();
    assert_eq!(kept("f.unsaved"), None);
    first.types("b<CTRL-Y>");
    let mut second = Author::among(files.clone(), draft("F", file), vt100()).unwrap();
    assert!(second.notice().starts_with("f.unsaved holds changes"));
    second.types("l<RETURN>c<CTRL-Y>");
    assert_eq!(kept("f.unsaved"), Some(file.replace('a', "b")));
    assert_eq!(kept("f.unsaved2"), Some(file.replace('a', "c")));
    assert_eq!(second.disk.lock().unwrap().saved, None);
}

#[test]
fn what_the_editor_does_not_edit_goes_with_its_field() {
    let items = "SUPERVISOR_ONLY ACTION_ROUTINE='CHECK':'1'";
    let data = "NAMED_DATA INDEX=1 NAME='A' DATA='x';";
    let file = format!("FIELD NAME=A (1,1) {items} PICTURE='X';\n{data}\n");
    let saved = edited(&file, "l<RETURN>^X<DOWN>^V<DOWN>^V<UP>^Ab<RETURN>");
    let field = |name, line| format!("FIELD NAME={name} ({line},1) {items} PICTURE='X';");
    let words = Vec::from_iter(saved.split_whitespace()).join(" ");
    assert_eq!(words, format!("{} {} {data}", field("B", 2), field("A1", 3)));
}

#[test]
fn what_screen_formatting_adds_is_kept_through_an_edit() {
    let file = include_str!("../../../fixtures/formatting/everything.flg");
    let mut author = Author::try_open(draft("EVERYTHING", file), vt100()).unwrap();
    author.types("f<RETURN><RETURN>l<RETURN>^Mo<RETURN>^Mt<RETURN>^Ma<RETURN>^N^N^N^M");
    assert_eq!(author.save(), file);
    let mut author = Author::try_open(draft("EVERYTHING", file), vt100()).unwrap();
    author.types("l<RETURN><2 DOWN><2 RIGHT>Consumer");
    assert_eq!(author.save(), file.replace("'Customer'", "'Consumer'"));
}
