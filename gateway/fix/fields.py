"""The one table of FIX messages, groups and fields. `table.py` explains its notation.

The dictionaries are derived from it. So are the reading, echoing and forwarding of kept fields and of
instructions that have an `attribute`, so adding one of those takes one row. Tests check the rest against it.
"""

from typing import Any, Final

from gateway.fix.table import (
    ALL,
    CBOE,
    CURBGATE,
    FIX42,
    FIX44,
    NOT_CBOE,
    NOT_STANDARD,
    STANDARD,
    STANDARD_42,
    STANDARD_44,
    Cell,
    Field,
    Group,
    MessageType,
    Use,
)

FIELDS: Final[dict[int, Field]] = {}


def _field(tag: int, name: str, type: Cell = "STRING", use: Use = Use.PROTOCOL, **details: Any) -> int:
    assert tag not in FIELDS
    FIELDS[tag] = Field(tag, name, type, use, **details)
    return tag


def label(tag: int) -> str:
    """`Price(44)`."""
    return FIELDS[tag].label


_ACTED: Final = Use.ACTED
_KEPT: Final = Use.KEPT
_ROUTED: Final = Use.ROUTED
_LOCAL: Final = Use.LOCAL
_REMARK: Final = Use.REMARK

# Places that many fields share.
_ORDERS: Final = "D AB G AC F H"  # orders, and the requests that may repeat an order's fields
_TERMS: Final = f"{_ORDERS} s As"  # and crosses, for a field that all their orders share
_PER_ORDER: Final = f"{_ORDERS} side allocation"  # and crosses, for a field that each order has of its own
_CLEARED: Final = f"{_TERMS} side allocation i"
_SERIES: Final = "D s G F H q AF quote cancelled_quote"
_REQUESTS: Final = f"{_TERMS} i Z q AF c"
_SERIES_SENT: Final = "8 UCC notice"
_TEXTS: Final = f"{_REQUESTS} side 3 5 A j"
_WITH_CBOE_FIX42: Final = CBOE | STANDARD_42
_WITH_4_4: Final = CURBGATE | STANDARD_44  # our own dialect has these in FIX 4.2 too

# fmt: off
MESSAGE_TYPES: Final = [
    MessageType("0", "Heartbeat", ALL, ALL),
    MessageType("1", "TestRequest", ALL, ALL),
    MessageType("2", "ResendRequest", ALL, ALL),
    MessageType("3", "Reject", ALL, ALL),
    MessageType("4", "SequenceReset", ALL, ALL),
    MessageType("5", "Logout", ALL, ALL),
    MessageType("A", "Logon", ALL, ALL),
    MessageType("j", "BusinessMessageReject", ALL, ALL),
    MessageType("D", "NewOrderSingle", ALL),
    MessageType("AB", "NewOrderMultileg", ALL),
    MessageType("F", "OrderCancelRequest", ALL),
    MessageType("G", "OrderCancelReplaceRequest", ALL),
    MessageType("AC", "MultilegOrderCancelReplace", NOT_CBOE, instead="replace a spread with G"),
    MessageType("H", "OrderStatusRequest", NOT_CBOE, instead="recover reports with a ResendRequest"),
    MessageType("AF", "OrderMassStatusRequest", _WITH_4_4, instead="ask after each order, or for a resend"),
    MessageType("q", "OrderMassCancelRequest", _WITH_4_4, instead="send F with MassCancelInst(7700)"),
    MessageType("s", "NewOrderCross", ALL),
    MessageType("As", "NewOrderCrossMultileg", ALL),
    MessageType("i", "MassQuote", NOT_CBOE, instead="send each bid and offer as D"),
    MessageType("Z", "QuoteCancel", NOT_CBOE, instead="send F with MassCancelInst(7700)"),
    MessageType("c", "SecurityDefinitionRequest", NOT_STANDARD, instead="send the legs with each AB"),
    MessageType("g", "TradingSessionStatusRequest", NOT_CBOE, instead="ask GET /api/status"),
    MessageType("8", "ExecutionReport", sends=ALL),
    MessageType("9", "OrderCancelReject", sends=ALL),
    MessageType("UCC", "TradeCancelOrCorrect", sends=CBOE),
    MessageType("r", "OrderMassCancelReport", sends=_WITH_4_4),
    MessageType("b", "MassQuoteAcknowledgement", sends=NOT_CBOE),
    MessageType("d", "SecurityDefinition", sends=NOT_STANDARD),
    MessageType("R", "QuoteRequest", sends=NOT_CBOE),
    MessageType("h", "TradingSessionStatus", sends=NOT_CBOE),
    MessageType("f", "SecurityStatus", sends=STANDARD),
    MessageType("E", "NewOrderList", instead="send each order as D"),
    MessageType("S", "Quote", instead="send each bid and offer as D, or together as i"),
    MessageType("t", "CrossOrderCancelReplaceRequest", instead="a cross cannot be changed"),
    MessageType("u", "CrossOrderCancelRequest", instead="a cross cannot be cancelled"),
]

