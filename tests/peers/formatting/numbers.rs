//! Its numbers, against gfortran's.

use serde_json::json;

use super::replies;
use crate::clients::command;
use crate::screens::output;
use crate::support::Folder;

/// Each line of `cases` is a letter, a format, and a number or the text to read one from.
const EDITOR: &str = "
    character(80) :: line, text
    integer(8) :: bits
    real(8) :: number
    open(10, file='cases')
    do
      read(10, '(A)', end=9) line
      text = ''
      if (line(1:1) == 'T') then
        read(line(22:), '(F40.0)') number
        write(text, '(I0)') transfer(number, bits)
      else
        read(line(22:), *) bits
        if (line(1:1) == 'I') write(text, line(2:21)) bits
        if (line(1:1) == 'R') write(text, line(2:21)) transfer(bits, number)
      end if
      print '(A)', trim(text)
    end do
  9 end";

fn gfortran(folder: &Folder, cases: impl Iterator<Item = (char, String, String)>) -> Vec<String> {
    let line = |(kind, format, number)| format!("{kind}{:20}{number}\n", format!("({format})"));
    folder.write("cases", String::from_iter(cases.map(line)));
    folder.write("editor.f90", EDITOR);
    output(&mut command(folder, "gfortran -o editor editor.f90"));
    output(&mut command(folder, "env ./editor")).lines().map(String::from).collect()
}

/// Ties, the edges at which G changes its form, the ends of the range, and a seeded scatter.
fn reals() -> Vec<f64> {
    let mut reals =
        vec![0.0, 0.5, 1.5, 2.5, 0.125, 0.375, 12.56, 1e-99, 1e-101, 1e99, 5e-324, f64::MAX];
    for edge in [0.01, 0.1, 1.0, 10.0, 1000.0, 1e6] {
        reals.extend([1.0, 0.9994, 0.9996, 0.99999996, 0.94, 0.96, 0.5].map(|part| edge * part));
    }
    let mut seed = 7u64;
    reals.extend((-9..15).map(|power| {
        seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (seed >> 11) as f64 / 2f64.powi(53) * 10f64.powi(power)
    }));
    Vec::from_iter(reals.into_iter().flat_map(|real| [real, -real]))
}

#[test]
fn numbers_are_written_as_gfortran_writes_them() {
    let of_reals = "F2.0 F3.2 F4.2 F8.0 SP,F8.3 F19.10 E7.1 E8.3 SP,E10.3 E19.12 E9.3E1 E12.4E3 \
        G5.1 G8.1 G9.3 SP,G10.3 G14.6 G19.13 G9.3E1 G12.4E3";
    let mut cases = Vec::new();
    for format in of_reals.split_whitespace() {
        cases.extend(reals().into_iter().map(|it| ('R', format, it.to_bits() as i64, json!(it))));
    }
    for format in ["I1", "I3", "SP,I3", "I3.0", "SP,I3.0", "I4.4", "SP,I6.3", "I19"] {
        cases.extend(
            [0, 7, -7, 99, -99, 999, 1000, i64::MAX].map(|it| ('I', format, it, json!(it))),
        );
    }
    let call = |format, value| json!({"call": "convert_to_screen_variable", "output_format": format, "value": value});
    let folder = Folder::new();
    let ours = replies(&folder, &Vec::from_iter(cases.iter().map(|it| call(it.1, it.3.clone()))));
    let theirs = gfortran(&folder, cases.iter().map(|it| (it.0, it.1.into(), it.2.to_string())));
    assert_eq!(theirs.len(), cases.len());
    let differences = cases.iter().zip(ours).zip(theirs).filter_map(|((case, ours), theirs)| {
        let agrees = match ours["value"].as_str() {
            Some(text) => text.trim_end() == theirs,
            None => theirs.starts_with('*') && ours["variable_status"] == "LOSS_OF_SIGNIFICANCE",
        };
        (!agrees)
            .then(|| format!("{} of {}: {} is not {theirs:?}\n", case.1, case.3, ours["value"]))
    });
    assert_eq!(String::from_iter(differences), "");
}

#[test]
fn reals_are_read_as_gfortran_reads_them() {
    let texts = "1 -2. .5 +0.1 1E3 1.5e-3 2D+2 3+2 3.25-2 0.30000000000000004 9007199254740993 4.9E-324 1.797693134862315E308";
    let call = |text| json!({"call": "convert_to_program_variable", "type": "real", "text": text});
    let folder = Folder::new();
    let ours = replies(&folder, &Vec::from_iter(texts.split(' ').map(call)));
    let ours =
        ours.iter().map(|reply| (reply["value"].as_f64().unwrap().to_bits() as i64).to_string());
    assert_eq!(
        Vec::from_iter(ours),
        gfortran(&folder, texts.split(' ').map(|it| ('T', String::new(), it.into())))
    );
}
