"""Downloading a named corpus, from a server on the loopback interface."""

import hashlib
import io
import tarfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from unitcat.corpus import sources
from unitcat.corpus.labels import find_festival_utterances
from unitcat.corpus.sources import find_corpus
from unitcat.errors import UnitcatError

TOP = "cmu_us_slt_arctic"


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests += 1
        time.sleep(0.05)  # long enough for a second download to begin, if nothing stops it
        self.send_response(200)
        self.send_header("Content-Length", str(len(self.server.body) + self.server.missing))
        self.end_headers()
        self.wfile.write(self.server.body)

    def log_message(self, *args):
        pass


@pytest.fixture(autouse=True)
def server(tmp_path, monkeypatch):
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.requests = server.missing = 0
        monkeypatch.setattr(sources, "_SERVER", f"http://127.0.0.1:{server.server_port}")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setenv("UNITCAT_CACHE", str(tmp_path / "cache"))
        monkeypatch.delenv("UNITCAT_DATA", raising=False)
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture
def offer(server, monkeypatch):
    def offer(*names, link=None):
        archive = io.BytesIO()
        with tarfile.open(fileobj=archive, mode="w:bz2") as out:
            if link:
                member = tarfile.TarInfo(f"{TOP}/lab")
                member.type, member.linkname = tarfile.SYMTYPE, str(link)
                out.addfile(member)
            for name in (f"{TOP}/wav/a.wav", *names):
                member = tarfile.TarInfo(name)
                member.size = 4
                out.addfile(member, io.BytesIO(b"data"))
        server.body = archive.getvalue()
        monkeypatch.setitem(sources._CHECKSUMS, "slt", hashlib.sha256(server.body).hexdigest())

    return offer


def test_two_first_uses_download_once(server, offer):
    offer(f"{TOP}/mcep/unneeded")
    with ThreadPoolExecutor(2) as pool:
        first, second = pool.map(find_corpus, ["slt", "slt"])
    assert first == second == find_corpus("slt", download=False) and server.requests == 1
    assert [path.name for path in first.parent.rglob("*") if path.is_file()] == ["a.wav"]


def test_the_data_folder_comes_first(server, tmp_path, monkeypatch):
    with pytest.raises(UnitcatError, match="UNITCAT_DATA"):
        find_corpus("slt", download=False)
    (tmp_path / TOP).mkdir()
    monkeypatch.setenv("UNITCAT_DATA", str(tmp_path))
    assert find_corpus("slt") == tmp_path / TOP and server.requests == 0


@pytest.mark.parametrize(
    ("extra", "missing", "message"), [(b"!", 0, "checksum"), (b"", 9, "cannot download")]
)
def test_a_bad_download_leaves_nothing_and_can_be_tried_again(
    server, offer, tmp_path, extra, missing, message
):
    offer()
    server.body, server.missing = server.body + extra, missing
    with pytest.raises(UnitcatError, match=f"{message}.*UNITCAT_DATA.*{TOP}"):
        find_corpus("slt")
    assert not list((tmp_path / "cache" / "corpora").iterdir())
    offer()
    server.missing = 0
    assert (find_corpus("slt") / "wav" / "a.wav").read_bytes() == b"data"


@pytest.mark.parametrize("name", [f"{TOP}/wav/../../../escaped", "{}/escaped", f"{TOP}/wav/..\\..\\escaped"])
def test_a_member_cannot_leave_its_folder(offer, tmp_path, name):
    offer(name.format(tmp_path))
    with pytest.raises(UnitcatError, match="outside its folder"):
        find_corpus("slt")
    assert not list(tmp_path.rglob("*escaped")) and not (tmp_path / "cache" / "corpora" / TOP).exists()


def test_nothing_is_written_through_a_link(offer, tmp_path):
    offer(f"{TOP}/lab/a.lab", link=tmp_path)
    assert (find_corpus("slt") / "lab" / "a.lab").exists() and not (tmp_path / "a.lab").exists()


def test_the_paper_preset_finds_the_utterance_files(offer):
    offer(f"{TOP}/festival/utts/a.utt", f"{TOP}/festival/trees/unneeded")
    folder = find_corpus("slt")
    assert find_festival_utterances(folder) == folder / "festival" / "utts"
    assert not (folder / "festival" / "trees").exists()
