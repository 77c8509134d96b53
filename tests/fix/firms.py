"""Firms of any dialect on the real core. They write `tag=value|` text, and check all that they are sent."""

from gateway.fix.dialects import dictionary
from gateway.model.client_settings import DialectName
from sessions import parse
from tests.compatibility.released import released_dictionary
from tests.fix.messages import edited, pairs
from tests.orders.rig import Firm

NOW = "60=20221012-14:00:00"
XYZ = "55=XYZ|167=OPT|200=202211|205=18|201=1|202=50"
SPX = "55=SPXW|167=OPT|200=202211|205=18|201=1|202=4000"
LIMIT = f"{NOW}|{XYZ}|54=1|38=10|40=2|44=1.00|77=O"
HEADER_TAGS = ("43", "50", "57", "97", "115", "116", "122", "142", "143")
VARIANTS = [
    ("curbgate", "4.2"),
    ("curbgate", "4.4"),
    ("cboe", "4.2"),
    ("standard", "4.2"),
    ("standard", "4.4"),
]


def legs(order="654={n}|600=XYZ|608=OC|611=20221118|612={strike}|623=1|624={n}|564=O"):
    """Buys the 50 call and sells the 55."""
    return "|".join(["555=2", order.format(n=1, strike=50), order.format(n=2, strike=55)])


def speaking(name, dialect, version="4.2", **keys):
    keys |= {"dialect": dialect, "fix_version": version}
    return {f"clients.{name}.{key}": value for key, value in keys.items()}


class DialectFirm(Firm):
    """In the default dialect it holds the released dictionary, until `has_new_dictionary` is set."""

    has_new_dictionary = False

    @property
    def dialect(self):
        return DialectName(self.rig.settings.get(f"clients.{self.name}.dialect", "curbgate"))

    def pull(self):
        super().pull()
        for report in self.unread:
            version = report[8].removeprefix("FIX.")
            is_released = self.dialect is DialectName.CURBGATE and not self.has_new_dictionary
            known = released_dictionary(version) if is_released else dictionary(version, self.dialect)
            frame = "".join(f"{tag}={value}\x01" for tag, value in report.fields).encode("latin-1")
            assert parse(frame, known).problem is None, (parse(frame, known).problem, report)

    def say(self, msg_type, text):
        fields = pairs(text)
        header = [field for field in fields if field[0] in HEADER_TAGS]
        return self.send(msg_type, [field for field in fields if field not in header], header)

    def limit(self, cl_ord_id, changes=""):
        capacity = "204=1" if self.dialect is DialectName.STANDARD else "47=F"
        return self.say("D", edited(f"11={cl_ord_id}|{LIMIT}|{capacity}", changes))

    def spread(self, cl_ord_id, changes="", group=None):
        base = f"11={cl_ord_id}|{NOW}|167=MLEG|54=1|38=10|40=2|44=1.00|47=F|9303=BL"
        return self.say("AB", f"{edited(base, changes)}|{group or legs()}")


def firm(rig, name):
    rig.firms.setdefault(name, DialectFirm(rig, name))
    return rig.firm(name)


def expect(reports, *claims):
    """One claim for each report. A tag with no value must be absent."""
    assert len(reports) == len(claims), reports
    for report, claim in zip(reports, claims, strict=True):
        assert [(tag, report.get(int(tag)) or "") for tag, _ in pairs(claim)] == pairs(claim), report
    return reports


def refused(reports, code, *words):
    """The one answer is a report or a cancel reject with this code, whose text has these words."""
    (report,) = reports
    assert (report.msg_type in "89", report.reason) == (True, code), report
    assert all(word in report[58] for word in words), report[58]
    return report
