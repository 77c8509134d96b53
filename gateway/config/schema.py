"""Every key of the configuration file, with its default."""

from pathlib import Path
from typing import Annotated, Literal

from msgspec import Meta, Struct, field

from gateway.config.values import Endpoint, Instant, Secret
from gateway.market.calendar import CalendarConfig
from gateway.market.settings import ClassConfig
from gateway.model.client import ClientSettings, Name


class Table(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    pass


class FixConfig(Table, frozen=True):
    listen: Endpoint = field(default_factory=lambda: Endpoint("127.0.0.1:9878"))
    comp_id: Name = "CURBGATE"
    reconnect_grace_s: Annotated[float, Meta(ge=0, le=86_400)] = 10


class HttpConfig(Table, frozen=True):
    listen: Endpoint = field(default_factory=lambda: Endpoint("127.0.0.1:9879"))
    token: Secret | None = None


class ClockConfig(Table, frozen=True, kw_only=True):
    start: Instant
    speed: Annotated[float, Meta(ge=0, le=3600)] = 1


class JournalConfig(Table, frozen=True):
    sync: bool = True
    retention_days: Annotated[int, Meta(ge=0)] = 7


class SeriesConfig(Table, frozen=True):
    files: tuple[Path, ...] = ()


class LogConfig(Table, frozen=True):
    level: Literal["debug", "info", "warning", "error"] = "info"
    format: Literal["auto", "json", "console"] = "auto"


class ClientConfig(ClientSettings, frozen=True, kw_only=True):
    password: Secret | None = None
    fix_version: Literal["4.2", "4.4"] = "4.2"


class Config(Table, frozen=True, kw_only=True):
    data_dir: Path
    fix: FixConfig = field(default_factory=FixConfig)
    http: HttpConfig = field(default_factory=HttpConfig)
    clock: ClockConfig | None = None
    journal: JournalConfig = field(default_factory=JournalConfig)
    series: SeriesConfig = field(default_factory=SeriesConfig)
    log: LogConfig = field(default_factory=LogConfig)
    calendar: CalendarConfig = field(default_factory=CalendarConfig)
    clients: dict[Name, ClientConfig] = {}
    classes: dict[str, ClassConfig] = {}
