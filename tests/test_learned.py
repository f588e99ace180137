"""Learned features, with a tiny encoder of random weights, and the teacher of small voices."""

import os
import sys
from dataclasses import replace
from unittest.mock import Mock

import numpy as np
import pytest
from safetensors.numpy import save_file

import unitcat
from unitcat.alignment.prepare import Report
from unitcat.cli.main import main
from unitcat.dsp.features import mfcc, span_means
from unitcat.language.english import ENGLISH
from unitcat.learned import encoder as wav2vec
from unitcat.learned.encoder import encoder_file, read_encoder
from unitcat.learned.matching import fit_learned, odd_words
from unitcat.selection import _modification
from unitcat.selection._modification import correct_spectra, length_factors
from unitcat.target.context import ContextTarget
from unitcat.target.f0 import quarter_means
from unitcat.target.network import NetworkTarget, network_of, shortage_of, teacher_weights, teaching_examples
from unitcat.text.context import context_of
from unitcat.voice.building import _report_odd_words
from unitcat.voice.select import target_model

pytestmark = pytest.mark.filterwarnings("ignore::unitcat.UnitcatWarning")  # few takes lack some phones
SOUND = np.sin(np.arange(3200) ** 1.3 / 30).astype(np.float32)


def tiny_weights(seed=0):
    """Weights with the names of wav2vec 2.0's: 8 channels, 128 columns and so two heads, and five layers."""
    shapes = {
        f"feature_extractor.conv_layers.{n}.conv.weight": (8, 8 if n else 1, width)
        for n, width in enumerate([10, 3, 3, 3, 3, 2, 2])
    }
    layers = {"feature_extractor.conv_layers.0.layer_norm": (8,), "feature_projection.layer_norm": (8,)}
    layers |= {"feature_projection.projection": (128, 8), "encoder.layer_norm": (128,)}
    inner = {f"attention.{role}_proj": (128, 128) for role in ("q", "k", "v", "out")}
    inner |= {"feed_forward.intermediate_dense": (32, 128), "feed_forward.output_dense": (128, 32)}
    inner |= {"layer_norm": (128,), "final_layer_norm": (128,)}
    layers |= {f"encoder.layers.{n}.{name}": shape for n in range(5) for name, shape in inner.items()}
    for name, shape in layers.items():
        shapes |= {f"{name}.weight": shape, f"{name}.bias": shape[:1]}
    for name, shape in {"weight_g": (1, 1, 128), "weight_v": (128, 8, 128), "bias": (128,)}.items():
        shapes[f"encoder.pos_conv_embed.conv.{name}"] = shape
    rng, weights = np.random.RandomState(seed), {}
    for name, shape in shapes.items():
        size = 0.1 if len(shape) == 1 else np.prod(shape[1:]) ** -0.5
        weights[name] = (rng.normal(0, size, shape) + name.endswith("norm.weight")).astype(np.float32)
    return weights


def saved(folder, weights):
    save_file({f"wav2vec2.{name}": array for name, array in weights.items()}, folder / "model.safetensors")
    return str(folder)


