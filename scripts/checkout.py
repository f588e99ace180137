"""The checkout's files, as the other scripts see them."""

import shutil
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
_FOLDERS = ["nbs", "unitcat", "benchmarks", "scripts", "binder"]
_FILES = ["*.md", "*.toml", "*.yml", "*.cff", "uv.lock", "LICENSE", ".gitignore"]


def notebooks(root: Path) -> list[Path]:
    """Every notebook, relative to `root`."""
    found = (path.relative_to(root) for path in (root / "nbs").rglob("*.ipynb"))
    return sorted(path for path in found if ".ipynb_checkpoints" not in path.parts)


def pages(root: Path) -> list[Path]:
    """The notebooks that are on the site."""
    return [path for path in notebooks(root) if not path.is_relative_to("nbs/src")]


def is_chapter(path: Path) -> bool:
    """A reader's own notebook beside the chapters, which has no number, is not one."""
    return path.match("nbs/book/[0-9][0-9]_*")


def route(root: Path) -> list[Path]:
    """The chapters in order."""
    return [path for path in notebooks(root) if is_chapter(path)]


def copy_project(root: Path, folder: Path) -> None:
    """Copy what it takes to install the package, run the notebooks and make the site."""
    litter = shutil.ignore_patterns(".*", "__pycache__", "*.voice")
    for name in _FOLDERS:
        if (root / name).is_dir():
            shutil.copytree(root / name, folder / name, ignore=litter)
    for pattern in _FILES:
        for path in root.glob(pattern):
            shutil.copy(path, folder)
