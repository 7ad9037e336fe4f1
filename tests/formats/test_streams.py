import errno
import gzip
import io
import os
import stat
import sys
import threading
from types import SimpleNamespace

import pytest

from jvs.errors import InputError, OutputError
from jvs.formats.files.streams import open_input, open_output

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX files")


def read_all(path):
    with open_input(path) as stream:
        return stream.read(1 << 20)


def write_all(path, data=b"new"):
    with open_output(path) as file:
        file.write(data)


def test_gzip_is_known_by_content(write):
    assert read_all(write(gzip.compress(b"ab") + gzip.compress(b"c"), "a.txt")) == b"abc"
    assert read_all(write(b"abc", "a.gz")) == b"abc"


def test_standard_input(monkeypatch):
    monkeypatch.setattr(sys, "stdin", SimpleNamespace(buffer=io.BytesIO(gzip.compress(b"abc"))))
    with open_input("-") as stream:
        assert (stream.peek(2), stream.read(9), stream.fraction_read()) == (b"ab", b"abc", None)


def test_unusable_input(write, tmp_path):
    cut = write(gzip.compress(bytes(range(256)) * 9)[:-20])
    for path, cause in [(tmp_path / "none", "no such file"), (tmp_path, "folder"), (cut, "cut short")]:
        with pytest.raises(InputError, match=cause):
            read_all(path)


@posix_only
def test_named_pipe_in_both_directions(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    writer = threading.Thread(target=write_all, args=[pipe], daemon=True)
    writer.start()
    assert read_all(pipe) == b"new"
    writer.join()
    assert pipe.is_fifo()


def test_failure_keeps_the_old_file(write, tmp_path):
    path = write(b"old")
    with pytest.raises(FileNotFoundError), open_output(path) as file:
        file.write(b"new")
        raise FileNotFoundError("not about the output")
    assert (path.read_bytes(), list(tmp_path.iterdir())) == (b"old", [path])


def test_gzip_output_is_reproducible(tmp_path):
    write_all(first := tmp_path / "a.gz")
    write_all(second := tmp_path / "b.gz")
    assert first.read_bytes() == second.read_bytes()
    assert (gzip.decompress(first.read_bytes()), first.read_bytes()[4:8]) == (b"new", bytes(4))


@posix_only
def test_permissions_and_symlinks(write, tmp_path):
    write_all(fresh := tmp_path / "fresh")
    target = write(b"old")
    assert fresh.stat().st_mode == target.stat().st_mode
    target.chmod(0o640)
    (link := tmp_path / "link").symlink_to(target)
    write_all(link)
    assert (link.is_symlink(), target.read_bytes(), stat.S_IMODE(target.stat().st_mode)) == (
        True,
        b"new",
        0o640,
    )


def test_unusable_output(tmp_path):
    for path, cause in [(tmp_path / "none" / "a", "does not exist"), (tmp_path, "is a folder")]:
        with pytest.raises(OutputError, match=cause):
            write_all(path)


@pytest.mark.parametrize(("code", "expected"), [(errno.ENOSPC, OutputError), (errno.EPIPE, BrokenPipeError)])
def test_write_failures(monkeypatch, code, expected):
    class Failing(io.BytesIO):
        def write(self, data):
            raise OSError(code, os.strerror(code))

    monkeypatch.setattr(sys, "stdout", SimpleNamespace(buffer=Failing()))
    with pytest.raises(expected):
        write_all("-")
