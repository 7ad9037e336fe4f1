import random

import pytest


class PlainModel:
    """An ARPA file in dictionaries, scored by the textbook recursion."""

    def __init__(self, path):
        self.entries = {}
        for line in path.read_text("utf-8").split("\n"):
            if len(fields := line.split("\t")) > 1:
                self.entries[tuple(fields[1].split(" "))] = float(fields[0]), float([*fields, 0][2])
        self.words = [key[0] for key in self.entries if len(key) == 1 and key != ("<s>",)]

    def log10(self, *words):
        if words in self.entries:
            return self.entries[words][0]
        return self.entries.get(words[:-1], (0, 0))[1] + self.log10(*words[1:])

    def probability(self, *words):
        return 10 ** self.log10(*words)

    def sentence(self, text):
        words = ["<s>", *(word if (word,) in self.entries else "<unk>" for word in text.split()), "</s>"]
        return sum(self.log10(*words[:end]) for end in range(2, len(words) + 1))

    def check(self):
        """What every model that jvs writes must be: normalized, and closed under prefixes and suffixes."""
        longest = max(map(len, self.entries))
        for history in [(), *(key for key in self.entries if len(key) < longest)]:
            assert sum(self.probability(*history, word) for word in self.words) == pytest.approx(
                1, abs=1e-5
            ), history
        assert all(key[:-1] in self.entries and key[1:] in self.entries for key in self.entries if key[1:])
        assert all(-100 <= probability <= 0 for probability, _ in self.entries.values())
        return self


@pytest.fixture
def plain(tmp_path):
    def plain(model):
        model.save(tmp_path / "plain.arpa")
        return PlainModel(tmp_path / "plain.arpa")

    return plain


@pytest.fixture(scope="session")
def sentences():
    def sentences(count, seed=0, words=25):
        """Each word favours a few followers, and some words are rare."""
        rng = random.Random(seed)
        lines = []
        for _ in range(count):
            line = [0]
            for _ in range(rng.randint(1, 8)):
                line.append(
                    ((line[-1] * 3 + seed % 2) * (rng.random() < 0.7) + int(rng.paretovariate(0.9))) % words
                )
            lines.append(" ".join(f"語{number}" for number in line[1:]))
        return lines

    return sentences
