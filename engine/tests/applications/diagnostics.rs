//! What is wrong with a definition, and where (TDMS Reference Manual, appendices A and B).

use goldkey_engine::source::Severity;

use crate::desk::{compile, faults, load, table};

/// Each row is a source with `^` before every fault, and the faults' identifiers.
#[track_caller]
fn marked(rows: &[(&str, &str)], first_line: usize, found: impl Fn(&str) -> Vec<String>) {
    table(rows, |&(source, ids)| {
        let marks = (first_line..).zip(source.lines()).flat_map(|(line, text)| {
            let marks = text.match_indices('^').enumerate();
            marks.map(move |(earlier, (at, _))| format!("{line}:{}", at - earlier + 1))
        });
        let expected = marks.zip(ids.split(' ')).map(|(at, id)| format!("{at} {id}"));
        assert_eq!(source.matches('^').count(), ids.split(' ').count(), "{source}");
        (found(&source.replace('^', "")), expected.collect())
    });
}

#[track_caller]
fn requests(rows: &[(&str, &str)]) {
    let form = "FIELD NAME=A (1,1) PICTURE=3'X'; FIELD NAME=N (2,1) PICTURE=3'9';
        FIELD NAME=D (3,1) PICTURE='X' DISPLAY_ONLY; FIELD NAME=I (4,1) PICTURE='X' OCCURS=3;";
    let members = "A DATATYPE TEXT 3. N DATATYPE BYTE. V DATATYPE TEXT 1 ARRAY 3.
        M DATATYPE TEXT 1 ARRAY 2 2. Z DATATYPE TEXT 1 ARRAY 0:2. FLAGS DATATYPE BIT 8.
        F DATATYPE F_FLOATING. P DATATYPE PACKED DECIMAL 1. O DATATYPE OCTAWORD.";
    marked(rows, 3, |body| {
        let (application, report) = compile(form, members, &[&format!("USE FORM F;\n{body}")]);
        assert_eq!(application.is_some(), report.errors() == 0);
        faults(&report, Severity::Information)
    });
}

#[track_caller]
fn files(name: &str, rows: &[(&str, &str)]) {
    marked(rows, 1, |source| {
        let others = [("g.flg", "TEXT (1,1) 'g';"), ("ok.rdf", "END DEFINITION;")];
        faults(&load(&[others[0], others[1], (name, source)]).1, Severity::Information)
    });
}

#[test]
fn a_diagnostic_shows_its_place_and_a_mend() {
    let form = "FIELD NAME=PRICE (1,1) PICTURE='X';";
    let (_, report) = compile(form, "A DATATYPE TEXT 1.", &["USE FORM F; INPUT PRISE TO A;"]);
    let expected = "%RDU-E-NOSUCHFLD, form F has no field PRISE
  --> q1.rdf:2:19
 2 | USE FORM F; INPUT PRISE TO A;
   |                   ^^^^^
   = did you mean PRICE?
";
    assert_eq!(report.diagnostics(Severity::Error).collect::<String>(), expected);
}

#[test]
fn common_slips_get_the_mend_that_fits() {
    let plain = "FIELD NAME=A (1,1) PICTURE='X';";
    let rows = [
        ("FIELD NAME=PRISE (2,1) PICTURE='X';", "INPUT %ALL;", "did you mean PRICE?"),
        ("FIELD NAME=UNLIKE (2,1) PICTURE='X';", "INPUT %ALL;", ""),
        ("FIELD NAME=B (2,1) PICTURE=999;", "", "write '999'"),
        ("FIELD NAME=B (2,1) PICTURE=99.99;", "", "write '99.99'"),
        (
            "FIELD NAME=B (2,1) PICTURE='X(6)';",
            "",
            "to repeat a character, write a count first, as in 6'X'",
        ),
        ("", "CONTROL FIELD IS A 'a' WAIT; END CONTROL FIELD;", "add \":\""),
        ("", "CONTROL FIELD IS A 'a': WAIT; 'b' WAIT; END CONTROL FIELD;", "add \":\""),
        ("", "CONTROL FIELD IS A 'a': WAIT; NOMATCH WAIT; END CONTROL FIELD;", "add \":\""),
    ];
    table(&rows, |&(field, body, mend)| {
        let members = "A DATATYPE TEXT 1. PRICE DATATYPE TEXT 1.";
        let (_, report) =
            compile(&format!("{plain} {field}"), members, &[&format!("USE FORM F; {body}")]);
        let listing: String = report.diagnostics(Severity::Information).collect();
        let mends = listing.lines().filter_map(|line| line.trim_start().strip_prefix("= "));
        (mends.collect::<String>(), mend.to_owned())
    });
}

