import pytest

from jvs.lattice.reading import LatticeReader


@pytest.fixture
def read(tmp_path):
    """A text's lattices under their own scores. `read.notices` are those of the last text."""

    def read(text, **options):
        (tmp_path / "in").write_bytes(text if isinstance(text, bytes) else text.encode())
        reader = LatticeReader(tmp_path / "in", **{"keeps_lm": True, **options})
        items, read.notices = list(reader), " ".join(reader.notices)
        return items

    return read


@pytest.fixture
def spans():
    def spans(lattice):
        times = lattice.times.round(6).tolist()
        arcs = lattice.arcs[["word", "source", "target"]].tolist()
        return {lattice.words[word]: (times[source], times[target]) for word, source, target in arcs if word}

    return spans
