"""Holds the decoder, the forwarder, the dictionaries and the manual to the one table of fields."""

import pytest
from msgspec.structs import replace

from gateway.downstream.request_writer import RequestWriter
from gateway.fix import fields as tags
from gateway.fix.dialects import OMISSIBLE_TAGS, VERSIONS, dialect, dictionary
from gateway.fix.inbound.crosses import decode_cross
from gateway.fix.inbound.decode import decode_order
from gateway.fix.instructions import stated_instructions
from gateway.fix.standard_fields import DESCRIPTIVE, STANDARD_TAGS, label_and_advice
from gateway.fix.table import Use
from gateway.model.client import Client
from gateway.model.client_settings import ClientSettings, DialectName
from gateway.model.terms import Instructions
from sessions import Dictionary, parse
from sessions.codec.encoder import encode
from tests.compatibility.released import released_dictionary
from tests.fix.fields_page import COMMAND, PAGE, page_text
from tests.fix.firms import LIMIT, NOW, VARIANTS, legs
from tests.fix.messages import DIRECTORY, edited
from tests.interop.installed import stock_dictionary

variants = pytest.mark.parametrize(("name", "version"), VARIANTS)
FORWARDED = {tag: field for tag, field in tags.FIELDS.items() if field.use in (Use.ACTED, Use.KEPT)}

ORDER = f"11=A|{LIMIT}|204=1"
SPREAD = f"11=A|{NOW}|167=MLEG|54=1|38=10|40=2|44=1.00|204=1"
CROSS = f"548=X|549=1|550=1|{edited(LIMIT, '54=|38=|77=')}"
SIDES = "552=2|54=1|11=A|38=10|47=C|77=O|54=2|11=B|38=10|47=F|77=O"
LEG = "600=XYZ|608=OC|611=20221118|612={strike}|623=1|624={n}|564=O"
OSI_LEG = "600=XYZ|602=XYZ221216C000{strike}000|603=8|623=1|624={n}|564=O"
OSI = "200=|205=|201=|202=|48=XYZ221216C00050000|22=8"

# A request that differs from the plain one by this field. Kept fields and plain attributes need none.
ORDER_SAMPLES = {
    **dict.fromkeys([48, 22], OSI),
    1: "1=ACCT",
    38: "38=7",
    40: "40=1|44=",
    44: "44=1.05",
    54: "54=2",
    55: "55=ABC",
    59: "59=1",
    77: "77=C",
    99: "40=4|99=2",
    126: "59=6|126=20221013-15:00:00",
    432: "59=6|432=20221013",
    22017: "22017=B",
    200: "200=202212",
    205: "205=17",
    541: "200=|205=|541=20221117",
    201: "201=0",
    461: "201=|461=OP",
    202: "202=55",
    47: "204=|47=U",
    204: "204=0",
    528: "204=|528=A",
    529: "529=5",
    336: "336=RTH CURB",
    18: "18=G f",
    9303: "9303=XS",
    9479: "9479=m",
    7928: "7928=dM1",
    9732: "9732=Z",
    131: "131=AUCTION",
    115: "115=OTHER",
    22303: "22303=X|22100=W1",
    423: "423=1",
}
GROUP_SAMPLES = {
    386: "386=3|336=GTH|336=RTH|336=CURB",
    **dict.fromkeys([453, 448, 447, 452, 802, 523, 803], "453=1|448=P|447=D|452=1|802=1|523=S|803=1"),
}
LEG_SAMPLES = {
    **dict.fromkeys([555, 600], LEG.replace("=XYZ", "=ABC")),
    **dict.fromkeys([602, 603], OSI_LEG),
    608: LEG.replace("OC", "OP"),
    611: LEG.replace("1118", "1117"),
    612: LEG.replace("612=", "612=1"),
    610: LEG.replace("611=20221118", "610=20221216"),
    623: LEG.replace("623=1", "623={n}"),
    624: LEG.replace("624={n}", "624=1"),
    564: LEG.replace("564=O", "564=C"),
}
ALLOCATED = "552=2|54=1|78=1|80=10|11=A|47=C|77=O|54=2|78=2|80=4|11=B|47=F|77=O|80=6|11=C|47=F|77=O"
CROSS_SAMPLES = {
    **dict.fromkeys([552, 78, 80], ("", ALLOCATED)),
    549: ("549=2", SIDES),
    550: ("550=2", SIDES),
}
ONLY_SAYS_WHICH_MESSAGE = {tags.SECURITY_TYPE}


