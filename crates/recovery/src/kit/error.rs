#[derive(Debug, thiserror::Error, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
pub enum KitError {
    #[error("The sheet could not be laid out. Copy what is on the screen by hand instead.")]
    SheetFailed,
    #[error(
        "No printer was found. Add one in your system's settings, or save the PDF to a USB stick \
         and print it from there."
    )]
    NoPrinter,
    #[error("The printer did not take the job ({0}). Check it and try again, or save the PDF.")]
    PrintFailed(String),
}
