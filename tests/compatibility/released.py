"""The dictionaries that firms loaded from the first release. Never regenerate them."""

from functools import cache
from pathlib import Path

from sessions import Dictionary


def released_dictionary_path(version):
    return Path(__file__).with_name("dictionaries") / f"release_1_FIX{version.replace('.', '')}.xml"


@cache
def released_dictionary(version):
    return Dictionary.load(released_dictionary_path(version))
