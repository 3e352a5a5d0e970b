"""The event loop of the simulation. ``flat_model.py`` describes its input."""

cimport cython

import numpy

include "draws.pxi"
include "ledger.pxi"

HISTOGRAM_BINS = BINS
HISTOGRAM_BINS_PER_DECADE = BINS_PER_DECADE

cdef enum:
    SOURCE = 0  # Set from outside: an event, or the flag that a spare is idle.
    VOTE = 1
    PARITY = 2
    NEGATION = 3
    STANDBY = 4
    NONE = -1
    CHECK_INTERVAL = 1 << 18

cdef struct Node:
    int kind
    int k  # Of a standby: its number.
    int first_user
    int last_user
    int stops  # The component whose clock stops while this node holds.
    int count
    int value
    int queued

cdef struct Mode:
    Law life
    Law repair
    double due  # On the component's own clock, which runs only while it can fail.

cdef struct Component:
    int node
    int first_mode
    int last_mode
    int next_mode
    int failed
    int stopped
    double failed_at_start
    double age
    int test_count
    double *first_tests  # Each begins a series of tests, and any test finds a failure.
    double test_interval
    double clock  # Its reading at the last failure.
    double left  # Until the next failure, while the clock is stopped.

cdef struct Standby:
    int node
    int first_unit
    int last_unit
    int serving
    int coming
    int unsettled
    Law takeover


cdef Law law_from(values) except *:
    cdef Law law
    law.kind, law.a, law.b, law.c = values
    return law


cdef inline double next_test(const Component *component, double now) noexcept nogil:
    cdef double found = INFINITY, first, interval = component.test_interval
    cdef int i
    for i in range(component.test_count):
        first = component.first_tests[i]
        found = min(found, first + interval * max(0, ceil((now - first) / interval)))
    return found


cdef void *room(list keep, size_t size) except NULL:
    cdef unsigned char[::1] memory = numpy.zeros(size + 8, numpy.uint8)
    keep.append(memory)
    return &memory[0]


