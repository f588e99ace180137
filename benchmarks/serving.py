"""How soon the server answers, and whether it stays right and the same size under load. All on loopback.

    python benchmarks/serving.py [VOICE]

Writes results/serving.json.
"""

import argparse
import contextlib
import http.client
import json
import re
import socket
import subprocess
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
import psutil
from common import SENTENCES, UNITCAT, record
from wyoming.event import read_event, write_event
from wyoming.tts import Synthesize

from unitcat import Voice, load
from unitcat.apps.serving import _RATE, _encoded, pcm_of
from unitcat.corpus.layout import read_prompts

TEXTS = list(read_prompts(SENTENCES).values())
FORMATS = ["pcm", "wav", "mp3", "aac", "flac"]  # Ogg has a random serial number, so its bytes differ
REQUESTS, CLIENTS = 2000, 16


def by_http(port: int, text: str, format: str, most: int | None = None) -> bytes:
    """The answer, or its first `most` bytes, after which we hang up."""
    with contextlib.closing(http.client.HTTPConnection("127.0.0.1", port, timeout=60)) as connection:
        connection.request("POST", "/v1/audio/speech", json.dumps({"input": text, "response_format": format}))
        with connection.getresponse() as answer:
            return answer.read(most) if answer.status == 200 else b""


def first_by_wyoming(port: int, text: str) -> None:
    with socket.create_connection(("127.0.0.1", port), 60) as connection, connection.makefile("rwb") as file:
        write_event(Synthesize(text).event(), file)
        while read_event(file).type != "audio-chunk":
            pass


def first_audio(voice: Voice, port: int, wyoming: int) -> dict[str, list[float]]:
    """The median and the 95th percentile in ms, over 100 texts that the server has not seen."""
    ways: dict[str, Any] = {
        format: lambda text, format=format: by_http(port, text, format, 1000) for format in ("pcm", "mp3")
    }
    ways["wyoming"] = lambda text: first_by_wyoming(wyoming, text)
    times: dict[str, list[float]] = {name: [] for name in [*ways, "in the same process"]}
    voice.say(TEXTS[0])
    for number, text in enumerate(TEXTS):
        name = list(ways)[number % 3]
        for own, ask in [(name, ways[name]), ("in the same process", voice.say)]:
            start = time.perf_counter()
            ask(text)
            times[own].append(1000 * (time.perf_counter() - start))
    return {name: np.percentile(own, [50, 95]).round(1).tolist() for name, own in times.items()}


def under_load(voice: Voice, port: int, server: psutil.Process) -> dict[str, Any]:
    """Each request has two sentences. Every fifth client hangs up after the first kilobyte."""
    cases = [(" ".join(TEXTS[2 * n : 2 * n + 2]), FORMATS[n % 5]) for n in range(101)]
    right = [b"".join(_encoded(pcm_of(voice, text, sample_rate=_RATE), format)) for text, format in cases]
    megabytes = {}

    def one(number: int) -> str:
        most = 1000 if number % 5 == 4 else None
        answer = by_http(port, *cases[number % 101], most)
        if number % 250 == 249:
            megabytes[number + 1] = round(server.memory_info().rss / 1e6)
        return "wrong" if answer != right[number % 101][:most] else "hung up" if most else "right"

    start = time.monotonic()
    with ThreadPoolExecutor(CLIENTS) as clients:
        counts = Counter(clients.map(one, range(REQUESTS)))
    seconds = round(time.monotonic() - start)
    return {**{k: counts[k] for k in ("right", "hung up", "wrong")}, "seconds": seconds, "MB": megabytes}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("voice", nargs="?", default="slt", metavar="VOICE")
    name = parser.parse_args().voice
    voice, command = load(name), [*UNITCAT, "serve", "--voice", name, "--port", "0", "--wyoming", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            port, wyoming = map(int, re.findall(r"(?::|port )(\d+)", server.stdout.readline()))
            found = {"first audio": first_audio(voice, port, wyoming)}
            record("serving", {name: found | {"load": under_load(voice, port, psutil.Process(server.pid))}})
        finally:
            server.kill()


if __name__ == "__main__":
    main()
