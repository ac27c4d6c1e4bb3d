//! Exported records, as each compiler reads them after a request has filled them.

use crate::compilers::{build_with, by_hand, export};
use crate::support::{Folder, Terminal};

/// Nothing is aligned, and some names are reserved words.
const RECORD: &str = "DEFINE RECORD KIT.
    IF      DATATYPE TEXT 3.
    COUNT   DATATYPE SIGNED WORD.
    *       DATATYPE TEXT 2.
    MONEY   DATATYPE SIGNED QUADWORD SCALE -2.
    SINGLE  DATATYPE F_FLOATING.
    DOUBLE  DATATYPE D_FLOATING.
    PACKED  DATATYPE PACKED DECIMAL 5 SCALE -1.
    PUNCHED DATATYPE RIGHT OVERPUNCHED NUMERIC 3.
    ZONED   DATATYPE ZONED NUMERIC 2.
    NOTE    DATATYPE VARYING STRING 5.
    FLAGS   DATATYPE BIT 3.
    WHEN    DATATYPE DATE.
    BIN STRUCTURE ARRAY 2 0:2.
        AISLE DATATYPE TEXT 1 INITIAL_VALUE \"A\".
        HELD  DATATYPE SIGNED LONGWORD.
    END BIN STRUCTURE.
    VARIANTS.
        VARIANT. WHOLE DATATYPE TEXT 4. END VARIANT.
        VARIANT. HALF DATATYPE TEXT 2. END VARIANT.
    END VARIANTS.
    TINY    DATATYPE SIGNED BYTE.
    TAIL    DATATYPE TEXT 3.
END KIT RECORD.";
const REQUEST: &str = r#"RECORD IS KIT;
    RETURN "abc" TO IF; RETURN "-300" TO COUNT; RETURN "-1234.56" TO MONEY;
    RETURN "0.25" TO SINGLE; RETURN "-0.1" TO DOUBLE; RETURN "-12.5" TO PACKED;
    RETURN "-123" TO PUNCHED; RETURN "-45" TO ZONED; RETURN "hi" TO NOTE;
    RETURN "70000" TO HELD[2,2]; RETURN "wxyz" TO WHOLE; RETURN "end" TO TAIL;
    END DEFINITION;"#;

fn prints(source: &str, format: &str, program: &str, wanted: &str) {
    let folder = Folder::new();
    folder.write("goldkey.toml", "");
    folder.write("records.ddl", RECORD);
    folder.write("fill.rdf", REQUEST);
    folder.write("kits.ldf", "REQUEST IS FILL; END DEFINITION;");
    folder.write(source, program);
    export(&folder, source, format);
    // As "Moving an application from VMS" has them.
    let as_on_vms = "-fbinary-byteorder=native -fbinary-size=2-4-8 -fsign=EBCDIC -ffold-call=upper";
    let options = if format.ends_with("vax-signs") { as_on_vms } else { "" };
    let mut command = by_hand(&folder, &build_with(&folder, source, options));
    let mut terminal = Terminal::running(command.env("GOLDKEY_RECORD_FORMAT", format), "vt100");
    terminal.wait_for(wanted);
    assert_eq!(terminal.exit_status(), Some(0));
}

#[test]
fn gcc_reads_a_struct() {
    let program = r#"
        #include <stdio.h>
        #include "goldkey.h"
        #include "records.h"
        int main(void) {
            $DESCRIPTOR(file, "KITS");
            $DESCRIPTOR(name, "FILL");
            int channel, library;
            struct kit k = {0};
            TSS$OPEN_RLB(&file, &library), TSS$OPEN(&channel);
            if (!(TSS$REQUEST(&channel, &library, &name, &k) & 1)) TSS$SIGNAL();
            TSS$CLOSE(&channel);
            printf("%.3s %d %ld %g %g %02X %.3s %.*s %d %.2s %.3s\n", k.if_, k.count, (long)k.money,
                k.single, k.double_, k.packed[2], k.punched, k.note.length, k.note.text,
                k.bin[1][1].held, k.half, k.tail);
        }"#;
    prints("kit.c", "ieee", program, "abc -300 -123456 0.25 -0.1 5D 12L hi 70000 wx end");
}

