"""How a simulation fails."""


class Violation(AssertionError):
    """The gateway broke a promise. `promise` is a short fixed name, and `detail` the evidence."""

    def __init__(self, promise, detail):
        super().__init__(f"{promise}: {detail}")
        self.promise = promise


def require(holds, promise, *evidence):
    if not holds:
        raise Violation(promise, " ".join(map(str, evidence)))
