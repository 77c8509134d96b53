import pytest

from gateway.config import load_config
from gateway.errors import StartupError
from tests.checkout import ROOT
from tests.market.markets import at

EXAMPLES = sorted((ROOT / "config").glob("*.toml"))


def load(tmp_path, text):
    (tmp_path / "c.toml").write_text(text)
    return load_config(tmp_path / "c.toml")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("classes.SPXW.zero_price_check = false", "write [classes.SPX.roots.SPXW]"),
        ("datadir = 'x'", "datadir: unknown key; did you mean data_dir?"),
        ("clients.F.pasword = 'x'", "clients.F.pasword: unknown key; did you mean password?"),
        (
            "classes.SPX.curb.zero_price_chek = false",
            "classes.SPX.curb.zero_price_chek: unknown key; did you",
        ),
        (
            "classes.SPX.roots.SPXW.zero_price_check = 1",
            "classes.SPX.roots.SPXW.zero_price_check: expected true",
        ),
        (
            "clients.F.cancel_on_disconnect = 'Day'",
            "clients.F.cancel_on_disconnect: 'Day' is not allowed; did",
        ),
        ("clients.F.fix_version = 4.4", "clients.F.fix_version: expected text in quotes: one of 4.2, 4.4"),
        ("clients.F.efids = ['A', 'B C']", "clients.F.efids, item 2: 'B C' is not a name of"),
        ("clients.'F G'.efids = []", "clients.F G: 'F G' is not a name of"),
        ("clients.F.password = 'env:NO_SUCH_SECRET'", "clients.F.password: the environment variable NO_SUCH"),
        ("clients.F.password = 1234", "clients.F.password: expected text in quotes"),
        ("fix.listen = '9878'", "fix.listen: '9878' is not a host and port"),
        ("fix.listen = 'localhost:70000'", "fix.listen: 'localhost:70000' is not a host and port"),
        ("clock.speed = 0", "clock: the key start is missing"),
        ("clock.start = 'noon'", "clock.start: 'noon' is not a time"),
        ("clock.start = '1066-10-14T09:00'", "clock.start: "),
        ("clock = {start = '2022-10-12', speed = -1}", "clock.speed: expected a number >= 0"),
        ("journal.sync = 'yes'", "journal.sync: expected true or false, got text in quotes"),
        ("http.listen = '0.0.0.0:1'", "http.token: needed, because 0.0.0.0:1 is not a loopback address"),
        ("fix.listen = '[::]:1'\nclients.F.efids = []", "clients.F: needs a password"),
        ("\n\n[fix", "line 3"),
    ],
)
def test_a_bad_file_is_one_line_that_names_the_key(tmp_path, text, message):
    with pytest.raises(StartupError) as error:
        load(tmp_path, text + "\n")
    assert message in str(error.value)
    assert str(error.value).startswith(f"{tmp_path / 'c.toml'}: ")
    assert "\n" not in str(error.value)


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(StartupError, match=r"nowhere\.toml: No such file"):
        load_config(tmp_path / "nowhere.toml")


def test_paths_start_at_the_file(tmp_path):
    config = load(tmp_path, "series.files = ['a/s.csv']")
    assert (config.data_dir, config.series.files) == (tmp_path / "var", (tmp_path / "a/s.csv",))


def test_a_secret_comes_from_the_environment_and_stays_out_of_a_repr(tmp_path, monkeypatch):
    monkeypatch.setenv("A_TOKEN", "hunter2")
    config = load(tmp_path, "http.token = 'env:A_TOKEN'")
    assert config.http.token.value == "hunter2"
    assert "hunter2" not in repr(config)


@pytest.mark.parametrize("start", ["'2022-10-12T10:00'", "2022-10-12T10:00:00-04:00", "'2022-10-12 14:00Z'"])
def test_a_start_time_reads_the_same_however_it_is_written(tmp_path, start):
    config = load(tmp_path, f"clock = {{start = {start}, speed = 0.5}}")
    assert (config.clock.start.ns, config.clock.speed) == (at("2022-10-12T10:00"), 0.5)


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.name)
def test_the_examples_load(path, monkeypatch):
    for name in ("CURBGATE_TOKEN", "FIRM1_PASSWORD", "BOOK_PASSWORD"):
        monkeypatch.setenv(name, "x")
    config = load_config(path)
    assert config.clients
    assert all(file.exists() for file in config.series.files)