#[test]
fn syntax_of_requests() {
    requests(&[
        ("^OUTPT A TO A;", "E-MISPELKWD"),
        ("^FROBNICATE;", "E-SYNTAXERR"),
        ("INPUT A ^A;", "E-NOKEYPUNC"),
        ("WAIT^\nWAIT;", "E-NOSEMICLN"),
        ("WAIT ^#;", "E-ILLCHAR"),
        ("WAIT ^/LOG;", "E-ILLSLSHCHR"),
        ("DESCRIPTION ^/* \x1b */;", "E-ILLDESCCHR"),
        ("INPUT A TO ^%ALL;", "E-ILLPERCENT"),
        ("MESSAGE LINE IS ^'open\n;", "E-UNTERMSTRG"),
        ("MESSAGE LINE IS ^'a\tb';", "E-ILLSTRGCHR"),
        ("LIGHT LIST 1, ^5;", "E-ILLEDNO"),
        ("RING BELL ^256;", "E-TOOMNYBEL"),
        ("NO RING BELL ^1;", "E-NOBELLNUM"),
        ("DISPLAY FORM F WITH OFFSET ^23;", "E-ILLOFFSET"),
        ("%INCLUDE ^'nowhere';", "E-ERROPNINCL"),
        ("^%INCLUDE;", "E-NOINCLFIL"),
        ("^CONTROL FIELD IS A 'x': WAIT;", "E-NOKEYPUNC"),
        ("CONTROL FIELD IS A 'x': ^RECORD IS R; END CONTROL FIELD;", "E-FNDSYNTER"),
    ]);
}

#[test]
fn program_keys() {
    requests(&[
        ("PROGRAM KEY IS ^'A'\nRETURN 'a' TO A; END PROGRAM KEY;", "E-ILLPRKNAM"),
        ("PROGRAM KEY IS GOLD ^'AB'\nRETURN 'a' TO A; END PROGRAM KEY;", "E-ILLKEYLEN"),
        ("PROGRAM KEY IS GOLD ^'é'\nRETURN 'a' TO A; END PROGRAM KEY;", "E-ILLKBDKEY"),
        ("PROGRAM KEY IS KEYPAD ^'A'\nRETURN 'a' TO A; END PROGRAM KEY;", "E-ILLKPDKEY"),
        (
            "^^PROGRAM KEY IS KEYPAD '1' RETURN 'a' TO A; END PROGRAM KEY;",
            "W-KEYMAYNOT W-KPMNOTSET",
        ),
        ("^PROGRAM KEY IS GOLD 'A' END PROGRAM KEY;", "E-PRKNOACTS"),
        (
            "PROGRAM KEY IS GOLD 'A' RETURN 'a' TO A; ^RETURN '1' TO N; END PROGRAM KEY;",
            "E-MULPRKINP",
        ),
        (
            "PROGRAM KEY IS GOLD 'A' OUTPUT 'a' TO A; ^MESSAGE LINE IS 'a'; END PROGRAM KEY;",
            "E-MULPRKOUT",
        ),
        ("PROGRAM KEY IS GOLD 'A' ^INPUT A TO A; END PROGRAM KEY;", "E-FNDSYNTER"),
    ]);
}

