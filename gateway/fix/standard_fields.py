"""The fields of standard FIX that no dialect serves, and the advice for a firm that sends one."""

from typing import Final

from gateway.fix.fields import FIELDS

_UNASSIGNED: Final = {101, 261, 449, 450, 465, 653, 685, 809, 831}
STANDARD_TAGS: Final = frozenset(range(1, 957)) - _UNASSIGNED  # those of FIX 4.2 and 4.4


def _tags(text: str) -> set[int]:
    spans = [[int(end) for end in word.split("-")] for word in text.split()]
    return {tag for span in spans for tag in range(span[0], span[-1] + 1)}


# These describe the instrument, the firm or the request and ask for nothing, so they are ignored.
DESCRIPTIVE: Final = frozenset(
    # The instrument, by other names and attributes
    _tags("65 140 206 348-351 454-456 460 470-472 543 762 864-868 947")
    # Its underlying
    | _tags("305-318 362-365 435 436 457-459 462 463 542 711 763 810 941")
    # Its legs
    | _tags("556 565 601 604-607 613 614 616-622 764 942")
    # The firm's own references, and its account's
    | _tags("66 75 76 114 203 229 376 377 582 583 586 659 660")
    # Session status, definitions and bulk messages
    | _tags("321 338 339 537 893")
)

# These are ignored too, but only at the value that describes what the gateway does anyway.
_DEFAULTS: Final = {63: "0", 81: "0", 121: "N", 544: "1", 563: "0", 587: "0", 775: "0", 854: "1"}

# The advice, and the tags and names of the fields that it is for.
_UNSERVED: Final = {
    "orders cannot be pegged, so send a limit in Price(44)": (
        "211 PegOffsetValue 835 PegMoveType 836 PegOffsetType 837 "
        "PegLimitType 838 PegRoundDirection 840 PegScope"
    ),
    "there is no discretion, so send the worst price that will do in Price(44)": (
        "388 DiscretionInst 389 DiscretionOffsetValue 841 DiscretionMoveType 842 DiscretionOffsetType "
        "843 DiscretionLimitType 844 DiscretionRoundDirection 846 DiscretionScope"
    ),
    "send a number of contracts in OrderQty(38)": (
        "152 CashOrderQty 192 OrderQty2 468 RoundingDirection 469 "
        "RoundingModulus 516 OrderPercent 854 QtyType"
    ),
    "send each leg's size as LegRatioQty(623), and the number of spreads in OrderQty(38)": "687 LegQty",
    "send the displayed size in MaxFloor(111)": "210 MaxShow",
    "send the order when it is to take effect": "168 EffectiveTime",
    "send one order for each Account(1)": (
        "70 AllocID 79 AllocAccount 81 ProcessCode 427 GTBookingInst "
        "467 IndividualAllocID 589 DayBookingInst "
        "590 BookingUnit 591 PreallocMethod 661 AllocAcctIDSource 670 NoLegAllocs 775 BookingType"
    ),
    "listed options settle in the regular way, so leave it out": (
        "63 SettlType 64 SettlDate 120 SettlCurrency 121 ForexReq 193 SettlDate2 544 CashMargin "
        "587 LegSettlType 588 LegSettlDate"
    ),
    "the gateway reckons no fees, so leave it out": (
        "12 Commission 13 CommType 479 CommCurrency 635 ClearingFeeIndicator"
    ),
    "there are no algorithms, so send the child orders": (
        "847 TargetStrategy 848 TargetStrategyParameters 849 ParticipationRate"
    ),
    "a spread's fills are always reported with its legs', so leave it out": "563 MultiLegRptTypeReq",
    "name the order's parties in NoPartyIDs(453)": "524 NestedPartyID 539 NoNestedPartyIDs",
    "send TimeInForce(59) 6 with ExpireTime(126)": "62 ValidUntilTime",
    "leave it out": "23 IOIID 218 Spread 232 NoStipulations 235 YieldType 236 Yield 640 Price2",
}
_NAMES_AND_ADVICE: Final = {
    int(tag): (name, advice)
    for advice, text in _UNSERVED.items()
    for tag, name in zip(text.split()[::2], text.split()[1::2], strict=True)
}


def asks_for_nothing(tag: int, value: str) -> bool:
    return tag in DESCRIPTIVE or _DEFAULTS.get(tag) == value


def label_and_advice(tag: int) -> tuple[str, str]:
    """For any tag that the table or the standard has."""
    field = FIELDS.get(tag)
    if field is not None:
        return field.label, field.instead
    name, advice = _NAMES_AND_ADVICE.get(tag, ("", ""))
    return f"{name}({tag})" if name else f"tag {tag}", advice
