//! MESSAGE, SET MESSAGE and SHOW MESSAGE, as they are typed.

use std::collections::BTreeMap;
use std::sync::Arc;

use goldkey_engine::library::ObjectModule;

use crate::support::User;

const ORDERS: &str = "\t.TITLE\tORDERS Order entry
\t.IDENT\t'V1.0'
\t.FACILITY ORDERS,12/PREFIX=ORD_
NOPART\t<no part !AS>/FAO=1/ERROR
\t.PAGE
SAVED\t<!UL line!%S saved>/FAO=1/SUCCESS";
const FRENCH: &str = ".FACILITY ORDERS,12/PREFIX=ORD_\nNOPART <pas de pièce !AS>/FAO=1/ERROR";
const SHOW: &str = "SHOW MESSAGE ORD_NOPART X1";

fn user() -> User {
    User::new(&[
        ("orders.msg", ORDERS),
        ("french.msg", FRENCH),
        ("bad.msg", ".FACILITY BAD,1\nA <one>\nB <two>/ERROR"),
        ("more.msg", "EXTRA <added>/WARNING"),
    ])
}

impl User {
    /// Each line must draw no reply.
    #[track_caller]
    fn runs(&mut self, lines: &[&str]) -> &mut User {
        lines.iter().for_each(|line| assert_eq!(self.types(line), "", "after {line}"));
        self
    }

    #[track_caller]
    fn is_told(&mut self, line: &str, start: &str) -> &mut User {
        let reply = self.types(line);
        assert!(reply.starts_with(start), "{line}\n{reply}");
        self
    }

    fn text(&self, name: &str) -> String {
        String::from_utf8(self.file(name).unwrap()).unwrap()
    }

    fn module(&self, name: &str) -> ObjectModule {
        ObjectModule::from_file(&self.file(name).unwrap()).unwrap().remove(0)
    }

    fn saves(&mut self, name: &str, bytes: &[u8]) -> &mut User {
        self.interpreter.context.files.write(name.as_ref(), bytes).unwrap();
        self
    }
}

#[test]
fn a_source_becomes_an_object_that_set_message_reads() {
    let mut user = user();
    user.runs(&["MESSAGE/VAX ORDERS"])
        .is_told(SHOW, "%MESSAGE-E-NOSUCHMSG, there is no message ORD_NOPART");
    let module = user.module("orders.obj");
    assert_eq!((&*module.name, &*module.ident, module.symbols.len()), ("ORDERS", "V1.0", 3));
    assert_eq!(user.file("orders.lis"), None);
    user.runs(&["SET MESSAGE ORDERS.OBJ"]).is_told(SHOW, "%ORDERS-E-NOPART, no part X1");
    user.is_told("SHOW MESSAGE %X080C8011 1", "%ORDERS-S-SAVED, 1 line saved");
    user.runs(&["SET MESSAGE/DELETE"])
        .is_told("SHOW MESSAGE %X080C8011", "%NONAME-S-NOMSG, Message number 080C8011");
}

#[test]
fn set_message_changes_only_the_fields_that_it_names() {
    let mut user = user();
    user.runs(&["SET MESSAGE ORDERS/NOIDENTIFICATION"]).is_told(SHOW, "%ORDERS-E, no part X1");
    user.runs(&["SET MESSAGE/NOFAC/NOSEV"])
        .is_told(SHOW, "No part X1")
        .is_told("FROB", "Unrecognized command verb");
    user.runs(&["SET MESSAGE/NOTEXT", SHOW, "SET MESSAGE/ID"]).is_told(SHOW, "%NOPART");
}

#[test]
fn a_pointer_has_the_symbols_and_its_file_can_be_swapped() {
    let mut user = user();
    user.runs(&["MESSAGE/FILE_NAME=TEXTS/OBJECT=POINTER ORDERS"]);
    assert_eq!(
        user.types("SET MESSAGE POINTER"),
        "%MESSAGE-E-BADPOINTER, the message pointer pointer.obj leads to no text\n\
         -MESSAGE-E-OPENIN, cannot read TEXTS: file not found"
    );
    user.runs(&["MESSAGE/NOSYM/OBJECT=TEXTS.EXE ORDERS", "SET MESSAGE POINTER"]);
    user.is_told(SHOW, "%ORDERS-E-NOPART, no part X1");
    user.runs(&["MESSAGE/NOSYM/OBJECT=TEXTS.EXE FRENCH", "SET MESSAGE POINTER"]);
    user.is_told(SHOW, "%ORDERS-E-NOPART, pas de pièce X1");
    assert_eq!(user.module("texts.exe").symbols, []);
}

