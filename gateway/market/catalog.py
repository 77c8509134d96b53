"""Every listed series. There are millions and few ever trade, so each is only an integer here."""

from gateway.model.series import Series


class Catalog:
    __slots__ = ("_closing_only", "_underlyings")

    def __init__(self) -> None:
        self._closing_only: dict[str, dict[int, bool]] = {}  # by root, then by _key
        self._underlyings: dict[str, str] = {}  # by root, where one was stated

    def add(self, series: Series, class_name: str | None = None, closing_only: bool = False) -> None:
        """List a series. Listed twice, it is closing-only if either says so. A root has one class."""
        root = series.root
        if class_name is not None and self._underlyings.setdefault(root, class_name) != class_name:
            raise ValueError(f"root {root} is already listed on {self._underlyings[root]}, not {class_name}")
        listed = self._closing_only.get(root)
        if listed is None:
            listed = self._closing_only[root] = {}
        if closing_only:
            listed[_key(series)] = True
        else:
            listed.setdefault(_key(series), False)

    def closing_only(self, series: Series) -> bool | None:
        """None if the series is not listed."""
        listed = self._closing_only.get(series.root)
        return None if listed is None else listed.get(_key(series))

    def has_root(self, root: str) -> bool:
        return root in self._closing_only

    def underlying(self, root: str) -> str | None:
        return self._underlyings.get(root)

    def __contains__(self, series: Series) -> bool:
        return self.closing_only(series) is not None

    def __len__(self) -> int:
        return sum(map(len, self._closing_only.values()))


def _key(series: Series) -> int:
    return (series.strike * 100_000_000 + series.expiry) * 2 + series.is_call
