//! What a statement became, read from the trace.

use std::ops::Range;

use crate::program::{Event, Program, Record};
use crate::z80::changed_flags;

/// One run of a statement, with all that it called.
pub(super) struct Run<'a> {
    program: &'a Program,
    /// Its own is the first.
    pub records: &'a [Record],
    /// In the stream.
    pub bytes: Range<usize>,
}

fn depth_and_offset(record: &Record) -> Option<(u16, usize)> {
    match record.event {
        Event::Statement { depth, offset, .. } => Some((depth, offset as usize)),
        _ => None,
    }
}

impl<'a> Run<'a> {
    /// `None` unless that record is a statement's.
    pub fn at(program: &'a Program, first: usize) -> Option<Run<'a>> {
        let records = &program.trace.records[first..];
        let (depth, start) = depth_and_offset(records.first()?)?;
        let next = records.iter().enumerate().skip(1).find_map(|(index, record)| {
            depth_and_offset(record).filter(|&(other, _)| other <= depth).map(|(_, offset)| (index, offset))
        });
        let whole = program.stream.bytes.len();
        let (count, end) = next.or((!program.notes.is_partial).then_some((records.len(), whole)))?;
        Some(Run { program, records: &records[..count], bytes: start.min(whole)..end.max(start).min(whole) })
    }

    pub fn bytes(&self) -> &'a [u8] {
        &self.program.stream.bytes[self.bytes.clone()]
    }

    /// Whether other statements ran under it.
    pub fn has_body(&self) -> bool {
        self.records[1..].iter().any(|record| depth_and_offset(record).is_some())
    }

    /// `12`, or `12/7` for a condition that holds and one that does not.
    pub fn tstates(&self) -> Option<String> {
        let times = self.records.iter().filter_map(|record| match record.event {
            Event::Instruction { taken, not_taken } => Some((u64::from(taken), u64::from(not_taken))),
            _ => None,
        });
        let (taken, not_taken) = times.reduce(|sum, each| (sum.0 + each.0, sum.1 + each.1))?;
        Some(if taken == not_taken { taken.to_string() } else { format!("{taken}/{not_taken}") })
    }

    /// The bytes of each instruction of a statement with no body.
    pub fn instructions(&self) -> Vec<&'a [u8]> {
        let all = self.records.iter().filter(|record| matches!(record.event, Event::Instruction { .. }));
        let addresses: Vec<u16> = all.map(|record| record.address).collect();
        let starts = addresses.iter().map(|address| usize::from(address.wrapping_sub(addresses[0])));
        let ends = starts.clone().skip(1).chain([self.bytes.len()]);
        starts.zip(ends).filter_map(|(start, end)| self.bytes().get(start..end)).collect()
    }

    pub fn flags(&self) -> u8 {
        self.instructions().into_iter().fold(0, |flags, bytes| flags | changed_flags(bytes))
    }
}
