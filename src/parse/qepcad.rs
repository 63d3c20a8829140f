//! QEPCAD B's input files: a description, the variables, the number of free ones, a prenex
//! formula, and commands.

use super::MAX_VARIABLES;
use super::expression::{Parsed, Parser};
use super::lexer::{Dialect, Kind, blank, span, tokens};
use crate::error::InputError;
use crate::formula::{Formulas, Id, Names, Node, Quantifier, Statement, Variable, is_name_part};

/// Commands that move QEPCAD on to its next phase, or ask for the answer.
const FLOW: &[&str] = &["go", "finish", "quit", "solution", "solution-extension", "sol"];
/// Commands that tune the computation or show its state, beside all that start with `d-`.
const HARMLESS: &[&str] = &[
    "prop-eqn-const",
    "eqn-const-list",
    "eqn-const-l",
    "eqn-const-poly",
    "full-cad",
    "help",
    "?",
    "proj-operator",
    "search-strategy",
    "trace-alg",
    "trace-data",
    "verbose",
    "whatis",
    "pdq",
    "use-db",
    "use-resultant-algorithm",
    "use-selected-cells-cond",
    "upf-algorithm",
    "ch-pivot",
    "p-2d-cad",
    "plot-2d-cad",
    "lift",
    "sfc",
    "data-gather",
];

struct Header<'a> {
    variables: Vec<(&'a str, usize)>,
    free: usize,
    /// The offsets of the number of free variables and of what follows it.
    place: usize,
    end: usize,
}

fn header(text: &str) -> Result<Header<'_>, (usize, &'static str)> {
    let skip = |offset: usize| offset + blank(&text[offset..], '#');
    let mut offset = skip(0);
    if !text[offset..].starts_with('[') {
        return Err((offset, "expected a description in square brackets"));
    }
    let mut depth = 0;
    let closing = text[offset..].find(|c| {
        depth += i32::from(c == '[') - i32::from(c == ']');
        depth == 0
    });
    offset = skip(offset + 1 + closing.ok_or((offset, "this `[` is never closed"))?);
    let mut variables = Vec::new();
    while text[offset..].starts_with(if variables.is_empty() { '(' } else { ',' }) {
        let start = skip(offset + 1);
        let end = start + span(&text[start..], is_name_part);
        if !text[start..].starts_with(char::is_alphabetic) {
            return Err((start, "expected a variable"));
        }
        variables.push((&text[start..end], start));
        offset = skip(end);
    }
    if variables.is_empty() || !text[offset..].starts_with(')') {
        return Err((offset, "expected a list of variables, such as (a,b,x)"));
    }
    let place = skip(offset + 1);
    let end = place + span(&text[place..], |c| c.is_ascii_digit());
    let free =
        text[place..end].parse().or(Err((place, "expected the number of free variables")))?;
    Ok(Header { variables, free, place, end })
}

pub(super) fn has_header(text: &str) -> bool {
    header(text).is_ok()
}

pub(super) fn statement(text: &str) -> Parsed<Statement> {
    let header = header(text).map_err(|(offset, cause)| InputError::at(text, offset, cause))?;
    let mut names = Names::default();
    for &(name, offset) in &header.variables {
        if names.find(name).is_some() {
            return Err(InputError::at(text, offset, format!("`{name}` is listed twice")));
        } else if names.fresh(name).0 == MAX_VARIABLES {
            return Err(InputError::at(
                text,
                offset,
                format!("the limit is {MAX_VARIABLES} variables"),
            ));
        }
    }
    let mut formulas = Formulas::default();
    let tokens = tokens(text, header.end, Dialect::Qepcad)?;
    let mut parser = Parser::new(text, tokens, Dialect::Qepcad, &names, &mut formulas);
    let root = prenex(&mut parser, &header)?;
    let offset = parser.token(0).end;
    let (assumptions, notes) = commands(text, offset, &names, &mut formulas)?;
    let assumption = (!assumptions.is_empty()).then(|| formulas.add(Node::And(assumptions)));
    Ok(Statement { assumption, notes, ..Statement::of_formulas(names, formulas, vec![root]) })
}

