//! Starting Bevy with a window, or saying what is missing.

use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicBool, Ordering};

use bevy::app::PanicHandlerPlugin;
use bevy::log::{Level, LogPlugin};
use bevy::prelude::*;
use bevy::render::RenderPlugin;
use bevy::window::{MonitorSelection, WindowMode, WindowResolution};
use bevy_egui::{EguiGlobalSettings, EguiPlugin};

use super::capture::Capture;
use super::{modifiers, render};
use crate::input::{Error, Result};
use crate::platform::host;

/// How to open the window.
pub struct Window {
    pub size: [u32; 2],
    /// Full screen, with no way to close it but the screen's own.
    pub locked: bool,
    pub light: bool,
    /// Take this, and quit.
    pub capture: Option<Capture>,
}

const DISPLAY_HELP: &str = "Wayland needs WAYLAND_DISPLAY, libwayland-client and libxkbcommon; X11 needs DISPLAY, \
                            libxkbcommon-x11, libXcursor and libXi; `armlab run` needs no window";
pub const DRIVER_HELP: &str = "install your graphics card's Vulkan driver, or Mesa's software one (on Debian and Ubuntu: \
                           apt install mesa-vulkan-drivers libvulkan1); `armlab run` needs neither";

/// Bevy panics when it finds no display or no driver. While it starts, that is turned into advice.
pub fn start(window: &Window) -> Result<App> {
    static STARTING: AtomicBool = AtomicBool::new(false);
    if host::IS_BROWSER {
        // The page has checked for WebGL2, and shows any panic.
        return Ok(build(window));
    }
    if !host::has_display() {
        return Err(Error::new("there is no display to open a window on").help("`armlab run` needs none"));
    }
    host::choose_display();
    let usual = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        if !STARTING.load(Ordering::Relaxed) {
            usual(panic)
        }
    }));
    STARTING.store(true, Ordering::Relaxed);
    let app = panic::catch_unwind(AssertUnwindSafe(|| build(window)));
    STARTING.store(false, Ordering::Relaxed);
    app.map_err(|cause| match cause.downcast_ref::<String>().map_or("", String::as_str) {
        cause if cause.contains("GPU") => Error::new("there is no usable graphics driver").help(DRIVER_HELP),
        cause => {
            Error::new(format!("cannot open a window: {}", cause.lines().next().unwrap_or_default())).help(DISPLAY_HELP)
        }
    })
}

fn build(&Window { size: [width, height], locked, ref capture, .. }: &Window) -> App {
    let is_full = locked && capture.is_none() && !host::IS_BROWSER;
    // With no window manager, a full window keeps winit's own size until it is given another, so Bevy must know that one.
    let resolution = if is_full { WindowResolution::new(800, 600) } else { WindowResolution::new(width, height) };
    let primary_window = Some(bevy::window::Window {
        title: "armlab".into(),
        // Only a browser heeds these two.
        canvas: Some("#lab".into()),
        fit_canvas_to_parent: true,
        resolution: if capture.is_some() { resolution.with_scale_factor_override(1.0) } else { resolution },
        mode: if is_full { WindowMode::BorderlessFullscreen(MonitorSelection::Current) } else { WindowMode::Windowed },
        ..default()
    });
    let plugins = DefaultPlugins
        .set(WindowPlugin { primary_window, close_when_requested: !locked, ..default() })
        .set(LogPlugin { level: Level::ERROR, filter: "wgpu_hal=off".into(), ..default() })
        // Otherwise things are missing from the first frames, and so from a screenshot.
        .set(RenderPlugin { synchronous_pipeline_compilation: true, ..default() })
        .disable::<PanicHandlerPlugin>();
    let mut app = App::new();
    app.add_plugins((host::drawing_at_once(plugins), EguiPlugin::default(), modifiers::plugin, render::plugin));
    app.world_mut().resource_mut::<EguiGlobalSettings>().auto_create_primary_context = false;
    app
}