def any_value(field):
    return field.on or {"STRING": "text", "EXCHANGE": "X", "BOOLEAN": "Y"}.get(field.type, "1")


def sample(tag):
    """The plain request and one with the field, each as its MsgType and its text."""
    field, ours = FORWARDED[tag], dialect(DialectName.CURBGATE, "4.4")
    if tag in ORDER_SAMPLES:
        return ("D", ORDER), ("D", edited(ORDER, ORDER_SAMPLES[tag]))
    if tag in GROUP_SAMPLES:
        return ("D", ORDER), ("D", f"{ORDER}|{GROUP_SAMPLES[tag]}")
    assert tag in LEG_SAMPLES or tag in CROSS_SAMPLES or field.use is Use.KEPT or field.attribute, (
        f"{field.label} is acted on, so this test needs a sample of it"
    )
    if ours.has("leg", tag) or tag == tags.NO_LEGS:
        leg = LEG_SAMPLES.get(tag, f"{LEG}|{tag}={any_value(field)}")
        return ("AB", f"{SPREAD}|{legs(LEG)}"), ("AB", f"{SPREAD}|{legs(leg)}")
    if ours.has("D", tag):
        return ("D", ORDER), ("D", f"{ORDER}|{tag}={any_value(field)}")
    changes, sides = CROSS_SAMPLES.get(tag, (f"{tag}={any_value(field)}", SIDES))
    return ("s", f"{CROSS}|{SIDES}"), ("s", f"{edited(CROSS, changes)}|{sides}")


def decode(msg_type, text, name, version):
    """Each order's terms."""
    fields = text.rstrip("|").split("|")
    fields.sort(key=lambda field: not field.startswith("115="))
    head = f"35={msg_type}|49=A|56=B|34=2|52=20221012-14:00:00|"
    frame = encode(f"FIX.{version}", f"{head}{'|'.join(fields)}|".replace("|", "\x01"))
    message, client = parse(frame, dictionary(version, name)), Client("A", ClientSettings(dialect=name))
    assert (message.problem, message.set_aside) == (None, None), text
    read = decode_cross if msg_type == "s" else lambda *given: [decode_order(*given)]
    requests = read(message, client, DIRECTORY)
    assert [(each.decode_error, each.unserved) for each in requests] == [(None, None)] * len(requests), text
    return [each.terms for each in requests]


def essence(terms):
    """Without what is the gateway's own affair, and the text that is compared on the wire."""
    asked = replace(terms.instructions or Instructions(), cross_id="")
    bare_legs = terms.legs and tuple(replace(leg, reference="") for leg in terms.legs)
    return replace(
        terms, instructions=asked, legs=bare_legs, symbol="", kept=(), expire_date=0, port_defaults=False
    )


@variants
@pytest.mark.parametrize("tag", sorted(FORWARDED.keys() - ONLY_SAYS_WHICH_MESSAGE))
def test_each_field_reaches_a_book_or_is_refused_at_home_by_name(tag, name, version):
    plain, stated = sample(tag)
    firm = DialectName.CURBGATE if stated[0] == "s" else DialectName.STANDARD
    orders = decode(*stated, firm, "4.4")
    assert orders != decode(*plain, firm, "4.4"), "the decoder drops it"

    writer = RequestWriter(dialect(DialectName(name), version), frozenset())
    refusal = writer.refusal(orders[0], "XYZ")
    if len(orders) > 1:
        refusal = refusal or writer.cross_refusal(len(orders) - 1)
    if refusal is not None:
        named = {555} if stated[0] == "AB" else {453} if tag in GROUP_SAMPLES else {tag, 78, 548, 47}
        assert name != "curbgate" and any(f"({each})" in refusal.text for each in named), refusal
        return
    if len(orders) > 1:
        msg_type, body = writer.cross([(f"N{number}", terms) for number, terms in enumerate(orders)])
    else:
        msg_type, body = writer.order(orders[0])
        body = f"11=N\x01{body}"
    wire = f"{writer.header(orders[0])}{body}{NOW}\x01"
    spelled = stated_instructions(orders[0]) | dict(orders[0].kept)
    for each, text in spelled.items():
        ways = [each]
        if name == "standard":
            ways += [448] * bool(tags.FIELDS[each].party_role) + [131] * (each == 9370)
        assert any(f"\x01{way}={text}\x01" in wire for way in ways), wire
    if not (name == "cboe" and tag == tags.MIN_QTY):  # which a port ignores on a Day order
        arrived = decode(msg_type, wire.replace("\x01", "|"), DialectName(name), version)
        assert [essence(terms) for terms in arrived] == [essence(terms) for terms in orders]


