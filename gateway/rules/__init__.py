"""The rulebook's checks on orders, replaces and cancels. `rulebook` lists them in order."""
