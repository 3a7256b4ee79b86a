//! The Klive dialect's strings, fills and patterns.

use super::Assembler;
use crate::assemble::{pattern_bytes, pattern_pixels};
use crate::diagnostic::Outcome;
use crate::syntax::{KliveDirective as K, List};

impl Assembler<'_> {
    pub(super) fn klive_data(&mut self, directive: K, arguments: List, bytes: &mut Vec<u8>) -> Outcome {
        match directive {
            K::Text | K::TextWithZero | K::TextWithEndBit => {
                let text = self.required_string(arguments, 0)?;
                bytes.extend(text.iter());
                match (directive, bytes.last_mut().filter(|_| !text.is_empty())) {
                    (K::TextWithZero, _) => bytes.push(0),
                    (K::TextWithEndBit, Some(last)) => *last |= 0x80,
                    (K::TextWithEndBit, None) => bytes.push(0x80),
                    _ => {}
                }
            }
            K::Hex => {
                let digits = self.required_string(arguments, 0)?;
                self.append_hex(&digits, self.tree()[arguments][0], bytes)?;
            }
            K::Graphics | K::AlignedGraphics => {
                let pixels = pattern_pixels(&self.required_string(arguments, 0)?);
                bytes.extend(match (directive, &pixels[..]) {
                    (K::AlignedGraphics, [b'<', rest @ ..]) => pattern_bytes(rest),
                    (K::AlignedGraphics, [b'>', rest @ ..]) => {
                        pattern_bytes(&[&b"........"[..rest.len().wrapping_neg() % 8], rest].concat())
                    }
                    _ => pattern_bytes(&pixels),
                });
            }
            K::Skip => {
                let (target, here) = (self.required_integer(arguments, 0)?, self.here());
                if target < here {
                    return Err(
                        self.error(format!("`.skip` cannot go back from ${here:04X} to ${target:04X}"))
                    );
                }
                let filler = self.filler(arguments, 1, 1).unwrap_or(0xFF);
                self.append_fill(target.saturating_sub(here), &[filler as u8], bytes)?;
            }
            K::Align => {
                let boundary = self.optional_within(arguments, 0, 1..=0x4000, "a boundary")?.unwrap_or(0x100);
                let distance = self.distance_to_boundary(boundary);
                self.append_fill(distance, &[0], bytes)?;
            }
            _ => {
                let (count, width) =
                    (self.required_integer(arguments, 0)?, if directive == K::FillWords { 2 } else { 1 });
                let filler = self.filler(arguments, 1, width).unwrap_or(0);
                self.append_fill(count, &filler.to_le_bytes()[..width], bytes)?;
            }
        }
        Ok(())
    }

    fn append_fill(&mut self, count: i64, unit: &[u8], bytes: &mut Vec<u8>) -> Outcome {
        let size = self.reserve(count.saturating_mul(if count < 0 { 1 } else { unit.len() as i64 }))?;
        bytes.extend(unit.repeat(size / unit.len()));
        Ok(())
    }
}
