"""Make unitcat/data/lexicon/homograph_weights.bin, in about half a CPU minute.

    python scripts/train_homographs.py WIKIPEDIA WORDNET

WIKIPEDIA is the `train` folder of Google's WikipediaHomographData, and WORDNET is as for
make_word_classes.py. The everyday sentences come with the package. Run benchmarks/homographs.py afterwards.
nbs/src/text/homograph_classifier.ipynb derives the method.
"""

import argparse
import csv
import random
import re
from collections import defaultdict
from collections.abc import Container, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from make_word_classes import forms, irregular_forms
from scipy.sparse import csr_array, diags_array
from sklearn.linear_model import LogisticRegression

from unitcat.documents.tokens import SENTENCE_ENDS, Token
from unitcat.errors import UnitcatError
from unitcat.files import replacing_file
from unitcat.language.english import plain_text
from unitcat.text._homographs import (
    GROUPS,
    SPELLINGS,
    WEIGHTS_FILE,
    Weights,
    best_reading,
    checksums,
    context_features,
    homograph_entry,
    questions,
)
from unitcat.text.dictionary import LEXICON_FOLDER
from unitcat.text.normalize import normalize


@dataclass(frozen=True)
class Example:
    """A labelled use of `word`, which `text` has `earlier` times before. It is `tokens[place]`."""

    text: str
    word: str
    earlier: int
    label: str
    tokens: Sequence[Token]
    place: int
    importance: float = 1.0


def example_at(text: str, start: int, word: str, label: str) -> Example:
    """The example of the lower-case `word` that begins at character `start` of `text`."""
    earlier = len(re.findall(rf"(?<![a-z]){word}(?![a-z])", plain_text(text[:start]).lower()))
    tokens = [token for token in normalize(text) if token.text]
    places = [k for k, token in enumerate(tokens) if token.text.removesuffix("'s") == word]
    if len(places) <= earlier:
        raise UnitcatError(f"{word!r} is not spoken as a word in {text[:60]!r}")
    place, cuts = places[earlier], [k + 1 for k, token in enumerate(tokens) if token.mark in SENTENCE_ENDS]
    first = max((cut for cut in cuts if cut <= place), default=0)
    last = min((cut for cut in cuts if cut > place), default=len(tokens))
    return Example(text, word, earlier, label, tokens[first:last], place - first)


def labelled(line: str) -> Iterator[Example]:
    """The examples in a line such as "Please record/v it."."""
    text = re.sub("/[a-z]+", "", line)
    for found in re.finditer(r"(\w+)/([a-z]+)", line):
        word, label = found[1].lower(), found[2]
        if word not in SPELLINGS or label not in homograph_entry(word).labels:
            raise UnitcatError(f"{found[0]!r} is not a reading in the table of homographs")
        yield example_at(text, len(re.sub("/[a-z]+", "", line[: found.start()])), word, label)


def read_examples(path: Path = LEXICON_FOLDER / "homograph_sentences.txt") -> list[Example]:
    """The examples in a file of such lines, by default the everyday sentences that we train on."""
    lines = path.read_text(encoding="utf-8").splitlines()
    return [example for line in lines if not line.startswith("#") for example in labelled(line)]


_Row = tuple[list[str], bool]  # the names of a question's weights, and its answer


def _homograph_rows(example: Example) -> Iterator[_Row]:
    """An example answers yes to the question about its own reading, or no to all if it has the first.

    People do not always type capitals, so a word that may be a name is also shown without any.
    """
    entry, versions = homograph_entry(example.word), [example.tokens]
    if entry.kind == "name":
        versions.append([replace(token, written=token.written.lower()) for token in example.tokens])
    for tokens in versions:
        for label, names in zip(entry.labels[1:], questions(tokens, example.place, entry), strict=True):
            if example.label in (label, entry.labels[0]):
                yield names, example.label == label


_CLASSES = {"noun": ("N", "V"), "adjective": ("A", "V"), "plural": ("Ns", "Vs"), "past": ("N", "Vd")}
_CLASSES |= {"tense": ("V", "Vd"), "quality": ("N", "A")}


