//! The routes: the page's assets, what it starts from, and answers.

use std::sync::Arc;

use anyhow::Result;
use axum::Router;
use axum::body::Bytes;
use axum::extract::rejection::BytesRejection;
use axum::extract::{DefaultBodyLimit, State};
use axum::http::{HeaderMap, StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::routing::{get, post};
use axum::serve::ListenerExt;

use super::assets::{ASSETS, media_type};
use super::guard::guard;
use super::pool::{Failure, Pool};
use super::workspace::Start;

const JSON: &str = "application/json";

pub fn router(start: &Start, pool: Pool) -> Result<Router> {
    let fixed = |media_type: &'static str, content: Bytes| {
        get(move || async move { ([(header::CONTENT_TYPE, media_type)], content) })
    };
    let mut router = Router::new()
        .route("/api/start", fixed(JSON, serde_json::to_vec(start)?.into()))
        .route("/api/answer", post(answer));
    for &(name, content) in ASSETS {
        let path = format!("/{}", name.trim_start_matches("index.html"));
        router = router.route(&path, fixed(media_type(name), content.into()));
    }
    Ok(router
        .layer(DefaultBodyLimit::max(start.max_request_size))
        .layer(axum::middleware::from_fn(guard))
        .with_state(Arc::new(pool)))
}

pub async fn serve(listener: std::net::TcpListener, router: Router) -> Result<()> {
    let listener = tokio::net::TcpListener::from_std(listener)?.tap_io(|stream| {
        // Without this, an answer's last packet can wait 40 ms for an acknowledgement.
        let _ = stream.set_nodelay(true);
    });
    Ok(axum::serve(listener, router).await?)
}

async fn answer(
    State(pool): State<Arc<Pool>>,
    headers: HeaderMap,
    question: Result<Bytes, BytesRejection>,
) -> Response {
    // No form on another site can send this type.
    let media_type = headers.get(header::CONTENT_TYPE).and_then(|value| value.to_str().ok());
    if media_type.and_then(|text| text.split(';').next()).map(str::trim) != Some(JSON) {
        let reason = "a question is sent as application/json";
        return (StatusCode::UNSUPPORTED_MEDIA_TYPE, reason).into_response();
    }
    let question = match question {
        Ok(question) => question,
        Err(rejection) if rejection.status() == StatusCode::PAYLOAD_TOO_LARGE => {
            let reason = "the request is too large; raise --max-file-size";
            return (rejection.status(), reason).into_response();
        }
        Err(rejection) => return rejection.into_response(),
    };
    match pool.ask(question).await {
        Ok(answer) => ([(header::CONTENT_TYPE, JSON)], answer).into_response(),
        Err(failure) => {
            let status = match failure {
                Failure::Refused(_) => StatusCode::BAD_REQUEST,
                Failure::TooSlow(_) => StatusCode::UNPROCESSABLE_ENTITY,
                Failure::Busy => StatusCode::SERVICE_UNAVAILABLE,
                Failure::Lost(_) => StatusCode::INTERNAL_SERVER_ERROR,
            };
            (status, failure.to_string()).into_response()
        }
    }
}
