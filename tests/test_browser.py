"""The listening pages and the explorer's widget, worked in Chromium. The "listener" is a script."""

import base64
import csv
import io
import json
import os
import secrets
import shutil
import subprocess
import sys
from collections import Counter
from contextlib import contextmanager, suppress
from pathlib import Path

import nbformat
import numpy as np
import psutil
import pytest
import soundfile
from selenium import webdriver
from selenium.common.exceptions import StaleElementReferenceException
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.ui import Select, WebDriverWait

from unitcat.cli.main import main
from unitcat.dsp.audio import write_audio
from unitcat.evaluate.runner import Run
from unitcat.experiments.vepa2003._run import screened_panels
from unitcat.experiments.vepa2003._stimuli import make_stimuli, write_stimuli
from unitcat.listening.pages import make_test
from unitcat.listening.panel import read_ratings
from unitcat.listening.report import analyse_ratings
from unitcat.voice.select import join_model

pytestmark = pytest.mark.browser

BROWSER = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
FLAGS = """--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking
--disable-component-update --disable-sync --mute-audio --window-size=1200,1200""".split()  # noqa: SIM905
MARKUP = '</script><img src=x onerror="document.title=1"> & {{data}} $&'


class Browser(webdriver.Chrome):
    def until(self, condition):
        wait = WebDriverWait(self, 120, 0.05, [StaleElementReferenceException])
        return wait.until(lambda _: condition())

    def all(self, selector):
        return self.find_elements("css selector", selector)

    def one(self, selector):
        return self.find_element("css selector", selector)

    def settle(self):
        """Wait until the listening page has read, or stored, the listeners' places."""
        self.until(lambda: self.all("body[aria-busy=false]"))

    def open(self, page):
        self.get(page.as_uri())
        self.settle()
        self.one("h1").click()  # a page may play nothing until someone has touched it

    def reload(self):
        self.refresh()
        self.settle()

    def start(self, page, listener):
        self.open(page)
        self.one("#listener").send_keys(listener, Keys.ENTER)

    def hear(self, number=0):
        """Play a sound to its end, fast, and return its pitch in Hz, which tells the script what it is."""
        source = self.execute_async_script(
            """const [number, done] = arguments, audio = document.querySelector("audio");
            audio.defaultPlaybackRate = 16;
            audio.addEventListener("ended", () => setTimeout(done, 0, audio.src), {once: true});
            document.querySelectorAll("#players button")[number].click();""",
            number,
        )
        samples, rate = soundfile.read(io.BytesIO(base64.b64decode(source.split(",")[1])))
        return int(np.abs(np.fft.rfft(samples[: rate // 20], rate)).argmax().round(-2))

    def answer(self, number):
        self.all("#answers button")[number].click()
        self.one("#next").click()

    def save(self, folder):
        folder.mkdir()
        self.execute_cdp_cmd(
            "Browser.setDownloadBehavior", {"behavior": "allow", "downloadPath": str(folder)}
        )
        self.one("#save").click()
        return self.until(lambda: [path for path in folder.glob("*.csv") if path.stat().st_size])[0]


@contextmanager
def started(profile, *flags):
    if not (BROWSER and (driver := shutil.which("chromedriver"))):
        pytest.skip("needs chromium and chromedriver on the PATH")
    options = webdriver.ChromeOptions()
    options.binary_location = BROWSER
    root = hasattr(os, "geteuid") and os.geteuid() == 0
    for flag in [*FLAGS, *flags, f"--user-data-dir={profile}", *["--no-sandbox"] * root]:
        options.add_argument(flag)
    options.add_argument("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SE_OFFLINE", "true")  # Selenium is to download nothing, and report nothing
        patch.setenv("SE_AVOID_STATS", "true")
        with Browser(options, webdriver.ChromeService(driver)) as browser:
            yield browser


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    with started(tmp_path_factory.mktemp("profile")) as browser:
        yield browser


def tone(path, hertz):
    write_audio(path, 0.1 * np.sin(2 * np.pi * hertz * np.arange(800) / 16000), 16000)


@pytest.fixture
def systems(tmp_path):
    """Four sentences from a system below 1 kHz, and from one above."""
    for n in range(4):
        tone(tmp_path / "lowly" / f"{n}.wav", 200 + 100 * n)
        tone(tmp_path / "lofty" / f"{n}.wav", 1200 + 100 * n)
    return [tmp_path / "lowly", tmp_path / "lofty"]


def test_opinion_scores_survive_a_reload_and_text_stays_text(browser, systems, tmp_path):
    page, name = tmp_path / "mos.html", '=SUM(1,2) "Zoë" <b>'
    assert (
        main(["listen", "mos", *map(str, systems), "-o", str(page), "--title", MARKUP, "--question", MARKUP])
        == 0
    )
    browser.start(page, name)
    assert browser.title == browser.one("h1").text == browser.one("#question").text == MARKUP
    assert not browser.all("img")
    heard = []
    for number in range(8):
        assert not any(button.is_enabled() for button in browser.all("#answers button, #next"))
        heard.append(browser.hear())
        if number == 3:
            browser.reload()
            assert browser.one("#place").text == "4 of 8"
            browser.one("#leave").click()
            browser.start(page, name)
            assert browser.one("#place").text == "4 of 8" and browser.hear() == heard[-1]
        browser.answer(4 if heard[-1] > 1000 else 1)
    assert len(set(heard)) == 8 and browser.one("#done").is_displayed()
    saved = browser.save(tmp_path / "saved")
    assert {row["listener"] for row in csv.DictReader(saved.read_text("utf-8-sig").splitlines())} == {
        "'" + name
    }
    scores = analyse_ratings(tmp_path / "mos.key.json", saved).scores
    assert (scores["lowly"].mean, scores["lofty"].mean) == (2, 5)
    assert len({json.dumps(browser.execute_script("return plan()")) for _ in range(5)}) > 1


def kill(browser):
    """End this browser's processes as a crash would, with no chance to write anything."""
    processes = psutil.Process(browser.service.process.pid).children(recursive=True)
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            process.kill()


def test_answers_survive_a_browser_that_is_killed_or_closed(systems, tmp_path):
    page = tmp_path / "mos.html"
    key = make_test("mos", systems, page)
    for place, ending in enumerate([kill, Browser.close, None], 1):
        with started(tmp_path / "profile") as browser:
            browser.open(page) if place > 1 else browser.start(page, "script")
            assert browser.one("#place").text == f"{place} of 8"
            browser.hear()
            browser.answer(place)
            browser.settle()
            if ending:
                ending(browser)
            else:
                saved = browser.save(tmp_path / "saved")
    rows = list(csv.DictReader(saved.read_text("utf-8-sig").splitlines()))
    assert [row["rating"] for row in rows] == ["2", "3", "4"]
    assert len({row["stimulus"] for row in rows} & set(key.stimuli)) == 3


@contextmanager
def before_each_page(browser, script):
    added = browser.execute_cdp_cmd("Page.addScriptToEvaluateOnNewDocument", {"source": script})
    try:
        yield
    finally:
        browser.execute_cdp_cmd("Page.removeScriptToEvaluateOnNewDocument", added)


CUT_OFF = "Storage.prototype.getItem = () => null; Storage.prototype.setItem = () => {};"
NO_DATABASE = "IDBFactory.prototype.open = () => { throw new Error('refused'); };"
NO_STORAGE = "Storage.prototype.getItem = () => { throw new Error('refused'); };"


def test_either_store_keeps_the_place_and_the_lack_of_both_is_announced(browser, systems, tmp_path):
    tone(systems[0] / "0.wav", 700)  # other sounds make another test, with places of its own
    make_test("mos", systems, page := tmp_path / "mos.html")
    browser.start(page, "script")
    for place, fault in enumerate(["", CUT_OFF, "", NO_DATABASE, ""], 1):
        with before_each_page(browser, fault):
            browser.open(page)
            assert browser.one("#place").text == f"{place} of 8" and not browser.one("#problem").text
            browser.hear()
            browser.answer(0)
            browser.settle()
    with before_each_page(browser, NO_DATABASE + NO_STORAGE):
        browser.start(page, "script")
        assert "cannot remember" in browser.one("#problem").text and browser.hear()


def test_two_tabs_keep_each_others_answers(browser, systems, tmp_path):
    tone(systems[0] / "0.wav", 800)
    make_test("mos", systems, page := tmp_path / "mos.html")
    browser.start(page, "script")
    first = browser.current_window_handle
    browser.switch_to.new_window("tab")
    browser.open(page)
    browser.hear()
    browser.answer(0)
    browser.settle()
    browser.close()
    browser.switch_to.window(first)
    browser.until(lambda: browser.one("#place").text == "2 of 8")


def test_preferences_need_both_sounds_and_balance_their_order(browser, systems, tmp_path):
    key = make_test("ab", systems, tmp_path / "ab.html")
    browser.start(tmp_path / "ab.html", "script")
    chosen = []
    for _ in range(4):
        a = browser.hear(0)
        assert not browser.one("#answers button").is_enabled()
        b = browser.hear(1)
        assert abs(a - b) == 1000  # the same sentence
        chosen.append(int(b > a))
        browser.answer(chosen[-1])
    assert sum(chosen) == 2
    assert analyse_ratings(key, browser.save(tmp_path / "saved")).pairs["lowly", "lofty"].mean == 0


def test_joins_have_anchors_repeats_and_three_plays(browser, tmp_path):
    with (tmp_path / "stimuli.csv").open("w", newline="") as file:
        table = csv.writer(file)
        table.writerow(["stimulus", "sentence", "text", "word", "word_start", "word_end", "anchor"])
        for n in range(1, 10):
            tone(tmp_path / f"v{n}.wav", 100 * n)
            table.writerow(
                [f"v{n}", "s", f"{MARKUP} fly.", "fly", 0.01, 0.04, {1: "worst", 9: "best"}.get(n)]
            )
    key = make_test("join", tmp_path, tmp_path / "join.html", repeats=2)
    browser.start(tmp_path / "join.html", "script")
    assert (browser.one("#sentence").text, browser.one("mark").text) == (f"{MARKUP} fly.", "fly")
    heard = []
    for number in range(11):
        if number % 10 == 0:
            assert browser.one("#next").is_enabled() == (number > 0)
            assert (browser.hear(0), browser.hear(1)) == (100, 900)
            browser.one("#next").click()
        heard.append(browser.hear())
        if number == 0:
            browser.hear()
            browser.hear()
            browser.reload()
            assert not browser.one("#players button").is_enabled()
        browser.answer(heard[-1] // 200)
    assert sorted(Counter(heard).values()) == [1] * 7 + [2] * 2 and np.diff(heard).all()
    panel = analyse_ratings(key, browser.save(tmp_path / "saved")).panels["s"]
    assert panel == (1, 1, 0, {f"v{n}": n // 2 + 1 for n in range(1, 10)})


def test_the_page_of_an_experiments_joins_feeds_that_experiment(browser, small_voice, tmp_path):
    stimuli = make_stimuli(small_voice, "ay1", 4)
    write_stimuli(Run([], tmp_path, True, None, None), [stimuli], join_model(small_voice.parts, "euc"))
    make_test("join", tmp_path, tmp_path / "join.html", repeats=0)
    browser.start(tmp_path / "join.html", "script")
    browser.hear(0)
    browser.hear(1)
    browser.one("#next").click()
    for number in range(4):
        browser.hear()
        browser.answer(number)
    saved = browser.save(tmp_path / "saved")
    panel = screened_panels(read_ratings(saved), stimuli)["ay1"]  # as `reproduce vepa2003 --ratings` does
    assert panel.kept == 1 and sorted(panel.means.values()) == [1, 2, 3, 4]


@pytest.fixture
def jupyter(browser, tmp_path):
    """The address of a Jupyter on loopback that serves `tmp_path`, and looks for no news or updates."""
    token, home = secrets.token_hex(), tmp_path / "jupyter"
    folders = ["JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR"]
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    lab = {"news_url": None, "check_for_updates_class": "jupyterlab.NeverCheckForUpdate"}
    server = {"ip": "127.0.0.1", "port": 0, "allow_root": True, "jpserver_extensions": {"jupyter_lsp": False}}
    settings = {"LabApp": lab | {"extension_manager": "readonly"}, "ServerApp": server}
    (home / "labconfig").mkdir(parents=True)
    (home / "jupyter_server_config.json").write_text(json.dumps(settings))
    disabled = {"disabledExtensions": {"@jupyterlab/apputils-extension:announcements": True}}
    (home / "labconfig" / "page_config.json").write_text(json.dumps(disabled))
    command = [sys.executable, "-m", "notebook", "--no-browser", "--expose-app-in-browser"]
    environment = os.environ | dict.fromkeys(folders, str(home)) | {"JUPYTER_TOKEN": token, "PATH": path}
    with subprocess.Popen(command, cwd=tmp_path, env=environment) as server:
        try:
            browser.until(lambda: server.poll() is not None or list(home.glob("jpserver-*.html")))
            port = json.loads(next(home.glob("jpserver-*.json")).read_text())["port"]
            yield f"http://127.0.0.1:{port}/notebooks/explore.ipynb?token={token}"
        finally:
            server.terminate()


def test_the_widget_in_jupyter(browser, jupyter, small_voice, tmp_path):
    small_voice.save(tmp_path / "small.voice")
    code = "import unitcat.explore\nunitcat.explore.Explorer(unitcat.load('small.voice'), 'Hello.').widget()"
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code)])
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
    nbformat.write(notebook, tmp_path / "explore.ipynb")
    browser.get(jupyter)
    idle = "return window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status == 'idle'"
    browser.until(lambda: browser.execute_script(idle))
    news = "@jupyterlab/apputils-extension:announcements"
    assert not browser.execute_script("return jupyterapp.hasPlugin(arguments[0])", news)
    browser.execute_script("jupyterapp.commands.execute('notebook:run-all-cells')")

    def control(label):
        return browser.find_element("xpath", f"//label[.='{label}']/../*[self::input or self::select]")

    def press(label):
        browser.find_element("xpath", f"//button[.='{label}']").click()

    def shows(text):
        browser.until(lambda: any(text in box.text for box in browser.all(".widget-html-content")))

    def expect(text, banned=0, **options):
        """Wait for the page to show, and to have ready to play, what the plain call gives."""
        speech = small_voice.say(text, **options)
        shows(f"{len(speech.units)} units, {speech.units.joined.sum()} splices, {banned} banned")
        seconds = "return document.querySelector('audio').duration"
        browser.until(lambda: abs((browser.execute_script(seconds) or 0) - speech.seconds) < 1e-4)
        return speech.units

    expect("Hello.")
    assert browser.until(lambda: browser.one("img.widget-image").get_property("naturalWidth")) > 500
    control("text").send_keys(Keys.CONTROL, "a", Keys.NULL, "I like to fly.", Keys.ENTER)
    expect("I like to fly.")
    Select(control("join cost")).select_by_visible_text("euc")
    Select(control("unit size")).select_by_visible_text("phone")
    control("join").send_keys(Keys.CONTROL, "a", Keys.NULL, "-1", Keys.TAB)
    shows("Error: join_weight must be")
    control("join").send_keys(Keys.CONTROL, "a", Keys.NULL, "2", Keys.TAB)
    options = {"join": "euc", "unit": "phone", "join_weight": 2}
    units = expect("I like to fly.", **options)
    Select(control("unit")).select_by_index(3)
    press("Hear its recording")
    shows(f"{units.recording[3]}, {units.source_start[3]:.2f} to")
    browser.until(lambda: browser.all("audio")[1].get_property("currentTime") > 0)
    press("Ban")
    expect("I like to fly.", 1, ban=[units.half[3]], **options)
    press("Undo ban")
    expect("I like to fly.", **options)
