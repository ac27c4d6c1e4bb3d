//! One terminal at the end of one line.

mod flow;
mod keyboard;
mod pacer;
mod printer;

use std::sync::Arc;
use std::time::{Duration, Instant};

use flow::Flow;
use keyboard::Keyboard;
pub(crate) use keyboard::TYPE_AHEAD;
use pacer::Pacer;
use printer::Printer;

use crate::control::{XOFF, XON};
use crate::definition::Action;
use crate::device::Device;
use crate::output::Output;
use crate::paint::Painter;
use crate::{Definition, Key, LinkSettings, Screen, Size, private};

/// The most bells that wait to be rung.
const BELLS: u8 = 16;
/// The most annotations that wait to be sent.
const ANNOTATIONS: usize = 16;

/// Takes bytes and screens; gives keys and bytes. It does no I/O and reads no clock.
///
/// After any call that changes something, send what [`Link::pending`] gives until it is empty,
/// then sleep until input arrives or [`Link::deadline`] passes.
#[derive(Debug)]
pub struct Link {
    device: Device,
    settings: LinkSettings,
    keyboard: Keyboard,
    flow: Flow,
    painter: Painter,
    due: Due,
    printer: Printer,
    output: Output,
    pacer: Pacer,
    /// When the pacer will let more out, if it is what output is waiting for.
    wake_at: Option<Instant>,
}

/// What is to be sent once the output has gone.
#[derive(Debug, Default, PartialEq, Eq)]
struct Due {
    screen: Option<Screen>,
    repaint: bool,
    bells: u8,
    flash: bool,
    annotations: Vec<Vec<u8>>,
    /// Whether to clear the screen, if closing.
    close: Option<bool>,
}

impl Link {
    pub fn new(definition: Arc<Definition>, settings: LinkSettings) -> Link {
        let input_buffer = definition.properties.input_buffer;
        let device = Device::new(definition, &settings);
        Link {
            keyboard: Keyboard::new(&settings),
            flow: Flow::default(),
            painter: Painter::new(&device, settings.window),
            due: Due::default(),
            printer: Printer::default(),
            output: Output::default(),
            pacer: Pacer::new(settings.send_interval(), input_buffer),
            wake_at: None,
            device,
            settings,
        }
    }

    pub fn definition(&self) -> &Arc<Definition> {
        &self.device.definition
    }

    /// Whether the byte 08 is this terminal's erase key. It decodes as `Control(8)` either way.
    pub fn backspace_erases(&self) -> bool {
        self.settings.erase == Some(0x08) || self.definition().properties.backspace_erases
    }

    /// Takes bytes from the line, which may be split anywhere.
    pub fn receive(&mut self, now: Instant, bytes: &[u8]) {
        for byte in bytes {
            match self.settings.data_bits(*byte) {
                XOFF => self.flow.xoff(),
                XON if self.flow.xon(now) => self.repaint(),
                XON => {}
                byte => self.keyboard.receive(&self.device, now, byte),
            }
        }
    }

    /// Whether NUL is the key Ctrl-Space. Otherwise it is fill, and ignored.
    pub fn accept_nul(&mut self, on: bool) {
        self.keyboard.decoder.accepts_nul = on;
    }

    /// Whether Ctrl-Up, Alt-x and their like are keys. Otherwise they are dropped. While they are,
    /// nothing that is typed just after ESC is lost: it comes as Alt with that key.
    pub fn accept_modifiers(&mut self, on: bool) {
        self.keyboard.decoder.accepts_modifiers = on;
    }

    /// How long ESC waits to become the start of a sequence; `None` for the usual 0.3 s. The time
    /// of four characters on the line is added.
    pub fn set_escape_wait(&mut self, wait: Option<Duration>) {
        self.keyboard.set_escape_wait(wait);
    }

    /// Reads keys as `other` has been told to.
    pub fn inherit(&mut self, other: &Link) {
        self.keyboard.inherit(&other.keyboard);
    }

    /// Asks the terminal what it is, only to hear from it: the answer is no key. False, and nothing
    /// is sent, if it would not answer, or if its answer would be taken for typing.
    pub fn probe(&mut self) -> bool {
        let emulation = &self.device.definition.emulation;
        let is_vt52 = emulation.vt52_identity.is_some() && !self.keyboard.decoder.accepts_modifiers;
        let question: &[u8] = match emulation.identity {
            Some(_) => b"\x1b[c",
            None if is_vt52 => b"\x1bZ",
            None => return false,
        };
        if !self.due.annotations.iter().any(|waiting| waiting == question) {
            self.due.annotations.push(question.into());
        }
        true
    }

    pub fn next_key(&mut self) -> Option<Key> {
        self.keyboard.next_key()
    }

