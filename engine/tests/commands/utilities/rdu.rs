use super::{EMPTY, REQUEST, at};

#[test]
fn a_definition_is_typed_or_comes_from_a_file() {
    let mut user = at(
        "RDU",
        &[("text/slip.dat", REQUEST), ("text/all.ldf", "REQUEST IS LAUNCH; END DEFINITION;")],
    );
    user.follows(
        "RDU> CREATE REQUEST CDD$TOP.DOCK.MOOR/LIST=MOORING.LIS
        RDUDFN> DESCRIPTION /* Not yet the
        RDUDFN> END DEFINITION; */;
        RDUDFN> END DEFINITION;
        RDU> CREATE LIBRARY
        COMPONENT-NAME: CDD$TOP.DOCK.BERTHS
        File:
        RDUDFN> REQUEST IS MOOR;
        RDUDFN> END DEFINITION;
        RDU> CREATE REQUEST DOCK.SLIP -
        RDU>_ DUA1:[TEXT]SLIP.DAT
        RDU> CREATE LIBRARY EVERYTHING [.TEXT]ALL/LOG/LIST
        %RDU-I-NOSUCHFLD, %ALL passes over a field…
        --> launch.rdf:4:1
        %RDU-I-USES, request LAUNCH uses form BOAT_FORM
        %RDU-I-USES, request LAUNCH uses record BOAT_RECORD
        %RDU-I-ALLMAP, INPUT %ALL maps BOAT
        %RDU-S-RLBCREATE, library CDD$TOP.EVERYTHING created
        RDU> CREATE REQUEST LAUNCH
        %RDU-E-EXISTS, request CDD$TOP.LAUNCH already exists, in launch.rdf
        %RDU-E-NOREQCRE, request CDD$TOP.LAUNCH not created
        RDU> EXIT
        $",
    );
    assert_eq!(user.text("dock/slip.rdf"), REQUEST);
    user.has("dock/moor.rdf", "Not yet").has("mooring.lis", "0003 END DEFINITION;");
    user.has("dock/berths.ldf", "MOOR").has("everything.lis", "\nA %RDU-I-ALLMAP");
}

#[test]
fn a_failed_replace_leaves_the_old_definition_and_points_at_the_new_text() {
    let mut user = at("RDU", &[("new.txt", "! Newer\nWAIT\nEND DEFINITION;"), ("good.txt", EMPTY)]);
    user.follows(
        "RDU> REPLACE REQUEST LAUNCH NEW.TXT
        %RDU-E-NOSEMICLN…
        --> new.txt:2:5
        %RDU-E-ERRDPAR…
        %RDU-E-NOREQREP, request CDD$TOP.LAUNCH not replaced
        RDU> REPLACE REQUEST LAUNCH
        RDUDFN> FORM IS BAOT_FORM;
        RDUDFN> END DEFINITION;
        %RDU-E-INVFRMDEF, there is no form BAOT_FORM
        --> SYS$INPUT:1:9
        %RDU-E-NOREQREP…
        RDU> REPLACE REQUEST LUNCH GOOD.TXT/NOCREATE
        %RDU-E-ERRFNDNOD, there is no request CDD$TOP.LUNCH
        -RDU-E-ERRFNDNOD, did you mean CDD$TOP.LAUNCH?
        %RDU-E-NOREQREP…",
    );
    assert_eq!(user.text("launch.rdf"), REQUEST);
    user.follows(
        "RDU> REPLACE REQUEST LAUNCH GOOD.TXT/LIST/AUDIT/LOG
        %RDU-S-REQREPLAC, request CDD$TOP.LAUNCH replaced
        RDU> REPLACE LIBRARY CDD$TOP.SPARE/PRINT
        RDUDFN> REQUEST IS LAUNCH;
        RDUDFN> END DEFINITION;
        %RDU-W-NOPRINT…",
    );
    assert_eq!(user.text("launch.rdf"), EMPTY);
    user.has("spare.ldf", "LAUNCH").has("launch.lis", "0001 END");
}

#[test]
fn novalidate_checks_only_the_syntax() {
    at("RDU", &[("loose.txt", "FORM IS LATER; END DEFINITION;")]).follows(
        "RDU> SET NOVALIDATE
        RDU> CREATE REQUEST LOOSE LOOSE.TXT/STORE
        %RDU-E-NOSTORE…
        %RDU-E-NOREQCRE…
        RDU> CREATE REQUEST LOOSE LOOSE.TXT/NOSTORE
        RDU> VALIDATE REQUEST LOOSE
        %RDU-E-INVFRMDEF…
        --> loose.rdf:1:9
        %RDU-E-NOREQVAL, request CDD$TOP.LOOSE is not valid
        RDU> SET VALIDATE
        RDU> VALIDATE REQUEST CDD$TOP.LAUNCH/STORE
        RDU> VALIDATE LIBRARY YARD
        RDU> COPY REQUEST LOOSE LOOSER
        RDU> REPLACE REQUEST LOOSER LOOSE.TXT
        %RDU-E-INVFRMDEF…
        --> loose.txt:1:9
        %RDU-E-NOREQREP…",
    );
}

