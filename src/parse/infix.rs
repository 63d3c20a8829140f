//! A whole input in the infix syntax: a list of polynomials, or of formulas.

use itertools::Itertools;

use super::expression::{Parsed, Parser, Placed, Value};
use super::lexer::{Dialect, Kind, Token, tokens};
use super::{MAX_VARIABLES, calls};
use crate::error::InputError;
use crate::formula::{Formulas, Fraction, Id, Names, Statement};

pub(super) fn statement(text: &str) -> Parsed<Statement> {
    let tokens = tokens(text, 0, Dialect::Infix)?;
    let (mut names, mut formulas) = (Names::default(), Formulas::default());
    collect_names(text, &tokens, &mut names)?;
    refuse_title(text, &tokens)?;
    let is_logic = |token: &Token| match &token.kind {
        Kind::Call(name) => calls::relation(&name.to_ascii_lowercase()).is_some(),
        kind => matches!(kind, Kind::Relation(_) | Kind::Truth(_)),
    };
    let has_logic = tokens.iter().any(is_logic);
    let tokens = without_outer_brackets(text, tokens)?;
    let mut parser = Parser::new(text, tokens, Dialect::Infix, &names, &mut formulas);
    parser.line_ends_term = !has_logic;
    let items = items(&mut parser)?;
    if items.is_empty() {
        return Err(InputError::at(text, 0, "the input holds no polynomial and no formula"));
    }
    if items.iter().any(|item| matches!(item.0, Value::Formula(_))) {
        let roots = items.into_iter().map(|item| parser.formula(item)).try_collect()?;
        Ok(Statement::of_formulas(names, formulas, roots))
    } else {
        let polynomials = items.into_iter().map(|item| parser.term(item)).try_collect()?;
        Ok(Statement::of_polynomials(names, polynomials))
    }
}

/// One polynomial in known variables.
pub(crate) fn polynomial(text: &str, names: &Names) -> Parsed<Fraction> {
    let mut formulas = Formulas::default();
    let tokens = tokens(text, 0, Dialect::Infix)?;
    let mut parser = Parser::new(text, tokens, Dialect::Infix, names, &mut formulas);
    let value = parser.sum()?;
    if *parser.peek() == Kind::End {
        parser.term(value)
    } else {
        Err(parser.expected("an operator"))
    }
}

/// One formula in known variables, added to others.
pub(crate) fn formula(text: &str, names: &Names, formulas: &mut Formulas) -> Parsed<Id> {
    let mut parser =
        Parser::new(text, tokens(text, 0, Dialect::Infix)?, Dialect::Infix, names, formulas);
    let value = parser.expression()?;
    if *parser.peek() == Kind::End {
        parser.formula(value)
    } else {
        Err(parser.expected("an operator"))
    }
}

fn collect_names(text: &str, tokens: &[Token], names: &mut Names) -> Parsed<()> {
    for token in tokens {
        if let Kind::Name(name) = &token.kind
            && names.find(name).is_none()
            && names.fresh(name).0 == MAX_VARIABLES
        {
            let cause = format!("there are more variables than the limit of {MAX_VARIABLES}");
            return Err(InputError::at(text, token.start, cause));
        }
    }
    Ok(())
}

fn items(parser: &mut Parser) -> Parsed<Vec<Placed>> {
    let mut items = Vec::new();
    while *parser.peek() != Kind::End {
        items.push(parser.expression()?);
        let separated = parser.eat(&Kind::Comma) || parser.eat(&Kind::Semicolon);
        let next_line = parser.line_ends_term && parser.token(0).starts_line;
        if !separated && !next_line && *parser.peek() != Kind::End {
            return Err(parser.expected("an operator"));
        }
    }
    Ok(items)
}

/// A first line of words alone, which occur nowhere else, would read as a product of variables.
fn refuse_title(text: &str, tokens: &[Token]) -> Parsed<()> {
    let length = 1 + tokens.iter().skip(1).take_while(|token| !token.starts_line).count();
    let (line, rest) = tokens.split_at(length);
    let is_word = |token: &Token| match &token.kind {
        Kind::Name(name) => name.chars().all(char::is_alphabetic),
        _ => false,
    };
    let is_unique = |token: &&Token| rest.iter().all(|other| other.kind != token.kind);
    let is_long = |token: &&Token| token.end - token.start > 2;
    let words = line.iter().filter(is_long).filter(is_unique).count();
    if line.iter().all(is_word)
        && (words > 1 || words == 1 && (length > 1 || line[0].end - line[0].start > 5))
    {
        let cause = "this looks like a title; start it with `#`, or write a product with `*`";
        return Err(InputError::at(text, line[0].start, cause));
    }
    Ok(())
}

/// Drops `{…}` or `[…]` around the whole list. Without them, a comma between digits is refused.
fn without_outer_brackets(text: &str, mut tokens: Vec<Token>) -> Parsed<Vec<Token>> {
    let mut depth = 0i64;
    let depths = tokens.iter().map(|token| {
        depth += i64::from(matches!(token.kind, Kind::Open(_)));
        depth -= i64::from(matches!(token.kind, Kind::Close(_)));
        depth
    });
    let depths = depths.collect_vec();
    if let Kind::Open(bracket @ ('{' | '[')) = tokens[0].kind
        && let Some(close) = depths.iter().position(|&depth| depth == 0)
        && tokens[close].kind == Kind::Close(bracket)
        && tokens[close + 1..]
            .iter()
            .all(|t| matches!(t.kind, Kind::Comma | Kind::Semicolon | Kind::End))
    {
        tokens.drain(close..tokens.len() - 1);
        tokens.remove(0);
        return Ok(tokens);
    }
    for (i, (a, comma, b)) in tokens.iter().tuple_windows().enumerate() {
        let is_exponent = i > 0 && tokens[i - 1].kind == Kind::Power;
        if matches!(
            (&a.kind, &comma.kind, &b.kind),
            (Kind::Number(_), Kind::Comma, Kind::Number(_))
        ) && b.start - a.end == 1
            && depths[i] == 0
            && !is_exponent
        {
            let cause =
                "a comma between digits is ambiguous; write a decimal point, or a space after it";
            return Err(InputError::at(text, comma.start, cause));
        }
    }
    Ok(tokens)
}
