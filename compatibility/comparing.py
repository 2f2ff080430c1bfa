"""Compares a case's answers on the two sides."""

import json

from compatibility.answers import Answer
from compatibility.differences import Rules, first_difference
from compatibility.reading import workbooks
from compatibility.reading.pages import page
from compatibility.reading.promises import promised

_ARCHIVES = ("xlsx", "zip")


def compare_case(before: list[Answer], after: list[Answer], rules: Rules) -> str | None:
    for place, (old, new) in enumerate(zip(before, after, strict=True), 1):
        if found := compare(old, new, rules):
            return f"step {place}: {found}" if len(before) > 1 else found
    return None


def compare(before: Answer, after: Answer, rules: Rules) -> str | None:
    if before.status != after.status and (rules.exact or not _both_refuse(before, after)):
        reason = f" ({after.messages[-1]})" if after.status.startswith("exit") and after.messages else ""
        return f"status: was {before.status}, is {after.status}{reason}"
    if before.format != after.format:
        return f"format: was {before.format}, is {after.format}"
    try:
        if not _is_same_content(before, after):
            found = (_in_all if rules.exact else _in_promises)(before, after, rules)
            if found:
                return found
    except Exception as error:
        return f"content: it differs, and cannot be read as {before.format} ({error!r})"
    return first_difference(before.messages, after.messages, rules, "messages") if rules.exact else None


def _both_refuse(before: Answer, after: Answer) -> bool:
    """Only a non-zero exit is promised, and not its number."""
    return all(own.status.startswith("exit") and own.status != "exit 0" for own in (before, after))


def _is_same_content(before: Answer, after: Answer) -> bool:
    """Most are, and then nothing has to be parsed."""
    return before.content == after.content or (
        before.format in _ARCHIVES and workbooks.members(before.content) == workbooks.members(after.content)
    )


def _in_promises(before: Answer, after: Answer, rules: Rules) -> str | None:
    if before.format == "xlsx":
        return workbooks.lost_number(before.content, after.content)
    return first_difference(
        promised(before.format, before.content), promised(after.format, after.content), rules
    )


def _in_all(before: Answer, after: Answer, rules: Rules) -> str | None:
    """Outside pages every byte counts. The content is first read in the way that best says where."""
    old, new = before.content, after.content
    if before.format == "html":
        return first_difference(page(old), page(new), rules)
    if before.format in _ARCHIVES:
        for formulas in (False, True) if before.format == "xlsx" else ():
            if found := first_difference(
                workbooks.cells(old, formulas), workbooks.cells(new, formulas), rules
            ):
                return found
        files = [{name: _lines(own) for name, own in workbooks.members(side).items()} for side in (old, new)]
        return first_difference(files[0], files[1], rules)
    if before.format == "json":
        return first_difference(json.loads(old), json.loads(new), rules)
    return _in_promises(before, after, rules) or first_difference(_lines(old), _lines(new), rules)


def _lines(content: bytes) -> list[str]:
    return content.decode(errors="backslashreplace").split("\n")
