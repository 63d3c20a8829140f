//! What the infix syntax writes with a name in front: quantifiers, `root(k, p, x)`, and the
//! connectives as SymPy, Maple and Mathematica print them.

use itertools::Itertools;

use super::expression::{Parsed, Parser, Placed, Value};
use super::lexer::Kind;
use crate::flint::Rational;
use crate::formula::{Id, IndexedRoot, Node, Quantifier, Relation, Variable};

/// Whether a name is that of a well-known function, so that `sin x` is surely no product.
pub(super) fn is_function(name: &str) -> bool {
    const FUNCTIONS: [&str; 17] = [
        "sin", "cos", "tan", "cot", "exp", "log", "ln", "sqrt", "abs", "sinh", "cosh", "tanh",
        "asin", "acos", "atan", "arcsin", "arctan",
    ];
    FUNCTIONS.iter().any(|function| function.eq_ignore_ascii_case(name))
}

pub(super) fn not_polynomial(name: &str) -> String {
    match is_function(name) {
        true => format!("`{name}` is a function, and only polynomials are allowed"),
        false => {
            format!("`{name}(...)` reads as a function call; for a product, write `{name}*(...)`")
        }
    }
}

fn list<'a, T>(parser: &mut Parser<'a>, item: fn(&mut Parser<'a>) -> Parsed<T>) -> Parsed<Vec<T>> {
    let mut items = vec![item(parser)?];
    while parser.eat(&Kind::Comma) {
        items.push(item(parser)?);
    }
    Ok(items)
}

fn formula(parser: &mut Parser) -> Parsed<Id> {
    let value = parser.expression()?;
    parser.formula(value)
}

/// After the keyword: `x, y: body`, or `[{x, y}, body]` with a condition allowed before the body.
pub(super) fn quantified(parser: &mut Parser, quantifier: Quantifier) -> Parsed<Id> {
    let (variables, body) = if matches!(parser.peek(), Kind::Open(_)) {
        parser.bracketed(|parser| {
            let variables = match parser.peek() {
                Kind::Open(_) => parser.bracketed(|parser| list(parser, Parser::variable))?,
                _ => vec![parser.variable()?],
            };
            if !parser.eat(&Kind::Comma) {
                return Err(parser.expected("a comma and a formula"));
            }
            let mut body = formula(parser)?;
            if parser.eat(&Kind::Comma) {
                let conclusion = formula(parser)?;
                body = match quantifier {
                    Quantifier::ForAll => parser.formulas.implies(body, conclusion),
                    _ => parser.formulas.add(Node::And(vec![body, conclusion])),
                };
            }
            Ok((variables, body))
        })?
    } else {
        let variables = list(parser, Parser::variable)?;
        let separated = parser.eat(&Kind::Colon) || parser.eat(&Kind::Dot);
        if !separated && !matches!(parser.peek(), Kind::Quantifier(_)) {
            return Err(parser.expected("`:` after the quantified variables"));
        }
        (variables, formula(parser)?)
    };
    Ok(parser.formulas.quantify(quantifier, &variables, body))
}

fn root_index(parser: &Parser, index: Option<Rational>, place: usize) -> Parsed<i64> {
    let whole = index.filter(|index| index.denominator().is_one());
    let index = whole.and_then(|index| index.numerator().small()).filter(|&index| index != 0);
    index.ok_or_else(|| parser.error(place, "a root's index is a whole number other than 0"))
}

/// `_root_k p`, whose variable is the last one of `p` in QEPCAD's variable list.
pub(super) fn qepcad_root(parser: &mut Parser) -> Parsed<Value> {
    let start = parser.advance().start;
    let negative = parser.eat(&Kind::Minus);
    let index = match parser.advance().kind {
        Kind::Number(index) => Some(if negative { -&index } else { index }),
        _ => None,
    };
    let index = root_index(parser, index, start)?;
    let poly = parser.nested(Parser::sum)?;
    let poly = parser.term(poly)?.top;
    let main =
        poly.variables().pop().ok_or_else(|| parser.error(start, "a constant has no roots"))?;
    Ok(Value::Root(IndexedRoot { variable: Variable(main), index }, poly))
}

fn root(parser: &Parser, [index, poly, variable]: [Placed; 3]) -> Parsed<Value> {
    let places = (index.1, variable.1);
    let index = root_index(parser, parser.term(index)?.as_constant(), places.0)?;
    let named = parser.term(variable)?;
    let variable = named.top.variables().pop().filter(|&v| named == parser.ring.variable(v).into());
    let variable = variable.ok_or_else(|| parser.error(places.1, "expected a variable"))?;
    Ok(Value::Root(IndexedRoot { variable: Variable(variable), index }, parser.term(poly)?.top))
}

pub(super) fn relation(name: &str) -> Option<Relation> {
    Some(match name {
        "eq" | "equal" => Relation::EQUAL,
        "ne" | "unequal" => Relation::UNEQUAL,
        "lt" | "less" => Relation::LESS,
        "le" | "lessequal" => Relation::AT_MOST,
        "gt" | "greater" => Relation::GREATER,
        "ge" | "greaterequal" => Relation::AT_LEAST,
        _ => return None,
    })
}

/// A name, which is the token at hand, and its arguments.
pub(super) fn call(parser: &mut Parser, name: &str) -> Parsed<Value> {
    let start = parser.advance().start;
    let key = name.to_ascii_lowercase();
    let arity = match key.as_str() {
        "and" | "or" | "xor" | "equivalent" => None,
        "root" => Some(3),
        "implies" | "rational" => Some(2),
        key if relation(key).is_some() => Some(2),
        _ => return Err(parser.error(start, not_polynomial(name))),
    };
    let arguments = parser.bracketed(|parser| list(parser, Parser::expression))?;
    if let Some(arity) = arity.filter(|&arity| arity != arguments.len()) {
        return Err(parser.error(start, format!("`{name}` takes {arity} arguments")));
    }
    if let Some(relation) = relation(&key) {
        return parser.relate(&arguments[0], relation, &arguments[1]).map(Value::Formula);
    }
    let arguments = arguments.into_iter();
    if key == "root" {
        return root(parser, arguments.collect_array().expect("the arity is checked"));
    } else if key == "rational" {
        let terms: Vec<_> = arguments.map(|argument| parser.term(argument)).try_collect()?;
        let quotient = terms[0].div_constant(&terms[1]);
        return quotient.map(Value::Term).map_err(|cause| parser.error(start, cause));
    }
    let parts: Vec<Id> = arguments.map(|argument| parser.formula(argument)).try_collect()?;
    let formulas = &mut *parser.formulas;
    Ok(Value::Formula(match key.as_str() {
        "and" => formulas.add(Node::And(parts)),
        "or" => formulas.add(Node::Or(parts)),
        "implies" => formulas.implies(parts[0], parts[1]),
        "xor" => parts[1..].iter().fold(parts[0], |a, &b| formulas.xor(a, b)),
        _ => {
            let links = parts.windows(2).map(|pair| formulas.add(Node::Iff([pair[0], pair[1]])));
            let links = links.collect();
            formulas.add(Node::And(links))
        }
    }))
}
