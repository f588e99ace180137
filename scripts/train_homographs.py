"""Make unitcat/data/lexicon/homograph_weights.bin, in about half a CPU minute.

    python scripts/train_homographs.py WIKIPEDIA WORDNET

WIKIPEDIA is the `train` folder of Google's WikipediaHomographData, and WORDNET is as for
make_word_classes.py. The everyday sentences come with the package. Run benchmarks/homographs.py afterwards.
"""

import argparse
import csv
import random
import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from make_word_classes import forms, irregular_forms

from unitcat.errors import UnitcatError
from unitcat.files import replacing_file
from unitcat.text._homograph_classifier import Example, TrainingSet, example_at, read_examples
from unitcat.text._homographs import SPELLINGS, WEIGHTS_FILE, homograph_entry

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
EVERYDAY_IMPORTANCE, OTHER_IMPORTANCE, MOST_OF_A_CLASS = 3.0, 0.3, 4000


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
        chosen += random.Random(0).sample(uses, min(len(uses), MOST_OF_A_CLASS))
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
