"""The workload is written in the default dialect. This respells a request for a firm in another."""

import re

_SIDE = re.compile(r"54=(\d)\|(11=\w+\|)38=(\d+)\|")
_LEG = re.compile(r"(654=\d\|)(600=.*?564=O\|)")
_CAPACITIES = {"47=C|": "528=A|", "47=F|": "528=P|", "47=M|": "528=P|529=5|"}


def can_send(firm, msg_type):
    return firm.dialect != "cboe" or msg_type not in ("i", "Z", "H")


def respell(firm, msg_type, body, now):
    if firm.dialect == "cboe":
        return msg_type, f"{_as_cboe(msg_type, body)}60={now}|"
    if firm.dialect == "curbgate":
        return msg_type, body
    for ours, theirs in _CAPACITIES.items():
        body = body.replace(f"|{ours}", f"|{theirs}")
    return "s" if msg_type == "As" else msg_type, _LEG.sub(r"\2\1", body).replace("|9370=", "|131=")


def _as_cboe(msg_type, body):
    if msg_type in ("s", "As"):
        return _SIDE.sub(r"54=\1|78=1|80=\3|\2", body)
    if msg_type in ("D", "AB") and "|167=" not in body:
        return f"{body}167={'OPT' if msg_type == 'D' else 'MLEG'}|"
    return f"{body}7695=summary|" if "|7700=" in body else body