def _class_rows(example: Example) -> Iterator[_Row]:
    """Any word can teach the shared weights: the place of "eat" in "we never eat meat" is a verb's place.

    Such an example is labelled with its word class, and serves each kind that has that class as a reading.
    These examples get a bias of their own, because their mix of classes says nothing about homographs.
    """
    grammar, _ = context_features(example.tokens, example.place)
    for kind, classes in _CLASSES.items():
        if example.label in classes:
            names = [f"{group} {feature}" for group in GROUPS[kind] for feature in grammar]
            yield [*names, f"other-{kind} bias"], example.label == classes[1]


_PENALTY, _LIGHT_PENALTY, _NEGLIGIBLE = 4.0, 0.25, 0.025


def _penalty(name: str) -> float:
    """It is light where we expect a weight to matter: a word's bias, its capital and its lists of company."""
    return _LIGHT_PENALTY if name.partition(" ")[2].startswith(("bias", "case=", "company")) else _PENALTY


def _is_shared(name: str) -> bool:
    return name[0].isupper()


def named_weights(weights: Mapping[str, float]) -> Weights:
    keys, places = np.unique(checksums(list(weights)), return_index=True)
    return Weights(keys, np.array(list(weights.values()), "<f2")[places])


class TrainingSet:
    """Examples as a matrix with a row for each question and a column for each weight."""

    def __init__(self, examples: Sequence[Example], share: bool = True) -> None:
        columns: dict[str, int] = {}
        ones, starts, answers, self.sources = [], [0], [], []
        for example in examples:
            for names, answer in (_homograph_rows if example.word in SPELLINGS else _class_rows)(example):
                ones += [columns.setdefault(n, len(columns)) for n in names if share or not _is_shared(n)]
                starts.append(len(ones))
                answers.append(answer)
                self.sources.append(example)
        self.names, self.answers = list(columns), np.array(answers, float)
        self.matrix = csr_array((np.ones(len(ones)), np.array(ones, np.int32), np.array(starts, np.int32)))

    def fit(self, leave_out: Container[str] = ()) -> Weights:
        """The weights that are learnt from all examples but those whose text is in `leave_out`.

        Shared features that are seen fewer than three times are left out, and so are weights that come out
        near zero, which keeps the file small.
        """
        rows = np.flatnonzero([example.text not in leave_out for example in self.sources])
        matrix, importance = self.matrix[rows], np.array([self.sources[k].importance for k in rows])
        least = [3 if _is_shared(name) else 1 for name in self.names]
        kept = np.flatnonzero(np.bincount(matrix.indices, minlength=len(least)) >= least)
        names = [self.names[k] for k in kept]
        # scikit-learn has one penalty for all weights. A column divided by sqrt(p) has the penalty p.
        scale = np.array([_penalty(name) for name in names]) ** -0.5
        model = LogisticRegression(fit_intercept=False, tol=1e-7, max_iter=2000)
        model.fit(matrix[:, kept] @ diags_array(scale), self.answers[rows], importance)
        found = scale * model.coef_[0]
        return named_weights({n: w for n, w in zip(names, found, strict=True) if abs(w) > _NEGLIGIBLE})


def is_right(example: Example, weights: Weights | None = None) -> bool:
    """Whether `weights`, or else the packaged ones, give the example its label."""
    entry = homograph_entry(example.word)
    return entry.labels[best_reading(example.tokens, example.place, entry, weights)] == example.label


# Our label for each of the data's word ids. Any other id is a verb if it ends in "vrb", and otherwise not.
# In the data's wordids.tsv the two sounds of "pasty" are swapped; its sentences use pasty_adj for the food.
LABEL_TEXT = """affect v, aged v, compress v, isolate v, sow v, transform v, wound_nou-vrb n, august month,
august_adj grand, august_nam name, axes_nou axis, axes_nou-vrb axe, bass music, bass_corp fish, bologna meat,
bologna_geo name, bow_nou-knot knot, bow_nou-ship bend, celtic people, celtic_adj-nou-sports team,
content_adj-nou-vrb glad, invalid_adj adjective, invalid_nou patient, jesus bible, jesus_es spanish, job work,
job_bible name, lead_nou metal, lead_nou-vrb guide, mate partner, mate_nou drink, minute time,
minute_adj tiny, mobile moving, mobile_geo name, mobile_nou-art toy, nestle_nam name, nestle_vrb settle,
pasty_adj food, pasty_nou pale, polish shine, polish_geo name, ravel_nam name, ravel_nou tangle,
read_past past, read_present present, reading_en book, reading_geo name, rodeo show, rodeo_geo street,
row_1 line, row_2 quarrel, sake purpose, sake_jp drink"""
LABELS = dict(pair.split() for pair in LABEL_TEXT.split(","))
EVERYDAY_IMPORTANCE, OTHER_IMPORTANCE, MAX_PER_CLASS = 3.0, 0.3, 4000


