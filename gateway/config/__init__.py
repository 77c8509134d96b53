"""The configuration file: its schema, and reading it with errors that name the key."""

from gateway.config.loader import load_config, parse_config
from gateway.config.schema import Config

__all__ = ["Config", "load_config", "parse_config"]
