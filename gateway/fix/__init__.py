"""The FIX dialects: their dictionaries, messages read into requests, and events written as reports.

    fields           the one table of messages, groups and fields; `table` has its notation
    msg_types        names for the values of MsgType(35)
    codes            names for the values of other fields
    standard_fields  the standard's fields that no dialect serves
    dialects         each dialect and its dictionary, derived from the table
    instructions     an order's optional instructions, in both directions
    inbound          from a firm's message to a request
    outbound         from an event to a firm's message

A dialect *serves* a field or a value if the gateway acts on it or forwards it. A *kept* field is one that an
order holds only as text, to echo or forward. Nothing here knows of the market or the books.
"""
