use sparekey_engine::{
    health::{Inspector, Problem},
    vault::{Content, Item, kinds},
};

use crate::{Desk, NOW, fresh, login};

const YEAR: i64 = 365 * 86_400;

fn strong(seed: u8) -> String {
    format!("q{seed}V#x9!Lm2&wZr7")
}

fn found(desk: &Desk, inspector: &mut Inspector) -> Vec<(Problem, String)> {
    let report = desk.engine.checkup().unwrap().report(inspector, None);
    report.findings.into_iter().map(|finding| (finding.problem, finding.title)).collect()
}

#[test]
fn each_problem_is_found_and_nothing_else() {
    let expiring = |title, day: &str| {
        fresh(Content { expires: day.into(), ..Content::new(kinds::NOTE, title) })
    };
    let mut card = Content::new(kinds::CARD, "Card");
    card.set_field("cardExpiry", "01/27");
    let mut renamed = Item::new(&login("Before", &strong(4), ""), NOW - 3 * YEAR).unwrap();
    renamed.revise(&login("Old", &strong(4), ""), NOW).unwrap();
    let mut trashed = fresh(login("Trashed", &strong(1), "http://a.example"));
    trashed.trash(NOW);
    let desk = Desk::with([
        fresh(login("Fine", &strong(1), "https://a.example")),
        fresh(login("Common", "password1", "")),
        fresh(login("Zorblatt Quimby", "zorblattquimby", "")),
        fresh(login("Twin A", &strong(2), "")),
        fresh(login("Twin B", &strong(2), "")),
        fresh(login("Plain", &strong(3), "HTTP://a.example/in")),
        fresh(login("Router", &strong(5), "http://192.168.1.1")),
        fresh(login("Printer", &strong(6), "http://printer.local:631")),
        fresh(Content { archived: true, ..login("Archived", "password1", "") }),
        Item::new(&login("Recent", &strong(7), ""), NOW - YEAR).unwrap(),
        expiring("Lapsed", "2026-12-31"),
        expiring("Distant", "2027-03-01"),
        fresh(card),
        renamed,
        trashed,
    ]);
    let expected = [
        (Problem::Weak, "Common"),
        (Problem::Weak, "Zorblatt Quimby"),
        (Problem::Reused, "Twin A"),
        (Problem::Reused, "Twin B"),
        (Problem::Unencrypted, "Plain"),
        (Problem::Expiring, "Card"),
        (Problem::Expiring, "Lapsed"),
        (Problem::Old, "Old"),
    ];
    assert_eq!(
        found(&desk, &mut Inspector::default()),
        expected.map(|(problem, title)| (problem, title.to_owned()))
    );
}

#[test]
fn a_fix_clears_its_finding() {
    let mut desk = Desk::with([fresh(login("Mill", "password1", "http://mill.example:80/in?a=1"))]);
    let mut inspector = Inspector::default();
    assert_eq!(found(&desk, &mut inspector).len(), 2);
    desk.engine.use_https(desk.item("Mill").id()).unwrap();
    assert_eq!(desk.item("Mill").urls().collect::<Vec<_>>(), ["https://mill.example/in?a=1"]);
    desk.edit("Mill", |mill| mill.set_field(kinds::PASSWORD, strong(1)));
    assert_eq!(found(&desk, &mut inspector), []);
}
