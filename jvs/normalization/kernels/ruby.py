"""Hold the search to the readings that a row's ruby gives.

Ruby comes as an annotation (see `jvs/normalization/markup.py`), and takes no positions. Its *base*, the
characters that it reads, lies inside one word. That word is one of the model's that has those sounds
there, as 咲く has for 咲《さ》く, or else the base itself.
"""

from jvs.jit import Array, Record, inline, inner
from jvs.model.dictionary_model import NOUN
from jvs.model.table import Table
from jvs.normalization.kernels.alignment_graph import add_arc
from jvs.normalization.kernels.workspace import IS_RUBY, NONE, OPENS, Tables, Workspace
from jvs.normalization.markup import ANCHOR, SEPARATOR, TERMINATOR
from jvs.normalization.origins import RUBY
from jvs.normalization.rules.characters import KANA, SPOKEN
from jvs.normalization.rules.grammar import BOUNDARY
from jvs.normalization.traits import BREAKABLE, INDEPENDENT, STARTS_RUBY, UNSPOKEN
from jvs.text.hearing import BAR, KANA_BASE, LONG

ANCHOR_CODE, SEPARATOR_CODE, TERMINATOR_CODE = map(ord, (ANCHOR, SEPARATOR, TERMINATOR))
_VOWELS = tuple(ord(kana) - KANA_BASE for kana in "アイウエオ")
_RUBY_COST = 30000  # so that any word of the model that agrees with the ruby wins
_MOST_SOUNDS = 60  # of a word that is compared with ruby: each has a bit of one integer


@inner
def mark_ruby(text: Array, work: Workspace) -> None:
    """For a row that is laid out. The sounds go to `work.ruby`, at the places that they have in `text`."""
    positions, length = work.positions, work.sizes[0].text_length
    for here in positions[: length + 1]:
        here.base_end = 0
    start = end = first_sound = 0
    for place in range(len(text)):
        work.ruby[place] = text[place] - KANA_BASE & LONG - 1
        if end < length and positions[end].place == place:
            end += 1
        elif text[place] == ANCHOR_CODE:
            start = end
        elif text[place] == SEPARATOR_CODE:
            first_sound = place + 1
        elif text[place] == TERMINATOR_CODE and start < end:
            for here in positions[start:end]:
                here.base_end, here.ruby_start, here.ruby_end = end, first_sound, place
                here.traits &= ~(BREAKABLE | UNSPOKEN)
            positions[start].traits |= STARTS_RUBY | BREAKABLE | INDEPENDENT
            positions[end].traits |= BREAKABLE


@inner
def add_ruby_word(tables: Tables, work: Workspace, node: int) -> None:
    """An arc for the base that starts at the node, if its ruby comes next in the reading."""
    base, reading_end = work.positions[work.nodes[node].text_end], work.nodes[node].reading_end
    if work.sizes[0].has_reading:
        for sound in work.ruby[base.ruby_start : base.ruby_end]:
            if not tables.fits[work.kana[reading_end], sound]:  # nothing fits the mark that ends a reading
                return
            reading_end += 1
    arc = add_arc(work, node, base.base_end, reading_end, BOUNDARY, 0)
    arc.entry, arc.cost, arc.origin, arc.role = NONE, _RUBY_COST, RUBY, OPENS | IS_RUBY
    arc.left = arc.right = tables.class_contexts[NOUN]


@inline
def touches_ruby(work: Workspace, start: int, end: int) -> bool:
    while start < end and not work.positions[start].base_end:
        start += 1
    return start < end


@inline
def agrees_with_ruby(table: Table, entry: Record, work: Workspace, start: int, end: int) -> bool:
    """Whether the entry's sounds can be shared out among its characters so that each base gets its ruby."""
    if entry.sound_count > _MOST_SOUNDS:
        return False
    sounds = table.sounds[entry.sounds_at : entry.sounds_at + entry.sound_count]
    used, every = 1, (2 << len(sounds)) - 1  # bit n: the characters so far can have the first n sounds
    while start < end:
        here = work.positions[start]
        if here.base_end:
            if not here.traits & STARTS_RUBY or here.base_end > end:
                return False
            used = _after_ruby(sounds, work.ruby[here.ruby_start : here.ruby_end], used)
        elif here.kind & KANA:
            used = used << 1 & every
        else:  # a letter has one sound or more, and a sign may have none
            fewest = used & -used
            used = -(2 * fewest if here.kind & SPOKEN else fewest) & every
        start = max(start + 1, here.base_end)
    return bool(used >> len(sounds))


@inline
def _after_ruby(sounds: Array, ruby: Array, used: int) -> int:
    """A ruby's first vowel may lengthen the sound before it: 気入り is キーリ."""
    after = 0
    for start in range(len(sounds) - len(ruby) + 1):
        same = 1 if sounds[start] == BAR and ruby[0] in _VOWELS else 0
        while same < len(ruby) and sounds[start + same] == ruby[same]:
            same += 1
        if same == len(ruby) and used >> start & 1:
            after |= 1 << start + same
    return after
