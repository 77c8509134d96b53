"""A series file or a configuration gives a result or one line, whatever it holds."""

import msgspec.inspect
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gateway.config import Config, load_config
from gateway.errors import StartupError
from gateway.market.series.files import SeriesFileError, load_series
from tests.fuzz.budget import fuzz, spliced, splices
from tests.market.series.test_series_files import SAMPLES, WAYS_TO_SAVE

CSV_PIECES = [*(bytes([byte]) for byte in b'",;\t|#\r\n\x009 '), b"\xff\xfe", "²".encode(), b"9" * 5000]
TOML_PIECES = [*(bytes([byte]) for byte in b"\"'[]{}=.#\n\\\x00"), b"\\u0000", b"\xff"]
TOML = b"""data_dir = "var"
fix.listen = "127.0.0.1:9878"
clock = { start = "2022-10-12T10:00:00-04:00", speed = 0 }
series.files = ["series.csv"]
clients.A = { password = "secret", efids = ["FRMA"] }
[classes.SPX.curb]
net_increment = 0.05
"""
SCALARS = [
    *("0", "-1", "1", "0.05", "1e400", "1e-400", "nan", "inf", "9" * 30, "true"),
    *(
        "0001-01-01",
        "9999-12-31",
        "2022-10-12",
        "0001-01-01T00:00:00+23:59",
        "9999-12-31T23:59:59",
        "10:00:00",
    ),
    *('""', '"x"', '"\\n"', '"\\u0000"', '"env:"', '"env:\\u0000"', '"sNaN"', '"²"'),
    *('":"', '"[::1"', '"127.0.0.1:99999"', '"127.0.0.1:²"', '"10.0.0.0/99"', '"9999-12-31T23:59"', "{}"),
]


def key_paths(kind):
    """Every key of the schema, so that a new setting is fuzzed without being listed here."""
    if isinstance(kind, msgspec.inspect.StructType):
        for field in kind.fields:
            yield (field.encode_name,)
            yield from ((field.encode_name, *rest) for rest in key_paths(field.type))
    elif isinstance(kind, msgspec.inspect.DictType):
        yield from (("SPX", *rest) for rest in key_paths(kind.value_type))
    elif isinstance(kind, msgspec.inspect.UnionType):
        for member in kind.types:
            yield from key_paths(member)


KEYS = [".".join(path) for path in key_paths(msgspec.inspect.type_info(Config))]
SECTIONS = sorted({key.partition(".")[0] for key in KEYS})
keys = st.one_of(st.sampled_from([key for key in KEYS if key.startswith(name)]) for name in SECTIONS)
values = st.recursive(
    st.sampled_from(SCALARS),
    lambda inner: (
        inner.map("[{}]".format) | st.builds("{{ {} = {} }}".format, st.sampled_from(SCALARS), inner)
    ),
    max_leaves=2,
)


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("fuzz") / "input"


def read_or_refuse(path, data, read, refusal):
    path.write_bytes(data)
    try:
        return read(path)
    except refusal as error:
        assert str(error).startswith(str(path)) and "\n" not in str(error)
        return None


@fuzz
@given(st.sampled_from(sorted(SAMPLES)), st.sampled_from(sorted(WAYS_TO_SAVE)), splices(CSV_PIECES))
def test_a_mangled_series_file(path, sample, way, edits):
    data = spliced(WAYS_TO_SAVE[way](SAMPLES[sample][0]), edits)
    read_or_refuse(path, data, lambda path: load_series([path]), SeriesFileError)


@fuzz
@given(splices(TOML_PIECES))
def test_a_mangled_configuration(path, edits):
    read_or_refuse(path, spliced(TOML, edits), load_config, StartupError)


@fuzz
@given(st.dictionaries(keys, values, min_size=1, max_size=2))
def test_any_value_under_any_key(path, settings):
    text = "".join(f"{key} = {value}\n" for key, value in settings.items())
    read_or_refuse(path, text.encode(), load_config, StartupError)


def test_the_configuration_that_is_mangled_is_valid(path):
    assert read_or_refuse(path, TOML, load_config, StartupError).clients["A"].efids == ("FRMA",)


@pytest.mark.parametrize(
    "value", ["1e9999999999999999999", '"~nobody-here/x"', "[" * 2000], ids=["exponent", "home", "nesting"]
)
def test_values_that_the_standard_library_refuses_in_its_own_way(path, value):
    assert read_or_refuse(path, f"data_dir = {value}".encode(), load_config, StartupError) is None
