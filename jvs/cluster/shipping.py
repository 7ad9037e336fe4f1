"""Send a model to each executor once. Its Python workers then map the same files."""

import os
import tempfile
import zipfile
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from jvs.cache import cache_folder, source_digest
from jvs.formats.files.array_folder import MANIFEST
from jvs.formats.files.streams import StrPath, reporting_write_errors
from jvs.formats.transcripts.reader import as_batch
from jvs.normalization.batches import BatchNormalizer, EngineName
from jvs.normalization.default_model import folders_of
from jvs.normalization.records import MAX_DOUBT
from jvs.normalization.rules.store import rules_name
from jvs.normalization.styles import FIELDS

# Executors fetch an archive when they first need it, so it is kept until this process ends.
_ARCHIVES: dict[tuple[str, str], tempfile.TemporaryDirectory[str]] = {}


class Shipped(NamedTuple):
    archive: str
    engine: EngineName
    large_kana: bool
    max_doubt: float


def ship(
    session: Any,
    model: StrPath | None,
    engine: EngineName = "lazy",
    *,
    large_kana: bool = False,
    max_doubt: float = MAX_DOUBT,
) -> Shipped:
    """With the rules and the compiled code, so that an executor builds nothing."""
    normalizer = BatchNormalizer(model, engine=engine, large_kana=large_kana, max_doubt=max_doubt)
    normalizer.normalize(as_batch([("3本のあれ", "サンボンノソレ")]), FIELDS)
    folders, context = folders_of(normalizer.model), session.sparkContext
    name = f"jvs-{source_digest(*(folder / MANIFEST for folder in folders))}"
    # The default model's folders keep their names, so that an executor finds them in its cache.
    contents = {folder.name: folder for folder in folders} if model is None else {"model": folders[0]}
    contents |= {part: cache_folder() / part for part in (rules_name(normalizer.model.edition), "kernels")}
    if (context.applicationId, name) not in _ARCHIVES:
        _ARCHIVES[context.applicationId, name] = held = tempfile.TemporaryDirectory(prefix="jvs-")
        path = Path(held.name, f"{name}.zip")
        with reporting_write_errors(str(path)), zipfile.ZipFile(path, "w") as archive:
            for inside, source in contents.items():
                for file in source.glob("[!.]*"):
                    archive.write(file, f"{inside}/{file.name}")
        context.addArchive(f"{path.as_uri()}#{name}")
    return Shipped(name, engine, large_kana, max_doubt)


@cache
def unpacked(shipped: Shipped) -> BatchNormalizer:
    """On an executor, whose home folder may not be writable."""
    from pyspark import SparkFiles

    # YARN unpacks into the working folder.
    folder = next(
        filter(Path.is_dir, map(Path, (SparkFiles.get(shipped.archive), shipped.archive)))
    ).absolute()
    os.environ["JVS_CACHE_DIR"] = os.fspath(folder)
    model = folder / "model" if (folder / "model").is_dir() else None
    return BatchNormalizer(
        model, engine=shipped.engine, large_kana=shipped.large_kana, max_doubt=shipped.max_doubt
    )
