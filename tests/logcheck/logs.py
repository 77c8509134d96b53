"""Write small logs, and check them as a user would."""

import json

from tests.cli.commands import curbgate

RTH, NIGHT, SATURDAY = "20221012-14:00:00", "20221012-22:00:00", "20221015-14:00:00"
CALL = "XYZ   221118C00050000"


def message(msg_type, fields, time=RTH, route="49=FIRM|56=VENUE", version="4.2"):
    body = "".join(f"{tag}={value}|" for tag, value in fields.items() if value is not None)
    return f"8=FIX.{version}|9=1|35={msg_type}|{route}|52={time}|{body}10=000|"


def order(cl_ord_id, tags=None, **options):
    fields = {11: cl_ord_id, 55: CALL, 54: 1, 38: 10, 40: 2, 44: "1.00", 47: "F", 77: "O"}
    return message("D", fields | (tags or {}), **options)


def replace(cl_ord_id, orig_cl_ord_id, price="1.05", **options):
    return message("G", {11: cl_ord_id, 41: orig_cl_ord_id, 38: 10, 44: price}, **options)


def cancel(cl_ord_id, orig_cl_ord_id, **options):
    return message("F", {11: cl_ord_id, 41: orig_cl_ord_id}, **options)


def answer(msg_type, fields):
    return message(msg_type, fields, route="49=VENUE|56=FIRM")


def report(cl_ord_id, status="0", tags=None):
    return answer("8", {11: cl_ord_id, 150: status, 39: status} | (tags or {}))


def write(folder, log):
    path = folder / "fix.log"
    path.write_bytes(log if isinstance(log, bytes) else "".join(f"{line}\n" for line in log).encode())
    return path


def check(folder, log, *options):
    """Each refusal's line and reason, and the summary."""
    result = curbgate("check", write(folder, log), "--json", *options)
    found = json.loads(result.stdout)
    assert (result.returncode, result.stderr) == (1 if found["refusals"] else 0, "")
    return [(each["line"], each["reason"]) for each in found["refusals"]], found["summary"]


def lines_of(table):
    return sorted(line for places in table.values() for line in places["first_lines"])
