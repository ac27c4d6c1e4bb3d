use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::client::FarEnd;
use super::codec::*;
use super::options::*;
use super::outbox::*;
use super::server::Server;
use crate::serial::Settings;

/// A codec whose opening requests have gone out.
fn codec() -> Codec<Server> {
    let mut codec = Codec::server();
    sent(&mut codec);
    codec
}

fn sent(codec: &mut Codec<impl Role>) -> Vec<u8> {
    let bytes = codec.outbox.unsent().to_vec();
    codec.outbox.mark_sent(bytes.len());
    bytes
}

fn typed(codec: &mut Codec<impl Role>, bytes: &[u8]) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    let count = codec.decode(&mut bytes).unwrap();
    bytes[..count].to_vec()
}

fn answer(codec: &mut Codec<impl Role>, bytes: &[u8]) -> Vec<u8> {
    assert_eq!(typed(codec, bytes), b"");
    sent(codec)
}

#[test]
fn every_form_of_return_is_one_cr_that_acts_at_once() {
    for tail in [&b"\0"[..], b"\n", b""] {
        let mut codec = codec();
        assert_eq!(typed(&mut codec, b"a\r"), b"a\r");
        assert_eq!(typed(&mut codec, &[tail, b"b\n\r\r"].concat()), b"b\n\r\r");
    }
}

#[test]
fn a_window_of_255_is_read_whether_or_not_it_is_doubled() {
    let cases: [(&[u8], _); 5] = [
        (&[0, 255, 255, 0, 25], (25, 255)),
        (&[0, 255, 0, 22], (22, 255)),
        (&[0, 80, 0, 255, 255], (255, 80)),
        (&[0, 80, 0, 255], (255, 80)),
        (&[0, 255, 0, 255], (255, 255)),
    ];
    for (size, window) in cases {
        let mut codec = codec();
        assert_eq!(typed(&mut codec, &[&[IAC, SB, NAWS], size, &[IAC, SE, b'x']].concat()), b"x");
        assert_eq!(codec.role.take_window(), Some(window));
    }
}

#[test]
fn the_terminal_type_is_asked_for_once_and_settles_with_the_window() {
    let mut codec = codec();
    assert_eq!(answer(&mut codec, &[IAC, WILL, TTYPE]), [IAC, SB, TTYPE, 1, IAC, SE]);
    assert_eq!(answer(&mut codec, &[IAC, WILL, TTYPE]), b"");
    answer(&mut codec, b"\xFF\xFA\x18\x00VT220\xFF\xF0");
    assert!(!codec.is_settled());
    answer(&mut codec, &[IAC, WONT, NAWS]);
    assert!(codec.is_settled());
    assert_eq!(codec.terminal().as_deref(), Some("vt220"));
}

#[test]
fn each_request_for_an_unknown_option_is_refused() {
    let answers = answer(&mut codec(), &[IAC, WILL, 37, IAC, DO, 47, IAC, WILL, ECHO]);
    assert_eq!(answers, [IAC, DONT, 37, IAC, WONT, 47, IAC, DONT, ECHO]);
}

#[test]
fn only_a_change_is_answered() {
    let mut codec = codec();
    assert_eq!(answer(&mut codec, &[IAC, DO, ECHO, IAC, DO, ECHO]), b"");
    assert_eq!(answer(&mut codec, &[IAC, DONT, ECHO, IAC, DONT, ECHO]), [IAC, WONT, ECHO]);
    assert_eq!(answer(&mut codec, &[IAC, DO, ECHO]), [IAC, WILL, ECHO]);
}

/// Talks to a peer that answers every verb, and gives the number of rounds until silence.
fn rounds_with(opening: &[u8], reply: fn(u8) -> u8) -> usize {
    let mut codec = Codec::server();
    let mut ours = answer(&mut codec, opening);
    for round in 0..10_000 {
        let verbs = ours.windows(3).filter(|bytes| bytes[0] == IAC && bytes[1] >= WILL);
        let theirs: Vec<u8> = verbs.flat_map(|bytes| [IAC, reply(bytes[1]), bytes[2]]).collect();
        if theirs.is_empty() {
            assert_eq!(typed(&mut codec, b"x"), b"x");
            return round;
        }
        ours = answer(&mut codec, &theirs);
    }
    panic!("the negotiation never ended");
}

#[test]
fn a_peer_that_acknowledges_every_refusal_starts_no_loop() {
    let refuse = |verb| if matches!(verb, WILL | WONT) { DONT } else { WONT };
    assert_eq!(rounds_with(&[IAC, WILL, 99, IAC, DONT, 98], refuse), 1);
}

#[test]
fn a_peer_that_never_takes_no_for_an_answer_gets_silence() {
    let insist = |verb| if matches!(verb, WILL | WONT) { DO } else { WILL };
    assert!(rounds_with(&[IAC, WILL, 99], insist) <= ANSWERS.into());
}

#[test]
fn answers_do_not_pile_up_for_a_peer_that_does_not_read() {
    let mut codec = codec();
    typed(&mut codec, &[b'x', IAC, DO, 99].repeat(50_000));
    assert!((MOST_UNSENT..MOST_UNSENT + 8).contains(&codec.outbox.unsent().len()));
}