#[test]
fn a_pointers_file_is_in_sys_message_or_else_beside_it() {
    let mut user = user();
    user.saves("app/texts.msg", ORDERS.as_bytes()).saves("fr/texts.msg", FRENCH.as_bytes());
    user.runs(&["MESSAGE/FILE=TEXTS/OBJECT=[.APP]POINTER ORDERS", "SET MESSAGE [.APP]POINTER"]);
    user.is_told(SHOW, "%ORDERS-E-NOPART, no part");
    let logicals = Arc::new(BTreeMap::from([("SYS$MESSAGE".into(), "fr/".into())]));
    let files = &mut user.interpreter.context.files;
    *files = files.clone().with_logicals(logicals);
    user.runs(&["SET MESSAGE [.APP]POINTER"]).is_told(SHOW, "%ORDERS-E-NOPART, pas de");
    user.runs(&["SET MESSAGE/DELETE", "SET MESSAGE TEXTS"])
        .is_told(SHOW, "%ORDERS-E-NOPART, pas de");
}

#[test]
fn a_pointer_to_itself_is_refused() {
    let reply = user().runs(&["MESSAGE/FILE_NAME=ORDERS ORDERS"]).types("SET MESSAGE ORDERS");
    assert!(reply.ends_with("-MESSAGE-E-TWOPOINTERS, orders.obj is itself a pointer"), "{reply}");
}

#[test]
fn an_object_library_serves_as_a_message_file_and_is_never_written_over() {
    let mut user = user();
    user.saves("stock.msg", b".FACILITY STOCK,13\nLOW <running low>/WARNING");
    user.runs(&["MESSAGE ORDERS", "MESSAGE STOCK", "LIBRARY/CREATE ALL ORDERS,STOCK"]);
    user.is_told("MESSAGE/OBJECT=ALL.OLB STOCK", "%MESSAGE-E-ISLIB").runs(&["SET MESSAGE ALL.OLB"]);
    user.is_told(SHOW, "%ORDERS-E-NOPART").is_told("SHOW MESSAGE STOCK_LOW", "%STOCK-W-LOW");
}

#[test]
fn several_sources_are_compiled_as_one() {
    let mut user = user();
    user.runs(&["MESSAGE ORDERS+MO*", "SET MESSAGE ORDERS"]);
    user.is_told("SHOW MESSAGE %X080C8018", "%ORDERS-W-EXTRA, added");
}

#[test]
fn a_source_can_be_typed_if_its_outputs_are_named() {
    let mut user = user();
    user.is_told("MESSAGE SYS$INPUT", "%MESSAGE-E-NONAME");
    user.is_told("MESSAGE/LIST/OBJECT=T SYS$INPUT", "%MESSAGE-E-NONAME");
    user.runs(&["MESSAGE/OBJECT=T SYS$INPUT", ".FACILITY T,1", "HI <Hello, you>/INFO", "^Z"]);
    user.runs(&["SET MESSAGE T"]).is_told("SHOW MESSAGE T_HI", "%T-I-HI, Hello, you");
}

#[test]
fn a_listing_has_values_pages_and_symbols() {
    let wanted = "\
ORDERS                          Order entry                   20-MAY-1993 09:30:15  Page 1
V1.0                            orders.msg

              1 \t.TITLE\tORDERS Order entry
              2 \t.IDENT\t'V1.0'
0000080C      3 \t.FACILITY ORDERS,12/PREFIX=ORD_
080C800A      4 NOPART\t<no part !AS>/FAO=1/ERROR
              5 \t.PAGE
\x0CORDERS                          Order entry                   20-MAY-1993 09:30:15  Page 2
V1.0                            orders.msg

080C8011      6 SAVED\t<!UL line!%S saved>/FAO=1/SUCCESS
\x0CORDERS                          Order entry                   20-MAY-1993 09:30:15  Page 3
V1.0                            Symbols

ORDERS$_FACILITY                0000080C        2060
ORD_NOPART                      080C800A   135036938
ORD_SAVED                       080C8011   135036945

Messages: 2. Errors: 0. Warnings: 0.
";
    let mut user = user();
    assert_eq!(user.runs(&["MESSAGE/LIST=OUT/NOOBJECT ORDERS"]).text("out.lis"), wanted);
    assert_eq!(user.file("orders.obj"), None);
    user.is_told("MESSAGE/LIST=SYS$OUTPUT ORDERS", &wanted[..200]);
}