# The header and the trailer.
BEGIN_STRING: Final = _field(8, "BeginString", takes="header!")
_field(9, "BodyLength", "INT", takes="header!")
MSG_TYPE: Final = _field(35, "MsgType", takes="header!")
SENDER_COMP_ID: Final = _field(49, "SenderCompID", takes="header!")
TARGET_COMP_ID: Final = _field(56, "TargetCompID", takes="header!")
MSG_SEQ_NUM: Final = _field(34, "MsgSeqNum", "INT", takes="header!")
SENDING_TIME: Final = _field(52, "SendingTime", "UTCTIMESTAMP", takes="header!")
SENDER_SUB_ID: Final = _field(50, "SenderSubID", use=_LOCAL, takes="header")
TARGET_SUB_ID: Final = _field(57, "TargetSubID", use=_LOCAL, takes="header")
ON_BEHALF_OF_COMP_ID: Final = _field(115, "OnBehalfOfCompID", use=_ACTED, takes="header")
ON_BEHALF_OF_SUB_ID: Final = _field(116, "OnBehalfOfSubID", use=_ROUTED, takes="header")
DELIVER_TO_COMP_ID: Final = _field(128, "DeliverToCompID", takes="header")
DELIVER_TO_SUB_ID: Final = _field(129, "DeliverToSubID", takes="header")
SENDER_LOCATION_ID: Final = _field(142, "SenderLocationID", use=_ROUTED, takes="header")
TARGET_LOCATION_ID: Final = _field(143, "TargetLocationID", use=_ROUTED, takes="header")
ON_BEHALF_OF_LOCATION_ID: Final = _field(144, "OnBehalfOfLocationID", use=_ROUTED, takes="header")
DELIVER_TO_LOCATION_ID: Final = _field(145, "DeliverToLocationID", takes="header")
POSS_DUP_FLAG: Final = _field(43, "PossDupFlag", "BOOLEAN", takes="header")
POSS_RESEND: Final = _field(97, "PossResend", "BOOLEAN", takes="header")
_field(122, "OrigSendingTime", "UTCTIMESTAMP", takes="header")
_field(212, "XmlDataLen", "LENGTH", takes="header")
_field(213, "XmlData", "DATA", takes="header")
_field(347, "MessageEncoding", takes="header")
_field(369, "LastMsgSeqNumProcessed", "INT", takes="header")
_field(370, "OnBehalfOfSendingTime", "UTCTIMESTAMP", takes={FIX42: "header"})
_field(627, "NoHops", "NUMINGROUP")
_field(628, "HopCompID", takes="hop")
_field(629, "HopSendingTime", "UTCTIMESTAMP", takes="hop")
_field(630, "HopRefID", "INT", takes="hop")
_field(93, "SignatureLength", "LENGTH", takes="trailer")
_field(89, "Signature", "DATA", takes="trailer")
_field(10, "CheckSum", takes="trailer!")

# Session messages.
_field(112, "TestReqID", takes="0 1!")
_field(7, "BeginSeqNo", "INT", takes="2!")
_field(16, "EndSeqNo", "INT", takes="2!")
REF_SEQ_NUM: Final = _field(45, "RefSeqNum", "INT", takes="3! j")
REF_TAG_ID: Final = _field(371, "RefTagID", "INT", takes="3")
REF_MSG_TYPE: Final = _field(372, "RefMsgType", takes="3 j! message_type")
SESSION_REJECT_REASON: Final = _field(373, "SessionRejectReason", "INT", takes="3")
BUSINESS_REJECT_REF_ID: Final = _field(379, "BusinessRejectRefID", takes="j")
BUSINESS_REJECT_REASON: Final = _field(380, "BusinessRejectReason", "INT", takes="j!")
_field(123, "GapFillFlag", "BOOLEAN", takes="4")
_field(36, "NewSeqNo", "INT", takes="4!")
_field(98, "EncryptMethod", "INT", takes="A!", codes="0=NONE")
_field(108, "HeartBtInt", "INT", takes="A!")
_field(95, "RawDataLength", "LENGTH", takes="A")
_field(96, "RawData", "DATA", takes="A")
_field(141, "ResetSeqNumFlag", "BOOLEAN", takes="A")
_field(383, "MaxMessageSize", "INT", takes="A")
_field(384, "NoMsgTypes", "NUMINGROUP")
_field(385, "MsgDirection", "CHAR", takes="message_type")
_field(464, "TestMessageIndicator", "BOOLEAN", takes="A")
_field(553, "Username", takes="A")
_field(554, "Password", takes="A")
_field(789, "NextExpectedMsgSeqNum", "INT", takes="A 5")

# IDs of orders and requests.
ORDER_ID: Final = _field(37, "OrderID", use=_LOCAL, takes="F G AC H", sends="8! 9! UCC! r!")
CL_ORD_ID: Final = _field(11, "ClOrdID", use=_LOCAL, takes="D! AB! F! G! AC! H! q! c! side allocation!",
    sends="8! 9! UCC! r d")
ORIG_CL_ORD_ID: Final = _field(41, "OrigClOrdID", use=_LOCAL, takes="F G AC", sends="8 9!")
QUOTE_ID: Final = _field(117, "QuoteID", use=_LOCAL, takes="i! Z!", sends={NOT_CBOE: "b!", CURBGATE: "8"},
    instead="answer an auction with AuctionID(9370)")
CROSS_ID: Final = _field(548, "CrossID", use=_LOCAL, takes="s! As!", sends={ALL - STANDARD_42: "8"})
ORD_STATUS_REQ_ID: Final = _field(790, "OrdStatusReqID", use=_LOCAL, takes={FIX44: "H"}, sends={FIX44: "8"})

# The instrument.
SYMBOL: Final = _field(55, "Symbol", use=_ACTED,
    takes="D AB s As G AC F H q AF c quote! cancelled_quote!",
    sends={ALL: "8! UCC! d! notice! f!", CURBGATE: "h"})
SECURITY_ID: Final = _field(48, "SecurityID", use=_ACTED, takes=f"{_REQUESTS} quote cancelled_quote",
    sends={STANDARD: "8"})
