"""Reads a mono 16-bit WAV file from stdin, and prints what PocketSphinx hears in the shape of Deepgram's reply."""

import json
import re
import sys
import wave

from pocketsphinx import Decoder

FRAMES_PER_SECOND = 100

with wave.open(sys.stdin.buffer) as wav:
    rate, count = wav.getframerate(), wav.getnframes()
    samples = wav.readframes(count)

decoder = Decoder(samprate=rate, loglevel="FATAL")
decoder.start_utt()
decoder.process_raw(samples, full_utt=True)
decoder.end_utt()

words = [
    {
        "word": re.sub(r"\(\d+\)$", "", segment.word),
        "start": segment.start_frame / FRAMES_PER_SECOND,
        "end": (segment.end_frame + 1) / FRAMES_PER_SECOND,
        "confidence": min(1, segment.prob),
    }
    for segment in decoder.seg() or []
    if segment.word[0] not in "<["
]
alternative = {"transcript": " ".join(word["word"] for word in words), "words": words}
json.dump({"metadata": {"duration": count / rate}, "results": {"channels": [{"alternatives": [alternative]}]}}, sys.stdout)
