"""Walk a log: requests go to the judge, and answers to the blotter."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Final, TextIO

from gateway.config import Config
from gateway.fix import tags
from gateway.logcheck.answers import follow_cancel_reject, follow_reject, follow_report
from gateway.logcheck.blotter import Blotter, Firm
from gateway.logcheck.conform import VERSIONS, Conformer
from gateway.logcheck.findings import MALFORMED, Refused, Summary, shown
from gateway.logcheck.frames import Frame, Frames
from gateway.logcheck.judge import Judge
from gateway.logcheck.markets import Markets
from gateway.logcheck.times import REQUEST_TYPES, TimeSource, name_of, time_of, with_report_times
from gateway.market.catalog import Catalog
from gateway.market.market import Market
from gateway.model.client import Client
from gateway.model.client_settings import ClientSettings
from gateway.model.times import to_eastern
from sessions.formats import is_count
from sessions.message import BUSINESS_MESSAGE_REJECT, LOGON, LOGOUT, REJECT, Message

REPEAT: Final = "it is marked PossDupFlag(43) or PossResend(97), so may have been taken already"
OTHER_VERSION: Final = "it is neither FIX 4.2 nor FIX 4.4"
NO_TIME: Final = "it has no time, or one outside the calendar"

_MAX_FIRMS: Final = 1_000
_MSG_SEQ_NUM: Final = 34
_POSS_DUP_FLAG: Final = 43
_NO_LIMITS: Final = ClientSettings(efid_not_allowed=False, max_order_size=0, max_open_orders=0)


@dataclass(frozen=True)
class Options:
    client: str | None = None  # whose limits every sender gets, instead of its namesake's
    time_source: TimeSource = TimeSource.TRANSACT
    strict: bool = False
    assumed: Mapping[int, str] = field(default_factory=dict)


class Checker:
    """Without a catalog, every well-formed series counts as listed."""

    def __init__(self, config: Config, catalog: Catalog | None, options: Options) -> None:
        self.summary = Summary()
        self._clients = config.clients
        self._options = options
        self._conformer = Conformer(options.strict, options.assumed, self.summary.note_tag)
        self._markets = Markets(config, catalog)
        self._blotter = Blotter()
        self._judge = Judge(self._markets, self._blotter)
        self._firms: dict[tuple[str, str], Firm] = {}

    def refusals(self, text: TextIO) -> Iterator[Refused]:
        frames = iter(Frames(text, self.summary.note_unread))
        for frame in with_report_times(frames) if self._options.time_source is TimeSource.REPORT else frames:
            self.summary.messages += 1
            if frame.msg_type not in REQUEST_TYPES:
                self._follow(frame)
                continue
            for refused in self._check(frame):
                self.summary.note_refused(refused.reason)
                yield refused

    def _check(self, frame: Frame) -> Iterator[Refused]:
        firm, fields = self._firm(frame), frame.fields
        firm.sent(fields.get(_MSG_SEQ_NUM, "-"), frame.line, frame.values(tags.CL_ORD_ID))
        if tags.MASS_CANCEL_INST in fields:
            firm.doubt()
        is_resend = fields.get(tags.POSS_RESEND) == "Y" and frame.msg_type != "i"  # which is refused
        if is_resend or fields.get(_POSS_DUP_FLAG) == "Y":
            return self._pass_over(firm, frame, REPEAT)
        if fields[8] not in VERSIONS:
            return self._pass_over(firm, frame, OTHER_VERSION)

        time_ns = time_of(frame, self._options.time_source)
        market: Market | None
        try:
            market = self._markets.at(time_ns or 0)
        except ValueError:
            market, time_ns = None, None
        message = self._conformer.parse(frame)
        if fault := _fault(message):
            self._lose_track(firm, frame)
            yield _refused(frame, time_ns, name_of(frame), MALFORMED, "", fault)
            return None
        if market is None:
            return self._pass_over(firm, frame, NO_TIME)

        firm.set_trade_date(market.phase.trade_date)
        for name, verdict in self._judge.verdicts(market, firm, message, frame.line):
            if verdict is None:
                self.summary.passed += 1
            elif isinstance(verdict, str):
                self.summary.note_not_judged(verdict, frame.line)
            else:
                yield _refused(frame, time_ns, name, verdict.reason.code, verdict.reason.rule, verdict.cause)
        return None

    def _pass_over(self, firm: Firm, frame: Frame, cause: str) -> None:
        self.summary.note_not_judged(cause, frame.line)
        self._lose_track(firm, frame)

    def _lose_track(self, firm: Firm, frame: Frame) -> None:
        """The log's venue may have acted on a request that was not followed here."""
        for tag, value in frame.pairs:
            if tag == tags.CL_ORD_ID:
                self._blotter.name(firm, value).unfollowed_line = frame.line
            elif tag == tags.ORIG_CL_ORD_ID and (live := self._blotter.name(firm, value).live):
                live.changes_sent += 1
                firm.release(live.order)

    def _follow(self, frame: Frame) -> None:
        fields = frame.fields
        if frame.msg_type in (LOGON, LOGOUT) and (sender := self._firms.get((frame.sender, frame.target))):
            sender.doubt()
        firm = self._firms.get((frame.target, frame.sender))
        if firm is None:
            return
        is_repeat = "Y" in (fields.get(_POSS_DUP_FLAG), fields.get(tags.POSS_RESEND))
        seq = fields.get(_MSG_SEQ_NUM, "")
        if is_count(seq) and fields.get(_POSS_DUP_FLAG) != "Y":
            if int(seq) != firm.last_seq + 1:  # the missing messages may have been fills
                firm.doubt()
            firm.last_seq = int(seq)
        if frame.msg_type == "8":
            follow_report(self._blotter, firm, fields, is_repeat)
        elif frame.msg_type == "9":
            follow_cancel_reject(self._blotter, firm, fields)
        elif frame.msg_type in (REJECT, BUSINESS_MESSAGE_REJECT):
            follow_reject(self._blotter, firm, fields)
        elif frame.msg_type in (LOGON, LOGOUT):
            firm.doubt()

    def _firm(self, request: Frame) -> Firm:
        key = (request.sender, request.target)
        firm = self._firms.get(key)
        if firm is None:
            if len(self._firms) >= _MAX_FIRMS:
                del self._firms[next(iter(self._firms))]
            name = self._options.client or request.sender
            settings = self._clients.get(name)
            if settings is None:
                self.summary.note_without_limits(name)
            firm = self._firms[key] = Firm(Client(name, settings or _NO_LIMITS))
        return firm


def _fault(message: Message) -> str:
    if message.problem is not None:
        return message.problem.text
    if message.msg_type == "F" and not message.fields.keys() & {tags.ORIG_CL_ORD_ID, tags.MASS_CANCEL_INST}:
        return "OrigClOrdID(41) is required without MassCancelInst(7700)"
    return ""


def _refused(frame: Frame, time_ns: int | None, name: str, reason: str, rule: str, cause: str) -> Refused:
    time = None if time_ns is None else to_eastern(time_ns).isoformat(timespec="milliseconds")
    return Refused(
        frame.line, time, shown(frame.sender), frame.msg_type, shown(name), reason, rule, shown(cause)
    )
