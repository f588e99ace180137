"""The recorder, as its page uses it: takes, warnings, retakes and scripts."""

import io
import json
import shutil
import sys
import tarfile
import textwrap
from itertools import pairwise
from types import SimpleNamespace
from urllib.parse import urlsplit

import numpy as np
import pytest
import soundfile
from checkout import ROOT
from test_serving import ask, connected

from unitcat.alignment.align import has_pocketsphinx
from unitcat.apps._prompts import OWN_SCRIPT, edited_lines, read_script
from unitcat.apps._server import Server
from unitcat.apps.recording import record
from unitcat.cli.main import main
from unitcat.corpus.layout import read_corpus, read_prompts
from unitcat.dsp.audio import read_audio, resample
from unitcat.errors import UnitcatError, UnitcatWarning
from unitcat.text._languages import lexicon_for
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


def takes_of(server, number):
    return "/takes/" + get(server, f"/prompts/{number}")["fingerprint"]


def put(server, number, samples, rate=RATE):
    path = f"{takes_of(server, number)}?rate={rate}"
    return json.loads(ask(server, "PUT", path, np.asarray(samples, "<f4").tobytes())[1])


def choose(server, number, which, how="offer"):
    return get(server, f"{takes_of(server, number)}/{which}/{how}", "POST")


def texts(server):
    return [get(server, f"/prompts/{n}")["text"] for n in range(get(server, "/prompts/0")["count"])]


def peak(sound):
    return round(float(np.abs(soundfile.read(sound)[0]).max()), 2)


def heard(server, number):
    """The peak of each take of a sentence, as the page plays them."""
    count, path = get(server, f"/prompts/{number}")["takes"], takes_of(server, number)
    return [peak(io.BytesIO(ask(server, "GET", f"{path}/{n + 1}")[1])) for n in range(count)]


def built(folder):
    return [(take.text, peak(take.audio)) for take in read_corpus(folder).takes]


def at(level, samples):
    return level * samples / np.abs(samples).max()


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
    if kind == "misread" and not has_pocketsphinx():
        assert "cannot be checked reliably" in view["note"]
        return
    assert set(view["faults"]) - {"misread"} == {kind} - {"misread"} and kind in view["faults"]
    assert (tmp_path / "mine" / "take_0001.wav").exists()


def test_every_take_is_kept_and_can_be_reached(tmp_path, start, takes):
    (text, sound), folder = takes[0], tmp_path / "mine"
    for level in (0.1, 0.2, 0.3):
        with start() as server:
            put(server, 0, at(level, sound))
    with start() as server:
        for which in (2, 1, 3, 1):
            view = choose(server, 0, which)
            assert (view["shown"], view["used"], view["takes"]) == (which, which, 3)
            assert built(folder) == [(text, which / 10)]
        assert put(server, 0, at(0.4, sound))["used"] == 4 and heard(server, 0) == [0.1, 0.2, 0.3, 0.4]
        assert "no such take" in choose(server, 1, 1)["error"]["message"]
    (folder / "take_0001.wav").unlink()
    with start() as server:
        assert heard(server, 0) == [0.1, 0.2, 0.3] and choose(server, 0, 2)["used"] == 2
    assert built(folder) == [(text, 0.2)]


