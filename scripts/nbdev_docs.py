"""Send nbdev's own site commands to ours. pyproject.toml names `Refusal` among nbdev's `doc_procs`.

nbdev would make a site without the book's order, its sound or its reference.
"""


class Refusal:
    """A class, because nbdev makes each of its processors before it runs any on a notebook."""

    def __init__(self, nb: object) -> None:
        raise SystemExit("unitcat's site is not made by nbdev. Run: python scripts/make_site.py")
