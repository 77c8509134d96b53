"""Trading days, their sessions and their deadlines.

There are three sessions: global trading hours (GTH) overnight, regular trading hours (RTH), and Curb after
the close. `days` says what kind of day a date is, and `hours` what times a class keeps. `calendar` combines
the two into a `TradingDay`, which `trading_day` cuts into the phases that orders are checked against.

`agenda` prints a day, and `moments` reads a time that a person has typed.
"""
