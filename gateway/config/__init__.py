"""The configuration file: its schema, and reading it with errors that name the key.

`schema` has every key, with the larger tables in `books` and `journal` and the parsed types in `values`.
`loader` reads a file and runs the checks that span tables, `class_names` among them. `diagnostics` words the
errors, and `changes` compares two configurations for a reload.
"""

from gateway.config.loader import load_config, parse_config
from gateway.config.schema import Config

__all__ = ["Config", "load_config", "parse_config"]