SECURITY_ID_SOURCE: Final = _field(22, "SecurityIDSource", use=_ACTED,
    takes=f"{_REQUESTS} quote cancelled_quote",
    sends={STANDARD: "8"})
CFI_CODE: Final = _field(461, "CFICode", use=_ACTED, takes={NOT_CBOE: _SERIES},
    sends={_WITH_4_4: _SERIES_SENT},
    instead="send PutOrCall(201)")
SECURITY_TYPE: Final = _field(167, "SecurityType", use=_ACTED, takes=f"{_SERIES} AB As AC c",
    sends=f"{_SERIES_SENT} d", codes="OPT=OPTION MLEG=MULTILEG", others="CS FUT OOF PS WAR MF FOR CORP NONE",
    instead="only listed options are traded: send OPT, or MLEG on a spread")
MATURITY_MONTH_YEAR: Final = _field(200, "MaturityMonthYear", "MONTHYEAR", _ACTED, takes=_SERIES,
    sends=_SERIES_SENT)
MATURITY_DAY: Final = _field(205, "MaturityDay", "DAYOFMONTH", _ACTED, takes=_SERIES,
    sends={ALL - STANDARD_44: _SERIES_SENT})
MATURITY_DATE: Final = _field(541, "MaturityDate", "LOCALMKTDATE", _ACTED, takes={NOT_CBOE: _SERIES},
    sends={_WITH_4_4: _SERIES_SENT}, instead="send MaturityMonthYear(200) with MaturityDay(205)")
PUT_OR_CALL: Final = _field(201, "PutOrCall", "INT", _ACTED, takes=_SERIES, sends=_SERIES_SENT,
    codes="0=PUT 1=CALL")
STRIKE_PRICE: Final = _field(202, "StrikePrice", "PRICE", _ACTED, takes=_SERIES, sends=_SERIES_SENT)
UNDERLYING_SYMBOL: Final = _field(311, "UnderlyingSymbol", use=_LOCAL, takes="q AF quote_set cancelled_quote")

# The legs of a spread.
NO_LEGS: Final = _field(555, "NoLegs", "NUMINGROUP", _ACTED)
LEG_SYMBOL: Final = _field(600, "LegSymbol", use=_ACTED, takes="leg")
LEG_SECURITY_ID: Final = _field(602, "LegSecurityID", use=_ACTED, takes={NOT_CBOE: "leg"},
    instead="send the root in LegSymbol(600), with 608, 611 and 612")
LEG_SECURITY_ID_SOURCE: Final = _field(603, "LegSecurityIDSource", use=_ACTED, takes={NOT_CBOE: "leg"})
LEG_CFI_CODE: Final = _field(608, "LegCFICode", use=_ACTED, takes="leg")
_field(609, "LegSecurityType", use=_REMARK, takes="leg", codes="OPT=OPTION", others="CS FUT OOF PS WAR MF",
    instead="every leg must be an option")
LEG_MATURITY_MONTH_YEAR: Final = _field(610, "LegMaturityMonthYear", "MONTHYEAR", _ACTED,
    takes={NOT_CBOE: "leg"},
    instead="send LegMaturityDate(611)")
LEG_MATURITY_DATE: Final = _field(611, "LegMaturityDate", "LOCALMKTDATE", _ACTED, takes="leg")
LEG_STRIKE_PRICE: Final = _field(612, "LegStrikePrice", "PRICE", _ACTED, takes="leg")
LEG_RATIO_QTY: Final = _field(623, "LegRatioQty", "QTY", _ACTED, takes="leg")
LEG_SIDE: Final = _field(624, "LegSide", "CHAR", _ACTED, takes="leg", codes="1=BUY 2=SELL",
    others="3 4>2 5>2 6>2",
    instead="send 1 or 2")
LEG_POSITION_EFFECT: Final = _field(564, "LegPositionEffect", "CHAR", _ACTED, takes="leg",
    codes="O=OPEN C=CLOSE N=NONE", others="R F", instead="send O or C")
LEG_REF_ID: Final = _field(654, "LegRefID", use=_LOCAL, takes={ALL: "leg", CBOE: "leg!"},
    sends={NOT_STANDARD: "8"})

# An order's terms.
SIDE: Final = _field(54, "Side", "CHAR", _ACTED, takes="D! AB G AC F H q AF side!",
    sends={ALL: "8! UCC! notice!", CURBGATE: "answered_quote!"}, codes="1=BUY 2=SELL",
    others="3 4>2 5>2 6>2 7 8 9>2 A>2 B C>2 D E>2 F G", instead="send 1 or 2, with OpenClose(77)")
ORDER_QTY: Final = _field(38, "OrderQty", "QTY", _ACTED,
    takes={ALL: "D AB G! AC! F H", NOT_CBOE: "side", NOT_STANDARD: "s As"}, sends="8 notice!")
ORD_TYPE: Final = _field(40, "OrdType", "CHAR", _ACTED, takes={ALL: _TERMS + " D! AB!", NOT_CBOE: "s! As!"},
    sends={ALL: "8", STANDARD_44: "notice"}, codes="2=LIMIT 1=MARKET 3=STOP 4=STOP_LIMIT",
    others="5>1 6 7 8 9 A>1 B C D E F G H I J K L M P",
    instead="send 1, 2, 3 or 4; for an order at the close, add TimeInForce(59) 7")
