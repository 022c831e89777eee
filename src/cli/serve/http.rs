//! As much HTTP/1.1 as one page needs: a thread for each connection, and one request on it.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use super::guard;

const MAX_CONNECTIONS: usize = 256;
const MAX_HEAD_SIZE: u64 = 64 << 10;
const MAX_HEADERS: usize = 100;
/// A connection that is silent for this long in the middle of a request or a response is closed.
const PATIENCE: Duration = Duration::from_secs(30);
/// How long the rest of a refused request is waited for.
const LINGER: Duration = Duration::from_millis(500);

pub const JSON: &str = "application/json";
pub const TEXT: &str = "text/plain; charset=utf-8";

/// A request whose body is not yet read.
pub struct Request<'s> {
    pub method: String,
    /// Without its query.
    pub path: String,
    headers: Vec<(String, String)>,
    reader: BufReader<&'s TcpStream>,
}

pub struct Response {
    status: u16,
    media_type: &'static str,
    body: Vec<u8>,
}

impl Response {
    pub fn ok(media_type: &'static str, body: impl Into<Vec<u8>>) -> Self {
        Self { status: 200, media_type, body: body.into() }
    }

    pub fn json(value: &impl serde::Serialize) -> Self {
        match serde_json::to_vec(value) {
            Ok(json) => Self::ok(JSON, json),
            Err(error) => Self::error(500, error),
        }
    }

    pub fn error(status: u16, reason: impl ToString) -> Self {
        Self { status, ..Self::ok(TEXT, reason.to_string()) }
    }

    fn write(&self, mut stream: &TcpStream, has_body: bool) -> io::Result<()> {
        let Self { status, media_type, body } = self;
        let phrase = if *status == 200 { "OK" } else { "Error" };
        let mut head = format!("HTTP/1.1 {status} {phrase}\r\nconnection: close\r\n");
        head += &format!("content-type: {media_type}\r\ncontent-length: {}\r\n", body.len());
        head.extend(guard::HEADERS.map(|(name, value)| format!("{name}: {value}\r\n")));
        stream.write_all((head + "\r\n").as_bytes())?;
        stream.write_all(if has_body { body } else { &[] })
    }
}

impl From<io::Error> for Response {
    fn from(error: io::Error) -> Self {
        Self::error(400, format_args!("the request cannot be read: {error}"))
    }
}

