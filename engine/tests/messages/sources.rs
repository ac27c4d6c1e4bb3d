//! The `.MSG` language.

use goldkey_engine::message::{Condition, Level};

use crate::{compiled, table};

const HEAD: &str = ".FACILITY F,1\n.SEVERITY ERROR\n";

#[track_caller]
fn has_symbols(source: &str, wanted: &[(&str, i32)]) {
    let table = table(source);
    let found: Vec<_> = table.symbols().iter().map(|(name, value)| (&**name, *value)).collect();
    assert_eq!(found, wanted);
}

#[track_caller]
fn has_faults(source: &str, wanted: &[&str]) {
    assert_eq!(compiled(source).1, wanted, "in {source}");
}

#[test]
fn the_manuals_sample_has_its_documented_values() {
    let source = "
        .TITLE    SAMPLE Faults in keywords
        .IDENT    'VERSION 4.00'
        .FACILITY SAMPLE,1/PREFIX=ABC_
        .SEVERITY ERROR
        UNRECOG   <no keyword !AS>/FAO_COUNT=1
        AMBIG     \"more than one keyword fits\"
        .PAGE
        .SEVERITY WARNING
        .BASE     10
        SYNTAX    <badly formed keyword>
        .END";
    has_symbols(
        source,
        &[
            ("SAMPLE$_FACILITY", 2049),
            ("ABC_UNRECOG", 134_316_042),
            ("ABC_AMBIG", 134_316_050),
            ("ABC_SYNTAX", 134_316_112),
        ],
    );
    let table = table(source);
    assert_eq!(
        [table.module, table.title, table.ident],
        ["SAMPLE", "Faults in keywords", "VERSION 4.00"]
    );
}

#[test]
fn a_condition_value_comes_apart_into_its_fields() {
    let condition = Condition::new(0x1C14_8053);
    assert_eq!((condition.facility(), condition.number()), (0x800 + 1044, 10));
    assert_eq!((condition.level(), condition.letter()), (Level::Information, 'I'));
    assert!(condition.is_success() && condition.is_silent());
    assert_eq!(condition.code(), 0x0C14_8050);
    assert_eq!(condition.with_level(Level::Fatal).audible().to_string(), "%X0C148054");
}

#[test]
fn system_and_shared_each_clear_their_bit_and_numbering_restarts_with_the_facility() {
    has_symbols(
        ".FACILITY/SYSTEM A 3\n X/SUCCESS <>\n Y<>/SEVERE
         .FACILITY B,2*2/SHARED\n X<>/WARNING
         .FACILITY A,3/SYSTEM,/PREFIX=A2_\n.BASE 7\n Z<>/INFORMATIONAL",
        &[
            ("A$_FACILITY", 3),
            ("A$_X", 0x0003_8009),
            ("A$_Y", 0x0003_8014),
            ("B$_FACILITY", 0x804),
            ("B_X", 0x0804_0008),
            ("A2_Z", 0x0003_803B),
        ],
    );
}

#[test]
fn literals_count_on_from_the_last_and_start_again_in_each_directive() {
    has_symbols(".LITERAL A,B,C", &[("A", 1), ("B", 2), ("C", 3)]);
    has_symbols(
        ".LITERAL A=10,B\n.LITERAL C,D=A+B,E",
        &[("A", 10), ("B", 11), ("C", 1), ("D", 21), ("E", 22)],
    );
    let source = format!("{HEAD}FIRST <>\nNEXT <>\nLAST <>\n.LITERAL N=(F_LAST@-3)-(F_FIRST@-3)");
    assert_eq!(table(&source).symbol("N"), Some(2));
}

#[test]
fn expressions_are_worked_in_32_bits() {
    for (expression, value) in [
        ("^X1f + ^O17 + ^d9", 55),
        ("^X 10", 16),
        ("2+3*4", 14),
        ("(2+3)*4", 20),
        ("10-3-2", 5),
        ("1+1@4", 17),
        ("3*2@2", 24),
        ("-7/2", -3),
        ("-8@-1", -4),
        ("- -+5", 5),
        ("1@31", i32::MIN),
        ("^XFFFFFFFF@-40", -1),
        ("4294967295", -1),
        ("0@1000", 0),
    ] {
        assert_eq!(
            table(&format!(".LITERAL X={expression}")).symbol("X"),
            Some(value),
            "{expression}"
        );
    }
    let divided = table(".LITERAL TWO=2\n.FACILITY F,(8/TWO)/2/SYSTEM");
    assert_eq!(divided.symbol("F$_FACILITY"), Some(2));
}

#[test]
fn qualifiers_stand_on_either_side_of_the_text_and_may_be_abbreviated() {
    let table = table(&format!("{HEAD}long_name /user = 7 /info <a !AS>/fao=1/ident=short! note"));
    let message = &table.definitions()[0];
    assert_eq!((&*message.name, &*message.ident), ("LONG_NAME", "SHORT"));
    assert_eq!((message.fao_count, message.user_value, message.condition.letter()), (1, 7, 'I'));
}

#[test]
fn what_real_files_do_beyond_the_manual_is_accepted() {
    let table = table(
        "\x0C\t.facility f , 1 /prefix = f__\n.Title Kit-Parts A title of more than 28 characters! Yes
         .IDENT first\n.IDENT /v1.1/\n.SEVERITY INFO\n.BASE 0
         EMPTY <>\nQUOTES < a \"b\" >\nARROW \"a > b!!\"\nA_NAME_OF_22_CHARACTERS <->",
    );
    assert_eq!((&*table.module, &*table.ident), ("KIT-PARTS", "V1.1"));
    assert_eq!(table.title, "A title of more than 28 characters! Yes");
    let texts: Vec<_> = table.definitions().iter().map(|message| &message.text).collect();
    assert_eq!(texts, ["", " a \"b\" ", "a > b!!", "-"]);
    assert_eq!(table.symbol("F__EMPTY"), Some(0x0801_8003));
    assert_eq!(crate::table("! Nothing but a comment").module, "TEST");
}

