"""What the text of each FIX data type must look like. Values are non-empty Latin-1."""

from typing import Final

from sessions.timestamps import parse_timestamp

MAX_INTEGER_DIGITS: Final = 18  # always fits 64 bits
MAX_DECIMAL_CHARACTERS: Final = 32

STRING: Final = 0
DATA: Final = 1
CHAR: Final = 2
BOOLEAN: Final = 3
INTEGER: Final = 4
COUNT: Final = 5
DECIMAL: Final = 6
TIMESTAMP: Final = 7
DATE: Final = 8
TIME: Final = 9
MONTH_YEAR: Final = 10
DAY_OF_MONTH: Final = 11
WORDS: Final = 12

# A dictionary's other types are strings.
FORMAT_OF_TYPE: Final = {
    "DATA": DATA,
    "XMLDATA": DATA,
    "CHAR": CHAR,
    "BOOLEAN": BOOLEAN,
    "INT": INTEGER,
    "LENGTH": COUNT,
    "NUMINGROUP": COUNT,
    "SEQNUM": COUNT,
    "TAGNUM": COUNT,
    "AMT": DECIMAL,
    "FLOAT": DECIMAL,
    "PERCENTAGE": DECIMAL,
    "PRICE": DECIMAL,
    "PRICEOFFSET": DECIMAL,
    "QTY": DECIMAL,
    "QUANTITY": DECIMAL,
    "UTCTIMESTAMP": TIMESTAMP,
    "LOCALMKTDATE": DATE,
    "UTCDATE": DATE,
    "UTCDATEONLY": DATE,
    "UTCTIMEONLY": TIME,
    "MONTHYEAR": MONTH_YEAR,
    "DAYOFMONTH": DAY_OF_MONTH,
    "MULTIPLECHARVALUE": WORDS,
    "MULTIPLESTRINGVALUE": WORDS,
    "MULTIPLEVALUESTRING": WORDS,
}

EXPECTED: Final = {
    CHAR: "one character",
    BOOLEAN: "Y or N",
    INTEGER: f"a whole number of at most {MAX_INTEGER_DIGITS} digits",
    COUNT: f"an unsigned whole number of at most {MAX_INTEGER_DIGITS} digits",
    DECIMAL: f"a plain decimal number of at most {MAX_DECIMAL_CHARACTERS} characters",
    TIMESTAMP: "a UTC time, YYYYMMDD-HH:MM:SS with 0, 3, 6 or 9 decimals",
    DATE: "a date, YYYYMMDD",
    TIME: "a time, HH:MM:SS with 0, 3, 6 or 9 decimals",
    MONTH_YEAR: "a month, YYYYMM, with an optional day or week",
    DAY_OF_MONTH: "a day from 1 to 31",
}


def is_count(value: str) -> bool:
    # Unlike isdigit, isdecimal refuses Latin-1's superscripts.
    return len(value) <= MAX_INTEGER_DIGITS and value.isdecimal()


def is_well_formed(value_format: int, value: str) -> bool:
    if value_format == DECIMAL:
        return len(value) <= MAX_DECIMAL_CHARACTERS and (
            value.isdecimal() or value.removeprefix("-").replace(".", "", 1).isdecimal()
        )
    if value_format == TIMESTAMP:
        return parse_timestamp(value) is not None
    if value_format == INTEGER:
        return is_count(value.removeprefix("-"))
    if value_format == COUNT:
        return is_count(value)
    if value_format == CHAR:
        return len(value) == 1
    if value_format == BOOLEAN:
        return value == "Y" or value == "N"
    if value_format == DATE:
        return _is_date(value)
    if value_format == MONTH_YEAR:
        if len(value) == 6 or value[6:] in ("w1", "w2", "w3", "w4", "w5"):
            return _is_date(value[:6] + "01")
        return _is_date(value)
    if value_format == DAY_OF_MONTH:
        return is_count(value) and 1 <= int(value) <= 31
    if value_format == TIME:
        return parse_timestamp("19700101-" + value) is not None
    return True


def _is_date(value: str) -> bool:
    return len(value) == 8 and parse_timestamp(value + "-00:00:00") is not None
