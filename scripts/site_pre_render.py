"""What Quarto runs in _proc/ before it renders the site.

A project with such a script is rendered by nbdev in _proc/ itself. Without one it would be rendered in
temporary copies, from which the top-level _quarto.yml cannot be reached.
"""

import os
import shutil
import subprocess
from pathlib import Path


def fetch_katex() -> None:
    """Give the site its own copy of KaTeX, if npm can fetch one, so that equations need no other server."""
    settings, npm = Path("_katex.yml"), shutil.which("npm")  # nbs/_quarto.yml reads those settings
    if settings.exists() or not npm:
        return
    options = ["--prefix=.npm", "--prefer-offline", "--fetch-retries=0", "--ignore-scripts", "--no-audit"]
    if subprocess.run([npm, "install", "katex@0.16.11", *options]).returncode == 0:
        shutil.copytree(".npm/node_modules/katex/dist", "katex", dirs_exist_ok=True)
        settings.write_text("format: {html: {html-math-method: {method: katex, url: /katex/}}}\n", "utf-8")


def expire_reference() -> None:
    """nbdev prepares a page again only if its notebook is newer, but the reference follows the package."""
    for page in Path("reference").glob("*.ipynb"):
        os.utime(page, (0, 0))


if __name__ == "__main__" and os.environ.get("QUARTO_PROJECT_RENDER_ALL"):
    fetch_katex()
    expire_reference()
