"""What the demo says once it is listening: its addresses, and commands that suit its clock."""

import shlex
import shutil
import sys
from pathlib import Path

from gateway.cli import defaults
from gateway.cli.sample import Sample


def print_welcome(sample: Sample, fix_port: int, http_port: int) -> None:
    fix, http = f"{defaults.HOST}:{fix_port}", f"{defaults.HOST}:{http_port}"
    program = _own_command()
    commands = "\n".join(f"  {program} {command}" for command in _commands(sample, fix, http))
    print(
        f"""Curbgate demo. Ctrl-C stops it and discards its journal.

  FIX      {fix}, TargetCompID CURBGATE
  Clients  FIRM1 and FIRM2 (FIX 4.2), FIRM44 (FIX 4.4); password {defaults.PASSWORD}
  HTTP     http://{http}/api/status and /metrics
  Console  http://{http}/
  Clock    {sample.start:%A %Y-%m-%d %H:%M} Eastern, simulated; session {sample.phase.name}

In another terminal, rest an order, trade with it, have a spread refused and move the clock:

{commands}
""",
        flush=True,
    )


def _commands(sample: Sample, fix: str, http: str) -> list[str]:
    to_fix = "" if fix == defaults.FIX_ADDRESS else f" --address {fix}"
    to_http = "" if http == defaults.HTTP_ADDRESS else f" --address {http}"
    session = sample.phase.name
    options = (" --sessions A" if session in ("gth", "curb") else "") + to_fix
    lower, higher = sample.example_calls
    return [
        *([f"clock rth{to_http}"] if sample.phase.session is None else []),
        f"send buy 10 {lower} --price 1.50{options}",
        f"send sell 4 {lower} --price 1.50 --client FIRM2{options}",
        f"send buy 1 {lower} sell 1 {higher} --price 0{options}",
        f"clock {'gth' if session == 'curb' else 'curb'}{to_http}",
    ]


def _own_command() -> str:
    """How to run this program from another terminal, whose PATH may lack its virtual environment."""
    program = Path(sys.argv[0])
    if program.suffix == ".py":
        return f"{shlex.quote(sys.executable)} -m gateway.cli"
    if sys.prefix == sys.base_prefix and shutil.which(program.name) == str(program):
        return program.name
    return shlex.quote(str(program.absolute()))
