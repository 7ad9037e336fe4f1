"""A small file for each parser, with as much of its syntax as fits. `test_fuzz.py` mutates them."""

from tests.formats.recognizers import OUTPUTS

ARPA = """\\data\\\nngram 1=5\nngram 2=3\nngram 3=1\n
\\1-grams:\n-1\t<unk>\n-99\t<s>\t-0.5\n-1\t</s>\n-0.5\t雨:アメ\t-0.3
-0.7\t駅:エキ\t-0.2\n
\\2-grams:\n-0.3\t<s> 雨:アメ\t-0.1
-0.4\t雨:アメ 駅:エキ\t-0.1
-0.2\t駅:エキ </s>\n
\\3-grams:\n-0.1\t<s> 雨:アメ 駅:エキ\n\n\\end\\\n"""
SLF = """VERSION=1.0\nUTTERANCE=u\nbase=10 lmscale=2 wdpenalty=-1 start=0 end=2
N=3 L=3\nI=0 t=0\nI=1 t=0.2 W=駅:エキ
I=2 t=0.5\nJ=0 S=0 E=1 a=-3 l=-1
J=1 S=1 E=2 W=雨:アメ a=-2 l=-1 r=-1\nJ=2 S=0 E=2 W="\\351\\233\\250" a=-9 l=-2\n"""
KALDI = "u\n0 1 雨:アメ 1,2,3_3\n1 2 0 1,2,\n0 2 駅:エキ 3,1,4_4\n2 0.5,0,\n\nv\n0 1 7 駅:エキ 1,1\n1\n\n"
LEXICON = "<s> [] silB\n雨:アメ [雨] a m e\n駅+名詞 @-0.5 駅 [駅] e k i\n"
LEXICON += "東京 0.5 t o: ky o:\nは\tワ\n24 n i j u: y o N\nDICEND\n"
HMMDEFS = """~o <STREAMINFO> 1 2 <VECSIZE> 2<USER><DIAGC>\n~m "b1" <MEAN> 2 0 1 <VARIANCE> 2 1 2
~m "b2" <MEAN> 2 -1 3 <VARIANCE> 2 0.5 4\n~t "t" <TRANSP> 3 0 1 0 0 0.75 0.25 0 0 0
~s "s" <SID> 1 <NUMMIXES> 2 <MIXTURE> 1 0.25 ~m "b1" <MIXTURE> 2 0.75 ~m "b2"
~h "a" <BEGINHMM> <NUMSTATES> 3 <STATE> 2 <SID> 0 <NUMMIXES> 2 <TMIX> b 0.5*2 ~t "t" <ENDHMM>
~h "a-k+a" <BEGINHMM> <NUMSTATES> 3 <STATE> 2 ~s "s" ~t "t" <ENDHMM>\n"""
CSJ = "0001 00000.250-00001.900 L:\n(F えー) & (F エー)\n"
CSJ += "(A トウキョウ;東京) & (W トーキョ;トーキョー)\n<雑音>\n駅 & エキ<H>\n"
ARK = "u [\n0 -9 -9 -9 -9 -9\n-9 0 -9 -9 -9 -9\n-9 -9 -9 -9 -9 0\n-9 -9 0 -9 -9 -9 ]\n"
ARK += "v \0BCM3 \0\0\0\0\0\0\0A\1\0\0\0\6\0\0\0abcdef"
TRANSCRIPTS = {
    "icefall": "u-0:\tref=['雨', \"'\", '\\u3000']\nu-0:\thyp=['駅']\nu-0:\ttimestamp_hyp=[0.5]\n",
    "lhotse": '{"id": "c", "tracks": [{"offset": 1.5, "cut": {"id": "d", "supervisions": [{"id": "s", '
    '"start": 0, "duration": 2, "text": "雨", "custom": {"kana": "アメ"}}, {"id": "t", "text": "駅"}]}}]}\n'
    '{"id": "p", "duration": 1, "type": "PaddingCut"}\n',
    "stm": ";; a\nm 1 a 0.0 2.5 <o,f0> { 雨 / @ } (駅)\nm 1 a 3 4.0 IGNORE_TIME_SEGMENT_IN_SCORING\n",
    "ctm": "u 1 0.0 0.5 雨 0.9\nu 1 * * <ALT_BEGIN>\nu 1 0.5 0.2 駅\nu 1 * * <ALT>\nu 1 * * <ALT_END>\n",
    "julius-module": '<RECOGOUT>\n<SHYPO RANK="1">\n<WHYPO WORD="雨" CLASSID="雨:アメ" CM="0.9"/>\n</SHYPO>\n'
    "</RECOGOUT>\n.\n<RECOGFAIL/>\n.\n",
    "csj": "0001 00000.250-00001.900 L:(F えー)雨\n0002 00002.250-00003.900 R:<雑音>\n",
    "filelist": "a.wav|あおい|JP|雨です\nb.wav|あおい|JP|駅です\n",
    "funasr": "/a/u1.wav u1 雨 です\n/a/u2.wav u2 駅\n",
    "tsv": 'id\ttext\treading\tcount\nu1\t"雨,駅"\tアメエキ\t2\nu2\t3時\tサンジ\t1\n',
    "csv": 'sep=;\nid;text;reading\nu1;"雨\n""駅""";アメエキ\nu2;東京;トウキョウ\n',
    "jsonl": '{"id": 1, "text": "\\u96e8\\ud842\\udfb7", "custom": {"reading": "アメヨシ"}, "n": 1.5}\n'
    '{"audio_filepath": "a.wav", "offset": 2, "text": "駅", "pred_text": null}\n',
    "json": '{"data": [\n{"id": "a", "text": "雨", "reading": "アメ"},\n'
    '{"id": "b", "text": "駅", "x": [1]}\n]}\n',
    "kaldi": "u1 <sil> 雨+名詞+アメ 駅+名詞+エキ\nu2 東京+名詞+トーキョー\nu3\n",
    "words": "u1 雨:アメ の 駅:エキ 。\nu2 9:30:クジハン\n",
    "ruby": "R_01:流(なが)し斬(ぎ)り,ナガシギリ\nR_02:雨(あめ)の駅(えき)\nR_03:東京です,トーキョーデス\n",
    "trn": ";; a\n雨 { の / が 駅 / @ } (えー) (u1)\n東京:トーキョー (u2 -3)\n",
    "julius": "Stat: ready\ninput speechfile: a.wav\nsentence1:  雨 駅\nwseq1: <s> 雨:アメ 駅:エキ </s>\n"
    "phseq1: silB | a m e\ncmscore1: 1 0.5 0.4 1\nscore1: -9.5 (AM: -7  LM: -2.5)\n\n"
    "input speechfile: b.wav\n<search failed>\n",
    "text": "雨の駅\n\n東京は3時です。\n",
}
PRINTED = {tool: text for tool, (_, text) in OUTPUTS.items()}
MARKUP = "｜東京駅《とうきょうえき》の雨《あめ》※［＃「くち」、第3水準］\tトーキョーエキノアメ\n"
MARKUP += (
    "<ruby>駅<rp>(</rp><rt>えき</rt><rp>)</rp></ruby>は(F えー)3時(じ)[laughter]<unk>\tエキワエーサンジ\n"
)
MARKUP += "(W トーキョ;東京)の流(なが)れ【笑】{breath} GPU《じーぴーゆー》\t\n"
NBEST = (
    "id\trank\tacoustic\tlm\twords\nu\t1\t-3.5\t-1\t雨:アメ 駅:エキ\nu\t2\t-4\t-2\t駅:エキ\nv\t2\t-1\t0\t\n"
)
TEXT_LISTS = "id\trank\tscore\ttext\nu\t1\t-1.2\t雨の液\nu\t2\t-1.9\t雨の駅\nv\t1\t-0.8\t3時\n"
SHEET = "id,text,reading,decision,original_text,original_reading\n"
SHEET += "'u1,雨,アメ,correct,雨,エキ\nu2,駅,アメ,ok,駅,アメ\nu3,山,カワ,drop,山,カワ\n"
OLD_SHEET = "id,text,reading,status,reason,suggestion\n'u1,雨,アメ,review,雨 is not read エキ,アメ\n"
TERMS = "- 星降台(きららだい)\n雨駅：あめえき\n東京 :2.5\n山、川\n"
QUERY_LOG = "<s> 雨:アメ 駅:エキ </s>\t3\n駅:エキ\t100000\n雨:アメ 山\t1\n"
SYMBOLS = "<eps> 0\n雨:アメ 1\n駅:エキ 2\n#0 3\n"
HMM_LIST = 'a\nk a-k+a\n"a-k+a"\n'
HTK_CONFIG = "TARGETKIND = MFCC_E_D_Z\nSOURCERATE = 625\nTARGETRATE = 100000.0\nWINDOWSIZE = 250000.0\n"
HTK_CONFIG += "HPARM: NUMCHANS = 24 # a\nCEPLIFTER = 22\nLOFREQ = 60\nHIFREQ = 7000\nPREEMCOEF = 0.97\n"
HTK_CONFIG += "THIRDWINDOW = 3\nWARPFREQ = 1.0\nDELTAWINDOW = 2\nENORMALISE = T\n"
HTK_CONFIG += "ESCALE = 0.1\nSILFLOOR = 50\n"
SCP = "u scores.ark:2\nv scores.ark:3[0:2]\nscores.ark\nw cat a.wav |\n"
CONFUSIONS = "said\theard\tcost\na\to\t1.5\nk\tg\t0.25\n"
ANSWERS = "query\titem\n1\t1\t2\n2\t1\n"
MFA = "<unk>\t0.99\t0.3\t1.8\t0.7\tspn\n宿\t0.5\t0.1\t1.2\t0.9\tɕ k ɯ̥\n山\tj a m a\n雨:アメ\ta m e\n"
LATTICES = {
    "slf": SLF,
    "slf-pocketsphinx": "# PocketSphinx\nstart=1 end=0\nN=2 L=1\nI=0 t=1 W=!SENT_END\nI=1 t=0 W=雨(2)\n"
    "J=0 S=1 E=0 a=-8 p=1\n",
    "slf-srilm": "VERSION=1.0\nbase=0 dir=b tscale=2 x1scale=1\nN=2 L=1\nI=0 t=0 W=\\261\\253 a=0.5\n"
    "I=1 t=1\nJ=0 S=0 E=1 n=0.5 x1=0.1 # c\n.\n",
    "kaldi": KALDI,
    "kaldi-nbest": "u-1\n0 1 雨 1,2,3_3\n1\n\nu-2\n0 1 3 1,1,4_4\n1 0,0,\n\n",
    "nbest": NBEST,
    "julius": TRANSCRIPTS["julius"],
}
TOKEN_LISTS = {
    "ids": "<blk> 0\n\u3000 1\n<0xE9> 2\n▁の雨 3\n#0 4\n",
    "scores": "<unk>\t0\n▁の\t-1.5\n##雨\t-2\n",
    "list": '["<blank>", "<unk>", "あ", "<sos/eos>"]',
    "nested": '{"jpn": {"[PAD]": 0, "あ": 1, "|": 2}, "eng": {"b": 0}}',
    "tokenizer": '{"model": {"vocab": [["あ", -1]]}, "added_tokens": [{"id": 1, "content": "<pad>"}]}',
}
# Each is mutated while the others stay as they are.
KEYWORD_FILES = {
    "kwlist.xml": '<kwlist compareNormalize=""><kw kwid="k"><kwtext>雨 駅</kwtext></kw></kwlist>\n',
    "kwslist.xml": '<kwslist><detected_kwlist kwid="k" oov_count="0">\n<kw file="a" channel="1" tbeg="1" '
    'dur="1" score="0.9" decision="YES"/>\n</detected_kwlist></kwslist>\n',
    "ecf.xml": '<ecf><excerpt audio_filename="a.sph" channel="1" tbeg="0" dur="99" source_type="splitcts"/>'
    "</ecf>\n",
    "rttm": "LEXEME a 1 1 0.5 雨 lex s <NA>\nLEXEME a 1 1.5 0.5 駅 lex s <NA>\n"
    "LEXEME a 1 3 0.5 えー fp s <NA>\nNOSCORE a 1 5 2 <NA> <NA> <NA> <NA>\n",
    "ctm": "a 1 1 0.5 雨 0.9\na 1 1.5 0.5 駅 1\n",
    "hits.csv": "id;keyword;utterance;start;end;score;decision\nk;雨 駅;a;1,0;1,5;9E-01;YES\n",
}
