//! FAO directives.

use goldkey_engine::message::{Argument, Catalog};
use jiff::civil::datetime;

macro_rules! check {
    ($($control:expr, [$($argument:expr),*] => $wanted:expr;)+) => {$(
        assert_eq!(format($control, &[$($argument.into()),*]), $wanted, "{}", $control);
    )+};
}

pub fn format(control: &str, arguments: &[Argument]) -> String {
    Catalog::default().format(control, arguments, datetime(1993, 5, 4, 9, 8, 7, 650_000_000))
}

#[test]
fn text_is_filled_or_cut_on_the_right() {
    check! {
        "!AS !AZ !AC !AD !AF", ["a", "b", "c", "d", "e"] => "a b c d e";
        "[!6AS][!2AS]", ["bolt", "bolt"] => "[bolt  ][bo]";
        "[!5AS][!3AS]", ["日本", "日本"] => "[日本 ][日 ]";
        "!AD and !AD", [3, "washer", "nut"] => "was and nut";
        "!AS", [12] => "12";
    }
}

#[test]
fn numbers_take_their_size_radix_and_width() {
    check! {
        "!UL !SL !UB !SB !UW !SW", [-1, -1, 511, 255, -1, 32768] => "4294967295 -1 255 -1 65535 -32768";
        "!UQ !SQ !@UJ", [u64::MAX, u64::MAX, 5] => "18446744073709551615 -1 5";
        "!XB !XW !XL !XQ", [10, 10, 10, 10] => "0A 000A 0000000A 000000000000000A";
        "!OB !OW !OL", [8, 8, -1] => "010 000010 37777777777";
        "[!4XB][!3XL]", [255, 0xABCDE] => "[  FF][CDE]";
        "[!5UL][!5SL][!5ZL][!ZL]", [42, -42, 42, 42] => "[   42][  -42][00042][42]";
        "[!2UL][!2SL][!2ZL]", [100, -10, 100] => "[**][**][**]";
        "!UL !UL", ["17", "3.50"] => "17 3.50";
        "!%U", [0x0008_0040] => "[10,100]";
    }
}

#[test]
fn plurals_go_by_the_last_number() {
    let boxes = "!UL box!1%C!%Ees!%F, !0%Cnone!1%Cone!%Emany!%F.";
    check! {
        "!UL part!%S, !UL PART!%S, !UL bin!%S", [2, 0, 1] => "2 parts, 0 PARTS, 1 bin";
        boxes, [0] => "0 boxes, none.";
        boxes, [1] => "1 box, one.";
        boxes, [7] => "7 boxes, many.";
    }
}

#[test]
fn times_are_as_vms_writes_them() {
    check! {
        "!%D", [0] => " 4-MAY-1993 09:08:07.65";
        "!11%D|!17%D|!8%T|!%T", [0, 0, 0, 0] => " 4-MAY-1993| 4-MAY-1993 09:08|09:08:07|09:08:07.65";
        "!%D", [35_067_168_000_000_000_i64] => " 1-JAN-1970 00:00:00.00";
        "!%D|!8%T", [-900_610_000_000_i64, -3_000_000_000_i64] => "   1 01:01:01.00|00:05:00";
        "!17%D|!11%D", ["2026-12-25T18:30", "25-dec-2026"] => "25-DEC-2026 18:30|25-DEC-2026";
        "!5%T", ["0"] => "09:08";
        "!%D", ["never"] => "never";
    }
}

#[test]
fn layout_repeats_and_the_order_of_arguments() {
    check! {
        "a!/b!_c!^d!!", [] => "a\nb\tc\x0Cd!";
        "!3(/)!5*-!#**", [2] => "\n\n\n-----**";
        "!3(3UL)|!#(#AS)|", [1, 2, 3, 2, 3, "a", "b"] => "  1  2  3|a  b  |";
        "!8<!UL:!AS!>|!2<long!>|!4<ab", [7, "x"] => "7:x     |lo|ab  ";
        "!UL is !-!XB", [31] => "31 is 1F";
        "!+!AS !2(-)!AS", ["first", "second"] => "second first";
    }
}

#[test]
fn a_directive_that_cannot_be_obeyed_stays_as_written() {
    check! {
        "!AS and !8UL part!%S", ["one"] => "one and !8UL part!%S";
        "!UL box!1%C!%Ees!%F", [] => "!UL box!1%C!%Ees!%F";
        "at !8X, !as, !2(UL and so!", [1] => "at !8X, !as, !2(UL and so!";
        "!> !- !*x !<", [] => "!> !- !*x !<";
    }
}

#[test]
fn an_argument_is_never_a_control_or_a_directive() {
    check! { "!AS|!UL|!%D", ["a\x1b[2J\r\n\u{9b}!/", "\x07", "\n"] => "a.[2J...!/|.|."; }
}

#[test]
fn output_stops_at_65535_bytes() {
    assert_eq!(format("!65535*x", &[]).len(), 65_535);
    assert_eq!(format("!65535*x.", &[]).len(), 65_535);
    assert_eq!(format("!99999999999999999999(65535*é)", &[]).len(), 65_534);
    assert_eq!(format("!#UL", &[u64::MAX.into(), 1.into()]).len(), 65_535);
    for idle in ["!65535(0*x)", "!0<!65535*x!>"] {
        assert_eq!(format(&format!("{idle}end"), &[]), "end");
        assert!(!format(&(idle.repeat(100_000) + "end"), &[]).ends_with("end"));
    }
}
