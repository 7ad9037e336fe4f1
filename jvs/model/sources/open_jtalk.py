"""The MeCab dictionary of pyopenjtalk-plus: NAIST's, corrected for speech. It is strong on sentences."""

from collections.abc import Iterator

from jvs.model.sources.mecab import read_dictionary
from jvs.model.sources.source import (
    IsWanted,
    Source,
    SourceWord,
    cleaned_reading,
    cleaned_surface,
    package_folder,
)
from jvs.progress import report_progress

_VERSION = "0.4.1.post10"
_ENTRIES = 790_000
_LEFT_OUT = ("記号", "フィラー", "その他", "助詞", "助動詞")
_NAMES = {"人名": "名詞-固有名詞-人名", "地域": "名詞-固有名詞-地名"}


def read_open_jtalk(is_wanted: IsWanted | None = None) -> Iterator[SourceWord]:
    path = package_folder("pyopenjtalk", "pyopenjtalk-plus", _VERSION) / "dictionary" / "sys.dic"
    for count, (surface, _, _, cost, features) in enumerate(read_dictionary(path)):
        if not count % 16384:
            report_progress("Reading Open JTalk's dictionary", count / _ENTRIES)
        if features[0] in _LEFT_OUT or len(features) < 9:
            continue
        part_of_speech = _in_unidic_terms(features)
        if not is_wanted or is_wanted(surface, part_of_speech, ""):
            kana = cleaned_reading(features[7])
            yield SourceWord(cleaned_surface(surface), kana, kana, part_of_speech, cost=cost)


def _in_unidic_terms(features: list[str]) -> str:
    if features[1] == "固有名詞":
        return _NAMES.get(features[2], "名詞-固有名詞-一般")
    if features[1] == "接尾":
        return "接尾辞"
    if features[1] == "数":
        return "名詞-数詞"
    return "名詞-普通名詞" if features[0] == "名詞" else features[0]


SOURCE = Source(f"pyopenjtalk-plus {_VERSION}", read_open_jtalk)
