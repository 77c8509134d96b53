"""Read the deployed files and the docs' tables."""

import json
import re

from tests.checkout import ROOT

PROMETHEUS = ROOT / "deploy/prometheus"
GRAFANA = ROOT / "deploy/grafana"


def table(page, heading):
    """The cells of each row of the table whose first column has that heading."""
    text = (ROOT / "docs" / page).read_text()
    rows = text[text.index(f"| {heading} |") :].partition("\n\n")[0].splitlines()[2:]
    return [[cell.strip() for cell in row.split("|")[1:-1]] for row in rows]


def quoted(cell):
    return re.findall(r"`([^`]+)`", cell)


def dashboard():
    return json.loads((GRAFANA / "dashboards/curbgate.json").read_text())
