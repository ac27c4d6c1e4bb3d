//! What SIGTERM does to those who are at work.

use super::*;

#[test]
fn a_station_is_warned_can_finish_and_is_left_sane() {
    let folder = office("[sessions]\ndrain-seconds = 600");
    let mut gateway = serve(&folder, &["--request", "card"]);
    let (mut idle, mut busy) =
        (Terminal::telnet(gateway.telnet(), "vt100"), ann(&gateway, "vt220"));
    idle.wait_for("Username:");
    half_type(&mut busy);
    gateway.signal(Signal::TERM);
    idle.wait_for("The gateway has stopped").wait_for_close();
    assert!(busy.wait_for("stops in 600 seconds").rows()[23].contains("Finish now"));
    busy.keys("<RETURN>");
    gateway.completions(1);
    gateway.signal(Signal::TERM);
    busy.wait_for("The gateway has stopped").wait_for_close();
    assert_eq!((busy.cursor().0, gateway.exit_status()), (24, Some(0)));
}

#[test]
fn a_step_that_is_running_finishes_and_its_task_goes_on_from_the_next_form() {
    let folder = office("[sessions]\ndrain-seconds = 600");
    let mut gateway = serve(&folder, &[]);
    let mut terminal = ann(&gateway, "vt100");
    folder.write("app/stall", "STORE");
    half_type(terminal.keys("enter<RETURN>"));
    terminal.keys("<RETURN>");
    expect_calls(&folder, "begin STORE");
    gateway.signal(Signal::TERM);
    terminal.wait_for("The gateway stops in");
    folder.write("app/stall", "");
    terminal.wait_for("Sign in again when it is back");
    assert_eq!(gateway.exit_status(), Some(0));

    let gateway = serve(&folder, &[]);
    come_back(&gateway, "vt100").wait_for("Note:").keys("<RETURN>").wait_for("Main menu");
    expect_calls(&folder, "begin STORE prepare commit");
}
