//! Changes of syntax, and DISALLOW.

use goldkey_engine::command::Action;

use crate::support::{TYPED, check, parse, table};

const EDIT: &str = "DEFINE VERB EDIT IMAGE PLAIN
        PARAMETER P1, LABEL=FILE
        QUALIFIER LINE, SYNTAX=LINE
        QUALIFIER SCREEN, SYNTAX=SCREEN
        QUALIFIER SAVE, SYNTAX=SAVE
        QUALIFIER FAST, SYNTAX=SCREEN, DEFAULT
        QUALIFIER LOG
        QUALIFIER QUIET
        DISALLOW LOG AND QUIET
    DEFINE SYNTAX LINE IMAGE LINE QUALIFIER NUMBER, VALUE(REQUIRED) QUALIFIER LOG
    DEFINE SYNTAX SCREEN ROUTINE SCREEN NODISALLOWS NOPARAMETERS
    DEFINE SYNTAX SAVE PARAMETER P1, LABEL=FROM PARAMETER P2, LABEL=TO";

#[test]
fn the_leftmost_typed_entity_chooses_the_syntax() {
    let image = |name| Action::Image(format!("SYS$SYSTEM:{name}.EXE"));
    for (line, action, ignored) in [
        ("EDIT", image("PLAIN"), None),
        ("EDIT/NOLINE", image("PLAIN"), None),
        ("EDIT/SAVE", image("PLAIN"), None),
        ("EDIT/LINE/NUMBER=3", image("LINE"), None),
        ("EDIT/LINE/SCREEN", image("LINE"), Some(" \\SCREEN\\")),
        ("EDIT/SCREEN/LINE", Action::Routine("SCREEN".into()), None),
        ("EDIT/QUIET/LOG/LINE", image("LINE"), Some(" \\QUIET\\")),
    ] {
        let parse = parse(&table(EDIT), line);
        let warning = parse.warning.map(|warning| warning.to_string());
        let last = warning.as_ref().and_then(|warning| warning.lines().last());
        assert_eq!((parse.command.action, last), (action, ignored), "{line}");
    }
}

#[test]
fn a_syntax_replaces_each_part_whole_or_inherits_it() {
    let cases = [
        ("EDIT/NUMBER=3/LINE", "IVQUAL"),
        ("EDIT/LINE/QUIET", "IVQUAL"),
        ("EDIT/LOG/LINE X", "FILE X; /LOG; /LINE"),
        ("EDIT A B", "MAXPARM"),
        ("EDIT A/SAVE B", "FROM A; TO B; /SAVE; /FAST (default)"),
        ("EDIT/SAVE/LOG/QUIET", "CONFLICT"),
        ("EDIT/SCREEN/LOG/QUIET", "/SCREEN; /LOG; /QUIET; /FAST (default)"),
        ("EDIT/SCREEN X", "MAXPARM"),
    ];
    check(EDIT, &cases);
}

#[test]
fn a_keyword_chooses_a_syntax_which_may_choose_another() {
    let source = "DEFINE VERB LIST PARAMETER P1, VALUE(REQUIRED, TYPE=WHAT) QUALIFIER ALL
        DEFINE TYPE WHAT KEYWORD BIRDS, SYNTAX=BIRDS KEYWORD TREES, SYNTAX=TREES, NEGATABLE
        DEFINE SYNTAX BIRDS QUALIFIER BIG QUALIFIER SMALL QUALIFIER RARE, SYNTAX=RARE
        DEFINE SYNTAX TREES NOQUALIFIERS
        DEFINE SYNTAX RARE QUALIFIER SEEN DISALLOW SEEN AND NOT RARE";
    let cases = [
        ("LIST B/BIG/SMALL", "P1 BIRDS; /BIG; /SMALL"),
        ("LIST BIRDS/RARE/SEEN", "P1 BIRDS; /RARE; /SEEN"),
        ("LIST BIRDS/ALL", "IVQUAL"),
        ("LIST TREES/ALL", "NOQUAL"),
        ("LIST/ALL NOTREES", "P1 NOTREES"),
    ];
    check(source, &cases);
}

