//! The arguments of every command that takes a scene.

use std::path::PathBuf;

use super::xacro_args::XacroArgs;
use crate::input::Result;
use crate::platform::files;
use crate::scene::link::Link;
use crate::scene::{Override, Scene, Setup, built_in};

#[derive(clap::Args, Clone)]
pub struct SceneArgs {
    /// A built-in scene (see `armlab list`), a scene file or a link
    #[arg(default_value = built_in::DEFAULT)]
    pub scene: PathBuf,
    /// Set a scene key, before the lanes' overrides. The value is TOML or a bare word
    #[arg(long, value_name = "KEY=VALUE")]
    pub set: Vec<String>,
    /// Use this seed in place of the scene's
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(i64).range(0..))]
    pub seed: Option<i64>,
    #[command(flatten)]
    pub xacro: XacroArgs,
}

impl SceneArgs {
    pub fn overrides(&self) -> Result<Vec<Override>> {
        let settings = self.set.iter().map(|setting| Override::parse("--set", setting));
        let seed = self.seed.map(|seed| Override::new("seed", seed));
        settings.chain(seed.into_iter().chain(self.xacro.to_override()).map(Ok)).collect()
    }

    pub fn link(&self) -> Option<Link> {
        self.scene.to_str().filter(|text| Link::is_link(text) && !files::exists(&self.scene)).map(Link::parse)
    }

    /// The scene with the settings applied, not yet checked.
    pub fn read(&self) -> Result<Scene> {
        let mut scene = self.link().map_or_else(|| Scene::load(&self.scene), |link| link.scene())?;
        self.overrides()?.into_iter().try_for_each(|change| scene.apply(change))?;
        Ok(scene)
    }

    /// The scene and its lanes, checked, with any warnings printed.
    pub fn load(&self) -> Result<(Scene, Vec<Setup>)> {
        Self::checked(self.read()?)
    }

    pub fn checked(scene: Scene) -> Result<(Scene, Vec<Setup>)> {
        let setups = scene.setups()?;
        Self::warn(&setups);
        Ok((scene, setups))
    }

    /// Prints the warnings of all the lanes, each once.
    pub fn warn(setups: &[Setup]) {
        let mut warnings: Vec<&String> = setups.iter().flat_map(|setup| &setup.model.robot.warnings).collect();
        warnings.sort();
        warnings.dedup();
        super::print::warnings(warnings);
    }
}
