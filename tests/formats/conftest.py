import pytest

from jvs.formats.transcripts.reader import read_transcripts


@pytest.fixture
def write(tmp_path):
    """Store text (as UTF-8) or bytes under a name, and return the path."""

    def write(content, name="input"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture
def read(write):
    """The (id, text, reading) of each row of some content, all of which must be usable."""

    def read(content, name="input", **options):
        rows = list(read_transcripts(write(content, name), **options))
        assert [row.problem for row in rows if row.problem] == []
        return [(row.id, row.text, row.reading) for row in rows]

    return read
