//! An open serial port.

use std::io;
use std::os::fd::{AsFd, OwnedFd};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::task::{Context, Poll, ready};
use std::thread::JoinHandle;
use std::time::Duration;

use rustix::termios::{
    ControlModes, InputModes, OptionalActions, QueueSelector, SpecialCodeIndex, isatty, tcflush,
    tcgetattr, tcsendbreak, tcsetattr, ttyname,
};
use serialport::{FlowControl, SerialPort, TTYPort};
use tokio::task::spawn_blocking;

use super::device::Device;
use super::marks::Marks;
use super::{Flow, Format, Settings, modem};
use crate::Received;
use crate::locking::lock;
use crate::tty::{self, Tty};

const SHORTEST_DRAIN: Duration = Duration::from_secs(2);
const LONGEST_DRAIN: Duration = Duration::from_secs(10);
/// What a UART may still hold when the kernel's queue is empty.
const UART_CHARACTERS: u32 = 32;

pub(super) struct Port {
    path: PathBuf,
    /// Taken only to be closed.
    handles: Option<Handles>,
    settings: Settings,
    marks: Marks,
}

/// The device is open twice, because serialport's own descriptor blocks and is not lent out safely.
struct Handles {
    data: Tty,
    control: Arc<Mutex<TTYPort>>,
}

impl Port {
    pub(super) async fn open(path: &Path, settings: &Settings) -> io::Result<Port> {
        let (path, settings) = (path.to_owned(), settings.clone());
        spawn_blocking(move || Port::open_now(path, &settings)).await?
    }

    fn open_now(path: PathBuf, settings: &Settings) -> io::Result<Port> {
        check_speed(settings.baud)?;
        // Ours first: serialport shuts out later openers.
        let data = tty::open(&path)?;
        if !isatty(&data) {
            return Err(io::Error::other("it is not a serial port or a terminal"));
        }
        let control = serialport::new(path.to_string_lossy(), settings.baud)
            .data_bits(settings.format.data)
            .parity(settings.format.parity)
            .stop_bits(settings.format.stop)
            .flow_control(match settings.flow {
                Flow::RtsCts => FlowControl::Hardware,
                Flow::XonXoff | Flow::None => FlowControl::None,
            })
            .dtr_on_open(true)
            .open_native()?;
        set_modes(&data, settings.flow)?;
        if !is_pty(&data) {
            for difference in differences(settings, &read_back(&control, &data)?) {
                tracing::warn!(port = ?path, "the serial port {difference}");
            }
        }
        Ok(Port {
            path,
            handles: Some(Handles {
                data: Tty::new(data)?,
                control: Arc::new(Mutex::new(control)),
            }),
            settings: settings.clone(),
            marks: Marks::default(),
        })
    }

    fn handles(&self) -> &Handles {
        self.handles.as_ref().expect("a port has its handles until it is dropped")
    }

    /// Has the kernel obey XOFF and XON, and take them from the input.
    pub(super) fn obey_xoff(&self) -> io::Result<()> {
        let mut modes = tcgetattr(&self.handles().data)?;
        modes.input_modes |= InputModes::IXON;
        Ok(tcsetattr(&self.handles().data, OptionalActions::Now, &modes)?)
    }

    /// On a thread of its own, because Break waits for the output before it.
    pub(super) fn start_break(&self) -> io::Result<JoinHandle<()>> {
        let device = self.handles().data.as_fd().try_clone_to_owned()?;
        std::thread::Builder::new().name("serial break".to_owned()).spawn(move || {
            let _ = tcsendbreak(device);
        })
    }

    fn character_time(&self) -> Duration {
        Duration::from_secs(self.settings.format.bits_per_character().into()) / self.settings.baud
    }
}

impl Device for Port {
    fn poll_receive(
        &mut self,
        cx: &mut Context<'_>,
        buffer: &mut [u8],
    ) -> Poll<io::Result<Received>> {
        loop {
            let count = match ready!(self.handles().data.poll_receive(cx, buffer))? {
                Received::Bytes(count) => count,
                other => return Poll::Ready(Ok(other)),
            };
            let before = self.marks.errors();
            let kept = self.marks.remove(&mut buffer[..count]);
            let errors = self.marks.errors();
            // At the first, the tenth, the hundredth...
            if errors.checked_ilog10() != before.checked_ilog10() {
                tracing::warn!(
                    port = ?self.path,
                    errors,
                    "parity or framing errors; check the terminal's speed and format"
                );
            }
            if kept > 0 {
                return Poll::Ready(Ok(Received::Bytes(kept)));
            }
        }
    }

    fn poll_send(&self, cx: &mut Context<'_>, bytes: &[u8]) -> Poll<io::Result<usize>> {
        self.handles().data.poll_send(cx, bytes)
    }

    async fn drain(&self) {
        let queued = || modem::Modem::queued(&*lock(&self.handles().control));
        let limit = LONGEST_DRAIN.min(SHORTEST_DRAIN + self.character_time() * queued());
        modem::drain(queued, limit).await;
    }

