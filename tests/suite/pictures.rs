//! What pictures show.

use cadlift::{Engine, PlotOptions};

use crate::support::{example, problem};

fn svg(text: &str) -> String {
    Engine::new()
        .order(["y", "x"])
        .plot(&problem(text), &PlotOptions::default())
        .unwrap()
        .svg()
        .into()
}

#[test]
fn an_isolated_point_is_drawn() {
    let picture = svg("x^2 + y^2");
    assert_eq!(picture.matches("<circle").count(), 1);
    assert!(picture.contains(r#"<circle cx="210.00" cy="210.00""#));
}

#[test]
fn two_orderings_stand_side_by_side() {
    let mut options = PlotOptions::default();
    options.orders = vec!["y,x".into(), "x,y".into()];
    let picture = Engine::new().plot(&example("circles.txt"), &options).unwrap();
    assert!(
        picture.svg().contains("y &gt; x: 25 cells")
            && picture.svg().contains("x &gt; y: 41 cells")
    );
    assert!(picture.png().unwrap().starts_with(b"\x89PNG"));
}

#[test]
fn slices_and_solution_sets() {
    let sphere = problem("x^2 + y^2 + z^2 - 5");
    assert_eq!(sphere.slice(&[("z", 2.into())]).unwrap().polynomials(), ["x^2 + y^2 - 1"]);
    assert!(
        Engine::new()
            .plot(&sphere, &PlotOptions::default())
            .unwrap_err()
            .to_string()
            .contains("--slice")
    );
    assert!(svg("exists z: x^2 + y^2 + z^2 = 1").contains("1: x^2 + y^2 - 1 &lt;= 0"));
}
