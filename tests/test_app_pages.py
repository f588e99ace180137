"""The recorder's page and the server's, worked in Chromium with a file as the microphone."""

import time

import numpy as np
import pytest
from selenium.webdriver import ActionChains
from selenium.webdriver.common.keys import Keys
from test_browser import MARKUP, started

import unitcat
from unitcat.apps._prompts import OWN_SCRIPT
from unitcat.apps.recording import record
from unitcat.apps.serving import serve
from unitcat.corpus.layout import read_corpus
from unitcat.dsp.audio import read_audio, write_audio

pytestmark = pytest.mark.browser
HISS = 3e-4


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    folder = tmp_path_factory.mktemp("browser")
    flags = ["--use-fake-device-for-media-stream", "--use-fake-ui-for-media-stream"]
    with started(
        folder / "profile", *flags, f"--use-file-for-fake-audio-capture={folder}/mic.wav%noloop"
    ) as own:
        own.microphone = folder / "mic.wav"
        yield own


def press(browser, key, then="ready"):
    ActionChains(browser).send_keys(key).perform()
    browser.until(lambda: browser.all(f"body[data-state={then}]"))


def visit(browser, server):
    browser.get(server.url)
    browser.until(lambda: browser.all("body[data-state=ready]"))


def read_aloud(browser, samples):
    """Chromium plays its file from the start each time that a page opens the microphone."""
    sound = np.pad(samples, (16000, 10 * 16000))
    write_audio(browser.microphone, sound + np.random.default_rng(0).normal(0, HISS, len(sound)), 16000)
    press(browser, Keys.SPACE, "recording")
    time.sleep(len(samples) / 16000 + 1.7)
    press(browser, Keys.SPACE)
    return [item.get_attribute("data-kind") for item in browser.all("#faults li")]


@pytest.mark.filterwarnings("ignore:.*no recording of some phones")
def test_from_the_first_prompt_to_a_voice_that_speaks(browser, starter_voice, tmp_path):
    script = OWN_SCRIPT.read_text().splitlines()[:6]
    sounds = [starter_voice.say(text).samples / 2 for text in script]
    with record(tmp_path, port=0) as server:
        visit(browser, server)
        assert "clipping" in read_aloud(browser, (20 * sounds[0]).clip(-1, 1))
        visit(browser, server)
        press(browser, Keys.LEFT)
        for text, sound in zip(script, sounds, strict=True):
            assert browser.one("#sentence").text == text
            assert "clipping" not in read_aloud(browser, sound)
            press(browser, "p")
            browser.until(lambda: browser.one("#audio").get_property("currentTime") > 0)
            press(browser, Keys.RIGHT)
            following = browser.one("#sentence").text
            visit(browser, server)  # which comes back to the same place
            assert browser.one("#sentence").text == following != text
        assert browser.one("#totals").text.startswith("6 recorded, 0.3 minutes")
    takes = read_corpus(tmp_path).takes
    assert [take.text for take in takes] == script and len(list(tmp_path.glob(".retakes/*/*/*.wav"))) == 1
    heard = [read_audio(take.audio, 16000)[0] for take in takes]
    gains = [np.sum(a**2) / np.sum(b**2) for a, b in zip(heard, sounds, strict=True)]
    assert np.median(gains) == pytest.approx(1, abs=0.1)  # automatic gain is off
    assert np.median([np.std(own[-4000:]) for own in heard]) == pytest.approx(
        HISS, rel=0.25
    )  # and so is noise removal
    voice = unitcat.build(tmp_path)
    speech = voice.say("George would rather have tea.")
    assert len(voice.report.label_source) >= 4 and speech.seconds > 1 and speech.samples.std() > 0.02


def test_a_take_waits_in_the_page_while_the_recorder_is_away(browser, starter_voice, tmp_path):
    (script := tmp_path / "script.txt").write_text(f"Say {MARKUP}\n".replace("{{data}}", ""))
    with record(tmp_path / "mine", script=script, port=0) as server:
        visit(browser, server)
        assert browser.one("#sentence").text.split() == script.read_text().split() and not browser.all("img")
        write_audio(browser.microphone, starter_voice.say("Hello there.").samples, 16000)
        press(browser, Keys.SPACE, "recording")
        time.sleep(1.5)
    press(browser, Keys.SPACE)
    assert "still holds the take" in browser.one("#problem").text
    with record(tmp_path / "mine", script=script, port=int(server.url.rpartition(":")[2])):
        press(browser, "s")
        assert "completes the script" in browser.one("#status").text
    assert read_audio(tmp_path / "mine" / "take_0001.wav")[0].std() > 0.005


def test_the_front_page_speaks_what_is_typed(browser, starter_voice):
    with serve({MARKUP: starter_voice}, port=0, key="secret") as server:
        browser.get(server.url)
        browser.until(lambda: browser.one("#key").is_displayed())
        browser.one("#key").send_keys("secret", Keys.TAB)
        assert browser.until(lambda: browser.all("option"))[0].text == MARKUP
        for text in ("<speak><prosody rate='<img src=x>'>Hi</speak>", "Good morning."):
            browser.one("#text").clear()
            browser.one("#text").send_keys(text, Keys.CONTROL, Keys.ENTER)
            browser.until(lambda: browser.one("#speak").is_enabled())
            assert bool(browser.one("#problem").text) == ("<" in text) and not browser.all("img")
        browser.until(lambda: browser.one("#audio").get_property("ended"))
        assert browser.one("#audio").get_property("duration") == pytest.approx(
            starter_voice.say(text).seconds, abs=0.01
        )
