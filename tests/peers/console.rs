//! The web console in Chromium. `GOLDKEY_PICTURES=FOLDER` keeps a picture of each page.

use crate::browser::Browser;
use crate::support::{Folder, Gateway, Terminal};

const SCREEN: &str = "#screen .xterm-rows";
const VIEWER: &str = "#viewer .xterm-rows";
const MARKUP: &str = "<img src=x onerror=alert(1)>";

/// One browser for all three, since starting it takes longer than they do.
#[test]
fn the_console_works_in_chromium() {
    let mut browser = Browser::start();
    for visit in [as_a_clerk, as_an_operator, in_132_columns] {
        let gateway = visit(&mut browser, &Folder::with_bank());
        let own = format!("http://{}/", gateway.web());
        assert!(browser.requests.len() > 10);
        assert_eq!(browser.requests.drain(..).find(|url| !url.starts_with(&own)), None);
        assert_eq!(browser.complaints, [""; 0]);
        browser.open("about:blank").requests.clear();
    }
}

fn key(name: &str) -> String {
    format!(".key[aria-label='{name}']")
}

fn as_a_clerk(browser: &mut Browser, folder: &Folder) -> Gateway {
    folder.add_user("clerk", "sesame");
    let gateway = Gateway::start(folder, &["serve", "app", "--web", "0"]);
    browser.open(&format!("http://{}/", gateway.web())).sees(SCREEN, "Username:");
    browser.type_text("clerk").press("Enter", "Enter", 13).sees(SCREEN, "Password:");
    browser.type_text("sesame").click(&key("Return"), "").sees(SCREEN, "Bank TILL");
    browser.sees(".lights .lit", "L2").sees(".lights :not(.lit)", "L1");

    browser.type_text("Größe").click(&key("Keypad 4"), "").sees(SCREEN, "Größe4___");
    browser.click(&key("Help"), "").sees(SCREEN, "Whose account it is");
    browser.press("F1", "F1", 112).click(&key("PF2"), "").sees(SCREEN, "Keys on this terminal");
    browser.picture("keys.png").click(&key("Return"), "").sees(SCREEN, "Größe4___");
    browser.click(&key("Ctrl"), "").type_text("u").type_text(MARKUP).sees(SCREEN, MARKUP);
    browser.click(&key("Hold Screen"), "").sees(".lights .lit", "Hold");
    browser.press("Tab", "Tab", 9).type_text("hush").click(&key("Keypad Enter"), "");
    browser.click(&key("Hold Screen"), "").sees(".lights :not(.lit)", "Hold");
    browser.press("7", "Numpad7", 103);
    let [entered, by_keypad] = &gateway.completions(2)[..] else { panic!() };
    assert_eq!(entered["records"]["CARD"], serde_json::json!({"OWNER": MARKUP, "PIN": "hush"}));
    assert_eq!(by_keypad["records"]["CARD"]["OWNER"], "seven");

    browser.type_text("Half").sees(SCREEN, "Half___").call("Page.reload", serde_json::json!({}));
    browser.sees(SCREEN, "Username:").type_text("clerk").press("Enter", "Enter", 13);
    browser.sees(SCREEN, "Password:").type_text("sesame").press("Enter", "Enter", 13);
    browser.sees(SCREEN, "Take up a session").press("Enter", "Enter", 13);
    browser.sees(SCREEN, "Half___").sees(".lights .lit", "L2").picture("taken-up.png");

    folder.run(&["disconnect", "--user", "CLERK"]).succeeds();
    browser.sees(SCREEN, "An operator has ended").sees("#connect", "").picture("ended.png");
    browser.click("#connect", "").sees(SCREEN, "Username:");

    folder.add_operator("ann", "sesame");
    browser.click("nav a", "Sessions").sees("#sign-in", "");
    browser.type_text("clerk").click("[name=password]", "").type_text("sesame");
    browser
        .click("button", "Sign in")
        .sees("#refusal", "need the operator role")
        .picture("sign-in.png");
    browser.evaluate("document.querySelector('#sign-in [name=user]').value = 'ann'");
    browser.click("[name=password]", "").type_text("sesame").click("button", "Sign in");
    browser.sees("#session-rows", "signing in").sees("#account", "ann");
    let mut dropped = Terminal::ssh(gateway.ssh(), "clerk", Some("sesame"), "vt220");
    dropped.keys("Ada").wait_for("Ada___");
    drop(dropped);
    browser.sees(".badge", "waiting since").picture("waiting.png");
    browser.click("button", "Sign out").sees("#sign-in", "");
    gateway
}

fn as_an_operator(browser: &mut Browser, folder: &Folder) -> Gateway {
    let gateway = Gateway::start(folder, &["serve", "app", "--no-login", "--web", "0"]);
    let mut user = Terminal::ssh(gateway.ssh(), MARKUP, None, "vt52");
    user.wait_for("Bank TILL");
    browser.open(&format!("http://{}/#sessions", gateway.web())).sees("#session-rows", MARKUP);

    browser.click("button", "Record").sees(".badge", "recorded");
    user.wait_for("This session is being recorded");
    browser.click("#broadcast [name=text]", "").type_text("Tea <b>now</b>").click("button", "Send");
    browser.sees("#notice", "Sent to 1 session").picture("sessions.png");
    user.wait_for("Tea <b>now</b>");

    browser.click("button", "Watch").sees(VIEWER, "Bank TILL");
    user.wait_for("An operator is watching").keys("Ada").wait_for("Ada___");
    browser.sees(VIEWER, "Ada___").picture("watching.png");
    browser.click("#viewer .monitor", "").type_text("x").click("#viewer-close", "");
    user.wait_for("has stopped watching").keys("m").wait_for("Adam___");

    browser
        .click("nav a", "Lines")
        .sees("#line-rows", &gateway.ssh().to_string())
        .picture("lines.png");
    browser.click("nav a", "Sessions").click("td button", "Disconnect").picture("disconnect.png");
    browser.click("#confirm button", "Disconnect").sees("#session-count", "0 open");
    user.wait_for_close().wait_for("An operator has ended this session.");

    browser.click("nav a", "Recordings").sees("#recording-rows", MARKUP).picture("recordings.png");
    browser.click("button", "Replay").sees(VIEWER, "Bank TILL").click("#play", "");
    for (position, shown) in [("it.max", "Adam___"), ("1", "is being recorded")] {
        browser.evaluate(&format!(
            "(it => (it.value = {position}, it.dispatchEvent(new Event('input'))))
                (document.getElementById('position'))"
        ));
        browser.sees(VIEWER, shown);
    }
    browser.picture("replay.png");
    gateway
}

fn in_132_columns(browser: &mut Browser, folder: &Folder) -> Gateway {
    let arguments = ["serve", "app", "--request", "wide_entry", "--no-login", "--web", "0"];
    let gateway = Gateway::start(folder, &arguments);
    browser.open(&format!("http://{}/", gateway.web()));
    browser.sees(SCREEN, &format!("{:119}Bank WIDE", "")).picture("wide.png");
    browser.click("nav a", "Sessions").click("button", "Watch");
    browser.sees(VIEWER, &format!("{:119}Bank WIDE", ""));
    gateway
}
