//! The definition language, as the manual has it and as people write it.

use goldkey_engine::command::{Action, Origin, Progress, Reading, Table};

use crate::support::{TYPED, check, errors, parse, table};

#[test]
fn layout_case_and_commas_are_free() {
    let tidy =
        "DEFINE VERB GO\nPARAMETER P1, LABEL=TO, VALUE(REQUIRED, LIST)\nQUALIFIER FAST, DEFAULT";
    for source in [
        "define verb go parameter p1 label = to value (required list) qualifier fast default",
        "DEFINE\tVERB GO, ! a comment\n\x0cPARAMETER, P1,\nLABEL\n=\nTO,VALUE(REQUIRED,\nLIST),\nQUALIFIER FAST,,DEFAULT,",
    ] {
        assert_eq!(table(source).describe(), table(tidy).describe(), "{source}");
    }
}

#[test]
fn no_word_is_reserved_and_a_name_may_be_digits() {
    let source = "DEFINE VERB V
        QUALIFIER VALUE QUALIFIER DEFINE QUALIFIER IMAGE QUALIFIER DISALLOW
        QUALIFIER NOT QUALIFIER AND QUALIFIER OR QUALIFIER NEG
        QUALIFIER LEVEL VALUE(TYPE=TYPE) QUALIFIER 7BIT
        DISALLOW NOT AND AND
        DISALLOW OR AND NOT VALUE
        DISALLOW ANY2(NEG, DEFINE, IMAGE)
        DISALLOW LEVEL.1.2
        DEFINE TYPE TYPE KEYWORD 1 VALUE(TYPE=TYPE) KEYWORD 2 KEYWORD KEYWORD";
    let cases = [
        ("V/NOT/AND", "CONFLICT"),
        ("V/NOT/DISALLOW/7B", "/NOT; /DISALLOW; /7BIT"),
        ("V/OR", "CONFLICT"),
        ("V/OR/VALUE", "/OR; /VALUE"),
        ("V/NEG/IMAGE", "CONFLICT"),
        ("V/LEVEL=1=2", "CONFLICT"),
        ("V/LEVEL=1=KEY", "/LEVEL 1=KEYWORD"),
    ];
    check(source, &cases);
}

#[test]
fn an_unquoted_string_is_raised_and_may_hold_punctuation() {
    let source = "DEFINE VERB WIPE PARAMETER, P1 VALUE(DEFAULT=disk3:[lee]stats.dat)
        QUALIFIER RATE DEFAULT VALUE(DEFAULT=3.5,LIST)";
    check(source, &[("WIPE", "P1 DISK3:[LEE]STATS.DAT (default); /RATE 3.5 (default)")]);
}

#[test]
fn an_image_defaults_to_the_verbs_name_in_sys_system() {
    for (clause, image) in [
        ("", "SYS$SYSTEM:WIPE.EXE"),
        ("IMAGE tool", "SYS$SYSTEM:TOOL.EXE"),
        ("IMAGE \"WORK$:[A.B]Tool\"", "WORK$:[A.B]Tool.EXE"),
        ("IMAGE BIN:TOOL.IMG", "BIN:TOOL.IMG"),
    ] {
        let action = parse(&table(&format!("DEFINE VERB WIPE {clause}")), "WIPE").command.action;
        assert_eq!(action, Action::Image(image.into()));
    }
}

