"""A score's signature, which names all that could change its figures."""

from jvs._version import __version__
from jvs.scoring.statistics import Sampling

# Of cleaning and respelling. Raise it when the same input and options can give other counts.
_RULES = 2


def make_signature(
    model: str,
    sampling: Sampling,
    *,
    raw: bool,
    identical_kana: bool,
    ignore_fillers: bool = False,
    joined_by: str = "",
) -> str:
    parts = {
        "jvs": __version__,
        "cleaning": "raw" if raw else "standard",
        **({"fillers": "ignored"} if ignore_fillers else {}),
        "kana": "identical" if identical_kana else "equivalent",
        **({"join": joined_by} if joined_by else {}),
        "rules": _RULES,
        "model": model,
        **sampling._asdict(),
    }
    return "|".join(f"{name}:{value}" for name, value in parts.items())


def counting_parts(signature: str) -> list[str]:
    """The parts that bear on the counts. The others bear on the intervals alone."""
    return [part for part in signature.split("|") if part.partition(":")[0] not in Sampling._fields]


def with_sampling(signature: str, **changes: int) -> str:
    """With another value for `resamples`, `seed` or both."""
    parts = []
    for part in signature.split("|"):
        name = part.partition(":")[0]
        parts.append(f"{name}:{changes[name]}" if name in changes else part)
    return "|".join(parts)
