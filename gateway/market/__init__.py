"""The calendar, the market clock, option classes and their listed series."""
