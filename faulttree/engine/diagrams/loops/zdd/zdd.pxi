# Zero-suppressed diagrams (Minato) of minimal cut sets. An edge is a node's number: node 0 is
# the family without sets, and node 1 holds just the empty set. No set of a family contains
# another, so the empty set only ever stands alone.

cdef enum:
    NO_SETS = 0
    EMPTY_SET = 1

cdef enum:
    KEY_DIFFERENCE = 0x7FFFFFF0
    KEY_WITHOUT = 0x7FFFFFF1


cdef inline uint32_t gather(Table t, uint32_t level, uint32_t high, uint32_t low) noexcept nogil:
    """The sets of ``high``, each with the variable of ``level`` added, and those of ``low``."""
    if high == STOP or low == STOP:
        return STOP
    return low if high == NO_SETS else t.unique(level, high, low)


cdef uint32_t difference(Table t, uint32_t f, uint32_t g) noexcept nogil:
    """The sets of ``f`` that are not in ``g``."""
    if f < 2:
        return <uint32_t> NO_SETS if g == EMPTY_SET else f
    cdef Node a = t.nodes[f]
    while t.nodes[g].level < a.level:
        g = t.nodes[g].low
        t.work += 1
    if f == g:
        return NO_SETS
    if g == NO_SETS:
        return f
    cdef uint32_t high, low = t.recall(f, g, KEY_DIFFERENCE)
    if low != STOP or t.must_stop():
        return low
    cdef Node b = t.nodes[g]
    high = difference(t, a.high, b.high) if a.level == b.level else a.high
    if high == STOP:
        return STOP
    low = difference(t, a.low, b.low if a.level == b.level else g)
    if high == a.high and low == a.low:
        return t.remember(f, g, KEY_DIFFERENCE, f)
    return t.remember(f, g, KEY_DIFFERENCE, gather(t, a.level, high, low))


cdef uint32_t without(Table t, uint32_t f, uint32_t g) noexcept nogil:
    """The sets of ``f`` that contain no set of ``g``."""
    if f < 2:
        return <uint32_t> NO_SETS if g == EMPTY_SET else f
    cdef Node a = t.nodes[f]
    while t.nodes[g].level < a.level:
        g = t.nodes[g].low
        t.work += 1
    if f == g or g == EMPTY_SET:
        return NO_SETS
    if g == NO_SETS:
        return f
    cdef uint32_t high, low = t.recall(f, g, KEY_WITHOUT)
    if low != STOP or t.must_stop():
        return low
    cdef Node b = t.nodes[g]
    cdef uint32_t rest = b.low if a.level == b.level else g
    high = without(t, a.high, b.high) if a.level == b.level else a.high
    if high != STOP:
        high = without(t, high, rest)
    if high == STOP:
        return STOP
    low = without(t, a.low, rest)
    if high == a.high and low == a.low:
        return t.remember(f, g, KEY_WITHOUT, f)
    return t.remember(f, g, KEY_WITHOUT, gather(t, a.level, high, low))


