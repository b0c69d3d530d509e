//! Writes eventlogs as GHC's runtime does, for tests and benchmarks.

// Each crate that includes this file uses a part of it.
#![allow(dead_code)]

pub const CONSTRUCTOR: u8 = 3;
pub const THUNK: u8 = 16;

pub struct Eventlog {
    pub bytes: Vec<u8>,
    /// How much longer an info table's event is said to be than it is. GHC 9.6.6 says 1.
    pub overstatement: u16,
    time: u64,
}

impl Eventlog {
    /// A log with a header and no events.
    pub fn new() -> Eventlog {
        let mut bytes = b"hdrbhetb".to_vec();
        for (kind, size) in [(160u16, -1i16), (162, 8), (164, -1), (165, 8), (169, -1)] {
            bytes.extend(b"etb\0");
            bytes.extend(kind.to_be_bytes());
            bytes.extend(size.to_be_bytes());
            bytes.extend(b"\0\0\0\x05event\0\0\0\0ete\0");
        }
        bytes.extend(b"hetehdredatb");
        Eventlog { bytes, overstatement: 1, time: 0 }
    }

    pub fn begin_profile(&mut self) {
        self.event(160, Some(13), &[0; 13]);
    }

    /// `place` is a span such as `Main.hs:3:5-9`, or `:` for none.
    pub fn info_table(&mut self, address: u64, kind: u8, ty: &str, label: &str, place: &str) {
        let mut payload = address.to_be_bytes().to_vec();
        payload.extend(format!("sat_info\0{kind}\0{ty}\0{label}\0Main\0{place}\0").bytes());
        self.event(169, Some(payload.len() as u16 + self.overstatement), &payload);
    }

    /// Each band is an address and its bytes.
    pub fn sample(&mut self, bands: impl IntoIterator<Item = (u64, u64)>) {
        self.labelled_sample(
            bands.into_iter().map(|(address, size)| (format!("{address:#x}"), size)),
        );
    }

    pub fn labelled_sample(&mut self, bands: impl IntoIterator<Item = (String, u64)>) {
        self.time += 100_000_000;
        self.event(162, None, &[0; 8]);
        for (label, size) in bands {
            let payload = [&[0][..], &size.to_be_bytes(), label.as_bytes(), &[0]].concat();
            self.event(164, Some(payload.len() as u16), &payload);
        }
        self.event(165, None, &[0; 8]);
    }

    pub fn finish(mut self) -> Vec<u8> {
        self.bytes.extend([0xff, 0xff]);
        self.bytes
    }

    fn event(&mut self, kind: u16, size: Option<u16>, payload: &[u8]) {
        self.bytes.extend(kind.to_be_bytes());
        self.bytes.extend(self.time.to_be_bytes());
        if let Some(size) = size {
            self.bytes.extend(size.to_be_bytes());
        }
        self.bytes.extend(payload);
    }
}