PRICE: Final = _field(44, "Price", "PRICE", _ACTED, takes=_TERMS, sends={ALL: "8", _WITH_4_4: "notice"})
STOP_PX: Final = _field(99, "StopPx", "PRICE", _ACTED, takes=_TERMS, sends="8")
TIME_IN_FORCE: Final = _field(59, "TimeInForce", "CHAR", _ACTED, takes=f"{_TERMS} i", sends="8",
    codes={ALL: "0=DAY 1=GOOD_TILL_CANCEL 2=AT_THE_OPENING 3=IMMEDIATE_OR_CANCEL 4=FILL_OR_KILL "
                "6=GOOD_TILL_DATE",
           ALL - STANDARD_42: "7=AT_THE_CLOSE"},
    others="5", instead="send 0, 1, 2, 3, 4, 6 or, except in standard FIX 4.2, 7")
CAPACITY: Final = _field(47, "Capacity", "CHAR", _ACTED, takes=f"{_PER_ORDER} i", sends={CURBGATE: "notice!"},
    codes="F=FIRM C=CUSTOMER U=PROFESSIONAL B=BROKER_DEALER M=MARKET_MAKER N=AWAY_MARKET_MAKER "
          "J=JOINT_BACK_OFFICE L=AFFILIATE",
    others="A D E H I K O P R S T W X Y Z",
    instead="send C for a customer, F for the firm, or U, B, M, N, J or L")
CUSTOMER_OR_FIRM: Final = _field(204, "CustomerOrFirm", "INT", _ACTED, takes={NOT_CBOE: _PER_ORDER},
    codes="1=FIRM 0=CUSTOMER", instead="send Capacity(47)")
ORDER_CAPACITY: Final = _field(528, "OrderCapacity", "CHAR", _ACTED, takes={NOT_CBOE: _PER_ORDER},
    sends={STANDARD_44: "R"}, codes="P=PRINCIPAL A=AGENCY G=PROPRIETARY", others="I R W",
    instead="send A, P or G, or Capacity(47)")
ORDER_RESTRICTIONS: Final = _field(529, "OrderRestrictions", use=_ACTED, takes={NOT_CBOE: _PER_ORDER},
    instead="send Capacity(47) M")
OPEN_CLOSE: Final = _field(77, "OpenClose", "CHAR", _ACTED, takes=f"{_PER_ORDER} i",
    sends={CBOE | STANDARD: "8 UCC"}, codes="O=OPEN C=CLOSE N=NONE", others="R F", instead="send O or C")
ACCOUNT: Final = _field(1, "Account", use=_ACTED, takes=f"{_PER_ORDER} i Z AF", sends="8 9")
EXPIRE_TIME: Final = _field(126, "ExpireTime", "UTCTIMESTAMP", _ACTED, takes=f"{_TERMS} i", sends="8 notice!")
EXPIRE_DATE: Final = _field(432, "ExpireDate", "LOCALMKTDATE", _ACTED, takes={NOT_CBOE: _TERMS},
    sends={STANDARD: "8"}, instead="send ExpireTime(126)")
SESSION_ELIGIBILITY: Final = _field(22017, "SessionEligibility", "CHAR", _ACTED, takes=f"{_TERMS} i",
    sends={CBOE: "8"}, codes="R=RTH_ONLY B=RTH_AND_CURB A=ALL_SESSIONS")
NO_TRADING_SESSIONS: Final = _field(386, "NoTradingSessions", "NUMINGROUP", _ACTED,
    instead="send SessionEligibility(22017)")
TRADING_SESSION_ID: Final = _field(336, "TradingSessionID", use=_ACTED,
    takes={NOT_CBOE: f"{_TERMS} g session"},
    sends={NOT_CBOE: "8 h! f"}, instead="send SessionEligibility(22017) on the order")

# Instructions.
EXEC_INST: Final = _field(18, "ExecInst", use=_ACTED, takes=_TERMS, sends={CBOE: "8"})
ROUTING_INST: Final = _field(9303, "RoutingInst", use=_ACTED, takes=f"{_TERMS} i")
DISPLAY_INDICATOR: Final = _field(9479, "DisplayIndicator", "CHAR", _ACTED, takes=f"{_TERMS} i",
    codes="R=CANCEL_BACK P=PRICE_ADJUST m=MULTIPLE_PRICE_ADJUST V=PORT_DEFAULT")
PREVENT_MATCH: Final = _field(7928, "PreventMatch", use=_ACTED, takes=f"{_TERMS} i")
ATTRIBUTED_QUOTE: Final = _field(9732, "AttributedQuote", "CHAR", _ACTED, takes=f"{_TERMS} i",
    sends={CURBGATE: "8"},
    codes="N=NONE Y=EFID Z=EFID_AND_CLIENT_ID C=CLIENT_ID")
MIN_QTY: Final = _field(110, "MinQty", "QTY", _ACTED, takes=_TERMS, attribute="minimum_quantity")
MAX_FLOOR: Final = _field(111, "MaxFloor", "QTY", _ACTED, takes=_TERMS, sends={CBOE: "8"},
    attribute="max_floor",
    amendable=True)
DISPLAY_RANGE: Final = _field(8020, "DisplayRange", "QTY", _ACTED, takes=_TERMS, sends={CBOE: "8"},
    attribute="display_range")
_field(22005, "IndexCombo", "BOOLEAN", _ACTED, takes=_TERMS, attribute="index_combo", on="Y")
COMPRESSION: Final = _field(22006, "Compression", "BOOLEAN", _ACTED, takes=_TERMS, sends={CURBGATE: "8"},
    attribute="compression", on="Y")
