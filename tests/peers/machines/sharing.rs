//! GROUP workspaces, transactions' decisions and the schema.

use super::*;

#[test]
fn workspaces_and_decisions_outlive_the_gateway_that_had_them() {
    let site = Site::new();
    let (mut one, two) = (site.serve("one"), site.serve("two"));
    let (mut here, mut there) = (directly(&one, "ann"), directly(&two, "ann"));
    there.wait_for("Selection:");
    let mut voter = directly(&one, "ann");
    voter.wait_for("Selection:");
    here.wait_for("Selection:").keys("post<RETURN>").wait_for("Notice:");
    there.keys("post<RETURN>").wait_for("BOARD is in use");
    here.keys("Closed at noon<RETURN>").wait_for_no("Notice:").wait_for("Selection:");
    there.keys("show<RETURN>").wait_for("Closed at noon").keys("<RETURN>");

    here.keys("post<RETURN>").wait_for("Notice:").keys("Never finished");
    site.rig.fault("B.commit", "kill gateway");
    voter.keys("go<RETURN>");
    assert_eq!(one.exit_status(), None);
    two.logged("recovery committed");
    site.expect_rows("decisions", 0);
    assert_eq!(site.rig.join("B-prepared").read_dir().unwrap().count(), 0);
    assert!(!site.rig.events().contains("abort"));

    site.expect_rows("gateways WHERE beat < now() - interval '3 s'", 1);
    there.wait_for_no("Closed at noon").keys("show<RETURN>").wait_for("Closed at noon");
    there.keys("<RETURN>").wait_for_no("Closed at noon");
    there.keys("post<RETURN>").wait_for("Notice:");

    site.run("one", &["task", ".", "t"]).succeeds();
    site.expect_rows("decisions", 0);

    let place = site.database.place("postgres");
    site.run("two", &["cluster", "join", &place]).fails(2, "stop it first");
    site.run("three", &["cluster", "join", "no such thing"]).fails(1, "connection string");
    site.run("three", &["cluster", "show"]).fails(1, "on its own");
    site.database.psql("postgres", "UPDATE goldkey.site SET version = 2");
    site.run("one", &["user", "list"]).fails(1, "has version 2, and this Goldkey reads version 1");
}
