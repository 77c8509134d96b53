"""The canonical form of a strategy: legs in series order, the first one bought. Its reverse has the same."""

from gateway.model.strategy import Leg, Strategy


def canonical(legs: tuple[Leg, ...]) -> tuple[Strategy, int]:
    """The legs' strategy, with 1 if they are that strategy and -1 if they are its reverse."""
    ordered = [(leg.series, leg.ratio) for leg in legs]
    ordered.sort()
    strategy_sign = 1 if ordered[0][1] > 0 else -1
    series = tuple([each for each, _ in ordered])
    return Strategy(series, tuple([ratio * strategy_sign for _, ratio in ordered])), strategy_sign