@cython.final
cdef class Simulator:
    cdef list keep
    cdef Node *nodes
    cdef Mode *modes
    cdef Component *components
    cdef Standby *standbys
    cdef int *users
    cdef int *units  # For each unit of a standby: its node, and its idle flag.
    cdef int *queue
    cdef int node_count, component_count, standby_count, top, queue_head, queue_size, unsettled
    # A tournament over the timers: one for each component, then one for each standby.
    cdef double *times
    cdef int *winners
    cdef int leaves
    cdef double now
    cdef Stream stream
    cdef Ledger books
    cdef double *failures
    cdef double *causes
    cdef object check
    cdef int until_check

    def __init__(self, flat_model):
        cdef int i
        cdef Component *component
        self.keep = []
        self.node_count, self.top = len(flat_model.nodes), flat_model.top
        self.component_count = len(flat_model.components)
        self.standby_count = len(flat_model.standbys)
        self.leaves = 2
        while self.leaves < self.component_count + self.standby_count:
            self.leaves *= 2
        self.nodes = <Node *> room(self.keep, self.node_count * sizeof(Node))
        self.queue = <int *> room(self.keep, self.node_count * sizeof(int))
        self.users = <int *> room(self.keep, len(flat_model.users) * sizeof(int))
        self.units = <int *> room(self.keep, len(flat_model.units) * sizeof(int))
        self.modes = <Mode *> room(self.keep, len(flat_model.modes) * sizeof(Mode))
        self.components = <Component *> room(self.keep, self.component_count * sizeof(Component))
        self.standbys = <Standby *> room(self.keep, self.standby_count * sizeof(Standby))
        self.times = <double *> room(self.keep, 2 * self.leaves * sizeof(double))
        self.winners = <int *> room(self.keep, 2 * self.leaves * sizeof(int))
        for i, (kind, k, first, last, stops) in enumerate(flat_model.nodes):
            self.nodes[i] = Node(kind, k, first, last, stops, 0, 0, 0)
        for i, user in enumerate(flat_model.users):
            self.users[i] = user
        for i, unit in enumerate(flat_model.units):
            self.units[i] = unit
        for i, (life, repair) in enumerate(flat_model.modes):
            self.modes[i].life, self.modes[i].repair = law_from(life), law_from(repair)
        for i, given in enumerate(flat_model.components):
            component = &self.components[i]
            component.node, component.first_mode, component.last_mode = given[:3]
            component.failed_at_start, component.age = given[3:5]
            tests, component.test_interval = given[5:]
            component.test_count = len(tests)
            if tests:
                component.first_tests = <double *> room(self.keep, len(tests) * sizeof(double))
                for k, first in enumerate(tests):
                    component.first_tests[k] = first
        for i, (node, first, last, takeover) in enumerate(flat_model.standbys):
            self.standbys[i].node, self.standbys[i].takeover = node, law_from(takeover)
            self.standbys[i].first_unit, self.standbys[i].last_unit = first, last

    def run(self, seed, uint64_t first, int count, window, check):
        """Some replications: their totals, the failures and the outages begun by each component,
        and the histogram of the periods. ``check`` is called now and then, and may raise.
        """
        cdef double[:, ::1] totals = numpy.zeros((count, 5))
        cdef double[:, ::1] counts = numpy.zeros((2, self.component_count + 1))
        cdef double[::1] histogram = numpy.zeros(BINS if window.period else 1)
        cdef uint64_t key = seed
        cdef int i
        self.check, self.until_check = check, CHECK_INTERVAL
        self.failures, self.causes = &counts[0, 0], &counts[1, 0]
        self.books.start, self.books.end = window.warm_up, window.warm_up + window.horizon
        self.books.service, self.books.period = window.service, window.period
        self.books.allowed, self.books.periods = window.allowed, window.periods
        self.books.histogram = &histogram[0]
        with nogil:
            for i in range(count):
                open_stream(&self.stream, key, first + i)
                self.replicate()
                (<Totals *> &totals[i, 0])[0] = self.books.totals
        return totals.base, counts.base[:, :self.component_count], histogram.base

    cdef int replicate(self) except -1 nogil:
        cdef Ledger *books = &self.books
        # A request that comes just before the end can still be cut off after it.
        cdef double stop = books.end + 40 * books.service, down_since = 0, following
        cdef bint down = False, was_down
        cdef int timer, cause = NONE
        books.totals = Totals(0, 0, 0, 0, 0)
        books.up_since = books.open_period = books.open_hours = 0
        self.reset()
        while True:
            timer, following = self.winners[1], self.times[1]
            # The top's state counts only if it lasts, so simultaneous changes make no outage.
            if following > self.now and down != self.nodes[self.top].value:
                down = not down
                if down:
                    down_since = self.now
                    book_cut_off_requests(books, self.now)
                    if books.start <= self.now < books.end and cause != NONE:
                        books.totals.outages += 1
                        self.causes[cause] += 1
                else:
                    books.up_since = self.now
                    book_downtime(books, down_since, self.now)
            if down and self.now <= books.start < following:
                books.totals.began_down = 1
            if following >= (books.end if down else stop):
                break
            self.now, was_down = following, self.nodes[self.top].value
            if timer < self.component_count:
                self.toggle(timer)
            else:
                self.take_over(timer - self.component_count)
            self.settle()
            if not was_down and timer < self.component_count:
                cause = timer
            self.until_check -= 1
            if self.until_check <= 0:
                self.until_check = CHECK_INTERVAL
                with gil:
                    self.check()
        if down:
            book_downtime(books, down_since, books.end)
        close_period(books)
        books.totals.lost_hours += books.totals.down_hours
        return 0

    cdef void reset(self) noexcept nogil:
        cdef int i, m
        cdef Component *component
        self.now, self.queue_head, self.queue_size = 0, 0, 0
        self.until_check -= self.node_count // 4
        for i in range(self.leaves):
            self.times[self.leaves + i], self.winners[self.leaves + i] = INFINITY, i
        for i in range(self.leaves - 1, 0, -1):
            self.times[i], self.winners[i] = INFINITY, self.winners[2 * i]
        for i in range(self.node_count):
            self.nodes[i].count = self.nodes[i].value = self.nodes[i].queued = 0
            self.enqueue(i)
        for i in range(self.standby_count):
            self.standbys[i].serving = self.standbys[i].coming = NONE
            self.standbys[i].unsettled = self.unsettled = True
        for i in range(self.component_count):
            component = &self.components[i]
            component.failed = component.stopped = False
            component.clock = component.age
            for m in range(component.first_mode, component.last_mode):
                self.modes[m].due = draw(&self.stream, &self.modes[m].life)
            self.wind_up(i)
            if component.left <= 0 or uniform(&self.stream) < component.failed_at_start:
                component.failed = True
                self.failures[i] += 1
                self.set_timer(i, INFINITY)
                self.assign(component.node, True)
        self.settle()

    cdef inline void set_timer(self, int timer, double time) noexcept nogil:
        """Of two equal timers, the one with the lower number wins."""
        cdef int i = self.leaves + timer, rival
        cdef double *times = self.times
        cdef int *winners = self.winners
        times[i] = time
        while i > 1:
            # Without branches: which side wins is as good as random.
            rival = -((times[i ^ 1] < time) | ((times[i ^ 1] == time) & i))
            timer ^= (timer ^ winners[i ^ 1]) & rival
            time = min(times[i ^ 1], time)
            i >>= 1
            times[i], winners[i] = time, timer

    cdef inline void wind_up(self, int number) noexcept nogil:
        """Sets a working component to its next failure."""
        cdef Component *component = &self.components[number]
        cdef double due = INFINITY
        cdef int m
        for m in range(component.first_mode, component.last_mode):
            if self.modes[m].due < due:
                due, component.next_mode = self.modes[m].due, m
        component.left = due - component.clock
        self.set_timer(number, INFINITY if component.stopped else self.now + component.left)

    cdef inline void toggle(self, int number) noexcept nogil:
        cdef Component *component = &self.components[number]
        cdef Mode *mode = &self.modes[component.next_mode]
        cdef double found = self.now
        component.failed = not component.failed
        if component.failed:
            self.failures[number] += 1
            component.clock = mode.due
            mode.due += draw(&self.stream, &mode.life)
            if component.test_count:
                found = next_test(component, self.now)
            self.set_timer(number, max(found, self.now) + draw(&self.stream, &mode.repair))
        else:
            self.wind_up(number)
        self.assign(component.node, component.failed)

    cdef inline void stop_clock(self, int number, bint stopped) noexcept nogil:
        cdef Component *component = &self.components[number]
        component.stopped = stopped
        if component.failed:  # Repairs go on.
            return
        if stopped:
            component.left = self.times[self.leaves + number] - self.now
        self.set_timer(number, INFINITY if stopped else self.now + component.left)

    cdef inline void enqueue(self, int number) noexcept nogil:
        cdef int place = self.queue_head + self.queue_size
        if not self.nodes[number].queued:
            self.nodes[number].queued = True
            self.queue[place if place < self.node_count else place - self.node_count] = number
            self.queue_size += 1

    cdef inline void assign(self, int number, bint value) noexcept nogil:
        """Sets a node and tells the gates just above it."""
        cdef Node *node = &self.nodes[number]
        cdef Node *user
        cdef int i
        if node.value == value:
            return
        node.value = value
        if node.stops != NONE:
            self.stop_clock(node.stops, value)
        for i in range(node.first_user, node.last_user):
            user = &self.nodes[self.users[i]]
            user.count += 1 if value else -1
            if user.kind == STANDBY:
                self.standbys[user.k].unsettled = self.unsettled = True
            elif outcome(user) != user.value:
                self.enqueue(self.users[i])

    cdef inline void settle(self) noexcept nogil:
        """Passes changes upward. A standby decides only when the gates beneath it are at rest."""
        cdef int number
        while self.queue_size or self.unsettled:
            if self.queue_size:
                number = self.queue[self.queue_head]
                self.queue_head += 1
                if self.queue_head == self.node_count:
                    self.queue_head = 0
                self.queue_size -= 1
                self.nodes[number].queued = False
                self.assign(number, outcome(&self.nodes[number]))
                continue
            number = 0
            while number < self.standby_count and not self.standbys[number].unsettled:
                number += 1
            if number < self.standby_count:
                self.reconsider(number)
            else:
                self.unsettled = False

    cdef inline bint works(self, int unit) noexcept nogil:
        return unit != NONE and not self.nodes[self.units[2 * unit]].value

    cdef void reconsider(self, int number) noexcept nogil:
        cdef Standby *standby = &self.standbys[number]
        cdef int unit = standby.first_unit, timer = self.component_count + number
        standby.unsettled = False
        if self.works(unit):
            standby.serving, standby.coming = unit, NONE
            self.set_timer(timer, INFINITY)
        elif not self.works(standby.serving) and not self.works(standby.coming):
            while unit < standby.last_unit and not self.works(unit):
                unit += 1
            standby.serving, standby.coming = NONE, unit if unit < standby.last_unit else NONE
            self.set_timer(
                timer,
                INFINITY if standby.coming == NONE
                else self.now + draw(&self.stream, &standby.takeover),
            )
        self.show(standby)

    cdef void take_over(self, int number) noexcept nogil:
        cdef Standby *standby = &self.standbys[number]
        standby.serving, standby.coming = standby.coming, NONE
        self.set_timer(self.component_count + number, INFINITY)
        self.show(standby)

    cdef void show(self, Standby *standby) noexcept nogil:
        cdef int unit
        for unit in range(standby.first_unit + 1, standby.last_unit):
            self.assign(self.units[2 * unit + 1], unit != standby.serving)
        self.assign(standby.node, standby.serving == NONE)


cdef inline bint outcome(const Node *node) noexcept nogil:
    if node.kind == VOTE:
        return node.count >= node.k
    if node.kind == PARITY:
        return node.count & 1
    return not node.count if node.kind == NEGATION else node.value
