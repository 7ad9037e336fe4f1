"""Transcribe clips of up to 30 seconds with Whisper, into a table that jvs reads.

pip install torch transformers librosa
python examples/transcribe_whisper.py audio/ [--beams 5] [--prompt adapted/prompt.txt] > heard.tsv
"""

import argparse
from pathlib import Path

import librosa
import torch
from transformers import GenerationMixin, WhisperForConditionalGeneration, WhisperProcessor

RATE, MOST_TOKENS = 16_000, 100
TASK = ["<|startoftranscript|>", "<|ja|>", "<|transcribe|>", "<|notimestamps|>"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("audio", type=Path, help="a folder of clips; each file's name is its id")
    parser.add_argument("--model", default="openai/whisper-small")
    parser.add_argument("--beams", type=int, default=1, help="more than one gives N-best lists")
    parser.add_argument("--prompt", type=Path, help="a file of text that Whisper takes as context")
    arguments = parser.parse_args()
    processor = WhisperProcessor.from_pretrained(arguments.model)
    model = WhisperForConditionalGeneration.from_pretrained(arguments.model)
    start = processor.tokenizer.convert_tokens_to_ids(TASK)
    if arguments.prompt:
        start = [*processor.get_prompt_ids(arguments.prompt.read_text("utf-8").strip()).tolist(), *start]
    # Without a length penalty, a score is the sum of the tokens' log probabilities, as jvs expects.
    beams = {"num_beams": arguments.beams, "num_return_sequences": arguments.beams, "length_penalty": 0}
    print("id", "rank", "score", "text", sep="\t")
    for path in sorted(arguments.audio.iterdir()):
        samples, _ = librosa.load(path, sr=RATE)
        # Whisper's own `generate` keeps only the best of a beam.
        found = GenerationMixin.generate(
            model,
            processor(samples, sampling_rate=RATE, return_tensors="pt").input_features,
            decoder_input_ids=torch.tensor([start]),
            decoder_start_token_id=start[0],
            max_length=len(start) + MOST_TOKENS,
            output_scores=True,
            return_dict_in_generate=True,
            **(beams if arguments.beams > 1 else {}),
        )
        texts = processor.batch_decode(found.sequences[:, len(start) :], skip_special_tokens=True)
        scores = found.sequences_scores.tolist() if arguments.beams > 1 else [0]
        for rank, (text, score) in enumerate(zip(texts, scores, strict=True), 1):
            print(path.stem, rank, f"{score:.3f}", " ".join(text.split()), sep="\t", flush=True)


if __name__ == "__main__":
    main()
