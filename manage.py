#!/usr/bin/env python
"""The `popweb` command, for use from a checkout."""

from popweb.cli import main

if __name__ == "__main__":
    main()
