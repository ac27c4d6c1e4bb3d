//! MESSAGE's symbol files, as gcc, GnuCOBOL and Python read them.

use std::process::Command;

use crate::support::Folder;

/// Names and texts that could break out of a comment or a name.
const SOURCE: &str = r#"
.TITLE Odd*/Kit
.IDENT 'v1 */ ??/'
.FACILITY ORDERS,2047 /PREFIX=ORD__
.SEVERITY FATAL
COMMENTS <*/ /* **/ //* ??/ ???/ """ ends in a backslash \>
LONG <éééééééééééééééééééééééééééééééééééééééééééééééééééééééééé	and on, past column 72 of a fixed-format line.>
.BASE 4095
A_NAME_OF_THE_LONGEST_SIZE <>
.LITERAL COUNT, $LOW=-5, LEAST=1@31, _1_2
"#;
const VALUES: [i64; 8] =
    [4095, 0x0FFF_800C, 0x0FFF_8014, 0x0FFF_FFFC, 1, -5, -(1 << 31), 1 - (1 << 31)];

fn compiled(qualifier: &str) -> Folder {
    let folder = Folder::new();
    folder.write("orders.msg", SOURCE);
    folder.run(&["dcl", &format!("MESSAGE/NOOBJECT/{qualifier} ORDERS")]).succeeds();
    folder
}

/// The numbers that a command prints. It must have nothing to warn of.
#[track_caller]
fn run(folder: &Folder, line: &str) -> Vec<i64> {
    let words: Vec<_> = line.split(' ').collect();
    let output = Command::new(words[0]).args(&words[1..]).current_dir(folder.path()).output();
    let output = output.unwrap_or_else(|error| panic!("{line}: {error}; tests/run installs it"));
    assert_eq!(String::from_utf8_lossy(&output.stderr), "", "{line}");
    assert!(output.status.success(), "{line}");
    let printed = String::from_utf8(output.stdout).unwrap();
    printed.split_whitespace().map(|number| number.parse().unwrap()).collect()
}

#[test]
fn gcc_reads_the_header() {
    let folder = compiled("C");
    let program = r#"
        #include <stdio.h>
        #include "orders_msg.h"
        #include "orders_msg.h"
        int main(void) {
            printf("%d %d %d %d %d %d %d %d", ORDERS$_FACILITY, ORD__COMMENTS, ORD__LONG,
                ORD__A_NAME_OF_THE_LONGEST_SIZE, COUNT, 0 - -$LOW, LEAST, _1_2);
            return 0;
        }
"#;
    folder.write("main.c", program);
    run(&folder, "gcc -std=c99 -pedantic -Wall -Wextra -o main main.c");
    assert_eq!(run(&folder, "env ./main"), VALUES);
}

#[test]
fn gnucobol_reads_the_copybook_in_either_format() {
    let folder = compiled("COBOL");
    let program = r#"
       IDENTIFICATION DIVISION.
       PROGRAM-ID. SHOWN.
       DATA DIVISION.
       WORKING-STORAGE SECTION.
       COPY "orders_msg.cpy".
       PROCEDURE DIVISION.
           DISPLAY ORDERS-FACILITY " " ORD-COMMENTS " " ORD-LONG
           DISPLAY ORD-A-NAME-OF-THE-LONGEST-SIZE " " COUNT-LIT
           DISPLAY LOW-LIT " " LEAST-LIT " " 1-2-LIT
           STOP RUN.
"#;
    folder.write("shown.cob", program);
    for format in ["-fixed", "-free"] {
        run(&folder, &format!("cobc -x -Wall -Wdangling-text {format} shown.cob"));
        assert_eq!(run(&folder, "env ./shown"), VALUES);
    }
}

#[test]
fn python_reads_the_module() {
    let folder = compiled("PYTHON");
    let program = "import orders_msg as m
print(m.ORDERS_FACILITY, m.ORD__COMMENTS, m.ORD__LONG, m.ORD__A_NAME_OF_THE_LONGEST_SIZE)
print(m.COUNT, m._LOW, m.LEAST, m._1_2)";
    folder.write("main.py", program);
    assert_eq!(run(&folder, "python3 -W error main.py"), VALUES);
}
