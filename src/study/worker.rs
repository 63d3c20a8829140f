//! One measurement, as the process that makes it sees it.

use std::io::{BufRead, Cursor};
use std::sync::Arc;
use std::time::{Duration, Instant};

use itertools::Itertools;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::records::{Kind, Pick, Settings};
use crate::engine::{Engine, Plan, TableOptions};
use crate::error::{Error, InputError};
use crate::formula::{Conjunction, Variable};
use crate::ordering::heuristic;
use crate::tticad::{arrange, arrangements};

#[derive(Serialize, Deserialize)]
pub(super) enum Task {
    /// The names of the orderings.
    List,
    /// The measurement of the ordering at a place of that list.
    Measure(usize),
    Choose(String),
}

impl Settings {
    /// Also checks the settings.
    pub(super) fn engine(&self) -> Result<Engine, Error> {
        let timeout =
            Duration::try_from_secs_f64(self.timeout).ok().filter(|timeout| !timeout.is_zero());
        let timeout = timeout
            .ok_or_else(|| InputError::new("a study needs a positive, finite time limit"))?;
        let engine = Engine::new().threads(1).projection(self.projection.parse()?).timeout(timeout);
        for name in &self.heuristics {
            if self.kind == Kind::Constraints {
                name.parse::<crate::ConstraintOrder>().map(drop)
            } else {
                heuristic(name).map(drop)
            }?;
        }
        Ok(Engine {
            method: self.method.as_deref().map(str::parse).transpose()?,
            max_cells: self.max_cells,
            is_truth_table: matches!(self.kind, Kind::Tticad | Kind::Constraints),
            ..engine.max_memory(self.max_memory)
        })
    }
}

/// A variable ordering, and for a study of constraint orderings one of those.
type Variant = (Vec<Variable>, Option<Vec<Conjunction>>);

fn variants(engine: &Engine, plan: &Plan, kind: Kind) -> Result<Vec<Variant>, Error> {
    let count = TableOptions::MAX_ROWS + 1;
    let all = match kind {
        Kind::Constraints => {
            let (order, conjunctions) = (
                plan.choose(engine)?.variables,
                engine.matrices(&plan.problem, &mut Vec::new())?.1,
            );
            arrangements(&conjunctions)
                .map(|fixed| (order.clone(), Some(fixed)))
                .take(count)
                .collect_vec()
        }
        _ => plan.blocks.orderings().map(|order| (order, None)).take(count).collect(),
    };
    if all.len() == count {
        return Err(
            InputError::new(format!("the problem has more than {} orderings", count - 1)).into()
        );
    } else if kind != Kind::Cad && plan.problem.0.roots.is_empty() {
        return Err(InputError::new("this kind of study needs formulas").into());
    }
    Ok(all)
}

fn label(plan: &Plan, (order, constraints): &Variant) -> String {
    let names = &plan.problem.0.names;
    let part = |c: &Conjunction| {
        format!("{}: {}", c.source + 1, c.equations.iter().map(|p| names.poly(p)).join(", "))
    };
    constraints
        .as_ref()
        .map_or_else(|| names.list(order).join(">"), |all| all.iter().map(part).join("; "))
}

fn choose(engine: &Engine, plan: &Plan, kind: Kind, name: &str) -> Result<Pick, Error> {
    let given = (kind == Kind::Constraints).then(|| variants(engine, plan, kind)).transpose()?;
    let start = Instant::now();
    let variant = match given.and_then(|all| all.into_iter().next()) {
        Some((order, Some(conjunctions))) => {
            (order.clone(), Some(arrange(conjunctions, &order, name.parse()?)?))
        }
        _ => (plan.consult(&*heuristic(name)?, engine.budget)?.variables, None),
    };
    let shared = if engine.is_truth_table {
        Duration::ZERO
    } else {
        plan.projector.root.known_time(&variant.0)
    };
    Ok(Pick {
        seconds: start.elapsed().saturating_sub(shared).as_secs_f64(),
        order: Some(label(plan, &variant)),
    })
}

fn perform(settings: &Settings, task: Task, input: Vec<u8>) -> Result<Value, Error> {
    let (engine, kind) = (settings.engine()?, settings.kind);
    let problem = engine.read(Cursor::new(input), None)?;
    let plan = Arc::new(engine.supervise(move |engine| Plan::new(engine, &problem))?);
    let shared = Arc::clone(&plan);
    if let Task::Choose(name) = task {
        return Ok(json!(engine.supervise(move |engine| choose(engine, &shared, kind, &name))?));
    }
    let all = engine.supervise(move |engine| variants(engine, &shared, kind))?;
    let Task::Measure(index) = task else {
        return Ok(all.iter().map(|variant| label(&plan, variant)).collect());
    };
    let (order, constraints) =
        all.get(index).ok_or_else(|| InputError::new("there is no such ordering"))?.clone();
    let engine = Engine {
        arrangement: constraints.map(Into::into),
        constraint_order: crate::ConstraintOrder::Given,
        ..engine
    };
    let mut row = json!(engine.row(&plan, order, &TableOptions::new().qe(kind == Kind::Qe))?);
    row["order"] = label(&plan, &all[index]).into();
    Ok(row)
}

/// Makes the measurement that a [`Worker`](super::Worker) has asked for on standard input, and
/// returns what to print. The exchange is private to one version of cadlift.
pub fn serve(mut input: impl BufRead) -> Result<String, Error> {
    let mut line = String::new();
    input.read_line(&mut line)?;
    let (settings, task) = serde_json::from_str(&line)
        .map_err(|_| InputError::new("this is no request of `study run`"))?;
    let outcome = perform(&settings, task, crate::parse::read(input)?);
    Ok(json!(outcome.map_err(|error| (error.status(), error.to_string()))).to_string())
}
