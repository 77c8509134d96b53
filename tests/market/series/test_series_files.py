import gzip
import re

import pytest

from gateway.market.series.files import SeriesFileError, load_series
from tests.market.markets import series

HEADER = "Cboe Symbol,OSI Symbol,Underlying,Matching Unit,Closing Only\n"
SYMBOLS = HEADER + "00a1,SPXW  221118C04000000,SPX,33,False\n00a2,BRKB  221118P00302500,BRK.B,4,True\n"
CHAIN = (
    "\nS&P 500 INDEX,Last: 3577.0300,Change:  -11.8100\n"
    '"Date: October 12, 2022 at 4:15 PM EDT",Bid: 3534.2,Ask: 3620.1,Size: 1*1,Volume: 0\n'
    "Expiration Date,Calls,Last Sale,Strike,Puts,Last Sale\n"
    "Fri Nov 18 2022,SPXW221118C04000000,10.1,4000.00,SPXW221118P04000000,420\n"
)
LIST = "SPXW  221118C04000000\nXYZ1221118P00002500\n"
SAMPLES = {
    "symbols": (SYMBOLS, {"SPXW221118C4000": False, "BRKB221118P302.5": True}),
    "chain": (CHAIN, {"SPXW221118C4000": False, "SPXW221118P4000": False}),
    "list": (LIST, {"SPXW221118C4000": False, "XYZ1221118P2.5": False}),
}
WAYS_TO_SAVE = {
    "plain": str.encode,
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "semicolons": lambda text: ("sep=;\n" + text.replace(",", ";")).encode(),
    "tabs": lambda text: text.replace(",", "\t").encode(),
    "title in a code page": lambda text: f"Séries, 2022-10-12\n\n{text}".encode("cp1252"),
    "blank rows": lambda text: text.replace("\n", "\n\n , ,\n").encode(),
    "lower case": lambda text: text.lower().encode(),
    "padded": lambda text: text.replace(",", " , ").replace("\n", " \n").encode(),
    "no-break spaces": lambda text: text.replace(" ", "\xa0").encode(),
    "trailing commas": lambda text: text.replace("\n", ",,\n").encode(),
    "no last newline": lambda text: text.rstrip().encode(),
    "comments": lambda text: f"# XYZ221118C00050000\n{text}# a,XYZ221118C00050000,XYZ,1,False\n".encode(),
}


@pytest.fixture
def load(tmp_path):
    def load(*contents, progress=None):
        paths = [tmp_path / f"{number}.csv" for number in range(len(contents))]
        for path, content in zip(paths, contents, strict=True):
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        return load_series(paths, progress)

    return load


@pytest.mark.parametrize("way", WAYS_TO_SAVE)
@pytest.mark.parametrize("kind", SAMPLES)
def test_each_kind_reads_the_same_however_it_was_saved(load, kind, way):
    text, expected = SAMPLES[kind]
    catalog = load(WAYS_TO_SAVE[way](text))
    assert len(catalog) == len(expected)
    assert {name: catalog.closing_only(series(name)) for name in expected} == expected
    assert catalog.underlying("BRKB") == ("BRK.B" if kind == "symbols" else None)


def test_files_add_up_and_closing_only_sticks(load):
    catalog = load(SYMBOLS + "\ufeff" + SYMBOLS, CHAIN, "BRKB221118P00302500")
    assert (len(catalog), catalog.closing_only(series("BRKB221118P302.5"))) == (3, True)


def test_symbols_made_of_parts_already_seen(load):
    rows = [("C", 1, False), ("P", 2, False), ("C", 2, True), ("P", 1, False), ("C", 2, False)]
    text = "".join(f"a,XYZ221118{right}0000{strike}000,XYZ,1,{flag}\n" for right, strike, flag in rows)
    catalog = load(HEADER + text)
    flags = [catalog.closing_only(series(f"XYZ221118{name}")) for name in ("C1", "C2", "P1", "P2")]
    assert (len(catalog), flags) == (4, [False, True, False, False])


def test_progress_counts_bytes_across_files(load):
    big, seen = "".join(f"XYZ221118C{n:08d}\n" for n in range(1, 30_000)), []
    load(LIST, big, progress=lambda done, total: seen.append((done, total)))
    total = len(LIST) + len(big)
    assert (seen[0], seen[-1]) == ((len(LIST), total), (total, total))
    assert len(LIST) < seen[1][0] < total


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (LIST + "\nXYZ221131C00050000\n", ", line 4: 'XYZ221131C00050000' is not an OSI symbol"),
        ("XYZ221118C50\n" + LIST, ", line 1: 'XYZ221118C50' is not an OSI symbol"),
        ("XYZ221118X00050000\n" + LIST, ", line 1: 'XYZ221118X00050000' is not an OSI symbol"),
        (SYMBOLS + "00a3,XYZ   221118C00050000,XY", ", line 4: the row has 3 of the header's 5 columns"),
        (SYMBOLS + "00a3,XYZ221118C00050000,XYZ,1,Maybe", ", line 4: Closing Only must be True or False"),
        (SYMBOLS + "00a3,BRKB221118C00050000,XYZ,1,False", ", line 4: root BRKB is already listed on BRK.B"),
        (SYMBOLS + "00a3,XYZ221118C00050000,<b>,1,False", ", line 4: '<B>' is not a class name"),
        (SYMBOLS + '"00a3,XYZ221118C00050000,XYZ,1,False', ", line 4: a quotation mark"),
        (SYMBOLS.removeprefix(HEADER), ", line 1: a file without a header has one OSI symbol a line"),
        (CHAIN + "Fri Nov 18 2022,,1,4010,,1\n", ", line 6: the row has neither a call nor a put"),
        ("x" * 20_000, ", line 1: the line is longer than 10,000 characters"),
        ("words\n" * 200, ", line 101: no header or OSI symbol in the first 100 lines"),
        ("", ": no series found"),
        (HEADER, ": no series found"),
        (gzip.compress(LIST.encode(), mtime=0), ": this is a gzip archive"),
    ],
    ids=lambda value: str(value)[-30:],
)
def test_a_fault_names_the_file_the_line_and_the_cause(load, content, message):
    with pytest.raises(SeriesFileError, match=re.escape(f"0.csv{message}")) as caught:
        load(content)
    assert "\n" not in str(caught.value)


@pytest.mark.parametrize(
    ("name", "cause"), [("absent.csv", "No such file or directory"), ("", "Is a directory")]
)
def test_a_file_that_cannot_be_opened(tmp_path, name, cause):
    with pytest.raises(SeriesFileError) as caught:
        load_series([tmp_path / name])
    assert str(caught.value) == f"{tmp_path / name}: {cause}"
