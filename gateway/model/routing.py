"""Which book each class trades at."""


class Routing:
    __slots__ = ("book_by_class", "default_book")

    def __init__(self, book_by_class: dict[str, str], default_book: str | None) -> None:
        self.book_by_class = book_by_class
        self.default_book = default_book  # for every other class

    def book_of(self, class_name: str) -> str | None:
        """The name of a downstream book, or None for the embedded one."""
        return self.book_by_class.get(class_name, self.default_book)

    def is_downstream(self, class_name: str) -> bool:
        return self.book_of(class_name) is not None
