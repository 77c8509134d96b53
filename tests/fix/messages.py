"""Messages for the dialect's tests, framed by simplefix and read by the real parser."""

import simplefix

from gateway.fix.dialects import dictionary
from gateway.fix.inbound.decode import decode_order
from gateway.handlers.directory import MarketDirectory
from gateway.model.client import Client
from gateway.model.client_settings import ClientSettings
from sessions import parse
from tests.market.markets import make_market

ORDER = "11=A1|54=1|38=10|40=2|44=1.25|47=F|77=O|55=SPXW|200=202211|205=18|201=1|202=4000"
SPREAD = "11=S1|38=10|40=2|44=-1.25|47=F|167=MLEG"
HEADER_TAGS = {"50", "57", "115"}
CLIENT = Client("FIRM", ClientSettings(efids=("FRMA",)))
DIRECTORY = MarketDirectory(make_market("2022-10-12T10:00"), {})


def leg(reference, strike="4000", ratio="1", side="1", cfi_code="OC"):
    return f"654={reference}|600=SPXW|608={cfi_code}|611=20221118|612={strike}|623={ratio}|624={side}|564=O"


VERTICAL = (leg("a"), leg("b", "4010", side="2"))


def pairs(text):
    return [tuple(field.split("=", 1)) for field in text.split("|") if field]


def edited(base, changes):
    """`base` with `changes` laid over it; a tag with no value is taken out."""
    fields = dict(pairs(base)) | dict(pairs(changes))
    return "|".join(f"{tag}={value}" for tag, value in fields.items() if value)


def message(msg_type, text, version="4.2", valid=True):
    built = simplefix.FixMessage()
    for tag, value in pairs(f"8=FIX.{version}|35={msg_type}|49=FIRM|56=CURBGATE|34=2|52=20221012-14:00:00"):
        built.append_pair(tag, value, header=True)
    for tag, value in pairs(text):
        built.append_pair(tag, value.encode("latin-1"), header=tag in HEADER_TAGS)
    parsed = parse(built.encode(), dictionary(version))
    assert (parsed.problem is None) == valid, parsed.problem
    return parsed


def order(changes=""):
    return decode_order(message("D", edited(ORDER, changes)), CLIENT, DIRECTORY)


def spread(changes="", legs=VERTICAL):
    text = "|".join([edited(SPREAD, changes), f"555={len(legs)}", *legs])
    return decode_order(message("AB", text), CLIENT, DIRECTORY)
