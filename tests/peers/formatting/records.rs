//! Its records, against three compilers'.

use serde_json::json;

use super::replies;
use crate::clients::command;
use crate::screens::output;
use crate::support::Folder;

#[test]
fn each_compiler_finds_the_values_where_the_record_has_them() {
    let cobol = "IDENTIFICATION DIVISION. PROGRAM-ID. P. ENVIRONMENT DIVISION. INPUT-OUTPUT SECTION.
        FILE-CONTROL. SELECT F ASSIGN 'record'. DATA DIVISION. FILE SECTION. FD F.\nCOPY deck.
        WORKING-STORAGE SECTION. 01 A PIC -9. 01 B PIC 9.9. PROCEDURE DIVISION.
        OPEN INPUT F READ F MOVE HELD(2) TO A MOVE RATE TO B DISPLAY TAG(2) A ' ' B ' ' TAIL CLOSE F.\n";
    let c = "#include <stdio.h>\n#include \"deck\"\nint main(void) { struct kit k;
        if (fread(&k, sizeof k, 1, fopen(\"record\", \"r\"))) printf(\"%.3s%d %.1f %.2s\",
        k.bins[1].tag, (int)k.bins[1].held, k.rate, k.tail); }";
    let fortran =
        "      INCLUDE 'deck'\n      OPEN(10,FILE='record',ACCESS='STREAM')\n      READ(10) KIT
      PRINT '(A,I2,F4.1,1X,A)', TAG(2), HELD(2), RATE, TAIL\n      END\n";
    for (processor, file, source, compiler) in [
        ("COBOL", "p.cob", cobol, "cobc -x -free"),
        ("C", "p.c", c, "gcc"),
        ("ANSI_FORTRAN", "p.f", fortran, "gfortran"),
    ] {
        let folder = Folder::new();
        let variables = [
            "LEAD LENGTH=1",
            "TAG LENGTH=3",
            "HELD TYPE=INTEGER",
            "RATE TYPE=REAL",
            "TAIL LENGTH=2",
        ];
        let variables =
            String::from_iter(variables.map(|it| format!("VARIABLE NAME={it} PROGRAM_ONLY;\n")));
        let table = "TABLE NAME=BINS VARIABLES=TAG:HELD STORED=2;";
        folder.write("app/kit.flg", format!("FORM PROCESSOR={processor};\n{variables}{table}"));
        let record = json!({"BINS": [{}, {"TAG": "two", "HELD": -7}], "RATE": 2.5, "TAIL": "ok"});
        let replies = replies(
            &folder,
            &[
                json!({"call": "open_form", "name": "kit"}),
                json!({"call": "replace_record", "form": 1, "record": record}),
                json!({"call": "get_record", "form": 1, "as_bytes": true}),
                json!({"call": "write_record_definition", "form": 1}),
            ],
        );
        let hex = replies[2]["bytes"].as_str().unwrap();
        let bytes =
            (0..hex.len()).step_by(2).map(|at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap());
        folder.write("record", Vec::from_iter(bytes));
        let language = processor.trim_start_matches("ANSI_");
        let deck = folder.run(&["export", "--language", language, "app/kit.flg"]).succeeds();
        assert_eq!(deck, replies[3]["text"]);
        folder.write("deck", deck);
        folder.write(file, source);
        output(&mut command(&folder, &format!("{compiler} -o p {file}")));
        assert_eq!(output(&mut command(&folder, "env ./p")).trim(), "two-7 2.5 ok", "{processor}");
    }
}
