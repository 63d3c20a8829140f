//! Terms and formulas in infix notation, by recursive descent.
//!
//! A bracket may hold either, so each rule returns a [`Value`], and its user says what it needs.

use super::lexer::{Dialect, Kind, Token};
use super::{MAX_NESTING, calls};
use crate::error::InputError;
use crate::flint::{Poly, Ring, Sign};
use crate::formula::{
    Atom, Formulas, Fraction, Id, IndexedRoot, Names, Node, Relation, Variable, deep,
};

pub(super) enum Value {
    Term(Fraction),
    Formula(Id),
    Root(IndexedRoot, Poly),
}

/// A value, and the offset at which it starts.
pub(super) struct Placed(pub Value, pub usize);

pub(super) type Parsed<T = Placed> = Result<T, InputError>;

pub(super) struct Parser<'a> {
    text: &'a str,
    tokens: Vec<Token>,
    position: usize,
    dialect: Dialect,
    pub names: &'a Names,
    pub ring: Ring,
    pub formulas: &'a mut Formulas,
    /// Whether the end of a line ends a complete polynomial, as it does in a list.
    pub line_ends_term: bool,
    nesting: usize,
}

impl<'a> Parser<'a> {
    pub(super) fn new(
        text: &'a str,
        tokens: Vec<Token>,
        dialect: Dialect,
        names: &'a Names,
        formulas: &'a mut Formulas,
    ) -> Self {
        let ring = names.ring();
        Self {
            text,
            tokens,
            position: 0,
            dialect,
            names,
            ring,
            formulas,
            line_ends_term: false,
            nesting: 0,
        }
    }

    pub(super) fn token(&self, ahead: usize) -> &Token {
        &self.tokens[(self.position + ahead).min(self.tokens.len() - 1)]
    }

    pub(super) fn peek(&self) -> &Kind {
        &self.token(0).kind
    }

    pub(super) fn advance(&mut self) -> Token {
        let token = self.token(0).clone();
        self.position += 1;
        token
    }

    pub(super) fn eat(&mut self, kind: &Kind) -> bool {
        let found = self.peek() == kind;
        self.position += usize::from(found);
        found
    }

    pub(super) fn error(&self, offset: usize, cause: impl Into<String>) -> InputError {
        InputError::at(self.text, offset, cause)
    }

    pub(super) fn expected(&self, what: &str) -> InputError {
        let token = self.token(0);
        let found = match token.kind {
            Kind::End => "the end of the input".into(),
            _ => format!(
                "`{}`",
                self.text[token.start..token.end].chars().take(30).collect::<String>()
            ),
        };
        self.error(token.start, format!("expected {what}, but found {found}"))
    }

    pub(super) fn term(&self, placed: Placed) -> Parsed<Fraction> {
        match placed.0 {
            Value::Term(term) => Ok(term),
            Value::Formula(_) => {
                Err(self.error(placed.1, "expected a polynomial, but this is a formula"))
            }
            Value::Root(..) => {
                Err(self.error(placed.1, "a root may only stand opposite its variable"))
            }
        }
    }

    pub(super) fn formula(&self, placed: Placed) -> Parsed<Id> {
        match placed.0 {
            Value::Formula(id) => Ok(id),
            _ => {
                Err(self
                    .error(placed.1, "expected a formula, but this has no relation such as `= 0`"))
            }
        }
    }

    pub(super) fn variable(&mut self) -> Parsed<Variable> {
        let Kind::Name(name) = self.peek() else { return Err(self.expected("a variable")) };
        let unknown =
            || self.error(self.token(0).start, format!("`{name}` is not among the variables"));
        let variable = self.names.find(name).ok_or_else(unknown)?;
        self.advance();
        Ok(variable)
    }

    pub(super) fn nested<T>(&mut self, rule: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.nesting == MAX_NESTING {
            let cause = format!("the nesting is deeper than the limit of {MAX_NESTING}");
            return Err(self.error(self.token(0).start, cause));
        }
        self.nesting += 1;
        let result = deep(|| rule(self));
        self.nesting -= 1;
        result
    }

    /// Applies a rule between the opening bracket at hand and its closing one.
    pub(super) fn bracketed<T>(&mut self, rule: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let &Kind::Open(bracket) = self.peek() else { return Err(self.expected("a bracket")) };
        let start = self.advance().start;
        let outside = std::mem::replace(&mut self.line_ends_term, false);
        let inner = self.nested(rule)?;
        self.line_ends_term = outside;
        match self.peek() {
            Kind::End => Err(self.error(start, format!("this `{bracket}` is never closed"))),
            Kind::Close(other) if *other == bracket => {
                self.advance();
                Ok(inner)
            }
            _ => Err(self.expected(&format!("an operator, or the end of the `{bracket}`"))),
        }
    }

