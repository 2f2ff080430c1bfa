"""The exceptions that are shown to users as they are."""


class Refusal(Exception):
    """A request that cannot be met. The message, already translated, says why and what to do."""


class BadOption(Refusal):
    """A refusal that one option would settle. A page shows it at that field, and a command names the flag."""

    def __init__(self, option: str, message: str) -> None:
        super().__init__(message)
        self.option = option
