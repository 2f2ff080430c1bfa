"""Every check, in the order in which findings are listed."""

from methods.checks import ages, counts

CHECKS = {check.id: check for check in (*counts.CHECKS, *ages.CHECKS)}
#: Of `popweb check`.
COLUMNS = ("finding", "code", "name", "date", "people", "detail")
