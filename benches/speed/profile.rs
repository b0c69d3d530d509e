//! `whnf profile` on eventlogs of a gigabyte.

use std::fs::File;
use std::io::Write;

use crate::eventlog::{Eventlog, THUNK};
use crate::measure;

const SIZE: usize = 1_000_000_000;
const BANDS: u64 = 20_000;

pub fn run() {
    measure_log("samples", BANDS);
    measure_log("info tables", 9_000_000);
}

/// The log has that many info tables, and then samples up to its size, in which one band grows.
fn measure_log(mostly: &str, info_tables: u64) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("Main.hs"), "main = print (1 + 2)\n").unwrap();
    let path = folder.path().join("run.eventlog");
    let mut file = File::create(&path).unwrap();
    let mut log = Eventlog::new();
    let mut flush = |log: &mut Eventlog| {
        file.write_all(&log.bytes).unwrap();
        std::mem::take(&mut log.bytes).len()
    };

    let mut written = 0;
    for address in 0..info_tables {
        log.info_table(address, THUNK, "Map Text (Maybe Int)", "main.go.step", "Main.hs:1:15-19");
        if log.bytes.len() > 1 << 20 {
            written += flush(&mut log);
        }
    }
    log.begin_profile();
    for step in 0.. {
        let size = |address| if address == 0 { step * 100_000 } else { address };
        log.sample((0..BANDS).map(|address| (address, size(address))));
        written += flush(&mut log);
        if written >= SIZE {
            break;
        }
    }
    file.write_all(&log.finish()).unwrap();

    let usage = measure::run(&["profile".as_ref(), &path, folder.path()], 3);
    let rate = written as f64 / 1e6 / usage.time.as_secs_f64();
    println!("profile, 1 GB of mostly {mostly}: {rate:.0} MB a second, in {} MB", usage.megabytes);
}
