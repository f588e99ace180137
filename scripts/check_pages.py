"""Open a built site's chapters in Chromium, as wide as a laptop and as a phone, and list what does not fit.

    python scripts/check_pages.py _site
    python scripts/check_pages.py _site --pictures shots nbs/book/16_gaussian_join.ipynb

Equations must fit at both widths, and code and tables on the laptop. On a phone, those scroll by themselves.
"""

import base64
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from browser import chromium
from checkout import ROOT, route
from command import named_notebooks, new_parser, run

from unitcat.errors import UnitcatError

_LAPTOP, _PHONE = 1280, 390
_FAULTS = """
const [laptop, done] = arguments;
document.fonts.ready.then(() => {
  const all = selector => [...document.querySelectorAll(selector)];
  const excess = e => e.scrollWidth - e.clientWidth;
  const wide = selector => all(selector).filter(e => excess(e) > 2 && e.checkVisibility());
  const tex = e => e.querySelector("annotation").textContent;
  const longest = e => e.textContent.split("\\n").sort((a, b) => b.length - a.length)[0];
  done([
    ...wide("html").map(e => ["the page", excess(e), ""]),
    ...wide(".katex-display").map(e => ["an equation", excess(e), tex(e)]),
    ...wide(laptop ? "main table" : "none").map(e => ["a table", excess(e), e.rows[0].textContent]),
    ...wide(laptop ? "main pre, main div.sourceCode" : "none").map(e => ["code", excess(e), longest(e)]),
  ].map(([what, by, text]) => `${what} is ${by} px too wide: ${text.trim().slice(0, 70)}`)
   .concat(all(".katex-error").map(e => `an equation cannot be set: ${e.title}`))
   .concat(all("main img:not([alt]), main img[alt='']").map(e => "a picture has no alt text")));
});
"""


def _photograph(browser: Any, path: Path) -> None:
    size = browser.execute_cdp_cmd("Page.getLayoutMetrics", {})["cssContentSize"]
    whole = {"clip": size | {"scale": 1}, "captureBeyondViewport": True}
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(base64.b64decode(browser.execute_cdp_cmd("Page.captureScreenshot", whole)["data"]))


def page_faults(site: Path, notebooks: Sequence[Path], pictures: Path | None = None) -> Iterator[str]:
    """A line for each thing that does not fit on the pages of `notebooks`."""
    with chromium() as browser:
        for width in (_LAPTOP, _PHONE):
            screen = {"width": width, "height": 900, "deviceScaleFactor": 1, "mobile": False}
            browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", screen)
            browser.execute_cdp_cmd("Emulation.setScrollbarsHidden", {"hidden": True})
            for notebook in notebooks:
                if not (page := site.resolve() / notebook.with_suffix(".html")).is_file():
                    raise UnitcatError(f"{site} has no page for {notebook.as_posix()}")
                browser.get(page.as_uri())
                for fault in browser.execute_async_script(_FAULTS, width == _LAPTOP):
                    yield f"{notebook.as_posix()} at {width} px: {' '.join(fault.split())}"
                if pictures:
                    _photograph(
                        browser, pictures / f"{'-'.join(notebook.with_suffix('').parts[1:])}-{width}.png"
                    )


def main() -> None:
    parser = new_parser(__doc__)
    parser.add_argument("site", type=Path, metavar="SITE", help="the folder of a built site")
    parser.add_argument("notebooks", nargs="*", type=Path, metavar="NOTEBOOK", help="default: the chapters")
    parser.add_argument("--pictures", type=Path, metavar="DIR", help="also save a picture of each whole page")
    options = parser.parse_intermixed_args()
    chosen = named_notebooks(options.notebooks) or route(ROOT)
    if faults := list(page_faults(options.site, chosen, options.pictures)):
        raise UnitcatError("\n  ".join(["these do not fit:", *faults]))
    print(f"Everything fits on {len(chosen)} pages, at {_LAPTOP} and {_PHONE} px.")


if __name__ == "__main__":
    run(main)
