//! Running one test, until it passes or fails.

use std::collections::VecDeque;

use super::coverage::Measures;
use super::inputs::{State, registers_text};
use super::probes::{Probe, Source, log_text};
use super::{Bench, Entry, Settings};
use crate::machine::{Machine, Spot, Touch};

/// Where a test returns to. It counts only with the stack as it was.
const RETURN_ADDRESS: u16 = 0;
const LOG_LINES: usize = 20;
/// Calls deeper than this are not followed.
const DEEPEST: usize = 1000;

/// An address, and the byte that was there at the time.
#[derive(Clone, Copy, Default)]
pub struct Position {
    pub address: u16,
    pub spot: Spot,
}

#[derive(Clone, Copy)]
pub struct Frame {
    pub caller: Position,
    pub target: Position,
    pub is_interrupt: bool,
    /// Where its return address is.
    sp: u16,
    began: u64,
}

pub enum Cause {
    /// Its text, and the values of its sides.
    Assertion(String, Vec<String>, Source),
    Touch(Touch),
    MissingRom,
    Halted,
    OverBudget(u64),
}

pub struct Failure {
    pub cause: Cause,
    /// Of the instruction that is about to run, and of the one before.
    pub position: Position,
    pub previous: Position,
    /// From the test inwards.
    pub frames: Vec<Frame>,
    pub registers: [String; 2],
    pub log: VecDeque<String>,
}

pub struct Runner<'a> {
    bench: &'a Bench<'a>,
    settings: &'a Settings,
    pub machine: Machine,
    pub measures: Measures,
    frames: Vec<Frame>,
    log: VecDeque<String>,
    previous: Position,
    /// The T-states when the test began, and when the profile last took note.
    began: u64,
    noted: u64,
}

fn is_call(opcode: u8) -> bool {
    opcode == 0xCD || matches!(opcode & 0xC7, 0xC4 | 0xC7)
}

