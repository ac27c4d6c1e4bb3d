//! The applications that these tests load are the fuzzer's best seeds. See `docs/fuzzing.md`.

use std::path::Path;
use std::{env, fs};

/// Adds `files` to `target`'s corpus, if `GOLDKEY_FUZZ_CORPUS` names the folder of corpora.
pub fn keep(target: &str, files: &[(&str, &str)]) {
    let Some(corpora) = env::var_os("GOLDKEY_FUZZ_CORPUS") else { return };
    let corpus = Path::new(&corpora).join(target);
    let input = String::from_iter(files.iter().map(|(name, text)| format!("\n%% {name}\n{text}")));
    fs::create_dir_all(&corpus).unwrap();
    fs::write(corpus.join(format!("test-{:08x}", crc32fast::hash(input.as_bytes()))), input)
        .unwrap();
}
