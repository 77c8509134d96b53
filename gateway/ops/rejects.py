"""One refusal, as an operator sees it among the latest."""

from typing import Final

from gateway.model.reasons import Refusal

REJECTS_KEPT: Final = 200


class Reject:
    __slots__ = ("book", "cl_ord_id", "class_name", "client", "number", "refusal", "session", "wall_ns")

    def __init__(
        self,
        number: int,
        wall_ns: int,
        client: str,
        cl_ord_id: str,
        class_name: str,
        session: str,
        refusal: Refusal,
        book: str,
    ) -> None:
        self.number = number  # from 1 at each start of the process
        self.wall_ns = wall_ns
        self.client = client
        self.cl_ord_id = cl_ord_id
        self.class_name = class_name  # empty if the request named no listed class
        self.session = session
        self.refusal = refusal
        self.book = book  # empty for the gateway's own refusals
