"""Check a built site: its links and anchors lead somewhere, and its chapters fit a laptop and a phone.

    python scripts/check_site.py _docs

Links to other sites are not followed. Equations must fit at both widths, and code and tables on the laptop.
On a phone, those scroll by themselves. The pages are opened in Chromium.
"""

from collections.abc import Iterator
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote, urlsplit

from browser import chromium
from command import new_parser, run

from unitcat.errors import UnitcatError

LAPTOP, PHONE = 1280, 390
MISFITS = """
const [laptop, done] = arguments;
const all = selector => [...document.querySelectorAll(selector)];
all("details").forEach(fold => fold.open = true);
document.fonts.ready.then(() => {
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
   .concat(all(".math:not(:has(.katex))").map(e => `an equation is not set: ${e.textContent}`))
   .concat(all("main img:not([alt]), main img[alt='']").map(e => "a picture has no alt text")));
});
"""


class Links(HTMLParser):
    """A page's anchors, and the addresses that it links to or loads."""

    def __init__(self, path: Path) -> None:
        super().__init__()
        self.anchors = {"", "top"}
        self.links: set[str] = set()
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        for name, value in attrs:
            if value and name in ("href", "src"):
                self.links.add(value)
            elif value and name == "id":
                self.anchors.add(value)


def broken_links(site: Path) -> Iterator[str]:
    """A line for each link that leads nowhere: the page, the link and what is missing."""
    pages = {path: Links(path) for path in sorted(site.rglob("*.html"))}
    for path, page in pages.items():
        for link in sorted(page.links):
            url = urlsplit(link)
            if url.scheme or url.netloc:
                continue
            target = (path.parent / unquote(url.path)).resolve() if url.path else path
            if target.is_dir():
                target /= "index.html"
            # A link from the server's root is broken too: GitHub Pages serves a project under a prefix.
            if not (target.is_relative_to(site) and target.is_file()):
                yield f"{path.relative_to(site).as_posix()}: {link}: no such file"
            elif target in pages and unquote(url.fragment) not in pages[target].anchors:
                yield f"{path.relative_to(site).as_posix()}: {link}: no such anchor"


def misfits(pages: list[Path]) -> Iterator[str]:
    """A line for each thing that does not fit on one of `pages`."""
    with chromium() as browser:
        browser.execute_cdp_cmd("Emulation.setScrollbarsHidden", {"hidden": True})
        for page in pages:
            browser.get(page.as_uri())
            for width in (LAPTOP, PHONE):
                screen = {"width": width, "height": 900, "deviceScaleFactor": 1, "mobile": False}
                browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", screen)
                for fault in sorted(set(browser.execute_async_script(MISFITS, width == LAPTOP))):
                    yield f"{page.parent.name}/{page.name} at {width} px: {' '.join(fault.split())}"


def main() -> None:
    parser = new_parser(__doc__)
    parser.add_argument("site", type=Path, metavar="SITE", help="the folder of a built site")
    site = parser.parse_args().site.resolve()
    if not (chapters := sorted(site.glob("book/*.html"))):
        raise UnitcatError(f"{site} holds no chapters: run nbdev-docs first")
    if faults := [*broken_links(site), *misfits(chapters)]:
        raise UnitcatError("\n  ".join(["the site has these faults:", *faults]))
    print(f"Every link leads somewhere, and {len(chapters)} chapters fit {LAPTOP} and {PHONE} px.")


if __name__ == "__main__":
    run(main)