FLOOR_ROUTING_INST: Final = _field(22303, "FloorRoutingInst", "CHAR", _ACTED, takes=_TERMS,
    attribute="direct_to_par",
    on="D", codes="E=ELECTRONIC_ONLY D=DIRECT_TO_PAR X=FLOOR_IF_NOT_ELECTRONIC")
FLOOR_DESTINATION: Final = _field(22100, "FloorDestination", use=_ACTED, takes=_TERMS,
    attribute="workstation")
PRICE_TYPE: Final = _field(423, "PriceType", "CHAR", _ACTED, takes=_TERMS, attribute="delta_adjusted", on="D",
    codes="2=PER_UNIT D=DELTA_ADJUSTED_AT_CLOSE 1=PERCENTAGE", others="3 4 5 6 7 8 9 10 11",
    instead="send 2, and the price in dollars", venue_only="a FLEX order", unless="2 D")
AUCTION_ID: Final = _field(9370, "AuctionID", use=_ACTED, takes=_TERMS, sends={CURBGATE: "R!", CBOE: "8"},
    attribute="auction_id")
QUOTE_REQ_ID: Final = _field(131, "QuoteReqID", use=_ACTED, takes={NOT_CBOE: "D AB"}, sends="R!",
    instead="answer an auction with AuctionID(9370)")
CUSTOM_GROUP_ID: Final = _field(7699, "CustomGroupID", "INT", _ACTED, takes=f"{_TERMS} i",
    attribute="custom_group")
_field(6253, "DrillThruProtection", "PRICE", _ACTED, takes=_TERMS, attribute="drill_through")
RISK_RESET: Final = _field(7692, "RiskReset", use=_LOCAL, takes="D AB G AC s As i")
CANCEL_ORIG_ON_REJECT: Final = _field(9619, "CancelOrigOnReject", "BOOLEAN", _LOCAL, takes="G AC")

# Kept for the venue, the clearing house or the firm itself.
CLEARING_FIRM: Final = _field(439, "ClearingFirm", use=_KEPT, takes=_CLEARED,
    sends={_WITH_CBOE_FIX42: "8 UCC"}, stock=STANDARD_42, party_role="4")
_field(440, "ClearingAccount", use=_KEPT, takes=_CLEARED, sends={_WITH_CBOE_FIX42: "8 UCC"},
    stock=STANDARD_42, party_role="38")
_field(9324, "ClearingOptionalData", use=_KEPT, takes=_CLEARED, max_characters=16)
_field(7933, "RoutingFirmID", use=_KEPT, takes=_TERMS, sends={CBOE: "8"})
_field(21097, "FrequentTraderID", use=_KEPT, takes=_CLEARED)
_field(22003, "ORS", use=_KEPT, takes=_TERMS)
_field(1462, "TargetPartyID", use=_KEPT, takes=_TERMS)
_field(20012, "Held", use=_KEPT, takes=_TERMS)
_field(22021, "TerminalOperatorID", use=_KEPT, takes=_TERMS, amendable=True)
_field(9465, "OrderOrigin", use=_KEPT, takes=_TERMS)
_field(22022, "SenderLocation", use=_KEPT, takes=_TERMS)
_field(9400, "RoutStrategy", use=_KEPT, takes=_TERMS)
_field(9350, "RouteDeliveryMethod", use=_KEPT, takes=_TERMS)
_field(100, "ExDestination", "EXCHANGE", _KEPT, takes=_TERMS, stock=STANDARD)
CLIENT_ID: Final = _field(109, "ClientID", use=_KEPT, takes=_REQUESTS, sends={ALL - STANDARD_44: "8 9 UCC"},
    remark_in=CURBGATE, stock=STANDARD_42, party_role="3")
_field(526, "SecondaryClOrdID", use=_KEPT, takes={NOT_CBOE: f"{_REQUESTS} side"}, sends={STANDARD_44: "8"},
    remark_in=CURBGATE, amendable=True, stock=STANDARD_44)
ACCOUNT_TYPE: Final = _field(581, "AccountType", "INT", _KEPT, takes={NOT_CBOE: f"{_TERMS} side i Z"},
    sends={STANDARD_44: "8"}, stock=STANDARD_44)
NO_PARTY_IDS: Final = _field(453, "NoPartyIDs", "NUMINGROUP", _KEPT, remark_in=CURBGATE, amendable=True,
    max_characters=1024, stock=STANDARD_44,
    instead="send Account(1), ClearingFirm(439) and ClearingAccount(440)")
PARTY_ID: Final = _field(448, "PartyID", use=_KEPT, takes="party")
PARTY_ID_SOURCE: Final = _field(447, "PartyIDSource", "CHAR", _KEPT, takes="party")
PARTY_ROLE: Final = _field(452, "PartyRole", "INT", _KEPT, takes="party")
_field(802, "NoPartySubIDs", "NUMINGROUP", _KEPT)
_field(523, "PartySubID", use=_KEPT, takes="party_sub")
PARTY_SUB_ID_TYPE: Final = _field(803, "PartySubIDType", "INT", _KEPT, takes="party_sub")

# FLEX and delta-adjusted orders, which only a downstream venue takes.
FLEX_AUCTION_DURATION: Final = _field(21010, "FLEXAuctionDuration", "INT", _KEPT, takes=_TERMS,
    venue_only="a FLEX auction")
