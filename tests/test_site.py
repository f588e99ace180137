"""The site's tools, tried on a book of two pages; and the real book's sidebar and reference."""

import argparse
import base64
import functools
import importlib
import inspect
import io
import os
import pkgutil
import re
import shutil
import sys
import threading
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
import yaml
from browser import chromium
from bs4 import BeautifulSoup
from cells import SILENT, WIDGET, read_notebook, write_notebook
from check_links import broken_links
from check_pages import page_faults
from checkout import ROOT, copy_project, notebooks
from make_site import make_site
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output
from PIL import Image
from refresh import tidy
from site_pages import as_page, unbroken_numbers
from site_reference import ESSENTIAL, page_of, write_api, write_commands

import unitcat
from unitcat.cli.main import parser
from unitcat.errors import UnitcatError

CONFIG = (ROOT / "_quarto.yml").read_text(encoding="utf-8")
INDEX = Path("nbs/index.ipynb")
SOUNDS = """from IPython.display import Audio, Markdown, display
display(Audio(b"RIFF"), Markdown("| Cost | Score |\\n|---|---|\\n| cg | 7 |"))
open("litter.txt", "w").close()"""
SUMS = '''def double(x: int) -> int:
    """2 * x * 1, for <b> too.

    Args:
        x: Any whole
            number.

    Returns:
        Twice `x`.
    """
'''


def listed(contents):
    return [
        page for item in contents for page in ([item] if isinstance(item, str) else listed(item["contents"]))
    ]


def test_every_notebook_has_one_place_in_the_sidebar():
    pages = listed(yaml.safe_load(CONFIG)["website"]["sidebar"]["contents"])
    assert [path.as_posix() for path in notebooks(ROOT) if path.as_posix() not in pages] == []
    assert [page for page in pages if pages.count(page) > 1 or not (ROOT / page).is_file()] == []


def test_the_citation_agrees_with_the_package():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text(encoding="utf-8"))
    assert citation["version"] == unitcat.__version__


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    folder = tmp_path_factory.mktemp("project")
    copy_project(ROOT, folder)
    return folder


def test_the_api_reference_has_every_public_name(project):
    write_api(project)
    found = pkgutil.walk_packages(unitcat.__path__, "unitcat.")
    missing = []
    for name in ["unitcat", *(module.name for module in found if "._" not in module.name)]:
        module = importlib.import_module(name)
        for public in getattr(module, "__all__", []):
            value, wanted = getattr(module, public), [public]
            if inspect.isclass(value) and value.__module__ == name and not issubclass(value, tuple):
                kinds = (property, functools.cached_property, classmethod, staticmethod, type(listed))
                members = [key for key, member in vars(value).items() if isinstance(member, kinds)]
                fields = inspect.get_annotations(value)
                wanted += [f"{public}.{key}" for key in members if key[0] != "_" and key not in fields]
            page = (project / page_of(name)).read_text(encoding="utf-8")
            missing += [f"{name}.{each}" for each in wanted if f"{{#{name}.{each}}}" not in page]
    assert missing == []


def test_the_command_reference_has_every_command_and_flag(project):
    write_commands(project)
    page = (project / "nbs/reference/commands.md").read_text(encoding="utf-8")
    sections = dict(re.findall(r"^## `(.*?)`(.*?)(?=^## |\Z)", page, re.M | re.S))
    commands = [parser()]
    for command in commands:
        for action in command._actions:
            if isinstance(action, argparse._SubParsersAction):
                commands += action.choices.values()
            elif action.dest != "help":
                for flag in action.option_strings:
                    assert re.search(rf"^\|.*`{flag}[` ]", sections[command.prog], re.M), (command.prog, flag)
    assert list(sections) and set(sections) == {command.prog for command in commands}


