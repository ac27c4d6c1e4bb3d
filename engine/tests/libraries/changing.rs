//! LIBRARY's operations.

use crate::{ORCHARD, Prompt, assert_has, object};

fn with_texts() -> Prompt {
    let mut prompt =
        Prompt::new(&[("text2.txt", "two\n"), ("a1.txt", "a\r\n\r\n"), ("a2.txt", "b")]);
    prompt.ok("LIBRARY/CREATE/TEXT NOTES A*");
    prompt
}

#[test]
fn a_text_module_is_named_by_its_file_or_by_module() {
    let mut prompt = with_texts();
    let logged = prompt.ok("LIBRARY/INSERT/TEXT/LOG NOTES TEXT2, A1/MODULE=\"Again\"");
    let expected = "%LIBRAR-S-INSERTED, MODULE TEXT2 INSERTED IN notes.tlb\n\
                    %LIBRAR-S-INSERTED, MODULE AGAIN INSERTED IN notes.tlb";
    assert_eq!(logged, expected);
    assert_eq!(prompt.modules("notes.tlb"), ["A1", "A2", "AGAIN", "TEXT2"]);
    prompt.ok("LIBRARY/EXTRACT=(A%,AGAIN) NOTES.TLB");
    assert_eq!(prompt.text("notes.txt"), "a\n\nb\na\n\n");
}

#[test]
fn create_keeps_the_library_that_it_replaces() {
    let mut prompt = with_texts();
    prompt.ok("LIBRARY/CREATE/TEXT NOTES TEXT2");
    assert_eq!(prompt.modules("notes.tlb"), ["TEXT2"]);
    assert_eq!(prompt.modules("notes.tlb.old"), ["A1", "A2"]);
}

#[test]
fn typed_text_is_read_up_to_the_end_of_input() {
    let mut prompt = with_texts();
    prompt.ok("LIBRARY/TEXT NOTES SYS$INPUT/MODULE=ONE,SYS$INPUT/MODULE=TWO\n Dear sir,\n\n^Z\n! kept\n^Z");
    assert_eq!(
        prompt.ok("LIBRARY/EXTRACT=(ONE,TWO)/OUTPUT=SYS$OUTPUT NOTES"),
        " Dear sir,\n\n! kept"
    );
    prompt.ok("LIBRARY/CREATE/HELP TYPED SYS$INPUT\n1 Topic\n text\n^Z");
    assert_eq!(prompt.modules("typed.hlb"), ["Topic"]);
    prompt.fails("LIBRARY/TEXT NOTES SYS$INPUT", "-E-NOMODNAME");
    prompt.fails("LIBRARY/TEXT ABSENT SYS$INPUT/MODULE=X", "-E-OPENIN");
}

#[test]
fn a_missing_library_and_file_are_asked_for() {
    let mut prompt = with_texts();
    prompt.set_interactive();
    prompt.ok("LIBRARY\nNOTES\nTEXT2");
    assert_eq!(prompt.asked, ["_Library: ", "_File: "]);
    assert_eq!(prompt.modules("notes.tlb"), ["A1", "A2", "TEXT2"]);
}

#[test]
fn replace_replaces_and_insert_passes_over() {
    let mut prompt = with_texts();
    prompt.put("a1.txt", "changed\n");
    let said = prompt.fails("LIBRARY/REPLACE/INSERT NOTES A1,TEXT2", "-W-DUPMODULE");
    assert_eq!(said, "%LIBRAR-W-DUPMODULE, module A1 from a1.txt is already in notes.tlb");
    assert_eq!(prompt.ok("LIBRARY/EXTRACT=(A1,T*)/OUTPUT=SYS$OUTPUT NOTES"), "a\n\ntwo");
    assert_eq!(
        prompt.ok("LIBRARY/LOG NOTES A1"),
        "%LIBRAR-S-REPLACED, MODULE A1 REPLACED IN notes.tlb"
    );
    assert_eq!(prompt.ok("LIBRARY/EXTRACT=A1/OUTPUT=SYS$OUTPUT NOTES"), "changed");
    prompt.ok("LIBRARY/INSERT/CREATE/TEXT NOTES TEXT2");
    assert_eq!(prompt.modules("notes.tlb"), ["TEXT2"]);
}

#[test]
fn delete_takes_wildcards_and_reports_a_name_that_matches_nothing() {
    let mut prompt = with_texts();
    let said = prompt.fails("LIBRARY/DELETE=(%1,Z*)/LOG NOTES", "nothing in notes.tlb matches Z*");
    assert_has(&said, "%LIBRAR-S-DELETED, MODULE A1 DELETED FROM notes.tlb");
    assert_eq!(prompt.modules("notes.tlb"), ["A2"]);
}