_field(21005, "FLEXHedgeExecInst", "BOOLEAN", _KEPT, takes=_TERMS, venue_only="a FLEX hedge", unless="N")
_field(21008, "FLEXPreFacilitationPrice", "PRICE", _KEPT, takes=_TERMS, venue_only="a FLEX order")
_field(22023, "Delta", "FLOAT", _KEPT, takes=_TERMS, venue_only="a delta-adjusted order")
_field(22025, "ReferencePrice", "PRICE", _KEPT, takes=_TERMS, venue_only="a delta-adjusted order")
_field(566, "LegPrice", "PRICE", _KEPT, takes="leg", venue_only="a spread priced by its legs")
_field(22024, "LegDelta", "FLOAT", _KEPT, takes="leg", venue_only="a delta-adjusted order")

# Crosses.
CROSS_TYPE: Final = _field(549, "CrossType", "INT", _KEPT, takes="s! As!", sends={CBOE: "8"},
    codes={ALL: "1=ALL_OR_NONE", NOT_STANDARD: "2=QCC 3=SOLICITATION"}, others="4",
    instead="send 1, for an AIM",
    venue_only="a QCC or a solicitation auction", unless="1")
CROSS_PRIORITIZATION: Final = _field(550, "CrossPrioritization", "INT", _KEPT, takes="s! As!",
    sends={CBOE: "8"},
    codes="1=BUY_IS_AGENCY 2=SELL_IS_AGENCY", others="0", instead="send the agency order's side, 1 or 2")
NO_SIDES: Final = _field(552, "NoSides", "NUMINGROUP", _ACTED, codes="2=BOTH_SIDES 1=ONE_SIDE")
NO_ALLOCS: Final = _field(78, "NoAllocs", "NUMINGROUP", _ACTED, instead="send one order for each Account(1)")
ALLOC_QTY: Final = _field(80, "AllocQty", "QTY", _ACTED, takes="allocation!")
_field(9040, "AutoMatch", "CHAR", _KEPT, takes="s As", venue_only="auto-match", unless="0 N")
_field(9044, "AutoMatchPrice", "PRICE", _KEPT, takes="s As")
_field(9849, "LastPriority", "CHAR", _KEPT, takes="s As", venue_only="last priority", unless="0 N")

# Bulk messages.
_field(301, "QuoteResponseLevel", "INT", _REMARK, takes="i Z")
DEF_BID_SIZE: Final = _field(293, "DefBidSize", "QTY", _LOCAL, takes="i")
DEF_OFFER_SIZE: Final = _field(294, "DefOfferSize", "QTY", _LOCAL, takes="i")
NO_QUOTE_SETS: Final = _field(296, "NoQuoteSets", "NUMINGROUP", _LOCAL)
QUOTE_SET_ID: Final = _field(302, "QuoteSetID", use=_LOCAL, takes="quote_set!", sends="answered_set!")
_field(304, "TotNoQuoteEntries", "INT", _REMARK, takes="quote_set")
NO_QUOTE_ENTRIES: Final = _field(295, "NoQuoteEntries", "NUMINGROUP", _LOCAL)
QUOTE_ENTRY_ID: Final = _field(299, "QuoteEntryID", use=_LOCAL, takes="quote!", sends="answered_quote!")
BID_PX: Final = _field(132, "BidPx", "PRICE", _LOCAL, takes="quote")
OFFER_PX: Final = _field(133, "OfferPx", "PRICE", _LOCAL, takes="quote")
BID_SIZE: Final = _field(134, "BidSize", "QTY", _LOCAL, takes="quote")
OFFER_SIZE: Final = _field(135, "OfferSize", "QTY", _LOCAL, takes="quote")
QUOTE_CANCEL_TYPE: Final = _field(298, "QuoteCancelType", "INT", _LOCAL, takes="Z!",
    codes="1=SERIES 3=UNDERLYING 4=ALL", others="2", instead="send 1, 3 or 4")
QUOTE_STATUS: Final = _field(297, "QuoteStatus", "INT", sends="b!",
    codes="0=ACCEPTED 1=CANCELED_FOR_SERIES 3=CANCELED_FOR_UNDERLYING 4=CANCELED_ALL 5=REJECTED")
QUOTE_ENTRY_REJECT_REASON: Final = _field(368, "QuoteEntryRejectReason", "INT",
    sends={STANDARD_44: "answered_quote"})

# Mass cancels, and requests for status and definitions.
MASS_CANCEL_INST: Final = _field(7700, "MassCancelInst", use=_LOCAL, takes="F")
MASS_CANCEL_ID: Final = _field(7695, "MassCancelID", use=_LOCAL, takes="F", sends={NOT_STANDARD: "8"})
CANCELLED_ORDER_COUNT: Final = _field(7696, "CancelledOrderCount", "INT", sends={NOT_STANDARD: "8"})
MASS_CANCEL_REQUEST_TYPE: Final = _field(530, "MassCancelRequestType", "CHAR", _LOCAL, takes="q!", sends="r!",
    codes="1=SERIES 2=UNDERLYING 3=PRODUCT 4=CFI_CODE 5=SECURITY_TYPE 6=TRADING_SESSION 7=ALL")
MASS_CANCEL_RESPONSE: Final = _field(531, "MassCancelResponse", "CHAR", sends="r!")
MASS_CANCEL_REJECT_REASON: Final = _field(532, "MassCancelRejectReason", "INT", sends="r")
TOTAL_AFFECTED_ORDERS: Final = _field(533, "TotalAffectedOrders", "INT", sends="r")
MASS_STATUS_REQ_ID: Final = _field(584, "MassStatusReqID", use=_LOCAL, takes="AF!", sends={_WITH_4_4: "8"})
MASS_STATUS_REQ_TYPE: Final = _field(585, "MassStatusReqType", "INT", _LOCAL, takes="AF!",
    codes="1=SERIES 2=UNDERLYING 3=PRODUCT 4=CFI_CODE 5=SECURITY_TYPE 6=TRADING_SESSION 7=ALL 8=PARTY")
