"""Runs a benchmark's pandapipes half in an environment of its own, because pandapipes holds pandas below 3."""

import json
import os
import subprocess
import sys
import venv
from pathlib import Path
from typing import Any

ENVIRONMENT = Path(__file__).resolve().parent.parent / ".venv-peers"
# With numba, as its authors advise for speed.
PACKAGES = ("pandapipes", "numba")


def peer_python() -> Path:
    """The environment's interpreter. The environment is made on first use."""
    python = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    finished = ENVIRONMENT / "installed"
    if not finished.exists():
        print(f"Installing {' and '.join(PACKAGES)} in {ENVIRONMENT.name}", file=sys.stderr)
        venv.create(ENVIRONMENT, with_pip=True)
        subprocess.run([python, "-m", "pip", "install", "--quiet", *PACKAGES], check=True, stdout=sys.stderr)
        finished.touch()
    return python


def run_peer(script: Path, request: Any) -> Any:
    """Runs a script there. It reads JSON on standard input, and prints JSON as its last line."""
    done = subprocess.run(
        [peer_python(), script], input=json.dumps(request), stdout=subprocess.PIPE, text=True, check=True
    )
    return json.loads(done.stdout.splitlines()[-1])


if __name__ == "__main__":
    print(peer_python())
