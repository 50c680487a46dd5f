"""`optbook lab`: JupyterLab on loopback, with a token, and with no word to the outside."""

import argparse
import os
import secrets
import signal
import socket
import sys
from contextlib import suppress
from pathlib import Path
from urllib.parse import quote

import nbformat
from jupyter_server.serverapp import ServerApp
from jupyter_server.services.contents.largefilemanager import AsyncLargeFileManager
from jupyterlab.labapp import LabApp
from nbformat import NotebookNode
from tornado.netutil import bind_sockets
from traitlets import Unicode
from traitlets.config import Config

from .. import KERNEL, WrongInput

LOOPBACK = "127.0.0.1"
USUAL_PORTS = range(8888, 8988)
UNWANTED_SERVER_EXTENSIONS = ["jupyter_lsp", "jupyterlab_jupytext"]


class Lessons(AsyncLargeFileManager):
    """Trusts the outputs that came with a lesson, and no others, so that they show in full."""

    originals = Unicode(help="The folder that the lessons were copied from.").tag(config=True)

    def mark_trusted_cells(self, nb: NotebookNode, path: str = "") -> None:
        shipped = []
        with suppress(OSError, ValueError):
            original = nbformat.read(Path(self.originals, path), as_version=4)
            shipped = [cell.outputs for cell in original.cells if cell.cell_type == "code"]
        super().mark_trusted_cells(nb, path)
        for cell in nb.cells:
            if cell.cell_type == "code" and cell.get("outputs") in shipped:
                cell.metadata.trusted = True


class Server(ServerApp):
    """Serves on sockets that are bound already.

    Jupyter looks for a free port a second before it binds it, and two servers that start together
    would choose the same.
    """

    sockets: list[socket.socket]

    def _find_http_port(self) -> None:
        pass

    def _bind_http_server_tcp(self) -> bool:
        self.http_server.add_sockets(self.sockets)
        return True


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser()
    parser.add_argument("folder", type=Path)
    parser.add_argument("originals", type=Path)
    parser.add_argument("--port", type=int)
    parser.add_argument("--no-browser", action="store_true")
    options = parser.parse_args(arguments)

    Server.sockets = listen(options.port)
    port = Server.sockets[0].getsockname()[1]
    token = secrets.token_hex(24)
    page = first_page(options.folder)
    os.chdir(options.folder)
    # JupyterLab takes its defaults and the plugins to leave out only from files: labconfig/.
    configured = [str(Path(__file__).parent), os.environ.get("JUPYTER_CONFIG_PATH")]
    os.environ["JUPYTER_CONFIG_PATH"] = os.pathsep.join(filter(None, configured))
    LabApp.serverapp_class = Server
    server = LabApp.initialize_server(
        # These outrank the user's own configuration, which may be for an open server.
        argv=[
            f"--ServerApp.ip={LOOPBACK}",
            f"--ServerApp.port={port}",
            f"--IdentityProvider.token={token}",
            f"--ServerApp.root_dir={options.folder}",
            "--ServerApp.base_url=/",
            "--ServerApp.certfile=",
            "--ServerApp.keyfile=",
            f"--LabApp.default_url={page}",
            f"--LabApp.open_browser={has_desktop() and not options.no_browser}",
            f"--ServerApp.open_browser={has_desktop() and not options.no_browser}",
        ],
        config=defaults(options.folder, options.originals),
    )
    signal.signal(signal.SIGINT, lambda *_: server.stop(from_signal=True))
    address = f"http://{LOOPBACK}:{port}{page}?token={token}"
    print(f"\nJupyterLab is running at\n\n    {address}\n\nPress Ctrl-C to stop it.", flush=True)
    server.start()
    return 0


def listen(port: int | None) -> list[socket.socket]:
    if port is None:
        for usual in USUAL_PORTS:
            with suppress(OSError):
                return bind_sockets(usual, LOOPBACK)
    try:
        return bind_sockets(port or 0, LOOPBACK)
    except OSError as error:
        raise WrongInput(
            f"cannot listen on port {port} ({error.strerror}); choose another, or leave --port out"
        ) from None


def first_page(folder: Path) -> str:
    candidates = [*folder.glob("contents.ipynb"), *sorted(folder.glob("0-*.ipynb"))]
    return f"/lab/tree/{quote(candidates[0].name)}" if candidates else "/lab"


def has_desktop() -> bool:
    """Without one, Python would start a text browser that takes over the terminal."""
    signs = ["BROWSER", "DISPLAY", "WAYLAND_DISPLAY"]
    return sys.platform in ("darwin", "win32") or any(map(os.environ.get, signs))


def defaults(folder: Path, originals: Path) -> Config:
    config = Config()
    config.ServerApp.allow_root = True
    config.ServerApp.log_level = config.LabApp.log_level = "ERROR"
    config.ServerApp.contents_manager_class = Lessons
    config.ServerApp.jpserver_extensions = dict.fromkeys(UNWANTED_SERVER_EXTENSIONS, False)
    config.Lessons.originals = str(originals)
    # Beside each lesson in the file list, its solutions would be one slip of the mouse away.
    config.Lessons.hide_globs = ["*.exercises.json", "__pycache__", ".DS_Store", "*~"]
    config.MappingKernelManager.default_kernel_name = KERNEL
    config.KernelSpecManager.allowed_kernelspecs = {KERNEL}
    config.LabApp.news_url = None
    config.LabApp.check_for_updates_class = "jupyterlab.NeverCheckForUpdate"
    config.LabApp.extension_manager = "readonly"
    # The open tabs belong to this folder, not to the user's other JupyterLab.
    config.LabApp.workspaces_dir = str(folder / ".optbook" / "workspaces")
    return config
