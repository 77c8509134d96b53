"""Orders and instruments as JSON. Money is text, so that no reader turns it into a float."""

from msgspec import to_builtins

from gateway.api.context import iso
from gateway.model.order import Order
from gateway.model.prices import format_average, format_price
from gateway.model.terms import Terms

View = dict[str, object]


def price_view(price: int | None) -> str | None:
    return None if price is None else format_price(price)


def instrument_view(terms: Terms) -> View:
    if terms.series is not None:
        return {"series": terms.series.osi}
    return {"legs": [{"series": leg.series.osi, "ratio": leg.ratio} for leg in terms.legs or ()]}


def order_view(order: Order) -> View:
    terms = order.terms
    return {
        "order_id": order.id,
        "client": order.client,
        "cl_ord_id": order.cl_ord_id,
        "efid": terms.efid,
        "class": order.class_name,
        **instrument_view(terms),
        "side": terms.side,
        "type": terms.order_type,
        "quantity": terms.quantity,
        "price": price_view(terms.price),
        "stop_price": price_view(terms.stop_price),
        "time_in_force": terms.time_in_force,
        "eligibility": terms.eligibility,
        "capacity": terms.capacity,
        "instructions": to_builtins(terms.instructions) or {},
        "status": order.status,
        "place": order.place if order.is_live else None,
        "filled": order.filled,
        "leaves": order.leaves,
        "average_price": format_average(order.filled_value, order.filled),
        "expires": iso(order.expires_ns),
    }
