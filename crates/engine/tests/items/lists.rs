use sparekey_engine::{
    Engine,
    items::{Count, Listing, Scope},
    vault::Content,
};

use crate::{add, login, new_vault};

fn titles(engine: &mut Engine, scope: Scope, query: &str) -> Vec<String> {
    let listing = Listing { scope, query: query.into(), ..Listing::default() };
    let page = engine.item_page(&listing, 0, 100).expect("a page");
    page.rows.into_iter().map(|row| row.title).collect()
}

fn pairs(counts: &[Count]) -> Vec<(&str, usize)> {
    counts.iter().map(|each| (each.name.as_str(), each.count)).collect()
}

#[test]
fn scopes_hold_what_the_sidebar_counts() {
    let (_home, mut engine) = new_vault();
    let filed = |title, folder: &str| Content { folder: folder.into(), ..login(title, "") };
    add(&mut engine, &Content { favourite: true, ..filed("Alpha", "Work") });
    add(&mut engine, &Content { tags: vec!["urgent".into()], ..filed("Beta", "Work/Clients") });
    add(&mut engine, &filed("Gamma", "Work bench"));
    add(&mut engine, &Content { archived: true, ..filed("Delta", "Work") });
    let trashed = add(&mut engine, &filed("Omega", "Work"));
    engine.update(|vault| vault.trash(trashed)).unwrap();

    assert_eq!(titles(&mut engine, Scope::All, ""), ["Alpha", "Beta", "Gamma"]);
    assert_eq!(titles(&mut engine, Scope::Folder("Work".into()), ""), ["Alpha", "Beta"]);
    assert_eq!(titles(&mut engine, Scope::Tag("urgent".into()), ""), ["Beta"]);
    assert_eq!(titles(&mut engine, Scope::Favourites, ""), ["Alpha"]);
    assert_eq!(titles(&mut engine, Scope::Archive, ""), ["Delta"]);
    assert_eq!(titles(&mut engine, Scope::Trash, ""), ["Omega"]);
    assert_eq!(titles(&mut engine, Scope::All, "delta"), ["Delta"]);
    assert!(titles(&mut engine, Scope::All, "omega").is_empty());

    let overview = engine.overview().unwrap();
    assert_eq!((overview.all, overview.favourites, overview.archive, overview.trash), (3, 1, 1, 1));
    assert_eq!(pairs(&overview.folders), [("Work", 2), ("Work/Clients", 1), ("Work bench", 1)]);
    assert_eq!(pairs(&overview.kinds), [("login", 3)]);

    engine.empty_trash().unwrap();
    assert_eq!(engine.vault().unwrap().items().len(), 4);
}

#[test]
fn pages_join_up_and_follow_changes() {
    let (_home, mut engine) = new_vault();
    let expected: Vec<_> = (0..250).map(|number| format!("Site {number:03}")).collect();
    engine
        .update(|vault| {
            expected.iter().try_for_each(|title| vault.add(&login(title, "")).map(drop))
        })
        .unwrap();
    let all = Listing::default();

    let pages = (0..4).flat_map(|page| engine.item_page(&all, page * 100, 100).unwrap().rows);
    assert_eq!(pages.map(|row| row.title).collect::<Vec<_>>(), expected);

    let id = add(&mut engine, &login("Site 100 annexe", ""));
    assert_eq!(engine.item_position(&all, id).unwrap(), Some(101));
}
