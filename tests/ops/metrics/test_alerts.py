import re
import shutil
import subprocess

import pytest

from tests.ops.metrics.pages import PROMETHEUS, quoted, table

RULES = (PROMETHEUS / "alerts.yml").read_text()
ALERTS = re.findall(r"- alert: (\w+)\n.*?severity: (\w+)", RULES, re.DOTALL)


def test_each_alert_has_its_line_in_the_runbook():
    rows = table("operating/monitoring.md", "Alert")
    assert [(quoted(name)[0], severity) for name, severity, when, action in rows if when and action] == ALERTS
    assert len(ALERTS) == RULES.count("alert:") > 0


def test_each_alert_has_a_unit_test():
    tested = re.findall(r"- alertname: (\w+)", (PROMETHEUS / "alerts_test.yml").read_text())
    assert set(tested) == {name for name, _ in ALERTS}


@pytest.mark.skipif(not shutil.which("promtool"), reason="promtool is not installed")
@pytest.mark.parametrize("command", ["check config prometheus.yml", "test rules alerts_test.yml"])
def test_promtool(command):
    run = subprocess.run(
        ["promtool", *command.split()], cwd=PROMETHEUS, capture_output=True, text=True, check=False
    )
    assert run.returncode == 0, run.stdout + run.stderr