#[test]
fn mappings() {
    requests(&[
        ("INPUT A TO ^NOWHERE;", "E-NOSUCHFLD"),
        ("BOLD FIELD ^NOWHERE;", "E-NOSUCHFLD"),
        ("INPUT ^D TO A;", "E-FRMNOINP"),
        ("^DISPLAY FORM F;", "E-TOOMANACT"),
        ("MESSAGE LINE IS 'a'; ^MESSAGE LINE IS 'b';", "E-ILLMSGLIN"),
        ("INPUT ^N TO FLAGS;", "E-BITFLDUNS"),
        ("INPUT ^N TO O; OUTPUT ^O TO N;", "E-ILLDSTDAT E-ILLSRCDAT"),
        ("OUTPUT ^'long' TO A; RETURN ^'long' TO A;", "W-OUTSTRTRU E-OUTSTRTRU"),
        (
            "OUTPUT ^'x' TO N; OUTPUT ^'long' TO N; RETURN ^'x' TO N;",
            "E-INVNBDS E-INVNBDS E-INVNBDS",
        ),
        ("RETURN ^'-1' TO N, ^'256' TO N, ^'10' TO P;", "E-INVCVT E-INTOVF E-DECOVF"),
        ("RETURN ^'1E99' TO F, ^'1E-99' TO F;", "E-FLTOVF E-FLTUND"),
        ("OUTPUT ^A TO N;", "W-POSINVDAT"),
    ]);
}

#[test]
fn subscripts() {
    requests(&[
        ("OUTPUT V[^0] TO A;", "E-ILLSUBVAL"),
        ("OUTPUT V[^3 TO 1] TO I;", "E-REFLOWLRG"),
        ("OUTPUT ^V[4] TO A;", "E-REFSSOUT"),
        ("OUTPUT ^M[1] TO A, ^V[1, 1] TO A;", "E-REFFEWSS E-REFMANSS"),
        ("OUTPUT ^V TO A, ^A TO I;", "E-SRCMORDIM E-DSTMORDIM"),
        ("OUTPUT ^V TO I[1 TO 2], ^V[1 TO 2] TO I;", "E-SRCMORENT E-DSTMORENT"),
        ("OUTPUT ^Z TO I;", "W-CHNGBND"),
        ("OUTPUT ^V[%LINE] TO A;", "E-DEPREFINV"),
        ("OUTPUT ^V[%LINE = 1 TO 3] TO I;", "E-NOTINCTL"),
    ]);
}

#[test]
fn control_fields() {
    requests(&[
        ("CONTROL FIELD IS ^N '1': WAIT; END CONTROL FIELD;", "E-CTLNOTTEX"),
        ("CONTROL FIELD IS A ^'long': WAIT; END CONTROL FIELD;", "E-INVCONFLD"),
        ("CONTROL FIELD IS V 'a': BOLD FIELD ^I[%ENTRY]; END CONTROL FIELD;", "E-NAMNOTACT"),
        ("CONTROL FIELD IS V 'a': BOLD FIELD ^I[%LINE + 1]; END CONTROL FIELD;", "E-REFSSOUT"),
        (
            "CONTROL FIELD IS V 'a': CONTROL FIELD IS ^V[%LINE = 1 TO 2] 'a': WAIT;
            END CONTROL FIELD; END CONTROL FIELD;",
            "E-DEPNAMACT",
        ),
        (
            "CONTROL FIELD IS M 'a': CONTROL FIELD IS ^V 'a': WAIT;
            END CONTROL FIELD; END CONTROL FIELD;",
            "E-ACTDEPRNG",
        ),
    ]);
}

