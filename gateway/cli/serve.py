"""`curbgate serve`."""

from pathlib import Path
from typing import Annotated

import typer


def serve(
    config: Annotated[Path, typer.Option("--config", "-c", metavar="FILE", help="The TOML configuration.")],
) -> None:
    """Run the gateway until SIGTERM or Ctrl-C. SIGHUP reloads its files."""
    from gateway.cli.running import run_gateway
    from gateway.config import load_config

    run_gateway(load_config(config), source=config.absolute())