@pytest.fixture(scope="module", autouse=True)
def tiny_encoder(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("UNITCAT_ENCODER", saved(tmp_path_factory.mktemp("encoder"), tiny_weights()))
        yield


@pytest.fixture(scope="module")
def folder(tiny_encoder, small_corpus, tmp_path_factory):
    voice = unitcat.build(
        replace(small_corpus, takes=small_corpus.takes[:8]), preset="learned", keep_labels=True
    )
    voice.save(folder := tmp_path_factory.mktemp("learned") / "voice")
    return folder


def by_transformers():
    torch, transformers = pytest.importorskip("torch"), pytest.importorskip("transformers")
    sizes = {"hidden_size": 128, "num_attention_heads": 2, "intermediate_size": 32, "num_hidden_layers": 5}
    model = transformers.Wav2Vec2Model(transformers.Wav2Vec2Config(conv_dim=[8] * 7, **sizes)).eval()
    model.load_state_dict({name: torch.from_numpy(w) for name, w in tiny_weights().items()}, strict=False)
    standard = torch.from_numpy(np.pad((SOUND - SOUND.mean()) / SOUND.std(), 40))
    return model(standard[None]).last_hidden_state[0].detach().numpy()


def test_the_encoder_agrees_with_transformers():
    np.testing.assert_allclose(read_encoder(encoder_file())(SOUND), by_transformers(), atol=5e-3)


def test_the_encoder_gives_what_transformers_gave():
    """The numbers are `by_transformers()[::3, ::50]`, so that this needs no PyTorch."""
    expected = [[1.306, 0.541, -1.223], [1.79, 0.594, -1.156], [1.537, 0.559, -1.125], [1.469, 0.453, -0.941]]
    np.testing.assert_allclose(read_encoder(encoder_file())(SOUND)[::3, ::50], expected, atol=5e-3)


@pytest.mark.parametrize("rate", [8000, 16000, 22000, 48000])
@pytest.mark.parametrize("frames", [1, 4, 41])
def test_every_frame_has_a_row_at_any_rate(rate, frames):
    rows = wav2vec.encode(np.zeros(frames * rate // 200, np.float32), rate, encoder_file())
    assert len(rows) == -(-frames // 4) and np.isfinite(rows).all()


def test_the_rows_of_the_blocks_stay_in_step_with_the_frames(folder, monkeypatch, tmp_path):
    monkeypatch.setenv("UNITCAT_CACHE", str(tmp_path))
    monkeypatch.setattr(wav2vec, "encode", lambda samples, *_: np.outer(samples[::320], [1, 0]))
    database = unitcat.load(folder).database
    found = wav2vec.learn_features(database)
    assert len(found.rows) > 1000
    np.testing.assert_allclose(
        (found.rows @ found.basis.T + found.mean)[:, 0], database.pcm[::320] / 32768, atol=2e-3
    )


def test_the_voice_speaks_without_the_extra_but_does_not_convert(folder, monkeypatch):
    monkeypatch.setitem(sys.modules, "safetensors", None)
    voice = unitcat.load(folder)
    speech = voice.say("The coffee is still hot.")
    unlearned = voice.say("The coffee is still hot.", targets={"network": 0.7, "context": 2.2})
    assert speech.units.costs["learned"].min() > 0 and "learned" not in unlearned.units.costs
    with pytest.raises(unitcat.UnitcatError, match="'learned' extra"):
        voice.resynth(speech)
    assert len(voice.resynth(speech, learned=False).samples) == len(speech.samples)


@pytest.mark.parametrize("fault", ["no extra", "no hub", "no folder", "cut short", "another model"])
def test_a_build_says_in_one_line_what_it_lacks_before_it_reads_the_corpus(
    fault, tmp_path, monkeypatch, capsys
):
    monkeypatch.setenv("UNITCAT_ENCODER", str(tmp_path))
    if fault == "no extra":
        monkeypatch.setitem(sys.modules, "huggingface_hub", None)
    elif fault == "no hub":
        monkeypatch.delenv("UNITCAT_ENCODER")
        monkeypatch.setattr("huggingface_hub.hf_hub_download", Mock(side_effect=ConnectionError))
    elif fault != "no folder":
        saved(tmp_path, {"bias": np.zeros(300, np.float32)})
        if fault == "cut short":
            os.truncate(tmp_path / "model.safetensors", 500)
    monkeypatch.setattr("unitcat.voice.building.read_corpus", Mock(side_effect=AssertionError))
    assert main(["build", "starter", "--preset", "learned", "-o", str(tmp_path / "voice")])
    (line,) = capsys.readouterr().err.splitlines()
    assert ("'learned' extra" if fault == "no extra" else "set UNITCAT_ENCODER to a folder") in line


def test_conversion_finds_a_recording_of_the_voice_and_refuses_another_encoder(folder, tmp_path, monkeypatch):
    voice = unitcat.load(folder)
    own = voice.database.recording(0)
    copy = voice.resynth(own.samples[:-37], own.rate)
    assert len(copy.samples) == len(own.samples) - 37 and (copy.units.recording == own.id).mean() > 0.5
    assert not np.array_equal(
        copy.samples, voice.resynth(own.samples[:-37], own.rate, learned=False, adapt=True).samples
    )
    assert not voice.resynth(np.zeros(10), 8000).samples.any()
    monkeypatch.setenv("UNITCAT_ENCODER", saved(tmp_path, tiny_weights(1)))
    with pytest.raises(unitcat.UnitcatError, match="the encoder that it was built with"):
        voice.resynth(own.samples, own.rate)


def test_a_word_that_sounds_like_another_is_found_and_reported(small_voice):
    database, report = small_voice.database, Report("few", 16000)
    phones = database.context["phone"].repeat(np.diff(database.edges[::2]))
    utterance, first = database.recording(3).utterance, database.first_phones[3]
    word, span = max(zip(utterance.words, utterance.word_spans, strict=True), key=lambda pair: len(pair[1]))
    phones[database.edges[2 * (first + span.start)] : database.edges[2 * (first + span.stop)]] += 7
    rows = np.random.default_rng(0).normal(size=(100, 48))[phones[::4]]  # as a perfect encoder's would be
    oddness = fit_learned(database, wav2vec.Features(np.zeros(0), np.zeros(0), rows)).oddness
    assert odd_words(database, oddness)[0] == first + span.start
    _report_odd_words(report, database, oddness)
    assert report.suspect[database.ids[3]].startswith(repr(word.text))


def test_the_teacher_fits_the_codes_of_the_contexts_and_knows_only_english(small_voice):
    context, y = teaching_examples(small_voice.database)
    predicted = network_of(teacher_weights(small_voice.language))(context)
    speech = context["phone"] != 0
    assert np.mean((predicted - y)[speech] ** 2) < 0.8 * np.mean(y[speech] ** 2)
    assert teacher_weights(replace(small_voice.language, source="letters")) == []


def test_the_help_fades_as_the_corpus_grows(small_voice):
    sizes = [100, 10000, 17000, 24000, 99000]
    shortages = [shortage_of(replace(small_voice.database, usable=np.ones(size, bool))) for size in sizes]
    assert shortages == [1, 1, 0.5, 0, 0]
    assert shortage_of(replace(small_voice.database, language=replace(ENGLISH, source="letters"))) == 0.5
    model = target_model(small_voice.parts, "network")
    untaught = NetworkTarget(shortage=0).fit(small_voice.database, model.network)
    np.testing.assert_allclose(model.scales**2, ([3] * 30 + [7] * 4) * untaught.scales**2, rtol=1e-5)
    prices, usual = (ContextTarget(shortage=own).fit(small_voice.database).prices for own in (None, 0))
    np.testing.assert_allclose(prices, usual * np.array([3, 1, 1, 1])[:, None, None], rtol=1e-5)


def test_a_small_voice_is_stretched_closer_to_its_durations(small_voice):
    text = "The royal jeweler usually wore yellow gloves, and a very thick coat."
    model, errors = target_model(small_voice.parts, "network"), []
    for modify in (False, True):
        speech = small_voice.say(text, modify=modify)
        units, utterance = speech.units, speech.utterance
        shortfalls = model.shortfalls(context_of(utterance), units.half)
        recorded = np.diff(small_voice.database.edges)[units.half] / 200
        wanted = (recorded * np.exp(shortfalls[:, 33])).reshape(-1, 2).sum(axis=1)
        is_speech = np.array(utterance.phones) != "pau"
        errors.append(np.abs(np.log(np.diff(np.r_[0, utterance.ends]) / wanted))[is_speech].mean())
        assert units.end[-1] == pytest.approx(speech.seconds)
    assert errors[1] < 0.85 * errors[0]
    assert (length_factors(utterance, shortfalls, 0) == 1).all()
    assert (length_factors(utterance, np.ones_like(shortfalls), 1)[~is_speech.repeat(2)] == 1).all()


def corrected(voice, speech, shortfalls, shortage):
    return correct_spectra(voice.database, speech, speech.units.half, shortfalls, shortage)


def test_a_small_voice_is_filtered_closer_to_its_targets(small_voice, monkeypatch):
    monkeypatch.setattr(_modification, "_GAMMA", 0)  # the post-filter sharpens formants beyond the target
    speech = small_voice.say("The royal jeweler wore yellow gloves.", modify=False)
    shortfalls = target_model(small_voice.parts, "network").shortfalls(
        context_of(speech.utterance), speech.units.half
    )
    ends = np.r_[0, speech.utterance.ends]
    bounds = np.rint(200 * np.interp(np.arange(4 * len(ends) - 3) / 4, np.arange(len(ends)), ends)).astype(
        int
    )

    def quarters(speech):
        return span_means(mfcc(speech.samples, speech.rate), bounds[:-1], bounds[1:])[4:-4, 1:]

    recorded = quarter_means(small_voice.database, small_voice.database.mfcc[:, :15])[speech.units.half]
    wanted = (recorded.reshape(-1, 15) + shortfalls[:, :30].reshape(-1, 15))[4:-4, 1:]
    filtered = (corrected(small_voice, speech, shortfalls, shortage) for shortage in (0, 0.5, 1))
    loose, half, close = (np.linalg.norm(quarters(own) - wanted, axis=1).mean() for own in filtered)
    assert close < half < loose and close < 0.85 * loose


def test_sharpening_a_spectrum_does_not_make_it_louder(small_voice):
    speech = small_voice.say("Sister Susie sews socks.", modify=False)
    shortfalls = np.zeros((2 * len(speech.utterance.phones), 34), np.float32)
    plain = corrected(small_voice, speech, shortfalls, 1)
    bounds = np.rint(200 * np.r_[0, speech.utterance.ends]).astype(int)
    own = span_means(mfcc(speech.samples, speech.rate), bounds[:-1], bounds[1:]).repeat(2, axis=0)
    shortfalls[:, 1:15] = shortfalls[:, 16:30] = 0.3 * own[:, 1:]
    sharpened = corrected(small_voice, speech, shortfalls, 1)
    assert abs(20 * np.log10(sharpened.samples.std() / plain.samples.std())) < 1
