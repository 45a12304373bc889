//! `idlp lsp`: the language server.

mod answers;
mod colours;
mod counts;
mod files;
mod project;
mod workspace;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use lsp_types::{
    DidChangeTextDocumentParams, DidCloseTextDocumentParams, DidOpenTextDocumentParams,
};
use serde_json::{Value, from_value, json};

use self::workspace::Workspace;
use super::report::{self, Failure, Status};

/// The grammar is compiled once typing has paused for this long.
const PAUSE: Duration = Duration::from_millis(150);

/// Serve an editor by the Language Server Protocol, on standard input and output
#[derive(clap::Args)]
#[command(after_help = "Example, as the command in an editor's settings:\n  idlp lsp")]
pub struct Args {
    /// Changes nothing; some editors pass it
    #[arg(long)]
    stdio: bool,
}

pub fn run(_: &Args) -> Result<Status, Failure> {
    super::memory::share_heap();
    let (connection, threads) = Connection::stdio();
    let served = serve(&connection);
    drop(connection);
    // After a fault the reader may still wait for input.
    let status = served.map_err(|why| Failure::Other(format!("the editor's connection: {why}")))?;
    threads.join()?;
    Ok(status)
}

fn serve(connection: &Connection) -> Result<Status, Box<dyn std::error::Error>> {
    let (id, client) = connection.initialize_start()?;
    let about = json!({ "name": "idlp", "version": env!("CARGO_PKG_VERSION") });
    let result = json!({ "capabilities": answers::capabilities(), "serverInfo": about });
    connection.initialize_finish(id, result)?;
    let refreshes = client["capabilities"]["workspace"]["inlayHint"]["refreshSupport"] == true;
    let (mut workspace, mut asked) = (Workspace::default(), 0);
    loop {
        let wait = if workspace.is_stale {
            PAUSE
        } else if workspace.is_counting() {
            Duration::ZERO
        } else {
            Duration::MAX
        };
        let send = |message: Message| connection.sender.send(message);
        match connection.receiver.recv_timeout(wait) {
            Ok(Message::Request(request)) if connection.handle_shutdown(&request)? => {
                return Ok(Status::Success);
            }
            Ok(Message::Request(request)) => send(respond(&mut workspace, request).into())?,
            Ok(Message::Notification(notification)) => {
                if let Err(error) = take_note(&mut workspace, notification) {
                    report::Message::warning(format!("a notification was skipped: {error}"))
                        .print();
                }
            }
            Ok(Message::Response(_)) => {}
            // The protocol asks for status 1 after an end without `shutdown`.
            Err(error) if error.is_disconnected() => return Ok(Status::Miss),
            Err(_) => {
                let was_counting = workspace.is_counting();
                if catch_unwind(AssertUnwindSafe(|| workspace.work())).is_err() {
                    workspace.give_up();
                }
                if refreshes && was_counting && !workspace.is_counting() {
                    asked += 1;
                    let method = "workspace/inlayHint/refresh".to_owned();
                    send(Request::new(asked.into(), method, ()).into())?;
                }
            }
        }
        for diagnostics in workspace.news() {
            send(Notification::new("textDocument/publishDiagnostics".into(), diagnostics).into())?;
        }
    }
}

/// A bug costs one answer, and not the editor's session.
fn respond(workspace: &mut Workspace, Request { id, method, params }: Request) -> Response {
    let answer = catch_unwind(AssertUnwindSafe(|| answers::answer(workspace, &method, params)));
    match answer.unwrap_or_else(|_| Err((ErrorCode::InternalError, "idlp has a bug".into()))) {
        Ok(answer) => Response::new_ok::<Value>(id, answer),
        Err((code, why)) => Response::new_err(id, code as i32, why),
    }
}

fn take_note(
    workspace: &mut Workspace,
    Notification { method, params }: Notification,
) -> serde_json::Result<()> {
    match &*method {
        "textDocument/didOpen" => {
            let document = from_value::<DidOpenTextDocumentParams>(params)?.text_document;
            workspace.set(document.uri, Some(document.text));
        }
        "textDocument/didChange" => {
            let mut params: DidChangeTextDocumentParams = from_value(params)?;
            if let Some(whole) = params.content_changes.pop() {
                workspace.set(params.text_document.uri, Some(whole.text));
            }
        }
        "textDocument/didClose" => {
            workspace
                .set(from_value::<DidCloseTextDocumentParams>(params)?.text_document.uri, None);
        }
        "textDocument/didSave" | "workspace/didChangeWatchedFiles" => workspace.is_stale = true,
        _ => {}
    }
    Ok(())
}