    async fn hang_up(&self) {
        let control = self.handles().control.clone();
        let last_characters = SHORTEST_DRAIN.min(self.character_time() * UART_CHARACTERS);
        let _ = spawn_blocking(move || modem::hang_up(&mut *lock(&control), last_characters)).await;
    }

    fn faults(&self) -> u64 {
        self.marks.faults()
    }

    fn errors(&self) -> u64 {
        self.marks.errors()
    }

    fn baud(&self) -> u32 {
        self.settings.baud
    }

    async fn set_baud(&mut self, baud: u32) -> io::Result<()> {
        check_speed(baud)?;
        let control = self.handles().control.clone();
        spawn_blocking(move || {
            let mut control = lock(&control);
            modem::discard_stuck_output(&*control);
            control.set_baud_rate(baud)
        })
        .await??;
        self.settings.baud = baud;
        Ok(())
    }

    fn carrier(&self) -> io::Result<bool> {
        Ok(lock(&self.handles().control).read_carrier_detect()?)
    }

    fn discard_input(&mut self) {
        let _ = tcflush(&self.handles().data, QueueSelector::IFlush);
        self.marks.restart();
    }
}

impl Drop for Port {
    fn drop(&mut self) {
        let Some(Handles { data, control }) = self.handles.take() else { return };
        let data = data.into_device();
        // Closing can block in the driver. A runtime waits for its blocking pool when it shuts
        // down, so this gets a thread of its own.
        let _ = std::thread::Builder::new().name("serial close".to_owned()).spawn(move || {
            modem::discard_stuck_output(&*lock(&control));
            drop((control, data));
        });
    }
}

fn check_speed(baud: u32) -> io::Result<()> {
    if baud == 0 { Err(io::Error::other("the speed cannot be 0")) } else { Ok(()) }
}

fn set_modes(device: &OwnedFd, flow: Flow) -> io::Result<()> {
    let mut modes = tcgetattr(device)?;
    // IXON stays off, since with it the kernel swallows XOFF and XON. The session needs both: it
    // holds broadcasts back while the terminal is stopped, and takes a lone XON for a terminal just
    // switched on. It paces its output, so little is left in the kernel to run on after an XOFF.
    // IXOFF is the other direction: the kernel stops a paste that the session is not ready for.
    modes.input_modes = InputModes::INPCK | InputModes::PARMRK;
    modes.input_modes.set(InputModes::IXOFF, flow == Flow::XonXoff);
    modes.control_modes |= ControlModes::HUPCL;
    modes.special_codes[SpecialCodeIndex::VSTART] = 0x11;
    modes.special_codes[SpecialCodeIndex::VSTOP] = 0x13;
    Ok(tcsetattr(device, OptionalActions::Now, &modes)?)
}

/// A pty has no wire, and reads back as 8N1 whatever it is told.
fn is_pty(device: &OwnedFd) -> bool {
    ttyname(device, Vec::new()).is_ok_and(|name| name.to_bytes().starts_with(b"/dev/pts/"))
}

fn read_back(control: &TTYPort, data: &OwnedFd) -> io::Result<Settings> {
    let modes = tcgetattr(data)?;
    let flow = if modes.control_modes.contains(ControlModes::CRTSCTS) {
        Flow::RtsCts
    } else if modes.input_modes.contains(InputModes::IXOFF) {
        Flow::XonXoff
    } else {
        Flow::None
    };
    let format = Format {
        data: control.data_bits()?,
        parity: control.parity()?,
        stop: control.stop_bits()?,
    };
    Ok(Settings { baud: modes.output_speed(), format, flow })
}

/// A driver that cannot do what it is asked does something else, and reports success.
fn differences(asked: &Settings, found: &Settings) -> Vec<String> {
    let mut differences = Vec::new();
    // Drivers report the speed that their divisor really gives; 2% off still works.
    if asked.baud.abs_diff(found.baud) > asked.baud / 50 {
        differences.push(format!("runs at {} baud, not {}", found.baud, asked.baud));
    }
    if asked.format != found.format {
        differences.push(format!("uses {}, not {}", found.format, asked.format));
    }
    if asked.flow != found.flow {
        differences.push(format!("has flow control {}, not {}", found.flow, asked.flow));
    }
    differences
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn a_setting_that_did_not_take_is_named() {
        let pty = crate::serial::Pty::open().unwrap();
        let asked = Settings { baud: 1200, format: "7E2".parse().unwrap(), flow: Flow::RtsCts };
        let port = Port::open(pty.path(), &asked).await.unwrap();
        let device = port.handles().data.as_fd().try_clone_to_owned().unwrap();
        let found = read_back(&lock(&port.handles().control), &device).unwrap();
        assert_eq!(differences(&asked, &found), ["uses 8N2, not 7E2"]);
    }

    #[test]
    fn only_a_speed_that_is_too_far_off_is_named() {
        let at = |baud| Settings { baud, ..Settings::default() };
        assert!(differences(&at(9600), &at(9615)).is_empty());
        assert_eq!(differences(&at(110), &at(300)), ["runs at 300 baud, not 110"]);
    }
}