TOT_NUM_REPORTS: Final = _field(911, "TotNumReports", "INT", sends={_WITH_4_4: "8"})
LAST_RPT_REQUESTED: Final = _field(912, "LastRptRequested", "BOOLEAN", sends={_WITH_4_4: "8"})
TRAD_SES_REQ_ID: Final = _field(335, "TradSesReqID", use=_LOCAL, takes="g!", sends="h")
SUBSCRIPTION_REQUEST_TYPE: Final = _field(263, "SubscriptionRequestType", "CHAR", _LOCAL, takes="g!",
    codes="0=SNAPSHOT 1=SUBSCRIBE 2=UNSUBSCRIBE")
SECURITY_REQ_ID: Final = _field(320, "SecurityReqID", use=_LOCAL, takes="c", sends="d!")
SECURITY_RESPONSE_ID: Final = _field(322, "SecurityResponseID", sends="d!")
SECURITY_RESPONSE_TYPE: Final = _field(323, "SecurityResponseType", "INT", sends="d!",
    codes="1=ACCEPTED 5=REJECTED")
TOTAL_NUM_SECURITIES: Final = _field(393, "TotalNumSecurities", "INT", sends="d!")

# Reports.
EXEC_ID: Final = _field(17, "ExecID", sends="8! UCC!")
EXEC_REF_ID: Final = _field(19, "ExecRefID", sends="8 UCC!")
SECONDARY_EXEC_ID: Final = _field(527, "SecondaryExecID", sends={CBOE | STANDARD_44: "8"})
EXEC_TRANS_TYPE: Final = _field(20, "ExecTransType", "CHAR", sends={FIX42: "8! UCC!"},
    codes="0=NEW 1=CANCEL 2=CORRECT 3=STATUS")
EXEC_TYPE: Final = _field(150, "ExecType", "CHAR", sends="8!",
    codes={ALL: "0=NEW 4=CANCELED 5=REPLACED 6=PENDING_CANCEL 8=REJECTED A=PENDING_NEW D=RESTATED "
                "E=PENDING_REPLACE",
           FIX42: "1=PARTIAL_FILL 2=FILL", FIX44: "F=TRADE G=TRADE_CORRECT H=TRADE_CANCEL I=ORDER_STATUS",
           NOT_STANDARD: "M=MASS_CANCEL_COMPLETE"})
ORD_STATUS: Final = _field(39, "OrdStatus", "CHAR", sends="8! 9!",
    codes={ALL: "0=NEW 1=PARTIALLY_FILLED 2=FILLED 4=CANCELED 6=PENDING_CANCEL 8=REJECTED A=PENDING_NEW "
                "E=PENDING_REPLACE", FIX42: "5=REPLACED"})
ORD_REJ_REASON: Final = _field(103, "OrdRejReason", "INT", sends="8",
    codes={ALL: "0=EXCHANGE_OPTION 1=UNKNOWN_SYMBOL 2=EXCHANGE_CLOSED 5=UNKNOWN_ORDER 6=DUPLICATE_ORDER",
           NOT_CBOE: "4=TOO_LATE_TO_ENTER", CBOE | STANDARD: "3=ORDER_EXCEEDS_LIMIT 8=STALE_ORDER"})
CXL_REJ_RESPONSE_TO: Final = _field(434, "CxlRejResponseTo", "CHAR", sends="9!", codes="1=CANCEL 2=REPLACE")
CXL_REJ_REASON: Final = _field(102, "CxlRejReason", "INT", sends="9!",
    codes="0=TOO_LATE_TO_CANCEL 1=UNKNOWN_ORDER 2=EXCHANGE_OPTION")
EXEC_RESTATEMENT_REASON: Final = _field(378, "ExecRestatementReason", "INT", sends="8",
    codes={ALL: "0=CORPORATE_ACTION 1=CARRIED 2=VERBAL_CHANGE 3=REPRICED 4=VENUE_OPTION 5=REDUCED",
           CBOE: "6=PRICE_SLIDE 9=FLEX"})
SUBREASON: Final = _field(22058, "Subreason", "CHAR", sends={CBOE: "8 9"})
MULTI_LEG_REPORTING_TYPE: Final = _field(442, "MultiLegReportingType", "CHAR", sends="8",
    codes={ALL: "2=LEG 3=SPREAD", CBOE: "1=SIMPLE"})
WORKING_PRICE: Final = _field(9690, "WorkingPrice", "PRICE", sends={NOT_STANDARD: "8"})
LAST_QTY: Final = _field(32, "LastQty", "QTY", sends="8 UCC!")
LAST_PX: Final = _field(31, "LastPx", "PRICE", sends="8 UCC!")
CORRECTED_PRICE: Final = _field(9620, "CorrectedPrice", "PRICE", sends="UCC")
CORRECTED_SIZE: Final = _field(6655, "CorrectedSize", "QTY", sends="UCC")
ORIG_TIME: Final = _field(42, "OrigTime", "UTCTIMESTAMP", sends="UCC")
TRADE_DATE: Final = _field(75, "TradeDate", "LOCALMKTDATE", sends={ALL: "8", CURBGATE: "h!"})
TRADE_LIQUIDITY_INDICATOR: Final = _field(9730, "TradeLiquidityIndicator", {CURBGATE: "CHAR", CBOE: "STRING"},
    sends={NOT_STANDARD: "8 UCC"}, codes={CURBGATE: "A=ADDED R=REMOVED C=AUCTION"})
