//! `recovery status` and `recovery audit`.

use serde_json::{Value, json};
use sparekey_engine::{
    outlook::{FactorSummary, Outlook},
    recovery::{FactorKind, Route},
};

use crate::{
    context::Context,
    error::Result,
    output::{date, note, table},
    warnings,
};

pub fn status(context: &mut Context) -> Result {
    if context.use_passkey {
        context.open_to_read()?;
    } else {
        let password = context.unlock_to_read()?;
        context.sync_or_warn(&password)?;
    }
    let Outlook { answers, factors, policy, places, .. } = context.engine.outlook()?;
    let routes = context.engine.recovery_setup()?.confirmed().routes();
    let answers_json = answers.iter().map(|answer| {
        json!({ "scenario": answer.scenario, "verdict": answer.verdict, "text": answer.text })
    });
    let json = json!({
        "level": policy.level,
        "further_factor": policy.further_factor,
        "routes": routes,
        "factors": factors.iter().map(factor_json).collect::<Value>(),
        "answers": answers_json.collect::<Value>(),
        "lagging": places.lagging,
        "unconfirmed": places.unconfirmed,
    });
    if context.engine.rehearsal_is_due()? {
        note(
            "It has been half a year. Check that your papers still work: `sparekey-cli recovery rehearse`.",
        );
    }
    context.output.result(&json, || {
        let mut lines =
            vec!["Without the master password, any one of these opens the vault:".to_owned()];
        lines.extend(routes.iter().map(|route| format!("  {}", route_name(route))));
        lines.extend([String::new(), "Factors:".to_owned()]);
        lines.extend(factor_lines(&factors));
        if !places.lagging.is_empty() {
            lines.extend([String::new(), "Behind:".to_owned()]);
            lines.extend(places.lagging.iter().map(|lag| format!("  {}", warnings::lag_text(lag))));
        }
        lines.extend(answers.iter().flat_map(|answer| {
            [String::new(), format!("{}:", answer.question), format!("  {}", answer.text)]
        }));
        lines
    })
}

pub fn audit(context: &mut Context) -> Result {
    context.open_to_read()?;
    let trail = context.engine.vault()?.audit_trail();
    let json: Vec<_> = trail
        .iter()
        .map(|line| json!({ "at": line.at, "event": line.event, "text": line.text }))
        .collect();
    context
        .output
        .result(&json, || table(trail.iter().map(|line| [date(line.at), line.text.clone()])))
}

/// After a new password: someone who was once inside may have added a way back.
pub fn review_factors(context: &Context) -> Result {
    note(
        "These can help to open the vault. Remove any that you do not know with `sparekey-cli recovery remove`:",
    );
    factor_lines(&context.engine.factor_summaries()?).for_each(note);
    if context.engine.server_status()?.is_some() {
        note("Check the devices on your server too, with `sparekey-cli server devices`.");
    }
    Ok(())
}

pub fn route_name(route: &Route) -> String {
    route.iter().map(|kind| kind.name()).collect::<Vec<_>>().join(" + ")
}

fn factor_json(factor: &FactorSummary) -> Value {
    let mut json = json!({
        "id": factor.id,
        "kind": factor.kind,
        "name": factor.name,
        "added_at": factor.added_at,
        "last_rehearsed": factor.last_rehearsed,
    });
    match factor.kind {
        FactorKind::Trustees => {
            json["threshold"] = json!(factor.threshold);
            json["trustees"] = json!(factor.trustees);
        }
        FactorKind::OneTimeCode => json["left"] = json!(factor.count),
        FactorKind::Passkey => json["unlocks"] = json!(factor.unlocks),
        _ => {}
    }
    json
}

fn factor_lines(factors: &[FactorSummary]) -> impl Iterator<Item = String> {
    let row = |factor: &FactorSummary| {
        let rehearsed = factor.last_rehearsed.map(|at| format!("rehearsed {}", date(at)));
        let idle = if factor.on_a_route { "" } else { " (no route uses it)" };
        [
            factor.kind.name().to_owned(),
            format!("added {}", date(factor.added_at)),
            rehearsed.unwrap_or_else(|| "never rehearsed".to_owned()),
            format!("{}{idle}", particulars(factor)).trim().to_owned(),
            if factor.name.is_empty() { String::new() } else { factor.id.to_string() },
        ]
    };
    table(factors.iter().map(row)).into_iter().map(|line| format!("  {line}"))
}

fn particulars(factor: &FactorSummary) -> String {
    match factor.kind {
        FactorKind::Trustees => {
            let names: Vec<&str> = factor
                .trustees
                .iter()
                .map(String::as_str)
                .filter(|name| !name.is_empty())
                .collect();
            let colon = if names.is_empty() { "" } else { ": " };
            format!("{} of {}{colon}{}", factor.threshold, factor.trustees.len(), names.join(", "))
        }
        FactorKind::OneTimeCode => format!("{} left", factor.count),
        _ if factor.unlocks => format!("{} (unlocks by itself)", factor.name),
        _ => factor.name.clone(),
    }
}