fn prenex(parser: &mut Parser, header: &Header) -> Parsed<Id> {
    let mut prefix = Vec::new();
    while *parser.peek() == Kind::Open('(') {
        let start = parser.token(0).start;
        let (quantifier, variable) = parser.bracketed(quantifier)?;
        if variable.0 != header.free + prefix.len() {
            let cause =
                "the quantifiers must bind the variables after the free ones, in the listed order";
            return Err(parser.error(start, cause));
        }
        prefix.push((quantifier, variable));
    }
    if header.free + prefix.len() != header.variables.len() {
        let cause = "the free and the quantified variables do not add up to the listed ones";
        return Err(parser.error(header.place, cause));
    }
    let matrix = matrix(parser)?;
    if !parser.eat(&Kind::Dot) {
        return Err(parser.expected("a full stop after the formula"));
    }
    let bind = |body, (q, variable)| parser.formulas.add(Node::Quantified(q, variable, body));
    Ok(prefix.into_iter().rev().fold(matrix, bind))
}

fn matrix(parser: &mut Parser) -> Parsed<Id> {
    let value = parser.bracketed(Parser::expression)?;
    parser.formula(value)
}

/// `E x` or `Ex`, and likewise `A`, `F`, `G`, `C` and `Xk`.
fn quantifier(parser: &mut Parser) -> Parsed<(Quantifier, Variable)> {
    let unknown = parser.expected("a quantifier: E, A, F, G, C or Xk");
    let token = parser.advance();
    let Kind::Name(word) = &token.kind else { return Err(unknown) };
    let (quantifier, name) = match word.split_at_checked(1) {
        Some(("E", name)) => (Quantifier::Exists, name),
        Some(("A", name)) => (Quantifier::ForAll, name),
        Some(("F", name)) => (Quantifier::Infinitely, name),
        Some(("G", name)) => (Quantifier::AlmostAll, name),
        Some(("C", name)) => (Quantifier::Connected, name),
        Some(("X", rest)) => {
            let (count, name) = rest.split_at(span(rest, |c| c.is_ascii_digit()));
            (Quantifier::Exactly(count.parse().map_err(|_| unknown)?), name)
        }
        _ => return Err(unknown),
    };
    let missing = || parser.error(token.start, format!("`{name}` is not among the variables"));
    match name {
        "" => Ok((quantifier, parser.variable()?)),
        _ => Ok((quantifier, parser.names.find(name).ok_or_else(missing)?)),
    }
}

/// The assumptions, and a note for each command that is skipped.
fn commands(
    text: &str,
    mut offset: usize,
    names: &Names,
    formulas: &mut Formulas,
) -> Parsed<(Vec<Id>, Vec<String>)> {
    let (mut assumptions, mut notes) = (Vec::new(), Vec::new());
    loop {
        offset += blank(&text[offset..], '#');
        let rest = &text[offset..];
        let command = &rest[..span(rest, |c| !c.is_whitespace() && !"[(".contains(c))];
        let line = span(rest, |c| c != '\n');
        offset += match command {
            _ if rest.is_empty() => return Ok((assumptions, notes)),
            "finish" | "quit" => return Ok((assumptions, notes)),
            "go" | "." => command.len(),
            "assume" => {
                let end = closing_bracket(rest).map_or(text.len(), |end| offset + end);
                let tokens = tokens(&text[..end], offset + command.len(), Dialect::Qepcad)?;
                assumptions.push(matrix(&mut Parser::new(
                    text,
                    tokens,
                    Dialect::Qepcad,
                    names,
                    formulas,
                ))?);
                end - offset
            }
            _ if FLOW.contains(&command) => line,
            _ if command.starts_with("d-") || HARMLESS.contains(&command) => {
                notes.push(format!(
                    "skipped QEPCAD's `{command}`, which does not change the answer"
                ));
                line
            }
            _ => {
                let cause = format!(
                    "QEPCAD's command `{command}` is not supported, and may change the answer"
                );
                return Err(InputError::at(text, offset, cause));
            }
        };
    }
}

/// The offset after the `]` that closes the first `[`.
fn closing_bracket(text: &str) -> Option<usize> {
    let mut depth = 0;
    let closes = |c| {
        depth += i32::from(c == '[') - i32::from(c == ']');
        c == ']' && depth == 0
    };
    text.find(closes).map(|offset| offset + 1)
}
