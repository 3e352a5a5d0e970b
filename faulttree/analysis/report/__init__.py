"""``report``: all the analyses that go into it."""
