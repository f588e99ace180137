import shutil
import subprocess

import numpy as np
import pytest
from scipy.optimize import minimize

from unitcat.dsp.features import power_spectra
from unitcat.dsp.mcep import envelope, mel_cepstra


@pytest.fixture(scope="module")
def spectra(small_voice):
    recording = small_voice.database.recording(0)
    return power_spectra(recording.samples.astype(float), recording.rate, 512)[::5] + 1e-8


@pytest.mark.parametrize(("order", "alpha"), [(12, 0.42), (24, 0.55), (6, 0.0)])
def test_a_spectrum_of_the_model_gives_back_its_coefficients(order, alpha):
    cepstra = np.random.default_rng(0).normal(size=(20, order + 1)) / np.arange(1, order + 2)
    np.testing.assert_allclose(mel_cepstra(envelope(cepstra, 257, alpha), order, alpha), cepstra, atol=1e-6)


def test_a_general_minimizer_finds_nothing_better(spectra):
    delay = np.exp(-2j * np.pi * np.arange(512) / 512)
    warped = (delay - 0.42) / (1 - 0.42 * delay)

    def error(c, power):
        log_ratio = np.log(np.r_[power, power[-2:0:-1]]) - 2 * np.polyval(c[::-1], warped).real
        return np.mean(np.exp(log_ratio) - log_ratio - 1)

    for power, ours in zip(spectra[::20], mel_cepstra(spectra[::20]), strict=True):
        np.testing.assert_allclose(minimize(error, ours + 0.1, args=(power,)).x, ours, atol=2e-3)


@pytest.mark.skipif(not shutil.which("sptk"), reason="SPTK is not installed (Debian calls it sptk)")
def test_sptk_agrees(spectra):
    command = ["sptk", "mcep", "-a", "0.42", "-m", "12", "-l", "512", "-q", "4", "-d", "1e-7"]
    output = subprocess.run(command, input=spectra.astype("f4").tobytes(), capture_output=True, check=True)
    theirs = np.frombuffer(output.stdout, "f4").reshape(-1, 13)
    np.testing.assert_allclose(mel_cepstra(spectra), theirs, atol=2e-3)


@pytest.mark.parametrize("hertz", [0, 50, 1000, 7990, 8000])
def test_a_pure_tone_reaches_the_minimum(hertz):
    power = power_spectra(np.cos(2 * np.pi * hertz * np.arange(2000) / 16000), 16000, 512) + 1e-8
    ratio = power / envelope(mel_cepstra(power), 257)
    np.testing.assert_allclose(np.trapezoid(ratio) / 256, 1, atol=0.01)  # the slope along c0 is zero
