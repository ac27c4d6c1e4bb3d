//! A database that is away for everyone, or for one gateway alone.

use super::haproxy::HaProxy;
use super::*;
use crate::support::assert_has;

#[test]
fn sessions_go_on_while_the_database_is_shut_down() {
    let mut site = Site::new();
    let (mut one, mut two) = (site.serve("one"), site.serve("two"));
    let (_haproxy, [_, telnet]) = HaProxy::before(&site.rig, [&one, &two]);
    ["bob", "cy"].into_iter().for_each(|name| site.add_user(name));
    let (mut ann, mut bob) = (directly(&one, "ann"), directly(&two, "bob"));
    site.half_type(&mut ann, "Lodon");
    site.half_type(&mut bob, "Ely");

    site.database.stop();
    for (gateway, terminal) in [(&one, &mut ann), (&two, &mut bob)] {
        terminal.keys("<RETURN>").wait_for("Entered.");
        expect_readiness(gateway, "no database");
        assert_has(&gateway.log(), "the database is away");
    }
    assert_eq!(web::figure(one.metrics(), "goldkey_database_up"), 0.0);
    ann.keys("<RETURN>").wait_for("Selection:");
    ann.keys("show<RETURN>").wait_for("database cannot be reached");
    ann.keys("go<RETURN>").wait_for("rolled back");
    eventually("HAProxy to notice", || {
        site.rig.read("haproxy.log").contains("Running on backup").then_some(())
    });
    sign_in(telnet, 3, "cy").wait_for("Saved sessions cannot be reached").wait_for("Selection:");
    site.run("one", &["user", "remove", "ann"]).fails(1, "the gateways' database");
    site.run("one", &["serve", ".", "--menu", "m", "--ssh", "0"])
        .fails(1, "the gateways' database");
    assert_has(&site.run("one", &["broadcast", "Sorry"]).stderr, "only this machine's");
    ann.wait_for("Sorry");

    // What is stored of Bob's session is from before his step.
    kill(&mut two);
    site.database.restart(16);
    expect_readiness(&one, "\r\n\r\nready");
    ann.keys("<RETURN>");
    site.half_type(&mut ann, "York");
    // As if the time that it has to come back were up.
    site.database.psql(
        "postgres",
        "UPDATE goldkey.gateways SET epoch = pg_postmaster_start_time() WHERE number = 2",
    );
    directly(&one, "bob").wait_for(OFFER).keys("<RETURN>").wait_for("may or may not");

    site.expect_rows("gateways WHERE sound = pg_postmaster_start_time()", 1);
    kill(&mut one);
    take_up(&mut directly(&site.serve("two"), "ann"), "York");
}

#[test]
fn a_gateway_that_is_cut_off_runs_no_step_of_a_session_that_another_could_take() {
    let site = Site::new();
    let tunnel =
        || HaProxy::tunnel(&site.rig, &site.rig.join(".s.PGSQL.5432"), &site.database.socket());
    let open = tunnel();
    let place = format!("host={} user=goldkey dbname=postgres", site.rig.path().display());
    site.rig.write("one/cluster.toml", format!("postgres = '{place}'"));
    ["bob", "cy"].into_iter().for_each(|name| site.add_user(name));
    let (one, two) = (site.serve("one"), site.serve("two"));
    let (mut ann, mut bob, mut voter) =
        (directly(&one, "ann"), directly(&one, "bob"), directly(&one, "bob"));
    bob.wait_for("Selection:");
    site.rig.fault("B.prepare", "wait");
    voter.wait_for("Selection:").keys("go<RETURN>");
    site.half_type(&mut ann, "Lodon");
    site.half_type(&mut bob, "Ely");
    let prepared = |name: &str| site.rig.join(name).read_dir().map_or(0, Iterator::count);
    eventually("both votes", || {
        (prepared("A-prepared") + prepared("B-prepared") == 2).then_some(())
    });

    drop(open);
    for terminal in [&mut ann, &mut bob] {
        terminal.keys("<RETURN>").wait_for("goes on as soon as it is back");
    }
    let mut again = directly(&two, "ann");
    take_up(&mut again, "Lodon");
    again.keys("<RETURN>").wait_for("Entered.");
    // The transaction has taken a step in each server.
    assert_eq!(site.steps(), [2, 1]);
    eventually("a rollback", || {
        (prepared("A-prepared") + prepared("B-prepared") == 0).then_some(())
    });

    // A commit does not wait for long, since it holds locks.
    directly(&one, "cy").wait_for("Selection:").keys("go<RETURN>").wait_for("rolled back");

    let _open = tunnel();
    ann.wait_for("taken up on another terminal").wait_for_close();
    bob.wait_for("Entered.");
    assert_eq!(site.steps(), [4, 2]);
    site.rig.write("go", "");
    voter.wait_for("rolled back");
    assert!(!site.rig.read("events").contains("commit"));
}