#[test]
fn headers_and_libraries() {
    files(
        "q.rdf",
        &[
            ("FORM IS ^NOWHERE; USE FORM NOWHERE; BOLD FIELD A; END DEFINITION;", "E-INVFRMDEF"),
            ("RECORD IS ^NOWHERE; RETURN 'a' TO A; END DEFINITION;", "E-INVRECDEF"),
            ("FORM IS G; USE FORM ^H; END DEFINITION;", "E-ACTFRMILL"),
            ("FORM IS G WITH NAME H; USE FORM ^G; END DEFINITION;", "E-ACTFRMILL"),
            ("FORMS ARE G, ^G; END DEFINITION;", "E-ILLUNQNAM"),
            ("FORM IS G; BOLD FIELD ^A; END DEFINITION;", "E-NOACTFRM"),
            ("FORM IS G; USE FORM G; ^INPUT %ALL; END DEFINITION;", "E-FRMNOFLDS"),
            ("FORM IS ^1G; END DEFINITION;", "E-ILLPTHNAM"),
            ("FORM IS G^(SECRET); END DEFINITION;", "I-PASSWORD"),
            ("FORM IS G^(A.B); END DEFINITION;", "E-ILLPASSCHR"),
            (&format!("FORM IS G^({}); END DEFINITION;", "A".repeat(65)), "E-PSWDTLONG"),
            (&format!("FORM IS G^({}); END DEFINITION;", "A".repeat(64)), "I-PASSWORD"),
            ("FORM IS G^(SECRET\nEND DEFINITION;", "E-UNTERMPASS"),
            ("WAIT;^", "E-NOKEYPUNC"),
            ("END DEFINITION; ^WAIT;", "E-SYNTAXERR"),
            ("CREATE REQUEST ^OK\nEND DEFINITION;", "E-DUPLICATE"),
        ],
    );
    files(
        "l.ldf",
        &[
            ("^END DEFINITION;", "E-NORLBEXT"),
            ("REQUEST IS ^NOWHERE; END DEFINITION;", "E-ILLNAME"),
            (
                "REQUEST IS OK; FILE IS ^'*'; ^FILE IS 'b'; END DEFINITION;",
                "E-ILLWLDCRD W-MULTFILIS",
            ),
        ],
    );
    let errors =
        |form, body| faults(&compile(form, "Z DATATYPE TEXT 1.", &[body]).1, Severity::Error);
    assert_eq!(errors("TEXT (2,1) 'a';", "USE FORM F WITH OFFSET 22;"), ["2:1 E-INVFRMOFF"]);
    assert_eq!(
        errors("FIELD NAME=A (1,1) PICTURE='X';", "USE FORM F; INPUT %ALL;"),
        ["2:13 E-NOMAPCRE"]
    );
}

#[test]
fn every_fault_in_a_request_is_reported_in_one_run() {
    requests(&[(
        "OUTPUT A TO ^;
        CONTROL FIELD IS A
            'a': RING BELL ^999; INPUT ^Q TO A;
            ^NOMTCH: WAIT^
        END CONTROL FIELD;
        PROGRAM KEY IS GOLD 'X' ^RETRUN 'a' TO ^Q; END PROGRAM KEY;
        INPUT ^D TO A;",
        "E-SYNTAXERR E-TOOMNYBEL E-NOSUCHFLD E-MISPELKWD E-NOSEMICLN E-MISPELKWD E-NOSUCHFLD E-FRMNOINP",
    )]);
}

#[test]
fn statements_of_a_form() {
    files(
        "f.flg",
        &[
            ("^", "E-CDD_FORM_EMPTY"),
            ("FORM NAME=^F;", "E-NO_FORM_IMAGE"),
            ("FORM WIDTH=^100; TEXT (^24,1) 'a';", "E-ILLWINDOW E-ILLWINDOW"),
            ("FORM HELP_FORM=^NOWHERE; TEXT (1,1) 'a';", "W-HLPFRMNOT"),
            ("FORM NAME=F; TEXT (1,1) 'a'; END_OF_FORM NAME=^H;", "E-ENDNAME"),
            ("TEXT ^(1,80) 'ab';", "E-PASTMARGIN"),
            ("FORM DBLSIZ=1; TEXT ^(1,41) 'a'; TEXT ^(2,1) 'a';", "E-PASTMARGIN E-PASTMARGIN"),
            ("SCROLL BEGIN_WITH=1 END_WITH=3; ^SCROLL BEGIN_WITH=3 END_WITH=4;", "E-ILLSCROLL"),
            ("SCROLL BEGIN_WITH=1 END_WITH=3; FIELD NAME=A ^(2,1) PICTURE='X';", "E-ILLSCROLL"),
            ("LAYOUT\n^|__ __\nFIELD NAME=A;", "E-LAYOUT"),
            ("LAYOUT\n|__\nFIELD NAME=A; FIELD NAME=^B;", "E-LAYOUT"),
            ("LAYOUT\n|__\nFIELD NAME=^A PICTURE='999';", "E-LAYOUT"),
            ("FIELD NAME=A (1,1) PICTURE='XX'; FIELD NAME=B ^(1,2) PICTURE='X';", "E-OVERLAP"),
            ("FIELD NAME=A (1,1) PICTURE='X'; FIELD NAME=^A (2,1) PICTURE='X';", "E-DUPFIELD"),
            (
                "FIELD NAME=A (1,1) PICTURE='X'; ORDER NAME=^B NAME=A NAME=^A;",
                "E-NOSUCHFLD E-ILLORDER",
            ),
            ("^FIELD (1,1) PICTURE='X';", "E-NO_FIELD_NAME"),
            ("FORM ^FUNCTION_KEY_ACTION_ROUTINE='R':'D'; TEXT (1,1) 'a';", "I-FMS_KEYUAR"),
            (
                "FORM ^PRE_HELP_ACTION_ROUTINE='R'; TEXT (1,1) 'a'; ^NAMED_DATA;",
                "I-FMS_HELPUAR I-FMS_NAMEDATA",
            ),
            (
                "TEXT (1,1) 'a'^\nFIELD NAME=A (2,1) PICTURE=^'Z';\nDRAW (3,1):^;\n^TXET ^(4,80) 'ab';",
                "E-NOSEMICLN E-ILLPICTURE E-NOKEYPUNC E-MISPELKWD E-PASTMARGIN",
            ),
        ],
    );
}

