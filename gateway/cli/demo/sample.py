"""The made-up market of `demo` and `tour`, and the banner that tells a user how to trade on it."""

import shlex
import shutil
import sys
from calendar import FRIDAY
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Final

from gateway.cli import defaults
from gateway.config import Config, parse_config
from gateway.market.calendar.calendar import Calendar
from gateway.market.calendar.days import LAST_YEAR
from gateway.market.calendar.moments import resolve_time
from gateway.market.market import Market
from gateway.market.series.catalog import Catalog
from gateway.model.prices import DOLLAR
from gateway.model.series import Series
from gateway.model.times import date_number, to_eastern, to_ns

_FIX_VERSIONS: Final = {"FIRM1": "4.2", "FIRM2": "4.2", "FIRM44": "4.4"}
_STRIKES: Final = {
    "SPX": range(3000, 7001, 50),
    "SPXW": range(3000, 7001, 50),
    "XSP": range(300, 701, 10),
    "VIX": range(10, 51),
    "XYZ": range(30, 71, 5),
}
_DAYS_OF_DAILIES: Final = 7
_DAYS_LISTED: Final = 100
_VIX_DAYS_BEFORE_SPX: Final = 30
_EXAMPLE_DAYS_AHEAD: Final = 21


class SampleMarket:
    """Three clients, and series listed around the simulated date `at`.

    A session's name, such as `curb`, means the next one after `defaults.START`. Raises ValueError for a time
    that cannot be read.
    """

    def __init__(self, at: str) -> None:
        self._calendar = Calendar()
        default = Market(self._calendar, {}, Catalog(), to_ns(datetime.fromisoformat(defaults.START)))
        start_ns = resolve_time(at, default)
        self.start = to_eastern(start_ns)
        if (self.start + timedelta(days=_DAYS_LISTED)).year > LAST_YEAR:
            raise ValueError(f"the sample series would expire after {LAST_YEAR}, where the calendar ends")
        self.phase = Market(self._calendar, {}, Catalog(), start_ns).phase

    @property
    def example_calls(self) -> tuple[str, str]:
        """Two listed calls that make a vertical, and are weeks from expiring."""
        earliest = self.start.date() + timedelta(days=_EXAMPLE_DAYS_AHEAD)
        expiry = self._on_or_before(next(d for d in self._days() if _is_third_friday(d) and d >= earliest))
        return f"SPXW{expiry:%y%m%d}C4000", f"SPXW{expiry:%y%m%d}C4100"

    @contextmanager
    def configuration(self, fix_port: int, http_port: int, speed: float) -> Iterator[Config]:
        """Its series file and journal lie in a folder that is removed afterwards."""
        # Orders outlive a logout, so that one `send` can trade with the one before.
        client = {"password": defaults.PASSWORD, "cancel_on_disconnect": "none"}
        tables = {
            "fix": {"listen": f"{defaults.HOST}:{fix_port}"},
            "http": {"listen": f"{defaults.HOST}:{http_port}"},
            "clock": {"start": self.start.isoformat(), "speed": speed},
            "journal": {"sync": False},
            "series": {"files": ["series.txt"]},
            "clients": {
                name: {**client, "efids": [name.replace("FIRM", "FM")], "fix_version": version}
                for name, version in _FIX_VERSIONS.items()
            },
        }
        with TemporaryDirectory(prefix="curbgate-") as folder:
            Path(folder, "series.txt").write_text("".join(f"{series.osi}\n" for series in self._series()))
            yield parse_config(tables, Path(folder))

    def _series(self) -> list[Series]:
        return [
            Series(root, date_number(expiry), is_call, strike * DOLLAR)
            for root, expiry in sorted(set(self._expiries()))
            if expiry >= self.start.date()
            for strike in _STRIKES[root]
            for is_call in (True, False)
        ]

    def _expiries(self) -> Iterator[tuple[str, date]]:
        for number, day in enumerate(self._days()):
            if day.weekday() == FRIDAY or number < _DAYS_OF_DAILIES:
                yield "SPXW", self._on_or_before(day)
            if _is_third_friday(day):
                expiry = self._on_or_before(day)
                yield from ((root, expiry) for root in ("SPX", "XSP", "XYZ"))
                vix_expiry = expiry - timedelta(days=_VIX_DAYS_BEFORE_SPX)
                if vix_expiry >= self.start.date():
                    yield "VIX", self._on_or_before(vix_expiry)

    def _days(self) -> Iterator[date]:
        return (self.start.date() + timedelta(days=number) for number in range(_DAYS_LISTED))

    def _on_or_before(self, day: date) -> date:
        return self._calendar.trade_date_before(day + timedelta(days=1))


def print_welcome(sample: SampleMarket, fix_port: int, http_port: int) -> None:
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


def _is_third_friday(day: date) -> bool:
    return day.weekday() == FRIDAY and 15 <= day.day <= 21


def _commands(sample: SampleMarket, fix: str, http: str) -> list[str]:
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
