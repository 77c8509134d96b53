"""The quotes that price checks use: the embedded book's for its classes, else those an operator posts."""

from collections.abc import Callable

from gateway.book.state.order_index import OrderIndex
from gateway.model.series import Series
from gateway.model.strategy import Strategy
from gateway.risk.rows import ReferenceQuote, Unsaved
from gateway.rules.controls import QuoteSource


class MarketQuotes(QuoteSource):
    __slots__ = ("_is_embedded", "_order_index", "_references", "_unsaved", "now_ns")

    def __init__(self, unsaved: Unsaved) -> None:
        self.now_ns = 0
        self._unsaved = unsaved
        self._references: dict[Series, ReferenceQuote] = {}
        self._order_index: OrderIndex | None = None
        self._is_embedded: Callable[[str], bool] | None = None

    def use_book(self, order_index: OrderIndex, is_embedded: Callable[[str], bool] | None = None) -> None:
        """`is_embedded` says by name which classes the book trades. Without it, it trades them all."""
        self._order_index = order_index
        self._is_embedded = is_embedded

    def is_from_book(self, class_name: str) -> bool:
        return self._order_index is not None and (self._is_embedded is None or self._is_embedded(class_name))

    def facing(self, class_name: str, instrument: Series | Strategy, is_buy: bool) -> int | None:
        if self._order_index is not None and self.is_from_book(class_name):
            owner = self._order_index.classes.get(class_name)
            book = None if owner is None else owner.books.get(instrument)
            level = None if book is None else (book.offers if is_buy else book.bids).quote
            return None if level is None else level.price
        reference = self._references.get(instrument) if isinstance(instrument, Series) else None
        if reference is None or reference.stale_ns <= self.now_ns:
            return None
        return reference.offer if is_buy else reference.bid

    def post(self, quote: ReferenceQuote) -> None:
        self.restore(quote)
        self._unsaved[_key(quote)] = quote

    def restore(self, quote: ReferenceQuote) -> None:
        self._references[quote.series] = quote

    def forget_stale(self) -> None:
        for quote in [quote for quote in self._references.values() if quote.stale_ns <= self.now_ns]:
            del self._references[quote.series]
            self._unsaved[_key(quote)] = None


def _key(quote: ReferenceQuote) -> str:
    return f"quote:{quote.series.osi}"
