"""A listed series with everything about it that an order needs."""

from gateway.market.classes.option_class import OptionClass
from gateway.model.series import Series


class Listing:
    __slots__ = ("am_settled", "closing_only", "listed_on", "option_class", "series", "stops_at_ns")

    def __init__(
        self,
        series: Series,
        option_class: OptionClass,
        closing_only: bool,
        am_settled: bool,
        stops_at_ns: int,
        listed_on: int = 0,
    ) -> None:
        self.series = series  # shared by all its orders, to save memory
        self.option_class = option_class
        self.closing_only = closing_only
        self.am_settled = am_settled
        self.stops_at_ns = stops_at_ns
        self.listed_on = listed_on  # a trade date; zero unless listed at run time
