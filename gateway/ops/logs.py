"""structlog to standard error: JSON in service, readable on a terminal."""

# Not compiled: no order runs through it.

import logging
import sys

import structlog
from structlog.typing import Processor


def configure_logging(level: str = "info", format: str = "auto") -> None:
    on_terminal = sys.stderr.isatty()
    render: list[Processor] = [structlog.processors.format_exc_info, structlog.processors.JSONRenderer()]
    if format == "console" or (format == "auto" and on_terminal):
        # repr keeps a client's newlines and escapes from acting on the terminal.
        render = [
            structlog.dev.ConsoleRenderer(
                colors=on_terminal,
                repr_native_str=True,
                sort_keys=False,
                exception_formatter=structlog.dev.plain_traceback,  # rich's would show passwords
            )
        ]
    level_and_time: list[Processor] = [
        structlog.processors.add_log_level,
        structlog.processors.TimeStamper(fmt="iso"),
    ]
    structlog.configure(
        processors=[*level_and_time, *render],
        wrapper_class=structlog.make_filtering_bound_logger(level),
        logger_factory=structlog.WriteLoggerFactory(sys.stderr),
    )
    # asyncio and aiohttp log through the standard library; give their lines the same form.
    handler = logging.StreamHandler(sys.stderr)
    handler.setFormatter(
        structlog.stdlib.ProcessorFormatter(
            foreign_pre_chain=level_and_time,
            processors=[structlog.stdlib.ProcessorFormatter.remove_processors_meta, *render],
        )
    )
    logging.basicConfig(handlers=[handler], level=logging.WARNING, force=True)
