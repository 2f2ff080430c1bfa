"""The web application. Its Python modules are internal."""

__version__ = "0.1.0"
