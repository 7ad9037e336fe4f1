"""Tell which phone set a lexicon has. One line cannot: `j a m a` is ジャマ to Julius, and ヤマ in IPA."""

import re
from collections import defaultdict
from collections.abc import Sequence

from jvs.formats.vocabularies.tokens import parse_token
from jvs.text.kana import to_katakana
from jvs.text.mfa_phones import from_mfa
from jvs.text.phones import JULIUS, MFA, SILENT_PHONES, OtherPhones, bare_phone, to_kana
from jvs.text.sounds import sound_key

_SAMPLE_LINES = 2000
_LEAST_MFA_SHARE = 0.9  # a tenth of the lines may be odd
_FEWEST_ODD_LINES = 3  # fewer are taken for slips, unless they show a phone set
_UNNAMED = "a set that jvs does not know"
# Phones that give a set away. Where the sets overlap, the first wins.
_SIGNS = {
    "IPA": re.compile("[çðŋθβ\u0250-\u036f\u1d00-\u1dbf]").search,
    "ARPAbet": re.compile(r"(A[AEHOWY]|E[HRY]|I[HY]|O[WY]|U[HW])[012]?|HH|JH", re.IGNORECASE).fullmatch,
    "X-SAMPA": re.compile(r"[\\'?]|_[0jG]|^(M|4|J|C|S|Z|tS|dZ):?$").search,
}
_KUNREI, _HEPBURN = frozenset(("sy", "zy")), frozenset(("sh", "ch"))
_ONLY_JULIUS = _HEPBURN | {"y", "ky", "gy", "ny", "hy", "by", "py", "my", "ry", "q", "cl"}


def name_phone_set(pronunciations: Sequence[Sequence[str]], *, has_mfa_columns: bool = False) -> str:
    """JULIUS, MFA, or what to call a set that jvs does not read."""
    spoken = [phones for phones in pronunciations if not SILENT_PHONES.issuperset(phones)]
    sample = [_sounds(phones) for phones in spoken[:: len(spoken) // _SAMPLE_LINES + 1]]
    odd = [phones for phones in sample if to_kana(phones) is None]
    names = {phone for phones in sample for phone in phones}
    if not odd:  # A few words may fit both sets, and then only j differs. Kaldi writes those columns too.
        fits_mfa = names.isdisjoint(_ONLY_JULIUS | {"u", "N"}) and all(map(_mfa_readings, sample))
        return MFA if has_mfa_columns and "j" in names and fits_mfa else JULIUS
    if names & _KUNREI and not names & _HEPBURN:
        return "Kunrei romaji"
    # A lexicon of Julius's may have foreign words in other phones, so the lines vote.
    julius = sum(not _ONLY_JULIUS.isdisjoint(phones) and to_kana(phones) is not None for phones in sample)
    votes = {name: sum(any(map(is_sign, phones)) for phones in odd) for name, is_sign in _SIGNS.items()}
    name = max(votes, key=votes.__getitem__)
    if votes[name] <= julius:
        return _UNNAMED if len(odd) >= max(_FEWEST_ODD_LINES, len(sample) / 2, 4 * julius) else JULIUS
    if name == "IPA":
        unread = sum(not _mfa_readings(phones) for phones in sample)
        return MFA if unread <= round((1 - _LEAST_MFA_SHARE) * len(sample)) else "IPA other than MFA's"
    return name


def with_readings(words: Sequence[tuple[str, Sequence[str]]], phone_set: str) -> list[OtherPhones]:
    """For each token and its phones, which are not Julius's."""
    if phone_set != MFA:
        return [OtherPhones(phones, phone_set, None) for _, phones in words]
    versions, certain = [_mfa_readings(_sounds(phones)) for _, phones in words], defaultdict(set)
    for (token, _), readings in zip(words, versions, strict=True):
        if len(readings) == 1:
            certain[token].add(readings[0])
    return [
        OtherPhones(phones, MFA, _chosen(token, readings, certain[token]) if readings else None)
        for (token, phones), readings in zip(words, versions, strict=True)
    ]


def _chosen(token: str, readings: list[str], certain: set[str]) -> str:
    """`ɕ k ɯ` is シク or シュク. The word's other lines tell which, or else its own kana."""
    if len(readings) == 1:
        return readings[0]
    word = parse_token(token)
    known = set(map(sound_key, [*certain, to_katakana(word.reading or word.surface)]))
    return next((reading for reading in readings if sound_key(reading) in known), readings[0])


def _mfa_readings(phones: Sequence[str]) -> list[str]:
    return list(filter(None, map(to_kana, from_mfa(phones))))


def _sounds(phones: Sequence[str]) -> list[str]:
    return [name for name in map(bare_phone, phones) if name not in SILENT_PHONES]
