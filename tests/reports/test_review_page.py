import re

import jvs


def test_the_page_marks_spans_lists_new_words_and_escapes_text(tmp_path):
    rows = [
        jvs.Transcript("<b>id</b>", "大阪の天気", "キョートノテンキ"),
        jvs.Transcript("2", "<script>alert(1)</script>", "<img src=x>"),
        *[jvs.Transcript("3", "美凪と600円", "ミナギトロッピャクエン")] * 2,
    ]
    jvs.normalize_file(rows, tmp_path / "with.tsv", html=tmp_path / "page.html")
    jvs.normalize_file(rows, tmp_path / "without.tsv")
    page = (tmp_path / "page.html").read_text("utf-8")
    assert "<mark><ruby>大阪<rt>キョート</rt></ruby></mark>" in page
    assert re.findall(r'<td lang="ja">(\w+)</td><td lang.*?>(\d+)<', page) == [("美凪", "2")]
    assert not re.search("<script|<img|<b>|https?:", page)
    assert (tmp_path / "with.tsv").read_bytes() == (tmp_path / "without.tsv").read_bytes()
