//! Cleaning up when the user or the system asks the command to stop.

/// Calls `clean_up` on Ctrl-C, `kill` or a closed terminal. It is to exit with the status it gets.
#[cfg(unix)]
pub fn on_interruption(clean_up: fn(i32)) {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};

    // What `nohup` or a shell's `&` ignores stays ignored. Only Linux tells which signals those
    // are, so elsewhere a hang-up is left as it is.
    let ignored = ignored_signals().unwrap_or(1 << (SIGHUP - 1));
    let heeded = [SIGINT, SIGTERM, SIGHUP].into_iter().filter(|one| ignored >> (one - 1) & 1 == 0);
    if let Ok(mut signals) = signal_hook::iterator::Signals::new(heeded) {
        std::thread::spawn(move || signals.forever().for_each(|signal| clean_up(128 + signal)));
    }
}

/// A bit for each signal, from 1 up.
#[cfg(unix)]
fn ignored_signals() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"))?;
    u64::from_str_radix(mask.trim(), 16).ok()
}

/// Calls `clean_up` on Ctrl-C. It is to exit with the status it gets.
#[cfg(not(unix))]
pub fn on_interruption(clean_up: fn(i32)) {
    /// The exit status by which shells tell of Ctrl-C.
    const INTERRUPTED: i32 = 130;
    drop(ctrlc::try_set_handler(move || clean_up(INTERRUPTED)));
}
