//! The Bevy app: it opens the window, and each frame shows a [`Screen`] and renders its stage.

use std::cell::RefCell;
use std::path::PathBuf;
use std::rc::Rc;
use std::time::Duration;

use bevy::camera::visibility::RenderLayers;
use bevy::prelude::*;
use bevy::render::view::screenshot::{Screenshot, ScreenshotCaptured};
use bevy::window::{Monitor, MonitorSelection, WindowMode};
use bevy::winit::{EventLoopProxyWrapper, UpdateMode, WinitSettings, WinitUserEvent};
use bevy_egui::{EguiContext, EguiGlobalSettings, EguiPrimaryContextPass, PrimaryEguiContext, egui};

use super::capture::{Capture, Cue};
use super::render::Renderer;
use super::session::Session;
use super::stage::Stage;
use super::start::{DRIVER_HELP, Window, start};
use super::theme;
use crate::input::{Error, Result};
use crate::platform::{Instant, disable_quit_key, host};

/// A frame longer than this moves time on only by this much, in seconds.
const LONGEST_FRAME: f64 = 0.25;
/// Those before it set up fonts and cameras.
const FIRST_WHOLE_FRAME: u64 = 4;

/// What fills the window. It needs only egui, so tests and benchmarks can run one with no display.
pub trait Screen {
    /// Moves time on by `elapsed` real seconds, simulating for at most about `budget`.
    fn advance(&mut self, elapsed: f64, budget: Duration);

    fn show(&mut self, ui: &mut egui::Ui) -> Requests;

    /// What the 3D view shows.
    fn session_and_stage(&mut self) -> (&mut Session, &mut Stage);

    /// Files or folders were dropped on the window, or chosen in a browser.
    fn dropped(&mut self, _paths: Result<Vec<PathBuf>>) {}

    /// A capture that it asked for has ended.
    fn captured(&mut self, _outcome: Result<PathBuf>) {}
}

/// What a screen wants of the window.
#[derive(Default)]
pub struct Requests {
    /// Another frame at once, even with no input.
    pub busy: bool,
    pub quit: bool,
    /// To fill the screen, or to stop doing so.
    pub full_screen: Option<bool>,
    pub capture: Option<Capture>,
}

struct Running {
    screen: Box<dyn Screen>,
    light: bool,
    locked: bool,
    frames: u64,
    /// When the last frame's simulation ended, if that frame asked for another at once.
    busy_since: Option<Instant>,
    capture: Option<Capture>,
    /// Where the outcome of the capture that the window was opened for goes.
    report_to: Option<Rc<RefCell<Result<()>>>>,
}

/// Runs until the window is closed.
pub fn open(screen: impl Screen + 'static, window: Window) -> Result<()> {
    let outcome = Rc::new(RefCell::new(Ok(())));
    let mut app = start(&window)?;
    if window.capture.is_some() {
        // Wherever the mouse happens to rest, its tooltip is no part of the picture.
        let mut settings = app.world_mut().resource_mut::<EguiGlobalSettings>();
        settings.input_system_settings.run_write_window_pointer_moved_messages = false;
        settings.input_system_settings.run_write_pointer_button_messages = false;
    }
    let report_to = window.capture.is_some().then(|| Rc::clone(&outcome));
    let Window { light, locked, capture, .. } = window;
    app.insert_non_send(Running {
        screen: Box::new(screen),
        light,
        locked,
        frames: 0,
        busy_since: None,
        capture,
        report_to,
    });
    app.add_systems(Startup, spawn_ui_camera)
        .add_systems(Update, (take_dropped_files, cover_the_screen, switch_tile_cameras))
        .add_systems(EguiPrimaryContextPass, frame);
    if app.run().is_error() {
        return Err(Error::new("the graphics driver failed").help(DRIVER_HELP));
    }
    outcome.replace(Ok(()))
}

fn spawn_ui_camera(mut commands: Commands) {
    commands.spawn((Camera2d, PrimaryEguiContext, Msaa::Off, RenderLayers::none()));
}

fn take_dropped_files(mut drops: MessageReader<FileDragAndDrop>, mut running: NonSendMut<Running>) {
    let mut paths = host::take_files().map_err(Error::new);
    for drop in drops.read() {
        if let (FileDragAndDrop::DroppedFile { path_buf, .. }, Ok(paths)) = (drop, &mut paths) {
            paths.push(path_buf.clone());
        }
    }
    if !paths.as_ref().is_ok_and(Vec::is_empty) {
        running.screen.dropped(paths);
    }
}

