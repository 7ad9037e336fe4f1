"""Normalizing and counting on Spark, with the same code that runs on one machine."""

from jvs.cluster.counting import train
from jvs.cluster.frames import normalize

__all__ = ["normalize", "train"]
