"""The tags that the engine reads or writes, under the specification's names.

mypyc folds these into the code that uses them, f-strings included, so a name costs nothing at run time.
Only code that matches or writes the envelope (`8=`, `9=`, `35=`, `10=`) spells it as the wire does.
"""

from typing import Final

# Standard header
BEGIN_STRING: Final = 8
BODY_LENGTH: Final = 9
MSG_SEQ_NUM: Final = 34
MSG_TYPE: Final = 35
POSS_DUP_FLAG: Final = 43
SENDER_COMP_ID: Final = 49
SENDER_SUB_ID: Final = 50
SENDING_TIME: Final = 52
TARGET_COMP_ID: Final = 56
TARGET_SUB_ID: Final = 57
POSS_RESEND: Final = 97
ON_BEHALF_OF_COMP_ID: Final = 115
ON_BEHALF_OF_SUB_ID: Final = 116
ORIG_SENDING_TIME: Final = 122
DELIVER_TO_COMP_ID: Final = 128
DELIVER_TO_SUB_ID: Final = 129
SENDER_LOCATION_ID: Final = 142
TARGET_LOCATION_ID: Final = 143
ON_BEHALF_OF_LOCATION_ID: Final = 144
DELIVER_TO_LOCATION_ID: Final = 145

# Standard trailer
CHECK_SUM: Final = 10

# Logon
RAW_DATA_LENGTH: Final = 95
RAW_DATA: Final = 96
ENCRYPT_METHOD: Final = 98
HEART_BT_INT: Final = 108
RESET_SEQ_NUM_FLAG: Final = 141
PASSWORD: Final = 554
NEXT_EXPECTED_MSG_SEQ_NUM: Final = 789
NEW_PASSWORD: Final = 925

# TestRequest, Heartbeat, ResendRequest and SequenceReset
BEGIN_SEQ_NO: Final = 7
END_SEQ_NO: Final = 16
NEW_SEQ_NO: Final = 36
TEST_REQ_ID: Final = 112
GAP_FILL_FLAG: Final = 123

# Reject, BusinessMessageReject and Logout
REF_SEQ_NUM: Final = 45
TEXT: Final = 58
REF_TAG_ID: Final = 371
REF_MSG_TYPE: Final = 372
SESSION_REJECT_REASON: Final = 373
BUSINESS_REJECT_REF_ID: Final = 379
BUSINESS_REJECT_REASON: Final = 380

# Never stored, logged or cached. Plain FIX 4.2 carries a password in RawData.
SECRET_TAGS: Final = (PASSWORD, NEW_PASSWORD, RAW_DATA)
