"""The files of nuclear risk analysts: SAPHIRE's solver input and FTAP."""
