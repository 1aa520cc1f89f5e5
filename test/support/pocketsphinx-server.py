"""PocketSphinx behind a Whisper-style endpoint. It takes 16 kHz mono WAV, and listens on the loopback port it is given."""

import json
import re
import sys
from http.server import BaseHTTPRequestHandler, HTTPServer

from pocketsphinx import Decoder

FRAMES_PER_SECOND = 100
decoder = Decoder(samprate=16000, loglevel="FATAL")


def recognise(samples):
    # The decoder adapts to what it has heard, which would make a result depend on the requests before it.
    decoder.reinit_feat()
    decoder.start_utt()
    decoder.process_raw(samples, full_utt=True)
    decoder.end_utt()
    return [
        {
            "word": re.sub(r"\(\d+\)$", "", segment.word),
            "start": segment.start_frame / FRAMES_PER_SECOND,
            "end": (segment.end_frame + 1) / FRAMES_PER_SECOND,
        }
        for segment in decoder.seg() or []
        if segment.word[0] not in "<["
    ]


class Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        body = self.rfile.read(int(self.headers["content-length"]))
        wav = body[body.index(b"RIFF") :]
        words = recognise(wav[44 : 44 + int.from_bytes(wav[40:44], "little")])
        text = " ".join(word["word"] for word in words)
        reply = json.dumps({"language": "english", "text": text, "words": words}).encode()
        self.send_response(200)
        self.send_header("content-type", "application/json")
        self.send_header("content-length", str(len(reply)))
        self.end_headers()
        self.wfile.write(reply)


HTTPServer(("127.0.0.1", int(sys.argv[1])), Handler).serve_forever()
