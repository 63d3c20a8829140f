//! The tables of Dolzmann, Seidl and Sturm, "Efficient projection orders for CAD" (2004).

use std::collections::BTreeMap;

use cadlift::{Engine, Operator, TableOptions, heuristic};
use itertools::Itertools;

use crate::support::{euler, example};

/// For each example: orderings with their cells, and those that `greedy-sotd` may pick.
const TABLES: [(&str, &str, &str); 7] = [
    ("circles.txt", "yx 25 xy 41", "yx xy"),
    ("quartic.txt", "xrqp 445 xrpq 445 xqrp 417 xqpr 417", "xqrp xqpr"),
    (
        "umbrella.txt",
        "vuzyx 889 vuzxy 889 vuyzx 889 vuyxz 889 vuxzy 889 vuxyz 889 \
         uvzyx 1571 uvzxy 1571 uvyzx 1571 uvyxz 1571 uvxzy 1571 uvxyz 1571",
        "vuzyx vuzxy vuyzx vuyxz vuxzy vuxyz",
    ),
    (
        "parabola.txt",
        "wcbaxy 4199 wcbxay 4199 wcabxy 5231 wcaxby 5231 wcxbay 6389 wcxaby 6389 \
         wbcaxy 4007 wbcxay 4007 wbacxy 5027 wbaxcy 5027 wbxcay 5027 wbxacy 5027 \
         wacbxy 5007 wacxby 5007 wabcxy 3975 wabxcy 3975 waxcby 3975 waxbcy 3975 \
         wxcbay 3709 wxcaby 3709 wxbcay 2365 wxbacy 2365 wxacby 2365 wxabcy 2365",
        "wxbacy wxabcy",
    ),
    ("balls.txt", "yxz 251 yzx 365 xyz 193 xzy 193 zyx 365 zxy 251", "xyz xzy"),
    // The paper's pick is xytvyvx, which its own definition does not give.
    (
        "collision.txt",
        "yxtvyvx 144971 yxtvxvy 144971 xytvyvx 149925 xytvxvy 149925",
        "yxtvyvx yxtvxvy",
    ),
    ("ellipse.txt", "yxcba 114541 yxcab 51477 yxbca 64625 yxbac 96833", "yxbca"),
];

fn names(order: &str) -> Vec<String> {
    let spaced = order.chars().join(" ");
    let spaced = if order.contains("vxvy") || order.contains("vyvx") {
        spaced.replace("v ", "v")
    } else {
        spaced
    };
    spaced.split(' ').map(String::from).collect()
}

#[test]
fn cell_counts() {
    for (file, rows, _) in TABLES {
        let (problem, mut characteristics) = (example(file), Vec::new());
        for (order, cells) in rows.split_whitespace().tuples() {
            let engine = Engine::new().order(names(order));
            let published =
                engine.clone().projection(Operator::HongMcCallum).summarise(&problem).unwrap();
            assert_eq!(published.cells.to_string(), cells, "{file} {order}");
            characteristics
                .extend([euler(&published), euler(&engine.summarise(&problem).unwrap())]);
        }
        assert!(characteristics.iter().all_equal(), "{file}");
    }
}

#[test]
fn greedy_choices() {
    let engine = Engine::new()
        .projection(Operator::HongMcCallum)
        .heuristic(heuristic("greedy-sotd").unwrap());
    for (file, _, picks) in TABLES {
        let order = engine.choose(&example(file)).unwrap().order.concat();
        assert!(picks.split(' ').contains(&order.as_str()), "{file}: {order}");
    }
}

#[test]
fn measures_of_the_umbrella() {
    let engine = Engine::new().projection(Operator::HongMcCallum);
    let table = engine.orderings(&example("umbrella.txt"), &TableOptions::new()).unwrap();
    let mut found = BTreeMap::new();
    for row in table.rows {
        let figures = format!("{} {} {}", row.order[0], row.card.unwrap(), row.sotd.unwrap());
        *found.entry((figures, row.best)).or_insert(0) += 1;
    }
    assert_eq!(found, [(("u 11 36".into(), false), 6), (("v 9 25".into(), true), 6)].into());
}
