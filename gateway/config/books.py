"""The downstream books: `[book]`, which takes every class not routed elsewhere, and `[books.NAME]`."""

from pathlib import Path
from typing import Annotated, Final, Literal

from msgspec import Meta, Struct

from gateway.config.values import Endpoint, Secret
from gateway.fix.dialects import OMISSIBLE_TAGS
from gateway.model.client_settings import DialectName, Name, check_version
from gateway.model.routing import Routing

DEFAULT_BOOK: Final = "default"  # what `[book]` is called in the journal, logs and metrics


class OutboundTlsConfig(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """For connections that the gateway opens: to a book, or to NATS."""

    ca: Path | None = None
    certificate: Path | None = None
    key: Path | None = None


class BookConfig(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    address: Endpoint
    comp_id: Name
    sender_comp_id: Name
    password: Secret | None = None
    fix_version: Literal["4.2", "4.4"] = "4.2"
    heartbeat_s: Annotated[int, Meta(ge=1, le=300)] = 30
    reset_daily: bool = False
    answer_timeout_s: Annotated[float, Meta(ge=0.1, le=60)] = 5
    max_unanswered: Annotated[int, Meta(ge=1)] = 10_000
    tls: OutboundTlsConfig | None = None
    dialect: DialectName = DialectName.CURBGATE
    sender_sub_id: Name | None = None
    target_sub_id: Name | None = None
    omit_tags: frozenset[int] = frozenset()

    def __post_init__(self) -> None:
        check_version(self.dialect, self.fix_version)
        if required := sorted(self.omit_tags - OMISSIBLE_TAGS):
            choices = ", ".join(map(str, sorted(OMISSIBLE_TAGS)))
            raise ValueError(f"`omit_tags` has {required[0]}, which cannot be left out; it takes {choices}")


class RoutedBookConfig(BookConfig, frozen=True, kw_only=True):
    classes: Annotated[tuple[Name, ...], Meta(min_length=1)]


def all_books(book: BookConfig | None, books: dict[str, RoutedBookConfig]) -> dict[str, BookConfig]:
    return {**books} if book is None else {DEFAULT_BOOK: book, **books}


def routing_of(book: BookConfig | None, books: dict[str, RoutedBookConfig]) -> Routing:
    book_by_class = {name: key for key, each in books.items() for name in each.classes}
    return Routing(book_by_class, None if book is None else DEFAULT_BOOK)


def book_key(name: str) -> str:
    """The book's table in the configuration file."""
    return "book" if name == DEFAULT_BOOK else f"books.{name}"


def check_books(book: BookConfig | None, books: dict[str, RoutedBookConfig]) -> None:
    if DEFAULT_BOOK in books:
        raise ValueError(f"books.{DEFAULT_BOOK}: that is the name of [book]; choose another")
    routed: dict[str, str] = {}
    for name, each in books.items():
        for class_name in each.classes:
            if routed.setdefault(class_name, name) != name:
                raise ValueError(f"books.{name}.classes: {class_name} is in books.{routed[class_name]} too")
    sessions: dict[tuple[str, str], str] = {}
    for name, config in all_books(book, books).items():
        other = sessions.setdefault((config.comp_id, config.sender_comp_id), name)
        if other != name:
            raise ValueError(f"{book_key(name)}: {book_key(other)} has the same comp_id and sender_comp_id")
        if config.tls is not None and (config.tls.certificate is None) != (config.tls.key is None):
            raise ValueError(f"{book_key(name)}.tls: certificate and key go together")
        if config.password is not None and not (config.password.value.isprintable()):
            raise ValueError(f"{book_key(name)}.password: has a control character")