#[test]
fn copy_and_delete() {
    let mut user = at("RDU", &[]);
    user.follows(
        "RDU> COPY REQUEST LAUNCH -
        RDU>_CDD$TOP.DOCK.NORTH.LAUNCH
        RDU> COPY LIBRARY CDD$TOP.YARD DOCK.YARD/LOG/ACL
        %RDU-I-NOACL, file permissions rule, not access control lists
        %RDU-S-RLBCOPIED, library CDD$TOP.YARD copied to CDD$TOP.DOCK.YARD
        RDU> COPY LIBRARY YARD DOCK(SESAME).YARD
        %RDU-I-PASSWORD, file permissions rule, not passwords
        %RDU-E-EXISTS…
        %RDU-E-NORLBCOP…
        RDU> DELETE LIBRARY DOCK.YARD
        RDU> DELETE REQUEST LAUNCH/CONFIRM/LOG
        Delete request CDD$TOP.LAUNCH (y or n)? N
        RDU> DELETE REQUEST LAUNCH/CONFIRM/LOG
        Delete request CDD$TOP.LAUNCH (y or n)? Y
        %RDU-S-REQDELETE, request CDD$TOP.LAUNCH deleted
        RDU> DELETE REQUEST LAUNCH
        %RDU-E-ERRFNDNOD…
        -RDU-E-ERRFNDNOD, did you mean CDD$TOP.DOCK.NORTH.LAUNCH?
        %RDU-E-NOREQDEL…",
    );
    user.lacks("dock/yard.ldf").lacks("launch.rdf").has("launch.rdf~", REQUEST);
    user.has("dock/north/launch.rdf", REQUEST);
}

#[test]
fn control_keys() {
    at("RDU", &[])
        .follows(
            "RDU> CREATE REQUEST HAUL
            RDUDFN> CLEAR SCREEN;
            RDUDFN> ^C
            %RDU-E-CTRLCABORT, operation terminated with Control C
            RDU> CREATE REQUEST HAUL
            RDUDFN> CLEAR SCREEN;
            RDUDFN> ^Z
            %RDU-E-NOKEYPUNC, missing END DEFINITION
            --> SYS$INPUT:1:14
            %RDU-E-ERRDPAR…
            %RDU-E-NOREQCRE…
            RDU> ^Z
            $ RDU
            RDU> CREATE
            What: ^Y
            $",
        )
        .lacks("haul.rdf");
}

#[test]
fn a_log_is_not_written_over_a_source_of_any_kind() {
    for name in ["yard.hlp", "yard.msg", "yard.cld", "yard.mar", "goldkey.toml"] {
        let mut user = at("RDU", &[(name, "! Mine\n")]);
        user.follows(&format!("RDU> SET LOG {name}\n%RDU-E-NOTOVER…\nRDU> EXIT"));
        assert_eq!(user.text(name), "! Mine\n");
    }
}

#[test]
fn edit_and_save_have_the_latest_command_with_its_text() {
    let mut user = at("RDU", &[]);
    user.edits = |text| Some(text.replace("WAIT\n", "WAIT;\n"));
    user.follows(
        "RDU> CREATE REQUEST HAUL
        RDUDFN> WAIT
        RDUDFN> END DEFINITION;
        %RDU-E-NOSEMICLN…
        --> SYS$INPUT:1:5
        %RDU-E-ERRDPAR…
        %RDU-E-NOREQCRE…
        RDU> EDIT
        RDU> SAVE
        Save to file: HAUL.EDT
        %RDU-I-SAVETOFIL, previous command saved to file haul.edt
        RDU> SAVE HAUL.RDF
        %RDU-E-NOTOVER…
        RDU> EXIT",
    );
    assert_eq!(user.text("haul.edt"), "CREATE REQUEST HAUL\nWAIT;\nEND DEFINITION;\n");
    assert_eq!(user.text("haul.rdf"), "WAIT;\nEND DEFINITION;\n");
    user.edits = |text| Some(format!("{text}CREATE REQUEST TOW/LOG\nEND DEFINITION;"));
    user.follows("$ RDU EDIT\n%RDU-S-REQCREATE…\n$");
    user.edits = |_| None;
    user.follows("$ RDU EDIT\n%RDU-W-NOTEDITED…\n$");
}

