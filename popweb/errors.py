"""The one exception that is shown to users as it is."""


class Refusal(Exception):
    """A request that cannot be met. The message, already translated, says why and what to do."""
