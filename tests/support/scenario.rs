//! One clerk's visit to the demo, the same on every terminal, line and client.

use super::{Folder, Terminal, assert_has};

/// Ends on the stock list, for [`check_last_screen`] and then [`leave`].
pub fn work(terminal: &mut Terminal, folder: &Folder) {
    terminal.wait_for("Enter an order").keys("parts<RETURN>");
    terminal.wait_for("GOLD is PF1").wait_for_cursor(15, 20);
    terminal.keys("<KP2>").wait_for("Add a part").wait_for("Part number   __-____");

    terminal.keys("zz12x").wait_for("Digit required").wait_for_bytes(b"\x07");
    terminal.keys("<KP3>4<TAB>Sprocker<DELETE>").wait_for("Sprocke_").wait_for_cursor(7, 28);
    terminal.keys("<GOLD>");
    folder.run(&["broadcast", "Tea is at four"]).succeeds();
    terminal.wait_for("Tea is at four").wait_for_cursor(7, 28);
    terminal.keys("<PF2>").wait_for("Keys on this terminal");
    terminal.keys("<RETURN>t<RETURN>").wait_for("Input required").wait_for_cursor(9, 21);
    terminal.keys("<PF2>").wait_for("the first letter is enough");
    terminal.keys("s<TAB>e9<TAB>").wait_for("SPARE").wait_for_cursor(9, 59);
    terminal.keys("9<TAB>7<TAB>12<TAB>3.5<TAB>05mar1987<ENTER>").wait_for("Part ZZ-1234 added.");

    terminal.keys("<GOLD>l").wait_for("31 parts").keys("<^N><^N><^N>").wait_for("ZZ-1234");
    terminal
        .keys("<UP><DOWN>x<RETURN>")
        .wait_for("REORDER")
        .wait_for("05-MAR-1987")
        .wait_for("24.50");
    terminal.keys("<TAB><TAB><TAB><^U>40<KP->").wait_for("Part ZZ-1234 saved.").wait_for("VT-0420");
    terminal
        .keys("<GOLD>L")
        .wait_for("31 parts")
        .keys(&"<DOWN>".repeat(31))
        .wait_for("End of the list");
    terminal.wait_for_cursor(17, 4);
    check_last_screen(&terminal.screen());
}

pub fn check_last_screen(screen: &str) {
    let rows: Vec<_> = screen.lines().collect();
    assert_has(rows[0], "Goldkey Warehouse");
    assert_has(
        rows[4],
        "    RL-0002  Disk cartridge, 10 MB             D03       18   199.00        ",
    );
    assert_has(
        rows[15],
        "    VT-0420  Video terminal, VT420, green      A06        5   629.00  LOW   ",
    );
    assert_has(
        rows[16],
        "    ZZ-1234  Sprocket                          E99       40     3.50        ",
    );
    assert_has(rows[18], "31 parts,   6 to reorder");
    assert_eq!(rows[23].trim_end(), "End of the list");
}

pub fn leave(terminal: &mut Terminal) {
    terminal
        .keys("<GOLD>q")
        .wait_for("Enter an order")
        .keys("exit<RETURN>")
        .wait_for_bytes(b"\x1b>");
}
