"""The listed series.

`files` reads series files, in any of the `layouts`, into the `catalog`. `weeklies` adds series at run time,
at the intervals in `strikes`. A series gets a `listing` when it is first looked up, and `shapes` recognises
the spreads that listings make.
"""
