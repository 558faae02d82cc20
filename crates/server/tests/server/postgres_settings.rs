//! Clusters that are not set up as the server expects.

use crate::databases::{Place, RUNTIME};

#[test]
fn commits_wait_for_the_disk_even_where_the_default_is_not_to() {
    for (default, used) in [("off", "on"), ("remote_apply", "remote_apply")] {
        let Place::Postgres(url) = Place::postgres() else { panic!() };
        let place = Place::Postgres(format!("{url}?options[synchronous_commit]={default}"));
        let setting: String = RUNTIME.block_on(async {
            let read = sqlx::query_scalar("SELECT current_setting('synchronous_commit')");
            read.fetch_one(&place.open().await.unwrap().pool).await.unwrap()
        });
        assert_eq!(setting, used);
    }
}

#[test]
fn a_database_that_cannot_hold_all_text_is_refused_at_the_start() {
    let place = Place::postgres_with("ENCODING 'LATIN1' LOCALE 'C' TEMPLATE template0");
    let refusal = RUNTIME.block_on(place.open()).err().unwrap();
    assert_eq!(refusal.to_string(), "The database's encoding is LATIN1. Create it with UTF8.");
}
