//! The phases of the engine, on one thread.

use cadlift::{Engine, Problem};
use divan::Bencher;

fn main() {
    divan::main();
}

fn engine(order: &str) -> Engine {
    Engine::new().threads(1).order_text(order)
}

#[divan::bench(args = [4, 6, 8], sample_count = 10)]
fn projection_of_dense_polynomials(bencher: Bencher, degree: u32) {
    let text = format!("(x + 2*y + 3)^{degree} - x*y + 7, (3*x - y - 5)^{degree} + x^2*y - 11");
    let problem: Problem = text.parse().unwrap();
    bencher.bench(|| engine("y,x").factors(&problem).unwrap());
}

/// Mignotte's polynomials have two roots that are extremely close.
#[divan::bench(args = [16, 64, 256], sample_count = 10)]
fn isolation_of_close_roots(bencher: Bencher, degree: u32) {
    let problem: Problem = format!("x^{degree} - 2*(101*x - 1)^2").parse().unwrap();
    bencher.bench(|| engine("x").count(&problem).unwrap());
}

#[divan::bench(args = [10, 20, 40], sample_count = 10)]
fn isolation_over_an_irrational_point(bencher: Bencher, degree: u32) {
    let product: String = (1..=degree).map(|k| format!("(y - {k})*")).collect();
    let problem: Problem = format!("{product}1 + x, x^2 - 2").parse().unwrap();
    bencher.bench(|| engine("y,x").count(&problem).unwrap());
}

#[divan::bench(args = [true, false], sample_count = 10)]
fn ellipse_with_and_without_signs(bencher: Bencher, signs: bool) {
    let problem: Problem = include_str!("../examples/ellipse.txt").parse().unwrap();
    bencher.bench(|| engine("y,x,c,b,a").sign_conditions(signs).summarise(&problem).unwrap());
}
