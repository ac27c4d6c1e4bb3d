//! A link at the host's end of a slow line.

use goldkey_termdb::{LinkSettings, Screen};

use super::hardware::{Hardware, SlowLine};
use crate::support::Rig;

pub struct Simulation {
    pub rig: Rig,
    pub line: SlowLine,
}

impl Simulation {
    pub fn new(hardware: Hardware, settings: LinkSettings) -> Simulation {
        let baud = settings.baud.unwrap();
        let rig = Rig::with(hardware.terminal, settings);
        Simulation { line: SlowLine::new(hardware, baud, rig.now), rig }
    }

    /// Shows each screen as soon as the link has let the one before it go.
    pub fn show(&mut self, screens: &[Screen]) {
        for screen in screens {
            self.rig.link.show(screen.clone());
            while !self.rig.link.is_drained() {
                self.step();
            }
        }
        while !self.line.is_idle() {
            self.step();
        }
    }

    fn step(&mut self) {
        let returned = self.line.step(&self.rig.send());
        self.rig.wait(self.line.now - self.rig.now);
        if let Some(byte) = returned {
            self.rig.keys(&[byte]);
        }
    }
}
