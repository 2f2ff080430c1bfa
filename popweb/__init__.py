"""The web application. Its Python modules are internal: docs/stability.md lists what is public."""

__version__ = "0.1.0"