LAST_LIQUIDITY_IND: Final = _field(851, "LastLiquidityInd", "INT", sends={STANDARD_44: "8"},
    codes="1=ADDED 2=REMOVED 3=ROUTED")
TRD_MATCH_ID: Final = _field(880, "TrdMatchID", sends={CURBGATE: "8"})
NO_CONTRA_BROKERS: Final = _field(382, "NoContraBrokers", "NUMINGROUP")
CONTRA_BROKER: Final = _field(375, "ContraBroker", sends="contra!")
CONTRA_TRADER: Final = _field(337, "ContraTrader", sends="contra")
CUM_QTY: Final = _field(14, "CumQty", "QTY", sends="8!")
LEAVES_QTY: Final = _field(151, "LeavesQty", "QTY", sends="8!")
AVG_PX: Final = _field(6, "AvgPx", "PRICE", sends="8!")
DAY_ORDER_QTY: Final = _field(424, "DayOrderQty", "QTY", sends={CBOE: "8"})
DAY_CUM_QTY: Final = _field(425, "DayCumQty", "QTY", sends={CBOE: "8"})
DAY_AVG_PX: Final = _field(426, "DayAvgPx", "PRICE", sends={CBOE: "8"})

# Notices.
AUCTION_TYPE: Final = _field(1803, "AuctionType", "INT", sends={CURBGATE: "R!"}, codes="100=COA 101=AIM")
EXEC_BROKER: Final = _field(76, "ExecBroker", sends={CURBGATE: "R"})
NO_RELATED_SYM: Final = _field(146, "NoRelatedSym", "NUMINGROUP")
TRAD_SES_STATUS: Final = _field(340, "TradSesStatus", "INT", sends="h!",
    codes="1=HALTED 2=OPEN 3=CLOSED 4=PRE_OPEN")
TRADING_SESSION_SUB_ID: Final = _field(625, "TradingSessionSubID", use=_LOCAL, takes="g",
    sends={_WITH_4_4: "h"},
    instead="send TradingSessionID(336) alone")
SECURITY_TRADING_STATUS: Final = _field(326, "SecurityTradingStatus", "INT", sends="f!",
    codes="2=HALTED 3=RESUMED 17=READY 18=NOT_AVAILABLE")
UNSOLICITED_INDICATOR: Final = _field(325, "UnsolicitedIndicator", "BOOLEAN", sends="h! f")

# Standard fields that carry no instruction. `standard_fields.py` has more, which no dictionary lists.
TRANSACT_TIME: Final = _field(60, "TransactTime", "UTCTIMESTAMP", _REMARK, takes=_REQUESTS,
    sends={ALL: "8! 9! UCC! notice! r d f", CURBGATE: "h!"})
HANDL_INST: Final = _field(21, "HandlInst", "CHAR", _REMARK, takes=_REQUESTS,
    codes="1=AUTOMATED_PRIVATE 2=AUTOMATED_PUBLIC 3=MANUAL")
_field(15, "Currency", "CURRENCY", _REMARK, takes=_REQUESTS)
_field(106, "Issuer", use=_REMARK, takes=_REQUESTS)
_field(107, "SecurityDesc", use=_REMARK, takes=_REQUESTS)
_field(207, "SecurityExchange", "EXCHANGE", _REMARK, takes=_REQUESTS)
_field(231, "ContractMultiplier", "FLOAT", _REMARK, takes=_REQUESTS)
TEXT: Final = _field(58, "Text", use=_REMARK, takes=_TEXTS,
    sends={ALL: "8 9! b r d", CURBGATE: "answered_quote!", STANDARD: "h", STANDARD_44: "f R"})
_field(354, "EncodedTextLen", "LENGTH", _REMARK, takes=_TEXTS)
_field(355, "EncodedText", "DATA", _REMARK, takes=_TEXTS)

GROUPS: Final = [
    Group("hop", 627, "628", takes={FIX44: "header"}),
    Group("message_type", 384, "372", takes="A"),
    Group("leg", NO_LEGS, {NOT_STANDARD: "654", NOT_CBOE: "600", STANDARD: "654"},
        takes={ALL: "AB! As! c! G AC F H", STANDARD: "s"}, sends={ALL - STANDARD_42: "8 d notice"}),
    Group("side", NO_SIDES, "54", takes="s! As!"),
    Group("allocation", NO_ALLOCS, "80", takes={NOT_STANDARD: "side"}),
    Group("party", NO_PARTY_IDS, "448", takes={NOT_CBOE: f"{_REQUESTS} side"}, sends={STANDARD_44: "8"}),
    Group("party_sub", 802, "523", takes="party"),
    Group("session", NO_TRADING_SESSIONS, "336", takes={NOT_CBOE: _TERMS}),
    Group("quote_set", NO_QUOTE_SETS, "302", takes="i!"),
    Group("quote", NO_QUOTE_ENTRIES, "299", takes="quote_set!"),
    Group("cancelled_quote", NO_QUOTE_ENTRIES, "55", takes="Z"),
    Group("answered_set", NO_QUOTE_SETS, "302", sends="b"),
    Group("answered_quote", NO_QUOTE_ENTRIES, "299", sends="answered_set!"),
    Group("notice", NO_RELATED_SYM, "55", sends="R!"),
    Group("contra", NO_CONTRA_BROKERS, "375", sends={CBOE: "8"}),
]
# fmt: on
