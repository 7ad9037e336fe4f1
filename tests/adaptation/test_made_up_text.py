import random

import pytest

from jvs.adaptation.automatic import loops
from jvs.adaptation.automatic.hallucinations import is_hallucination
from jvs.scoring.folding import fold

STOCK = """
ご視聴ありがとうございました
ご視聴、ありがとうございました！
最後までご視聴頂き有難う御座いました。
ご視聴いただきましてありがとうございます
字幕視聴ありがとうございました
最後まで見ていただきありがとうございます
明日は雨です。ご視聴ありがとうございました。
ご視聴ありがとうございました。はい、次です
ご覧いただきありがとうございます。
ご清聴ありがとうございました
チャンネル登録をお願いいたします。
ﾁｬﾝﾈﾙ登録よろしくお願いします
チャンネル登録と高評価、よろしくね
高評価とチャンネル登録お願いします
チャンネル登録してね！
チャンネル登録
それでは、また次の動画でお会いしましょう。
次回もお楽しみに！
字幕作成者 初音ミク
作詞・作曲・編曲 初音ミク
字幕：山田太郎
字幕 by 佐藤
※この動画の字幕は視聴者によって作成されました。
Subtitles by the Amara.org community
Thank you for watching!
(音楽)
［拍手］
♪～
""".strip().splitlines()
SPEECH = """
ありがとうございました
本日はお越しいただきありがとうございました
ご予約ありがとうございます
おやすみなさい
お疲れ様でした
資料をご覧いただきありがとうございます。では始めます
以上で発表を終わります。ご清聴ありがとうございました
動画の最後にご視聴ありがとうございましたと入れてください
チャンネル登録お願いしますって言うの恥ずかしい
チャンネル登録の方法を教えて
チャンネル登録者が増えました
字幕
字幕をつけてください
字幕制作の仕事をしています
字幕翻訳 やってみたい
視聴率が高い
初音ミクの曲をかけて
音楽
(笑)そうですね
""".strip().splitlines()


@pytest.mark.parametrize("text", STOCK + SPEECH)
def test_stock_phrases_are_told_from_speech(text):
    assert is_hallucination(text, fold([text]).texts[0]) == (text in STOCK)


@pytest.mark.parametrize(
    ("text", "is_loop"),
    [
        ("はいはい", False),
        ("はい、はい、はい、はい、わかりました、すぐ行きます", False),
        ("そうそうそうそうそう、それが言いたかった", False),
        ("どんどんどんどん値段が上がっていきますね", False),
        ("予算は1000000000000円と聞いています", False),
        ("ありがとうございます、ありがとうございます", False),
        ("すもももももももものうちと言いますよね", False),
        ("あ" * 30, True),
        ("はい、" * 12, True),
        ("今日は" + "東京の" * 6 + "天気", True),
        ("温泉に行きたいです。" * 3, True),
        ("駅から近くて朝食のおいしいホテルを探しています。" * 2, True),
    ],
)
def test_loops_in_a_row(text, is_loop):
    assert loops.has_loop(fold([text]).texts[0]) == is_loop


def test_loops_in_a_row_against_brute_force():
    rng, found = random.Random(0), 0
    for _ in range(300):
        parts = (
            "".join(rng.choices("あいうえお", k=rng.randint(1, 9))) * rng.randint(1, 5) for _ in range(3)
        )
        text = "".join(parts)
        expected = any(
            text.startswith(text[start : start + size] * times, start) and start + size <= len(text)
            for (shortest, longest), times in loops.TIMES_IN_ROW.items()
            for size in range(shortest, longest + 1)
            for start in range(len(text))
        )
        assert loops.has_loop(text) == expected, text
        found += expected
    assert 30 < found < 270


@pytest.mark.parametrize(
    ("rows", "voices", "expected"),
    [
        ("aAAb", "1111", ""),
        ("aAAAb", "11111", "123"),
        ("AA A", "1111", "013"),
        ("AAA", "112", ""),
        ("aaaa", "1111", ""),
        ("aaaaa", "11111", "01234"),
        ("ABABA", "11111", ""),
        ("aABABABb", "11111111", "123456"),
        ("AaAaAa", "121212", ""),
    ],
)
def test_rows_that_repeat(rows, voices, expected):
    texts = [letter * 8 if letter.isupper() else letter.strip() for letter in rows]  # capitals are long rows
    assert loops.repeated_rows(texts, voices) == set(map(int, expected))
