//! A library to preload. It makes `fsync` or `close`, as `FAILING_CALL` says, report a full quota for temporary files.

use std::ffi::{CStr, c_char, c_int, c_void};

const EDQUOT: c_int = 122;
const RTLD_NEXT: *mut c_void = usize::MAX as *mut c_void;

unsafe extern "C" {
    fn dlsym(library: *mut c_void, name: *const c_char) -> Option<extern "C" fn(c_int) -> c_int>;
    fn __errno_location() -> *mut c_int;
}

fn call(name: &CStr, file: c_int) -> c_int {
    let path = std::fs::read_link(format!("/proc/self/fd/{file}")).unwrap_or_default();
    let fails = path.to_string_lossy().contains(".partial-")
        && std::env::var("FAILING_CALL").is_ok_and(|call| call.as_bytes() == name.to_bytes());
    let result = unsafe { dlsym(RTLD_NEXT, name.as_ptr()) }.unwrap()(file);
    if fails {
        unsafe { *__errno_location() = EDQUOT };
        return -1;
    }
    result
}

#[unsafe(no_mangle)]
extern "C" fn fsync(file: c_int) -> c_int {
    call(c"fsync", file)
}

#[unsafe(no_mangle)]
extern "C" fn close(file: c_int) -> c_int {
    call(c"close", file)
}