/// Full screen is a request to the window manager, and a stand may have none.
fn cover_the_screen(
    monitors: Query<&Monitor>,
    mut window: Single<&mut bevy::window::Window>,
    running: NonSend<Running>,
) {
    let is_due = running.locked && running.frames == FIRST_WHOLE_FRAME && window.mode != WindowMode::Windowed;
    if let (true, Ok(monitor)) = (is_due, monitors.single())
        && window.physical_size() != monitor.physical_size()
    {
        window.position = WindowPosition::At(monitor.physical_position);
        window.resolution.set_physical_resolution(monitor.physical_width, monitor.physical_height);
    }
}

/// A tile whose camera is off keeps its last picture. Shadows are laid out before `frame`, so this cannot be part of it.
fn switch_tile_cameras(mut cameras: Query<&mut Camera, With<Camera3d>>, running: NonSend<Running>) {
    for mut camera in &mut cameras {
        camera.is_active = running.capture.as_ref().is_none_or(Capture::needs_the_tiles);
    }
}

#[expect(clippy::too_many_arguments, reason = "a system names all that it uses")]
fn frame(
    mut context: Single<&mut EguiContext, With<PrimaryEguiContext>>,
    mut running: NonSendMut<Running>,
    mut renderer: Renderer,
    mut commands: Commands,
    mut winit: ResMut<WinitSettings>,
    mut window: Single<&mut bevy::window::Window>,
    time: Res<Time<Real>>,
    event_loop: Res<EventLoopProxyWrapper>,
) {
    let (context, running) = (context.get_mut().clone(), &mut *running);
    running.frames += 1;
    if running.frames == 1 {
        // So that another thread can wake an idle window.
        let event_loop = (**event_loop).clone();
        context.set_request_repaint_callback(move |_| _ = event_loop.send_event(WinitUserEvent::WakeUp));
        return theme::install(&context, running.light);
    }
    if running.frames == FIRST_WHOLE_FRAME + 1 {
        if running.locked {
            disable_quit_key();
        }
        let context = context.clone();
        host::announce_ready(move || context.request_repaint());
    }
    match running.capture.as_mut().map(Capture::cue) {
        Some(Cue::Show(t)) => {
            let session = running.screen.session_and_stage().0;
            session.run_to(t.unwrap_or(session.playback.t()));
        }
        Some(Cue::Shoot) => drop(commands.spawn(Screenshot::primary_window()).observe(shot)),
        Some(Cue::Wait) => {}
        None if context.current_pass_index() > 0 => {}
        None => {
            let drawing = running.busy_since.map(|since| since.elapsed());
            drawing.into_iter().for_each(|drawing| renderer.quality.observe(drawing.as_secs_f64()));
            // A slow renderer leaves more simulated time to cover in each frame, so it gets more time to do it in.
            let budget = drawing.unwrap_or_default().clamp(Duration::from_millis(12), Duration::from_millis(60));
            running.screen.advance(drawing.map_or(0.0, |_| time.delta_secs_f64().min(LONGEST_FRAME)), budget);
        }
    }
    let simulated = Instant::now();

    let whole = egui::UiBuilder::new().layer_id(egui::LayerId::background()).max_rect(context.viewport_rect());
    let requests = running.screen.show(&mut egui::Ui::new(context.clone(), "window".into(), whole));
    let (session, stage) = running.screen.session_and_stage();
    let textures = stage.textures.len();
    renderer.render(stage, session, context.pixels_per_point());

    running.capture = running.capture.take().or(requests.capture);
    running.busy_since = (requests.busy && running.capture.is_none()).then_some(simulated);
    let mode = match requests.busy
        || running.frames <= FIRST_WHOLE_FRAME
        || running.capture.is_some()
        || textures != stage.textures.len()
    {
        true => UpdateMode::Continuous,
        false => UpdateMode::reactive_low_power(Duration::from_secs(3600)),
    };
    (winit.focused_mode, winit.unfocused_mode) = (mode, mode);
    if let Some(is_full) = requests.full_screen.filter(|_| running.report_to.is_none()) {
        window.mode =
            if is_full { WindowMode::BorderlessFullscreen(MonitorSelection::Current) } else { WindowMode::Windowed };
    }
    if requests.quit {
        commands.write_message(AppExit::Success);
    }
}

fn shot(shot: On<ScreenshotCaptured>, mut running: NonSendMut<Running>, mut commands: Commands) {
    let Some(capture) = &mut running.capture else { return };
    let frame = shot.image.clone().try_into_dynamic().map_err(Error::new);
    let Some(outcome) = frame.and_then(|frame| capture.take(frame.to_rgb8())).transpose() else { return };
    running.capture = None;
    match &running.report_to {
        Some(report_to) => {
            *report_to.borrow_mut() = outcome.map(drop);
            commands.write_message(AppExit::Success);
        }
        None => running.screen.captured(outcome),
    }
}