@cython.final
cdef class CutSetTable(Table):
    """The minimal cut sets of a diagram's modules (Rauzy, 1993), written out over the events.

    ``order`` lists the variables so that each module stands just before its own variables.
    Every module that is used as a variable must be false while all its events work.
    """

    cdef Table modular  # Here a module is still one variable.
    cdef Block order_block, root_block
    cdef uint32_t *order
    cdef uint32_t *roots
    cdef Diagram diagram
    cdef Block size_block  # For each node of ``modular``, a bit for each size of a set, modulo 64.
    cdef uint32_t sized
    cdef Block written_block
    cdef uint32_t *written  # For each node of ``modular``, 1 more than its family over the events.

    def __init__(self, Diagram diagram not None, order):
        Table.__init__(self, diagram.meter)
        cdef Table t = Table(diagram.meter)
        self.modular, self.diagram = t, diagram
        self.order_block = integers(self.meter, order)
        self.root_block = block(self.meter, diagram.module_count * sizeof(uint32_t))
        self.order = <uint32_t *> self.order_block.data
        self.roots = <uint32_t *> self.root_block.data
        cdef Block level_block = integers(self.meter, [BOTTOM] * (
            diagram.events + diagram.module_count
        ))
        cdef Block scratch = block(self.meter, diagram.size * sizeof(uint32_t))
        cdef uint32_t *levels = <uint32_t *> level_block.data
        cdef uint32_t *sets = <uint32_t *> scratch.data
        cdef uint32_t m, i, high = 0
        cdef Node node
        for i in range(len(order)):
            levels[self.order[i]] = i
        sets[1] = EMPTY_SET
        self.size_block, self.sized = block(self.meter, 1024 * sizeof(uint64_t)), 2
        (<uint64_t *> self.size_block.data)[1] = 1
        with nogil:
            for m in range(diagram.module_count):
                if levels[diagram.events + m] == BOTTOM:
                    continue
                for i in range(diagram.start(m), diagram.modules[m].end):
                    node = diagram.nodes[i]
                    # In a monotone function, a minimal set of the high branch that contains
                    # one of the low branch is equal to it, so the cheaper operation will do.
                    if diagram.modules[m].monotone:
                        high = sets[node.high]
                        if self.may_share(high, sets[node.low]):
                            high = difference(t, high, sets[node.low])
                    else:
                        high = without(t, sets[node.high], sets[node.low])
                    high = sets[i] = gather(t, levels[node.level], high, sets[node.low])
                    if high == STOP:
                        break
                if high == STOP:
                    break
                self.roots[m] = sets[diagram.modules[m].root]
        self.size_block = None
        t.checked(high)
        self.written_block = block(self.meter, t.count * sizeof(uint32_t))
        self.written = <uint32_t *> self.written_block.data

    cdef bint may_share(self, uint32_t f, uint32_t g) noexcept nogil:
        """False if no set of one family has the size of one of the other, as in a wide vote."""
        cdef uint64_t *sizes
        cdef Node node
        if self.modular.count * sizeof(uint64_t) > self.size_block.size and not self.widen():
            return True
        sizes = <uint64_t *> self.size_block.data
        while self.sized < self.modular.count:
            node = self.modular.nodes[self.sized]
            sizes[self.sized] = sizes[node.low] | sizes[node.high] << 1 | sizes[node.high] >> 63
            self.sized += 1
        return (sizes[f] & sizes[g]) != 0

    cdef bint widen(self) noexcept with gil:
        cdef Block wider
        try:
            wider = block(self.meter, 2 * <size_t> self.modular.count * sizeof(uint64_t))
        except OutOfMemory:
            return False
        memcpy(wider.data, self.size_block.data, self.size_block.size)
        self.size_block = wider
        return True

    cdef uint32_t graft(self, uint32_t f, uint32_t tail, uint32_t rest) noexcept nogil:
        """Each set of ``f``, its modules written out, joined to each of ``tail``; and ``rest``."""
        if f < 2:
            # The empty set stands alone, so with it ``rest`` has no sets.
            return tail if f == EMPTY_SET else rest
        # A family on its own is kept for good: if the cache forgot it, all beneath would be redone.
        cdef bint alone = tail == EMPTY_SET and rest == NO_SETS
        if alone and self.written[f]:
            return self.written[f] - 1
        cdef uint32_t high, low = <uint32_t> STOP if alone else self.recall(f, tail, rest)
        if low != STOP or self.must_stop():
            return low
        cdef Node node = self.modular.nodes[f]
        high = self.graft(node.high, tail, NO_SETS)
        low = high if high == STOP else self.graft(node.low, tail, rest)
        if low == STOP:
            return STOP
        cdef uint32_t variable = self.order[node.level]
        if variable < self.diagram.events:
            low = gather(self, node.level, high, low)
        elif high != NO_SETS:
            low = self.graft(self.roots[variable - self.diagram.events], high, low)
        if alone and low != STOP:
            self.written[f] = low + 1
        return low if alone else self.remember(f, tail, rest, low)

    cdef uint32_t written_out(self, uint32_t variable) except? 0:
        self.diagram.module(variable)
        cdef uint32_t result = self.roots[variable - self.diagram.events]
        with nogil:
            result = self.graft(result, EMPTY_SET, NO_SETS)
        return self.checked(result)

    def family(self, uint32_t variable):
        """The minimal cut sets of a module."""
        return compact(self, self.written_out(variable), self.order_block, self.diagram.events)

    def only_in(self, uint32_t variable, uint32_t other):
        """The minimal cut sets of one module that the other does not have."""
        cdef uint32_t f = self.written_out(variable), g = self.written_out(other)
        with nogil:
            f = difference(self, f, g)
        return compact(self, self.checked(f), self.order_block, self.diagram.events)
