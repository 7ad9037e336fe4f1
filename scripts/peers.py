"""Other tools' readings of a text. Install them with: pip install haqumei==0.12.3"""

from collections.abc import Callable

Reader = Callable[[str], str]


def haqumei_reader() -> Reader:
    import haqumei

    return haqumei.Haqumei().g2k


def openjtalk_reader() -> Reader:
    import pyopenjtalk

    return lambda text: pyopenjtalk.g2p(text, kana=True)


def sudachi_reader() -> Reader:
    import sudachipy

    tokenize = sudachipy.Dictionary().tokenizer(sudachipy.SplitMode.C).tokenize
    # It reads every symbol as キゴウ.
    return lambda text: "".join(
        word.reading_form() for word in tokenize(text) if any(map(str.isalnum, word.surface()))
    )


READERS = {"haqumei": haqumei_reader, "pyopenjtalk-plus": openjtalk_reader, "Sudachi": sudachi_reader}
