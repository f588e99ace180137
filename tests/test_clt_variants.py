"""The closed loop, the other ways of training a unit, and units that are chosen by their neighbours."""

from dataclasses import replace

import numpy as np
import pytest

import unitcat
from unitcat.clt.inventory import VARIANTS, Inventory, pack_inventory, synthesize
from unitcat.clt.restoring import Unit, finish_unit, storage_taper
from unitcat.clt.segments import Diphones, _cut, subset
from unitcat.clt.training import closed_loop, grow_leaves, members, train_inventory, train_variant
from unitcat.dsp.marks import PitchMarks
from unitcat.dsp.psola import overlap_add
from unitcat.language.english import ENGLISH
from unitcat.store import read_part, write_part
from unitcat.text.frontend import transcript
from unitcat.text.phones import PHONE_CLASSES, PHONE_INDEX, PHONES, VOWELS
from unitcat.voice.clt import speaker
from unitcat.voice.parts import Parts
from unitcat.voice.prosody import prosody_models

RATE, WIDTH = 16000, 288


@pytest.fixture(scope="module")
def diphones(small_voice):
    return Diphones(small_voice.database)


@pytest.fixture(scope="module")
def few(small_voice):
    database = small_voice.database
    wanted = np.isin(database.context["phone"], [PHONE_INDEX["dh"], PHONE_INDEX["ax"]])
    return replace(database, usable=database.usable & wanted)


def pulses(inventory, utterance, f0):
    """The speech without its noise, which is the same when every unit is turned upside down."""
    turned = replace(inventory, phases=inventory.phases + np.uint8(128))
    return (synthesize(inventory, utterance, f0).samples - synthesize(turned, utterance, f0).samples) / 2


