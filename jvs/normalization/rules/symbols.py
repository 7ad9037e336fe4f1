"""Symbols and abbreviations that are said as a word (dictionaries/symbols.tsv)."""

from jvs.model.dictionary_model import FIRST_EDITION, NOUN
from jvs.normalization import origins
from jvs.normalization.rules.grammar import Grammar, ranked
from jvs.normalization.traits import AFTER_NUMBER, BETWEEN_NUMBERS, IN_EQUATION, MINUS, PLUS, UNSPOKEN
from jvs.text.tables import read_table

# The first is cheaper than leaving a symbol unspoken, and the second dearer than spelling letters out.
_USUAL_COST, _RARE_COST = 2000, 18000
# The costs of a row's readings, each with the trait that it needs.
_COSTS = {
    "usually": ((_USUAL_COST, 0),),
    "rarely": ((_RARE_COST, 0),),
    "as a dash": ((_RARE_COST, UNSPOKEN),),
    "after a number": ((_RARE_COST, 0), (-4000, AFTER_NUMBER)),
    "before a number": ((-4000, PLUS),),
    "between numbers": ((-6000, BETWEEN_NUMBERS),),
    "in an equation": ((-12000, IN_EQUATION),),
}


def add_symbols(grammar: Grammar) -> None:
    for row in read_table("symbols"):
        if int(row["since"] or FIRST_EDITION) <= grammar.edition <= int(row["until"] or grammar.edition):
            for reading, rank_cost in ranked(row["readings"].split()):
                for cost, needs in _COSTS[row["said"]]:
                    grammar.add("symbols", row["spelling"], reading, "symbol", cost + rank_cost, needs=needs)
    grammar.add("symbols", "-", "マイナス", "symbol", _USUAL_COST, needs=MINUS)
    grammar.start("symbols", NOUN, 0)
    grammar.finish("symbol", origins.SYMBOL, NOUN)
