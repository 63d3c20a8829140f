//! Checks that need no oracle.

use cadlift::{Engine, Error, Operator, Rational, Sign};

use crate::random;
use crate::support::{euler, problem};

#[test]
fn all_orderings_and_operators_give_the_same_euler_characteristics() {
    for (variables, degree, count) in [(2, 5, 60), (3, 2, 120), (4, 2, 50)] {
        for (seed, mut rng) in random::seeds(count) {
            let text = random::system(&mut rng, variables, degree).join("\n");
            let mut first = None;
            for &operator in Operator::ALL {
                if variables > 3
                    && matches!(operator, Operator::Hong | Operator::Collins)
                    && seed % 4 > 0
                {
                    continue;
                }
                let order = random::ordering(&mut rng, variables);
                let engine = Engine::new().order(&order).projection(operator).max_cells(200_000);
                let summary = match engine
                    .clone()
                    .timeout(std::time::Duration::from_secs(2))
                    .summarise(&problem(&text))
                {
                    Err(Error::CellLimit | Error::Timeout) => continue,
                    Err(Error::NotWellOriented { .. })
                        if matches!(operator, Operator::Brown | Operator::McCallum) =>
                    {
                        continue;
                    }
                    result => result.unwrap(),
                };
                assert_eq!(engine.count(&problem(&text)).unwrap().cells, summary.cells, "{text}");
                let found = euler(&summary);
                assert_eq!(found.values().sum::<i64>(), (-1i64).pow(variables as u32));
                assert_eq!(
                    &found,
                    first.get_or_insert(found.clone()),
                    "{text}\n{order:?} {operator}"
                );
            }
        }
    }
}

/// The sign of a polynomial at a point, by putting the numbers into its text.
fn sign_at(polynomial: &str, point: &[(&str, Rational)]) -> Sign {
    let text = point
        .iter()
        .fold(polynomial.to_owned(), |text, (name, x)| text.replace(name, &format!("({x})")));
    problem(&text).polynomials()[0].parse::<Rational>().unwrap().sign()
}

#[test]
fn located_points_have_the_signs_of_their_cells() {
    for (seed, mut rng) in random::seeds(60) {
        let variables = 2 + seed as usize % 3;
        let polys = random::system(&mut rng, variables, 2);
        let cad = match Engine::new().max_cells(50_000).build(&problem(&polys.join("\n"))) {
            Err(Error::CellLimit) => continue,
            result => result.unwrap(),
        };
        for _ in 0..40 {
            let mut value = || Rational::new(rng.i64(-4..=4), rng.i64(1..=3)).unwrap();
            let point: Vec<_> =
                random::NAMES[..variables].iter().map(|&name| (name, value())).collect();
            let expected: Vec<_> = polys.iter().map(|poly| sign_at(poly, &point)).collect();
            assert_eq!(cad.locate(&point).unwrap().signs(), expected, "{polys:?} at {point:?}");
        }
        for cell in cad.cells().step_by(1 + cad.cells().len() / 50) {
            let sample: Option<Vec<_>> =
                cell.sample().unwrap().iter().map(|x| x.as_rational()).collect();
            if let Some(sample) = sample {
                let point: Vec<_> = cad.variables().into_iter().zip(sample).collect();
                assert_eq!(cad.locate(&point).unwrap().index(), cell.index());
            }
        }
    }
}

/// The resultant in w of the two is x*z - y*z + x + y up to sign, which vanishes identically over
/// x = y = 0, a line in the space of v, x and y.
#[test]
fn input_that_is_not_well_oriented() {
    let input = problem("w + x*z + x, w + y*z - y, v");
    let engine = Engine::new().order(["w", "z", "y", "x", "v"]);
    for operator in [Operator::McCallum, Operator::Brown] {
        let result = engine.clone().projection(operator).summarise(&input);
        assert!(matches!(result, Err(Error::NotWellOriented { dimension: 1, .. })));
    }
    let auto = engine.summarise(&input).unwrap();
    assert_eq!(auto.projection, "lazard");
    assert_eq!(
        euler(&auto),
        euler(&engine.projection(Operator::Collins).summarise(&input).unwrap())
    );
}

/// x*z + y has no discriminant, so only the added point (0, 0) makes Brown's operator right.
#[test]
fn a_point_where_a_factor_vanishes_identically_becomes_a_cell() {
    let summary = Engine::new().order(["z", "y", "x"]).summarise(&problem("x*z + y")).unwrap();
    assert_eq!(summary.projection, "brown");
    assert_eq!(summary.cells_per_level, [3, 5, 9]);
    assert_eq!(summary.sign_conditions.unwrap()["0"], [0, 1, 2, 0]);
}

#[test]
fn samples_are_exact_to_any_precision() {
    let cad = Engine::new().order(["y", "x"]).build(&problem("x^2 - 2, y^3 - x")).unwrap();
    let cell = cad.cells().rfind(|cell| cell.dimension() == 0).unwrap();
    let (low, high) = cell.sample().unwrap()[1].enclose(3000);
    let sixth = |x: &Rational| (1..6).fold(x.clone(), |power, _| &power * x);
    assert!(sixth(&low) < Rational::from(2) && Rational::from(2) < sixth(&high));
    assert!(&high - &low < "1e-900".parse().unwrap());
}
