"""`curbgate tour`."""

import typer


def tour() -> None:
    """Send the headline cases over FIX to a gateway of its own, and print each answer."""
    from gateway.cli.calls import call
    from gateway.cli.guide import give_tour
    from gateway.cli.tour_steps import STOPS

    if not call(give_tour(STOPS)):
        raise typer.Exit(1)