#[test]
fn each_kind_has_its_own_rule_of_case() {
    let mut prompt =
        Prompt::new(&[("a.hlp", "1 Sample\n"), ("b.hlp", "1 SAMPLE\n"), ("Mixed.txt", "x")]);
    prompt.ok("LIBRARY/CREATE/HELP H A");
    assert_eq!(prompt.modules("h.hlb"), ["Sample"]);
    prompt.ok("LIBRARY H B");
    assert_eq!(prompt.modules("h.hlb"), ["SAMPLE"]);

    prompt.ok("LIBRARY/CREATE=CASE_SENSITIVE:YES/TEXT T MIXED, MIXED/MODULE=MIXED");
    assert_eq!(prompt.modules("t.tlb"), ["MIXED", "Mixed"]);
    prompt.ok("LIBRARY/DELETE=\"Mixed\" T");
    assert_eq!(prompt.modules("t.tlb"), ["MIXED"]);
    prompt.ok("LIBRARY/CREATE=CASE_SENSITIVE:NO/TEXT T MIXED");
    assert_eq!(prompt.modules("t.tlb"), ["MIXED"]);

    prompt.put_objects("o.obj", &[object("Sample", &[], &[]), object("SAMPLE", &[], &[])]);
    prompt.ok("LIBRARY/CREATE O O");
    assert_eq!(prompt.modules("o.olb"), ["SAMPLE", "Sample"]);
    prompt.fails("LIBRARY/CREATE=CASE_SENSITIVE:YES/HELP NEVER", "CASE_SENSITIVE does not apply");
    assert_eq!(prompt.bytes("never.hlb"), None);
}

#[test]
fn names_may_be_as_long_as_the_key_size() {
    for (create, size) in [
        ("/CREATE/HELP", 15),
        ("/CREATE/MACRO", 31),
        ("/CREATE/TEXT", 39),
        ("/CREATE", 128),
        ("/CREATE/SHARE", 128),
        ("/CREATE/VAX", 31),
        ("/CREATE/VAX/SHARE", 39),
        ("/CREATE=KEYSIZE:128/TEXT", 128),
        ("/CREATE=KEYSIZE:1", 1),
    ] {
        for length in [size, size + 1] {
            let name = "N".repeat(length);
            let mut prompt = Prompt::new(&[(&format!("{name}.txt"), "")]);
            prompt.put("a.hlp", format!("1 {name}"));
            prompt.put("a.mar", format!(".MACRO {name}\n.ENDM"));
            for file in ["a.obj", "a.exe"] {
                prompt.put_objects(file, &[object("M", &[(&name, 0)], &[])]);
            }
            let line = format!("LIBRARY{create} L.LIB *");
            if length == size {
                prompt.ok(&line);
                assert_eq!(prompt.modules("l.lib").len(), 1);
            } else {
                prompt.fails(&line, &format!("is longer than the key size of {size}"));
                assert_eq!(prompt.bytes("l.lib"), None);
            }
        }
    }
}

#[test]
fn numbers_and_lines_are_refused_past_their_limits() {
    let mut prompt = with_texts();
    prompt
        .ok("LIBRARY/CREATE=(HISTORY:32767,KEYSIZE:128,VERSION:2,BLOCKS:9,GLOBALS:9,MODULES:1) L");
    prompt.fails("LIBRARY/CREATE=HISTORY:32768 L", "HISTORY must be from 0 to 32767");
    prompt.fails("LIBRARY/CREATE=KEYSIZE:129 L", "KEYSIZE must be from 1 to 128");
    prompt.fails("LIBRARY/COMPRESS=KEYSIZE:0 L", "KEYSIZE must be from 1 to 128");
    prompt.fails("LIBRARY/CREATE=VERSION:4 L", "VERSION must be from 2 to 3");
    prompt.ok("LIBRARY/LIST/NAMES/WIDTH=132 L");
    prompt.fails("LIBRARY/LIST/NAMES/WIDTH=133 L", "WIDTH must be from 1 to 132");
    prompt.put("wide.txt", "x".repeat(8192));
    prompt.ok("LIBRARY NOTES WIDE");
    prompt.put("wide.txt", "x".repeat(8193));
    prompt.fails("LIBRARY NOTES WIDE", "the line has 8193 bytes; the limit is 8192");
}

#[test]
fn a_fault_in_any_input_changes_nothing() {
    let mut prompt =
        Prompt::new(&[("good.hlp", ORCHARD), ("new.hlp", "1 NEW"), ("bad.hlp", "1 B\n2\n")]);
    prompt.put("long.hlp", "1 Sixteen_letters_");
    prompt.ok("LIBRARY/CREATE/HELP H GOOD");
    let before = prompt.bytes("h.hlb");
    prompt.fails("LIBRARY/DELETE=PICK H NEW,BAD", "--> bad.hlp:2:1");
    prompt.fails("LIBRARY/DELETE=PICK H NEW,LONG", "-E-KEYNAMLNG");
    prompt.fails("LIBRARY/CREATE/HELP H NEW,ABSENT", "cannot read ABSENT.HLP: file not found");
    assert_eq!(prompt.bytes("h.hlb"), before);
}