#[test]
fn gnucobol_reads_a_copybook_in_each_format() {
    let program = r#"
       IDENTIFICATION DIVISION.
       PROGRAM-ID. KITS.
       DATA DIVISION.
       WORKING-STORAGE SECTION.
       COPY "records.cpy".
       01 CHAN PIC 9(9) COMP.
       01 LIB  PIC 9(9).
       PROCEDURE DIVISION.
           CALL "TSS$OPEN_RLB" USING "KITS" LIB
           CALL "TSS$OPEN" USING CHAN
           CALL "TSS$REQUEST" USING CHAN LIB "FILL" KIT
           CALL "TSS$SIGNAL"
           CALL "TSS$CLOSE" USING CHAN
           IF COUNT-FLD = -300 AND MONEY = -1234.56 AND SINGLE = 0.25
               AND DOUBLE-FLD < -0.0999 AND DOUBLE-FLD > -0.1001
               AND HELD(2, 2) = 70000 AND NOTE-LENGTH = 2
               AND PUNCHED = -123
               DISPLAY IF-FLD PACKED HALF TAIL " " KIT(31:5)
           END-IF
           STOP RUN RETURNING 0.
"#;
    for format in ["ieee,big,ascii-signs", "ieee,little,ascii-signs", "ieee,little,vax-signs"] {
        let signed = if format.ends_with("vax-signs") { "12L4u" } else { "12s4u" };
        prints("kit.cob", format, program, &format!("abc-0012.5wxend {signed}"));
    }
}

#[test]
fn gfortran_reads_a_type() {
    let program = "
        use goldkey
        include 'records.inc'
        type(kit_t) :: k
        integer :: channel, library, status
        status = TSS$OPEN_RLB('KITS', library)
        status = TSS$OPEN(channel)
        if (.not. btest(TSS$REQUEST(channel, library, 'FILL', k), 0)) status = TSS$SIGNAL()
        status = TSS$CLOSE(channel)
        print '(a, 3(1x, i0), 2(1x, f5.2), 2a)', k%if, k%count, k%money, k%bin(1, 2)%held, &
            k%single, k%double, k%variants, k%tail
        end";
    prints("kit.f90", "ieee", program, "abc -300 -123456 70000  0.25 -0.10wxyzend");
}

#[test]
fn python_reads_a_class() {
    let program = "
import datetime
from goldkey import tss
from records import Kit
k = Kit(flags=5, when=datetime.datetime(1987, 3, 5, 12, 30, 0, 250000))
with tss.Channel.open() as channel:
    channel.request(tss.Library('KITS'), 'FILL', k)
assert (k.flags, str(k.when)) == (5, '1987-03-05 12:30:00.250000')
print(k.if_, k.count, k.money, k.double, k.packed, k.punched, k.note, k.bin[1][1], k.half)
";
    prints(
        "kit.py",
        "",
        program,
        "abc -300 -1234.56 -0.1 -12.5 -123 hi KitBin(aisle='A', held=70000) wx",
    );
}

#[test]
fn floats_must_be_chosen_and_a_format_must_suit_its_language() {
    let folder = Folder::new();
    folder.write("records.ddl", RECORD);
    let export = |language, format| {
        folder.run(&["export", "--language", language, "--format", format, "records.ddl"])
    };
    export("c", "")
        .fails(1, "field SINGLE is F_FLOATING, so the record format must say ieee or vax");
    export("c", "ieee,big").fails(1, "only COBOL");
    export("c", "cray").fails(2, "is not a record format");
    assert!(export("c", "vax").succeeds().contains("unsigned char single[4];"));
}