#[test]
fn after_an_error_only_the_listing_is_written() {
    let mut user = user();
    let reply = user.types("MESSAGE/LIST/C BAD");
    assert!(reply.starts_with("%MESSAGE-E-NOSEVERITY") && reply.contains("bad.msg:2:1"), "{reply}");
    assert!(reply.ends_with("%MESSAGE-E-ERRORS, 1 error in BAD"), "{reply}");
    assert_eq!((user.file("bad.obj"), user.file("bad_msg.h")), (None, None));
    assert!(user.text("bad.lis").contains("2 A <one>\n%MESSAGE-E-NOSEVERITY"));
}

#[test]
fn symbol_files_are_made_again_but_never_over_someones_work() {
    let mut user = user();
    user.runs(&["MESSAGE/C/COBOL/PYTHON ORDERS"; 2]);
    assert!(user.text("orders_msg.h").contains("\n#define ORD_NOPART 135036938\n"));
    assert!(user.text("orders_msg.py").contains("\nORDERS_FACILITY = 2060\n"));
    assert!(user.text("orders_msg.cpy").contains("\n       78 ORD-SAVED  "));
    user.saves("orders.py", b"print()")
        .is_told("MESSAGE/PYTHON=ORDERS ORDERS", "%MESSAGE-E-NOTOURS");
    assert_eq!(user.text("orders.py"), "print()");
    user.saves("twins.msg", b".LITERAL A$_B, A_B").runs(&["MESSAGE/C/NOOBJECT TWINS"]);
    user.is_told("MESSAGE/COBOL TWINS", "%MESSAGE-E-SAMENAME, A$_B and A_B are both A-B in COBOL");
    assert_eq!(user.file("twins.obj"), None);
}

#[test]
fn what_cannot_be_done_is_refused_by_name_and_changes_nothing() {
    let mut user = user();
    user.runs(&["MESSAGE/NOTEXT/OBJECT=BARE ORDERS", "MESSAGE ORDERS", "SET MESSAGE ORDERS"]);
    let module = user.module("orders.obj");
    let cut = ObjectModule { bytes: module.bytes[..30].into(), ..module.clone() };
    user.saves("later.obj", &ObjectModule { version: 2, ..module }.to_file().unwrap());
    user.saves("cut.obj", &cut.to_file().unwrap()).saves("linux.exe", b"\x7FELF\x02\x01\x01");
    for (line, start) in [
        ("MESSAGE NONE", "%MESSAGE-E-OPENIN, cannot read NONE: file not found"),
        ("MESSAGE/FILE_NAME=X/TEXT ORDERS", "%DCL-W-CONFLICT"),
        ("MESSAGE/NOOBJECT/SYMBOLS ORDERS", "%DCL-W-CONFLICT"),
        ("MESSAGE/FILE_NAME=X* ORDERS", "%MESSAGE-E-OPENIN, cannot read X*: a wildcard"),
        ("MESSAGE/LIST=* ORDERS", "%MESSAGE-E-OPENOUT, cannot write *: a wildcard"),
        ("MESSAGE/LIST=.MSG ORDERS", "%MESSAGE-E-SAMEFILE, orders.msg"),
        ("SET MESSAGE/DELETE ORDERS", "%DCL-W-CONFLICT"),
        ("SET MESSAGE/NOTEXT NONE", "%MESSAGE-E-OPENIN"),
        ("SET MESSAGE BAD", "%MESSAGE-E-NOSEVERITY"),
        ("SET MESSAGE BARE", "%MESSAGE-E-NOMESSAGES, bare.obj holds no messages"),
        ("SET MESSAGE LATER", "%MESSAGE-E-BADVERSION, later.obj holds messages in format 2,"),
        ("SET MESSAGE CUT", "%MESSAGE-E-OPENIN, cannot read cut.obj: it is damaged"),
        ("SET MESSAGE LINUX", "%MESSAGE-E-OPENIN, cannot read linux.exe: it is ELF"),
    ] {
        user.is_told(line, start).is_told(SHOW, "%ORDERS-E-NOPART, no part X1");
    }
}

#[test]
fn the_stored_form_is_version_1() {
    let module = user().runs(&["MESSAGE FRENCH"]).module("french.obj");
    let wanted = [
        &b"\0\0\0\0\0\0\0\0\x01\0\0\0\x0A\x80\x0C\x08"[..],
        b"\x06\0\0\0ORDERS\x06\0\0\0NOPART\x06\0\0\0NOPART",
        "\x11\0\0\0pas de pièce !AS\x01\0".as_bytes(),
    ];
    assert_eq!((&*module.language, module.version, module.bytes), ("messages", 1, wanted.concat()));
}
