"""Build the site in _docs/ with sound: run the notebooks in a copy of the checkout, and `nbdev-docs` there.

python scripts/site_with_sound.py                    run every page
python scripts/site_with_sound.py nbs/index.ipynb    run these, and use the stored outputs of the rest
"""

import shutil
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path

from cells import write_notebook
from checkout import ROOT, copy_project, pages
from command import add_jobs, named_notebooks, new_parser, run
from execution import execute_all, kernel_environment

from unitcat.errors import UnitcatError


def build_site(root: Path, to_run: Sequence[Path], jobs: int) -> None:
    """Replace `root / "_docs"`, and change nothing else. If a notebook fails, the last site stays."""
    if not shutil.which("quarto"):
        raise UnitcatError("quarto is not on the PATH: see https://quarto.org/docs/get-started/")
    with tempfile.TemporaryDirectory(prefix="unitcat-site-") as folder:
        copy = Path(folder)
        copy_project(root, copy)
        for path, notebook in execute_all(copy, to_run, jobs):
            write_notebook(copy / path, notebook)
        environment = kernel_environment(copy)
        nbdev_docs = shutil.which("nbdev-docs", path=environment["PATH"]) or "nbdev-docs"
        if subprocess.run([nbdev_docs], cwd=copy, env=environment).returncode:
            raise UnitcatError("nbdev-docs could not build the site")
        shutil.rmtree(root / "_docs", ignore_errors=True)
        shutil.move(copy / "_docs", root)


def main() -> None:
    parser = new_parser(__doc__)
    parser.add_argument("notebooks", nargs="*", type=Path, metavar="NOTEBOOK", help="a notebook or a folder")
    add_jobs(parser)
    options = parser.parse_args()
    build_site(ROOT, named_notebooks(options.notebooks) or pages(ROOT), options.jobs)
    print("To read it: python -m http.server --bind 127.0.0.1 -d _docs")


if __name__ == "__main__":
    run(main)