#[test]
fn items_of_a_field() {
    let rows = [
        ("FIELD NAME=^A;", "E-NOPICTURE"),
        ("FIELD NAME=^'A B' PICTURE='X';", "E-ILLNAME"),
        ("FIELD NAME=A DATE_FIELD=^9;", "E-ILLFORMAT"),
        ("FIELD NAME=^A PICTURE='X' INDEX=2;", "E-ILLINDEX"),
        ("FIELD NAME=^A PICTURE='99' FIXED_DECIMAL;", "E-CONFLICT"),
        ("FIELD NAME=^A PICTURE='A9' RIGHT_JUSTIFIED;", "E-CONFLICT"),
        ("FIELD NAME=^A PICTURE='X' SCALE=1;", "E-CONFLICT"),
        ("FIELD NAME=A PICTURE='X' DEFAULT=^'ab';", "E-ILLVALUE"),
        ("FIELD NAME=A PICTURE='9' DEFAULT=^'a';", "E-ILLVALUE"),
        ("FIELD NAME=A PICTURE='9.9' DEFAULT=^1.25;", "E-ILLVALUE"),
        ("FIELD NAME=A DATE_FIELD=3 DEFAULT=^'13/01/90';", "E-ILLVALUE"),
        ("FIELD NAME=A PICTURE='9' ^DEFAULT=CURRENT;", "E-ILLVALUE"),
        ("FIELD NAME=A PICTURE='9' RANGE=^5:1;", "E-ILLVALID"),
        ("FIELD NAME=A PICTURE='9' ^SIZE=UNSIGNED_BYTE;", "E-ILLVALID"),
        ("FIELD NAME=A PICTURE='9' ^CHECK_DIGIT=300;", "E-ILLVALID"),
        ("FIELD NAME=A PICTURE='X' ^CHOICE='a' ABBREVIATE=' ';", "E-ILLVALID"),
        ("FIELD NAME=A PICTURE='X' CHOICE='a' ABBREVIATE=1 ^ABBREVIATE='*';", "E-ILLABBREV"),
        ("FIELD NAME=A PICTURE='9' RANGE=1:2 ^CHOICE=1;", "E-TWOVALID"),
        ("FIELD NAME=A PICTURE='9' CLEAR_CHARACTER=^'ab';", "E-ONECHAR"),
        ("FIELD NAME=A PICTURE='9' HELP=^81'x';", "W-TOOLONG"),
        (
            "FIELD NAME=A PICTURE='9' ^SUPERVISOR_ONLY ^ACTION_ROUTINE='R';",
            "I-FMS_SUP_ONLY I-FMS_FIELD_UAR",
        ),
    ];
    marked(&rows, 1, |source| {
        faults(&load(&[("f.flg", &source.replace(';', " (1,1);"))]).1, Severity::Information)
    });
}
