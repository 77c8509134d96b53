"""Records kept for operators to read. Nothing here affects an order.

`executions` keeps the latest fills. `quoting` times market makers' two-sided quotes, and `obligation`
compares those times with the rule. `rows` is what the journal keeps of both.
"""
