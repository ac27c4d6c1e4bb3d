//! Terminfo's `%` language, as terminfo(5) gives it, for numeric parameters.

/// Runs `program`. A faulty one gives wrong bytes, but never fails and always ends.
pub(crate) fn expand(program: &[u8], arguments: [u16; 2], put: &mut impl FnMut(u8)) {
    let mut arguments = arguments.map(i32::from);
    let mut variables = [0; 128];
    let mut stack = Vec::new();
    let mut bytes = program.iter().copied();
    while let Some(byte) = bytes.next() {
        if byte != b'%' {
            put(byte);
            continue;
        }
        let Some(operator) = bytes.next() else { return };
        let mut pop = || stack.pop().unwrap_or(0i32);
        let mut operand = || bytes.next().unwrap_or(0);
        let result = match operator {
            b'p' => Some(*arguments.get(usize::from(operand().wrapping_sub(b'1'))).unwrap_or(&0)),
            b'g' => Some(variables[usize::from(operand() & 0x7F)]),
            b'\'' => Some([operand(), operand()][0].into()),
            b'{' => Some(
                bytes
                    .by_ref()
                    .take_while(u8::is_ascii_digit)
                    .fold(0i32, |n, digit| n.wrapping_mul(10).wrapping_add((digit - b'0').into())),
            ),
            b'!' => Some((pop() == 0).into()),
            b'~' => Some(!pop()),
            _ if b"+-*/m&|^=<>AO".contains(&operator) => {
                let right = pop();
                Some(calculate(pop(), operator, right))
            }
            _ => {
                match operator {
                    b'%' => put(b'%'),
                    b'i' => arguments = arguments.map(|n| n + 1),
                    b'P' => variables[usize::from(operand() & 0x7F)] = pop(),
                    // A NUL would be taken for fill; such terminals ignore bit 8.
                    b'c' => put(Some(pop() as u8).filter(|byte| *byte != 0).unwrap_or(0x80)),
                    b't' if pop() == 0 => skip_branch(&mut bytes, true),
                    b'e' => skip_branch(&mut bytes, false),
                    b'?' | b't' | b';' => {}
                    _ => print(pop(), std::iter::once(operator).chain(&mut bytes), put),
                }
                None
            }
        };
        stack.extend(result);
    }
}

fn calculate(left: i32, operator: u8, right: i32) -> i32 {
    match operator {
        b'+' => left.wrapping_add(right),
        b'-' => left.wrapping_sub(right),
        b'*' => left.wrapping_mul(right),
        b'/' => left.checked_div(right).unwrap_or(0),
        b'm' => left.checked_rem(right).unwrap_or(0),
        b'&' => left & right,
        b'|' => left | right,
        b'^' => left ^ right,
        b'=' => (left == right).into(),
        b'<' => (left < right).into(),
        b'>' => (left > right).into(),
        b'A' => (left != 0 && right != 0).into(),
        _ => (left != 0 || right != 0).into(),
    }
}

/// Skips to the end of this conditional, or to its next `%e`.
fn skip_branch(bytes: &mut impl Iterator<Item = u8>, stop_at_else: bool) {
    let mut depth = 0;
    while bytes.any(|byte| byte == b'%') {
        match bytes.next() {
            Some(b'?') => depth += 1,
            Some(b';') if depth > 0 => depth -= 1,
            Some(b';') => return,
            Some(b'e') if depth == 0 && stop_at_else => return,
            _ => {}
        }
    }
}

/// Prints `value` by a format like printf's: `d`, `02d`, `2.2X`.
fn print(value: i32, format: impl Iterator<Item = u8>, put: &mut impl FnMut(u8)) {
    let (mut width, mut pad) = (0, b' ');
    for byte in format {
        let digits = match byte {
            b'.' => {
                (width, pad) = (0, b'0');
                continue;
            }
            b'0' if width == 0 => {
                pad = b'0';
                continue;
            }
            b'0'..=b'9' => {
                width = (width * 10 + usize::from(byte - b'0')).min(16);
                continue;
            }
            b'd' | b's' => value.to_string(),
            b'o' => format!("{value:o}"),
            b'x' => format!("{value:x}"),
            b'X' => format!("{value:X}"),
            _ => continue,
        };
        (digits.len()..width).for_each(|_| put(pad));
        return digits.bytes().for_each(put);
    }
}

#[cfg(test)]
mod tests {
    fn expanded(program: &str, arguments: [u16; 2]) -> String {
        let mut text = String::new();
        super::expand(program.as_bytes(), arguments, &mut |byte| text.push(byte.into()));
        text
    }

    #[test]
    fn the_usual_ways_of_addressing_expand() {
        assert_eq!(expanded("[%i%p1%d;%p2%dH", [4, 19]), "[5;20H");
        assert_eq!(expanded("=%p1%' '%+%c%p2%{32}%+%c", [1, 33]), "=!A");
        assert_eq!(expanded("%p2%03dc%p1%2dY%p1%2.2X", [10, 7]), "007c10Y0A");
        assert_eq!(expanded("%p1%Pa%ga%ga%*%d$}%%", [3, 0]), "9$}%");
    }

    #[test]
    fn conditionals_nest_and_chain() {
        let program = "%?%p1%{1}%=%ta%e%p1%{2}%=%t%?%p2%tb%ec%;%ed%;.";
        let all = [[1, 0], [2, 1], [2, 0], [3, 0]].map(|arguments| expanded(program, arguments));
        assert_eq!(all, ["a.", "b.", "c.", "d."]);
    }

    #[test]
    fn a_faulty_program_ends() {
        assert_eq!(expanded("%p1%{0}%/%d%+%p9%d%99999999999", [1, 1]), "00");
    }
}
