"""In every dialect, any mix of known fields is answered in valid FIX, and survives a restart."""

import random

import pytest

from gateway.fix import fields as tags
from gateway.fix.dialects import dialect
from gateway.fix.table import ALL
from gateway.model.client_settings import DialectName
from tests.fix.firms import HEADER_TAGS, LIMIT, NOW, VARIANTS, XYZ, firm, legs, speaking
from tests.fix.messages import pairs
from tests.fuzz.budget import ROUNDS
from tests.fuzz.test_fix_input import HOSTILE

SPREAD = f"{NOW}|167=MLEG|54=1|38=3|40=2|44=1.00|47=F"
CROSS = f"548=X|549=1|550=1|{NOW}|40=2|44=1.00"
SIDES = "552=2|54=1|11=#|38=2|47=C|77=O|54=2|11=c#|38=2|47=F|77=O"
ALLOCATIONS = "552=2|54=1|78=1|80=2|11=#|47=C|77=O|54=2|78=2|80=1|11=c#|47=F|77=O|80=1|11=d#|47=M|77=N"
REQUESTS = [
    ("D", f"11=#|{LIMIT}|47=F"),
    ("D", f"11=#|{LIMIT.replace('54=1', '54=2')}|204=1|453=1|448=P|452=1|802=1|523=S|386=1|336=RTH"),
    ("AB", f"11=#|{SPREAD}|{legs()}"),
    ("AB", f"11=#|{SPREAD}|55=000002|{legs('654={n}|564=O')}"),
    ("s", f"{CROSS}|{XYZ}|{SIDES}"),
    ("s", f"{CROSS}|{XYZ}|38=2|{ALLOCATIONS}"),
    ("As", f"{CROSS}|{legs()}|{ALLOCATIONS}"),
    ("G", f"11=#|41=@|{NOW}|38=7|44=1.00"),
    ("AC", f"11=#|41=@|{NOW}|38=7|44=1.00|{legs()}"),
    ("F", f"11=#|41=@|{NOW}"),
    ("F", f"11=#|{NOW}|7700=AB|7695=M"),
    ("H", "11=@"),
    ("q", f"11=#|530=1|{XYZ}"),
    ("AF", "584=#|585=2|311=XYZ"),
    ("g", "335=#|263=0"),
    ("c", f"11=#|{NOW}|167=MLEG|{legs()}"),
    ("i", f"117=#|296=1|302=1|295=1|299=E|{XYZ}|132=0.90|133=1.10|134=1|135=1"),
    ("Z", f"117=#|298=1|295=1|{XYZ}"),
]
SESSIONS_OWN = {8, 9, 10, 34, 35, 43, 49, 52, 56, 122, 627, 628, 629, 630, 89, 93, 212, 213, 347, 369, 370}
SESSIONS_OWN |= {128, 129, 144, 145}
PLAUSIBLE = {
    "UTCTIMESTAMP": ["20221013-15:00:00.123456", "20221012-13:00:00"],
    "LOCALMKTDATE": ["20221118", "20221013", "00010101", "99991231"],
    "MONTHYEAR": ["202211", "20221118", "202211w3"],
    "BOOLEAN": ["Y", "N"],
    "STRING": [
        "8",
        "5",
        "XYZ",
        "0a0001",
        "XYZ   221118C00050000",
        "RS",
        "PL",
        "DL",
        "G f",
        "dF",
        "CURB",
        "[N/A]",
    ],
}


def any_value(chance, tag):
    field = tags.FIELDS.get(tag)
    if field is None or chance.random() < 0.15:
        return chance.choice(HOSTILE)
    codes = [*field.codes_in(ALL), *(word[0] for word in field.others.split())]
    return chance.choice(codes or PLAUSIBLE.get(str(field.type), ["0", "1", "2", "5", "1.05", "-1"]))


def mutated(chance, spoken, msg_type, text):
    fields = pairs(text)
    own = [tag for tag in tags.FIELDS if spoken.has_anywhere(msg_type, tag) or str(tag) in HEADER_TAGS]
    for _ in range(chance.choice([0, 1, 1, 2, 3])):
        tag = chance.choice(own) if chance.random() < 0.85 else chance.randrange(1, 1000)
        present = [at for at, (each, _) in enumerate(fields) if each == str(tag)]
        if tag in SESSIONS_OWN:
            continue
        if present and chance.random() < 0.4:
            del fields[chance.choice(present)]
        elif present:
            fields[chance.choice(present)] = (str(tag), any_value(chance, tag))
        else:
            fields.insert(chance.choice([0, 0, len(fields)]), (str(tag), any_value(chance, tag)))
    return "|".join(f"{tag}={value}" for tag, value in fields)


@pytest.mark.parametrize(("name", "version"), VARIANTS)
def test_any_request_is_answered_in_the_firms_dialect(make_rig, name, version):
    for seed in range(ROUNDS):
        chance = random.Random(f"{name} {version} {seed}")
        reader = speaking("C", *chance.choice(VARIANTS), drop_copy="all", efids=["AAAA"])
        rig = make_rig(speaking("A", name, version, auction_notices=True, rate_limit=0) | reader)
        a, _ = firm(rig, "A"), firm(rig, "C")
        spoken = dialect(DialectName(name), version)
        for number in range(200):
            msg_type, text = chance.choice(REQUESTS)
            text = text.replace("#", f"n{number}").replace("@", f"n{number - chance.randrange(1, 6)}")
            a.has_new_dictionary = msg_type in ("q", "AF", "g", "c")
            text = mutated(chance, spoken, msg_type, text)
            answers = a.say(msg_type, text)
            assert answers or (msg_type == "F" and "7700=" in text), (seed, msg_type, text)
            firm(rig, "C").read()
            if number % 50 == 49:
                rig.move_clock(f"2022-10-12T10:{number // 50 + 1:02d}")
                a.read()
        live = rig.core.store.live_count
        rig.restart()
        assert rig.core.store.live_count == live
        rig.close()