#[test]
fn a_doubled_quote_is_one_in_a_prompt() {
    let table = table(r#"DEFINE VERB V PARAMETER P1 PROMPT="Give ""one"" value" VALUE(REQUIRED)"#);
    let Progress::Ask(prompt) = Reading::default().add("V", &table, TYPED) else { panic!() };
    assert_eq!(prompt, "_Give \"one\" value: ");
}

#[test]
fn clauses_that_only_real_files_show_are_taken() {
    let source = "DEFINE VERB V CLIROUTINE inner CLIFLAGS(ABBREVIATE, NOSTATUS)
        PARAMETER P1 VALUE(TYPE=$INFILE, IMPCAT) QUALIFIER OUT VALUE(TYPE=$OUTFILE)
        QUALIFIER RESYNC_ONE QUALIFIER RESYNC_TWO VALUE(TYPE=$UIC)";
    assert_eq!(parse(&table(source), "V").routine().unwrap(), "INNER");
}

#[test]
fn module_and_ident_alone_make_an_empty_table() {
    let table = table("MODULE empty IDENT \"V1.0\"");
    assert_eq!((table.module(), table.names().count()), (Some("EMPTY"), 0));
    assert_eq!(table.describe()["ident"], "V1.0");
}

#[test]
fn each_fault_has_its_identifier() {
    for (source, wanted) in [
        ("DEFINE VERB V QUALIFER X", "MISPELKWD"),
        ("DEFINE VERB V\nQUALIFIER X\nQUALIFER Y", "MISPELKWD"),
        ("DEFINE VERB V QUALIFIER X\nDEFNE VERB W", "MISPELKWD"),
        ("DEFINE VERB V QUALIFIER X, POSITION=LOCAL", "SYNTAXERR"),
        ("DEFINE VERB V QUALIFIER X, DEFAULT=3", "SYNTAXERR"),
        ("DEFINE VERB V QUALIFIER X, VALUE(LIST\nQUALIFIER Y", "NOKEYPUNC"),
        ("DEFINE VERB V QUALIFIER X, VALUE(REQUIRED, DEFAULT=1)", "CONFCLAUSE"),
        ("DEFINE VERB V QUALIFIER X NOQUALIFIERS", "CONFCLAUSE"),
        ("DEFINE VERB V QUALIFIER X, VALUE(TYPE=$NUMBR)", "UNDEFSYM"),
        ("DEFINE VERB V QUALIFIER X, SYNTAX=S", "UNDEFSYM"),
        ("DEFINE VERB V QUALIFIER X, LABEL=Y DISALLOW X", "UNDEFSYM"),
        ("DEFINE VERB V DISALLOW <W>X", "UNDEFSYM"),
        ("DEFINE VERB V PARAMETER P2", "INVPARM"),
        ("DEFINE VERB V PARAMETER P1 PARAMETER P2 VALUE(REQUIRED)", "INVREQPARM"),
        ("DEFINE VERB V IMAGE A ROUTINE B", "IMGANDRTN"),
        ("DEFINE VERB V DEFINE VERB V", "DUPDEF"),
        ("DEFINE VERB V SYNONYM W DEFINE VERB W", "DUPDEF"),
        ("DEFINE SYNTAX S SYNONYM W", "SYNSYNTAX"),
        ("DEFINE TYPE T", "NOKEYWORD"),
        ("DEFINE VERB V KEYWORD K", "SYNTAXERR"),
        ("DEFINE VERB V\n#if 0\nQUALIFIER X\n#endif /* 0 */", "PREPROC PREPROC"),
        ("DEFINE VERB V IMAGE \"A", "UNTERMSTRG"),
        (
            "DEFINE VERB V QUALIFIER A VALUE(TYPE=T) QUALIFIER B VALUE(TYPE=T) DISALLOW ALL
             DEFINE TYPE T KEYWORD ALL",
            "AMBIGSYM",
        ),
    ] {
        assert_eq!(errors(source), wanted, "{source}");
    }
}

#[test]
fn one_run_reports_every_error_with_its_place() {
    let source =
        "DEFINE VERB V\n  QUALIFIER A, VALUE(TYPE=)\n  QUALIFIER BRIEF\n  DISALLOW A AND BREIF\n";
    assert_eq!(errors(source), "SYNTAXERR UNDEFSYM");
    let shown = Table::from_source("v.cld", source, Origin::User).unwrap_err();
    assert!(shown.ends_with("v.cld:4:18\n 4 |   DISALLOW A AND BREIF\n   |                  ^^^^^\n   = did you mean BRIEF?\n"), "{shown}");
}

#[test]
fn only_the_first_hundred_undefined_names_get_a_suggestion() {
    let verb = |n| format!("DEFINE VERB V{n} QUALIFIER Q SYNTAX=OTHRE\n");
    let source = String::from_iter((0..150).map(verb)) + "DEFINE SYNTAX OTHER";
    let shown = Table::from_source("v.cld", &source, Origin::User).unwrap_err();
    let count = |text| shown.matches(text).count();
    assert_eq!((count("UNDEFSYM"), count("did you mean OTHER?")), (150, 100));
}

#[test]
fn limits_hold_at_the_edge_and_refuse_one_past_it() {
    let x = |n| "X".repeat(n);
    let each = |n, clause: &str| String::from_iter((1..=n).map(|n| format!(" {clause}{n}")));
    let path = |n| {
        let steps = vec!["K"; n].join(".");
        format!(
            "DEFINE VERB V QUALIFIER K VALUE(TYPE=T) DISALLOW {steps} DEFINE TYPE T KEYWORD K VALUE(TYPE=T)"
        )
    };
    let nested =
        |n| format!("DEFINE VERB V QUALIFIER A DISALLOW {}A{}", "(".repeat(n), ")".repeat(n));
    type Source<'a> = &'a dyn Fn(usize) -> String;
    let limits: [(usize, &str, Source); 10] = [
        (31, "SYMTOOLONG", &|n| format!("DEFINE VERB {}", x(n))),
        (31, "STRTOOLONG", &|n| format!("IDENT \"{}\"", x(n))),
        (63, "STRTOOLONG", &|n| format!("DEFINE VERB V IMAGE {}", x(n))),
        (31, "STRTOOLONG", &|n| format!("DEFINE VERB V PARAMETER P1 PROMPT=\"{}\"", x(n))),
        (94, "STRTOOLONG", &|n| format!("DEFINE VERB V PARAMETER P1 VALUE(DEFAULT={})", x(n))),
        (8, "TOOMANY", &|n| format!("DEFINE VERB V{}", each(n, "PARAMETER P"))),
        (255, "TOOMANY", &|n| format!("DEFINE VERB V{}", each(n, "QUALIFIER Q"))),
        (255, "TOOMANY", &|n| format!("DEFINE TYPE T{}", each(n, "KEYWORD K"))),
        (8, "PATHTOOLONG", &path),
        (64, "TOODEEP", &nested),
    ];
    for (limit, id, source) in limits {
        assert_eq!(errors(&source(limit)), "", "{}", source(limit));
        assert_eq!(errors(&source(limit + 1)), id, "{}", source(limit + 1));
    }
}
