"""The tables that ``fit`` takes: outage logs, contract periods, survivors, lifetimes, exposure."""
