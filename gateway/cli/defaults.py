"""What `demo` sets up and the other commands assume, so that they work together with no options."""

from typing import Final

HOST: Final = "127.0.0.1"
FIX_PORT: Final = 9878
HTTP_PORT: Final = 9879
FIX_ADDRESS: Final = f"{HOST}:{FIX_PORT}"
HTTP_ADDRESS: Final = f"{HOST}:{HTTP_PORT}"
PASSWORD: Final = "demo"
# A fixed Wednesday in RTH, so that the series in the manual's examples are always listed.
START: Final = "2022-10-12T10:00"