    /// False while 4,096 keys wait. Stop reading the line then: nothing is ever dropped.
    pub fn wants_input(&self) -> bool {
        self.keyboard.wants_input()
    }

    /// Whether the terminal has sent XOFF.
    pub fn is_held(&self) -> bool {
        self.flow.is_held()
    }

    /// The largest screen that is shown whole with no change of column mode.
    pub fn room(&self) -> Size {
        self.painter.room(self.definition())
    }

    /// How much of a screen of this size would be shown.
    pub fn visible(&self, screen: Size) -> Size {
        self.painter.visible(self.definition(), screen)
    }

    /// Clips to `window` from now on, and repaints.
    pub fn resize(&mut self, window: Size) {
        self.painter.resize(window);
        self.due.repaint = self.painter.has_painted();
    }

    /// Only the newest screen is kept. It is painted when earlier output has gone.
    pub fn show(&mut self, screen: Screen) {
        self.due.screen = Some(screen);
    }

    pub fn ring(&mut self, times: u8) {
        self.due.bells = self.due.bells.saturating_add(times).min(BELLS);
    }

    /// Reverses the screen for a moment, or rings the bell where it cannot.
    pub fn flash(&mut self) {
        self.due.flash = true;
    }

    /// Sends `text` to the terminal's own printer, with no controls but line ends and form feeds.
    /// False, and nothing is sent, if it has no printer port or over 1 MiB would be waiting.
    pub fn print(&mut self, text: &str) -> bool {
        self.definition().can(Action::PrinterOn) && self.printer.add(&self.device, text)
    }

    /// Sends `ESC _ goldkey;PAYLOAD ESC \` once the newest screen, bells and printing have gone.
    /// False, and nothing is sent, if `payload` is over 64 KiB or is not printable ASCII, or if
    /// 16 are waiting.
    pub fn annotate(&mut self, payload: &str) -> bool {
        let waiting = &mut self.due.annotations;
        let string = private::wrap(payload).filter(|_| waiting.len() < ANNOTATIONS);
        string.map(|string| waiting.push(string)).is_some()
    }

    /// Forgets what the terminal shows, modes included, and paints it all again.
    pub fn repaint(&mut self) {
        self.painter.forget();
        self.due.repaint = self.painter.has_painted();
    }

    /// Paints the newest screen, then puts the terminal back as other programs expect it.
    pub fn close(&mut self, clear: bool) {
        self.due.close = Some(clear);
    }

    /// What may be sent now: nothing if held, paced or idle.
    pub fn pending(&mut self, now: Instant) -> &[u8] {
        self.keyboard.resume(now);
        if self.is_held() {
            return &[];
        }
        if self.output.is_empty() && !self.is_drained() {
            self.compose();
        }
        let allowed = self.allowance(now);
        &self.output.next_run()[..allowed]
    }

    /// Says that the first `sent` bytes of what was pending have gone.
    pub fn advance(&mut self, now: Instant, sent: usize) {
        let sent = sent.min(self.output.next_run().len());
        let pause = self.output.advance(sent);
        self.pacer.record(now, sent, pause);
        self.allowance(now);
    }

    /// Whether there is nothing to paint or send.
    pub fn is_drained(&self) -> bool {
        self.output.is_empty() && self.due == Due::default() && self.printer.is_idle()
    }

    /// When to call [`Link::handle_timeout`]: for a half-received key, or for paced output.
    pub fn deadline(&self) -> Option<Instant> {
        let output = self.wake_at.filter(|_| !self.is_held());
        output.into_iter().chain(self.keyboard.deadline(&self.device)).min()
    }

    pub fn handle_timeout(&mut self, now: Instant) {
        self.keyboard.handle_timeout(&self.device, now);
        self.wake_at.take_if(|at| *at <= now);
    }

    fn allowance(&mut self, now: Instant) -> usize {
        let allowance = match self.output.next_run().len() {
            0 => Ok(0),
            waiting => self.pacer.allowance(now, waiting),
        };
        self.wake_at = allowance.err();
        allowance.unwrap_or(0)
    }

    fn compose(&mut self) {
        let Link { device, painter, output, .. } = self;
        let due = std::mem::take(&mut self.due);
        painter.paint(device, due.screen, output);
        painter.signal(device, due.bells, due.flash, output);
        if !self.printer.is_idle() {
            painter.print(device, &self.printer.take_piece(), output);
            self.due = Due { annotations: due.annotations, close: due.close, ..Due::default() };
            return;
        }
        output.bytes.extend(due.annotations.concat());
        if let Some(clear) = due.close {
            painter.close(device, clear, output);
        }
    }
}
