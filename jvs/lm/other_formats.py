"""Name the language models that are not ARPA, some of which would pass for it."""

import re

from jvs.errors import InputError
from jvs.formats.files.streams import StrPath

HEAD_BYTES = 256
_ORIGINAL = "give the ARPA file that it was made from"
_COMPILE = "have `compile-lm` write it as text"
# How a file starts, what it is, and what to do.
_FORMATS = (
    (rb"mmap lm ", "KenLM's binary form", _ORIGINAL),
    (rb"SRILM_BINARY_NGRAM", "SRILM's binary form", "write it as ARPA with `ngram -write-lm`"),
    (rb"SRILM_BINARY", "SRILM's binary form of counts", "estimate a model from them with `ngram-count`"),
    (rb"julius_bingram", "Julius's binary form", "write it as ARPA with `binlm2arpa`"),
    (rb"blmt", "IRSTLM's binary form (blmt)", _COMPILE),
    (rb"Qblmt", "IRSTLM's quantized binary form (Qblmt)", _ORIGINAL),
    (rb"\s*qARPA", "IRSTLM's quantized form (qARPA)", _ORIGINAL),
    (
        rb"(?i)\s*LMM?INTERPOLATION\s+\d",
        "IRSTLM's list of models to mix (LMINTERPOLATION)",
        "mix the models that it names with `jvs lm mix`",
    ),
    (rb"(?i)\s*LMMACRO\s+\d", "IRSTLM's model of chunks (LMMACRO)", "give an ARPA model of words"),
    (rb"(?i)\s*LMCLASS\s+\d", "IRSTLM's model of classes (LMCLASS)", "give an ARPA model of words"),
    (rb"(nGrAm|NgRaM) \d", "IRSTLM's table of counts", "estimate a model from it with `tlm`"),
    (
        rb"Trie Language Model|(?s:.{4})Darpa Trigram LM",
        "CMU Sphinx's binary form",
        "write it as ARPA with `sphinx_lm_convert`",
    ),
    (rb"\x00B<(ConstArpaLm|LmInfo)>", "Kaldi's binary form (ConstArpaLm)", _ORIGINAL),
    (rb"\xd6\xfd\xb2\x7e", "an OpenFst machine, such as Kaldi's G.fst", _ORIGINAL),
    (rb"cis-binlm", "VariKN's binary form", "write it as ARPA with `bin2arpa`"),
    (rb"\s*\\interpolated", "VariKN's interpolated form", "write it as ARPA with `arpa2arpa`"),
    (rb"(?s).*\\data\\\s+(ngram \d+=\d+\s+)*ngram \d+~", "HTK's binary form", _ORIGINAL),
    (rb"Class-based LM", "HTK's model of classes", "give an ARPA model of words"),
)


def refuse_other_formats(head: bytes, path: StrPath) -> None:
    """`head` is the start of the file, or a line before `\\data\\`."""
    for start, name, remedy in _FORMATS:
        if re.match(start, head[:HEAD_BYTES]):
            raise InputError(f"this is {name}; {remedy}", path)
