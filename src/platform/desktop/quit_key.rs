//! macOS gives every program a menu whose Quit answers to Cmd+Q before the window hears of the key. Bevy has no switch
//! for that menu, so it is taken away through the system's own interface.

/// Call it on the main thread, once the window is open.
#[cfg(target_os = "macos")]
pub fn disable_quit_key() {
    use std::ffi::{c_char, c_void};

    type Object = *mut c_void;
    #[link(name = "objc")]
    unsafe extern "C" {
        fn objc_getClass(name: *const c_char) -> Object;
        fn sel_registerName(name: *const c_char) -> Object;
        fn objc_msgSend();
    }
    // SAFETY: `objc_msgSend` is called as each method's own type, as Objective-C requires. This is
    // `[[NSApplication sharedApplication] setMainMenu:nil]`.
    unsafe {
        let send = objc_msgSend as unsafe extern "C" fn();
        let get = std::mem::transmute::<unsafe extern "C" fn(), unsafe extern "C" fn(Object, Object) -> Object>(send);
        let set = std::mem::transmute::<unsafe extern "C" fn(), unsafe extern "C" fn(Object, Object, Object)>(send);
        let application =
            get(objc_getClass(c"NSApplication".as_ptr()), sel_registerName(c"sharedApplication".as_ptr()));
        set(application, sel_registerName(c"setMainMenu:".as_ptr()), std::ptr::null_mut());
    }
}

/// Other systems only ask the window to close, which it can refuse.
#[cfg(not(target_os = "macos"))]
pub fn disable_quit_key() {}
