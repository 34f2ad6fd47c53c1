"""The checker's own command line: python -I -S checker.pyz CERTIFICATE [--json]."""

from __future__ import annotations

import argparse
import json
import sys
import traceback
from pathlib import Path

from .certificate import EXIT_CODES, verify
from .reading import Rejected, Work


def main() -> int:
    parser = argparse.ArgumentParser(description="Check an efxverify certificate, with no solver.")
    parser.add_argument("certificate", type=Path)
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.add_argument("--max-work", type=int, metavar="STEPS", help="the most steps to spend")
    parser.add_argument("--require", default="", metavar="CLAIM,...", help="claims that its verdict must rest on")
    options = parser.parse_args()
    try:
        work = Work(options.max_work) if options.max_work else None
        found = verify(options.certificate.read_bytes(), work, options.require.replace(",", " ").split())
    except OSError as error:
        parser.error(f"cannot read {json.dumps(str(options.certificate))}: {error.strerror}")
    except Rejected as reason:
        found = {"verdict": "rejected", "reason": str(reason)}
    except Exception:  # Python's own exit code would be 1, which here means "refuted".
        traceback.print_exc()
        return 70
    if options.json:
        json.dump(found, sys.stdout, indent=2)
        print()
    else:
        for key, entry in found.items():
            itemised = key in ("bundles", "claims", "mms")
            lines = [f"\n  {json.dumps(name)}: {json.dumps(entry[name])}" for name in entry] if itemised else []
            if key != "verdict":
                print(f"{key}:{''.join(lines) or ' ' + json.dumps(entry)}")
        print(found["verdict"])
    return EXIT_CODES[found["verdict"]]
