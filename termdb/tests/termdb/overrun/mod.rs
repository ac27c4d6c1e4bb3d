//! The painter and the pacer never overrun a simulated terminal, unless they are told to.

mod hardware;
mod simulation;

use std::time::Duration;

use goldkey_termdb::{Fill, LinkSettings, Position, Screen, Size, Video};
use hardware::{Hardware, VT100};
use simulation::Simulation;

use crate::support::{page, screen_of};

const SPEEDS: [u32; 7] = [300, 600, 1200, 2400, 4800, 9600, 19200];

// Only the VT100's figures are from a manual. The others are given its times.
const VT52: Hardware = Hardware { terminal: "vt52", buffer: 13, thresholds: Some((6, 2)), ..VT100 };
const VT220: Hardware =
    Hardware { terminal: "vt220", buffer: 254, thresholds: Some((128, 32)), ..VT100 };

/// Screens that scroll both ways, erase, change width and are written all over.
fn work() -> Vec<Screen> {
    let mut wide = Screen::new(Size { rows: 24, columns: 132 });
    wide.write(Position::new(3, 0), &"w".repeat(132), Video::BOLD);
    let scrolling = [0, 1, 4, 10, 16, 22, 15].map(page);
    scrolling.into_iter().chain([screen_of(["done"]), page(40), wide, page(60), page(66)]).collect()
}

fn at(baud: u32, fill: Fill) -> LinkSettings {
    LinkSettings { baud: Some(baud), fill, ..Default::default() }
}

fn run(hardware: Hardware, settings: LinkSettings) -> Simulation {
    let mut simulation = Simulation::new(hardware, settings);
    simulation.show(&work());
    simulation
}

#[track_caller]
fn assert_whole(hardware: Hardware, settings: LinkSettings) {
    let simulation = run(hardware, settings.clone());
    assert_eq!(simulation.line.lost, 0, "{} {settings:?}", hardware.terminal);
    assert_eq!(simulation.line.terminal.screen().text(), page(66).text());
}

fn mute(hardware: Hardware) -> Hardware {
    Hardware { thresholds: None, ..hardware }
}

#[test]
fn flow_control_alone_is_enough_at_every_speed() {
    for hardware in [VT52, VT100, VT220] {
        SPEEDS.into_iter().for_each(|baud| assert_whole(hardware, at(baud, Fill::Off)));
    }
}

#[test]
fn fill_alone_is_enough_at_every_speed() {
    for hardware in [VT52, VT100, VT220] {
        for fill in [Fill::Nul, Fill::Delay] {
            SPEEDS.into_iter().for_each(|baud| assert_whole(mute(hardware), at(baud, fill)));
        }
    }
}

#[test]
fn with_neither_a_fast_line_overruns_every_terminal() {
    for (hardware, slowest) in [(VT52, 1200), (VT100, 4800), (VT220, 19200)] {
        let overruns = |baud: &u32| run(mute(hardware), at(*baud, Fill::Off)).line.lost > 0;
        let wanted = Vec::from_iter(SPEEDS.into_iter().filter(|baud| *baud >= slowest));
        assert_eq!(
            Vec::from_iter(SPEEDS.into_iter().filter(overruns)),
            wanted,
            "{}",
            hardware.terminal
        );
    }
}

#[test]
fn fill_makes_up_for_an_adapter_that_is_slow_to_pass_on_xoff() {
    let hardware = Hardware { adapter_delay: Duration::from_millis(16), ..VT100 };
    assert_whole(hardware, at(9600, Fill::Off));
    assert!(run(hardware, at(19200, Fill::Off)).line.lost > 0);
    assert_whole(hardware, at(19200, Fill::Nul));
}

#[test]
fn a_rate_limit_saves_a_terminal_slower_than_its_line_behind_a_bad_adapter() {
    let hardware = Hardware {
        buffer: 1024,
        thresholds: Some((64, 32)),
        each_character: Duration::from_secs(1) / 940,
        adapter_delay: Duration::from_secs(2),
        ..VT220
    };
    let overrun = run(hardware, at(19200, Fill::Off));
    assert!(overrun.line.lost > 0);
    assert_whole(hardware, LinkSettings { rate: Some(900), ..at(19200, Fill::Nul) });
    assert_whole(Hardware { adapter_delay: Duration::ZERO, ..hardware }, at(19200, Fill::Off));
}

#[test]
fn a_terminal_left_in_smooth_scroll_is_put_into_jump_scroll() {
    assert_whole(Hardware { smooth_scroll: true, ..mute(VT100) }, at(19200, Fill::Auto));
}

#[test]
fn an_overrun_shows_as_grey_squares_always_in_one_place_and_a_repaint_mends_it() {
    let overrun = || {
        let mut simulation = Simulation::new(mute(VT100), at(9600, Fill::Off));
        simulation.show(&[page(0), page(6)]);
        simulation
    };
    let mut simulation = overrun();
    assert!(simulation.line.terminal.screen().text().contains('▒'));
    assert_eq!(simulation.line.terminal.screen(), overrun().line.terminal.screen());
    simulation.rig.link.repaint();
    simulation.show(&[page(6)]);
    assert_eq!(simulation.line.terminal.screen().text(), page(6).text());
}
