"""The server that `optbook lab` starts, seen over HTTP."""

import json
import signal
import socket
from urllib.error import HTTPError
from urllib.parse import urlsplit
from urllib.request import ProxyHandler, Request, build_opener

import nbformat
import psutil
import pytest
from nbformat.v4 import new_code_cell, new_output


def api(address, path, body=None, *, token=True):
    url = urlsplit(address)
    request = Request(f"http://{url.netloc}/api/{path}?{url.query if token else ''}", body)
    with build_opener(ProxyHandler({})).open(request, timeout=120) as response:
        return json.load(response)


def showing(html):
    return new_code_cell("show()", outputs=[new_output("display_data", {"text/html": html})])


@pytest.fixture
def lab(start, tmp_path, write_notebook):
    write_notebook("lessons/0-start here.ipynb", showing("<b>ours</b>"))
    arguments = [tmp_path / "my wörk", "--from", tmp_path / "lessons", "--no-browser"]
    return lambda *more, **options: start("lab", *arguments, *more, **options)


def test_it_needs_a_token_and_stays_on_loopback_whatever_is_configured(lab, tmp_path):
    settings = {"ServerApp": {"ip": "127.0.0.2", "token": ""}, "IdentityProvider": {"token": ""}}
    (tmp_path / "jupyter_server_config.json").write_text(json.dumps(settings))
    server = lab(env={"JUPYTER_CONFIG_DIR": tmp_path, "PIP_NO_INDEX": "1"})
    address = server.address()

    assert urlsplit(address).path == "/lab/tree/0-start%20here.ipynb"
    assert list(api(address, "kernelspecs")["kernelspecs"]) == ["optbook"]
    with pytest.raises(HTTPError, match="403"):
        api(address, "contents", token=False)
    process = psutil.Process(server.process.pid)
    assert {c.laddr.ip for c in process.net_connections() if c.status == "LISTEN"} == {"127.0.0.1"}
    assert address.partition("token=")[2] not in " ".join(process.cmdline())


def test_two_start_at_once_and_open_the_contents(lab, write_notebook):
    write_notebook("lessons/contents.ipynb")
    addresses = [server.address() for server in [lab(), lab()]]
    assert len({urlsplit(address).port for address in addresses}) == 2
    for address in addresses:
        assert urlsplit(address).path == "/lab/tree/contents.ipynb"
        assert api(address, "contents/contents.ipynb")["type"] == "notebook"


def test_only_the_outputs_that_came_with_a_lesson_are_trusted(lab, tmp_path):
    address = lab().address()
    path = tmp_path / "my wörk/0-start here.ipynb"
    notebook = nbformat.read(path, 4)
    notebook.cells.append(showing("<b>a stranger's</b>"))
    nbformat.write(notebook, path)
    nbformat.write(notebook, path.with_name("other.ipynb"))

    def trust(name):
        cells = api(address, f"contents/{name}")["content"]["cells"]
        return [cell["metadata"]["trusted"] for cell in cells]

    assert trust("0-start%20here.ipynb") == [True, False]
    assert trust("other.ipynb") == [False, False]


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_stopping_it_stops_its_kernels(lab, stop):
    server = lab()
    assert api(server.address(), "kernels", b"{}")["name"] == "optbook"
    kernels = psutil.Process(server.process.pid).children(recursive=True)
    assert kernels
    server.process.send_signal(stop)
    assert server.process.wait(120) == 0
    assert psutil.wait_procs(kernels, timeout=30)[1] == []


def test_a_port_in_use_is_named(lab):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        server = lab(f"--port={port}")
        assert server.process.wait(120) == 2
    assert f"cannot listen on port {port}" in server.output()


def test_the_file_list_leaves_out_the_solutions(lab, tmp_path):
    (tmp_path / "lessons/0-start here.exercises.json").write_text("{}")
    listed = api(lab().address(), "contents")["content"]
    assert [entry["name"] for entry in listed] == ["0-start here.ipynb"]
    assert (tmp_path / "my wörk/0-start here.exercises.json").exists()
