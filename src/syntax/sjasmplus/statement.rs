//! One sjasmplus statement: its label, its head, its file names and raw text, and then the grammar.

use super::filter::{lexeme_at, reference, temporary};
use super::grammar::StatementParser;
use super::keywords::{Keyword, Shape, keyword};
use super::lexer::Lexeme;
use crate::diagnostic::{Diagnostic, Warning, quote};
use crate::source::Span;
use crate::syntax::builder::{Builder, Fault, fault, stray_character};
use crate::syntax::directive::Signature;
use crate::syntax::operands::operand_end;
use crate::syntax::token::{Folded, Spanned, Token, is_blank, is_name_byte, run_end};
use crate::syntax::{Block, Directive, Expr, Kind, Label, LabelOffset, List, Mode, Reach};
use crate::syntax::{SjasmplusDirective as S, Statement, StatementId};
use crate::z80::{InstructionSet, Mnemonic, encode};

#[inline]
pub fn parse(builder: &mut Builder, text: &[u8], mode: Mode) -> StatementId {
    builder.statement(text, mode, parse_new)
}

pub(super) fn parse_new(
    builder: &mut Builder,
    text: &[u8],
    statement: &mut Statement,
) -> Result<Kind, Fault> {
    let is_values = builder.mode.has(Mode::VALUES);
    let mut reader = Reader { builder, text, statement, at: 0 };
    if is_values { reader.values() } else { reader.statement() }
}

struct Reader<'a> {
    builder: &'a mut Builder,
    text: &'a [u8],
    statement: &'a mut Statement,
    at: usize,
}

