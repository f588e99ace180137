"""The checkout's files, as the other scripts see them."""

import shutil
from pathlib import Path

import yaml

ROOT = Path(__file__).resolve().parents[1]
_FOLDERS = ["nbs", "unitcat", "benchmarks", "scripts", "docs"]
_FILES = ["*.md", "*.toml", "*.yml", "*.cff", "settings.ini", "uv.lock", "LICENSE", ".gitignore"]


def notebooks(root: Path) -> list[Path]:
    """Every notebook of the book, relative to `root`."""
    found = (path.relative_to(root) for path in (root / "nbs").rglob("*.ipynb"))
    return sorted(path for path in found if ".ipynb_checkpoints" not in path.parts)


def copy_project(root: Path, folder: Path) -> None:
    """Copy what it takes to install the package, run the notebooks and make the site."""
    by_nbdev = ["_quarto.yml", "nbdev.yml", "sidebar.yml"]  # its commands write these into nbs/
    litter = shutil.ignore_patterns(".*", "__pycache__", "*.voice", *by_nbdev)
    for name in _FOLDERS:
        if (root / name).is_dir():
            shutil.copytree(root / name, folder / name, ignore=litter)
    for pattern in _FILES:
        for path in root.glob(pattern):
            shutil.copy(path, folder)


def route(root: Path) -> list[Path]:
    """The numbered chapters in order: the pages of the sidebar's sections whose names begin with "Part"."""
    site = yaml.safe_load((root / "_quarto.yml").read_text(encoding="utf-8"))
    sections = [entry for entry in site["website"]["sidebar"]["contents"] if isinstance(entry, dict)]
    parts = [section for section in sections if section.get("section", "").startswith("Part ")]
    return [Path(page) for part in parts for page in part["contents"]]
