import json
from pathlib import Path

import pytest

import jvs
from jvs.formats.vocabularies.lexicons import with_lines

FORMAT_2 = Path(__file__).parent.parent / "fixtures" / "model-format-2"
# A lexicon; its token for 東京; and its line for the new word 露天.
LEXICONS = {
    "list": ("東京:トウキョウ\n都:ト\n", "東京:トウキョウ", "露天:ロテン"),
    "kana": ("東京\tとうきょう\n都\tと\n", "東京", "露天\tロテン"),
    "csv": ("東京,トウキョウ\n都,ト,名詞\n", "東京", "露天,ロテン"),
    "tagged kana": ("東京\tトウキョウ\t名詞\n", "東京", "露天\tロテン"),
    "spaced kana": ("東京 ト ー キョ ー\n都 ミ ヤ コ\n", "東京", "露天 ロ テ ン"),
    "kaldi": ("<unk> spn\n東京+名詞 t o: ky o:\n都+接尾辞 t o\n", "東京+名詞", "露天+名詞 r o t e N"),
    "lexiconp": ("東京 1.0 t o o ky o o\n都 0.5 t o\n", "東京", "露天 1.0 r o t e N"),
    "words.txt": ("<eps> 0\n東京+名詞+トーキョー 1\n#0 2\n", "東京+名詞+トーキョー", "露天+名詞+ロテン"),
    "julius": (
        "<s>\t[]\tsilB\n、+補助記号\t[、]\tsp\n"
        "東京+名詞\t@-0.1\tトーキョー\t[東京]\tt o: ky o:\n都+名詞\t{都}\tt o\nDICEND\nx\n",
        "東京+名詞",
        "露天+名詞\t[露天]\tr o t e N",
    ),
    "old julius": (
        "東京+トーキョー+2 [東京] t o: ky o:\n",
        "東京+トーキョー+2",
        "露天+ロテン [露天] r o t e N",
    ),
    "classes": ("<place> @-1.2 東京 [東京] t o: ky o:\n", "<place>", "露天 [露天] r o t e N"),
}


@pytest.mark.parametrize("name", LEXICONS)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_each_kind_of_lexicon(recognizer, name, encoding):
    text, token, line = LEXICONS[name]
    model = recognizer(text.replace("\n", "\r\n").encode(encoding)).model
    known, new = jvs.Normalizer(model).normalize("東京露天", "トーキョーロテン").words
    assert (known.token, known.origin, new.origin) == (token, "lexicon", "dictionary")
    assert model.recognizer.conventions.lexicon_line(new.token, "露天", "ロテン") == line


def test_an_lm_alone_gives_the_words(recognizer):
    built = recognizer(None, ["東京+名詞 の+助詞 都:ト"])
    result = jvs.Normalizer(built.model).normalize("東京の都", "トウキョウノト")
    assert (result.status, result.tokens) == ("exact", ["東京+名詞", "の+助詞", "都:ト"])
    assert "read by the default dictionary: 2" in built.notices[0]


def test_words_in_only_one_file_are_reported(recognizer):
    built = recognizer("東京:トーキョー\n都:ト\n", ["東京:トーキョー 露天:ロテン"])
    assert (built.lexicon_only, built.lm_only) == (["都:ト"], ["露天:ロテン"])
    normalizer = jvs.Normalizer(built.model)
    assert [normalizer.normalize(*row).status for row in (("都", "ト"), ("露天", "ロテン"))] == [
        "exact",
        "extended",
    ]


@pytest.mark.parametrize(
    ("lexicon", "lm", "cause"),
    [
        ("\n", None, "no words"),
        ("東京 1.5 t o\n", None, "line 1: '1.5' is not a probability"),
        ("都 t o\n東京 @x 東京 t o\n", None, "line 2: 'x' is not a log probability"),
        ("hello HH AH L OW\n", None, "no Japanese reading"),
        ("\\data\\\n", None, "give it as lm="),
        ("東京:トーキョー\n", ["東京+名詞"], "no word in common"),
    ],
)
def test_unusable_files(recognizer, lexicon, lm, cause):
    with pytest.raises(jvs.InputError, match=cause):
        recognizer(lexicon, lm)


def test_new_lines_go_before_the_end_mark():
    assert with_lines("a\nDICEND\n", "b\n") == "a\nb\nDICEND\n"


def test_a_stored_model_is_described(run, example_model):
    facts = json.loads(run("model", "info", example_model, "--json").stdout)
    assert (facts["format"], facts["words"], facts["recognizer"]["lm"]) == (3, 72, "baseline.arpa")
    assert "baseline.arpa" in run("model", "info", example_model).stdout


def test_a_model_of_format_2_still_opens():
    normalizer = jvs.Normalizer(FORMAT_2)
    assert normalizer.normalize("東京都は24時間露天", "トウキョウトハニジューヨジカンロテン").tokens == [
        *("東京+名詞", "都+接尾辞", "は+助詞", "二十+名詞", "四+名詞", "時間+名詞", "露天+名詞")
    ]
    own = normalizer._batches.model.recognizer
    assert own.lm.counts == (10, 10, 8)
    assert own.conventions.lexicon_line("露天+名詞", "露天", "ロテン") == "露天+名詞 [露天] r o t e N"
    assert own.source.tobytes().decode().startswith("東京+名詞 [東京] t o: ky o:\n")
