"""Reports and notices for firms, written in the dialect of each.

`reports` turns what happened into `events`, and gives each to the firm's `writer` and to any `drop_copy`.
The base writer speaks our own dialect; `cboe` and `standard` override the parts that differ, and all share
`text`. `quote_acks` holds a bulk message's acknowledgement, as `rows` in the journal, until it is complete.
"""
