import re
from unittest.mock import Mock

from gateway.api.app import make_app
from tests.checkout import ROOT


def served_routes():
    """Each route as `METHOD /path`, with `*` for an argument. `{verb:a|b}` counts as two routes."""
    for route in make_app(Mock()).router.routes():
        if route.method == "HEAD":
            continue
        info = route.resource.get_info()
        path = route.resource.canonical
        choice = "pattern" in info and re.search(r"\(\?P<(\w+)>(\w+(?:\|\w+)+)\)", info["pattern"].pattern)
        paths = (
            [path.replace(f"{{{choice[1]}}}", word) for word in choice[2].split("|")] if choice else [path]
        )
        for each in paths:
            yield f"{route.method} {re.sub(r'{[^}]+}', '*', each)}"


def test_the_table_has_exactly_the_apps_routes():
    page = (ROOT / "docs/reference/http.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| `([A-Z]+) (/[^`]*)` \|", page, re.MULTILINE)
    listed = [f"{method} {re.sub(r'[A-Z][A-Z_]+', '*', path)}" for method, path in rows]
    assert sorted(listed) == sorted(served_routes())
