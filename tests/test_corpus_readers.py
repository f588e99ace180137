"""Transcripts and label files in every form that users bring, and in forms that nobody should."""

import contextlib
import gzip
import json
import warnings

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from praatio import textgrid

from unitcat.corpus.labels import read_labels
from unitcat.corpus.layout import read_corpus, read_prompts
from unitcat.errors import UnitcatError, UnitcatWarning
from unitcat.text.phones import PHONES

seeded = settings(
    max_examples=80,
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow],
)

PROMPTS = {
    "a_01": "Well, the café is shut; go home.",
    "a_02": '"Stop, he said: it costs 1,000.',
    "a_03": "Yes",
}


def quoted(text):
    return '"' + text.replace('"', '""') + '"'


FORMS = {
    "festvox": lambda id, text: '( {} "{}" )'.format(id, text.replace('"', '\\"')),
    "bar": "{}|{}".format,
    "ljspeech": lambda id, text: f"{id}|{text.upper()}|{text}",
    "empty third": "{}|{}|".format,
    "speaker first": "{}|jo|{}".format,
    "speaker last": "{}|{}|jo".format,
    "text first": "{1}|{0}".format,
    "line break in a cell": lambda id, text: id + "," + quoted(text).replace(" ", "\n", 1),
    "no-break spaces": lambda id, text: f"{id}|{text}".replace(" ", "\xa0"),
    "tab": "{}.wav\t{}".format,
    "comma": "wavs/{}.WAV,{}".format,
    "comma and space": "{}, {}".format,
    "comma, three": "{0},{1},{1}".format,
    "semicolon": "{};{}".format,
    "quoted": lambda id, text: f"{quoted(id)},{quoted(text)},{quoted(text)}",
    "quoted whole": lambda id, text: quoted(f"{id}|{text}"),
    "name first": "{}|Maria Lopez|{}".format,
    "phones last": lambda id, text: f"{id}|{text}|ðə ˈkæfeɪ ɪz ʃʌt ɡoʊ hoʊm {id}",
    "json lines": lambda id, text: json.dumps({"file_name": f"{id}.wav", "text": text}),
    "colon": "{}: {}".format,
    "space": "{} {}".format,
    "windows path": "C:\\My takes\\{}.wav|{}".format,
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("top", ["", "My recordings\n\n", "# made on Monday\n"])
def test_every_form_of_transcript(tmp_path, form, top):
    top = "" if form == "json lines" else top
    lines = "\n\n".join(FORMS[form](*item) for item in PROMPTS.items())
    (tmp_path / "t").write_text(top + lines, encoding="utf-8")
    assert read_prompts(tmp_path / "t") == PROMPTS


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("mark", "|\t,;")
@pytest.mark.parametrize("header", ["id,text", "Title,\nFile Name,Transcription", "ID,Satz"])
def test_encodings_and_headers(tmp_path, encoding, mark, header):
    text = header.replace(",", mark) + "\n" + "".join(f"{id}{mark}{text}\n" for id, text in PROMPTS.items())
    (tmp_path / "t").write_text(text, encoding=encoding, newline="\r\n")
    named = encoding if encoding in ("utf-16-be", "cp1252") else None
    assert read_prompts(tmp_path / "t", encoding=named) == PROMPTS


def test_compressed_transcript(tmp_path):
    (tmp_path / "t.txt.gz").write_bytes(gzip.compress(b"; prompts\ndigits/1: one\nletters/1: won\n"))
    assert read_prompts(tmp_path / "t.txt.gz") == {"digits_1": "one", "letters_1": "won"}


def test_a_line_without_an_id_is_named(tmp_path):
    (tmp_path / "t").write_text("a|One.\nstray words\nb|Two.\n")
    with pytest.warns(UnitcatWarning, match="line 2"):
        assert list(read_prompts(tmp_path / "t")) == ["a", "b"]


@seeded
@given(st.lists(st.text("ab./\\:~ \0?éA", min_size=1, max_size=8), min_size=1, max_size=6, unique=True))
def test_ids_are_distinct_file_names(tmp_path, ids):
    (tmp_path / "t").write_text("".join(f"{id}|Some words.\n" for id in ids), encoding="utf-8")
    with contextlib.suppress(UnitcatError):
        found = read_prompts(tmp_path / "t")
        assert len({id.casefold() for id in found}) == len(found)
        assert all((tmp_path / id).resolve().parent == tmp_path.resolve() and "\\" not in id for id in found)


TIMES = [("pau", 0, 0.2), ("dh", 0.2, 0.25), ("ax", 0.25, 0.3), ("pau", 0.3, 0.5), ("s", 0.5, 0.65)]
EXPECTED = [row for row in TIMES if row[0] != "pau"]
HTK = "".join(f"{a * 1e7:.0f} {b * 1e7:.0f} {p}\n" for p, a, b in TIMES)
LABELS = {
    "plain.lab": "#\n" + "".join(f"{b} 125 {p}\n" for p, _, b in TIMES),
    "headless.lab": "".join(f"{b} 125 {p}\n" for p, _, b in TIMES),
    "untidy.lab": "separator ;\nnfields 1\n#\n0.1\t26\tH#\n0.2 26 pau ; score -1\n.25 26 dh;x\n"
    "0.25 26 sp\n3e-1 121 AH0\n0.4 26 pau\n0.5 26 pau\n\n0.65 26 s\n",
    "htk.lab": HTK.replace("\n", " -120.5 WORD\n"),
    "seconds.lab": "".join(f"{a} {b} {p}\n" for p, a, b in TIMES),
    "hts.lab": "".join(
        f" {a * 1e7:9.0f} {b * 1e7:9.0f} x^x-{p}+x=x@1_2/A:0_0/B:1-1+2\n" for p, a, b in TIMES
    ),
    "ipa.lab": HTK.replace("dh", "ð").replace("ax", "ə").replace(" s", " sː"),
    "timit.phn": "".join(f"{a * 16000:.0f} {b * 16000:.0f} {p}\n" for p, a, b in TIMES),
    "all.mlf": f'#!MLF!#\n"*/other.lab"\n0 9000000 aa\n.\n"*/take.rec"\n{HTK}.\n',
}


@pytest.mark.parametrize("name", LABELS)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_every_form_of_label(tmp_path, name, encoding):
    (tmp_path / name).write_text(LABELS[name], encoding=encoding, newline="\r\n")
    assert [phone[:3] for phone in read_labels(tmp_path / name, take="take", seconds=0.65).phones] == EXPECTED


def praat_file(path, form):
    grid = textgrid.Textgrid()
    grid.addTier(textgrid.PointTier("tones", [(0.3, "H*")], 0, 1))
    grid.addTier(textgrid.IntervalTier("notes", [(0, 1, 'two\nlines, 3 "quotes" ! [4]')], 0, 1))
    grid.addTier(textgrid.IntervalTier("Jo - words", [(0.2, 0.3, '"the"'), (0.5, 0.65, "s")], 0, 1))
    phones = [(a, b, p.upper().replace("AX", "AH0")) for p, a, b in EXPECTED]
    grid.addTier(textgrid.IntervalTier("Jo - phones", phones, 0, 1))
    grid.save(str(path), format=form, includeBlankSpaces=True)
    return path.read_text()


@pytest.mark.parametrize("form", ["long_textgrid", "short_textgrid"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_textgrids_that_praatio_wrote(tmp_path, form, encoding):
    path = tmp_path / "a.TextGrid"
    path.write_text(praat_file(path, form).replace("xmin = 0 ", "xmin = -0 "), encoding=encoding)
    labels = read_labels(path)
    assert [phone[:3] for phone in labels.phones] == EXPECTED
    assert [word.name for word in labels.words] == ['"the"', "s"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("#\n0.2 125 pau\n0.4 125 aa\n0.3 125 t\n", "line 4: time runs backwards"),
        ("0 2000000 sil\n1000000 3000000 aa\n", "line 2: time runs backwards"),
        ("#\n0.2 125 pau\n0.4 125 qq\n", "line 3: unknown phone 'qq'"),
        ("#\n0.2 125 pau\n1.4 125 aa\n", "line 3: the label ends at 1.4 s"),
        ("#\n0.2 125 pau\noops\n", "line 3: expected a time"),
        ("#\n0.2 125 pau\n0.4 125\n0.6 125 t\n", "line 3: "),
    ],
)
def test_bad_labels_name_the_file_and_line(tmp_path, text, message):
    (tmp_path / "a.lab").write_text(text)
    with pytest.raises(UnitcatError, match=f"a.lab, {message}"):
        read_labels(tmp_path / "a.lab", seconds=1)


SCRAPS = st.sampled_from([*'"|,;:\t\n\r #.-()[]!\\\0\ufeff', "1e999", "-1", "nan", "9" * 30, "id", "é", '""'])


@st.composite
def damaged(draw, text):
    """`text` with a few stretches replaced, or else any bytes at all."""
    for _ in range(draw(st.integers(1, 4))):
        at = draw(st.integers(0, len(text)))
        text = text[:at] + "".join(draw(st.lists(SCRAPS, max_size=3))) + text[at + draw(st.integers(0, 9)) :]
    return draw(st.binary()) if draw(st.integers(0, 9)) == 9 else text.encode()


@pytest.mark.parametrize("form", ["festvox", "ljspeech", "quoted", "space", "json lines"])
@seeded
@given(data=st.data())
def test_any_transcript_gives_prompts_or_an_error(tmp_path, form, data):
    (tmp_path / "t").write_bytes(
        data.draw(damaged("\n".join(FORMS[form](*item) for item in PROMPTS.items())))
    )
    with contextlib.suppress(UnitcatError), warnings.catch_warnings(action="ignore"):
        prompts = read_prompts(tmp_path / "t")
        assert prompts and all(prompts) and all(prompts.values())


@pytest.mark.parametrize("name", ["plain.lab", "hts.lab", "all.mlf", "a.TextGrid"])
@seeded
@given(data=st.data())
def test_any_label_file_gives_labels_or_an_error(tmp_path, name, data):
    path = tmp_path / name
    path.write_bytes(data.draw(damaged(LABELS.get(name) or praat_file(path, "short_textgrid"))))
    with contextlib.suppress(UnitcatError):
        phones = read_labels(path, take="take", seconds=1).phones
        assert phones and all(p.name in (*PHONES, "spn") and 0 <= p.start < p.end < 1.1 for p in phones)


@seeded
@given(data=st.data())
def test_any_folder_gives_a_corpus_or_an_error(tmp_path, data):
    for name in ("a_01.wav", "a_02.wav", "take.wav"):
        (tmp_path / name).touch()
    texts = {"metadata.csv": "a_01|One.\na_02|Two.", "take.lab": HTK, "all.mlf": LABELS["all.mlf"]}
    for name, text in texts.items():
        (tmp_path / name).write_bytes(data.draw(damaged(text)))
    with contextlib.suppress(UnitcatError):
        corpus = read_corpus(tmp_path)
        assert {take.id for take in corpus.takes} | set(corpus.skipped) >= {"a_01", "a_02", "take"}
