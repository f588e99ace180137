"""Check that every link within a built site leads to a file, and to its anchor if it names one.

    python scripts/check_links.py _site

Links to other sites are not followed.
"""

from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote, urlsplit

from command import new_parser, run

from unitcat.errors import UnitcatError


class _Page(HTMLParser):
    def __init__(self, path: Path) -> None:
        super().__init__()
        self.anchors = {"", "top"}
        self.links: set[str] = set()
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        for name, value in attrs:
            if value and name in ("href", "src"):
                self.links.add(value)
            elif value and (name == "id" or (tag, name) == ("a", "name")):
                self.anchors.add(value)


def broken_links(site: Path) -> list[str]:
    """A line for each link that leads nowhere: the page, the link and what is missing."""
    site = site.resolve()
    pages = {path: _Page(path) for path in sorted(site.rglob("*.html"))}
    if not pages:
        raise UnitcatError(f"{site} holds no pages")
    broken = []
    for path, page in pages.items():
        for link in sorted(page.links):
            url = urlsplit(link)
            if url.scheme or url.netloc:
                continue
            target = (path.parent / unquote(url.path)).resolve() if url.path else path
            target = target / "index.html" if target.is_dir() else target
            # A link from the server's root is broken too: GitHub Pages serves a project under a prefix.
            if not (target.is_relative_to(site) and target.is_file()):
                broken.append(f"{path.relative_to(site).as_posix()}: {link}: no such file")
            elif target in pages and unquote(url.fragment) not in pages[target].anchors:
                broken.append(f"{path.relative_to(site).as_posix()}: {link}: no such anchor")
    return broken


def check_links(site: Path) -> None:
    if broken := broken_links(site):
        raise UnitcatError("\n  ".join(["these links are broken:", *broken]))
    print("Every link and anchor within the site leads somewhere.")


def main() -> None:
    parser = new_parser(__doc__)
    parser.add_argument("site", type=Path, metavar="SITE", help="the folder of a built site")
    check_links(parser.parse_args().site)


if __name__ == "__main__":
    run(main)