#[test]
fn a_hyphen_continues_a_statement_but_not_a_title() {
    let source = ".TITLE T ends in -\n.FACILITY -  ! why\n F,-\n1\nX -\n<text> -\n /ERROR\n.LITERAL A=5- -\n 1";
    has_symbols(source, &[("F$_FACILITY", 2049), ("F_X", 0x0801_800A), ("A", 4)]);
    assert_eq!(table(source).title, "ends in -");
}

#[test]
fn each_limit_holds_at_its_edge_and_refuses_one_more() {
    type Line<'a> = &'a dyn Fn(usize) -> String;
    let letters = |count: usize| "A".repeat(count);
    let limits: [(Line, usize, &str); 15] = [
        (&|n| format!(".FACILITY {},1", letters(n)), 9, "TOOLONG"),
        (&|n| format!(".FACILITY G,{n}"), 2047, "RANGE"),
        (&|n| format!(".FACILITY G,1/PREFIX={}", letters(n)), 9, "TOOLONG"),
        (&|n| format!("{} <>", letters(n - "F_".len())), 31, "TOOLONG"),
        (&|n| format!(".LITERAL {}", letters(n)), 31, "TOOLONG"),
        (&|n| format!(".BASE {n}"), 4095, "RANGE"),
        (&|n| format!("X <{}>", letters(n)), 255, "TOOLONG"),
        (&|n| format!("X <{}>", "é".repeat(n)), 255, "TOOLONG"),
        (&|n| format!("X <!{n}(UL)>/FAO={n}"), 255, "RANGE"),
        (&|n| format!("X <>/USER_VALUE={n}"), 255, "RANGE"),
        (&|n| format!("X <>/IDENTIFICATION={}", letters(n)), 9, "TOOLONG"),
        (&|n| format!(".IDENT '{}'", letters(n)), 31, "TOOLONG"),
        (&|n| format!(".TITLE {}", letters(n)), 31, "TOOLONG"),
        (&|n| format!(".LITERAL X={}1{}", "(".repeat(n), ")".repeat(n)), 64, "TOODEEP"),
        (&|n| format!(".LITERAL X={n}"), u32::MAX as usize, "OVERFLOW"),
    ];
    for (line, most, id) in limits {
        has_faults(&format!("{HEAD}{}", line(most)), &[]);
        has_faults(&format!("{HEAD}{}", line(most + 1)), &[&format!("3 E {id}")]);
    }
    has_faults(&format!("{HEAD}.BASE 4095\nLAST <>\nPAST <>"), &["5 E RANGE"]);
    has_faults(".FACILITY F,0", &["1 E RANGE"]);
}

#[test]
fn each_mistake_is_named() {
    for (line, fault) in [
        ("X <no end", "E UNTERMTEXT"),
        ("X <a > b>", "E ILLCHAR"),
        ("X 'quoted'", "E ILLCHAR"),
        ("CAFÉ <>", "E ILLCHAR"),
        ("X <\x1b[2J>", "E ILLSTRGCHR"),
        ("X", "E SYNTAXERR"),
        ("X <a> <b>", "E SYNTAXERR"),
        ("X <>/FAO", "E NOKEYPUNC"),
        ("X <>/EROR", "E UNKNOWN"),
        ("X <>/F", "E AMBIGUOUS"),
        ("X <>/ERROR/WARNING", "E TWOLEVELS"),
        (".FACILTY G,2", "E UNKNOWN"),
        (".SEVERITY BAD", "E UNKNOWN"),
        (".LITERAL F$_FACILITY", "E DUPSYMBOL"),
        (".FACILITY F,2", "E DUPSYMBOL"),
        (".LITERAL 9LIVES", "E BADSYMBOL"),
        (".LITERAL A=LATER, LATER", "E UNDEFSYM"),
        (".LITERAL A=1/0", "E DIVZERO"),
        (".LITERAL A=65536*65536", "E OVERFLOW"),
        (".LITERAL A=^B101", "E BADRADIX"),
        (".LITERAL A=0x1F", "E BADNUMBER"),
        (".BASE -1", "E RANGE"),
        ("X <!AS and !AD>/FAO=2", "I FAOCOUNT"),
        ("X <Done!>", "I BADFAO"),
    ] {
        has_faults(&format!("{HEAD}{line}"), &[&format!("3 {fault}")]);
    }
    has_faults(&format!("{HEAD}X <>\n.BASE 1\nY <>/WARNING"), &["5 W DUPNUMBER"]);
    has_faults(&format!("{HEAD}.FACILITY G,2\nX <>"), &["4 E NOSEVERITY"]);
}

#[test]
fn one_run_finds_every_mistake_but_none_that_follows_from_another() {
    has_faults(
        &format!("{HEAD}A <\nB <>/X\nC <>\nC <>"),
        &["3 E UNTERMTEXT", "4 E UNKNOWN", "6 E DUPSYMBOL"],
    );
    has_faults(&format!("{HEAD}.END\nA <>\nB <>"), &["4 E NOFACILITY"]);
    has_faults(".FACILITY F\n.SEVERITY ERROR\nA <>\nB <>", &["1 E SYNTAXERR"]);
}