#[test]
fn disallow_counts_what_was_typed_anywhere_on_the_line() {
    let source = "DEFINE VERB PLAY QUALIFIER GOLF QUALIFIER POLO QUALIFIER JUDO
            DISALLOW ANY2(GOLF, POLO, JUDO)
        DEFINE VERB TRY PARAMETER P1 PARAMETER P2 QUALIFIER ONE
            QUALIFIER TWO, PLACEMENT=LOCAL QUALIFIER THREE, PLACEMENT=LOCAL
            DISALLOW P1 AND ONE DISALLOW TWO AND THREE
        DEFINE VERB SOW QUALIFIER SLOW, DEFAULT QUALIFIER FAST DISALLOW SLOW AND FAST";
    let cases = [
        ("PLAY/GOLF", "/GOLF"),
        ("PLAY/GOLF/POLO", "CONFLICT"),
        ("PLAY/POLO/JUDO", "CONFLICT"),
        ("PLAY/JUDO/GOLF", "CONFLICT"),
        ("PLAY/GOLF/NOPOLO", "/GOLF; /NOPOLO"),
        ("PLAY/GOLF/POLO/NOGOLF", "/POLO; /NOGOLF"),
        ("TRY A B/ONE", "CONFLICT"),
        ("TRY A/TWO B/THREE", "CONFLICT"),
        ("TRY A/TWO B/TWO", "P1 A/TWO; P2 B/TWO"),
        ("SOW/FAST", "/FAST; /SLOW (default)"),
        ("SOW/FAST/SLOW", "CONFLICT"),
    ];
    check(source, &cases);
}

#[test]
fn disallow_follows_keyword_paths_and_definition_paths() {
    let source = "DEFINE VERB MIX QUALIFIER RED QUALIFIER BLUE QUALIFIER GREEN, VALUE(TYPE=AMOUNT)
            DISALLOW RED AND ALL DISALLOW BLUE AND ALL
        DEFINE TYPE AMOUNT KEYWORD ALL KEYWORD HALF
        DEFINE VERB RUN QUALIFIER A, VALUE(TYPE=ENDS) QUALIFIER B, VALUE(TYPE=ENDS) QUALIFIER C
            DISALLOW A.START AND C
        DEFINE TYPE ENDS KEYWORD START KEYWORD END
        DEFINE VERB FILE QUALIFIER BILLS, SYNTAX=BILLS QUALIFIER RECEIPTS
        DEFINE SYNTAX BILLS DISALLOW <FILE>RECEIPTS";
    let cases = [
        ("MIX/RED/GREEN=ALL", "CONFLICT"),
        ("MIX/BLUE/GREEN=ALL", "CONFLICT"),
        ("MIX/BLUE/GREEN=HALF", "/BLUE; /GREEN HALF"),
        ("RUN/A=START/C", "CONFLICT"),
        ("RUN/B=START/C", "/B START; /C"),
        ("FILE/RECEIPTS", "/RECEIPTS"),
        ("FILE/RECEIPTS/BILLS", "CONFLICT"),
    ];
    check(source, &cases);
}

#[test]
fn not_binds_tighter_than_and_and_and_than_or() {
    let source = "DEFINE VERB V QUALIFIER A QUALIFIER B QUALIFIER C QUALIFIER D
        DISALLOW A OR NOT B AND C OR NEG D AND (B OR C)";
    let cases = [
        ("V/A/B", "CONFLICT"),
        ("V/C", "CONFLICT"),
        ("V/B/C", "/B; /C"),
        ("V/NOD", "/NOD"),
        ("V/NOD/B", "CONFLICT"),
    ];
    check(source, &cases);
}

#[test]
fn a_conflict_is_explained_in_the_users_own_terms() {
    let table = table(
        "DEFINE VERB V QUALIFIER ON QUALIFIER OFF, LABEL=STOP QUALIFIER KEEP QUALIFIER LOG, VALUE(TYPE=T)
            DISALLOW NOT (ON OR STOP) DISALLOW ON AND STOP DISALLOW KEEP AND NOT ON DISALLOW NEG LOG.ALL
        DEFINE TYPE T KEYWORD ALL, NEGATABLE",
    );
    for (line, wanted) in [
        ("V", " \\V\\\n-CLI-I-NEEDS, V needs /ON or /OFF"),
        ("V/ON/OFF", " \\OFF\\\n-CLI-I-NOTWITH, /OFF cannot be used with /ON"),
        ("V/OFF/KEEP", " \\KEEP\\\n-CLI-I-NEEDS, /KEEP needs /ON"),
        ("V/ON/LOG=NOALL", " \\LOG=NOALL\\\n-CLI-I-NOTHERE, /LOG=NOALL cannot be used here"),
    ] {
        let shown = table.parse(line, TYPED).unwrap_err().to_string();
        assert_eq!(shown.split_once('\n').unwrap().1, wanted);
    }
}