    /// The loosest rule.
    pub(super) fn expression(&mut self) -> Parsed {
        let mut left = self.implication()?;
        while self.eat(&Kind::Iff) {
            let (start, right) = (left.1, self.implication()?);
            let parts = [self.formula(left)?, self.formula(right)?];
            left = Placed(Value::Formula(self.formulas.add(Node::Iff(parts))), start);
        }
        Ok(left)
    }

    fn implication(&mut self) -> Parsed {
        let left = self.junction(&Kind::Or)?;
        if !matches!(self.peek(), Kind::Implies | Kind::ImpliedBy) {
            return Ok(left);
        }
        let (start, forward) = (left.1, self.advance().kind == Kind::Implies);
        let right = self.nested(Self::implication)?;
        let (left, right) = (self.formula(left)?, self.formula(right)?);
        let (premise, conclusion) = if forward { (left, right) } else { (right, left) };
        Ok(Placed(Value::Formula(self.formulas.implies(premise, conclusion)), start))
    }

    fn junction(&mut self, operator: &Kind) -> Parsed {
        let is_or = *operator == Kind::Or;
        let operand = |p: &mut Self| if is_or { p.junction(&Kind::And) } else { p.negation() };
        let first = operand(self)?;
        if self.peek() != operator {
            return Ok(first);
        }
        let (start, mut parts) = (first.1, vec![self.formula(first)?]);
        while self.eat(operator) {
            let next = operand(self)?;
            parts.push(self.formula(next)?);
        }
        let node = if is_or { Node::Or(parts) } else { Node::And(parts) };
        Ok(Placed(Value::Formula(self.formulas.add(node)), start))
    }

    fn negation(&mut self) -> Parsed {
        let start = self.token(0).start;
        let id = match *self.peek() {
            Kind::Not => {
                self.advance();
                let inner = self.nested(Self::negation)?;
                let inner = self.formula(inner)?;
                self.formulas.add(Node::Not(inner))
            }
            Kind::Quantifier(quantifier) => {
                self.advance();
                self.nested(|parser| calls::quantified(parser, quantifier))?
            }
            _ => return self.chain(),
        };
        Ok(Placed(Value::Formula(id), start))
    }

    fn chain(&mut self) -> Parsed {
        let mut left = self.sum()?;
        let (start, mut atoms) = (left.1, Vec::new());
        while let &Kind::Relation(relation) = self.peek() {
            self.advance();
            let right = self.sum()?;
            atoms.push(self.relate(&left, relation, &right)?);
            left = right;
        }
        Ok(match atoms.is_empty() {
            true => left,
            false => Placed(Value::Formula(self.formulas.add(Node::And(atoms))), start),
        })
    }

    pub(super) fn relate(
        &mut self,
        left: &Placed,
        relation: Relation,
        right: &Placed,
    ) -> Parsed<Id> {
        match (&left.0, &right.0) {
            (Value::Term(a), Value::Term(b)) => {
                let difference = a.add(&b.neg()).map_err(|cause| self.error(left.1, cause))?;
                Ok(self.formulas.compare(&difference.top, relation))
            }
            (Value::Root(..), Value::Term(_)) => {
                self.relate(right, relation.times(Sign::Negative), left)
            }
            (Value::Term(term), Value::Root(root, poly))
                if *term == self.ring.variable(root.variable.0).into() =>
            {
                Ok(self.formulas.add(match poly.degree(root.variable.0) {
                    0 => Node::Constant(false),
                    _ => Node::Atom(Atom { poly: poly.normalised(), relation, root: Some(*root) }),
                }))
            }
            (Value::Formula(_), _) | (_, Value::Formula(_)) => Err(self
                .error(left.1, "a relation compares polynomials; between formulas, write `<=>`")),
            _ => Err(self.error(right.1, "a root may only stand opposite its variable")),
        }
    }

    /// The operator at hand, unless it belongs to the next polynomial of a list.
    fn operator(&self) -> &Kind {
        if self.line_ends_term && self.token(0).starts_line { &Kind::End } else { self.peek() }
    }

    pub(super) fn sum(&mut self) -> Parsed {
        let first = self.product()?;
        if !matches!(self.operator(), Kind::Plus | Kind::Minus) {
            return Ok(first);
        }
        let (start, mut terms) = (first.1, vec![self.term(first)?]);
        while matches!(self.operator(), Kind::Plus | Kind::Minus) {
            let negative = self.advance().kind == Kind::Minus;
            let next = self.product()?;
            let next = self.term(next)?;
            terms.push(if negative { next.neg() } else { next });
        }
        let sum = Fraction::sum(&terms).map_err(|cause| self.error(start, cause))?;
        Ok(Placed(Value::Term(sum), start))
    }

