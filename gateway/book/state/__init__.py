"""What the embedded book holds. None of it is journaled but the last sales: the rest follows from the orders.

The `OrderIndex` has a `ClassBooks` for each class, which has an `OrderBook` for each series or strategy. A
book has a `Ladder` for each side, a ladder a `Level` for each price, and a level a queue of `BookOrder`.
Orders that wait for a price are indexed in `triggers`, and those that wait for a time in `lifetime`.
"""
