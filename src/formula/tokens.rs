//! Cutting a formula into names, numbers and symbols. Any text can be cut, so an editor can colour it as it is typed.

use std::ops::Range;

use crate::input::python::{is_in_name, is_number, token_length};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TokenKind {
    Name,
    Number,
    Symbol,
    Comment,
    EndOfLine,
}

#[derive(Clone, Debug)]
pub struct Token<'a> {
    pub kind: TokenKind,
    pub text: &'a str,
    /// In bytes.
    pub span: Range<usize>,
}

/// All of `source` but its spaces.
pub fn tokens(source: &str) -> Vec<Token<'_>> {
    let (mut tokens, mut rest) = (Vec::new(), source);
    loop {
        rest = rest.trim_start_matches(|c: char| c.is_whitespace() && c != '\n');
        let (kind, length) = match rest.chars().next() {
            None => return tokens,
            Some('\n') => (TokenKind::EndOfLine, 1),
            Some('#') => (TokenKind::Comment, rest.find('\n').unwrap_or(rest.len())),
            Some(_) if is_number(rest) => (TokenKind::Number, token_length(rest)),
            Some(first) if is_in_name(first) => (TokenKind::Name, token_length(rest)),
            Some(_) => (TokenKind::Symbol, token_length(rest)),
        };
        let start = source.len() - rest.len();
        tokens.push(Token { kind, text: &rest[..length], span: start..start + length });
        rest = &rest[length..];
    }
}