#[test]
fn modify_stores_only_sound_text_and_offers_another_try() {
    let mut user = at("RDU", &[]);
    user.edits = |text| match text.contains("DIPLAY") {
        true => Some(text.replace("DIPLAY", "USE")),
        false => Some(text.replace("DISPLAY", "DIPLAY")),
    };
    let refused = "RDU> MODIFY REQUEST LAUNCH
        %RDU-E-MISPELKWD…
        --> launch.rdf:3:1
        %RDU-E-ERRDPAR…
        Do you want to re-try the MODIFY (y or n)?";
    user.follows(&format!("{refused} N\n%RDU-E-NOREQMOD…")).has("launch.rdf", REQUEST);
    user.follows("RDU> SAVE KEPT\n%RDU-I-SAVETOFIL…").has("kept.sav", "DIPLAY");
    user.follows(&format!("{refused} Y\nRDU>")).has("launch.rdf", "USE FORM");
    user.edits = |text| Some(text.replace("YARD", "BOATS"));
    user.follows("RDU> MODIFY LIBRARY YARD/PRINT\n%RDU-W-NOPRINT…").has("yard.ldf", "BOATS");
    user.edits = |_| None;
    user.follows("RDU> MODIFY LIBRARY YARD\n%RDU-E-NORLBMOD…\nRDU>");
}

#[test]
fn list_shows_the_audit_text_and_the_source() {
    let long = "line\n".repeat(70);
    let mut user = at("RDU", &[("why.dat", "For the\nsummer"), ("long.dat", &long)]);
    user.follows(
        r#"RDU> VALIDATE LIBRARY YARD/NOAUDIT
        RDU> VALIDATE LIBRARY YARD/AUDIT=(Tidy, "Said ""so""", @WHY)
        RDU> LIST LIBRARY YARD
        ! library CDD$TOP.YARD, in yard.ldf
        ! 1993-05-20T09:30:15+00:00 RDU VALIDATE ANN
        !     TIDY
        !     Said "so"
        !     For the
        !     summer
        REQUEST IS LAUNCH;
        FILE IS "YARD";
        END DEFINITION;
        RDU> VALIDATE REQUEST LAUNCH/AUDIT=@LONG
        %RDU-W-AUDITCUT, the audit text is cut to 64 lines
        RDU> LIST REQUEST LAUNCH/OUTPUT
        RDU> LIST LIBRARY YARD/OUTPUT=BOATS.LIS"#,
    );
    assert_eq!(user.text("launch.lis").matches("line").count(), 64);
    user.has("launch.lis", REQUEST).has("boats.lis", "FILE IS");
    user.follows("RDU> REPLACE REQUEST AGAIN LAUNCH.LIS").has("again.rdf", REQUEST);
}

#[test]
fn set_show_and_the_log() {
    let mut user = at("RDU", &[]);
    user.follows(
        "RDU> SHOW LOG
        not logging to file RDULOG
        RDU> SET LOG
        RDU> SET LOG
        %RDU-W-LOGGING…
        RDU> SET DEFAULT CDD$TOP.DOCK.NORTH
        RDU> CREATE REQUEST TOW
        RDUDFN> END DEFINITION;
        RDU> SHOW DEFAULT
        current CDD default path is 'CDD$TOP.DOCK.NORTH'
        RDU> SET LOG OTHER.LOG
        RDU> SHOW LOG
        logging to file other.log
        RDU> SET NOLOG
        RDU> SHOW VERSION
        Goldkey RDU V…
        RDU> SET DEFAULT 9LIVES
        %RDU-E-ILLPTHNAM…
        use up to…",
    );
    let logged = "CREATE REQUEST TOW\nEND DEFINITION;\nSHOW DEFAULT\n!current CDD default";
    user.has("rdulog.log", logged).has("dock/north/tow.rdf", EMPTY);
    assert!(!user.text("other.log").contains("VERSION"));
}

#[test]
fn help_covers_every_command_and_qualifier() {
    let own = [
        include_str!("../../../system/rdu.cld"),
        include_str!("../../../system/fdu.cld"),
        include_str!("../../../system/adu.cld"),
    ];
    for (utility, own) in ["RDU", "FDU", "ADU"].into_iter().zip(own) {
        let (mut user, mut verb) = (at(utility, &[]), "");
        assert!(user.types("HELP").contains("specify") && user.prompt == "Topic? ");
        user.types("^Z");
        assert!(user.types("HELP/NOPROMPT *...").contains("FILE"));
        for line in own.lines().chain(include_str!("../../../system/utility.cld").lines()) {
            let topic = match Vec::from_iter(line.trim().split([' ', ',']))[..] {
                ["DEFINE", "VERB", name] => {
                    verb = name;
                    name.into()
                }
                ["QUALIFIER", name, ..] => format!("{verb} /{name}"),
                _ => continue,
            };
            let help = user.types(&format!("HELP/NOPROMPT {topic}"));
            assert!(!help.contains("Sorry") && help.contains(verb), "{utility} {topic}: {help}");
        }
    }
}
