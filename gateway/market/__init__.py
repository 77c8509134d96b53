"""What can be traded, and when. Nothing here knows of orders in a book, and nothing reads a clock.

market       `Market`, which joins the rest and answers for the present instant
calendar/    trading days and their sessions, for any date
classes/     option classes: their roots, settings and present phase
series/      the listed series, and the files that they come from
halts        class halts, market-wide declines and a delayed Curb
clock        turns wall time into market time, which may be simulated
rows         what the journal keeps: halts, and series listed at run time
names        the spelling of classes, roots and sessions
text_files   decodes a user's file, and recognises one of the wrong kind
"""