impl<'a> Runner<'a> {
    pub fn new(bench: &'a Bench, machine: Machine, settings: &'a Settings) -> Runner<'a> {
        let (frames, log, previous) = Default::default();
        Runner {
            bench,
            settings,
            machine,
            measures: Measures::new(settings.counts_lines),
            frames,
            log,
            previous,
            began: 0,
            noted: 0,
        }
    }

    pub fn elapsed(&self) -> u64 {
        self.machine.hardware.tstates - self.began
    }

    fn state(&self) -> State<'_> {
        State(&self.machine, self.began)
    }

    #[inline]
    fn position(&self) -> Position {
        let address = self.machine.cpu.registers().pc;
        Position { address, spot: self.machine.hardware.memory.spot(address, false) }
    }

    pub fn run(&mut self, test: Entry) -> Result<(), Box<Failure>> {
        let (bench, stack) = (self.bench, self.bench.machine.cpu.registers().sp);
        let Machine { cpu, hardware, .. } = &mut self.machine;
        cpu.set_halted(false);
        let registers = cpu.registers_mut();
        (registers.iff1, registers.iff2) = (false, false);
        if let Some(protocol) = bench.protocol {
            if hardware.memory.spot(protocol.wrapper.address, false) != protocol.wrapper.spot {
                bench.paging.map(hardware, protocol.wrapper.spot, protocol.wrapper.address);
            }
            hardware.memory.write_word(protocol.call.address.wrapping_add(1), test.address);
            bench.paging.map(hardware, test.spot, test.address);
            registers.pc = protocol.wrapper.address;
        } else {
            bench.paging.map(hardware, test.spot, test.address);
            (registers.pc, registers.sp) = (test.address, stack.wrapping_sub(2));
            hardware.memory.write_word(registers.sp, RETURN_ADDRESS);
        }
        hardware.touches.clear();
        (self.began, self.noted, self.previous) = (hardware.tstates, hardware.tstates, Position::default());
        self.log.clear();
        if bench.protocol.is_none() {
            self.enter(Position::default(), false);
        }

        let outcome = self.run_to_the_end(bench.protocol.is_none().then_some(stack)).map_err(|cause| {
            let (registers, log) = (registers_text(self.state()), std::mem::take(&mut self.log));
            Box::new(Failure {
                cause,
                position: self.position(),
                previous: self.previous,
                frames: self.frames.clone(),
                registers,
                log,
            })
        });
        while !self.frames.is_empty() {
            self.leave();
        }
        outcome
    }

    /// `final_sp` is for a test that passes by returning.
    fn run_to_the_end(&mut self, final_sp: Option<u16>) -> Result<(), Cause> {
        let (probes, limit) = (&self.bench.probes, self.began.saturating_add(self.settings.budget));
        loop {
            let (here, sp) = (self.position(), self.machine.cpu.registers().sp);
            if self.machine.is_interrupt_due {
                // The instruction here runs, and is probed, after the interrupt.
            } else if self.machine.cpu.is_halted() {
                if !self.machine.cpu.registers().iff1 {
                    return Err(Cause::Halted);
                }
                self.machine.skip_halt(limit);
            } else {
                if here.address == RETURN_ADDRESS && Some(sp) == final_sp {
                    return Ok(());
                }
                if probes.is_marked[usize::from(here.address)] && self.probe(here.spot)? {
                    return Ok(());
                }
                if self.machine.hardware.memory.is_missing_rom(here.address) {
                    return Err(Cause::MissingRom);
                }
                self.measures.count(here.spot);
                self.previous = here;
            }
            if self.machine.hardware.tstates >= limit {
                return Err(Cause::OverBudget(self.settings.budget));
            }
            self.machine.step();
            if !self.machine.hardware.touches.is_empty() {
                self.check_touches()?;
            }
            if self.machine.cpu.registers().sp != sp {
                self.follow_stack(here, sp);
            }
        }
    }

    /// Returns whether the test has passed.
    #[inline(never)]
    fn probe(&mut self, spot: Spot) -> Result<bool, Cause> {
        for probe in self.bench.probes.at.get(&spot).into_iter().flatten() {
            match probe {
                Probe::Assertion(condition, text, source) if condition.value(self.state()) == 0 => {
                    return Err(Cause::Assertion(text.clone(), condition.sides(self.state()), *source));
                }
                Probe::Assertion(..) => {}
                Probe::Log(parts) => {
                    self.log.drain(..self.log.len().saturating_sub(LOG_LINES - 1));
                    self.log.push_back(log_text(parts, self.state()));
                }
                Probe::Success => return Ok(true),
            }
        }
        Ok(false)
    }

    #[cold]
    fn check_touches(&mut self) -> Result<(), Cause> {
        let touches = std::mem::take(&mut self.machine.hardware.touches);
        let counts = |touch: &Touch| {
            self.bench.probes.watches[touch.watch]
                .condition
                .as_ref()
                .is_none_or(|condition| condition.value(self.state()) != 0)
        };
        touches.into_iter().find(counts).map_or(Ok(()), |touch| Err(Cause::Touch(touch)))
    }

    /// Keeps the chain of calls. One ends when the stack has passed its return address, however that came about.
    #[inline]
    fn follow_stack(&mut self, from: Position, old_sp: u16) {
        let sp = self.machine.cpu.registers().sp;
        if sp == old_sp.wrapping_sub(2) {
            let is_interrupt = std::mem::take(&mut self.machine.hardware.has_taken_interrupt);
            if is_interrupt || is_call(self.machine.hardware.memory.read(from.address)) {
                self.enter(if is_interrupt { self.previous } else { from }, is_interrupt);
            }
        } else if sp == old_sp.wrapping_add(2) {
            // A routine may pop its return address to read the bytes after the call, and push it again.
            let is_pop = self.machine.cpu.registers().pc.wrapping_sub(from.address).wrapping_sub(1) < 2;
            while !is_pop && self.frames.last().is_some_and(|frame| old_sp.wrapping_sub(frame.sp) < 0x100) {
                self.leave();
            }
        }
    }

    fn note_time(&mut self) {
        let now = self.machine.hardware.tstates;
        if let Some(frame) = self.frames.last() {
            self.measures.routine(frame.target).own += now - self.noted;
        }
        self.noted = now;
    }

    fn enter(&mut self, caller: Position, is_interrupt: bool) {
        let (target, sp) = (self.position(), self.machine.cpu.registers().sp);
        // A call that was left by a jump has its place on the stack taken by this one.
        while self.frames.last().is_some_and(|frame| sp.wrapping_sub(frame.sp) < 0x100) {
            self.leave();
        }
        if self.settings.counts_routines {
            self.note_time();
            self.measures.routine(target).calls += 1;
        }
        if self.frames.len() < DEEPEST {
            self.frames.push(Frame {
                caller,
                target,
                is_interrupt,
                sp,
                began: self.machine.hardware.tstates,
            });
        }
    }

    fn leave(&mut self) {
        if self.settings.counts_routines {
            self.note_time();
        }
        let Some(frame) = self.frames.pop().filter(|_| self.settings.counts_routines) else { return };
        if self.frames.iter().all(|outer| outer.target.spot != frame.target.spot) {
            self.measures.routine(frame.target).total += self.noted - frame.began;
        }
    }
}
