"""The routes that change the market, through the real process."""

import pytest

from tests.process import Gateway

FIGURES = {"class": "XYZ", "quarter": "2022Q3", "share_price": "48.20", "adv": 6000}


@pytest.fixture(scope="module")
def gateway(tmp_path_factory):
    with Gateway(tmp_path_factory.mktemp("routes")) as running:
        yield running


@pytest.mark.parametrize(
    ("method", "path", "body", "status", "cause"),
    [
        ("POST", "/api/halts", {"class": "VIX"}, 404, "not a class with listed series"),
        ("POST", "/api/halts", {"class": "SPXW"}, 404, "a root of SPX"),
        ("POST", "/api/halts", {"class": "SPX", "duration_s": 0}, 400, "duration_s"),
        ("DELETE", "/api/halts/NONE", None, 404, "not a class"),
        ("POST", "/api/market-decline", {"level": 4}, 400, "level"),
        ("POST", "/api/curb-delay", {"time": "soon"}, 400, "not a time"),
        ("POST", "/api/curb-delay", {"time": "17:30"}, 409, "Curb can start from"),
        ("POST", "/api/series", {"series": []}, 400, "series"),
        ("POST", "/api/series", {"series": ["XYZ"]}, 400, "not a series"),
        ("POST", "/api/series", {"series": ["ABC221014C50"]}, 404, "not a class"),
        ("POST", "/api/series", {"series": ["XYZ221014C50.25"]}, 409, "strike_interval"),
        ("POST", "/api/quarters", FIGURES | {"quarter": "2022Q2"}, 409, "no longer apply"),
        ("POST", "/api/quarters", FIGURES | {"quarter": "2022Q5"}, 400, "quarter"),
        ("POST", "/api/quarters", FIGURES | {"share_price": "NaN"}, 400, "share_price"),
        ("GET", "/api/series", None, 400, "name a class"),
        ("GET", "/api/quarters?class=NONE", None, 404, "not a class"),
    ],
)
def test_refusals(gateway, method, path, body, status, cause):
    answer = gateway.request(method, path, body)
    assert answer[0] == status
    assert cause in answer[1]


def test_every_change_can_be_repeated_and_survives_a_kill(gateway):
    changes = [
        ("/api/halts", {"class": "SPX"}),
        ("/api/halts", {"class": "xyz", "duration_s": 60}),
        ("/api/market-decline", {"level": 2}),
        ("/api/curb-delay", {"time": "16:30"}),
    ]
    weeklies = {"series": ["XYZ221111C51", "XYZ   221111P00051000"]}
    assert [gateway.api("POST", *change)["changed"] for change in changes] == [True] * 4
    quarters = gateway.api("POST", "/api/quarters", FIGURES)
    assert gateway.api("POST", "/api/series", weeklies)["added"] == 2
    gateway.kill()
    gateway.start()

    assert gateway.api("GET", "/api/halts") == {
        "halts": [{"class": "SPX", "until": None}, {"class": "XYZ", "until": "2022-10-12T10:01:00-04:00"}],
        "market_decline": {"level": 2, "until": "2022-10-12T10:15:00-04:00"},
        "curb_delayed_until": "2022-10-12T16:30:00-04:00",
    }
    assert [gateway.api("POST", *change)["changed"] for change in changes] == [False] * 4
    assert [gateway.api("DELETE", "/api/halts/SPX")["changed"] for _ in range(2)] == [True, False]
    assert gateway.api("GET", "/api/quarters?class=XYZ") == quarters
    assert quarters["quarters"] == [{"quarter": "2022Q3", "share_price": "48.20", "adv": 6000}]
    assert gateway.api("POST", "/api/series", weeklies)["added"] == 0

    first = gateway.api("GET", "/api/series?class=XYZ&limit=3")
    second = gateway.api("GET", f"/api/series?class=XYZ&limit=2&after={first['next']}")
    assert second["next"] is None
    assert [(each["symbol"], each["listed_on"]) for each in first["series"] + second["series"]] == [
        ("XYZ221111P00051000", "2022-10-12"),
        ("XYZ221111C00051000", "2022-10-12"),
        ("XYZ221118P00050000", None),
        ("XYZ221118C00050000", None),
        ("XYZ221118C00055000", None),
    ]
