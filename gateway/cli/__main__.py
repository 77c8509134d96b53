"""Lets `python -m gateway.cli` stand in for `curbgate`."""

from gateway.cli import main

main()
