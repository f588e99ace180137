"""The listening pages, worked in a browser. The "listener" is a script."""

import base64
import csv
import io
import json
from collections import Counter
from contextlib import suppress

import numpy as np
import psutil
import pytest
import soundfile
from browser import missing, started
from selenium.webdriver.common.keys import Keys

from unitcat.cli.main import main
from unitcat.dsp.audio import write_audio
from unitcat.evaluate.runner import Run
from unitcat.experiments.vepa2003._stimuli import make_stimuli, screened_panels, write_stimuli
from unitcat.listening.pages import make_test, read_key
from unitcat.listening.panel import read_ratings
from unitcat.listening.report import analyse_ratings
from unitcat.voice.select import join_model

pytestmark = pytest.mark.browser

MARKUP = '</script><img src=x onerror="document.title=1"> & {{data}} $&'


class Listener:
    """What a person does with a listening page."""

    def __init__(self, browser):
        self.browser = browser

    def settle(self):
        """Wait until the page has read, or stored, the listeners' places."""
        self.browser.until(lambda: self.browser.all("body[aria-busy=false]"))

    def reads(self, *selectors):
        return [self.browser.one(selector).text for selector in selectors]

    def open(self, page):
        self.browser.get(page.as_uri())
        self.settle()
        self.browser.one("h1").click()  # a page may play nothing until someone has touched it

    def new_tab(self, page):
        self.browser.switch_to.new_window("tab")
        self.open(page)
        return self.browser.current_window_handle

    def reload(self):
        self.browser.refresh()
        self.settle()
        self.browser.one("h1").click()

    def give(self, name):
        self.browser.one("#listener").clear()
        self.browser.one("#listener").send_keys(name, Keys.ENTER)
        self.settle()

    def start(self, page, name):
        self.open(page)
        self.give(name)

    def offers(self):
        return [button.text for button in self.browser.all("#offers button") if button.is_displayed()]

    def go_on(self, number=0):
        self.browser.all("#offers button")[number].click()

    def hear(self, number=0):
        """Play a sound to its end, fast, and return its pitch in Hz, which tells the script what it is."""
        source = self.browser.execute_async_script(
            """const [number, done] = arguments, audio = document.querySelector("audio");
            audio.defaultPlaybackRate = 16;
            document.querySelectorAll("#players button")[number].click();
            const source = audio.src;
            audio.addEventListener("ended", () => setTimeout(done, 0, source), {once: true});""",
            number,
        )
        samples, rate = soundfile.read(io.BytesIO(base64.b64decode(source.split(",")[1])))
        return int(np.abs(np.fft.rfft(samples[: rate // 20], rate)).argmax().round(-2))

    def answer(self, number):
        self.browser.all("#answers button")[number].click()
        self.browser.one("#next").click()
        self.settle()

    def answer_quickly(self, number):
        """As `answer`, in one call to the browser."""
        self.browser.execute_async_script(
            """const [number, done] = arguments, next = document.getElementById("next");
            document.querySelectorAll("#answers button")[number].click();
            if (next.disabled) throw new Error("the answer was not taken");
            next.click();
            new MutationObserver(() => document.body.ariaBusy === "false" && done())
                .observe(document.body, {attributes: true});""",
            number,
        )

    def rate(self, *ratings):
        for rating in ratings:
            self.hear()
            self.answer_quickly(rating - 1)

    def save(self):
        before = set(self.browser.downloads.iterdir())
        self.browser.one("#save").click()
        arrived = self.browser.downloads.glob
        return self.browser.until(lambda: [p for p in set(arrived("*.csv")) - before if p.stat().st_size])[0]

    def saved_ratings(self):
        return [(trial.listener, trial.rating) for trial in read_ratings(self.save())]


@pytest.fixture(scope="module")
def browser(browser_name):
    with started(browser_name) as browser:
        yield browser


@pytest.fixture
def listener(browser):
    yield Listener(browser)
    for tab in browser.window_handles[1:]:
        browser.switch_to.window(tab)
        browser.close()
    browser.switch_to.window(browser.window_handles[0])


def tone(path, hertz):
    write_audio(path, 0.1 * np.sin(2 * np.pi * hertz * np.arange(800) / 16000), 16000)


@pytest.fixture
def systems(tmp_path):
    """Four sentences from a system below 1 kHz, and from one above."""
    for n in range(4):
        tone(tmp_path / "lowly" / f"{n}.wav", 200 + 100 * n)
        tone(tmp_path / "lofty" / f"{n}.wav", 1200 + 100 * n)
    return [tmp_path / "lowly", tmp_path / "lofty"]


@pytest.fixture
def page(systems, tmp_path):
    """A test of opinion scores. Its question makes it a test of its own, with nothing stored yet."""
    make_test("mos", systems, tmp_path / "mos.html", question=tmp_path.name)
    return tmp_path / "mos.html"


def test_opinion_scores_survive_a_reload_and_text_stays_text(browser, listener, systems, tmp_path):
    page, name = tmp_path / "mos.html", '=SUM(1,2) "Zoë" <b>'
    assert (
        main(["listen", "mos", *map(str, systems), "-o", str(page), "--title", MARKUP, "--question", MARKUP])
        == 0
    )
    listener.start(page, name)
    assert browser.title == browser.one("h1").text == browser.one("#question").text == MARKUP
    assert not browser.all("img")
    heard = []
    for number in range(8):
        assert not any(button.is_enabled() for button in browser.all("#answers button, #next"))
        heard.append(listener.hear())
        if number == 3:
            listener.reload()
            assert browser.one("#place").text == "4 of 8"
            browser.one("#leave").click()
            listener.start(page, name)
            listener.go_on()
            assert browser.one("#place").text == "4 of 8" and listener.hear() == heard[-1]
        listener.answer(4 if heard[-1] > 1000 else 1)
    assert len(set(heard)) == 8 and browser.one("#done").is_displayed()
    saved = listener.save()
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


def test_answers_survive_a_browser_that_is_killed_or_closed(page, tmp_path):
    if missing("chromium"):
        pytest.skip("needs Chromium, whose local storage is written late")
    for place, ending in enumerate([kill, lambda browser: browser.close(), None], 1):
        with started("chromium", profile=tmp_path / "profile") as browser:
            (listener := Listener(browser)).start(page, "script")
            if place > 1:
                listener.go_on()
            assert listener.reads("#place") == [f"{place} of 8"]
            listener.rate(place)
            if ending:
                ending(browser)
            else:
                trials = read_ratings(listener.save())
    assert [trial.rating for trial in trials] == [1, 2, 3]
    assert len({trial.stimulus for trial in trials} & set(read_key(tmp_path / "mos.key.json").stimuli)) == 3


def test_two_listeners_in_two_tabs_keep_their_own_answers(browser, listener, page):
    listener.start(page, "Ann")
    listener.rate(1)
    anns, bobs = browser.current_window_handle, listener.new_tab(page)
    listener.go_on()
    browser.one("#leave").click()
    listener.give("Bob")
    listener.rate(5, 4)
    browser.switch_to.window(anns)
    assert listener.reads("#who", "#place") == ["Listener: Ann", "2 of 8"]
    listener.rate(2)
    listener.reload()
    listener.rate(3)
    assert listener.saved_ratings() == [("Ann", 1), ("Ann", 2), ("Ann", 3)]
    browser.switch_to.window(bobs)
    listener.reload()
    assert listener.reads("#who", "#place") == ["Listener: Bob", "3 of 8"]
    assert listener.saved_ratings() == [("Bob", 5), ("Bob", 4)]


def test_nobody_goes_on_with_earlier_work_without_being_asked(browser, listener, page):
    listener.start(page, "Zoë Groß")
    listener.rate(1)
    listener.new_tab(page)
    for name in [None, "Zoë Groß", "zoë groß", " ZOË  GROSS", "Zoe\u0308Groß", "Ｚoë\u00a0Groß\u200b"]:
        if name:
            listener.give(name)
        assert listener.offers() == ["Continue as Zoë Groß? (1 of 8 answered)"]
        assert not any(listener.reads("#who", "#place"))
    listener.give("Zoe Gross")
    assert listener.reads("#who", "#place") == ["Listener: Zoe Gross", "1 of 8"]


def test_the_page_says_what_the_saved_file_holds(listener, page):
    listener.start(page, "Cy")
    listener.rate(1)
    assert listener.reads("#saved") == ["Answers not yet saved in a file: 1."]
    name = listener.save().name
    assert listener.reads("#saved") == [f"Look for {name} among your downloads. It has 1 of the 8 answers."]
    listener.rate(2, 3)
    assert "It has 1 of the 8 answers. Answers not yet saved in a file: 2." in listener.reads("#saved")[0]
    name = listener.save().name
    assert listener.reads("#saved") == [f"Look for {name} among your downloads. It has 3 of the 8 answers."]


NO_DATABASE = "IDBFactory.prototype.open = () => { throw new Error('refused'); };"
NO_STORAGE = "Object.defineProperty(window, 'localStorage', {get() { throw new Error('refused'); }});"
CUT_OFF = "Storage.prototype.getItem = () => null; Storage.prototype.setItem = () => {};"
FULL = """Storage.prototype.setItem = () => { throw new DOMException('full', 'QuotaExceededError'); };
    IDBObjectStore.prototype.put = function () { this.transaction.abort(); };"""


def run_first(page, script):
    """Have `script`, in place of any earlier one, run before the page's own."""
    rest = page.read_text("utf-8").partition("<title>")[2]
    page.write_text(f'<!DOCTYPE html><meta charset="utf-8"><script>{script}</script><title>{rest}', "utf-8")


def test_either_store_keeps_the_place(listener, page):
    listener.start(page, "script")
    for place, fault in enumerate(["", CUT_OFF, "", NO_DATABASE, ""], 1):
        run_first(page, fault)
        listener.reload()
        assert listener.reads("#place", "#forgetful") == [f"{place} of 8", ""]
        listener.rate(1)


@pytest.mark.parametrize("fault", ["", NO_DATABASE], ids=["database", "none"])
def test_local_storage_is_not_asked_for_while_the_file_opens(browser, listener, page, fault):
    """Or Chromium may give an empty one. To listen for its changes is to ask for it."""
    watch = """window.early = []; let opening = true;
        addEventListener("DOMContentLoaded", () => { opening = false; });
        const listen = addEventListener, store = localStorage;
        addEventListener = (type, ...rest) => {
            if (opening && type === "storage") early.push("listened");
            listen(type, ...rest);
        };
        Object.defineProperty(window, "localStorage", {get() {
            if (opening) early.push("read");
            return store;
        }});"""
    run_first(page, fault + watch)
    listener.open(page)
    assert browser.execute_script("return early") == []


@pytest.mark.parametrize("fault", [NO_DATABASE + NO_STORAGE, NO_DATABASE + CUT_OFF, FULL], ids=range(3))
def test_a_browser_that_keeps_nothing_says_so_and_still_saves(browser, listener, page, fault):
    run_first(page, fault)
    listener.open(page)
    assert "cannot remember" in listener.reads("main")[0] and "remembers" not in listener.reads("main")[0]
    listener.give("Di")
    listener.rate(4)
    may_close = "return dispatchEvent(new Event('beforeunload', {cancelable: true}))"
    assert "cannot remember" in listener.reads("main")[0] and not browser.execute_script(may_close)
    assert listener.saved_ratings() == [("Di", 4)] and browser.execute_script(may_close)


@pytest.mark.parametrize("fault", ["", NO_STORAGE], ids=["told at once", "not told"])
def test_one_listeners_two_tabs_keep_each_others_answers(browser, listener, page, fault):
    run_first(page, fault)
    listener.start(page, "Ed")
    first = browser.current_window_handle
    listener.new_tab(page)
    listener.go_on()
    listener.rate(1, 2)
    browser.switch_to.window(first)
    browser.execute_script("document.querySelector('#players button').click()")
    browser.until(lambda: listener.reads("#place") == ["3 of 8"])
    listener.rate(3)
    assert listener.saved_ratings() == [("Ed", 1), ("Ed", 2), ("Ed", 3)]


def test_the_screen_follows_another_tabs_answers_in_the_same_instant(browser, listener, page):
    """Or a click on Next, meant for the answered question, would pass over one with no answer."""
    listener.start(page, "Ed")
    listener.hear()
    browser.all("#answers button")[0].click()
    script = """const theirs = JSON.parse(localStorage.getItem(arguments[0]));
        theirs.sessions[0].at++;
        merge(theirs);
        document.getElementById("next").click();"""
    browser.execute_script(script, f"unitcat-{read_key(page.with_suffix('.key.json')).id}")
    assert listener.reads("#place") == ["2 of 8"]


@pytest.mark.parametrize("store", ["localStorage", "indexedDB"])
def test_work_that_the_first_release_stored_goes_on(browser, listener, page, tmp_path, store):
    key = read_key(tmp_path / "mos.key.json")
    steps = [{"block": 0, "stimulus": code, "plays": [0]} for code in key.stimuli]
    sessions = [
        {
            "listener": name,
            "at": 1,
            "changes": 4,
            "steps": [steps[0] | {"plays": [1], "rating": r}, *steps[1:]],
        }
        for name, r in [("Flo", 2), ("flo", 5)]
    ]
    listener.open(page)
    browser.execute_script(
        {
            "localStorage": "localStorage.setItem(arguments[0], JSON.stringify(arguments[1]))",
            "indexedDB": """const [key, state] = arguments, request = indexedDB.open("unitcat");
                return new Promise(done => request.onsuccess = () => request.result
                    .transaction("tests", "readwrite").objectStore("tests").put(state, key).onsuccess = done
                ).then(() => true);""",
        }[store],
        f"unitcat-{key.id}",
        {"current": 1, "sessions": sessions, "changes": 9},
    )
    listener.give("FLO")
    assert listener.offers() == [f"Continue as {name}? (1 of 8 answered)" for name in ("Flo", "flo")]
    listener.go_on(1)
    listener.rate(3)
    assert listener.saved_ratings() == [("flo", 5), ("flo", 3)]


def test_a_sound_that_was_paused_from_outside_plays_again(browser, listener, page):
    listener.start(page, "script")
    browser.execute_script("document.querySelector('#players button').click(); audio.pause();")
    browser.until(lambda: not browser.all(".playing"))
    assert not browser.one("#answers button").is_enabled()
    listener.hear()
    assert browser.one("#answers button").is_enabled() and listener.reads("#problem") == [""]


def test_the_scale_is_one_row_on_a_phone(browser, listener, page):
    listener.start(page, "W" * 80)
    browser.execute_script("document.documentElement.style.width = '320px'")
    boxes = [element.rect for element in browser.all("#answers button")]
    assert len({box["y"] for box in boxes}) == 1 and boxes[-1]["x"] + boxes[-1]["width"] <= 320
    assert browser.execute_script("return document.body.scrollWidth") <= 320


def test_preferences_need_both_sounds_and_balance_their_order(browser, listener, systems, tmp_path):
    key = make_test("ab", systems, tmp_path / "ab.html")
    listener.start(tmp_path / "ab.html", "script")
    chosen = []
    for _ in range(4):
        a = listener.hear(0)
        assert not browser.one("#answers button").is_enabled()
        b = listener.hear(1)
        assert abs(a - b) == 1000  # the same sentence
        chosen.append(int(b > a))
        listener.answer(chosen[-1])
    assert sum(chosen) == 2
    assert analyse_ratings(key, listener.save()).pairs["lowly", "lofty"].mean == 0


def test_joins_have_anchors_repeats_and_three_plays(browser, listener, tmp_path):
    with (tmp_path / "stimuli.csv").open("w", newline="") as file:
        table = csv.writer(file)
        table.writerow(["stimulus", "sentence", "text", "word", "word_start", "word_end", "anchor"])
        for n in range(1, 10):
            tone(tmp_path / f"v{n}.wav", 100 * n)
            table.writerow(
                [f"v{n}", "s", f"{MARKUP} fly.", "fly", 0.01, 0.04, {1: "worst", 9: "best"}.get(n)]
            )
    key = make_test("join", tmp_path, tmp_path / "join.html", repeats=2)
    listener.start(tmp_path / "join.html", "script")
    assert (browser.one("#sentence").text, browser.one("mark").text) == (f"{MARKUP} fly.", "fly")
    heard = []
    for number in range(11):
        if number % 10 == 0:
            assert browser.one("#next").is_enabled() == (number > 0)
            assert (listener.hear(0), listener.hear(1)) == (100, 900)
            browser.one("#next").click()
        heard.append(listener.hear())
        if number == 0:
            listener.hear()
            listener.hear()
            listener.reload()
            assert not browser.one("#players button").is_enabled()
        listener.answer_quickly(heard[-1] // 200)
    assert sorted(Counter(heard).values()) == [1] * 7 + [2] * 2 and np.diff(heard).all()
    panel = analyse_ratings(key, listener.save()).panels["s"]
    assert panel == (1, 1, 0, {f"v{n}": n // 2 + 1 for n in range(1, 10)})


def test_the_page_of_an_experiments_joins_feeds_that_experiment(browser, listener, small_voice, tmp_path):
    stimuli = make_stimuli(small_voice, "ay1", 4)
    write_stimuli(Run([], tmp_path, True, None, None), [stimuli], join_model(small_voice.parts, "euc"))
    make_test("join", tmp_path, tmp_path / "join.html", repeats=0)
    listener.start(tmp_path / "join.html", "script")
    listener.hear(0)
    listener.hear(1)
    browser.one("#next").click()
    for number in range(4):
        listener.rate(number + 1)
    saved = listener.save()
    panel = screened_panels(read_ratings(saved), stimuli)["ay1"]  # as `reproduce vepa2003 --ratings` does
    assert panel.kept == 1 and sorted(panel.means.values()) == [1, 2, 3, 4]
