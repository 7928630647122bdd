use crate::{config::Config, engine::Settings, project::Target, prover::Kind, syntax::Diagnostic};
pub struct Start {
    pub targets: Vec<Target>,
    pub settings: Settings,
    pub kinds: Vec<Kind>,
    pub theme: Option<String>,
    pub present: bool,
    pub install: bool,
    pub config: Config,
}
pub async fn run(_: Start) -> Result<(), Diagnostic> {
    todo!()
}
pub fn is_suspended() -> bool {
    false
}