@pytest.mark.parametrize(("halves", "unvoiced"), [((3, 6), 0), ((5, 1), 0), ((4, 4), 2)])
def test_training_and_speaking_give_the_same_samples(halves, unvoiced):
    """The diphone m-ay of "my", between its two neighbours. Its last `unvoiced` positions are noise."""
    rng, count = np.random.default_rng(0), sum(halves)
    voiced = np.arange(count) < count - unvoiced
    unit = rng.normal(0, 0.003, (count, WIDTH))
    spectra = np.fft.rfft(np.fft.ifftshift(unit * storage_taper(WIDTH), axes=1))
    before, after = np.fft.rfft(rng.normal(0, 0.003, (2, 1, WIDTH)))
    sizes = 2 + halves[0], halves[1] + 2
    units = {
        "pau-m": Unit(before.repeat(sizes[0], 0), np.full(sizes[0], True), (2, halves[0]), 128, 0.1),
        "m-ay": Unit(spectra, voiced, halves, 128, 0.1),
        "ay-pau": Unit(after.repeat(sizes[1], 0), np.full(sizes[1], voiced[-1]), (halves[1], 2), 128, 0.1),
    }

    class Unrounded(Inventory):
        def spectra(self, rows):
            sign = 1 if self.phases is packed.phases else -1
            return sign * np.concatenate([unit.spectra for unit in units.values()])[rows]

    packed = pack_inventory({name: [unit] for name, unit in units.items()}, RATE)
    utterance, f0 = replace(transcript("my"), ends=(0.1, 0.21, 0.39, 0.5)), np.full(100, 128.0)
    places = 125 * np.arange(65)  # a period of 1/128 s is a whole number of samples
    edges, phones = np.array([[2480, 3360, 4800]]), np.array([[PHONE_INDEX[p] for p in utterance.phones]])
    marks = PitchMarks(places, np.ones(65, bool))
    segments = _cut(np.zeros(8000, np.int16), marks, edges, np.array(halves), WIDTH, phones, ENGLISH)
    beyond = np.fft.fftshift(np.fft.irfft(np.stack([before, after], axis=1)), axes=2)
    closed = closed_loop(replace(segments, beyond=beyond), voiced, RATE)

    # The recording is silent, so the training vector is minus what the neighbours add.
    trained = (closed.operator @ unit.ravel() - closed.samples)[WIDTH // 2 + 20 : -WIDTH // 2 - 20]
    inside = slice(2520, 2520 + len(trained))  # beyond the reach of the neighbours' own marks
    limit = 1e-4 * np.abs(trained).max()
    for linear in (True, False):
        spoken = pulses(Unrounded(**vars(packed) | {"linear": linear}), utterance, f0)[inside]
        assert (np.abs(spoken - trained).max() < limit) == linear
    stored = pulses(replace(packed, linear=True), utterance, f0)[inside]
    assert np.linalg.norm(stored - trained) < 0.03 * np.linalg.norm(trained)

    # The paper's matrix alone is far from what the default synthesizer says, even at its best gain.
    unclosed = (segments.operator @ unit.ravel())[WIDTH // 2 + 20 : -WIDTH // 2 - 20]
    gain = unclosed @ spoken / (unclosed @ unclosed)
    assert np.linalg.norm(spoken - gain * unclosed) > 0.3 * np.linalg.norm(spoken)


def test_a_finished_unit_is_what_the_closed_loop_supposes(diphones):
    segments = diphones.segments(diphones.commonest(PHONE_CLASSES["nasal"], VOWELS))
    vectors = segments.vectors[segments.nearest[0]]
    stored = finish_unit(segments, vectors.ravel(), diphones.rate, restore=False).spectra
    supposed = np.fft.rfft(np.fft.ifftshift(vectors * storage_taper(vectors.shape[1]), axes=1))
    assert np.allclose(stored / np.linalg.norm(stored), supposed / np.linalg.norm(supposed), atol=1e-6)


def test_segments_hold_their_marks_and_their_neighbours(small_voice, diphones):
    name = diphones.commonest(VOWELS, PHONE_CLASSES["nasal"])
    segments, fours = diphones.segments(name, 10**6), set()
    for number in range(len(small_voice.database.ids)):
        phones = ("pau", *small_voice.database.recording(number).utterance.phones, "pau")
        fours |= {phones[i : i + 4] for i in range(len(phones)) if "-".join(phones[i + 1 : i + 3]) == name}
    assert {tuple(row) for row in np.take(PHONES, segments.phones).tolist()} <= fours
    again = overlap_add(segments.vectors, segments.places, len(segments.samples))
    assert np.array_equal(again, segments.samples)


def test_a_subset_is_the_same_as_cutting_afresh(diphones):
    name = diphones.commonest(VOWELS, PHONE_CLASSES["nasal"])
    mask = np.arange(diphones.counts[name]) % 3 == 1
    ours, fresh = subset(diphones.segments(name, 10**6), mask), diphones.segments(name, np.flatnonzero(mask))
    assert (ours.operator != fresh.operator).nnz == 0
    for field in vars(fresh).keys() - {"operator"}:
        np.testing.assert_array_equal(getattr(ours, field), getattr(fresh, field), field)


def test_every_pair_of_neighbours_has_one_leaf(diphones):
    segments = diphones.segments(max(diphones.counts, key=diphones.counts.get))
    leaves = grow_leaves(segments, segments.candidates[0], 4, min_count=2)
    assert len(leaves) == 4 and members(leaves, segments).sum(axis=1).min() >= 2
    assert np.all(leaves[:, 0].T.astype(int) @ leaves[:, 1] == 1)


def test_a_unit_is_chosen_by_its_neighbours(few, tmp_path):
    one = train_inventory(few)
    number, size = one.names.index("dh-ax"), len(one.levels)
    others = [phone for phone in PHONES if phone != "n"]
    with_a_silent_unit = replace(
        one,
        names=["dh-ax"] * 2,
        bounds=np.array([one.bounds[number], one.bounds[number] + size]),
        prosody=one.prosody[[number] * 2],
        levels=np.vstack([one.levels, 0 * one.levels]),
        phases=np.vstack([one.phases] * 2),
        voiced=np.zeros(2 * size, bool),  # so that no join is smoothed
        barred=[[["n"], []], [others, []]],
    )
    write_part(tmp_path, with_a_silent_unit)
    for text, silent in [("in the", True), ("if the", False)]:
        utterance = replace(transcript(text), ends=tuple(0.1 * np.arange(1, 7)))
        speech = synthesize(read_part(tmp_path, Inventory), utterance, np.full(120, 150.0))
        assert speech.samples[round(0.39 * one.rate) : round(0.41 * one.rate)].any() != silent


@pytest.mark.parametrize("variant", VARIANTS)
def test_variants_cope_with_rare_diphones_and_silence(diphones, variant):
    for name in sorted(diphones.counts, key=diphones.counts.get)[:200:20]:
        segments = diphones.segments(name)
        silent = replace(segments, samples=0 * segments.samples, vectors=0 * segments.vectors)
        silent = replace(silent, beyond=0 * silent.beyond)
        for some in (segments, silent):
            unit = train_variant(variant, some, 0, some.candidates[0], diphones.rate)
            assert np.isfinite(unit).all() and unit.any() == some.candidates[0].any()


def test_each_option_gives_its_own_speech(small_voice, few):
    durations, melody = prosody_models(small_voice.parts).values()
    own = {"database": few, "durations": durations, "melody": melody}
    parts, utterance = Parts(small_voice.parts.header, own, cache=False), transcript("the")
    said = [speaker(parts, method=method, restore=False)(utterance) for method in ("analytic", *VARIANTS)]
    said += [speaker(parts, units=2, neighbours=neighbours)(utterance) for neighbours in (False, True)]
    assert len({speech.samples.tobytes() for speech in said}) == len(said)
    assert all(0.5 < speech.samples.std() / said[0].samples.std() < 2 for speech in said)


def test_bad_options(small_voice, few):
    for options in [{"neighbours": "yes", "units": 2}, {"neighbours": True}]:
        with pytest.raises(unitcat.UnitcatError, match="neighbours"):
            small_voice.say("the", engine="clt", **options)
    with pytest.raises(unitcat.UnitcatError, match="method must be one of analytic, selective, realigned"):
        train_inventory(few, "exact")
