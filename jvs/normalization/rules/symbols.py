"""Symbols and abbreviations that are said as a word (dictionaries/symbols.tsv)."""

from jvs.model.dictionary_model import NOUN
from jvs.normalization import origins
from jvs.normalization.rules.grammar import Grammar, ranked
from jvs.normalization.traits import AFTER_NUMBER, MINUS
from jvs.text.tables import read_table

# The first is cheaper than leaving a symbol unspoken, and the second dearer than spelling letters out.
_COSTS = {"usually": 2000, "rarely": 18000, "after a number": 18000}
_AFTER_NUMBER_COST = -4000


def add_symbols(grammar: Grammar) -> None:
    for row in read_table("symbols"):
        for reading, cost in ranked(row["readings"].split()):
            grammar.add("symbols", row["spelling"], reading, "symbol", _COSTS[row["said"]] + cost)
            if row["said"] == "after a number":
                grammar.add(
                    "symbols",
                    row["spelling"],
                    reading,
                    "symbol",
                    _AFTER_NUMBER_COST + cost,
                    needs=AFTER_NUMBER,
                )
    grammar.add("symbols", "-", "マイナス", "symbol", _COSTS["usually"], needs=MINUS)
    grammar.start("symbols", NOUN, 0)
    grammar.finish("symbol", origins.SYMBOL, NOUN)
