use serde::{Deserialize, Serialize};
use sparekey_engine::{
    settings::Section,
    vault::generator::{self, PassphraseRecipe, PasswordRecipe, Strength},
};
use ts_rs::TS;

use crate::shell::{Result, Secret, Shell};

/// The generator's controls, as they were last left.
#[derive(Default, Serialize, Deserialize, TS)]
#[serde(default, rename_all = "camelCase")]
pub struct Recipe {
    use_words: bool,
    password: PasswordRecipe,
    passphrase: PassphraseRecipe,
}

impl Section for Recipe {
    const NAME: &'static str = "generator";
}

#[derive(Serialize, TS)]
pub struct Generated {
    text: Secret,
    strength: Strength,
}

pub fn strength(_: &Shell, password: Secret) -> Result<Strength> {
    Ok(generator::strength(password.expose(), &[]))
}

pub fn suggest_passphrase(_: &Shell) -> Result<Secret> {
    Ok(PassphraseRecipe::default().generate()?.text.as_str().into())
}

pub fn recipe(shell: &Shell) -> Result<Recipe> {
    Ok(shell.engine().settings().get())
}

pub fn generate(shell: &Shell, recipe: Recipe) -> Result<Generated> {
    let generated =
        if recipe.use_words { recipe.passphrase.generate() } else { recipe.password.generate() }?;
    // A full disk is no reason to withhold a password.
    let _ = shell.engine().settings().set(&recipe);
    Ok(Generated { text: generated.text.as_str().into(), strength: generated.strength() })
}

pub fn copy_text(shell: &Shell, text: Secret) -> Result<Option<u32>> {
    crate::desktop::copy(shell, text.expose())
}
