"""The recorder, as its page uses it: takes, warnings, retakes and scripts."""

import json
import shutil
from itertools import pairwise

import numpy as np
import pytest
import soundfile
from checkout import ROOT
from test_serving import ask

from unitcat.apps._prompts import OWN_SCRIPT
from unitcat.apps.recording import record
from unitcat.corpus.layout import read_corpus, read_prompts
from unitcat.dsp.audio import read_audio, resample
from unitcat.errors import UnitcatError, UnitcatWarning
from unitcat.text.frontend import transcript
from unitcat.text.phones import PHONEMES

RATE = 48000


@pytest.fixture(scope="module")
def takes(small_corpus):
    """Texts, each with its sound and half a second of a quiet room at both ends."""
    rng, found = np.random.default_rng(0), []
    for take in small_corpus.takes[:5]:
        samples = np.pad(resample(read_audio(take.audio, 16000)[0], 16000, RATE), RATE // 2)
        found.append((take.text, (0.5 * samples + rng.normal(0, 1e-4, len(samples))).astype(np.float32)))
    return found


@pytest.fixture
def start(tmp_path, takes):
    (tmp_path / "script.txt").write_text("\n".join(text for text, _ in takes))
    return lambda: record(tmp_path / "mine", script=tmp_path / "script.txt", port=0)


def get(server, path, method="GET"):
    return json.loads(ask(server, method, path)[1])


def put(server, number, samples, **changes):
    query = {"rate": RATE, "fingerprint": get(server, f"/prompts/{number}")["fingerprint"]} | changes
    path = f"/takes/{number}?" + "&".join(f"{name}={value}" for name, value in query.items())
    return json.loads(ask(server, "PUT", path, np.asarray(samples, "<f4").tobytes())[1])


def test_takes_are_saved_losslessly_and_the_work_resumes(tmp_path, start, takes):
    with start() as server:
        assert get(server, "/prompts/next")["number"] == 0
        views = [put(server, number, takes[number][1]) for number in (0, 2)]
    assert [view["faults"] for view in views] == [{}, {}] and 0 < views[0]["diphones"] < views[1]["diphones"]
    corpus = read_corpus(tmp_path / "mine")
    assert [take.text for take in corpus.takes] == [takes[0][0], takes[2][0]] and not corpus.skipped
    samples, rate = soundfile.read(corpus.takes[1].audio)
    assert rate == RATE and np.abs(samples - takes[2][1]).max() <= 2**-23
    speech = sum(len(takes[number][1]) / RATE - 1 for number in (0, 2))
    with start() as server:
        view = get(server, "/prompts/next")
        assert (view["number"], view["waiting"], view["diphones"]) == (3, 3, views[1]["diphones"])
        assert 60 * view["minutes"] == pytest.approx(speech, abs=1)
        for number in (3, 4):
            put(server, number, takes[number][1])
        assert get(server, "/prompts/next")["number"] == 1  # the one that was passed over


def middle(samples):
    """The loudest sample near the middle."""
    return len(samples) // 2 + np.abs(samples[len(samples) // 2 :][: RATE // 4]).argmax()


SPOILERS = {
    "clipping": lambda x, other: (2 * x / np.abs(x).max()).clip(-1, 1),
    "clipping, turned down": lambda x, other: 0.3 * (3 * x / np.abs(x).max()).clip(-1, 1),
    "noise": lambda x, other: x + np.random.default_rng(0).normal(0, 0.3 * x.std(), len(x)),
    "noise of the mains": lambda x, other: (
        x + 0.2 * x.std() * np.sin(np.arange(len(x)) * 2 * np.pi * 100 / RATE)
    ),
    "end": lambda x, other: x[: middle(x)],
    "start": lambda x, other: x[middle(x) :],
    "quiet": lambda x, other: 0.015 * x / np.abs(x).max(),
    "silence": lambda x, other: 0 * x,
    "silence, with hiss": lambda x, other: np.random.default_rng(0).normal(0, 0.01, len(x)),
    "misread": lambda x, other: other,
    "misread, by starting again": lambda x, other: np.concatenate([x[: middle(x)], x]),
}


@pytest.mark.parametrize("fault", SPOILERS)
def test_a_fault_is_named_at_once_and_the_take_is_kept(tmp_path, start, takes, fault):
    with start() as server:
        view = put(server, 0, SPOILERS[fault](takes[0][1], takes[1][1]))
    kind = fault.replace(",", "").split()[0]
    assert set(view["faults"]) - {"misread"} == {kind} - {"misread"} and kind in view["faults"]
    assert (tmp_path / "mine" / "take_0001.wav").exists()


def peaks(folder):
    return sorted(round(float(np.abs(read_audio(path)[0]).max()), 2) for path in folder.rglob("*.wav"))


def test_no_take_is_ever_lost(tmp_path, start, takes):
    sound, folder = takes[0][1] / np.abs(takes[0][1]).max(), tmp_path / "mine"
    for level in (0.1, 0.2, 0.3):
        with start() as server:
            view = put(server, 0, level * sound)
    with start() as server:
        for level in (0.2, 0.3):
            assert get(server, "/takes/0/swap", "POST")["earlier"] == view["earlier"] == 2
            (take,) = read_corpus(folder).takes
            assert np.abs(read_audio(take.audio)[0]).max() == pytest.approx(level, abs=0.01)
        assert "no earlier take" in get(server, "/takes/1/swap", "POST")["error"]["message"]
    assert peaks(folder) == [0.1, 0.2, 0.3]


def test_a_take_that_cannot_be_written_leaves_the_last_one_in_place(tmp_path, start, takes, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    with start() as server:
        put(server, 0, takes[0][1])
        before = (tmp_path / "mine" / "take_0001.wav").read_bytes()
        monkeypatch.setattr("pathlib.Path.write_bytes", full)
        path = f"/takes/0?rate={RATE}&fingerprint={get(server, '/prompts/0')['fingerprint']}"
        status, answer = ask(server, "PUT", path, takes[1][1].tobytes())
    assert status == 507 and b"No space" in answer  # on which the page keeps the take, to send again
    assert (tmp_path / "mine" / "take_0001.wav").read_bytes() == before


def test_it_adds_to_a_corpus_from_elsewhere(tmp_path, start, takes, small_corpus):
    (folder := tmp_path / "mine" / "wav").mkdir(parents=True)
    first = small_corpus.takes[0]
    shutil.copy(first.audio, folder / "old.ogg")
    shutil.copy(first.label, folder / "old.lab")
    shutil.copy(small_corpus.takes[9].audio, folder / "take_0002.ogg")
    lines = [f"old|{first.text}", f"take_0002|{small_corpus.takes[9].text}", "take_0003|Not yet recorded."]
    (tmp_path / "mine" / "metadata.csv").write_text("\n".join(lines))
    before = read_corpus(tmp_path / "mine").takes
    with start() as server:
        assert get(server, "/prompts/next")["number"] == 1
        ids = [put(server, number, takes[number][1])["take"] for number in range(3)]
        after = {take.id: take for take in read_corpus(tmp_path / "mine").takes}
        assert [after[id].text for id in ids] == [text for text, _ in takes[:3]]
        assert after["take_0002"] == before[1] and after["old"].label is None
        get(server, "/takes/0/swap", "POST")
    assert read_corpus(tmp_path / "mine").takes[0] == before[0]


def test_bad_requests_write_nothing(tmp_path, start, takes):
    sound = takes[0][1]
    with start() as server:
        cases = [
            (sound, {"rate": "5"}),
            (sound, {"rate": "x"}),
            (sound, {"fingerprint": "old"}),
            (sound[:9], {}),
        ]
        for samples, changes in [*cases, (sound * np.nan, {}), (np.zeros(121 * 8000), {"rate": 8000})]:
            assert "error" in put(server, 0, samples, **changes)
        for path in ["/takes/5", "/takes/-1", "/takes/0", "/takes/..%2fscript.txt", "/prompts/99"]:
            assert ask(server, "GET", path)[0] == 404
        assert ask(server, "PUT", "/takes/0", **{"Content-Length": str(10**9)})[0] == 413
        for headers in ({"Host": "example.test"}, {"Origin": "http://example.test"}):
            assert ask(server, "PUT", "/takes/0", b"", **headers)[0] == 403
        assert server.url.startswith("http://127.0.0.1:")
    assert not list((tmp_path / "mine").iterdir())


@pytest.mark.parametrize(
    ("name", "content", "id"),
    [
        ("a.txt", "\ufeffWell, it costs $5.\r\n\r\nNote: is it far?\r\n", "take_0001"),
        ("a.txt", "Well, it costs\n$5. Note: is\nit far?\n", "take_0001"),
        ("a.txt", "../../up|Well, it costs $5.\ntwo|Note: is it far?\n", "up"),
        ("a.data", '( one "Well, it costs $5." )\n( two "Note: is it far?" )\n', "one"),
        ("a.md", "# Well, it *costs* $5.\n\nNote: is it [far](x.html)?\n", "take_0001"),
        ("a.html", "<p>Well, it costs $5. Note: is it <b>far</b>?", "take_0001"),
        ("a.vtt", "00:01.000 --> 00:02.000\n- Well, it costs $5.\n- Note: is it far?\n", "take_0001"),
    ],
)
def test_a_script_may_be_lines_prose_a_document_or_a_transcript(tmp_path, takes, name, content, id):
    (tmp_path / name).write_bytes(content.encode())
    with record(tmp_path / "mine", script=tmp_path / name, port=0) as server:
        assert [get(server, f"/prompts/{n}")["text"] for n in (0, 1)] == [
            "Well, it costs $5.",
            "Note: is it far?",
        ]
        put(server, 0, takes[0][1])
    assert sorted(path.name for path in (tmp_path / "mine").iterdir()) == [f"{id}.txt", f"{id}.wav"]


def test_a_script_in_another_language_and_scripts_that_cannot_be_used(tmp_path, takes):
    (script := tmp_path / "a.txt").write_text("Möchten Sie nach Köln fahren?\n...\n", "utf-8")
    with (
        pytest.warns(UnitcatWarning, match="skipped"),
        record(tmp_path / "de", script=script, language="de", port=0) as server,
    ):
        assert put(server, 0, takes[0][1])["count"] == 1
    (tmp_path / "empty.txt").touch()
    cases = {"--script": {"language": "de"}, "no sentence": {"script": tmp_path / "empty.txt"}}
    for why, options in (cases | {"cannot read": {"script": tmp_path / "none.txt"}}).items():
        with pytest.raises(UnitcatError, match=why):
            record(tmp_path / "mine", **options)
    with pytest.raises(UnitcatError, match="cannot write"):
        record(script)


def test_the_own_script_is_balanced_best_first_and_asks_questions():
    script = OWN_SCRIPT.read_text().splitlines()
    phones = [transcript(text).phones for text in script]

    def diphones(rows):
        return len({pair for row in rows for pair in pairwise(row)})

    assert {phone for row in phones[:20] for phone in row} == set(PHONEMES)
    assert diphones(phones[:100]) > 1.15 * diphones(phones[::6][:100]) > 1.15 * diphones(phones[-100:])
    assert all(sum("?" in text for text in script[n : n + 100]) >= 10 for n in range(0, 600, 100))
    measured = {text for path in ROOT.glob("benchmarks/*.data") for text in read_prompts(path).values()}
    assert len(set(script) - measured) == len(script) > 600


def test_a_second_recorder_finds_another_port(tmp_path):
    with record(tmp_path / "one") as first, record(tmp_path / "two") as second:
        assert first.url != second.url and get(second, "/prompts/next")["count"] > 600
