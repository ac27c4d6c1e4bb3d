//! Runs a target's body as an ordinary test, so that neither it nor its seeds can rot.

use std::fs;
use std::path::Path;

/// Every seed must still be sound, and nothing that was once found may panic.
pub fn replay(target: &str, run: fn(&[u8]) -> bool) {
    let mut above = Path::new(env!("CARGO_MANIFEST_DIR")).ancestors();
    let home = above.find_map(|it| Some(it.join("tests/fuzz")).filter(|it| it.is_dir())).unwrap();
    let run = |path: &Path| {
        println!("{}", path.display());
        run(&fs::read(path).unwrap())
    };
    let seeds = fs::read_dir(home.join("seeds").join(target)).unwrap();
    let unsound = Vec::from_iter(seeds.map(|it| it.unwrap().path()).filter(|seed| !run(seed)));
    assert!(unsound.is_empty(), "these seeds no longer get through: {unsound:#?}");
    for finding in fs::read_dir(home.join("findings").join(target)).into_iter().flatten() {
        run(&finding.unwrap().path());
    }
}
