//! Why a file gives no profile, and what to do about it.

use std::{fmt, io};

#[derive(Debug)]
pub enum ReadError {
    Io(io::Error),
    NotAFile,
    NotAnEventlog,
    /// The text format that `+RTS -h` writes beside the eventlog.
    HpFile,
    DamagedHeader,
    /// The program was not asked for a heap profile.
    NoHeapProfile,
    /// A heap profile was asked for, but the log ends before its first sample.
    NoSamples,
    /// The heap is broken down by something else, such as types or cost centres.
    NotByInfoTable,
    NoInfoTables,
}

impl From<io::Error> for ReadError {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let cause = match self {
            Self::Io(error) => return error.fmt(formatter),
            Self::NotAFile => "not a file. Name the .eventlog file that the program wrote",
            Self::NotAnEventlog => {
                "not an eventlog. Run the program with `+RTS -hi -l-au`, which writes PROGRAM.eventlog"
            }
            Self::HpFile => {
                "a .hp file, which has no places in it. Run the program with `+RTS -hi -l-au`, and \
                 name the .eventlog file that it writes"
            }
            Self::DamagedHeader => {
                "the eventlog is damaged or cut short before its first event. Record it again"
            }
            Self::NoHeapProfile => {
                "the eventlog has no heap samples. Run the program with `+RTS -hi -l-au`"
            }
            Self::NoSamples => {
                "the eventlog has no heap samples, since the run ended before the first was saved. \
                 Run the program for longer, or sample more often, as with `+RTS -i0.01`"
            }
            Self::NotByInfoTable => {
                "the heap samples are not by info table. Run the program with `+RTS -hi -l-au`"
            }
            Self::NoInfoTables => {
                "the eventlog has no info tables, so its samples lead to no source. Build the \
                 program with `-finfo-table-map -fdistinct-constructor-tables`"
            }
        };
        write!(formatter, "{cause}. With no argument, `whnf profile` prints the commands")
    }
}
