"""What the server refuses. Every request goes to the one that the fixture started on loopback."""

import asyncio
import http.client
from urllib.parse import quote, urlsplit

import psutil
import pytest
from starlette.requests import Request

from ramgt.app import transfers
from ramgt.app.server import serve
from ramgt.archive.hashing import list_files
from ramgt.errors import InputError
from tests.app.without_browser import blank_page
from tests.pipeline.helpers import SUMMARY, build, write_study

WEBSOCKET = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "c3ludGhldGljLW5vbmNlIQ==",
}
BATCH = "0123abcd"


@pytest.fixture(scope="module")
def ask(served):
    address = urlsplit(served[1])
    build(write_study(served[0], "summary", SUMMARY), served[0] / "results")

    def request(path, headers=None, method="GET", body=None, token=address.path):
        connection = http.client.HTTPConnection(address.hostname, address.port, timeout=120)
        connection.request(method, token + path, body, headers or {})
        response = connection.getresponse()
        response.body = response.read()
        connection.close()
        return response

    return request


@pytest.mark.parametrize(
    ("path", "headers", "method", "status"),
    [
        ("", {}, "GET", 200),
        ("static/app.js", {}, "GET", 200),
        ("websocket/", WEBSOCKET, "GET", 101),
        ("download/pdf?path=results/summary", {}, "GET", 200),
        (f"upload/{BATCH}?name=a.csv", {}, "PUT", 200),
        ("act", {}, "POST", 200),
    ],
)
def test_each_request_needs_the_token_our_host_and_our_origin(
    ask, served, path, headers, method, status
):
    own = urlsplit(served[1])
    for token in ("/", "/wrong/", own.path[:-2] + "/"):
        assert ask(path, headers, method, token=token).status == 403
    for foreign in (
        {"Host": f"elsewhere.invalid:{own.port}"},
        {"Origin": "http://elsewhere.invalid"},
        {"Origin": f"http://127.0.0.1:{own.port + 1}"},
        {"Origin": "null"},
    ):
        assert ask(path, headers | foreign, method).status == 403
    assert ask(path, headers | {"Origin": f"http://{own.netloc}"}, method).status == status


def test_it_listens_on_loopback_only(served):
    [server] = [one for one in psutil.Process().children() if str(served[0]) in one.cmdline()]
    listening = [one.laddr for one in server.net_connections() if one.status == "LISTEN"]
    assert listening == [("127.0.0.1", urlsplit(served[1]).port)]


def test_the_page_may_load_nothing_from_elsewhere_and_a_report_is_sandboxed(ask):
    assert ask("").getheader("Content-Security-Policy").startswith("default-src 'self';")
    stored = ask("download/html?path=results/summary").getheader("Content-Security-Policy")
    assert stored.startswith("sandbox; default-src 'none';")


def test_downloads_stay_in_the_folder(ask, served):
    folder = served[0]
    outside = build(
        write_study(folder.parent, "secret", SUMMARY), folder.parent / "out"
    ).destination
    (folder / "link").symlink_to(outside)
    linked = build(folder / "summary.yaml", folder / "linked").destination
    (linked / "report.pdf").unlink()
    (linked / "report.pdf").symlink_to(outside / "report.pdf")
    for path in ("../out/secret", str(outside), "link", "linked/summary", "a\0b"):
        assert ask(f"download/pdf?path={quote(path)}").status == 403
    assert ask("download/study?path=../secret.yaml").status == 403
    assert ask("download/study?path=summary.yaml").body.decode() == SUMMARY


def test_an_uploads_name_is_not_trusted(ask, served):
    names = [
        "../../../up.csv",
        "/abs.csv",
        "..\\win.csv",
        ".hidden",
        "a*[1]\n.csv",
        "x" * 999,
        "..",
    ]
    for name in names:
        assert ask(f"upload/{BATCH}ff?name={quote(name)}", method="PUT", body=b"1").status == 200
    [batch] = served[0].glob(f".ramgt-*/uploads/{BATCH}ff")
    assert set(list_files(batch)) == {
        *("up.csv", "abs.csv", "win.csv", "hidden", "a__1__.csv", "x" * 120, "file")
    }
    assert ask(f"upload/{BATCH}ff?name=up.csv", method="PUT", body=b"2").status == 400
    assert (batch / "up.csv").read_bytes() == b"1"
    assert ask("upload/..?name=a.csv", method="PUT").status == 400
    assert ask("session/a/upload/b", method="POST").status == 404


def test_a_name_that_must_be_kept_is_kept_or_refused(ask, served):
    def put(name):
        return ask(f"upload/{BATCH}ee?exact=1&name={quote(name)}", method="PUT", body=b"1").status

    assert put("inputs/readings [final].csv") == 200
    assert {put(name) for name in ("../up.csv", "/abs.csv", "..\\win.csv", ".hidden", "")} == {400}
    [batch] = served[0].glob(f".ramgt-*/uploads/{BATCH}ee")
    assert list_files(batch) == ["inputs/readings [final].csv"]


def test_an_upload_that_declares_too_much_is_refused_at_once(ask):
    refused = ask(f"upload/{BATCH}?name=big.csv", {"Content-Length": "500000001"}, "PUT")
    assert refused.status == 413 and b"500 MB" in refused.body


def test_uploads_keep_to_the_limits_whatever_they_declare(tmp_path, monkeypatch):
    for name, limit in (("MAX_FILE_BYTES", 10), ("MOST_BYTES", 15), ("MOST_FILES", 3)):
        monkeypatch.setattr(transfers, name, limit)
    receiver = transfers.Transfers(blank_page(tmp_path))

    def put(name, size):
        async def receive():
            return {"type": "http.request", "body": b"x" * size}

        scope = {"type": "http", "headers": [], "path_params": {"batch": BATCH}}
        request = Request(scope | {"query_string": f"name={name}".encode()}, receive)
        return asyncio.run(receiver.upload(request)).status_code

    sizes = {"a": 11, "b": 10, "c": 6, "d": 4, "e": 0, "f": 0}
    assert [put(name, size) for name, size in sizes.items()] == [413, 200, 413, 200, 200, 413]
    assert list_files(tmp_path / ".scratch" / "uploads" / BATCH) == ["b", "d", "e"]


def test_it_does_not_start_in_a_result_folder_or_on_its_own_busy_port(ask, served):
    with pytest.raises(InputError, match="is a result folder"):
        serve(served[0] / "results" / "summary", 0, print)
    with pytest.raises(InputError, match="Leave --port out"):
        serve(served[0], urlsplit(served[1]).port, print)
