"""The project's own tables, in dictionaries/."""

from pathlib import Path

_PACKAGE = Path(__file__).parent.parent
# A wheel holds the folder inside the package; a checkout has it beside the package.
FOLDER = next(path for base in (_PACKAGE, _PACKAGE.parent) if (path := base / "dictionaries").is_dir())


def read_table(name: str) -> list[dict[str, str]]:
    """The rows of a TSV file with a header. Lines that start with `# ` are comments."""
    lines = (FOLDER / f"{name}.tsv").read_text(encoding="utf-8").splitlines()
    header, *rows = (line.split("\t") for line in lines if line and not line.startswith("# "))
    return [dict(zip(header, row + [""] * (len(header) - len(row)), strict=True)) for row in rows]
