"""The prices at which orders can trade. Nothing here changes an order or a book.

`quotes` reads the quotes that an order faces, `leg_prices` splits a spread's net price within them, and
`opening_price` finds the one price of an opening rotation.
"""
