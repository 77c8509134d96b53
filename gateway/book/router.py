"""Send each order to its class's book, and each change to the book that holds the order."""

from collections.abc import Mapping

from gateway.book.protocol import Book
from gateway.model.order import Order
from gateway.model.reasons import Refusal
from gateway.model.requests import PendingRequest


class Router:
    """Implements `Book`. An order stays at its book even if its class is later routed elsewhere."""

    __slots__ = ("_by_class", "_default", "_downstream", "_embedded")

    def __init__(self, embedded: Book) -> None:
        self._embedded = self._default = embedded
        self._downstream: Mapping[str, Book] = {}
        self._by_class: dict[str, Book] = {}

    def route(self, downstream: Mapping[str, Book], routes: dict[str, str], default: str) -> None:
        """`routes` names some classes' books. The rest go to `default`, or without it stay embedded."""
        self._downstream = downstream
        self._by_class = {class_name: downstream[name] for class_name, name in routes.items()}
        self._default = downstream.get(default, self._embedded)

    def book_of(self, class_name: str) -> Book:
        return self._by_class.get(class_name, self._default)

    def is_downstream(self, class_name: str | None) -> bool:
        """None asks of the classes that have no route of their own."""
        return self.book_of(class_name or "") is not self._embedded

    def submit(self, order: Order) -> None:
        self._by_class.get(order.class_name, self._default).submit(order)

    def cross(self, agency: Order, *contras: Order) -> None:
        self.book_of(agency.class_name).cross(agency, *contras)

    def change(self, order: Order, change: PendingRequest) -> None:
        self._holder(order).change(order, change)

    def check_queued(self, order: Order, change: PendingRequest) -> Refusal | None:
        return self._holder(order).check_queued(order, change)

    def restore(self, orders: list[Order], remembered: dict[str, int]) -> None:
        for book in (self._embedded, *self._downstream.values()):
            book.restore([order for order in orders if self._holder(order) is book], remembered)

    def next_due_ns(self) -> int:
        return self._embedded.next_due_ns()  # a venue keeps its own time

    def advance(self) -> None:
        self._embedded.advance()
        for book in self._downstream.values():
            book.advance()

    def _holder(self, order: Order) -> Book:
        route = order.route
        return self._embedded if route is None else self._downstream[route.book]
