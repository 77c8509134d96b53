"""A log check's findings, as text or JSON. Each refusal is printed as it is found."""

import json
from collections.abc import Iterator

from msgspec import to_builtins

from gateway.cli.output import printable
from gateway.logcheck.findings import LINES_KEPT, Findings, Occurrences, Refused


class TextOutput:
    def __init__(self, summary_only: bool) -> None:
        self._summary_only = summary_only

    def refusal(self, refused: Refused) -> None:
        if not self._summary_only:
            rule = f" (Rule {refused.rule})" if refused.rule else ""
            about = f"{refused.time or 'no time'} {refused.sender} 35={refused.msg_type} {refused.id}"
            print(printable(f"line {refused.line}: {about}: {refused.reason}{rule}: {refused.cause}"))

    def finish(self, summary: Findings) -> None:
        if summary.refused and not self._summary_only:
            print()
        for line in _summary_lines(summary):
            print(printable(line))


class JsonOutput:
    """Escapes to ASCII, so that no control character from the log reaches a terminal."""

    def __init__(self, summary_only: bool) -> None:
        self._summary_only = summary_only
        self._has_begun = False

    def refusal(self, refused: Refused) -> None:
        if not self._summary_only:
            print(", " if self._has_begun else '{"refusals": [\n  ', json.dumps(to_builtins(refused)), sep="")
            self._has_begun = True

    def finish(self, summary: Findings) -> None:
        start = "], " if self._has_begun else "{" if self._summary_only else '{"refusals": [], '
        print(f'{start}"summary": {json.dumps(to_builtins(summary))}}}')


def _summary_lines(summary: Findings) -> Iterator[str]:
    not_judged = sum(found.count for found in summary.not_judged.values())
    yield (
        f"Messages read: {summary.messages:,}. Requests: {summary.passed:,} passed, "
        f"{sum(summary.refused.values()):,} refused, {not_judged:,} not judged."
    )
    if summary.refused:
        yield "Refused:"
        for reason, count in sorted(summary.refused.items(), key=lambda item: (-item[1], item[0])):
            yield f"{count:>9,}  {reason}"
    yield from _occurrence_lines("Not judged:", summary.not_judged)
    yield from _occurrence_lines("Not read:", summary.unread)
    if summary.tags_set_aside:
        yield "Tags set aside, for which the gateway would reject the message (see --strict):"
        for tag, count in sorted(summary.tags_set_aside.items()):
            yield f"{count:>9,}  tag {tag}"
    if summary.senders_without_limits:
        senders = ", ".join(name or "(no SenderCompID)" for name in summary.senders_without_limits)
        yield f"Risk limits and EFIDs were not judged for {senders} (see --config and --client)."


def _occurrence_lines(title: str, table: dict[str, Occurrences]) -> Iterator[str]:
    if table:
        yield title
    for cause, found in table.items():
        lines = ", ".join(map(str, found.first_lines)) + (", ..." if found.count > LINES_KEPT else "")
        yield f"{found.count:>9,}  {cause}: {'lines' if len(found.first_lines) > 1 else 'line'} {lines}"
