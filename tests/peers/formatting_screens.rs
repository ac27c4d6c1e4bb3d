//! Screen Formatting's numbers against gfortran's, its records against three compilers', and its
//! screens against libvterm's.

use serde_json::{Value, json};

use crate::clients::command;
use crate::screens::output;
use crate::support::{Folder, Gateway, Terminal, fixture, json};

/// Serves a program that makes these calls, keeps the replies, and exits.
fn serving(folder: &Folder, calls: &[Value]) -> Gateway {
    folder.write("app/calls", String::from_iter(calls.iter().map(|call| format!("{call}\n"))));
    let script = format!("cat calls & head -n {} >replies", calls.len() + 1);
    folder.write("app/goldkey.toml", format!("program = ['sh', '-c', '{script}']"));
    Gateway::start(folder, &["serve", "app", "--no-login"])
}

fn replies(folder: &Folder, calls: &[Value]) -> Vec<Value> {
    let gateway = serving(folder, calls);
    Terminal::telnet(gateway.telnet(), "vt100").wait_for_close();
    let replies = Vec::from_iter(folder.read("app/replies").lines().skip(1).map(json));
    assert_eq!(replies.len(), calls.len());
    replies
}

/// Each line of `cases` is a letter, a format, and a number or the text to read one from.
const EDITOR: &str = "
    character(80) :: line, text
    integer(8) :: bits
    real(8) :: number
    open(10, file='cases')
    do
      read(10, '(A)', end=9) line
      text = ''
      if (line(1:1) == 'T') then
        read(line(22:), '(F40.0)') number
        write(text, '(I0)') transfer(number, bits)
      else
        read(line(22:), *) bits
        if (line(1:1) == 'I') write(text, line(2:21)) bits
        if (line(1:1) == 'R') write(text, line(2:21)) transfer(bits, number)
      end if
      print '(A)', trim(text)
    end do
  9 end";

fn gfortran(folder: &Folder, cases: impl Iterator<Item = (char, String, String)>) -> Vec<String> {
    let line = |(kind, format, number)| format!("{kind}{:20}{number}\n", format!("({format})"));
    folder.write("cases", String::from_iter(cases.map(line)));
    folder.write("editor.f90", EDITOR);
    output(&mut command(folder, "gfortran -o editor editor.f90"));
    output(&mut command(folder, "env ./editor")).lines().map(String::from).collect()
}

/// Ties, the edges at which G changes its form, the ends of the range, and a seeded scatter.
fn reals() -> Vec<f64> {
    let mut reals =
        vec![0.0, 0.5, 1.5, 2.5, 0.125, 0.375, 12.56, 1e-99, 1e-101, 1e99, 5e-324, f64::MAX];
    for edge in [0.01, 0.1, 1.0, 10.0, 1000.0, 1e6] {
        reals.extend([1.0, 0.9994, 0.9996, 0.99999996, 0.94, 0.96, 0.5].map(|part| edge * part));
    }
    let mut seed = 7u64;
    reals.extend((-9..15).map(|power| {
        seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (seed >> 11) as f64 / 2f64.powi(53) * 10f64.powi(power)
    }));
    Vec::from_iter(reals.into_iter().flat_map(|real| [real, -real]))
}

#[test]
fn numbers_are_written_as_gfortran_writes_them() {
    let of_reals = "F2.0 F3.2 F4.2 F8.0 SP,F8.3 F19.10 E7.1 E8.3 SP,E10.3 E19.12 E9.3E1 E12.4E3 \
        G5.1 G8.1 G9.3 SP,G10.3 G14.6 G19.13 G9.3E1 G12.4E3";
    let mut cases = Vec::new();
    for format in of_reals.split_whitespace() {
        cases.extend(reals().into_iter().map(|it| ('R', format, it.to_bits() as i64, json!(it))));
    }
    for format in ["I1", "I3", "SP,I3", "I3.0", "SP,I3.0", "I4.4", "SP,I6.3", "I19"] {
        cases.extend(
            [0, 7, -7, 99, -99, 999, 1000, i64::MAX].map(|it| ('I', format, it, json!(it))),
        );
    }
    let call = |format, value| json!({"call": "convert_to_screen_variable", "output_format": format, "value": value});
    let folder = Folder::new();
    let ours = replies(&folder, &Vec::from_iter(cases.iter().map(|it| call(it.1, it.3.clone()))));
    let theirs = gfortran(&folder, cases.iter().map(|it| (it.0, it.1.into(), it.2.to_string())));
    assert_eq!(theirs.len(), cases.len());
    let differences = cases.iter().zip(ours).zip(theirs).filter_map(|((case, ours), theirs)| {
        let agrees = match ours["value"].as_str() {
            Some(text) => text.trim_end() == theirs,
            None => theirs.starts_with('*') && ours["variable_status"] == "LOSS_OF_SIGNIFICANCE",
        };
        (!agrees)
            .then(|| format!("{} of {}: {} is not {theirs:?}\n", case.1, case.3, ours["value"]))
    });
    assert_eq!(String::from_iter(differences), "");
}

#[test]
fn reals_are_read_as_gfortran_reads_them() {
    let texts = "1 -2. .5 +0.1 1E3 1.5e-3 2D+2 3+2 3.25-2 0.30000000000000004 9007199254740993 4.9E-324 1.797693134862315E308";
    let call = |text| json!({"call": "convert_to_program_variable", "type": "real", "text": text});
    let folder = Folder::new();
    let ours = replies(&folder, &Vec::from_iter(texts.split(' ').map(call)));
    let ours =
        ours.iter().map(|reply| (reply["value"].as_f64().unwrap().to_bits() as i64).to_string());
    assert_eq!(
        Vec::from_iter(ours),
        gfortran(&folder, texts.split(' ').map(|it| ('T', String::new(), it.into())))
    );
}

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
        folder.write("deck", replies[3]["text"].as_str().unwrap());
        folder.write(file, source);
        output(&mut command(&folder, &format!("{compiler} -o p {file}")));
        assert_eq!(output(&mut command(&folder, "env ./p")).trim(), "two-7 2.5 ok", "{processor}");
    }
}

#[test]
fn libvterm_shows_a_form_under_its_error() {
    let folder = Folder::new();
    folder
        .write("app/everything.flg", std::fs::read(fixture("formatting/everything.flg")).unwrap());
    let gateway = serving(
        &folder,
        &[
            json!({"call": "open_form", "name": "everything"}),
            json!({"call": "add_form", "form": 1}),
            json!({"call": "read_forms"}),
        ],
    );
    for kind in ["vt100", "xterm"] {
        let mut terminal = Terminal::telnet(gateway.telnet(), kind);
        terminal
            .wait_for("Customer")
            .keys("Ann<TAB><TAB><TAB><TAB>999<RETURN>")
            .wait_for("pallet of 1000");
        terminal.keys("8").wait_for("899");
        folder.write("sent", terminal.bytes());
        let screen = output(&mut command(&folder, "unterm -c 80 -l 24 sent")).replace(' ', "");
        for row in [
            "│From1to500,orapalletof1000│",
            "│CustomerAnnDue│",
            "│899Each│",
            "├───",
            "│Notesgotothe┌──",
        ] {
            assert!(screen.lines().any(|line| line.starts_with(row)), "{kind}: {row} in {screen}");
        }
    }
}