def test_every_instruction_comes_from_some_field():
    read = {tag: decode(*sample(tag)[1], DialectName.CURBGATE, "4.4")[0] for tag in FORWARDED.keys() - {167}}
    read |= {
        text: decode("AB", f"{SPREAD}|{text}|{legs()}", DialectName.CURBGATE, "4.4")[0]
        for text in ("9303=PL", "9303=D", "22303=D", "423=D")
    }
    asked = [terms.instructions for terms in read.values() if terms.instructions]
    set_somewhere = {
        name
        for each in asked
        for name in Instructions.__struct_fields__
        if getattr(each, name) != getattr(Instructions(), name)
    }
    assert set(Instructions.__struct_fields__) - set_somewhere == {"quote_id"}


def members(layout, path=()):
    """Whether each field is required, by its path of tags."""
    found = {}
    for member in layout.members.values():
        found[(*path, member.field.tag)] = member.required
        if member.group is not None:
            found |= members(member.group, (*path, member.field.tag))
    return found


@pytest.mark.parametrize("version", VERSIONS)
def test_the_default_dialect_takes_all_that_the_release_did(version):
    old, new = released_dictionary(version), dictionary(version)
    for msg_type, layout in old.layouts.items():
        before, now = members(layout), members(new.layouts[msg_type])
        assert before.keys() <= now.keys(), msg_type
        assert not [path for path in before if now[path] and not before[path]], msg_type
        assert not [path for path in now.keys() - before.keys() if now[path] and len(path) == 1], msg_type
    for tag, field in old.fields.items():
        assert new.fields[tag].name == field.name
        assert field.values.keys() <= new.fields[tag].values.keys()


def stock(version):
    return Dictionary.load(stock_dictionary(version))


@pytest.mark.parametrize("version", VERSIONS)
def test_the_standard_dialect_sends_only_stock_fields_and_codes(version):
    theirs, ours = stock(version), dialect(DialectName.STANDARD, version)
    sent = [each.msg_type for each in ours.message_types if not each.takes]
    assert len(sent) >= 6
    shared_with_orders = {
        (555, 566),
        (555, 22024),
        (146, 555, 566),
        (146, 555, 22024),
    }  # kept, and never echoed
    for msg_type in sent:
        paths = members(ours.dictionary().layouts[msg_type]).keys() - members(theirs.layouts[msg_type]).keys()
        assert {path for path in paths if path[-1] not in (564, 654)} <= shared_with_orders | {
            (146, 555, 566)
        }, msg_type
    for tag in (39, 103, 102, 150, 297, 326, 340, 378, 442):
        assert ours.dictionary().fields[tag].values.keys() <= theirs.fields[tag].values.keys(), tag


@pytest.mark.parametrize("version", VERSIONS)
def test_the_table_knows_which_kept_fields_a_stock_order_has(version):
    theirs, variant = stock(version).layouts["D"], dialect(DialectName.STANDARD, version).variant
    for tag in OMISSIBLE_TAGS:
        assert bool(tags.FIELDS[tag].stock & variant) == (str(tag) in theirs.members), tag


def test_the_standards_tags_and_names_are_the_stock_ones():
    names = {tag: field.name for version in VERSIONS for tag, field in stock(version).fields.items()}
    assert names.keys() == STANDARD_TAGS
    for tag in STANDARD_TAGS - tags.FIELDS.keys():
        assert label_and_advice(tag)[0] in (f"tag {tag}", f"{names[tag]}({tag})")
    assert DESCRIPTIVE <= STANDARD_TAGS


def test_the_manual_shows_the_table():
    assert PAGE.read_text(encoding="utf-8") == page_text(), (
        f"docs/reference/fields.md is out of date; run: {COMMAND}"
    )
