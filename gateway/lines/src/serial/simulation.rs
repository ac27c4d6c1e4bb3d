//! Speed hunting and carrier, on a simulated port in virtual time.

use std::sync::{Arc, Mutex, MutexGuard};
use std::task::{Context, Poll, Waker};

use tokio::sync::mpsc::{UnboundedReceiver, unbounded_channel};
use tokio::time::timeout;

use super::marks::Marks;
use super::*;
use crate::Received;

/// As the kernel marks them.
const BREAK: &[u8] = b"\xFF\0\0";
const FRAMING_ERROR: &[u8] = b"\xFF\0\xFC";
const A_MINUTE: Duration = Duration::from_secs(60);

#[derive(Default)]
struct Uart {
    baud: u32,
    carrier: bool,
    unplugged: bool,
    input: Vec<u8>,
    marks: Marks,
    reader: Option<Waker>,
    hang_ups: usize,
}

#[derive(Clone)]
struct Simulated(Arc<Mutex<Uart>>);

impl Simulated {
    fn uart(&self) -> MutexGuard<'_, Uart> {
        self.0.lock().unwrap()
    }

    fn put(&self, bytes: &[u8]) {
        self.uart().input.extend(bytes);
        self.uart().reader.take().into_iter().for_each(Waker::wake);
    }
}

impl Device for Simulated {
    fn poll_receive(
        &mut self,
        cx: &mut Context<'_>,
        buffer: &mut [u8],
    ) -> Poll<io::Result<Received>> {
        let mut uart = self.uart();
        uart.reader = Some(cx.waker().clone());
        let mut input = std::mem::take(&mut uart.input);
        let count = uart.marks.remove(&mut input);
        buffer[..count].copy_from_slice(&input[..count]);
        if count == 0 { Poll::Pending } else { Poll::Ready(Ok(Received::Bytes(count))) }
    }

    fn poll_send(&self, _: &mut Context<'_>, bytes: &[u8]) -> Poll<io::Result<usize>> {
        Poll::Ready(Ok(bytes.len()))
    }

    async fn drain(&self) {}

    async fn hang_up(&self) {
        self.uart().hang_ups += 1;
    }

    fn faults(&self) -> u64 {
        self.uart().marks.faults()
    }

    fn errors(&self) -> u64 {
        self.uart().marks.errors()
    }

    fn baud(&self) -> u32 {
        self.uart().baud
    }

    async fn set_baud(&mut self, baud: u32) -> io::Result<()> {
        self.uart().baud = baud;
        Ok(())
    }

    fn carrier(&self) -> io::Result<bool> {
        let uart = self.uart();
        if uart.unplugged { Err(io::ErrorKind::NotFound.into()) } else { Ok(uart.carrier) }
    }

    fn discard_input(&mut self) {
        self.uart().input.clear();
    }
}

/// A port that starts at 9600 baud. A session lasts as long as its line.
fn serving(other_speeds: &[u32], carrier: bool) -> (Simulated, UnboundedReceiver<Arrival>) {
    let port = Simulated(Arc::new(Mutex::new(Uart { baud: 9600, ..Uart::default() })));
    let answering = Answering { other_speeds: other_speeds.into(), carrier };
    let (served, (sender, arrivals)) = (port.clone(), unbounded_channel());
    let session = move |arrival| {
        let _ = sender.send(arrival);
        async {}
    };
    tokio::spawn(async move { answer(served, Path::new("simulated"), &answering, session).await });
    (port, arrivals)
}

/// `None` if nothing happens.
async fn event(arrival: &mut Arrival) -> Option<Received> {
    let receive = poll_fn(|cx| arrival.line.poll_receive(cx, &mut [0; 64]));
    timeout(A_MINUTE, receive).await.ok().map(Result::unwrap)
}