    fn product(&mut self) -> Parsed {
        let mut left = self.signed()?;
        loop {
            let (start, place) = (left.1, self.token(0).start);
            let divides = match self.operator() {
                Kind::Times | Kind::Divide => self.advance().kind == Kind::Divide,
                _ if matches!(left.0, Value::Term(_)) && self.is_juxtaposed()? => false,
                _ => return Ok(left),
            };
            let right = self.signed()?;
            let (a, b) = (self.term(left)?, self.term(right)?);
            let result = if divides { a.div_constant(&b) } else { a.mul(&b) };
            left = Placed(Value::Term(result.map_err(|cause| self.error(place, cause))?), start);
        }
    }

    /// Whether a factor follows without an operator. What may mean something else is refused.
    fn is_juxtaposed(&self) -> Parsed<bool> {
        let (previous, next) = (&self.tokens[self.position - 1].kind, self.token(0));
        let fail = |cause: String| Err(self.error(next.start, cause));
        match (previous, self.operator()) {
            (_, Kind::Name(_) | Kind::Open('(') | Kind::Number(_))
                if self.dialect == Dialect::Qepcad =>
            {
                Ok(true)
            }
            (_, Kind::Name(_) | Kind::Call(_) | Kind::Open('(') | Kind::Number(_))
                if next.starts_line =>
            {
                fail(
                    "an operator is missing before this line; formulas are separated by `;`".into(),
                )
            }
            (Kind::Name(name), Kind::Name(_) | Kind::Open('(') | Kind::Number(_))
                if calls::is_function(name) =>
            {
                Err(self.error(self.tokens[self.position - 1].start, calls::not_polynomial(name)))
            }
            (Kind::Name(name), Kind::Open('('))
                if matches!(self.token(1).kind, Kind::Name(_))
                    && self.token(2).kind == Kind::Close('(') =>
            {
                Err(self.error(self.tokens[self.position - 1].start, calls::not_polynomial(name)))
            }
            (_, Kind::Number(_)) => fail("an operator is missing before this number".into()),
            (_, next) => Ok(matches!(next, Kind::Name(_) | Kind::Call(_) | Kind::Open('('))),
        }
    }

    fn signed(&mut self) -> Parsed {
        self.with_signs(Self::power)
    }

    fn with_signs(&mut self, rule: fn(&mut Self) -> Parsed) -> Parsed {
        let (start, first, mut negative) = (self.token(0).start, self.position, false);
        while matches!(self.peek(), Kind::Plus | Kind::Minus) {
            negative ^= self.advance().kind == Kind::Minus;
        }
        if self.position == first {
            return rule(self);
        }
        let operand = rule(self)?;
        let term = self.term(operand)?;
        Ok(Placed(Value::Term(if negative { term.neg() } else { term }), start))
    }

    fn power(&mut self) -> Parsed {
        let base = self.primary()?;
        let (exponent, place) = match self.operator().clone() {
            Kind::Superscript(value) => {
                (Fraction::constant(self.ring, &value), self.advance().start)
            }
            Kind::Power => {
                self.advance();
                let exponent = self.with_signs(Self::primary)?;
                let place = exponent.1;
                (self.term(exponent)?, place)
            }
            _ => return Ok(base),
        };
        if matches!(self.operator(), Kind::Power | Kind::Superscript(_)) {
            let cause = "systems differ on a power of a power; write (a^b)^c or a^(b^c)";
            return Err(self.error(self.token(0).start, cause));
        }
        let start = base.1;
        let power = self.term(base)?.pow(&exponent).map_err(|cause| self.error(place, cause))?;
        Ok(Placed(Value::Term(power), start))
    }

    fn primary(&mut self) -> Parsed {
        let start = self.token(0).start;
        let is_call =
            matches!(self.token(1).kind, Kind::Open(_)) && self.token(0).end == self.token(1).start;
        let value = match self.peek().clone() {
            Kind::Number(value) => {
                self.advance();
                Value::Term(Fraction::constant(self.ring, &value))
            }
            Kind::Name(_) => Value::Term(self.ring.variable(self.variable()?.0).into()),
            Kind::Truth(truth) => {
                self.advance();
                Value::Formula(self.formulas.add(Node::Constant(truth)))
            }
            Kind::Open(_) => self.bracketed(Self::expression)?.0,
            Kind::RootIndex => calls::qepcad_root(self)?,
            Kind::Call(name) => calls::call(self, &name)?,
            Kind::And if is_call => calls::call(self, "and")?,
            Kind::Or if is_call => calls::call(self, "or")?,
            Kind::Implies if is_call => calls::call(self, "implies")?,
            _ => return Err(self.expected("a number, a variable or a bracket")),
        };
        Ok(Placed(value, start))
    }
}
