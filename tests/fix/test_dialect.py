import pytest
from asyncfix import FMsg, FTag  # another engine's tables of FIX 4.4

from gateway.fix import codes, table
from gateway.fix import fields as tags
from gateway.fix.dialects import VERSIONS, dictionary, dictionary_xml
from sessions import RejectReason
from tests.fix.messages import ORDER, edited, message

versions = pytest.mark.parametrize("version", VERSIONS)


@versions
def test_the_rendered_file_is_plain_quickfix_xml(version):
    xml = dictionary_xml(version)
    assert "only=" not in xml
    assert "<component " not in xml
    assert dictionary(version).begin_string == f"FIX.{version}"


def test_an_unknown_version_is_named():
    with pytest.raises(ValueError, match=r"'5\.0' is not one of 4\.2, 4\.4"):
        dictionary_xml("5.0")


def test_the_versions_differ_where_the_standard_does():
    old, new = dictionary("4.2"), dictionary("4.4")
    assert (old.field_name(20), new.field_name(20)) == ("ExecTransType", None)
    assert (old.value_name(150, "F"), new.value_name(150, "F")) == (None, "TRADE")
    assert (old.value_name(150, "2"), new.value_name(150, "2")) == ("FILL", None)


@versions
def test_every_standard_message_type_is_listed(version):
    standard = {msg_type.value for msg_type in FMsg}
    if version == "4.2":  # which ends at m
        standard = {msg_type for msg_type in standard if len(msg_type) == 1 and msg_type <= "m"}
    assert len(standard) == {"4.2": 46, "4.4": 93}[version]
    assert standard <= dictionary(version).fields[35].values.keys()


def test_our_tags_have_the_standards_numbers():
    stock = {tag.name: int(tag.value) for tag in FTag}
    ours = {field.name: number for number, field in dictionary("4.4").fields.items()}
    shared = stock.keys() & ours.keys()
    assert len(shared) > 90
    assert {name: ours[name] for name in shared} == {name: stock[name] for name in shared}


def test_the_tag_constants_follow_the_dictionary():
    constants = {
        name: tag
        for name, tag in vars(tags).items()
        if name.isupper()
        and isinstance(tag, int)
        and tag in tags.FIELDS
        and not name.startswith("_")
        and name not in vars(table)
    }
    assert len(constants) > 100
    for name, tag in constants.items():
        assert tags.FIELDS[tag].name.upper() == name.replace("_", "")


@versions
@pytest.mark.parametrize(
    ("tag", "known"),
    [
        (54, codes.SIDES),
        (40, codes.ORDER_TYPES),
        (59, codes.TIMES_IN_FORCE),
        (47, codes.CAPACITIES),
        (22017, codes.ELIGIBILITIES),
        (77, codes.OPENS),
        (564, codes.OPENS),
    ],
)
def test_the_dictionary_admits_exactly_the_codes_that_decoding_knows(version, tag, known):
    assert dictionary(version).fields[tag].values.keys() == known.keys()


@versions
@pytest.mark.parametrize(
    ("changes", "reason", "tag"),
    [
        *[(f"{tag}=", RejectReason.REQUIRED_TAG_MISSING, tag) for tag in (11, 40, 54)],
        *[(f"44={text}", RejectReason.INCORRECT_DATA_FORMAT, 44) for text in ("1e2", "NaN", "1_0", "+1")],
        ("38=+1", RejectReason.INCORRECT_DATA_FORMAT, 38),
        ("541=20221131", RejectReason.INCORRECT_DATA_FORMAT, 541),
        ("54=Z", RejectReason.VALUE_INCORRECT, 54),
        ("22017=X", RejectReason.VALUE_INCORRECT, 22017),
        ("5001=0.05", RejectReason.INVALID_TAG_NUMBER, 5001),
    ],
)
def test_a_malformed_order_names_its_tag(version, changes, reason, tag):
    problem = message("D", edited(ORDER, changes), version, valid=False).problem
    assert (problem.reason, problem.tag) == (reason, tag)


@versions
@pytest.mark.parametrize(
    ("msg_type", "text"),
    [
        ("A", "98=0|108=30|95=6|96=secret|141=Y|553=me|554=secret|789=1"),
        ("D", f"{ORDER}|21=1|60=20221012-14:00:00|58=note|167=OPT|207=W|15=USD|231=100"),
        ("F", "11=C|41=A"),
        ("F", "11=C|41=A|37=1|38=10|54=1|55=SPXW|60=20221012-14:00:00.000"),
        ("G", f"{ORDER}|41=A|21=1"),
        ("H", "11=A"),
    ],
)
def test_what_stock_engines_send_is_well_formed(version, msg_type, text):
    assert message(msg_type, text, version).msg_type == msg_type
