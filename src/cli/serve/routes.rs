//! The routes: the page's assets, what it starts from, answers, and the decisions on a corpus.

use chartwood::read::{Encoding, decode};

use super::assets::{ASSETS, media_type};
use super::corpus::Treebanking;
use super::http::{JSON, Request, Response};
use super::pool::{Failure, Pool};
use super::workspace::Start;

pub struct Routes {
    pub start: Start,
    pub pool: Pool,
    pub treebanking: Option<Treebanking>,
}

impl Routes {
    pub fn respond(&self, request: &mut Request<'_>) -> Result<Response, Response> {
        let (path, max_size) = (request.path.clone(), self.start.max_request_size);
        let corpus = || self.treebanking.as_ref().ok_or(Response::error(404, "there is no corpus"));
        let asset = ASSETS.iter().find(|(name, _)| {
            path.strip_prefix('/') == Some(name.trim_start_matches("index.html"))
        });
        match (request.method.as_str(), path.as_str(), asset) {
            ("GET" | "HEAD", _, Some(&(name, content))) => {
                Ok(Response::ok(media_type(name), content))
            }
            ("GET" | "HEAD", "/api/start", _) => Ok(Response::json(&self.start)),
            ("GET" | "HEAD", "/api/corpus", _) => corpus()?.list(),
            ("GET" | "HEAD", "/api/treebank", _) => corpus()?.export(),
            ("POST", "/api/decide", _) => corpus()?.decide(&request.body(JSON, max_size)?),
            ("POST", "/api/answer", _) => self.answer(request),
            ("POST", "/api/decode", _) => {
                let bytes = request.body("application/octet-stream", max_size)?;
                let read = decode("", bytes, Encoding::default());
                Ok(Response::json(&read.map_err(|error| Response::error(400, error.message))?.text))
            }
            (_, "/api/start" | "/api/answer" | "/api/decide" | "/api/decode", _)
            | (_, _, Some(_)) => Err(Response::error(405, "this route takes another method")),
            _ => Err(Response::error(404, "there is no such route")),
        }
    }

    fn answer(&self, request: &mut Request<'_>) -> Result<Response, Response> {
        let question = request.body(JSON, self.start.max_request_size)?;
        let answer = self.pool.ask(&question, &|| request.is_abandoned()).map_err(|failure| {
            let status = match failure {
                Failure::Refused(_) | Failure::Abandoned => 400,
                Failure::TooSlow(_) => 422,
                Failure::Busy => 503,
                Failure::Lost(_) => 500,
            };
            Response::error(status, failure)
        })?;
        Ok(Response::ok(JSON, answer))
    }
}
