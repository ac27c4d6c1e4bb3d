//! Which of several levels decides an attribute.

use goldkey_engine::acms::model::{Account, Identity, Pause};

use super::{application, group, load, task};

#[test]
fn an_entry_comes_before_the_group_and_the_group_before_the_defaults() {
    let pause = |own: &str, defaults: &str, entry: &str| {
        let defaults = format!("TASK DEFAULTS {defaults} END DEFAULTS;");
        let entry = format!("TASK ATTRIBUTE IS T: AUDIT; {entry} END ATTRIBUTE;");
        let own = task(&format!("{own} PROCESSING CALL P;"));
        let folder = load(&[("t.tdf", &own), ("a.adf", &application(&defaults, &entry))]);
        folder.acms().applications[0].groups[0].tasks[0].attributes.pause
    };
    assert_eq!(pause("", "", ""), Pause::None);
    assert_eq!(pause("", "WAIT;", ""), Pause::Wait);
    assert_eq!(pause("DELAY;", "WAIT;", ""), Pause::Delay);
    assert_eq!(pause("NO WAIT;", "WAIT;", ""), Pause::None);
    assert_eq!(pause("NO DELAY;", "WAIT;", ""), Pause::Wait);
    assert_eq!(pause("DELAY;", "", "WAIT;"), Pause::Wait);
    assert_eq!(pause("DELAY;", "WAIT;", "NO DELAY;"), Pause::Wait);
}

#[test]
fn defaults_accumulate_and_apply_from_where_they_stand() {
    let before = "SERVER DEFAULTS MAX PROCESSES 9; MIN PROCESSES 1; USERNAME IS V; END DEFAULTS;";
    let after = "SERVER DEFAULTS MIN PROCESSES 2; END DEFAULTS;
        SERVER ATTRIBUTES MAIN: SERVER S; AUDIT; MINE: MIN PROCESSES 0; END ATTRIBUTES;";
    let own = group("SERVER IS MINE: DCL PROCESS; USERNAME OF USER; END SERVER;");
    let folder = load(&[("a.adf", &application(before, after)), ("g.gdf", &own)]);
    let servers = folder.acms().applications[0].servers().all;
    let found = servers.iter().map(|it| (&*it.name, it.pool.minimum, it.pool.maximum, &it.account));
    let named = &Account::Named("V".into());
    let wanted = [
        ("D", 1, Some(9), named),
        ("ONCE", 1, Some(9), named),
        ("MAIN", 2, Some(9), named),
        ("MINE", 0, Some(9), &Account::TerminalUser),
    ];
    assert_eq!(Vec::from_iter(found), wanted);
}

#[test]
fn a_task_may_be_offered_under_two_names_with_different_access() {
    let entries = "TASK ATTRIBUTES
        LOOK: TASK T; ACCESS CONTROL IS ((ID=[SALES,BOB], ACCESS=NONE), (ID=<SALES,*>, ACCESS=EXECUTE));
        CHANGE: TASK T; ACCESS ID [*,*]+BOSS ACCESS EXECUTE; ACCESS IS (ID=BOB, ACCESS=EXECUTE);
        END ATTRIBUTES;";
    let folder = load(&[("a.adf", &application("", entries))]);
    let allowed = |user: &str, group: &str| {
        let who = Identity { user, groups: &[group.into()] };
        let tasks = folder.acms().applications[0].tasks().map(|(_, task)| task);
        Vec::from_iter(tasks.filter(|it| it.attributes.access.allows(who)).map(|it| &*it.name))
    };
    assert_eq!(allowed("ann", "sales"), ["LOOK", "OTHER"]);
    assert_eq!(allowed("bob", "sales"), ["OTHER", "CHANGE"]);
    assert_eq!(allowed("cy", "boss"), ["OTHER", "CHANGE"]);
}

#[test]
fn a_database_file_stands_for_the_source_that_would_build_it() {
    let named = format!("GROUP FILE IS \"DISK:[APP]STOCK.TDB\";{}", group("MESSAGE FILE IS SHOP;"));
    let text = application("", "").replace("FILE IS G", "FILE IS \"SYS$APP:stock.tdb;3\"");
    let folder = load(&[("g.gdf", &named), ("a.adf", &text)]);
    let group = &folder.acms().applications[0].groups[0];
    assert_eq!((group.tasks.len(), group.messages.len()), (2, 1));
}
