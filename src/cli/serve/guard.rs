//! Keeps other sites from using the server through the user's browser.

/// `blob:` images are pictures on their way to becoming PNG files.
const CONTENT_POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; \
    img-src 'self' blob:; connect-src 'self'; base-uri 'none'; form-action 'none'; \
    frame-ancestors 'none'";

/// Every response has these.
pub const HEADERS: [(&str, &str); 6] = [
    ("content-security-policy", CONTENT_POLICY),
    ("cross-origin-resource-policy", "same-origin"),
    ("cross-origin-opener-policy", "same-origin"),
    ("x-content-type-options", "nosniff"),
    ("referrer-policy", "same-origin"),
    ("cache-control", "no-store"),
];

/// Takes the values of a request's `Host` and `Origin` headers.
pub fn check(hosts: Vec<&str>, origins: Vec<&str>) -> Result<(), &'static str> {
    let host = match hosts[..] {
        [host] if is_loopback(host) => host,
        _ => return Err("The workbench answers only as 127.0.0.1 or localhost."),
    };
    let own = format!("http://{host}");
    match origins.iter().all(|origin| origin.eq_ignore_ascii_case(&own)) {
        true => Ok(()),
        false => Err("The workbench answers only its own page."),
    }
}

/// Any port will do, as a tunnel changes it. It is the name that DNS rebinding cannot fake.
fn is_loopback(host: &str) -> bool {
    let name = match host.rsplit_once(':') {
        Some((name, port)) if port.parse::<u16>().is_ok() => name,
        _ => host,
    };
    ["127.0.0.1", "localhost", "[::1]"].iter().any(|known| name.eq_ignore_ascii_case(known))
}