/// Answers the requests that pass the guard, until the process is ended.
pub fn serve(listener: &TcpListener, respond: impl Fn(&mut Request<'_>) -> Response + Sync) {
    let (open, respond) = (&AtomicUsize::new(0), &respond);
    std::thread::scope(|scope| {
        loop {
            // Further connections wait in the system's queue.
            let has_room = open.load(Ordering::Relaxed) < MAX_CONNECTIONS;
            let Some((stream, _)) = has_room.then(|| listener.accept().ok()).flatten() else {
                std::thread::sleep(Duration::from_millis(10));
                continue;
            };
            open.fetch_add(1, Ordering::Relaxed);
            let talk = move || {
                // If the other side is gone, there is nobody to tell.
                let _ = exchange(&stream, respond);
                open.fetch_sub(1, Ordering::Relaxed);
            };
            if std::thread::Builder::new().spawn_scoped(scope, talk).is_err() {
                open.fetch_sub(1, Ordering::Relaxed);
            }
        }
    })
}

fn exchange(stream: &TcpStream, respond: &dyn Fn(&mut Request<'_>) -> Response) -> io::Result<()> {
    // Without this, an answer's last packet can wait 40 ms for an acknowledgement.
    stream.set_nodelay(true)?;
    stream.set_read_timeout(Some(PATIENCE))?;
    stream.set_write_timeout(Some(PATIENCE))?;
    // A browser opens connections ahead of need, and must find no response waiting on them.
    if stream.peek(&mut [0])? == 0 {
        return Ok(());
    }
    match Request::read(stream) {
        Ok(mut request) => match guard::check(request.headers("host"), request.headers("origin")) {
            Ok(()) => respond(&mut request).write(stream, request.method != "HEAD")?,
            Err(reason) => Response::error(403, reason).write(stream, true)?,
        },
        Err(error) => Response::from(error).write(stream, true)?,
    }
    // To close with bytes unread would reset the connection, and the response could be lost.
    stream.shutdown(Shutdown::Write)?;
    stream.set_read_timeout(Some(LINGER))?;
    io::copy(&mut stream.take(1 << 20), &mut io::sink()).map(drop)
}

impl<'s> Request<'s> {
    fn read(stream: &'s TcpStream) -> io::Result<Self> {
        let (mut reader, mut head) = (BufReader::new(stream).take(MAX_HEAD_SIZE), Vec::new());
        while !(head.ends_with(b"\n\r\n") || head.ends_with(b"\n\n")) {
            if reader.read_until(b'\n', &mut head)? == 0 {
                return Err(io::Error::other("its head does not end"));
            }
        }
        let mut headers = [httparse::EMPTY_HEADER; MAX_HEADERS];
        let mut parsed = httparse::Request::new(&mut headers);
        parsed.parse(&head).map_err(io::Error::other)?;
        let headers = parsed.headers.iter().map(|header| {
            (header.name.to_ascii_lowercase(), String::from_utf8_lossy(header.value).into_owned())
        });
        Ok(Self {
            method: parsed.method.unwrap_or_default().into(),
            path: parsed.path.and_then(|path| path.split('?').next()).unwrap_or_default().into(),
            headers: headers.collect(),
            reader: reader.into_inner(),
        })
    }

    /// The values of a header, whose name is given in lower case.
    fn headers(&self, name: &str) -> Vec<&str> {
        let named = self.headers.iter().filter(|(own, _)| own == name);
        named.map(|(_, value)| value.as_str()).collect()
    }

    /// The body. `media_type` must be one that no form on another site can send.
    pub fn body(&mut self, media_type: &str, max_size: usize) -> Result<Vec<u8>, Response> {
        let sent = self.headers("content-type").first().and_then(|text| text.split(';').next());
        if sent.map(str::trim) != Some(media_type) {
            return Err(Response::error(415, format_args!("a request is sent as {media_type}")));
        }
        let length = match (&self.headers("content-length")[..], self.headers("transfer-encoding"))
        {
            ([], codings) if codings == ["chunked"] => None,
            ([], codings) if codings.is_empty() => Some(0),
            ([length], codings) if codings.is_empty() => {
                Some(length.parse().map_err(io::Error::other)?)
            }
            _ => return Err(io::Error::other("its length is unclear").into()),
        };
        if !self.headers("expect").is_empty() {
            self.reader.get_mut().write_all(b"HTTP/1.1 100 Continue\r\n\r\n")?;
        }
        let mut body = Vec::new();
        loop {
            let size = length.map_or_else(|| self.chunk_size(!body.is_empty()), Ok)?;
            if size > (max_size - body.len()) as u64 {
                return Err(Response::error(
                    413,
                    "the request is too large; raise --max-file-size",
                ));
            }
            if ((&mut self.reader).take(size).read_to_end(&mut body)? as u64) < size {
                return Err(io::Error::from(io::ErrorKind::UnexpectedEof).into());
            }
            if length.is_some() || size == 0 {
                break;
            }
        }
        Ok(body)
    }

    fn chunk_size(&mut self, follows_chunk: bool) -> io::Result<u64> {
        let mut line = Vec::new();
        for _ in 0..=u8::from(follows_chunk) {
            line.clear();
            (&mut self.reader).take(MAX_HEAD_SIZE).read_until(b'\n', &mut line)?;
        }
        match httparse::parse_chunk_size(&line) {
            Ok(httparse::Status::Complete((_, size))) => Ok(size),
            _ => Err(io::Error::other("a chunk has no size")),
        }
    }

    /// Whether the other side has hung up.
    pub fn is_abandoned(&self) -> bool {
        let mut stream = *self.reader.get_ref();
        let read = stream.set_nonblocking(true).and_then(|()| stream.read(&mut [0; 64]));
        let is_open =
            read.map_or_else(|error| error.kind() == io::ErrorKind::WouldBlock, |n| n > 0);
        stream.set_nonblocking(false).is_err() || !is_open
    }
}