def is_doubtful(example: Example) -> bool:
    """The data gives "she is upset" the stress of "an upset". We are scored on that, but do not learn it."""
    before = {token.text for token in example.tokens[max(0, example.place - 3) : example.place]}
    return (example.word, example.label) == ("upset", "n") and not before & {"a", "an", "the"}


def wikipedia(folder: Path) -> list[Example]:
    examples = []
    for path in sorted(folder.glob("*.tsv")):
        with path.open(encoding="utf-8", newline="") as file:
            for row in csv.DictReader(file, delimiter="\t"):
                text, name = row["sentence"], row["wordid"]
                start = len(text.encode()[: int(row["start"])].decode())  # the data counts bytes
                label = LABELS.get(name, "v" if name.endswith("vrb") else "n")
                example = example_at(text, start, row["homograph"], label)
                examples.append(replace(example, importance=0.0) if is_doubtful(example) else example)
    if not examples:
        raise SystemExit(f"{folder} has no .tsv files of sentences")
    return examples


def wordnet_uses(folder: Path) -> Iterator[tuple[str, int, str, str]]:
    """Each example in WordNet, with the start, spelling and class of the word that it illustrates."""
    for part in ("noun", "verb", "adj"):
        irregular = irregular_forms(folder, part)
        for line in (folder / f"data.{part}").read_text(encoding="utf-8").splitlines():
            head, _, gloss = line.partition("|")
            if '"' not in gloss:
                continue
            fields = head.split()
            classes: dict[str, str] = {}
            for stem in fields[4 : 4 + 2 * int(fields[3], 16) : 2]:
                stem = stem.partition("(")[0]
                classes |= forms(stem, part, irregular[stem])
            for text in re.findall('"([^"]+)"', gloss):
                found = [word for word in re.finditer("[a-z]+", text.lower()) if word[0] in classes]
                if len(found) == 1 and classes[found[0][0]] != "Vg":
                    yield text[0].upper() + text[1:], found[0].start(), found[0][0], classes[found[0][0]]


def goes_by_class(word: str) -> bool:
    """Whether a homograph's part of speech fixes its sound. That of "a tear" or "the close" does not."""
    entry = homograph_entry(word)
    return (
        entry.labels == ("n", "v") and entry.kind != "past" and entry.stem not in ("tear", "upset", "close")
    )


def wordnet(folder: Path) -> list[Example]:
    """WordNet's uses of homographs, and a sample of its uses of other words."""
    chosen, others = [], defaultdict(list)
    for text, start, word, name in wordnet_uses(folder):
        if word not in SPELLINGS:
            others[name].append((text, start, word, name, OTHER_IMPORTANCE))
        elif goes_by_class(word):
            chosen.append((text, start, word, "v" if name[0] == "V" else "n", 1.0))
    for uses in others.values():
        chosen += random.Random(0).sample(uses, min(len(uses), MAX_PER_CLASS))
    examples = []
    for text, start, word, label, importance in chosen:
        with suppress(UnitcatError):  # a few are read as abbreviations
            examples.append(replace(example_at(text, start, word, label), importance=importance))
    return examples


def sources(description: str | None) -> tuple[list[Example], list[Example], list[Example]]:
    """The examples of Wikipedia, of every day and of WordNet, from the folders on the command line."""
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("wikipedia", type=Path)
    parser.add_argument("wordnet", type=Path)
    folders = parser.parse_args()
    everyday = [replace(example, importance=EVERYDAY_IMPORTANCE) for example in read_examples()]
    return wikipedia(folders.wikipedia), everyday, wordnet(folders.wordnet)


if __name__ == "__main__":
    weights = TrainingSet([example for source in sources(__doc__) for example in source]).fit()
    with replacing_file(WEIGHTS_FILE) as draft:
        draft.write_bytes(weights.keys.tobytes() + weights.values.tobytes())
    print(f"{len(weights.keys):,} weights")
