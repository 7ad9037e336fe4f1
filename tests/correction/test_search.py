"""The compiled search, against plain edit distance."""

import random
import zlib

import numpy as np
import pytest

from jvs.correction.building import build_domain
from jvs.correction.cutting import Cutter
from jvs.correction.kernels.nearest import NEAR_WORD, find_nearest
from jvs.correction.kernels.workspace import NONE, UNREACHED
from jvs.correction.listing import list_words, spelling_keys
from jvs.correction.morae import mora_names
from jvs.correction.numbers import numbers_in
from jvs.correction.placing import differences
from jvs.correction.searcher import Searcher
from jvs.normalization.batches import BatchNormalizer
from jvs.search.confusions import default_costs

KANA = "カキクガサシタトナミマラロ"


def edit_cost(edits, heard, said):
    costs = np.append(0, np.cumsum(edits.losses[said]))
    for mora in heard:
        before, costs = costs, costs + edits.additions[mora]
        for at, other in enumerate(said, 1):
            swapped = before[at - 1] + edits.substitutions[mora, other]
            costs[at] = min(costs[at], swapped, costs[at - 1] + edits.losses[other])
    return costs[-1]


def test_the_nearest_word_is_that_of_brute_force(normalizer):
    rng, cutter = random.Random(0), Cutter(BatchNormalizer())
    words = sorted({"".join(rng.choices(KANA, k=rng.randint(4, 7))) for _ in range(120)})
    places = [(word, rng.randrange(len(word))) for word in rng.sample(words, 60)]
    heard = [word[:at] + rng.choice(["", *KANA]) + word[at + rng.randrange(2) :] for word, at in places]
    listed = list_words(cutter, [(words, words)])
    searcher = Searcher(
        build_domain(cutter, (), listed), cutter.normalizer.model.lexicon.table, default_costs()
    )
    cut, rows = cutter.cut(heard), np.arange(len(heard) + 1)
    found = np.full((len(heard), 16), np.array((NONE, UNREACHED), NEAR_WORD))
    sentences = searcher.sentences(cut, np.searchsorted(cut.tokens["row"], rows))
    find_nearest(searcher.tables, sentences, searcher.workspace, rows, np.zeros(len(heard)), found)

    def sounds(text):
        morae = list_words(cutter, [([text], [text])]).morae
        return morae.data[morae.starts[0] : morae.ends[0]]

    said = list(map(sounds, words))
    least = [min(edit_cost(searcher.tables.edits, one, word) for word in said) for one in map(sounds, heard)]
    assert found["cost"].min(1) == pytest.approx(least, abs=1e-3) and max(least) > 5


def test_differences_turn_one_text_into_the_other():
    rng = random.Random(0)
    for _ in range(2000):
        text, other = ("".join(rng.choices("あいう亜、", k=rng.randint(1, 9))) for _ in range(2))
        cuts, changed = rng.sample(range(len(text)), rng.randint(0, len(text))), text
        for start, end, new in reversed(list(differences(text, other, cuts))):
            changed = changed[:start] + new + changed[end:]
        assert changed.replace("、", "") == other.replace("、", "")


def test_a_number_is_its_value():
    assert numbers_in("千二百円と1,200円と1万2千円") == ("1200", "1200", "12000")


def test_what_stored_domains_hold_by_number_is_pinned():
    assert zlib.crc32(" ".join(mora_names()).encode()) == 1967095895
    assert spelling_keys(["温泉"]).tolist() == [4310316496074208705]
