//! The manual's example, as `fixtures/area` serves it.

use crate::support::{Folder, Gateway, fixture};

#[test]
fn the_area_calculator_needs_nothing_installed_and_passes_on_each_terminal() {
    let folder = Folder::new();
    let gateway = Gateway::start(&folder, &["serve", &fixture("area"), "--no-login"]);
    let (target, script) = (format!("telnet://{}", gateway.telnet()), fixture("area/area.drive"));
    for terminal in ["vt52", "vt100", "vt220", "xterm"] {
        folder
            .run(&["drive", "--timeout", "30", "--terminal", terminal, &target, &script])
            .succeeds();
    }
    assert!(!gateway.log().contains("failed"), "{}", gateway.log());
}
