#!/usr/bin/env python3
"""The same entry point as `spotdesk`."""

from assessor.cli import main

if __name__ == "__main__":
    main()
