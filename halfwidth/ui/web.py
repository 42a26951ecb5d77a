"""What the server answers beside Streamlit's own addresses: scripts, and the frames of charts."""

import asyncio
import json
import threading
import webbrowser
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path

import plotly
import streamlit as st
from starlette.concurrency import run_in_threadpool
from starlette.requests import ClientDisconnect, Request
from starlette.responses import FileResponse, JSONResponse, PlainTextResponse, Response
from starlette.routing import Route

from halfwidth.ui import frames, housekeeping, internals

PREFIX = "halfwidth"
MOST_FRAME_BYTES = 16 * 1024  # a request holds one setting's name, and up to five numbers
PLOTLY = f"plotly-{plotly.__version__}.js"
SCRIPTS = {path.name: path for path in Path(__file__).with_name("scripts").glob("*.js")} | {
    PLOTLY: Path(plotly.__file__).parent / "package_data" / "plotly.min.js"
}


def loader(script: str) -> str:
    """The code of a component that hands over to one of the scripts, with Plotly's address."""
    return f"""
const address = (name) => new URL(`{PREFIX}/${{name}}`, document.baseURI).href;
export default async (component) =>
  (await import(address("{script}"))).default(component, address("{PLOTLY}"));
"""


def _script(request: Request) -> Response:
    name = request.path_params["name"]
    if name not in SCRIPTS:
        return Response(status_code=404)
    keeping = "max-age=31536000, immutable" if name == PLOTLY else "no-cache"
    # The type is given, since the Windows registry often calls a script plain text.
    return FileResponse(
        SCRIPTS[name], media_type="text/javascript", headers={"Cache-Control": keeping}
    )


async def _small_body(request: Request) -> bytes | None:
    """None as soon as it is known to be too large. One that comes in chunks states no length."""
    if int(request.headers.get("Content-Length", 0)) > MOST_FRAME_BYTES:
        return None
    body = b""
    async for chunk in request.stream():
        if len(body) + len(chunk) > MOST_FRAME_BYTES:
            return None
        body += chunk
    return body


async def _frame(request: Request) -> Response:
    try:
        body = await _small_body(request)
        if body is None:
            return PlainTextResponse(f"The limit is {MOST_FRAME_BYTES:,} bytes.", 413)
        stage = frames.stage_of(request.headers.get("Halfwidth-Stage", ""))
        if stage is None:
            return Response(status_code=404)
        question = stage.understood(json.loads(body))
    except (ValueError, RecursionError, ClientDisconnect):
        return PlainTextResponse("This is no request for a frame of that chart.", 400)
    try:
        frame = await run_in_threadpool(stage.frame, *question)
    except (ValueError, LookupError, ArithmeticError):
        # Settings that allow no chart. The browser keeps its last, and a release gives the reason.
        return Response(status_code=204)
    # On this machine, compressing a frame takes longer than sending it.
    local = request.client and request.client.host in ("127.0.0.1", "::1")
    return JSONResponse(frame, headers={"Content-Encoding": "identity"} if local else None)


def routes() -> list[Route]:
    root = "/".join(filter(None, [st.get_option("server.baseUrlPath").strip("/"), PREFIX]))
    return [
        Route(f"/{root}/frame", _frame, methods=["POST"]),
        Route(f"/{root}/{{name}}", _script),
    ]


def _open_browser() -> None:
    """Streamlit does this itself only for an app that has no addresses of its own."""
    host = st.get_option("server.address")
    host = "localhost" if host in (None, "0.0.0.0", "::") else f"[{host}]" if ":" in host else host
    scheme = "https" if st.get_option("server.sslCertFile") else "http"
    path = st.get_option("server.baseUrlPath").strip("/")
    address = f"{scheme}://{host}:{st.get_option('server.port')}/{path}"
    threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()


@asynccontextmanager
async def lifespan(app: object) -> AsyncIterator[None]:
    housekeeping.store()  # so that bad terms of keeping stop the server now
    internals.keep_uploads_off_the_disk()
    sweeping = asyncio.create_task(housekeeping.sweep_forever())
    if not st.get_option("server.headless"):
        _open_browser()
    yield
    sweeping.cancel()
