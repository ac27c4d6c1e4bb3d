//! Sessions that move from one gateway to the other.

use super::haproxy::HaProxy;
use super::*;
use crate::support::{assert_has, json};

#[test]
fn behind_haproxy_a_broadcast_reaches_both_and_a_killed_ones_user_resumes_on_the_other() {
    let site = Site::new();
    let (mut one, two) = (site.serve("one"), site.serve("two"));
    let (_haproxy, [ssh, telnet]) = HaProxy::before(&site.rig, [&one, &two]);
    site.add_user("bob");
    assert_eq!(site.run("one", &["user", "list"]).succeeds(), "ann\nbob\n");

    // Addresses are spread by a hash, so each user tries until one leads to their gateway.
    let reach = |gateway: &Gateway, user| {
        let at = |host| {
            let mut terminal = sign_in(telnet, host, user);
            terminal.wait_for("Selection:");
            let peer = format!("peer=\"127.0.0.{host}:");
            let logged = |it: &Gateway| {
                it.log().lines().any(|line| line.contains(&peer) && line.contains(user))
            };
            eventually("a session", || (logged(&one) || logged(&two)).then_some(()));
            logged(gateway).then_some((terminal, host))
        };
        (2..40).find_map(at).unwrap()
    };
    let ((mut ann, host), (mut bob, _)) = (reach(&one, "ann"), reach(&two, "bob"));
    eventually("both to be listed", || {
        let listed = json(&site.run("two", &["sessions", "--json"]).succeeds());
        let whose = listed.as_array()?.iter().map(|it| format!("{} {}", it["gateway"], it["user"]));
        whose.eq(["1 \"ann\"", "2 \"bob\""]).then_some(())
    });
    assert_has(&site.run("one", &["cluster", "show"]).succeeds(), &two.id().to_string());

    site.half_type(&mut ann, "Lodon");
    let sent = site.run("two", &["broadcast", "It's tea; -- time"]).succeeds();
    assert_eq!(sent, "Sent to 2 sessions\n");
    [&mut ann, &mut bob].into_iter().for_each(|it| _ = it.wait_for("It's tea; -- time"));

    let mut console = web::Socket::operator(two.web(), "ann", "sesame");
    console.send(serde_json::json!({"do": "broadcast", "text": "Soup", "bell": false}));
    console.until("Sent to 2 sessions.");

    // While its terminal answers, the other gateway does not offer it.
    let mut beside = directly(&two, "ann");
    ann.wait_for_bytes(b"\x1b[c").send("\x1b[?1;2c");
    assert!(!beside.wait_for("Selection:").has_bytes(OFFER.as_bytes()));

    kill(&mut one);
    ann.wait_for_close();
    let (mut ann, mut rival) =
        (sign_in(telnet, host, "ann"), Terminal::ssh(ssh, "ann", Some("sesame"), "vt100"));
    rival.wait_for(OFFER);
    take_up(&mut ann, "Lodon");
    rival.keys("<RETURN>").wait_for("no longer there").wait_for("Selection:");
    ann.wait_for_cursor(2, 10).keys("<RETURN>").wait_for("Entered.");
    assert_eq!(site.steps(), [1, 0]);

    let ended = site.run("one", &["disconnect", "--user", "bob", "--gateway", "2"]).succeeds();
    assert_eq!(ended, "Disconnected 1 session\n");
    bob.wait_for_close();
}

#[test]
fn a_session_leaves_one_gateway_before_it_is_live_on_the_other() {
    let site = Site::new();
    let (one, mut two) = (site.serve("one"), site.serve("two"));
    let mut first = directly(&one, "ann");
    site.half_type(&mut first, "Lodon");
    drop(first);

    let mut second = directly(&two, "ann");
    take_up(second.wait_for("on another gateway"), "Lodon");
    site.expect_rows("listings WHERE gateway = 1", 0);

    // The first gateway's first write, if it were tried again now, would not bring the session back.
    let again = "INSERT INTO goldkey.sessions (id, origin, owner)
                 SELECT origin, origin, owner FROM goldkey.sessions ON CONFLICT DO NOTHING";
    site.database.psql("postgres", again);
    site.expect_rows("sessions", 1);
    site.expect_rows("sessions WHERE id <> origin", 1);

    // The second terminal does not answer.
    let mut third = directly(&one, "ann");
    take_up(&mut third, "Lodon");
    second.wait_for("taken up on another terminal").wait_for_close();
    drop(third);

    let mut fourth = directly(&two, "ann");
    take_up(&mut fourth, "Lodon");
    two.signal(Signal::TERM);
    fourth.wait_for("Sign in again");
    assert_eq!(two.exit_status(), Some(0));
    let (mut fifth, mut two) = (directly(&one, "ann"), site.serve("two"));
    take_up(&mut fifth, "Lodon");

    // A gateway that falls silent, as if for long enough, with a Return on its way to it.
    one.signal(Signal::STOP);
    fifth.keys("<RETURN>");
    eventually("it to be taken for dead", || {
        let age = "UPDATE goldkey.gateways SET beat = beat - interval '1 min' WHERE number = 1";
        site.database.psql("postgres", age);
        let shown = site.run("two", &["cluster", "show"]).succeeds();
        (shown.lines().count() == 2).then_some(())
    });
    let mut sixth = directly(&two, "ann");
    take_up(&mut sixth, "Lodon");
    one.signal(Signal::CONT);
    fifth.wait_for("taken up on another terminal").wait_for_close();
    sixth.keys("<RETURN>").wait_for("Entered.");
    assert_eq!(site.steps(), [1, 0]);
    site.expect_rows("sessions", 1);

    // A gateway tidies up as it stops. A session's time starts once no living gateway holds it.
    let tidy = |change: &str| {
        site.database.psql("postgres", &format!("UPDATE goldkey.sessions SET {change}"));
        let mut passing = site.serve("three");
        passing.signal(Signal::TERM);
        assert_eq!(passing.exit_status(), Some(0));
    };
    site.rig.write("three/cluster.toml", site.rig.read("two/cluster.toml"));
    tidy("expires = now()");
    site.expect_rows("sessions WHERE expires ISNULL", 1);
    kill(&mut two);
    site.expect_rows("living WHERE number = 3", 0);
    tidy("saved = now() - interval '1 h'");
    site.expect_rows("sessions WHERE expires > now() + interval '14 min'", 1);
    tidy("expires = now()");
    site.expect_rows("sessions", 0);
}

#[test]
fn the_offer_says_that_a_task_which_holds_something_cannot_move() {
    let site = Site::new();
    let (one, two) = (site.serve("one"), site.serve("two"));
    let mut first = directly(&one, "ann");
    first.wait_for("Selection:").keys("post<RETURN>").wait_for("Notice:");
    site.expect_rows("sessions WHERE is_lost", 1);

    // The first terminal does not answer.
    let mut second = directly(&two, "ann");
    second.wait_for(OFFER).wait_for("leads only to the menu").keys("<RETURN>");
    second.wait_for("POST held a transaction");
}
