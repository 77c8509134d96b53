"""Orders written briefly, and the rulebook's answer to them."""

from gateway.model.choices import Eligibility
from gateway.model.client import Client
from gateway.model.client_settings import ClientSettings
from gateway.model.order import Order
from gateway.model.prices import parse_price
from gateway.model.requests import Request
from gateway.model.strategy import Leg
from gateway.model.terms import Capacity, Instructions, OrderType, Side, Terms, TimeInForce
from gateway.rules.context import CheckContext
from gateway.rules.rulebook import check_entry
from tests.market.markets import make_market, series

CALL = "SPXW221118C4000"
EQUITY = "XYZ221118C50"
VERTICAL = "+1:SPXW221118C4000 -1:SPXW221118C4010"
PAR = {"direct_to_par": True, "workstation": "W001"}

QUEUING = "2022-10-11T20:05"
GTH = "2022-10-12T05:00"
RTH = "2022-10-12T10:00"
CURB = "2022-10-12T16:30"


def terms(what=CALL, price="1.00", *, type="limit", tif="day", marked="R", stop=None, side="buy", **fields):
    """`what` is a series, or legs as in VERTICAL. Other keywords are fields of Terms or Instructions."""
    instructions = {name: fields.pop(name) for name in Instructions.__struct_fields__ if name in fields}
    if ":" in what:
        legs = (leg.split(":") for leg in what.split())
        opens = fields.pop("opens", True)
        instrument = {"legs": tuple(Leg(series(name), int(ratio), opens=opens) for ratio, name in legs)}
    else:
        instrument = {"series": series(what), "opens": True}
    return Terms(
        side=Side(side),
        efid=fields.pop("efid", "FRMA"),
        capacity=Capacity(fields.pop("capacity", "F")),
        price=None if price is None else parse_price(price),
        stop_price=None if stop is None else parse_price(stop),
        order_type=OrderType(type),
        time_in_force=TimeInForce(tif),
        eligibility=Eligibility(marked),
        instructions=Instructions(**instructions) if instructions else None,
        **({"quantity": 1} | instrument | fields),
    )


def entry(
    order_terms,
    time=RTH,
    *,
    cl_ord_id="new",
    decode_error=None,
    was=None,
    disclosed=True,
    listed=None,
    **market,
):
    """The order's own series are listed unless `listed` says otherwise. `was` makes it a replace.

    The client has one live order, named "live".
    """
    if listed is None:
        own = [order_terms.series] if order_terms.legs is None else [leg.series for leg in order_terms.legs]
        listed = {
            f"{one.root}{one.expiry % 10**6}{'C' if one.is_call else 'P'}{one.strike // 10_000}"
            for one in own
        }
    client = Client(
        "FIRM1", ClientSettings(efids=("FRMA",), max_order_size=0, extended_hours_disclosed=disclosed)
    )
    live = client.orders["live"] = Order(7, client.name, "live", "SPX", was or terms())
    request = Request(cl_ord_id, order_terms, decode_error)
    return CheckContext(make_market(time, listed, **market), client, request, live if was else None)


def refusal(*args, **kwargs):
    found = check_entry(entry(*args, **kwargs))
    assert found is None or (found.text.isascii() and found.text.isprintable())
    return found


def verdict(*args, **kwargs):
    """The code of the refusal, or "ok"."""
    found = refusal(*args, **kwargs)
    return "ok" if found is None else found.reason.code
