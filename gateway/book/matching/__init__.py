"""Who trades with whom, how much, and what follows. Each module uses only those below it.

cascade      what a change in a book sets off
admission    refusals that depend on what is in the book
replaces     applying a replace, with or without loss of time priority
continuous   an order's arrival: match, then rest or cancel
spreads      matching in the complex book, and legging
allocation   sharing an order among the makers at one price
prevention   match trade prevention
resting      resting, reserve refills, Post Only and Price Adjust
executor     applies each fill and cancel, and reports it
"""
