//! `OPT`, and the directives that speak to the world outside: `DISPLAY` and `SHELLEXEC`.

use super::Assembler;
use crate::diagnostic::Outcome;
use crate::options::Syntax;
use crate::syntax::{Expr, List, Mode};

impl Assembler<'_> {
    pub(super) fn set_options(&mut self, arguments: List) -> Outcome {
        let text =
            if arguments.is_empty() { Default::default() } else { self.required_string(arguments, 0)? };
        self.charge(10 + text.len())?;
        let outcome = String::from_utf8_lossy(&text)
            .split_ascii_whitespace()
            .try_for_each(|option| self.set_option(option));
        self.apply_syntax();
        outcome
    }

    /// After a change to the syntax options.
    pub(super) fn apply_syntax(&mut self) {
        let mode = &mut self.dialect.pass.syntax.mode;
        *mode = mode.with(Mode::OPERATOR_LABELS, self.dialect.has_operator_label);
        self.pass.view.filter = self.dialect.pass.syntax.listing;
        self.diagnostics.current.is_strict = self.dialect.pass.syntax.warnings_are_errors;
        self.restamp();
    }

    fn set_option(&mut self, option: &str) -> Outcome {
        let (state, (name, value)) = (&mut self.dialect.pass, option.split_once('=').unwrap_or((option, "")));
        let applied = match name.to_ascii_lowercase().as_str() {
            "push" => {
                state.saved_syntax.push(state.syntax);
                Ok(())
            }
            "pop" => match state.saved_syntax.pop() {
                Some(saved) => {
                    state.syntax = saved;
                    Ok(())
                }
                None => {
                    self.warn_of_no_effect("no options were pushed");
                    Ok(())
                }
            },
            "reset" => {
                let mode =
                    Mode::default().with(Mode::FREE_COLUMNS, state.syntax.mode.has(Mode::FREE_COLUMNS));
                state.syntax = Syntax { mode, ..Syntax::default() };
                Ok(())
            }
            command @ ("listoff" | "liston" | "listall" | "listact" | "listmc") => {
                state.syntax.listing.apply(command)
            }
            // A failed build never writes anything.
            "--cleanonerror" => Ok(()),
            "--syntax" => state.syntax.apply(value),
            "--zxnext" => Ok((state.syntax.z80n, state.syntax.cspect) = (true, value == "cspect")),
            "--reversepop" => {
                state.syntax.switch_on(Mode::REVERSE_POP);
                Ok(())
            }
            "--dirbol" => {
                state.syntax.switch_on(Mode::DIRECTIVES_IN_FIRST_COLUMN);
                Ok(())
            }
            "--nofakes" => state.syntax.apply("F"),
            "--i8080" | "--lr35902" => {
                Err(format!("nexasm does not support `{name}`: it assembles only Z80 and Z80N code"))
            }
            _ => match option.strip_prefix("-W") {
                Some(flag) => self.diagnostics.current.warnings.apply(flag),
                None => Err(format!("`{option}` is not something that `OPT` can set")),
            },
        };
        applied.map_err(|message| self.error(message))
    }

    pub(super) fn set_encoding(&mut self, arguments: List) -> Outcome {
        self.dialect.pass.is_dos_866 = self.choose(arguments, 0, &[("win", false), ("dos", true)])?;
        self.restamp();
        Ok(())
    }

    pub(super) fn display(&mut self, arguments: List) -> Outcome {
        if self.pass.number == 1 {
            return Ok(());
        }
        let (mut line, mut style) = (b"> ".to_vec(), b'h');
        for at in arguments.range() {
            let node = self.tree().lists[at];
            match self.tree()[node].expr {
                Expr::Word(switch) => match self.tree()[switch] {
                    [letter @ (b'a' | b'b' | b'c' | b'd' | b'h')] => style = letter,
                    [b'l' | b't'] => {}
                    _ => return Err(self.error_at(node, "the switches are /A, /B, /C, /D and /H")),
                },
                Expr::Characters { text, .. } => line.extend(self.tree()[text].iter()),
                Expr::Omitted => {}
                _ => {
                    let value = self.integer(node)? as i32;
                    line.extend(match std::mem::replace(&mut style, b'h') {
                        b'a' => format!("0x{value:04X}, {}", value as u32).into_bytes(),
                        b'b' => format!("%{:04b}'{:04b}", value >> 4 & 15, value & 15).into_bytes(),
                        b'c' => vec![b'\'', value as u8, b'\''],
                        b'd' => (value as u32).to_string().into_bytes(),
                        _ => format!("0x{value:04X}").into_bytes(),
                    });
                }
            }
        }
        line.push(b'\n');
        if self.pass.is_emitting { self.print(&line) } else { Ok(()) }
    }

    pub(super) fn shell_directive(&mut self, arguments: List) -> Outcome {
        let parts = (0..arguments.len())
            .map(|index| self.required_string(arguments, index))
            .collect::<Outcome<Vec<_>>>()?;
        let parts: Vec<_> = parts.iter().map(|part| String::from_utf8_lossy(part)).collect();
        self.check_shell_is_allowed()?;
        if self.pass.is_emitting {
            self.queue_command(parts.join(" "));
        }
        Ok(())
    }
}
