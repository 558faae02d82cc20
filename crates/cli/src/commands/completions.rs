use clap::CommandFactory;
use serde_json::json;

use crate::{Arguments, context::Context, error::Result};

#[derive(clap::Args)]
pub struct Completions {
    shell: clap_complete::Shell,
}

impl Completions {
    pub fn run(self, context: &Context) -> Result {
        // Into memory first: the generator panics if its writer fails.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Arguments::command(), "sparekey-cli", &mut script);
        // For bash it takes the hyphen in our name for a subcommand in half of its labels, and
        // then completes nothing below the top level.
        let script =
            String::from_utf8_lossy(&script).replace("sparekey__subcmd__cli", "sparekey__cli");
        context.output.value(&json!({ "script": script }), &script)
    }
}
