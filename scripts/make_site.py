"""Make the site that _quarto.yml describes, and check its links.

    python scripts/make_site.py                               run every notebook, so that pages carry audio
    python scripts/make_site.py --no-execute                  use the stored outputs: quick, and silent
    python scripts/make_site.py --execute nbs/index.ipynb     run these, and use stored outputs for the rest

The work is done on a copy of the checkout. Quarto renders it if it is on the PATH, and smalldocs if not.
"""

import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from cells import read_notebook, write_notebook
from check_links import check_links
from checkout import ROOT, copy_project, notebooks
from command import add_jobs, named_notebooks, new_parser, run
from execution import execute_all
from site_katex import bundle_katex, katex_archive
from site_pages import as_page
from site_reference import write_api, write_commands

from unitcat.errors import UnitcatError
from unitcat.files import replacing_folder

# smalldocs uses KaTeX without being asked, and broken links are reported by the check that follows.
_EXPECTED = re.compile("html-math-method is ignored|: broken link ")
_FRONT_DOOR = """<!DOCTYPE html>
<html lang="en"><meta charset="utf-8"><title>unitcat</title>
<meta http-equiv="refresh" content="0; url=nbs/index.html">
<a href="nbs/index.html">unitcat</a></html>
"""


def _stage(root: Path, project: Path, to_run: Sequence[Path], jobs: int) -> None:
    """Make `project` a plain Quarto project, whose notebooks hold their outputs."""
    copy_project(root, project)
    executed = dict(execute_all(project, to_run, jobs))
    documented = write_api(project)
    write_commands(project)
    for path in notebooks(project):
        notebook = executed.get(path) or read_notebook(project / path)
        write_notebook(project / path, as_page(notebook, path, documented))


def _render(project: Path, renderer: str) -> Path:
    if renderer == "quarto":
        command = [shutil.which("quarto") or "quarto", "render"]
    else:
        command = [sys.executable, "-c", "import sys, smalldocs.cli as c; sys.exit(c.main())", "render", "-q"]
    done = subprocess.run(command, cwd=project, stderr=subprocess.PIPE, text=True, errors="replace")
    sys.stderr.writelines(line for line in done.stderr.splitlines(True) if not _EXPECTED.search(line))
    if done.returncode:
        raise UnitcatError(f"{renderer} could not render the site")
    site = project / "_site"
    (site / "index.html").write_text(_FRONT_DOOR, encoding="utf-8")
    if archive := katex_archive():
        bundle_katex(site, archive)
    else:
        print("warning: npm could not fetch KaTeX, so pages will load it from a CDN", file=sys.stderr)
    return site


def make_site(
    root: Path, folder: Path, to_run: Sequence[Path] = (), jobs: int = 1, renderer: str | None = None
) -> None:
    """Render the project at `root` into `folder`, having run the notebooks `to_run`."""
    if (
        folder.exists()
        and not (folder / "site_libs").is_dir()
        and (folder.is_file() or any(folder.iterdir()))
    ):
        raise UnitcatError(f"{folder} is not a site that may be replaced: name a new folder")
    if renderer == "quarto" and not shutil.which("quarto"):
        raise UnitcatError("quarto is not on the PATH")
    renderer = renderer or ("quarto" if shutil.which("quarto") else "smalldocs")
    with tempfile.TemporaryDirectory(prefix="unitcat-site-") as project:
        _stage(root, Path(project), to_run, jobs)
        site = _render(Path(project), renderer)
        with replacing_folder(folder) as new:
            shutil.copytree(site, new, dirs_exist_ok=True)
    print(f"Rendered with {renderer}. To read: python -m http.server --bind 127.0.0.1 -d {folder}")


def main() -> None:
    parser = new_parser(__doc__)
    parser.add_argument(
        "-o", "--output", type=Path, default=ROOT / "_site", metavar="DIR", help="default: _site"
    )
    which = parser.add_mutually_exclusive_group().add_argument
    which("--no-execute", action="store_true", help="run no notebook")
    which("--execute", nargs="+", type=Path, metavar="NOTEBOOK", help="run only these notebooks or folders")
    parser.add_argument("--renderer", choices=["quarto", "smalldocs"], help="use this one")
    add_jobs(parser)
    options = parser.parse_args()
    to_run = [] if options.no_execute else named_notebooks(options.execute or [ROOT])
    make_site(ROOT, options.output, to_run, options.jobs, options.renderer)
    check_links(options.output)


if __name__ == "__main__":
    run(main)