#[tokio::test(start_paused = true)]
async fn break_and_framing_errors_go_round_the_speeds_without_dropping_the_call() {
    let (port, mut arrivals) = serving(&[2400, 1200], false);
    for (baud, fault) in [(9600, BREAK), (2400, FRAMING_ERROR), (1200, BREAK), (9600, BREAK)] {
        let mut arrival = arrivals.recv().await.unwrap();
        assert_eq!((arrival.declared.baud, port.baud()), (Some(baud), baud));
        assert_eq!(event(&mut arrival).await, None);
        port.put(&[b"junk", fault].concat());
        assert_eq!(event(&mut arrival).await, Some(Received::HungUp));
        // The rest of the same key.
        sleep(Duration::from_millis(50)).await;
        port.put(&[FRAMING_ERROR, b"junk"].concat());
    }
    assert_eq!(port.uart().hang_ups, 0);
}

#[tokio::test(start_paused = true)]
async fn a_keepalive_nul_never_changes_the_speed() {
    let (port, mut arrivals) = serving(&[2400], false);
    let mut arrival = arrivals.recv().await.unwrap();
    port.put(b"\0\0\0");
    assert_eq!(event(&mut arrival).await, Some(Received::Bytes(3)));
    assert_eq!((event(&mut arrival).await, port.baud()), (None, 9600));
}

#[tokio::test(start_paused = true)]
async fn hunting_is_off_unless_asked_for_and_ends_with_sign_in_and_a_return() {
    for (other_speeds, typed, signed_in, hunts) in [
        (&[][..], b"a", false, false),
        (&[2400], b"\r", false, true),
        (&[2400], b"a", true, true),
        (&[2400], b"\r", true, false),
    ] {
        let (port, mut arrivals) = serving(other_speeds, false);
        let mut arrival = arrivals.recv().await.unwrap();
        port.put(typed);
        event(&mut arrival).await;
        if signed_in {
            arrival.line.signed_in();
        }
        port.put(BREAK);
        assert_eq!(event(&mut arrival).await, hunts.then_some(Received::HungUp));
    }
}

#[tokio::test(start_paused = true)]
async fn a_session_lasts_from_carrier_to_its_loss_and_outlives_a_glitch() {
    let (port, mut arrivals) = serving(&[], true);
    for call in 0..2 {
        assert!(timeout(A_MINUTE, arrivals.recv()).await.is_err());
        assert_eq!(port.uart().hang_ups, call);
        port.put(b"RING\r\nCONNECT 9600\r\n");
        port.uart().carrier = true;
        let mut arrival = arrivals.recv().await.unwrap();
        let glitch = async {
            port.uart().carrier = false;
            sleep(Duration::from_millis(150)).await;
            port.uart().carrier = true;
        };
        assert_eq!(tokio::join!(glitch, event(&mut arrival)).1, None);

        port.uart().carrier = false;
        assert_eq!(event(&mut arrival).await, Some(Received::HungUp));
        assert!(poll_fn(|cx| arrival.line.poll_send(cx, b"ATD")).await.is_err());
    }
}

#[tokio::test(start_paused = true)]
async fn lost_carrier_is_noticed_by_a_session_that_is_not_reading() {
    let (port, mut arrivals) = serving(&[], true);
    port.uart().carrier = true;
    let mut line = arrivals.recv().await.unwrap().line;
    port.uart().carrier = false;
    let broken = poll_fn(|cx| match line.poll_flush(cx) {
        Poll::Ready(Err(_)) => Poll::Ready(()),
        _ => Poll::Pending,
    });
    timeout(A_MINUTE, broken).await.unwrap();
}

#[tokio::test(start_paused = true)]
async fn an_adapter_unplugged_between_calls_is_let_go() {
    let (port, mut arrivals) = serving(&[], true);
    port.uart().unplugged = true;
    assert!(timeout(A_MINUTE, arrivals.recv()).await.unwrap().is_none());
}

#[tokio::test(start_paused = true)]
async fn each_damaged_character_is_told_once_and_break_is_not() {
    let (port, mut arrivals) = serving(&[], false);
    for _session in 0..2 {
        let mut arrival = arrivals.recv().await.unwrap();
        port.put(&[FRAMING_ERROR, BREAK, FRAMING_ERROR, b"a"].concat());
        event(&mut arrival).await;
        assert_eq!([arrival.line.take_errors(), arrival.line.take_errors()], [2, 0]);
    }
}
