"""Why a message is rejected, and why a connection ends."""

# Not compiled: no order runs through it.

from enum import IntEnum, StrEnum, auto


class RejectReason(IntEnum):
    """SessionRejectReason(373). FIX 4.2 defines those up to 11, so later ones are left off its Rejects."""

    INVALID_TAG_NUMBER = 0
    REQUIRED_TAG_MISSING = 1
    TAG_NOT_DEFINED_FOR_MESSAGE_TYPE = 2
    UNDEFINED_TAG = 3
    TAG_WITHOUT_VALUE = 4
    VALUE_INCORRECT = 5
    INCORRECT_DATA_FORMAT = 6
    DECRYPTION_PROBLEM = 7
    SIGNATURE_PROBLEM = 8
    COMP_ID_PROBLEM = 9
    SENDING_TIME_ACCURACY = 10
    INVALID_MSG_TYPE = 11
    XML_VALIDATION_ERROR = 12
    TAG_REPEATED = 13
    TAG_OUT_OF_ORDER = 14
    GROUP_FIELDS_OUT_OF_ORDER = 15
    INCORRECT_GROUP_COUNT = 16
    DELIMITER_IN_VALUE = 17
    OTHER = 99


class BusinessRejectReason(IntEnum):
    """BusinessRejectReason(380)."""

    OTHER = 0
    UNKNOWN_ID = 1
    UNKNOWN_SECURITY = 2
    UNSUPPORTED_MESSAGE_TYPE = 3
    APPLICATION_NOT_AVAILABLE = 4
    CONDITIONALLY_REQUIRED_FIELD_MISSING = 5


class DisconnectReason(StrEnum):
    """Every closed link has exactly one. The values suit a metric's label."""

    PEER_LOGOUT = auto()
    LOGOUT = auto()
    SHUTDOWN = auto()
    OPERATOR = auto()
    CONNECTION_LOST = auto()
    HEARTBEAT_TIMEOUT = auto()
    SLOW_CONSUMER = auto()
    TOO_MANY_CONNECTIONS = auto()
    TOO_MANY_RESENDS = auto()
    LOGON_TIMEOUT = auto()
    LOGON_EXPECTED = auto()
    UNKNOWN_COMP_ID = auto()
    BAD_PASSWORD = auto()
    ADDRESS_NOT_ALLOWED = auto()
    BAD_CERTIFICATE = auto()
    TOO_MANY_FAILURES = auto()
    TOO_MUCH_EARLY_INPUT = auto()
    TLS_HANDSHAKE_FAILED = auto()
    TLS_ERROR = auto()
    ALREADY_LOGGED_ON = auto()
    SESSION_DISABLED = auto()
    LOGON_REFUSED = auto()
    NUMBERS_REFUSED = auto()
    INVALID_LOGON = auto()
    WRONG_BEGIN_STRING = auto()
    WRONG_COMP_ID = auto()
    BAD_SENDING_TIME = auto()
    SEQUENCE_MISSING = auto()
    SEQUENCE_TOO_LOW = auto()
    NEXT_EXPECTED_TOO_HIGH = auto()
    BAD_BODY_LENGTH = auto()
    MESSAGE_TOO_LARGE = auto()
    GARBAGE = auto()