#[test]
fn a_subnegotiation_has_a_limit() {
    let of_length = |length| [&[IAC, SB][..], &vec![b'x'; length], &[IAC, SE]].concat();
    assert_eq!(codec().decode(&mut of_length(LONGEST_SUBNEGOTIATION)), Ok(0));
    assert_eq!(codec().decode(&mut of_length(LONGEST_SUBNEGOTIATION + 1)), Err(TooLong));
}

#[test]
fn a_command_ends_a_subnegotiation_that_lacks_its_end() {
    assert_eq!(typed(&mut codec(), &[IAC, SB, 99, 1, IAC, DO, ECHO, b'x']), b"x");
}

#[test]
fn editing_commands_become_keys_and_the_rest_type_nothing() {
    let mut codec = codec();
    let commands = [IAC, IP, IAC, EC, IAC, EL, IAC, 241, IAC, 242, IAC, 243, IAC, 249, IAC, IAC];
    assert_eq!(typed(&mut codec, &commands), [0x03, 0x7F, 0x15, 0xFF]);
    assert_eq!(answer(&mut codec, &[IAC, AYT]), b"\x07");
}

#[test]
fn a_bare_cr_gets_its_nul_except_in_binary_mode() {
    let mut codec = codec();
    codec.encode(b"a\r\n\rb\xFF");
    assert_eq!(sent(&mut codec), b"a\r\n\r\0b\xFF\xFF");
    answer(&mut codec, &[IAC, DO, BINARY]);
    codec.encode(b"a\r\n\rb\xFF");
    assert_eq!(sent(&mut codec), b"a\r\n\rb\xFF\xFF");
}

fn traffic() -> impl Strategy<Value = Vec<u8>> {
    let verb =
        (WILL..=DONT, prop::sample::select(vec![BINARY, ECHO, SGA, TTYPE, NAWS, COM_PORT, 99]));
    let piece = prop_oneof![
        any::<u8>().prop_map(|byte| vec![byte]),
        prop::sample::select(vec![IAC, SB, SE, AYT, b'\r', b'\n', 0]).prop_map(|byte| vec![byte]),
        verb.prop_map(|(verb, option)| vec![IAC, verb, option]),
        any::<[u8; 4]>().prop_map(|size| [&[IAC, SB, NAWS][..], &size, &[IAC, SE]].concat()),
        (100..110u8, prop::collection::vec(any::<u8>(), 0..5)).prop_map(|(command, value)| {
            [&[IAC, SB, COM_PORT, command][..], &value, &[IAC, SE]].concat()
        }),
        Just(b"\xFF\xFA\x18\x00VT52\xFF\xF0".to_vec()),
    ];
    prop::collection::vec(piece, 0..24).prop_map(|pieces| pieces.concat())
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(854), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn input_means_the_same_at_every_split(bytes in traffic()) {
        let outcome = |reads: &[&[u8]]| {
            let mut codec = codec();
            let keys: Vec<u8> = reads.iter().flat_map(|read| typed(&mut codec, read)).collect();
            (keys, sent(&mut codec), codec.is_settled(), codec.terminal(), codec.role.take_window())
        };
        let whole = outcome(&[&bytes]);
        for at in 0..bytes.len() {
            prop_assert_eq!(&outcome(&[&bytes[..at], &bytes[at..]]), &whole);
        }
        prop_assert_eq!(outcome(&bytes.chunks(1).collect::<Vec<_>>()), whole);
    }

    #[test]
    fn a_hosts_output_means_the_same_a_byte_at_a_time(bytes in traffic()) {
        let outcome = |read_size: usize| {
            let mut codec = Codec::to_port(FarEnd::Host, Some(&Settings::default()));
            let reads = bytes.chunks(read_size);
            let data: Vec<u8> = reads.flat_map(|read| typed(&mut codec, read)).collect();
            (data, sent(&mut codec), codec.role.is_suspended())
        };
        prop_assert_eq!(outcome(1), outcome(usize::MAX));
    }

    #[test]
    fn output_is_the_same_at_every_split_and_holds_no_command(bytes in traffic()) {
        let wire = |writes: &[&[u8]]| {
            let mut codec = codec();
            writes.iter().for_each(|write| codec.encode(write));
            sent(&mut codec)
        };
        let whole = wire(&[&bytes]);
        for at in 0..bytes.len() {
            prop_assert_eq!(&wire(&[&bytes[..at], &bytes[at..]]), &whole);
        }
        let folded = |(at, &byte): (usize, &u8)| {
            (!bytes[..=at].ends_with(b"\r\n")).then_some(byte)
        };
        let expected: Vec<u8> = bytes.iter().enumerate().filter_map(folded).collect();
        prop_assert_eq!(typed(&mut codec(), &whole), expected);
    }

    #[test]
    fn a_well_formed_window_is_always_read(
        size in prop::array::uniform4(prop_oneof![Just(IAC), Just(SE), Just(0), any::<u8>()]),
    ) {
        let doubled = size.iter().flat_map(|&byte| vec![byte; if byte == IAC { 2 } else { 1 }]);
        let bytes: Vec<u8> = [IAC, SB, NAWS].into_iter().chain(doubled).chain([IAC, SE]).collect();
        let mut codec = codec();
        prop_assert_eq!(typed(&mut codec, &bytes), b"");
        let [a, b, c, d] = size.map(u32::from);
        prop_assert_eq!(codec.role.take_window(), Some((c * 256 + d, a * 256 + b)));
    }
}
