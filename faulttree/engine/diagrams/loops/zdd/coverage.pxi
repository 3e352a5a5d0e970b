# The exact probability that one of the cut sets with a given event has occurred. The ZDD of these
# sets becomes a BDD over the same levels.

cdef enum:
    UNKNOWN = 0x7FFFFFFE


@cython.final
cdef class Coverage(Table):
    cdef Family family
    cdef Diagram diagram
    cdef Block q_block, p_block, whole_block, part_block, level_block, chance_block
    cdef uint32_t *whole  # For each node of the family, the BDD of "one of its sets occurred".
    cdef uint32_t *part  # The same for those of its sets that have the event in question.
    cdef uint32_t *levels
    cdef uint32_t condition, evaluated

    def __init__(self, Family family not None, failed, working):
        Table.__init__(self, family.meter)
        self.family = family
        self.q_block, self.p_block = family.by_level(failed), family.by_level(working)
        self.whole_block = block(self.meter, family.size * sizeof(uint32_t))
        self.part_block = block(self.meter, family.size * sizeof(uint32_t))
        self.chance_block = block(self.meter, 2 * sizeof(Chances))
        self.whole = <uint32_t *> self.whole_block.data
        self.part = <uint32_t *> self.part_block.data
        cdef size_t i
        for i in range(family.size):
            self.whole[i] = UNKNOWN
        self.whole[NO_SETS], self.whole[EMPTY_SET] = FALSE, TRUE
        self.part[NO_SETS] = self.part[EMPTY_SET] = FALSE
        self.condition, self.evaluated = TRUE, 2
        (<Chances *> self.chance_block.data)[0] = Chances(1, 0)
        self.level_block = block(self.meter, family.events * sizeof(uint32_t))
        self.levels = <uint32_t *> self.level_block.data
        for i in range(family.events):
            self.levels[i] = BOTTOM
        for i in range(family.order_block.size // sizeof(uint32_t)):
            if family.order[i] < family.events:
                self.levels[family.order[i]] = i

    def require(self, Diagram diagram not None, uint32_t variable):
        """From now on a module must hold as well. False if that takes too much work."""
        cdef uint32_t edge = diagram.module(variable).root
        self.diagram = diagram
        self.next_check = 0
        with nogil:
            edge = self.written_out(edge, TRUE, FALSE)
        self.raise_error()
        self.condition = edge
        return edge != STOP

    cdef uint32_t written_out(self, uint32_t f, uint32_t then, uint32_t other) noexcept nogil:
        """If node ``f`` of the diagram then ``then`` else ``other``, over the events alone."""
        if f < 2 or then == other:
            return then if f else other
        cdef uint32_t high, low = self.recall(f, then, other | 0x80000000U)
        if low != STOP or self.must_stop():
            return low
        cdef Node node = self.diagram.nodes[f]
        high = self.written_out(node.high, then, other)
        low = high if high == STOP else self.written_out(node.low, then, other)
        if low == STOP:
            return STOP
        if node.level < self.diagram.events:
            low = decide(self, self.levels[node.level], high, low)
        else:
            low = self.written_out(
                self.diagram.modules[node.level - self.diagram.events].root, high, low
            )
        return self.remember(f, then, other | 0x80000000U, low)

    cdef uint32_t joined(self, uint32_t level, uint32_t high, uint32_t low) noexcept nogil:
        """(The variable and ``high``) or ``low``."""
        if high == STOP or low == STOP or self.must_stop():
            return STOP
        high = negate(conjoin(self, high ^ 1, low ^ 1))
        return high if high == STOP else decide(self, level, high, low)

    cdef uint32_t any_set(self, uint32_t f) noexcept nogil:
        cdef Node node = self.family.nodes[f]
        if self.whole[f] == UNKNOWN:
            self.whole[f] = self.joined(node.level, self.any_set(node.high), self.any_set(node.low))
        return self.whole[f]

    def probability(self, size_t event):
        """None once ``work_limit`` is reached."""
        if event >= self.family.events:
            raise IndexError(event)
        cdef uint32_t level = self.levels[event], i, edge
        cdef Node node
        self.next_check = 0
        self.work += self.family.size // 16
        with nogil:
            for i in range(2, self.family.size):
                node = self.family.nodes[i]
                if node.level == level:
                    self.part[i] = self.joined(level, self.any_set(node.high), FALSE)
                elif node.level > level or self.part[node.high] == FALSE:
                    self.part[i] = FALSE if node.level > level else self.part[node.low]
                else:
                    self.part[i] = self.joined(
                        node.level, self.part[node.high], self.part[node.low]
                    )
            edge = self.part[self.family.root]
            edge = edge if edge == STOP else conjoin(self, edge, self.condition)
        self.raise_error()
        if edge == STOP or self.work > self.work_limit:
            return None
        self.chance_block.reserve(self.count * sizeof(Chances))
        cdef Chances *at = <Chances *> self.chance_block.data
        evaluate_from(
            self, self.evaluated, at, <double *> self.q_block.data, <double *> self.p_block.data
        )
        self.evaluated = self.count
        return along(at, edge).failed


cdef inline Chances along(const Chances *at, uint32_t edge) noexcept nogil:
    cdef Chances node = at[edge >> 1]
    return Chances(node.working, node.failed) if edge & 1 else node


cdef void evaluate_from(
    Table t, uint32_t first, Chances *at, const double *q, const double *p
) noexcept nogil:
    """The chances of a BDD table's nodes from ``first`` on. ``q`` and ``p`` go by level."""
    cdef uint32_t i
    for i in range(first, t.count):
        at[i] = Chances(0, 0)
        accumulate(&at[i], q[t.nodes[i].level], along(at, t.nodes[i].high))
        accumulate(&at[i], p[t.nodes[i].level], along(at, t.nodes[i].low))