impl<'a> Reader<'a> {
    fn skip_blanks(&mut self) -> &'a [u8] {
        self.at = run_end(self.text, self.at, is_blank);
        &self.text[self.at..]
    }

    fn statement(&mut self) -> Result<Kind, Fault> {
        if self.builder.mode.has(Mode::FIRST_COLUMN) {
            if let Some(rest) =
                self.text.strip_prefix(b"#").and_then(|rest| rest.trim_ascii_start().strip_prefix(b"line"))
            {
                self.at = self.text.len() - rest.len();
                return self.line_number();
            }
            if self.starts_with_label() {
                self.label()?;
            }
        }
        let rest = self.skip_blanks();
        let start = self.at;
        self.statement.body.start = start as u32;
        self.at = match rest {
            [] | [b';', ..] | [b'/', b'/', ..] => return Ok(Kind::Empty),
            [b'.', b'0'..=b'9' | b'(', ..] => return self.repeated_line(),
            [b'=', ..] => start + 1,
            [b'@', next, ..] if is_blank(*next) => {
                run_end(self.text, run_end(self.text, start + 1, is_blank), is_name_byte)
            }
            [b':', ..] => self.text.len(),
            [b'#', ..] => run_end(self.text, start, |byte| byte == b'#'),
            _ => run_end(self.text, start, is_name_byte),
        };
        let mut word = &self.text[start..self.at];
        if word.is_empty() {
            return Err(stray_character(self.text, Span::new(start, start)));
        }
        self.statement.head = self.builder.tree.name(word);
        if self.text.get(self.at) == Some(&b'+')
            && matches!(Folded::new(word).without_dot(), b"define" | b"defarray")
        {
            self.at += 1;
            word = &self.text[start..self.at];
        }
        let span = Span::new(start, self.at);
        match keyword(&Folded::new(word.strip_prefix(b"@").unwrap_or(word).trim_ascii_start())) {
            Some(Keyword::Mnemonic(mnemonic)) => self.instruction(mnemonic, span),
            Some(Keyword::Directive(signature, shape)) => self.directive(signature, shape, span),
            None => Ok(Kind::Unknown),
        }
    }

    fn starts_with_label(&mut self) -> bool {
        let (mode, end) = (self.builder.mode, run_end(self.text, 0, is_name_byte));
        if self.text.first().is_none_or(|&first| is_blank(first) || first == b';') {
            return false;
        }
        let rest = self.text[end..].trim_ascii_start();
        let found = keyword(&Folded::new(&self.text[..end]))
            .filter(|_| !rest.starts_with(b":") && !rest.starts_with(b"="));
        let next = || keyword(&Folded::new(&rest[..run_end(rest, 0, is_name_byte)]));
        match found {
            None => {
                let is_repeat_count =
                    matches!(self.text, [b'.', b'0'..=b'9' | b'(', ..]) && !matches!(rest, [] | [b':', ..]);
                !(is_repeat_count && mode.has(Mode::DIRECTIVES_IN_FIRST_COLUMN))
            }
            Some(_) if mode.has(Mode::FREE_COLUMNS) => matches!(next(), Some(Keyword::Directive(..))),
            Some(Keyword::Directive(signature, _)) => {
                let ends_branch = matches!(signature.directive, Directive::Else | Directive::End(Block::If))
                    && rest.is_empty();
                let is_label =
                    matches!(signature.directive, Directive::Sjasmplus(S::Stop | S::Equ | S::Defl | S::Text));
                !(ends_branch && self.text[0] != b'.' && !Folded::new(self.text).is_mixed_case
                    || mode.has(Mode::DIRECTIVES_IN_FIRST_COLUMN) && !is_label)
            }
            Some(Keyword::Mnemonic(mnemonic)) => {
                self.remark_on_label(mnemonic, Span::new(0, end), rest);
                true
            }
        }
    }

    fn remark_on_label(&mut self, mnemonic: Mnemonic, span: Span, rest: &[u8]) {
        let word = &self.text[span.range()];
        let is_complete =
            encode(mnemonic, &[]).is_some_and(|encoding| encoding.set != InstructionSet::CSpect);
        if rest.is_empty() && is_complete && !Folded::new(word).is_mixed_case {
            self.builder.remark(Warning::KeywordLabel, || {
                Diagnostic::error(format!(
                    "{} in the first column is a label, and emits nothing",
                    quote(word)
                ))
                .at(span)
                .help("indent the instruction, or add a colon to the label")
            });
        }
    }

    fn label(&mut self) -> Result<(), Fault> {
        let start = usize::from(self.text[0] == b'!');
        let end = run_end(self.text, start, is_name_byte);
        let (word, span, tree) = (&self.text[start..end], Span::new(0, end), &mut self.builder.tree);
        let (offset, length) = match self.text[end..] {
            [b'+', b'*', ..] => (LabelOffset::OfImmediate, 2),
            [b'+', digit @ b'0'..=b'9', ..] => (LabelOffset::Fixed(digit - b'0'), 2),
            _ => (LabelOffset::Fixed(0), 0),
        };
        self.at = end + length;
        match self.text.get(self.at) {
            Some(b':') => self.at += 1,
            Some(&byte) if !is_blank(byte) && byte != b'=' && byte != b';' => {
                return Err(stray_character(self.text, Span::new(self.at, self.at)));
            }
            _ => {}
        }
        let reference = match word {
            [b'0'..=b'9', ..] => temporary(tree, word, Reach::Backward),
            _ => {
                let label = reference(tree, word);
                let is_local = matches!(label.reach, Reach::Local | Reach::UnderMain);
                let may_start = |&first: &u8| {
                    first.is_ascii_alphabetic() || first == b'_' || is_local && first.is_ascii_digit()
                };
                tree[label.name].first().is_some_and(may_start).then_some(label)
            }
        };
        let invalid =
            || fault(span, format!("{} is not a label: a name starts with a letter or `_`", quote(word)));
        self.statement.label =
            Some(Label { reference: reference.ok_or_else(invalid)?, span, opens_locals: start == 0, offset });
        Ok(())
    }

    fn run_grammar(&mut self) -> Result<List, Fault> {
        self.builder.settle_sjasmplus_words(self.text);
        self.builder.run_parser(self.text, 0, |builder, tokens| StatementParser::new().parse(builder, tokens))
    }

    fn instruction(&mut self, mnemonic: Mnemonic, head: Span) -> Result<Kind, Fault> {
        self.builder.tokens.push(Token::Mnemonic(mnemonic).at(head));
        self.builder.lex_rest(self.text, self.at)?;
        self.builder.mark_sjasmplus_operands(self.text, mnemonic);
        self.run_grammar()?;
        Ok(self.builder.instructions(mnemonic, self.text, self.statement.body))
    }

    fn directive(&mut self, signature: Signature, shape: Shape, head: Span) -> Result<Kind, Fault> {
        self.statement.marker = signature.directive.marker();
        self.builder.tokens.push(Token::Directive(signature.directive).at(head));
        match shape {
            Shape::Values => {}
            Shape::Raw => self.raw_text(),
            Shape::File => self.file_name()?,
            Shape::Files => self.file_names()?,
            Shape::Offset => self.single_term()?,
            Shape::Assertion => self.assertion()?,
            Shape::Display => self.display_items()?,
            Shape::Mmu => self.mmu_slots()?,
            Shape::Nex => self.nex_command()?,
            Shape::Tape => self.tape_header()?,
        }
        self.builder.lex_rest(self.text, self.at)?;
        if signature.directive == Directive::Sjasmplus(S::Text) {
            self.mark_groups();
        }
        let arguments = self.run_grammar()?;
        self.builder.check_arguments(signature, &self.text[head.range()], arguments, self.statement.body)?;
        Ok(Kind::Directive(signature.directive, arguments))
    }

    fn push(&mut self, token: Token, start: usize) {
        self.builder.tokens.push(token.at(Span::new(start, self.at)));
    }

    fn push_text(&mut self, bytes: Vec<u8>, start: usize) {
        let text = self.builder.text(bytes);
        self.push(Token::Leaf(Expr::Text(text)), start);
    }

    /// Goes past the comma before another argument, or supplies it. False at the end.
    fn separator(&mut self) -> bool {
        let rest = self.skip_blanks();
        let start = self.at;
        self.at += usize::from(rest.starts_with(b","));
        if !rest.is_empty() {
            self.push(Token::Comma, start);
        }
        !rest.is_empty()
    }

    fn lex_one(&mut self) -> Result<Option<Token>, Fault> {
        let Some(end) = self.builder.lex_one(self.text, self.at)? else { return Ok(None) };
        self.at = end;
        Ok(self.builder.tokens.last().map(|last| last.token))
    }

    fn raw_text(&mut self) {
        let (rest, start) = (self.skip_blanks(), self.at);
        self.at = self.text.len();
        if !rest.is_empty() {
            self.push_text(rest.trim_ascii_end().to_vec(), start);
        }
    }

    /// In quotes, in angle brackets or bare, with no escapes.
    fn file_name(&mut self) -> Result<(), Fault> {
        let (mut name, mut rest) = (Vec::new(), self.skip_blanks());
        let start = self.at;
        while let Some(&first) = rest.first() {
            let Some(&close) = b"\"'>".get(b"\"'<".iter().position(|&open| open == first).unwrap_or(3))
            else {
                let length = run_end(rest, 0, |byte| !is_blank(byte));
                if matches!(rest, [0xE2, 0x80, 0x98..=0x9E, ..] | [0x91..=0x94, ..]) {
                    return Err(stray_character(self.text, Span::new(self.at, self.at)));
                }
                name.extend(&rest[..length]);
                self.at += length;
                break;
            };
            let unclosed = || {
                fault(
                    Span::new(self.at, self.text.len()),
                    format!("this name has no closing {}", char::from(close)),
                )
            };
            let length = memchr::memchr(close, &rest[1..]).ok_or_else(unclosed)?;
            name.extend(&rest[1..=length]);
            self.at += length + 2;
            let Some(more) = self.text[self.at..].trim_ascii_start().strip_prefix(b"..") else { break };
            rest = more.trim_ascii_start();
            self.at = self.text.len() - rest.len();
        }
        if self.at > start {
            self.push_text(name, start);
        }
        Ok(())
    }

    fn file_names(&mut self) -> Result<(), Fault> {
        self.file_name()?;
        while self.separator() {
            self.file_name()?;
        }
        Ok(())
    }

    /// Takes a keyword of the directive's own, if one of `known` is next.
    fn word(&mut self, known: &[&str]) -> Option<Folded> {
        let (rest, start) = (self.skip_blanks(), self.at);
        let word = Folded::new(&rest[..run_end(rest, 0, is_name_byte)]);
        if word.text().is_empty()
            || !known.is_empty() && !known.iter().any(|known| known.as_bytes() == word.text())
        {
            return None;
        }
        self.at += word.text().len();
        let name = self.builder.tree.name(word.text());
        self.push(Token::Leaf(Expr::Word(name)), start);
        Some(word)
    }

    /// One value with its prefix operators and brackets, which needs no comma after it.
    fn single_term(&mut self) -> Result<(), Fault> {
        let mut depth = 0;
        while let Some(token) = self.lex_one()? {
            depth += token.nesting();
            if depth <= 0 && token.ends_value() {
                break;
            }
        }
        self.separator();
        Ok(())
    }

    /// `.3 nop`
    fn repeated_line(&mut self) -> Result<Kind, Fault> {
        let (directive, dot) = (Directive::Sjasmplus(S::RepeatLine), self.at);
        self.at += 1;
        self.push(Token::Directive(directive), dot);
        self.single_term()?;
        self.raw_text();
        Ok(Kind::Directive(directive, self.run_grammar()?))
    }

    fn line_number(&mut self) -> Result<Kind, Fault> {
        self.push(Token::Directive(Directive::LineNumber), 0);
        self.single_term()?;
        self.file_name()?;
        Ok(Kind::Directive(Directive::LineNumber, self.run_grammar()?))
    }

    fn assertion(&mut self) -> Result<(), Fault> {
        let mut depth = 0;
        while let Some(token) = self.lex_one()? {
            depth += token.nesting();
            if depth == 0 && token == Token::Comma {
                self.raw_text();
            }
        }
        Ok(())
    }

    fn display_items(&mut self) -> Result<(), Fault> {
        let mut last = Some(Token::Comma);
        while let Some(token) = last {
            if token == Token::Comma && matches!(self.skip_blanks(), [b'/', b'a'..=b'z' | b'A'..=b'Z', ..]) {
                self.at += 1;
                self.word(&[]);
                last = self.separator().then_some(Token::Comma);
            } else {
                last = self.lex_one()?;
            }
        }
        Ok(())
    }

    /// `MMU 6 7, page`: no comma stands between the slots, and the second may be missing.
    fn mmu_slots(&mut self) -> Result<(), Fault> {
        self.builder.lex_rest(self.text, self.at)?;
        self.at = self.text.len();
        let tokens = &mut self.builder.tokens;
        let end = operand_end(tokens, 1);
        let starts_value = |token: Token| {
            token.nesting() > 0
                || matches!(token, Token::Word | Token::Leaf(_) | Token::Unary(_) | Token::About(_))
        };
        let second = (2..end).find(|&at| tokens[at - 1].token.ends_value() && starts_value(tokens[at].token));
        let Some(&Spanned { span, .. }) = tokens.get(second.unwrap_or(end)) else {
            return Err(fault(
                self.statement.body,
                "this is written `MMU SLOT [LAST_SLOT|e|w|n], PAGE[, ADDRESS]`",
            ));
        };
        tokens.insert(second.unwrap_or(end), Token::Comma.at(span));
        Ok(())
    }

    fn nex_command(&mut self) -> Result<(), Fault> {
        let Some(command) = self.word(&[]).filter(|_| self.separator()) else { return Ok(()) };
        match command.text() {
            b"open" => self.file_name(),
            b"close" => self.file_names(),
            b"screen" | b"palette" => match self.word(&[]).filter(|_| self.separator()) {
                Some(kind) if kind.text() == b"bmp" => self.file_name(),
                _ => Ok(()),
            },
            _ => Ok(()),
        }
    }

    fn tape_header(&mut self) -> Result<(), Fault> {
        self.file_name()?;
        if !self.separator() {
            return Ok(());
        }
        match self.word(&["basic", "code", "numbers", "chars", "headless"]) {
            Some(kind) if kind.text() != b"headless" && self.separator() => self.file_name(),
            _ => Ok(()),
        }
    }

    /// A struct's initial values, or any other list of expressions.
    fn values(&mut self) -> Result<Kind, Fault> {
        if let Ok(Some((Lexeme::Punctuation(Token::Binary(_) | Token::RightBrace), span))) =
            lexeme_at(self.text, 0)
        {
            return Err(fault(span, format!("expected a value, found {}", quote(&self.text[span.range()]))));
        }
        self.push(Token::Directive(Directive::Bytes), 0);
        self.builder.lex_rest(self.text, 0)?;
        self.mark_groups();
        Ok(Kind::Values(self.run_grammar()?))
    }

    /// Braces where a value could start are a group. Commas between values may be left out.
    fn mark_groups(&mut self) {
        let (written, mut tokens) = (std::mem::take(&mut self.builder.tokens), Vec::<Spanned>::new());
        let (mut open_braces, mut line_ended) = (Vec::new(), false);
        for Spanned { mut token, span } in written {
            let last = tokens.last().map_or(Token::Comma, |last| last.token);
            match token {
                Token::Colon => {
                    line_ended = true;
                    continue;
                }
                Token::LeftBrace | Token::PeekByte => {
                    let starts_item = last.ends_value()
                        || matches!(last, Token::Directive(_) | Token::Comma | Token::OpenGroup);
                    let is_group = token == Token::LeftBrace && starts_item;
                    open_braces.push(is_group);
                    token = if is_group { Token::OpenGroup } else { token };
                }
                Token::RightBrace if open_braces.pop() == Some(true) => token = Token::CloseGroup,
                _ => {}
            }
            let is_divided = line_ended
                || last == Token::CloseGroup
                || matches!(token, Token::OpenGroup | Token::Word | Token::Leaf(_));
            if is_divided && last.ends_value() && !matches!(token, Token::Comma | Token::CloseGroup) {
                tokens.push(Token::Comma.at(span));
            }
            if matches!(token, Token::Comma | Token::CloseGroup)
                && matches!(last, Token::Binary(_) | Token::Plus | Token::Minus)
            {
                self.drop_unfinished_value(&mut tokens);
            }
            line_ended = false;
            tokens.push(token.at(span));
        }
        self.builder.tokens = tokens;
    }

    /// sjasmplus takes a member's default for a value such as `2/`, and projects have come to hold those.
    fn drop_unfinished_value(&mut self, tokens: &mut Vec<Spanned>) {
        let start = tokens
            .iter()
            .rposition(|each| matches!(each.token, Token::Comma | Token::OpenGroup | Token::Directive(_)));
        if let [first, .., last] | [first @ last] = tokens.split_off(start.map_or(0, |at| at + 1))[..] {
            let message = "this value is not complete, so the member keeps its default";
            self.builder
                .remark(Warning::NoEffect, || Diagnostic::error(message).at(first.span.to(last.span)));
        }
    }
}
