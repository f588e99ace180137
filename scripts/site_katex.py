"""Give a site its own copy of KaTeX, so that its equations need no other server."""

import base64
import hashlib
import os
import re
import shutil
import subprocess
import tarfile
import tempfile
from pathlib import Path

from unitcat.files import cache_folder, replacing_file

_VERSION = "0.16.11"
_SHA512 = "RQrI8rlHY92OLf3rho/Ts8i/XvjgguEjOkO1BEXcU3N8BqPpSzBNwV/G0Ukr+P/l3ivvJUE/Fa/CwbS6HesGNQ=="
_NEEDED = re.compile(r"LICENSE|katex\.min\.(css|js)|contrib/auto-render\.min\.js|fonts/[\w-]+\.woff2")
_CDN = re.compile(r"""(?<=["'])https://cdn\.jsdelivr\.net/npm/katex@[^/]+/dist""")


def _is_sound(archive: Path) -> bool:
    return archive.is_file() and hashlib.sha512(archive.read_bytes()).digest() == base64.b64decode(_SHA512)


def katex_archive() -> Path | None:
    """KaTeX's npm package, fetched once and kept in the cache; None if it cannot be had."""
    archive = cache_folder() / "site" / f"katex-{_VERSION}.tgz"
    if not _is_sound(archive) and (npm := shutil.which("npm")):
        with tempfile.TemporaryDirectory() as folder:
            fetch = [npm, "pack", f"katex@{_VERSION}", "--prefer-offline", "--fetch-retries=0"]
            subprocess.run(fetch, cwd=folder, capture_output=True, check=False)
            if _is_sound(fetched := Path(folder, archive.name)):
                with replacing_file(archive) as temporary:
                    shutil.copy(fetched, temporary)
    return archive if _is_sound(archive) else None


def bundle_katex(site: Path, archive: Path) -> None:
    """Unpack KaTeX into `site`, and point every page at it in place of the CDN."""
    folder = site / "site_libs" / "katex"
    with tarfile.open(archive) as tar:
        for member in tar:
            name = member.name.removeprefix("package/").removeprefix("dist/")
            if _NEEDED.fullmatch(name) and (file := tar.extractfile(member)):
                (folder / name).parent.mkdir(parents=True, exist_ok=True)
                (folder / name).write_bytes(file.read())
    for page in site.rglob("*.html"):
        local = Path(os.path.relpath(folder, page.parent)).as_posix()
        page.write_text(_CDN.sub(local, page.read_text(encoding="utf-8")), encoding="utf-8")