#[test]
fn a_slip_destroys_neither_a_source_nor_a_library() {
    let mut prompt = Prompt::new(&[("farm.hlp", ORCHARD)]);
    prompt.ok("LIBRARY/CREATE FARM.HLB FARM");
    let before = prompt.bytes("farm.hlb");
    prompt.fails("LIBRARY/CREATE/HELP FARM.HLP", "-E-NOTLIB");
    prompt.fails("LIBRARY/COMPRESS/OUTPUT=FARM.HLP FARM", "-E-NOTLIB");
    prompt.fails("LIBRARY/EXTRACT=PRUNE FARM", "-E-EXISTS");
    prompt.fails("LIBRARY/EXTRACT=PRUNE/OUTPUT=FARM.HLB FARM", "-E-ISLIB");
    prompt.fails("LIBRARY/LIST=FARM.HLB FARM", "-E-ISLIB");
    prompt.fails("LIBRARY/EXTRACT=NONE/OUTPUT=FARM FARM", "-W-NOMTCHFOU");
    assert_eq!((prompt.text("farm.hlp"), prompt.bytes("farm.hlb")), (ORCHARD.into(), before));
    prompt.ok("LIBRARY/EXTRACT=PRUNE/OUTPUT=FARM FARM");
    assert_eq!(prompt.text("farm.hlp"), "1 Prune\n Records the pruning of a row.\n");
}

#[test]
fn commands_that_make_no_sense_are_refused() {
    let mut prompt = with_texts();
    let others =
        "COMPRESS CREATE CROSS_REFERENCE DATA=REDUCE DELETE=A INSERT LIST REMOVE=A REPLACE";
    for other in others.split(' ') {
        prompt.fails(&format!("LIBRARY/EXTRACT=A1/{other} NOTES"), "CONFLICT");
    }
    for (line, why) in [
        ("LIBRARY/EXTRACT=A1 NOTES A1", "CONFLICT"),
        ("LIBRARY/COMPRESS/CREATE NOTES", "CONFLICT"),
        ("LIBRARY/LIST/CROSS_REFERENCE NOTES", "CONFLICT"),
        ("LIBRARY/HELP/TEXT/LIST NOTES", "CONFLICT"),
        ("LIBRARY/DELETE=A1 NOTES A1/MODULE=X", "CONFLICT"),
        ("LIBRARY/MODULE=X NOTES A1", "IVQLOC"),
        ("LIBRARY/DATA NOTES", "VALREQ"),
        ("LIBRARY/INSERT/LIST NOTES", "NOINPUT"),
        ("LIBRARY/ONLY=A1 NOTES A1", "/ONLY needs /LIST or /CROSS_REFERENCE"),
        ("LIBRARY/LIST/OUTPUT=X NOTES", "/OUTPUT needs /EXTRACT"),
        ("LIBRARY/LIST NOTE*", "a wildcard is not allowed here"),
        ("LIBRARY/EXTRACT=A1/OUTPUT=* NOTES", "a wildcard is not allowed here"),
        ("LIBRARY NOTES A*/MODULE=X", "ONEMODULE"),
        ("LIBRARY/REMOVE=X NOTES", "/REMOVE does not apply to a text library"),
        ("LIBRARY/HELP/LIST NOTES.TLB", "it is a text library, not a help library"),
        ("LIBRARY/CREATE O A1.TXT", "it is not a library or object file made by Goldkey"),
    ] {
        prompt.fails(line, why);
    }
}

#[test]
fn compress_changes_the_settings_and_keeps_history_only_if_asked() {
    let mut prompt = with_texts();
    prompt.put(&format!("{}.txt", "n".repeat(40)), "");
    prompt.ok("LIBRARY/COMPRESS=(KEYSIZE:40,KEEP) NOTES N*");
    let library = prompt.library("notes.tlb");
    assert_eq!((library.modules().len(), library.history().len()), (3, 2));
    prompt.fails("LIBRARY/COMPRESS=KEYSIZE:39 NOTES", "-E-KEYNAMLNG");
    prompt.ok("LIBRARY/COMPRESS/OUTPUT=COPY NOTES");
    assert_eq!(prompt.library("notes.tlb"), library);
    assert!(prompt.library("copy.tlb").modules().eq(library.modules()));
    assert_eq!(prompt.library("copy.tlb").history().len(), 0);

    prompt.ok("LIBRARY/CREATE/TEXT ODD.XXX");
    assert_eq!(
        prompt.ok("LIBRARY/COMPRESS ODD.XXX"),
        "%LIBRAR-I-NEWLIB, the new library is odd.tlb"
    );
    prompt.fails("LIBRARY/COMPRESS ODD.XXX", "-E-EXISTS");
}

