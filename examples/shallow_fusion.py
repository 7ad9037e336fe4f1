"""Transcribe with Whisper, adding an n-gram model's score to each token in transformers' beam search.

    pip install torch transformers soundfile kenlm
    jvs lm train transcripts.tsv --tokenizer tokenizer.json --token-names ids --order 4 -o tokens.arpa
    python examples/shallow_fusion.py tokens.arpa audio/*.flac > hyp.tsv

The audio is mono at 16 kHz, and at most `--seconds` a file.
"""

import argparse
import math
from pathlib import Path

import kenlm
import soundfile
import torch
from transformers import LogitsProcessor, WhisperForConditionalGeneration, WhisperProcessor

CANDIDATES = 30  # asking KenLM about all 51,865 tokens at every step would be slow


class Fusion(LogitsProcessor):
    def __init__(self, lm: kenlm.Model, weight: float, end: int) -> None:
        self.lm, self.weight, self.end = lm, weight * math.log(10), end

    def __call__(self, input_ids: torch.Tensor, scores: torch.Tensor) -> torch.Tensor:
        fused = torch.full_like(scores, -math.inf)
        for beam, history in enumerate(input_ids.tolist()):
            state = self.state_after(history)
            for token in scores[beam].topk(CANDIDATES).indices.tolist():
                word = "</s>" if token == self.end else str(token)
                log10 = self.lm.BaseScore(state, word, kenlm.State())
                fused[beam, token] = scores[beam, token] + self.weight * log10
        return fused

    def state_after(self, history: list[int]) -> kenlm.State:
        state = kenlm.State()
        self.lm.BeginSentenceWrite(state)
        for token in history:
            if token < self.end:  # the higher ids are Whisper's prompt, not text
                previous, state = state, kenlm.State()
                self.lm.BaseScore(previous, str(token), state)
        return state


def shorten_window(model: WhisperForConditionalGeneration, seconds: int) -> None:
    """Whisper pads all audio to 30 seconds, so on short requests most of its time goes to silence."""
    encoder, positions = model.get_encoder(), 50 * seconds
    encoder.embed_positions = torch.nn.Embedding.from_pretrained(encoder.embed_positions.weight[:positions])
    model.config.max_source_positions = positions


def main() -> None:
    parser = argparse.ArgumentParser(description="Transcribe Japanese with Whisper and an n-gram model.")
    parser.add_argument("lm", help="an ARPA file, trained with --token-names ids")
    parser.add_argument("audio", nargs="+", type=Path)
    parser.add_argument("--model", default="openai/whisper-base")
    parser.add_argument("--weight", type=float, default=0.4, help="0 leaves the LM out")
    parser.add_argument("--seconds", type=int, choices=[10, 15, 20, 30], default=30, help="less is faster")
    arguments = parser.parse_args()

    processor = WhisperProcessor.from_pretrained(arguments.model)
    model = WhisperForConditionalGeneration.from_pretrained(arguments.model)
    shorten_window(model, arguments.seconds)
    fusion = Fusion(kenlm.Model(arguments.lm), arguments.weight, processor.tokenizer.eos_token_id)
    print("id\ttext")
    for path in arguments.audio:
        samples, rate = soundfile.read(path)
        window = rate * arguments.seconds
        if samples.ndim > 1 or len(samples) > window:
            parser.error(f"{path} must be mono, and at most {arguments.seconds} seconds long")
        tokens = model.generate(
            processor(samples, sampling_rate=rate, max_length=window, return_tensors="pt").input_features,
            language="ja",
            task="transcribe",
            num_beams=5,
            logits_processor=[fusion] if arguments.weight else None,
        )
        print(path.stem, processor.decode(tokens[0], skip_special_tokens=True).strip(), sep="\t", flush=True)


if __name__ == "__main__":
    main()
