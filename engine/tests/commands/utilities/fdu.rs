use super::{FORM, at};

#[test]
fn a_command_file_lists_copies_and_deletes() {
    let commands = "SHOW VERSION
        LIST FORM BOAT_FORM/OUTPUT=[WEEKS]MAY20.LIS
        COPY FORM BOAT_FORM LAST_BOAT_FORM
        DELETE FORM BOAT_FORM
        EXIT
        DELETE FORM BOAT_HELP";
    let mut user = at("FDU", &[("weekly.com", commands), ("weeks/x", "")]);
    user.follows("FDU> @WEEKLY\nGoldkey FDU V…\nFDU>");
    assert_eq!(user.text("last_boat_form.flg"), FORM.replace("BOAT_FORM", "LAST_BOAT_FORM"));
    user.lacks("boat_form.flg").has("boat_help.flg", "Name");
    user.has("weeks/may20.lis", " 1|Boat XXXXXXXX").has("weeks/may20.lis", "UPPERCASE");
}

#[test]
fn copy_delete_and_list() {
    let mut user = at("FDU", &[]);
    user.follows(
        "FDU> COPY FORM BOAT_HELP DOCK.ADVICE/LOG
        %FDU-S-FRMCOPIED, form CDD$TOP.BOAT_HELP copied to CDD$TOP.DOCK.ADVICE
        FDU> LIST FORM DOCK.ADVICE/OUTPUT
        FDU> LIST FORM BOAT_FORM/OUTPUT=FORM16.XYZ/PRINT
        %FDU-W-NOPRINT…
        FDU> DELETE FORM CDD$TOP.DOCK.ADVICE/CONFIRM
        Delete form CDD$TOP.DOCK.ADVICE (y or n)? Y
        FDU> DELETE FORM DOCK.ADVICE
        %FDU-E-ERRFNDNOD…
        %FDU-E-NOFRMDEL…
        FDU> MODIFY FORM
        COMPONENT-NAME: ^C
        %FDU-E-CTRLCABORT, operation terminated with Control C
        FDU>",
    );
    user.has("advice.lis", "FORM NAME='ADVICE';").has("form16.xyz", "Order: BOAT, CREW");
}

#[test]
fn a_form_file_is_text() {
    let fms = "FORM NAME='PAY';\nTEXT (1,1) 'Pay';\nNAMED_DATA INDEX=1 NAME='A' DATA='B';\n";
    let files = [("in/pay.flg", fms), ("old.frm", "\0\0\u{1}"), ("bad.txt", "TEXT (30,1) 'x';")];
    let mut user = at("FDU", &files);
    user.follows(
        "FDU> CREATE FORM WAGES/FORM_FILE=[.IN]PAY.FRM/V1/LOG
        %FDU-I-FLGUSED, reading in/pay.flg in place of [.IN]PAY.FRM
        %FDU-I-FMS_NAMEDATA…
        --> in/pay.flg:3:1
        %FDU-S-FRMCREATE, form CDD$TOP.WAGES created
        FDU> REPLACE FORM WAGES/FORM_FILE=OLD
        %FDU-E-NO_BFDHEAD, old.frm is a binary form…
        on VMS, FMS/DESCRIPTION/FULL writes it as text…
        %FDU-E-NOFRMREP…
        FDU> REPLACE FORM WAGES/FORM_FILE=BAD.TXT
        %FDU-E-ILLWINDOW…
        --> bad.txt:…
        %FDU-E-NOFRMREP…
        FDU> CREATE FORM OTHER/V1
        %FDU-E-NOFORM…
        %FDU-E-NOFRMCRE…",
    );
    assert_eq!(user.text("wages.flg"), fms.replace("'PAY'", "'WAGES'"));
}

#[test]
fn create_modify_and_replace_open_the_form_editor_for_a_person() {
    let notes = [("one.dat", "1"), ("jones/two.dat", "2")];
    for command in [
        "CREATE FORM DOCK.SIGN_ON",
        "CREATE FORM TIDE/AUDIT=\"For the tides\"",
        "CREATE FORM TIDE/AUDIT=(@ONE,@ONE)",
        "CREATE FORM TIDE/AUDIT=@[JONES]TWO",
        "MODIFY FORM BOAT_FORM",
        "REPLACE FORM BOAT_FORM",
    ] {
        let mut user = at("FDU", &notes);
        assert_eq!((user.types(command).as_str(), user.prompt.as_str()), ("", "editing"));
    }
    let mut user = at("FDU", &[("job.com", "$ FDU MODIFY FORM BOAT_FORM")]);
    user.follows(
        "FDU> CREATE FORM BOAT_FORM
        %FDU-E-EXISTS…
        %FDU-E-NOFRMCRE…
        FDU> MODIFY FORM NOTHING
        %FDU-E-ERRFNDNOD…
        %FDU-E-NOFRMMOD…
        FDU> EXIT
        $ @JOB
        %FED-E-NOTERMINAL…
        %FDU-E-NOFRMMOD…
        %DCL-…",
    );
}

#[test]
fn the_start_up_file_the_log_and_save() {
    let start = "SET DEFAULT CDD$TOP.DOCK\nSET LOG [.LOGS]FORMLOG\nSET VERIFY";
    let mut user = at("FDU", &[("FDUINI.COM;2", start), ("logs/x", ""), ("p.com", "SHOW LOG")]);
    user.follows(
        "FDU> SHOW DEFAULT
        current CDD default path is 'CDD$TOP.DOCK'
        FDU> SAVE
        Save to file: LAST.TXT
        %FDU-I-SAVETOFIL…
        FDU> @P
        SHOW LOG
        logging to file logs/formlog.log
        FDU> SET NOVERIFY
        FDU> SET NOLOG
        FDU> @P
        not logging to file FDULOG",
    );
    user.has("last.txt", "SHOW DEFAULT").has("logs/formlog.log", "@P\nSHOW LOG\n!logging");
}