def small_book(root, last_cell=SOUNDS):
    """The real configuration and styles, round two notebooks and a package of one module."""
    shutil.copytree(ROOT / "nbs/reference", root / "nbs/reference")
    (root / "nbs/reference/api.md").write_text(
        "---\ntitle: API\n---\n<!-- describe unitcat.sums.double -->\n"
    )
    shutil.copy(ROOT / "nbs/site.css", root / "nbs")
    (root / "unitcat").mkdir()
    (root / "unitcat/sums.py").write_text(SUMS)
    config = yaml.safe_load(CONFIG)
    config["website"]["sidebar"]["contents"] = ["nbs/index.ipynb", "nbs/part/sums.ipynb"]
    (root / "_quarto.yml").write_text(yaml.safe_dump(config))
    index = [
        new_markdown_cell("# Start: here\n\n> The `first` page"),
        new_markdown_cell(r"See [sums](part/sums.ipynb#exercises), $a_i * b_i$ and $$x^\top y \tag{7}$$"),
        new_code_cell(last_cell),
    ]
    sums = [
        new_markdown_cell("# Sums\n\n> The second page"),
        new_code_cell("#| default_exp sums"),
        new_code_cell("#| export\nimport os\nimport re"),
        new_code_cell("import sys"),
        new_code_cell("#| export\nshown = 1", outputs=[new_output("stream", text="stored output")]),
        new_code_cell("sing()", outputs=[new_output("display_data", {"text/markdown": SILENT})]),
        new_code_cell("def check_count(n):\n    assert n == 42"),
        new_markdown_cell("$$" + " + ".join("abcdefghijklmnopq") + "$$"),
        new_code_cell("#| hide\nhidden = 1"),
        new_markdown_cell("## Exercises\n\nCount the marmalade."),
        new_code_cell('#| code-fold: true\n#| code-summary: "Solution"\nanswer = 42'),
    ]
    (root / "nbs/part").mkdir()
    write_notebook(root / INDEX, new_notebook(cells=index))
    write_notebook(root / "nbs/part/sums.ipynb", new_notebook(cells=sums))
    return root


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    root, folder = small_book(tmp_path_factory.mktemp("book")), tmp_path_factory.mktemp("site")
    before = contents(root)
    make_site(root, folder, [INDEX], renderer="smalldocs")
    assert contents(root) == before
    return folder


def main_of(path):
    return BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser").main


def test_an_executed_page_has_audio_tables_and_links(site):
    page = main_of(site / "nbs/index.html")
    assert page.h1.text == "Start: here" and page.select_one(".summary code").text == "first"
    assert page.select_one("audio source")["src"].endswith(base64.b64encode(b"RIFF").decode())
    assert [cell.text for cell in page.select("td")] == ["cg", "7"]
    assert page.find("a", string="sums")["href"] == "part/sums.html#exercises"
    assert broken_links(site) == []


def test_a_stored_page_folds_its_solution_and_shows_no_directive(site):
    page = main_of(site / "nbs/part/sums.html")
    assert "shown = 1" in page.text and "stored output" in page.text
    assert not re.search(r"#\||default_exp|hidden", page.text)
    imports, check, solution = page.select("details:not([open])")
    assert check.summary.text == "The check" and "The sound is missing" in page.text
    assert imports.summary.text == "Imports" and imports.text.count("import ") == 3
    assert solution.summary.text == "Solution" and "answer = 42" in solution.text
    assert page.select_one(".module-note a")["href"] == "../reference/unitcat-sums.html"


def test_arguments_and_results_are_described(site):
    page = main_of(site / "nbs/reference/api.html")
    assert page.li.text == "x: Any whole number." and "Returns: Twice x." in page.text
    assert "from unitcat.sums import double" in page.text


@pytest.mark.parametrize("name", ESSENTIAL.findall((ROOT / "nbs/reference/api.md").read_text("utf-8")))
def test_an_essential_name_describes_each_argument_and_its_result(name):
    value = pkgutil.resolve_name(name)
    members = vars(value).items() if inspect.isclass(value) else []
    assert value.__doc__
    for key, member in members:
        assert key[0] == "_" or not isinstance(member, property) or member.__doc__, key
    for function in filter(inspect.isfunction, [value, *(m for key, m in members if key[0] != "_")]):
        signature, text = inspect.signature(function), inspect.getdoc(function) or ""
        described = re.findall(r"^    \**(\w+): ", text.split("Returns:")[0], re.M)
        assert described == [p for p in signature.parameters if p not in ("self", "cls")], function.__name__
        assert ("Returns:" in text) == (signature.return_annotation is not None), function.__name__


def test_a_docstring_stays_text(site):
    assert "2 * x * 1, for <b> too." in main_of(site / "nbs/reference/unitcat-sums.html").text


@pytest.fixture
def browser():
    if not (shutil.which("chromium") and shutil.which("chromedriver")):
        pytest.skip("needs chromium and chromedriver")
    with chromium() as chrome:
        chrome.implicitly_wait(20)
        yield chrome


def test_equations_and_search_work_in_a_browser_with_no_other_server(site, browser):
    if not (site / "site_libs/katex").is_dir():
        pytest.skip("needs npm, to fetch KaTeX")
    assert not re.search(r"<(script|link)[^>]*https?:", (site / "nbs/index.html").read_text(encoding="utf-8"))
    handler = functools.partial(SimpleHTTPRequestHandler, directory=site)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            browser.get(f"http://127.0.0.1:{server.server_port}/")
            assert browser.find_element("css selector", ".katex-display .tag").text == "(7)"
            assert len(browser.find_elements("css selector", ".katex")) == 2
            boxes = browser.find_elements("css selector", "input[type=search]")
            next(box for box in boxes if box.is_displayed()).send_keys("marmalade")
            assert browser.find_element("css selector", "[class*=search] a[href$='sums.html#exercises']")
        finally:
            server.shutdown()