#[test]
fn a_reduced_library_is_smaller_and_stays_reduced_until_it_is_expanded() {
    let mut prompt = with_texts();
    let text = "the same line\n".repeat(500);
    prompt.put("big.txt", &text);
    prompt.ok("LIBRARY/DATA=REDUCE NOTES");
    prompt.ok("LIBRARY NOTES BIG");
    assert!(prompt.bytes("notes.tlb").unwrap().len() < text.len() / 10);
    prompt.ok("LIBRARY/EXTRACT=BIG NOTES");
    assert_eq!(prompt.text("notes.txt"), text);
    prompt.ok("LIBRARY/DATA=EXPAND NOTES");
    assert!(prompt.bytes("notes.tlb").unwrap().len() > text.len());
}

const MACROS: &str = "; Not in any macro.
\t.macro outer a,b ; its comment
\t.MACRO INNER
; a whole line
\t.IRP X,<1,2>\t
\t.ENDM
\t.ENDM INNER
\t.endm outer
L:\t.MACRO Second
\t.REPEAT 2
\t.ENDR
\t.ENDM
";

#[test]
fn macros_are_divided_and_squeezed() {
    let mut prompt = Prompt::new(&[("m.mar", MACROS)]);
    assert_eq!(prompt.ok("LIBRARY/CREATE/MACRO ALL M"), "");
    assert_eq!(prompt.modules("all.mlb"), ["OUTER", "SECOND"]);
    prompt.ok("LIBRARY/EXTRACT=OUTER ALL");
    let squeezed = "\t.macro outer a,b\n\t.MACRO INNER\n\t.IRP X,<1,2>\n\t.ENDM\n\t.ENDM INNER\n\t.endm outer\n";
    assert_eq!(prompt.text("all.mar"), squeezed);
    prompt.ok("LIBRARY/NOSQUEEZE ALL M");
    prompt.ok("LIBRARY/EXTRACT=*/OUTPUT=WHOLE ALL");
    assert_eq!(prompt.text("whole.mar"), MACROS.split_once('\n').unwrap().1);

    for (source, fault) in [
        (".MACRO A\n", "-E-NOMTCHENDM"),
        (".MACRO\n.ENDM\n", "-E-NOMACNAM"),
        ("NOP\n", "-E-NOMODULES"),
    ] {
        prompt.put("m.mar", source);
        prompt.fails("LIBRARY ALL M", fault);
    }
    prompt.put("m.mar", "NOP\n.MACRO A\n.ENDM B\n");
    let said = prompt.ok("LIBRARY ALL M");
    assert!(said.contains("-W-EXTRACHARS") && said.contains("-W-ENDWRNGMAC"), "{said}");
}

#[test]
fn object_modules_bring_their_symbols_and_come_out_as_they_went_in() {
    let mut prompt = Prompt::new(&[]);
    let first = object("A", &[("X", 1), ("Y", 2)], &[]);
    prompt.put_objects("a.obj", std::slice::from_ref(&first));
    prompt.put_objects("b.obj", &[object("B", &[("Y", 3), ("Z", 4)], &[])]);
    let definers = |prompt: &Prompt| {
        let library = prompt.library("l.olb");
        ["X", "Y", "Z"]
            .map(|symbol| library.module_defining(symbol).map_or("-", |m| &m.name))
            .concat()
    };
    prompt.fails("LIBRARY/CREATE L A,B", "symbol Y of module B is already defined by module A");
    assert_eq!(definers(&prompt), "AAB");
    assert_eq!(
        prompt.ok("LIBRARY/REMOVE=Y*/LOG L"),
        "%LIBRAR-S-REMOVED, SYMBOL Y REMOVED FROM l.olb"
    );
    assert_eq!(definers(&prompt), "A-B");
    prompt.ok("LIBRARY L B");
    prompt.ok("LIBRARY/NOGLOBALS L A");
    assert_eq!(definers(&prompt), "-BB");
    prompt.ok("LIBRARY/EXTRACT=A L");
    assert_eq!(prompt.bytes("l.obj"), prompt.bytes("a.obj"));

    prompt.ok("LIBRARY/CREATE/SHARE S A.OBJ");
    prompt.ok("LIBRARY/EXTRACT=A S");
    let header = &goldkey_engine::library::ObjectModule::from_file(&prompt.bytes("s.exe").unwrap())
        .unwrap()[0];
    assert_eq!((&header.symbols, header.bytes.len()), (&first.symbols, 0));
}
