# The books of one replication: what the top event's ups and downs add up to. Its size does not
# depend on the horizon.

from libc.math cimport ceil, expm1, floor, log10

cdef enum:
    DECADES = 12
    BINS_PER_DECADE = 1000
    # Bin 0 counts the periods without downtime; the others are logarithmic in the share lost.
    BINS = DECADES * BINS_PER_DECADE + 1

cdef struct Totals:
    double down_hours
    double outages
    double lost_hours  # Of arrival time, in which a request is lost.
    double breaches
    double began_down

cdef struct Ledger:
    double start
    double end
    double service
    double period
    double allowed  # Hours of downtime a period.
    double periods
    double *histogram
    Totals totals
    double up_since
    double open_period
    double open_hours


cdef inline void close_period(Ledger *books) noexcept nogil:
    cdef double place
    if books.open_hours > 0 and books.open_period < books.periods:
        books.totals.breaches += books.open_hours > books.allowed
        place = BINS - 1 + ceil(BINS_PER_DECADE * log10(books.open_hours / books.period))
        books.histogram[<int> min(max(place, 1), BINS - 1)] += 1
    books.open_hours = 0


cdef inline void book_downtime(Ledger *books, double since, double until) noexcept nogil:
    since, until = max(since, books.start) - books.start, min(until, books.end) - books.start
    if since >= until:
        return
    books.totals.down_hours += until - since
    if not books.period:
        return
    cdef double number = floor(since / books.period), border
    while since < until and number < books.periods:
        if number != books.open_period:
            close_period(books)
            books.open_period = number
        number += 1
        border = min(until, number * books.period)
        books.open_hours += max(border - since, 0)
        since = border


cdef inline void book_cut_off_requests(Ledger *books, double outage) noexcept nogil:
    """Those that came in the up time before an outage, and were not done when it began."""
    cdef double first = max(books.up_since, books.start), last = min(outage, books.end)
    if books.service and first < last:
        books.totals.lost_hours -= (
            books.service * exp((last - outage) / books.service)
            * expm1((first - last) / books.service)
        )
