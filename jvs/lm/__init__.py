"""N-gram language models: train, grow, prune, mix and query them.

>>> import jvs.lm
>>> model = jvs.lm.train(["東京 の 天気", "大阪 の 天気", "東京 の 地図"])
>>> model.score("大阪 の 地図") > model.score("地図 大阪 の")
True
"""

from jvs.lm.language_model import LanguageModel, Training, load
from jvs.lm.mixing import Mixture, mix
from jvs.lm.pruning import prune
from jvs.lm.scores import Perplexity, WordScore
from jvs.lm.training import train

__all__ = ["LanguageModel", "Mixture", "Perplexity", "Training", "WordScore", "load", "mix", "prune", "train"]
