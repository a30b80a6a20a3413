//! Reading results.

use libc::c_char;

use super::arguments::{output, text};
use super::entry::call;
use super::registry::{berm_result, free, get};
use super::status::{BERM_BUFFER_TOO_SMALL, Failure, Outcome, berm_status};

/// Copies a result's numbers, row by row; or, for a name such as "fit.model_vol", one column's.
///
/// count receives how many there are. A capacity of 0 asks for that alone. Another that is too
/// small sets it too, with BERM_BUFFER_TOO_SMALL. Dates are berm_date values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn berm_result_values(
    result: *const berm_result,
    name: *const c_char,
    values: *mut f64,
    capacity: usize,
    count: *mut usize,
) -> berm_status {
    call(|| {
        let found = get("result", result)?.values(text("name", name)?)?;
        copy_out(&found, ("values", values, capacity), (output("count", count)?, found.len()))
    })
}

/// Copies text, one item a line: the "warnings" (a result inherits its model's), the results'
/// "names", the labels of a result's rows, or for a name such as "fit.columns" its headings. "fit.types"
/// says of each column whether it is a "number", a "date" or "text". The labels of a column of text are its cells.
///
/// length receives the bytes without the closing NUL, so the capacity needed is one more. A
/// capacity of 0 asks for the length alone. Another that is too small sets it too, with
/// BERM_BUFFER_TOO_SMALL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn berm_result_text(
    result: *const berm_result,
    name: *const c_char,
    buffer: *mut c_char,
    capacity: usize,
    length: *mut usize,
) -> berm_status {
    call(|| {
        let found = get("result", result)?.text(text("name", name)?)? + "\0";
        copy_out(
            found.as_bytes(),
            ("buffer", buffer.cast(), capacity),
            (output("length", length)?, found.len() - 1),
        )
    })
}

/// Frees a result. NULL is accepted.
#[unsafe(no_mangle)]
pub extern "C" fn berm_result_free(result: *mut berm_result) -> berm_status {
    call(|| free("result", result))
}

unsafe fn copy_out<T>(
    items: &[T],
    (name, buffer, capacity): (&str, *mut T, usize),
    (size_out, size): (*mut usize, usize),
) -> Outcome {
    if capacity > 0 {
        output(name, buffer)?;
    }
    size_out.write(size);
    match capacity {
        0 => {}
        _ if capacity < items.len() => {
            let message =
                format!("capacity is {capacity}, too small for {name}; pass {}", items.len());
            return Err(Failure { status: BERM_BUFFER_TOO_SMALL, message });
        }
        _ => buffer.copy_from_nonoverlapping(items.as_ptr(), items.len()),
    }
    Ok(())
}
