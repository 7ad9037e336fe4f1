import random

import pytest

from jvs.errors import InputError
from jvs.formats.files.lines import TextInput
from jvs.formats.files.streams import open_input
from jvs.formats.files.utf8 import count_plain_lines


def test_the_check_agrees_with_the_decoder():
    rng = random.Random(0)
    pieces = [
        *(text.encode() for text in "a\n駅é𠮷\ufeff"),
        *(bytes([byte]) for byte in b"\x80\x8f\x90\x9f\xa0\xbf\xc1\xc2\xe0\xed\xf0\xf4\xf5"),
    ]
    for _ in range(20000):
        data = b"".join(rng.choices(pieces, k=rng.randint(1, 4))) + b"x" * rng.choice([3, 90]) + b"\n"
        text = data.decode("utf-8", "replace")
        assert count_plain_lines(data) == (
            -1 if "\ufffd" in text or "\ufeff" in text else text.count("\n")
        ), data


@pytest.mark.parametrize("encoding", ["utf-8", "cp932", "utf-16"])
def test_large_files_come_as_numbered_utf8(tmp_path, encoding):
    text = "ascii\n" * 200000 + "東京の駅\n" * 100000 + "windows\r\n" * 3 + "終わり"
    (tmp_path / "text").write_bytes(text.encode(encoding))
    with open_input(tmp_path / "text") as stream:
        read = b""
        for line, chunk in TextInput(stream).utf8_chunks():
            assert line == read.count(b"\n") + 1
            read += chunk
    assert read.decode() == text.replace("\r", "") + "\n"


def test_late_damage_names_its_line(tmp_path):
    (tmp_path / "text").write_bytes("東京の駅\n".encode() * 100000 + b"\xe6\x9d\n")
    with open_input(tmp_path / "text") as stream, pytest.raises(InputError, match="line 100001 "):
        list(TextInput(stream).utf8_chunks())
