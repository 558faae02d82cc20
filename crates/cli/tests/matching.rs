//! `match`, through the real program.
#![allow(clippy::unwrap_used)]

#[allow(dead_code)]
#[path = "cli/sandbox.rs"]
mod sandbox;

use sandbox::{Sandbox, VAULT};

#[test]
fn match_lists_what_a_browser_is_offered_best_first_and_without_secrets() {
    let sandbox = Sandbox::with_vault();
    for (title, url) in
        [("Apex", "www.example.com"), ("Shop", "shop.example.com"), ("Far", "a.org")]
    {
        sandbox.json(&format!("add --title {title} --url https://{url} --secret-file password"));
    }
    let before = sandbox.read(VAULT);
    let offered = sandbox.json("match https://shop.example.com/login");
    let offered = offered.as_array().unwrap();
    assert_eq!(offered.iter().map(|item| &item["title"]).collect::<Vec<_>>(), ["Shop", "Apex"]);
    assert_eq!(offered[0].get("password"), None);
    for page in ["http://shop.example.com", "https://example.com.evil.test"] {
        assert_eq!(sandbox.json(&format!("match {page}")), serde_json::json!([]));
    }
    sandbox.refuses("match ftp://example.com", 2, "not the address of a web page");
    assert!(sandbox.read(VAULT) == before);
}