def test_an_equation_that_is_too_wide_for_a_phone_is_found(site):
    if not (shutil.which("chromedriver") and (site / "site_libs/katex").is_dir()):
        pytest.skip("needs chromedriver, and npm to fetch KaTeX")
    (fault,) = page_faults(site, [INDEX, Path("nbs/part/sums.ipynb")])
    assert re.match(r"nbs/part/sums.ipynb at 390 px: an equation is \d+ px too wide: a \+ b", fault)


def test_a_failing_notebook_is_named_and_the_last_site_stays(site, tmp_path):
    before = contents(site)
    with pytest.raises(UnitcatError, match=r"(?s)nbs/index.ipynb failed.*ZeroDivisionError"):
        make_site(small_book(tmp_path, "1 / 0"), site, [INDEX], renderer="smalldocs")
    assert contents(site) == before


def test_a_folder_that_is_no_site_is_not_replaced(tmp_path):
    (tmp_path / "thesis.txt").write_text("mine")
    with pytest.raises(UnitcatError, match="not a site"):
        make_site(ROOT, tmp_path)
    assert (tmp_path / "thesis.txt").read_text() == "mine"


@pytest.mark.skipif(sys.platform == "win32", reason="the stand-in is a shell script")
def test_quarto_is_called_when_it_is_on_the_path(tmp_path, monkeypatch):
    stand_in = tmp_path / "quarto"
    stand_in.write_text('#!/bin/sh\ntest -f _quarto.yml && mkdir _site && echo "$@" > _site/called\n')
    stand_in.chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path), prepend=os.pathsep)
    make_site(small_book(tmp_path / "book"), tmp_path / "site")
    assert (tmp_path / "site/called").read_text() == "render\n"


def test_a_notebook_without_a_title_is_named():
    with pytest.raises(UnitcatError, match="nbs/index.ipynb must open"):
        as_page(new_notebook(cells=[new_markdown_cell("Hello")]), INDEX, set())


def test_the_link_check_finds_what_is_missing(tmp_path):
    (tmp_path / "outside.html").write_text("")
    (tmp_path / "site/a b").mkdir(parents=True)
    (tmp_path / "site/a b/index.html").write_text('<h1 id="é">', encoding="utf-8")
    good = ["a%20b/", "a%20b/index.html?q=1#%C3%A9", "#", "https://example.org/x", "data:audio/wav;base64,"]
    bad = ["#gone", "../outside.html", "/a%20b/", "a%20b/#e", "b.ipynb"]
    links = "".join(f'<a href="{link}">' for link in good + bad)
    (tmp_path / "site/index.html").write_text(links + '<img src="c.png">')
    assert [line.split(": ")[1] for line in broken_links(tmp_path / "site")] == [*bad, "c.png"]


def test_tidying_keeps_text_and_figures_and_nothing_else(tmp_path):
    picture = io.BytesIO()
    Image.effect_noise((64, 48), 40).convert("RGBA").save(picture, "PNG")
    large = base64.b64encode(picture.getvalue()).decode()
    outputs = [
        new_output("execute_result", {"text/plain": "3"}, execution_count=5),
        new_output("display_data", {"text/html": "<audio controls></audio>"}),
        new_output("display_data", {WIDGET: {}}),
        new_output("stream", name="stderr", text="50%"),
        new_output("display_data", {"image/png": large}),
    ]
    notebook = new_notebook(cells=[new_code_cell("f()", outputs=outputs, execution_count=5)])
    write_notebook(tmp_path / "a.ipynb", tidy(notebook))
    saved = read_notebook(tmp_path / "a.ipynb")
    text, sound, figure = saved.cells[0].outputs
    assert sound.data == {"text/markdown": f"♪ {SILENT}"}
    assert text.data == {"text/plain": "3"}
    assert text.execution_count is saved.cells[0].execution_count is None
    assert len(figure.data["image/png"]) < len(large)
    assert Image.open(io.BytesIO(base64.b64decode(figure.data["image/png"]))).size == (64, 48)
    assert tidy(read_notebook(tmp_path / "a.ipynb")) == saved


def test_an_interval_stays_on_one_line_and_words_may_wrap():
    row = "| the same on BDL | +0.6 [-0.2, +1.4]  | 0.5 (0.1 to 0.9) | 300 candidates to choose | 7 |"
    kept = "| the same on BDL | +0.6~[-0.2,~+1.4]  | 0.5~(0.1~to~0.9) | 300 candidates to choose | 7 |"
    assert unbroken_numbers(row) == kept.replace("~", "\N{NO-BREAK SPACE}")