def test_a_failed_take_never_displaces_a_good_one(tmp_path, start, takes):
    (text, sound), folder = takes[0], tmp_path / "mine"
    failed = [sound[: RATE // 4], takes[1][1] if has_pocketsphinx() else 0 * sound, (9 * sound).clip(-1, 1)]
    with start() as server:
        put(server, 0, at(0.3, sound))
        for count, samples in enumerate(failed, 2):
            view = put(server, 0, samples)
            assert (view["shown"], view["used"], view["flawed"]) == (count, 1, []) and view["faults"]
        assert choose(server, 0, 3)["used"] == 1 and built(folder) == [(text, 0.3)]
        assert choose(server, 0, 4, "keep")["flawed"] == [0] and built(folder) == [(text, 1)]
        assert put(server, 0, 0 * sound)["used"] == 4  # nor a better one


def test_warnings_survive_a_restart_and_the_end_leads_to_them(start, takes):
    sounds = [sound for _, sound in takes]
    wrong = sounds[2] if has_pocketsphinx() else sounds[0][: middle(sounds[0])]
    sounds[0], sounds[1], sounds[3] = wrong, 0 * sounds[1], (9 * sounds[3]).clip(-1, 1)
    with start() as server:
        faults = [put(server, number, sound)["faults"] for number, sound in enumerate(sounds)]
    with start() as server:
        view = get(server, "/prompts/next")
        assert (view["waiting"], view["flawed"], view["number"]) == (0, [0, 1, 3], 0)
        assert [get(server, f"/prompts/{number}")["faults"] for number in range(5)] == faults


@pytest.mark.parametrize("edit", [lambda text: text.replace(" ", ", ", 1), lambda text: f"So {text}"])
def test_an_edited_line_replaces_its_old_take_and_keeps_it(tmp_path, start, takes, edit):
    (old, sound), folder, script = takes[0], tmp_path / "mine", tmp_path / "script.txt"
    with start() as server:
        put(server, 0, at(0.2, sound))
    script.write_text("A new first line.\n" + script.read_text().replace(old, new := edit(old)))
    start().close()
    with record(folder, port=0) as server:
        view = get(server, "/prompts/1")
        assert old in view["faults"]["edited"] and view["waiting"] == 6
        put(server, 1, 0 * sound)
        assert built(folder) == [(old, 0.2)]
        put(server, 1, at(0.4, sound))
        assert built(folder) == [(new, 0.4)] and heard(server, 1) == [0.2, 0, 0.4]
        choose(server, 1, 1, "keep")
    assert built(folder) == [(old, 0.2)]
    with start() as server:
        assert choose(server, 1, 3)["faults"] == {} and built(folder) == [(new, 0.4)]


@pytest.mark.parametrize(
    ("name", "row"), [("script.csv", "{1}"), ("s.txt", "{0}. {1}"), ("prompts.txt", "t_{0}|{1}")]
)
def test_a_script_that_is_kept_and_edited_in_the_folder(tmp_path, takes, name, row):
    text, sound = takes[0]
    for level, line in [(0.2, text), (0.4, text.replace(" ", ", ", 1))]:
        (tmp_path / name).write_text("\n".join(row.format(*own) for own in enumerate([line, *GATES], 1)))
        with record(tmp_path, script=tmp_path / name, port=0) as server:
            assert put(server, 0, at(level, sound))["count"] == 4
        assert built(tmp_path) == [(line, level)]


def test_another_script_of_like_sentences_is_no_edit():
    first, second = ([f"Gate {n} is closed." for n in numbers] for numbers in (range(5), range(5, 10)))
    assert edited_lines(first, [*second, "Gate 2 is closed!"]) == {"Gate 2 is closed!": "Gate 2 is closed."}


def test_a_folder_of_the_first_release_opens_whole(tmp_path):
    """One sentence has three takes, of which the second was brought back. Another's last is silent."""
    with tarfile.open(ROOT / "tests" / "data" / "recorder-folder.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    folder, (first, second, _) = tmp_path / "takes", (tmp_path / "script.txt").read_text().splitlines()
    with record(folder, script=tmp_path / "script.txt", port=0) as server:
        view = get(server, "/prompts/next")
        assert (view["number"], view["flawed"]) == (2, [1]) and built(folder) == [(first, 0.3), (second, 0)]
        assert [heard(server, n) for n in range(3)] == [[0.2, 0.4, 0.3], [0.5, 0], []]
        choose(server, 0, 1)
        assert choose(server, 1, 1)["flawed"] == [] and heard(server, 0) == [0.2, 0.4, 0.3]
    assert built(folder) == [(first, 0.2), (second, 0.5)] and len(list(folder.rglob("*.wav"))) == 5
    assert "language" not in json.loads((folder / "unitcat.json").read_bytes())  # nobody has said which


def test_every_route_needs_the_secret_of_this_start(tmp_path, start, takes, caplog):
    with start() as earlier, start() as server:
        put(server, 0, takes[0][1])
        (_, address, secret, *_), sentence = urlsplit(server.url), takes_of(server, 0)
        routes = [("GET", path) for path in ("", "/", "/record.js", "/prompts/next", f"{sentence}/1")]
        routes += [("PUT", f"{sentence}?rate={RATE}"), ("POST", f"{sentence}/1/keep")]
        for wrong in ("", secret[:-2], urlsplit(earlier.url).path, "/%C3%A9"):
            stranger = SimpleNamespace(url=f"http://{address}{wrong}")
            assert {ask(stranger, method, path)[0] for method, path in routes} == {403}
        with connected(server) as connection:
            connection.request("GET", secret)
            assert connection.getresponse().getheader("Referrer-Policy") == "no-referrer"
    stored = b"".join(path.read_bytes() for path in tmp_path.rglob("*") if path.is_file())
    assert len(secret) > 32 and secret[1:-1].encode() not in stored and not caplog.records


def test_the_browser_gets_the_secret_by_a_private_file_and_not_its_command_line(
    tmp_path, monkeypatch, capsys
):
    def browse(address):
        (page,) = tmp_path.glob(".open-*/*")
        assert address == page.as_uri() and (sys.platform == "win32" or not page.parent.stat().st_mode & 0o77)
        pages.append(page.read_text())

    pages = []
    monkeypatch.setenv("DISPLAY", ":0")
    monkeypatch.setattr("sys.stdout.isatty", lambda: True)
    monkeypatch.setattr("webbrowser.open", browse)
    monkeypatch.setattr(Server, "wait", lambda self: None)
    assert not main(["record", str(tmp_path), "--port", "0"])
    assert capsys.readouterr().out.split(" at ")[-1].split()[0] in pages[0] and not list(
        tmp_path.glob(".open-*")
    )


def test_a_take_that_cannot_be_written_leaves_the_last_one_in_place(tmp_path, start, takes, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    with start() as server:
        put(server, 0, takes[0][1])
        before = (tmp_path / "mine" / "take_0001.wav").read_bytes()
        monkeypatch.setattr("pathlib.Path.write_bytes", full)
        path = f"{takes_of(server, 0)}?rate={RATE}"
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
        ids = [put(server, number, takes[number][1])["id"] for number in range(3)]
        after = {take.id: take for take in read_corpus(tmp_path / "mine").takes}
        assert [after[id].text for id in ids] == [text for text, _ in takes[:3]]
        assert after["take_0002"] == before[1] and after["old"].label is None
        choose(server, 0, 1, "keep")
    assert read_corpus(tmp_path / "mine").takes[0] == before[0]


def test_a_long_recording_in_the_folder_is_never_moved(tmp_path, start, takes):
    (folder := tmp_path / "mine").mkdir()
    soundfile.write(folder / "long.wav", np.concatenate([takes[0][1], takes[1][1]]), RATE)
    cut = len(takes[0][1]) / RATE
    (folder / "long.txt").write_text(f"0.0\t{cut:.2f}\t{takes[0][0]}\n{cut:.2f}\t99.0\t{takes[1][0]}\n")
    before = read_corpus(folder).takes, (folder / "long.wav").read_bytes()
    with start() as server:
        put(server, 0, takes[0][1])
    assert (read_corpus(folder).takes[:2], (folder / "long.wav").read_bytes()) == before


def test_a_script_saved_in_another_unicode_form_keeps_its_takes(tmp_path, start, takes):
    (tmp_path / "script.txt").write_text("The cafe\u0301 is open.", "utf-8")
    with start() as server:
        put(server, 0, takes[0][1])
    (tmp_path / "script.txt").write_text("The caf\u00e9 is open.", "utf-8")
    with start() as server:
        assert get(server, "/prompts/0")["waiting"] == 0


def test_two_recorders_on_one_folder_leave_one_take_in_use(tmp_path, start, takes):
    text, sound = takes[0]
    with start() as one, start() as two:
        for server, level in [(one, 0.2), (two, 0.3), (one, 0.4)]:
            put(server, 0, at(level, sound))
            assert built(tmp_path / "mine") == [(text, level)]
        assert heard(two, 0) == [0.2, 0.3, 0.4]


def test_bad_requests_write_nothing(tmp_path, start, takes):
    sound = takes[0][1]
    with start() as server:
        cases = [
            (sound, {"rate": "5"}),
            (sound, {"rate": "x"}),
            (sound[:9], {}),
        ]
        for samples, changes in [*cases, (sound * np.nan, {}), (np.zeros(121 * 8000), {"rate": 8000})]:
            assert "error" in put(server, 0, samples, **changes)
        for path in [f"{takes_of(server, 0)}/1", "/takes/..%2fscript.txt/1", "/prompts/-1", "/prompts/99"]:
            assert ask(server, "GET", path)[0] == 404
        assert ask(server, "PUT", f"/takes/old?rate={RATE}", sound.tobytes())[0] == 409
        assert ask(server, "PUT", "/takes/0", **{"Content-Length": str(10**9)})[0] == 413
        for headers in ({"Host": "example.test"}, {"Origin": "http://example.test"}):
            assert ask(server, "PUT", "/takes/0", b"", **headers)[0] == 403
        assert server.url.startswith("http://127.0.0.1:")
    assert [path.name for path in (tmp_path / "mine").iterdir()] == ["unitcat.json"]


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
    assert sorted(path.name for path in (tmp_path / "mine").glob("[!.]*.[tw]*")) == [f"{id}.txt", f"{id}.wav"]


GERMAN = [
    "Am nächsten Morgen gingen die beiden Kinder mit ihrem alten Hund zum Bahnhof.",
    "Dort warteten schon die Eltern und die Großmutter auf den Zug.",
]
GATES = ["Gate nine is closed, she said.", "Yes, it costs $1,200.", "Is it far?"]


@pytest.mark.parametrize(
    ("name", "content", "language", "expected"),
    [
        *(("a.txt", textwrap.fill(" ".join(GERMAN), width), "de", GERMAN) for width in (30, 44, 50, 58, 72)),
        ("a.txt", "Kapitel eins\n" + textwrap.fill(" ".join(GERMAN), 50), "de", ["Kapitel eins", *GERMAN]),
        ("a.txt", f"3. Oktober ist Feiertag.\n{GERMAN[0]}\n{GERMAN[1]}", "de", None),
        (
            "a.txt",
            "Good morning\nHow are you?\nThe next train to Leeds leaves at noon\nThank you.",
            "en",
            None,
        ),
        ("a.txt", "one\ntwo\nhow are you?\nthree", "en", None),
        ("a.txt", "12 Angry Men is a film.", "en", None),
        ("a.txt", "\n".join(GATES), "en", GATES),
        ("script.csv", "\n".join(GATES), "en", GATES),
        ("script.csv", "sentence,notes\n" + "".join(f'"{text}",slowly\n' for text in GATES), "en", GATES),
        ("script.csv", f'"Gate nine is closed,\nshe said."\n{GATES[2]}', "en", GATES[::2]),
        ("a.txt", "The first train has gone.\nThe next one leaves at noon\nIs it far?", "en", None),
        ("script.csv", GATES[0], "en", GATES[:1]),
        ("script.csv", "notes , text \n" + "".join(f', "{text}"\n' for text in GATES), "en", GATES),
        ("script.csv", "Text, or call us.\nIs it far?", "en", None),
        ("script.csv", "Good morning\nHow are you?\nThank you\nGoodbye.", "en", None),
        ("script.csv", "Gates,\ntext,notes\n" + "".join(f'"{text}",slowly\n' for text in GATES), "en", GATES),
        ("script.csv", f'Sentence,\r\n"{GATES[0]}",\r\n"{GATES[1]}",\r\n,\r\n{GATES[2]},\r\n', "en", GATES),
        ("script.csv", "".join(f"p{n},{text}\n" for n, text in enumerate(GATES)), "en", GATES),
        ("script.csv", "text;id\n" + "".join(f"{text};p{n}\n" for n, text in enumerate(GATES)), "en", GATES),
        ("script.csv", "".join(f"{n}. {text}\n" for n, text in enumerate(GATES, 1)), "en", GATES),
        ("a.txt", "1. " + GATES[0], "en", GATES[:1]),
        ("a.txt", f"7. Gate nine is closed,\n   she said.\n8. {GATES[1]}\n12. {GATES[2]}", "en", GATES),
        *(
            (name, "".join(f"{mark.format(n)}{text}\n" for n, text in enumerate(GATES, 1)), "en", GATES)
            for name, mark in [("a.md", "{}. "), ("a.md", "- ")]
            + [
                ("a.txt", mark)
                for mark in ("{}. ", "{}.", "{}) ", "({}) ", "{}.\t", "00{} ", "{} - ", "- ", "•\t")
            ]
        ),
    ],
    ids=lambda value: repr(value)[:24],
)
def test_a_script_as_people_type_it_gives_whole_sentences(tmp_path, name, content, language, expected):
    (tmp_path / name).write_bytes(content.encode())
    script = read_script(tmp_path / name, lexicon_for(language, None))
    assert list(script.values()) == (expected or content.splitlines())


@pytest.mark.parametrize(
    "top",
    ["Line to read", "Satz", "Anna's script\n\nText:", "Second sitting, May.\nSentences", "Script 2\nPhrase"],
)
def test_a_title_or_heading_above_a_column_is_no_prompt(tmp_path, top):
    (path := tmp_path / "a.csv").write_text("\n".join([top, *GATES]))
    with pytest.warns(UnitcatWarning, match="as a heading"):
        assert list(read_script(path, lexicon_for("en", None)).values()) == GATES


def test_the_folder_remembers_its_script_and_language(tmp_path, takes):
    (script := tmp_path / "a.txt").write_text("\n".join(GERMAN), "cp1252")
    with record(
        folder := tmp_path / "de", script=script, language="German", encoding="cp1252", port=0
    ) as server:
        put(server, 0, takes[0][1])
    script.write_text("\n".join(edited := [*GERMAN, "Schön."]), "cp1252")
    with record(folder, port=0) as server:
        assert texts(server) == edited
    for change, again in [(lambda: script.write_text("Bonjour."), {}), (script.unlink, {"language": "de"})]:
        change()
        with pytest.warns(UnitcatWarning, match="folder's copy"), record(folder, port=0, **again) as server:
            assert texts(server) == edited and get(server, "/prompts/next")["number"] == 1
    assert str(tmp_path) not in (folder / "unitcat.json").read_text("utf-8")
    with pytest.raises(UnitcatError, match="recorded in de, not en: leave out --language"):
        record(folder, language="en")
    assert json.loads((folder / "unitcat.json").read_bytes())["language"] == "de"
    assert len(read_corpus(folder).takes) == 1 and not read_corpus(folder).skipped
    for damaged in ("{", "[]", '{"script": {"a": 5}}'):
        (folder / "unitcat.json").write_text(damaged)
        with pytest.raises(UnitcatError, match="unitcat.json"):
            record(folder)


def test_the_check_of_what_was_read_learns_from_the_folder(tmp_path, start, small_corpus):
    """Read by its letters, English is a language for which there are no models to begin with."""
    (script := tmp_path / "script.txt").write_text("\n".join(take.text for take in small_corpus.takes[:10]))
    sounds = [np.pad(read_audio(take.audio, 16000)[0] / 2, 4000) for take in small_corpus.takes[:11]]
    with record(tmp_path / "mine", script=script, language="letters", port=0) as server:
        for number in range(9):
            view = put(server, number, sounds[10 if number == 1 else number], 16000)
            assert "cannot be checked reliably until 10" in view["note"]
    with start() as server:
        view = put(server, 9, sounds[9], 16000)
        assert (view["note"], view["flawed"]) == ("", [1])
    (tmp_path / "mine" / ".checks.json").write_text("damaged")
    with start() as server:
        view = get(server, "/prompts/next")
        assert (view["number"], view["note"], list(view["faults"])) == (1, "", ["misread"])
        assert put(server, 1, sounds[1], 16000)["flawed"] == []


def test_a_script_in_another_language_and_scripts_that_cannot_be_used(tmp_path, takes):
    (script := tmp_path / "a.txt").write_text("Möchten Sie nach Köln fahren?\n...\n", "utf-8")
    with (
        pytest.warns(UnitcatWarning, match="skipped"),
        record(tmp_path / "de", script=script, language="de", port=0) as server,
    ):
        assert put(server, 0, takes[0][1])["count"] == 1
    (tmp_path / "empty.txt").touch()
    (tmp_path / "notes.csv").write_text("Gate nine is closed.,read this one very slowly please\n")
    with pytest.raises(UnitcatError, match="which column"):
        record(tmp_path / "mine", script=tmp_path / "notes.csv")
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
